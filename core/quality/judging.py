"""The verdict on one file, and what to do next. It goes by the main bands above the mask."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..arguments import NOTHING, expect
from ..detect.flag_load import harmful_flag_share
from ..detection import Detection
from ..messages import Message, joined
from ..options import COMBINED, IONOSPHERE, PHASE_CODE
from ..slips import Action, Kind
from ..verdicts import BAD, CAUTION, GOOD, Verdict, worst
from .assessment import assess
from .figures import FULL_EPOCH_SHARE, POOR_EPOCH_SHARE, Quality
from .findings import findings, scope
from .main_bands import main_rows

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

BLIND_SPOTS = {
    IONOSPHERE: Message(
        "The ionosphere residual misses some pairs of slips, such as 9 cycles on L1 with 7 on L2, and cannot test a "
        "satellite with one frequency."
    ),
    PHASE_CODE: Message("Phase minus code misses slips under five to seven cycles, and larger ones in noisy code."),
}


def judge(detection: Detection, quality: Quality | None = None, *, is_cleaned: bool = False) -> Verdict:
    """`is_cleaned` says that the cleaned file has been written, so that this is not advised."""
    expect(Detection, detection=detection)
    expect((Quality, NOTHING), quality=quality)
    quality = quality or assess(detection)
    tone, headline = _on_slips(detection, quality)
    on_epochs = completeness_tone(quality.epoch_share)
    if quality.epoch_share is not None and on_epochs != GOOD:
        missing = Message("{share:.0%} of the epochs are missing.", share=1 - quality.epoch_share)
        headline = joined([missing, headline], " ")
    advice = (*_on_cleaning(detection, is_cleaned), *_on_the_site(detection, quality))
    return Verdict(worst(tone, on_epochs), headline, advice, tuple(findings(detection, quality)))


def completeness_tone(share: float | None) -> str:
    """For a file's epochs and for a station's days alike."""
    return GOOD if share is None or share >= FULL_EPOCH_SHARE else CAUTION if share >= POOR_EPOCH_SHARE else BAD


def _on_slips(detection: Detection, quality: Quality) -> tuple[str, str]:
    counts, count, where = detection.counts, quality.main_slips, scope(quality)
    if not detection.tested:
        return CAUTION, Message(
            "{count:,} {count:cycle slip|cycle slips} taken from a table. The file itself was not tested.",
            count=counts.slips,
        )
    if not counts.tested:
        return BAD, Message("Nothing in this file could be tested.")
    if not quality.main_tested:
        return CAUTION, Message("Nothing {where} could be tested.", where=where)
    is_main = main_rows(detection)
    weighed = detection.slips.select(is_main | (detection.slips.action == Action.REMOVED))
    if harmful_flag_share(detection.observations, weighed, quality.main_tested, detection.options.prune):
        if detection.options.method == COMBINED:
            found = Message("{count:,} {count:cycle slip|cycle slips} found {where}.", count=count, where=where)
        else:
            found = Message("{count:,} {count:alarm|alarms} {where}.", count=count, where=where)
        return BAD, joined([found, Message("The file needs so many flags that RTKLIB may lose its fix.")], " ")
    if count:
        return CAUTION, Message(
            "{count:,} {count:cycle slip|cycle slips} found {where} that the receiver did not flag.",
            count=count,
            where=where,
        )
    none = Message("No unflagged cycle slip found.")
    if counts.slips:
        none = Message("No unflagged cycle slip found {where}.", where=where)
    main = detection.slips.select(is_main)
    mended = main.select(main.action == Action.REPAIRED)
    if (main.action == Action.FLAGGED).any() or mended.count_events(Kind.OUTLIER, Kind.GAP):
        return CAUTION, joined([none, Message("But there are outliers or gaps that RTKLIB should know of.")], " ")
    if _much_untested(detection):
        return CAUTION, joined([none, Message("But part of the file could not be tested.")], " ")
    return GOOD, none


def _much_untested(detection: Detection) -> bool:
    return detection.counts.untested > NOTABLE_UNTESTED_SHARE * detection.counts.observed


def _on_cleaning(detection: Detection, is_cleaned: bool) -> Iterator[str]:
    counts, options = detection.counts, detection.options
    if options.method != COMBINED:
        sentences = [Message("For cleaning, use the recommended detector (the combined method), which is the default.")]
        sentences.append(BLIND_SPOTS[options.method])
        sentences += [Message("The paper's fixed thresholds also fire on ordinary noise.")] * options.fixed
        yield joined(sentences, " ")
    elif (detection.slips.action != Action.NONE).any():
        if not is_cleaned:
            yield Message(
                "Give RTKLIB a cleaned copy of this file. To write one, run 'slipscan clean' with the same settings, "
                "or ask for the cleaned RINEX file in QGIS."
            )
        if counts.slips and detection.tested and not options.repair:
            yield Message("Turn on {@repair}. RTKLIB keeps its fix through a repaired slip, but may lose it at a flag.")
    elif counts.tested:
        yield Message("Use the file as it is: cleaning would change no observation.")
    if detection.base is not None:
        yield Message("Give RTKLIB the base's cleaned copy too.")


def _on_the_site(detection: Detection, quality: Quality) -> Iterator[str]:
    if completeness_tone(quality.epoch_share) != GOOD:
        yield Message("Check the logger, its power and its link: the missing epochs are lost for every satellite.")
    if quality.epoch_share and quality.observed_share is not None:
        lost = 1 - quality.observed_share / quality.epoch_share
        if lost > NOTABLE_LOST_PHASES_SHARE:
            yield Message(
                "Check the antenna's view of the sky: the logged epochs lack {share:.0%} of the main bands' phases.",
                share=lost,
            )
    if _much_untested(detection) and detection.tested:
        yield Message("The untested part may still hold slips. The report's timeline shows where it is.")
    yield from _on_satellites(quality)
    yield from _on_elevation(detection)


def _on_satellites(quality: Quality) -> Iterator[str]:
    slips = {name: counts.slips for name, counts in quality.satellites.items() if counts.tested}
    total = sum(slips.values())
    most = {name: count for name, count in slips.items() if count * len(slips) > STANDS_OUT * total}
    if sum(most.values()) >= max(ENOUGH_SLIPS, total / 3):
        yield Message(
            "On the main bands, {share:.0%} of the slips are on {satellites}. {@exclude} leaves a satellite out.",
            share=sum(most.values()) / total,
            satellites=joined(most),
        )


def _on_elevation(detection: Detection) -> Iterator[str]:
    if detection.orbits is None:
        if detection.counts.slips or _much_untested(detection):
            yield Message("Give orbits with {@nav} to see where in the sky the slips are.")
        return
    slips = detection.slips.select(main_rows(detection, mask_deg=-90) & (detection.slips.kind == Kind.SLIP))
    elevations = np.array(list(dict(zip(zip(slips.satellite, slips.time.tolist()), slips.elevation)).values()))
    low = int(np.sum(elevations < RTK_MASK_DEG))
    if len(elevations) >= ENOUGH_SLIPS and low >= MOSTLY * len(elevations):
        yield Message(
            "An elevation mask of {mask} degrees in RTKLIB keeps out {share:.0%} of the slips on the main bands.",
            mask=RTK_MASK_DEG,
            share=low / len(elevations),
        )
