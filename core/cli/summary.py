"""Results in words and as JSON."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict
from itertools import groupby, islice
from typing import TYPE_CHECKING, Any

import numpy as np

from ..detection import Counts, Detection
from ..errors import PathLike
from ..quality import Quality, Treatment, main_rows
from ..slips import Kind, Slips
from ..table import iso_times
from ..version import __version__
from ..wording import counted
from .outputs import assessed
from .terminal import say, say_json, warn

if TYPE_CHECKING:
    from ..network import FileResult

LISTED_EVENTS = 20  # fits one screen with the counts
OUTPUT_NAMES = {
    "output": "cleaned file",
    "base_output": "cleaned base",
    "csv": "table",
    "base_csv": "base's table",
    "days_csv": "table of days",
    "geojson": "map",
    "cleaned": "cleaned files",
    "reports": "files' reports",
}


def show_detection(detection: Detection, outputs: Mapping[str, str], arguments: Namespace) -> None:
    base = detection.base
    warn(dict.fromkeys([*detection.warnings, *(base.warnings if base else ())]))
    wants_quality = arguments.command == "detect" or "report" in outputs  # cleaning alone does not pay for it
    quality, base_quality = (assessed(one) if one and wants_quality else None for one in (detection, base))
    if arguments.json:
        more: dict[str, Any] = {"slips": rows_json(detection.slips)}
        if base:
            entry = file_json(base, outputs.get("base_output"), base_quality)
            more["base"] = {**entry, "slips": rows_json(base.slips)}
        entry = file_json(detection, outputs.get("output"), quality, outputs.get("report"))
        show_json([entry], detection.counts, outputs, **more)
        return
    lines = [*detection_lines(detection), *_quality_lines(quality), *_event_lines(detection, quality)]
    if base:
        lines += ["", "The base:", *detection_lines(base), *_quality_lines(base_quality)]
    say(*lines, *output_lines(outputs))


def detection_lines(detection: Detection) -> list[str]:
    observations, counts, options = detection.observations, detection.counts, detection.options
    first, last = np.datetime_as_string(observations.times[[0, -1]], "s")
    lines = [
        f"{observations.station}: {first} to {last} {observations.time_system} time, "
        f"{counted(len(observations.times), 'epoch')} at {observations.interval_s:.4g} s, "
        f"{counted(len(detection.satellites), 'satellite')}"
    ]
    if detection.tested:
        method = f"{options.method} method" + (", fixed thresholds" if options.fixed else "")
        rate = "" if counts.slip_rate is None else f", {counts.slip_rate:.1f} per 10,000"
        lines.append(f"{counted(counts.slips, 'slip')} in {counts.tested:,} tested satellite-epochs{rate} ({method})")
    else:
        lines.append(f"{counted(counts.slips, 'slip')} from the table")
    others = [
        counted(counts.outliers, "outlier"),
        counted(counts.gaps, "gap"),
        counted(detection.clock_jumps, "clock jump"),
        f"{counts.receiver_flags:,} flagged by the receiver",
    ]
    if options.repair or counts.repaired:
        others.append(f"{counts.repaired:,} repaired")
    if detection.tested:
        others.append(f"{counts.untested:,} untested")
    return [*lines, ", ".join(others), *Treatment.of(detection).phrases()]


def _main_bands(quality: Quality) -> str:
    return "Main bands" + ("" if quality.mask_deg is None else f" above {quality.mask_deg:g} degrees")


def _quality_lines(quality: Quality | None) -> list[str]:
    if quality is None:
        return []
    figures = (
        (quality.main_rate, counted(quality.main_slips, "slip") + ", {:.1f} per 10,000"),
        (quality.strength_dbhz, "strength {:.1f} dB-Hz"),
        (quality.mp1_m, "MP1 {:.2f} m"),
        (quality.mp2_m, "MP2 {:.2f} m"),
    )
    shares = (
        (quality.epoch_share, "{:.1%} of the epochs"),
        (quality.observed_share, "{:.1%} of the main bands' phases"),
    )
    parts = ((f"{_main_bands(quality)}: ", figures), ("Present: ", shares))
    known = ((start, [text.format(value) for value, text in texts if value is not None]) for start, texts in parts)
    return [start + ", ".join(texts) for start, texts in known if texts]


def _event_lines(detection: Detection, quality: Quality | None) -> list[str]:
    """The first slips and outliers, with the signals of one satellite and epoch on one line."""
    slips, heading = detection.slips, []
    total = slips.count_events(Kind.SLIP) + slips.count_events(Kind.OUTLIER)
    if not total:
        return []
    listed = (slips.kind == Kind.SLIP) | (slips.kind == Kind.OUTLIER)
    if quality and total > LISTED_EVENTS:  # one noisy SBAS satellite would fill the list
        main = listed & main_rows(detection)
        if 0 < main.sum() < listed.sum():
            listed, heading = main, [f"{_main_bands(quality)}:"]
    events = list(islice(_events(slips.select(listed)), LISTED_EVENTS))
    lines = aligned([("time", "satellite", "kind", "action", "signals and cycles"), *events], right=())
    if total > len(events):
        lines.append(f"and {total - len(events):,} more{' on all signals' * bool(heading)}; --csv writes them all")
    return ["", *heading, *lines]


def _events(slips: Slips) -> Iterator[tuple[str, ...]]:
    rows = zip(iso_times(slips.time), slips)
    for (time, satellite, kind), group in groupby(rows, lambda pair: (pair[0], pair[1].satellite, pair[1].kind)):
        listed = [row for _, row in group]
        steps = (row.signal if row.cycles is None else f"{row.signal} {row.cycles:+.12g}" for row in listed)
        yield time, satellite, kind, "/".join(sorted({row.action for row in listed})), ", ".join(steps)


def output_lines(outputs: Mapping[str, Any]) -> list[str]:
    lines = [
        f"Wrote the {OUTPUT_NAMES.get(name, name.removesuffix('_csv').replace('_', ' '))}: {path}"
        for name, path in outputs.items()
    ]
    return ["", *lines] if lines else []


def aligned(rows: Sequence[Sequence[str]], right: Sequence[int]) -> list[str]:
    """The lines of a table. The columns at the indices `right` are set right."""
    widths = [max(map(len, column)) for column in zip(*rows)]
    return [
        "  ".join((cell.rjust if at in right else cell.ljust)(widths[at]) for at, cell in enumerate(row)).rstrip()
        for row in rows
    ]


def show_json(files: list[dict[str, Any]], counts: Counts, outputs: Mapping[str, Any], **more: Any) -> None:
    """One shape for one file and for many, so that a script need not know how many its pattern matched."""
    show_result(outputs, slip_count=counts.slips, counts=counts_json(counts), files=files, **more)


def show_result(outputs: Mapping[str, Any], **result: Any) -> None:
    say_json({"version": __version__, **result, "outputs": {name: str(path) for name, path in outputs.items()}})


def file_json(
    detection: Detection, cleaned: PathLike | None, quality: Quality | None = None, report: PathLike | None = None
) -> dict[str, Any]:
    from ..network import FileResult

    return result_json(FileResult.of(detection, cleaned=cleaned, quality=quality, report=report))


def result_json(result: FileResult) -> dict[str, Any]:
    if result.error:
        return {"file": str(result.path), "error": result.error}
    return {
        "file": str(result.path),
        "error": None,
        "station": result.station,
        "start": result.start,
        "end": result.end,
        "time_system": result.time_system,
        "counts": counts_json(result.counts),
        "clock_jumps": result.clock_jumps,
        "nav": [str(path) for path in result.nav],
        "cleaned": result.cleaned and str(result.cleaned),
        "resumed": result.resumed,
        "warnings": list(result.warnings),
        **asdict(result.treatment),
        "quality": result.quality and result.quality.as_json(),
        "report": result.report and str(result.report),
    }


def counts_json(counts: Counts) -> dict[str, Any]:
    return {**asdict(counts), "untested": counts.untested, "slip_rate": counts.slip_rate}


def rows_json(slips: Slips) -> list[dict[str, Any]]:
    rows = zip(slips, iso_times(slips.time), iso_times(slips.end))
    return [{**plain(vars(row)), "time": time, "end": row.end and end} for row, time, end in rows]


def plain(record: Mapping[str, Any]) -> dict[str, Any]:
    """With JSON's own types: it has no infinity, no NaN and no dates."""
    return {name: _plain_value(value) for name, value in record.items()}


def _plain_value(value: Any) -> Any:
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float) and not np.isfinite(value):
        return None
    return value.isoformat() if hasattr(value, "isoformat") else value
