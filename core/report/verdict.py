"""The plain verdict that opens a report, and what to do next. It goes by the main bands above the mask."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Callable

import numpy as np

from ..constants import SYSTEM_NAMES
from ..detection import HARMFUL_FLAG_SHARE, Detection
from ..options import COMBINED, IONOSPHERE, PHASE_CODE
from ..quality import Quality, Treatment, assess, main_rows
from ..quality.figures import FULL_EPOCH_SHARE, POOR_EPOCH_SHARE
from ..slips import Action, Kind
from ..wording import counted
from . import page
from .overview_plots import events
from .quality_section import scope

Reword = Callable[[str], str]  # lets a caller name its own controls in place of the command line's flags

# Every arc's first epoch is untested. Above this share, whole signals or satellites are.
NOTABLE_UNTESTED_SHARE = 0.05
# A usual elevation mask for RTK, worth advising if it hides most of enough slips to tell.
RTK_MASK_DEG = 15
MOSTLY = 0.7
ENOUGH_SLIPS = 10
# A satellite with this many times the average count of slips is worth naming.
STANDS_OUT = 8
# An open site loses a few per cent of its phases beyond the lost epochs, at the ends of the passes.
NOTABLE_LOST_PHASES_SHARE = 0.15
NAMED_SIGNALS = 2

BLIND_SPOTS = {
    IONOSPHERE: "The ionosphere residual cannot see slips such as (9, 7) cycles, nor satellites with one frequency.",
    PHASE_CODE: "Phase minus code cannot see slips under five to seven cycles, or more where the code is noisy.",
}


def verdict(detection: Detection, quality: Quality | None = None, reword: Reword = str) -> page.Html:
    quality = quality or assess(detection)
    tone, headline = judgement(detection, quality)
    steps = (step if isinstance(step, page.Html) else reword(step) for step in _next_steps(detection, quality))
    found = findings(detection, quality)
    return page.verdict(tone, headline, *found, page.tag("b", "What to do next"), page.bullets(steps))


def judgement(detection: Detection, quality: Quality) -> tuple[str, str]:
    """The tone and the headline."""
    tone, headline = _on_slips(detection, quality)
    share = quality.epoch_share
    if share is None or share >= FULL_EPOCH_SHARE:
        return tone, headline
    tone = page.BAD if share < POOR_EPOCH_SHARE or tone == page.BAD else page.CAUTION
    return tone, f"{1 - share:.0%} of the epochs are missing. {headline}"


def _on_slips(detection: Detection, quality: Quality) -> tuple[str, str]:
    counts = detection.counts
    if not detection.tested:
        return (
            page.CAUTION,
            f"{counted(counts.slips, 'cycle slip')} taken from a table. The file itself was not tested.",
        )
    if not counts.tested:
        return page.BAD, "Nothing in this file could be tested."
    if not quality.main_tested:
        return page.CAUTION, f"Nothing {scope(quality)} could be tested."
    main = detection.slips.select(main_rows(detection))
    flagged = main.select(main.action == Action.FLAGGED)
    flags = flagged.count_events(Kind.SLIP, Kind.OUTLIER)
    if flags >= ENOUGH_SLIPS and flags > HARMFUL_FLAG_SHARE * quality.main_tested:
        found = counted(quality.main_slips, "cycle slip" if detection.options.method == COMBINED else "alarm")
        return page.BAD, f"{found} {scope(quality)}: so many that flagging them all may cost RTKLIB its fix."
    if quality.main_slips:
        found = counted(quality.main_slips, "cycle slip")
        return page.CAUTION, f"{found} found {scope(quality)} that the receiver did not flag."
    none = "No unflagged cycle slip found" + (f" {scope(quality)}" if counts.slips else "")
    if len(flagged) or main.select(main.action == Action.REPAIRED).count_events(Kind.OUTLIER, Kind.GAP):
        return page.CAUTION, f"{none}, but there are outliers or gaps that RTKLIB should know of."
    if _much_untested(detection):
        return page.CAUTION, f"{none}, but part of the file could not be tested."
    return page.GOOD, f"{none}."


def _much_untested(detection: Detection) -> bool:
    return detection.counts.untested > NOTABLE_UNTESTED_SHARE * detection.counts.observed


def findings(detection: Detection, quality: Quality) -> list[page.Html]:
    """A paragraph each on the slips, on the rest of the file, and on what cleaning does."""
    treatment = (f"{phrase}." for phrase in Treatment.of(detection).phrases())
    texts = map(" ".join, (_on_rates(detection, quality), _on_the_rest(detection, quality), treatment))
    return [page.paragraph(text) for text in texts if text]


def _on_rates(detection: Detection, quality: Quality) -> list[str]:
    counts, sentences = detection.counts, []
    if quality.main_slips and quality.main_rate is not None:
        sentences.append(f"That makes {quality.main_rate:,.1f} slips per 10,000 tested satellite-epochs.")
    if detection.tested and counts.slips > quality.main_slips:
        sentences.append(_other_slips(counts.slips - quality.main_slips, quality))
    return sentences


def _on_the_rest(detection: Detection, quality: Quality) -> list[str]:
    counts, sentences = detection.counts, []
    if detection.tested:
        sentences.append(
            f"Of {counted(counts.observed, 'satellite-epoch')}, {counts.tested:,} were tested "
            f"and {counts.untested:,} ({counts.untested / max(counts.observed, 1):.1%}) could not be."
        )
    if quality.epochs < quality.expected_epochs:
        sentences.append(f"The file holds {quality.epochs:,} of {quality.expected_epochs:,} epochs.")
    others = (
        (counts.outliers, "phase outlier"),
        (counts.gaps, "gap"),
        (detection.clock_jumps, "harmless receiver clock jump"),
        (counts.receiver_flags, "receiver flag"),
    )
    if any(count for count, _ in others):
        sentences.append(f"Also listed: {', '.join(counted(count, noun) for count, noun in others if count)}.")
    return sentences


def _other_slips(count: int, quality: Quality) -> str:
    lower = "" if quality.mask_deg is None else f" or under {quality.mask_deg:g}°"
    minor = sorted((signal for signal in quality.signals if not signal.main_band), key=lambda signal: -signal.slips)
    named = [
        f"{SYSTEM_NAMES[signal.system]} {signal.signal} has {signal.slips:,}"
        for signal in minor[:NAMED_SIGNALS]
        if signal.slips > count / (NAMED_SIGNALS + 2)
    ]
    detail = f" ({' and '.join(named)})" if named else ""
    return f"Left out of this verdict: {counted(count, 'slip')} on other signals{lower}{detail}."


def _next_steps(detection: Detection, quality: Quality) -> Iterator[str]:
    counts, options = detection.counts, detection.options
    if options.method != COMBINED:
        false_alarms = " The paper's fixed thresholds also fire on ordinary noise." if options.fixed else ""
        yield f"Clean with the combined method, the default, instead. {BLIND_SPOTS[options.method]}{false_alarms}"
    elif (detection.slips.action != Action.NONE).any():
        yield page.join(
            "Give RTKLIB a cleaned copy of this file. If you have not written one yet, ask for the cleaned "
            "RINEX output in QGIS, or run ",
            page.code("slipscan clean"),
            " with the same settings.",
        )
        if counts.slips and not options.repair:
            yield "Turn on --repair: a repaired slip keeps its fix, a flag may not."
    elif counts.tested:
        yield "Use the file as it is: cleaning would change no observation."
    yield from _lost_data_advice(quality)
    if _much_untested(detection) and detection.tested:
        yield "Do not take the untested part for clean: the timeline shows where it is."
    yield from _satellite_advice(quality)
    yield from _site_advice(detection)
    if detection.base is not None:
        yield page.join("See ", page.link("the base's results", "base"), ", and give RTKLIB its cleaned copy too.")
    if detection.warnings:
        yield page.join("Read the ", page.link(counted(len(detection.warnings), "warning"), "warnings"), " below.")


def _lost_data_advice(quality: Quality) -> Iterator[str]:
    if quality.epoch_share is None:
        return
    if quality.epoch_share < FULL_EPOCH_SHARE:
        yield "Check the logger, its power and its link: the missing epochs are lost for every satellite."
    if quality.observed_share is not None:
        lost = 1 - quality.observed_share / quality.epoch_share
        if lost > NOTABLE_LOST_PHASES_SHARE:
            yield f"The epochs that are there lack {lost:.0%} of the main bands' phases: check the view of the sky."


def _satellite_advice(quality: Quality) -> Iterator[str]:
    slips = {name: counts.slips for name, counts in quality.satellites.items() if counts.tested}
    total = sum(slips.values())
    worst = {name: count for name, count in slips.items() if count * len(slips) > STANDS_OUT * total}
    if sum(worst.values()) >= max(ENOUGH_SLIPS, total / 3):
        yield f"On the main bands, {sum(worst.values()) / total:.0%} of the slips are on {', '.join(worst)}."


def _site_advice(detection: Detection) -> Iterator[str]:
    if detection.orbits is None:
        if detection.counts.slips or _much_untested(detection):
            yield "Give orbits with --nav to see where in the sky things happen."
        return
    elevations = events(detection.slips.select(main_rows(detection, mask_deg=-90)), Kind.SLIP).elevation
    low = int(np.sum(elevations < RTK_MASK_DEG))
    if len(elevations) >= ENOUGH_SLIPS and low >= MOSTLY * len(elevations):
        share = low / len(elevations)
        yield f"{share:.0%} of the main bands' slips lie under {RTK_MASK_DEG}°: that elevation mask keeps them out."
