"""What a comparison comes to, and what to do next."""

from __future__ import annotations

from dataclasses import dataclass

from ..messages import Message
from ..setup.stated import HEADER
from ..survey.comparison import RtkComparison
from .page import BAD, CAUTION, GOOD

# A change of fewer points than this is within RTKLIB's own whims.
NOTABLE_POINTS = 1.0
GOOD_FIX_RATE = 90.0
BASE_IN_DOUBT = Message(
    "The base was not where its position says, for all or part of the time: see the warnings. No fix that rests on "
    "that is confirmed."
)


@dataclass(frozen=True)
class Verdict:
    tone: str  # "good", "caution" or "bad"
    headline: str
    advice: tuple[str, ...]  # sentences


def headline(comparison: RtkComparison) -> str:
    before, after = comparison.before, comparison.after
    worse = "Cleaning made things worse. " if _gain_points(comparison) < -NOTABLE_POINTS else ""
    if after.check is None:
        rates = f"{before.fix_rate:.1f} % of the epochs before cleaning and {after.fix_rate:.1f} % after"
        return f"{worse}RTKLIB fixes {rates}."
    rates = f"{before.confirmed_rate:.1f} % of the epochs before cleaning and {after.confirmed_rate:.1f} % after"
    return f"{worse}RTKLIB has confirmed fixes at {rates}."


def verdict(comparison: RtkComparison) -> Verdict:
    best, gain = comparison.best, _gain_points(comparison)
    cautions = _cautions(comparison)
    files = "the original files" if best is comparison.before else "the cleaned files"
    little = "Cleaning made little difference. " if abs(gain) <= NOTABLE_POINTS else ""
    advice = f"{little}Use {comparison.best_pos.name}, the solution from {files}."
    tone = CAUTION if cautions or gain < -NOTABLE_POINTS else GOOD
    is_usable = best.fixed > 0 if best.check is None else best.confirmed > best.doubtful
    return Verdict(tone if is_usable else BAD, headline(comparison), (advice, *cautions))


def _gain_points(comparison: RtkComparison) -> float:
    return comparison.after.rate(comparison.after.merit - comparison.before.merit)


def _cautions(comparison: RtkComparison) -> list[str]:
    best, point, options = comparison.best, comparison.point, comparison.rover.options
    cautions = [f"{obstacle[0].upper()}{obstacle[1:]}." for obstacle in comparison.obstacles]
    if comparison.doubts:
        cautions.append(BASE_IN_DOUBT)
    elif best.doubtful_rate > NOTABLE_POINTS:
        cautions.append(
            f"It also has doubtful fixes, at {best.doubtful_rate:.1f} % of the epochs: the phases do not bear them "
            "out, so treat them as float."
        )
    if best.check is None and best.fixed:
        cautions.append("The fixes are not checked: that needs a base that stands still.")
    rate = best.fix_rate if best.check is None else best.confirmed_rate
    # One coordinate needs no fix at every epoch.
    is_enough = rate >= GOOD_FIX_RATE if point is None else point.fixed
    if point is not None and not point.fixed:
        cautions.append("The point is not fixed.")
    if not is_enough and not comparison.obstacles and not comparison.doubts:
        cleaning = "" if options.prune else "--prune, " if options.repair else "--repair or --prune, "
        cautions.append(f"For more fixes, try {cleaning}another --elevation-mask or a nearer base.")
    if comparison.base_source == HEADER:
        cautions.append(
            "The base position comes from its header, which is often metres off: the survey is only as good as that "
            "position. Give the known one with --base-position."
        )
    return cautions
