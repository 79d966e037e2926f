"""Results in words and as JSON."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict
from itertools import groupby, islice
from typing import TYPE_CHECKING, Any, Callable
from unicodedata import east_asian_width

import numpy as np

from ..detection import Counts, Detection
from ..errors import PathLike
from ..messages import Message, joined, worded
from ..quality import Quality, judge, main_rows
from ..quality.findings import findings, scope
from ..slips import Kind, Slips
from ..table import iso_times
from ..version import __version__
from .outputs import assessed
from .terminal import say, say_json, warn

if TYPE_CHECKING:
    from ..network import FileResult

LISTED_EVENTS = 20  # fits one screen with the counts
OUTPUT_NAMES = {
    "output": Message("cleaned file"),
    "base_output": Message("cleaned base"),
    "nav_output": Message("orbits"),
    "csv": Message("table"),
    "base_csv": Message("base's table"),
    "ranking_csv": Message("ranking"),
    "days_csv": Message("table of days"),
    "statistics_csv": Message("statistics"),
    "alarms_csv": Message("alarms"),
    "geojson": Message("map"),
    "points": Message("table of points"),
    "points_layer": Message("map of the points"),
    "points_report": Message("page for the client"),
    "geo_txt": Message("file for OpenDroneMap"),
    "pix4d_csv": Message("file for Pix4D"),
    "metashape_csv": Message("file for Metashape"),
    "report": Message("report"),
    "cleaned": Message("cleaned files"),
    "reports": Message("files' reports"),
}


def show_detection(detection: Detection, outputs: Mapping[str, str], arguments: Namespace) -> None:
    base = detection.base
    warn(dict.fromkeys([*detection.warnings, *(base.warnings if base else ())]))
    wants_quality = arguments.command == "detect" or "report" in outputs  # cleaning alone does not pay for it
    quality, base_quality = (assessed(one) if one and wants_quality else None for one in (detection, base))
    judged, base_judged = (
        judge(one, figures, is_cleaned="output" in outputs) if one and figures else None
        for one, figures in ((detection, quality), (base, base_quality))
    )
    if arguments.json:
        more: dict[str, Any] = {"slips": rows_json(detection.slips)}
        if base:
            entry = file_json(base, outputs.get("base_output"), base_quality)
            more["base"] = {**entry, "slips": rows_json(base.slips), "verdict": base_judged and base_judged.as_json()}
        entry = file_json(detection, outputs.get("output"), quality, outputs.get("report"))
        show_json([entry], detection.counts, outputs, **more, verdict=judged and judged.as_json())
        return
    if judged is None:
        lines = detection_lines(detection)
    else:
        lines = [*judged.lines(), "", _file_line(detection), *_quality_lines(quality)]
    lines += _event_lines(detection, quality)
    if base:
        found = [base_judged.headline, *base_judged.findings] if base_judged else findings(base)
        lines += ["", Message("The base:"), _file_line(base), *found, *_quality_lines(base_quality)]
    say(*lines, *output_lines(outputs))


def detection_lines(detection: Detection) -> list[str]:
    """The counts, for a command that does not assess the file."""
    return [*findings(detection), _file_line(detection)]


def _file_line(detection: Detection) -> str:
    observations = detection.observations
    first, last = np.datetime_as_string(observations.times[[0, -1]], "s").tolist()
    return Message(
        "{station}: {first} to {last} {system} time, {epochs:,} {epochs:epoch|epochs} at {interval:.4g} s, "
        "{satellites} {satellites:satellite|satellites}",
        station=observations.station,
        first=first,
        last=last,
        system=observations.time_system,
        epochs=len(observations.times),
        interval=observations.interval_s,
        satellites=len(detection.satellites),
    )


def _quality_lines(quality: Quality | None) -> Iterator[str]:
    if quality is None:
        return
    figures = _known(
        (quality.main_rate, lambda rate: Message("{rate:.1f} slips per 10,000", rate=rate)),
        (quality.strength_dbhz, lambda mean: Message("strength {mean:.1f} dB-Hz", mean=mean)),
        (quality.mp1_m, lambda size: Message("multipath MP1 {size:.2f} m", size=size)),
        (quality.mp2_m, lambda size: Message("MP2 {size:.2f} m", size=size)),
    )
    shares = _known(
        (quality.epoch_share, lambda share: Message("{share:.1%} of the epochs", share=share)),
        (quality.observed_share, lambda share: Message("{share:.1%} of the main bands' phases", share=share)),
    )
    if figures:
        yield Message("Main bands: {figures}", figures=figures)
    if shares:
        yield Message("Present: {shares}", shares=shares)


def _known(*figures: tuple[float | None, Callable[[float], str]]) -> str:
    return joined(text(value) for value, text in figures if value is not None)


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
            listed, heading = main, [Message("Slips and outliers {where}:", where=scope(quality))]
    events = list(islice(_events(slips.select(listed)), LISTED_EVENTS))
    header = Message("time"), Message("satellite"), Message("kind"), Message("action"), Message("signals and cycles")
    lines = aligned([header, *events], right=())
    if total > len(events):
        lines.append(Message("and {count:,} more on all signals; {@csv} writes them all", count=total - len(events)))
    return ["", *heading, *lines]


def _events(slips: Slips) -> Iterator[tuple[str, ...]]:
    rows = zip(iso_times(slips.time), slips)
    for (time, satellite, kind), group in groupby(rows, lambda pair: (pair[0], pair[1].satellite, pair[1].kind)):
        listed = [row for _, row in group]
        steps = (row.signal if row.cycles is None else f"{row.signal} {row.cycles:+.12g}" for row in listed)
        yield time, satellite, kind, "/".join(sorted({row.action for row in listed})), ", ".join(steps)


def output_lines(outputs: Mapping[str, Any]) -> list[str]:
    lines = [
        Message("Wrote the {output}: {path}", output=OUTPUT_NAMES.get(name, _spaced(name)), path=str(path))
        for name, path in outputs.items()
    ]
    return ["", *lines] if lines else []


def _spaced(name: str) -> str:
    return name.removesuffix("_csv").replace("_", " ")


def aligned(rows: Sequence[Sequence[str]], right: Sequence[int]) -> list[str]:
    """The lines of a table. The columns at the indices `right` are set right."""
    rows = [list(map(worded, row)) for row in rows]
    widths = [max(map(_cells, column)) for column in zip(*rows)]

    def padded(at: int, text: str) -> str:
        blanks = " " * (widths[at] - _cells(text))
        return blanks + text if at in right else text + blanks

    return ["  ".join(padded(*cell) for cell in enumerate(row)).rstrip() for row in rows]


def _cells(text: str) -> int:
    """A Chinese character takes two cells of a terminal."""
    return len(text) + sum(east_asian_width(character) in "WF" for character in text)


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
