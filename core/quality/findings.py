"""What was found in one file, in figures. The report, the terminal and QGIS's log say these same sentences."""

from __future__ import annotations

from collections.abc import Iterator

from ..constants import SYSTEM_NAMES
from ..detection import Detection
from ..messages import Message, joined
from ..options import COMBINED, IONOSPHERE, PHASE_CODE, Options
from ..slips import Kind
from .figures import Quality
from .treatment import Treatment, events_text

NAMED_SIGNALS = 2
METHOD_NAMES = {
    COMBINED: Message("combined method"),
    IONOSPHERE: Message("ionosphere residual"),
    PHASE_CODE: Message("phase minus code"),
}


def scope(quality: Quality) -> Message:
    """Where the main rate is counted."""
    if quality.mask_deg is None:
        return Message("on the main bands")
    return Message("on the main bands above {mask:g} degrees", mask=quality.mask_deg)


def findings(detection: Detection, quality: Quality | None = None) -> Iterator[str]:
    """Without `quality`, which takes time to assess, only the counts."""
    counts = detection.counts
    if quality and detection.tested and counts.slips > quality.main_slips:
        yield Message("On all signals: {sentence}", sentence=_on_slips(detection))
        yield _on_other_signals(counts.slips - quality.main_slips, quality)
    elif detection.tested:
        yield _on_slips(detection)
    elif quality is None:
        yield Message("{count:,} {count:slip|slips} from the table.", count=counts.slips)
    if detection.tested and counts.untested:
        yield Message(
            "Of {observed:,} satellite-epochs, {count:,} ({share:.1%}) could not be tested.",
            count=counts.untested,
            observed=counts.observed,
            share=counts.untested / counts.observed,
        )
    if quality and quality.epochs < quality.expected_epochs:
        yield Message(
            "The file holds {count:,} of {expected:,} epochs.", count=quality.epochs, expected=quality.expected_epochs
        )
    others = {
        Kind.OUTLIER: counts.outliers,
        Kind.GAP: counts.gaps,
        Kind.CLOCK_JUMP: detection.clock_jumps,
        Kind.RECEIVER: counts.receiver_flags,
    }
    if any(others.values()):
        listed = joined(events_text(kind, count) for kind, count in others.items() if count)
        yield Message("Also found: {events}.", events=listed)
    yield from (Message("{sentence}.", sentence=phrase) for phrase in Treatment.of(detection).phrases())


def _on_slips(detection: Detection) -> str:
    counts = detection.counts
    return Message(
        "{count:,} {count:slip|slips} in {tested:,} tested satellite-epochs, {rate:,.1f} per 10,000 ({method}).",
        count=counts.slips,
        tested=counts.tested,
        rate=counts.slip_rate or 0.0,
        method=_method(detection.options),
    )


def _method(options: Options) -> str:
    return joined([METHOD_NAMES[options.method], *[Message("fixed thresholds")] * options.fixed])


def _on_other_signals(count: int, quality: Quality) -> str:
    if quality.mask_deg is None:
        left_out = Message("Left out of this verdict: {count:,} {count:slip|slips} on other signals", count=count)
    else:
        left_out = Message(
            "Left out of this verdict: {count:,} {count:slip|slips} on other signals or under {mask:g} degrees",
            count=count,
            mask=quality.mask_deg,
        )
    minor = sorted((signal for signal in quality.signals if not signal.main_band), key=lambda signal: -signal.slips)
    named = [
        Message("{system} {signal} has {count:,}", system=SYSTEM_NAMES[one.system], signal=one.signal, count=one.slips)
        for one in minor[:NAMED_SIGNALS]
        if one.slips > count / (NAMED_SIGNALS + 2)
    ]
    if not named:
        return Message("{sentence}.", sentence=left_out)
    return Message("{sentence} ({details}).", sentence=left_out, details=joined(named))
