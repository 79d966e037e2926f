"""The verdict on a comparison: how many of the published methods' alarms are slips."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from ..arguments import expect
from ..messages import Message
from ..verdicts import BAD, CAUTION, GOOD, Verdict
from .classes import OUTCOMES
from .runs import ADAPTIVE, FIXED, PUBLISHED, THE_METHOD, THRESHOLDS, UNTESTED
from .study import Comparison, totals

THRESHOLD_NAMES = {FIXED: Message("fixed thresholds"), ADAPTIVE: Message("adaptive thresholds")}


def judge(comparison: Comparison) -> Verdict:
    expect(Comparison, comparison=comparison)
    fixed = [row for row in comparison.classes if row.thresholds == FIXED]
    _, alarms, _, rejected = map(sum, zip(*(totals(fixed, method) for method in PUBLISHED)))
    if all(row.outcome == UNTESTED for row in comparison.classes):
        tone, headline = BAD, Message("Neither method could test anything.")
    elif 2 * rejected > alarms:
        tone, headline = CAUTION, Message("Most alarms at the paper's fixed thresholds are not slips.")
    elif alarms:
        tone, headline = GOOD, Message("At most half of the alarms at the paper's fixed thresholds are false.")
    else:
        tone, headline = GOOD, Message("Neither method fires at the paper's fixed thresholds.")
    advice = [Message("To clean a file, use the combined detector, which is the default.")]
    if not comparison.as_paper:
        advice.append(Message("To test only the paper's signals, GPS L1 and L2 and BeiDou B1I and B2I, use {@paper}."))
    return Verdict(tone, headline, tuple(advice), tuple(summary_lines(comparison)))


def summary_lines(comparison: Comparison) -> list[str]:
    """The figures behind the verdict, in a few lines."""
    expect(Comparison, comparison=comparison)
    return [line for thresholds in THRESHOLDS for line in _on_thresholds(comparison, thresholds)]


def _on_thresholds(comparison: Comparison, thresholds: str) -> Iterator[str]:
    rows = [row for row in comparison.classes if row.thresholds == thresholds]
    outcomes = Counter(row.outcome for row in rows)
    yield Message(
        "With {thresholds}, satellite-days by the methods that fired: neither {neither}, ionosphere {ionosphere}, "
        "phase-code {phase_code}, both {both}, untested {untested}.",
        thresholds=THRESHOLD_NAMES[thresholds],
        **{outcome.replace("-", "_"): outcomes[outcome] for outcome in OUTCOMES},
    )
    for method in PUBLISHED:
        tested, alarms, confirmed, rejected = totals(rows, method)
        yield Message(
            "With {thresholds}, {method} raises {alarms:,} {alarms:alarm|alarms} in {tested:,} satellite-epochs; "
            "the combined detector confirms {confirmed:,} and rejects {rejected:,}.",
            thresholds=THRESHOLD_NAMES[thresholds],
            method=THE_METHOD[method],
            alarms=alarms,
            tested=tested,
            confirmed=confirmed,
            rejected=rejected,
        )
