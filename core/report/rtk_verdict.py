"""What a comparison comes to, and what to do next."""

from __future__ import annotations

from ..messages import Message, joined
from ..setup.base_messages import FROM_HEADER
from ..setup.stated import HEADER
from ..survey.comparison import AFTER, BEFORE, MERGED, RtkComparison, RtkRun
from ..verdicts import BAD, CAUTION, GOOD, Verdict

__all__ = ["NOTABLE_POINTS", "Verdict", "headline", "verdict"]

# A change of fewer points than this is within RTKLIB's own whims.
NOTABLE_POINTS = 1.0
GOOD_RATE = 90.0
# RTKLIB's PPP takes about this long to reach a decimetre.
CONVERGING_S = 1800.0
USE = {
    AFTER: Message("Use best.pos, the solution from the cleaned files."),
    BEFORE: Message("Use best.pos, the solution from the original files."),
    MERGED: Message("Use best.pos, which has the best position of all runs at each epoch."),
}


def headline(comparison: RtkComparison) -> str:
    rates = {"before": _rate(comparison, comparison.before), "after": _rate(comparison, comparison.after)}
    if not comparison.fixes_ambiguities:
        result = Message(
            "RTKLIB has a position ({mode}) at {before:.1f} % of the epochs before cleaning and {after:.1f} % after.",
            mode=comparison.mode,
            **rates,
        )
    elif comparison.best.check is None:
        result = Message("RTKLIB fixes {before:.1f} % of the epochs before cleaning and {after:.1f} % after.", **rates)
    elif comparison.best_name == MERGED:
        result = Message(
            "RTKLIB has confirmed fixes at {best:.1f} % of the epochs. One run alone has {before:.1f} % before "
            "cleaning and {after:.1f} % after.",
            best=comparison.best.confirmed_rate,
            **rates,
        )
    else:
        result = Message(
            "RTKLIB has confirmed fixes at {before:.1f} % of the epochs before cleaning and {after:.1f} % after.",
            **rates,
        )
    if comparison.doubts:
        return joined(
            [Message("The base's position is in doubt, and no fix that rests on it is confirmed."), result], " "
        )
    is_worse = comparison.best_name != MERGED and _gain_points(comparison) < -NOTABLE_POINTS
    return joined([Message("Cleaning made things worse."), result], " ") if is_worse else result


def verdict(comparison: RtkComparison) -> Verdict:
    best, gain = comparison.best, _gain_points(comparison)
    findings = [Message("About the base: {doubt}.", doubt=doubt) for doubt in comparison.doubts]
    cautions = [Message("Positions are missing: {cause}.", cause=cause) for cause in comparison.obstacles]
    if comparison.fixes_ambiguities:
        cautions += _on_fixes(comparison)
        is_usable = best.fixed > 0 if best.check is None else best.confirmed > best.doubtful
        if abs(gain) <= NOTABLE_POINTS and not comparison.doubts:
            findings.append(Message("Cleaning made little difference."))
    else:
        cautions += _without_fixes(comparison)
        is_usable = len(best.solution) > 0
        findings.append(
            Message("This mode fixes no ambiguities, so the positions cannot be checked against the phases.")
        )
    if comparison.base_source == HEADER:
        cautions.append(FROM_HEADER)
    is_worse = gain < -NOTABLE_POINTS and comparison.best_name != MERGED
    tone = BAD if not is_usable else CAUTION if cautions or comparison.doubts or is_worse else GOOD
    return Verdict(tone, headline(comparison), (USE[comparison.best_name], *cautions), tuple(findings))


def _rate(comparison: RtkComparison, run: RtkRun) -> float:
    """Of the epochs that have what this mode can give."""
    if not comparison.fixes_ambiguities:
        return run.rate(len(run.solution))
    return run.fix_rate if run.check is None else run.confirmed_rate


def _gain_points(comparison: RtkComparison) -> float:
    return comparison.after.rate(comparison.after.merit - comparison.before.merit)


def _on_fixes(comparison: RtkComparison) -> list[Message]:
    best, point, options = comparison.best, comparison.point, comparison.rover.options
    cautions = []
    if best.doubtful_rate > NOTABLE_POINTS and not comparison.doubts:
        cautions.append(
            Message(
                "It also has doubtful fixes, at {rate:.1f} % of the epochs. They may be wrong, so treat them as float.",
                rate=best.doubtful_rate,
            )
        )
    if best.check is None and best.fixed:
        cautions.append(Message("The fixes are not checked: that needs a base that stands still."))
    # One coordinate needs no fix at every epoch.
    if (_rate(comparison, best) >= GOOD_RATE if point is None else point.fixed) or comparison.obstacles:
        return cautions
    if comparison.doubts:
        return [*cautions, Message("Correct the base's position or file as the warning says, and run again.")]
    if options.prune:
        return [*cautions, Message("For more fixes, observe for longer, under a more open sky, or use a nearer base.")]
    return [*cautions, Message("For more fixes, try {@prune} or a nearer base.")]


def _without_fixes(comparison: RtkComparison) -> list[Message]:
    seconds = comparison.best.solution.gps_seconds
    if not comparison.mode.startswith("ppp") or not len(seconds) or seconds[-1] - seconds[0] >= CONVERGING_S:
        return []
    return [Message("PPP needs half an hour to reach decimetres, and hours for centimetres: observe for longer.")]
