"""A network's ranking and its days as tables."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

from ..arguments import expect, protected_paths
from ..detection import Counts
from ..errors import PathLike
from ..table import write_rows
from .ranking import Ranking, StationDay, StationSummary

# Gives a table its header even when it has no row.
NO_STATION = StationSummary("", "", None, 0.0, "", "", 0, frozenset(), Counts(), 0)


def ranking_records(ranking: Ranking) -> list[dict[str, Any]]:
    return [_station_record(rank, summary) for rank, summary in enumerate(ranking.stations, 1)]


def day_records(ranking: Ranking) -> list[dict[str, Any]]:
    return [_day_record(day) for day in ranking.calendar]


def write_ranking_csv(ranking: Ranking, path: PathLike, *, inputs: Iterable[PathLike | None] = ()) -> None:
    expect(Ranking, ranking=ranking)
    header = list(_station_record(0, NO_STATION))
    write_rows(
        header, (list(record.values()) for record in ranking_records(ranking)), path, inputs=protected_paths(inputs)
    )


def write_days_csv(ranking: Ranking, path: PathLike, *, inputs: Iterable[PathLike | None] = ()) -> None:
    """A row for each station and day, also for a day that it lacks."""
    expect(Ranking, ranking=ranking)
    header = list(_day_record(StationDay(dt.date.min, NO_STATION, ())))
    records = ({**record, "departures": " ".join(record["departures"])} for record in day_records(ranking))
    write_rows(header, (list(record.values()) for record in records), path, inputs=protected_paths(inputs))


def _station_record(rank: int, summary: StationSummary) -> dict[str, Any]:
    return {
        "rank": rank,
        "station": summary.station,
        **_counts(summary),
        **_quality(summary),
        "days": summary.days,
        "departing_days": summary.departing_days,
        "completeness": _completeness(summary),
        "missing_days": len(summary.missing_days),
        "repeated_files": summary.repeated_files,
    }


def _day_record(day: StationDay) -> dict[str, Any]:
    return {
        "station": day.summary.station,
        "day": day.day.isoformat(),
        "departures": list(day.departures),
        **_quality(day.summary),
        **({"epoch_share": 0.0, "observed_share": 0.0} if day.summary.completeness == 0 else {}),
        **_counts(day.summary),
        "completeness": _completeness(day.summary),
    }


def _completeness(summary: StationSummary) -> float | None:
    return None if summary.completeness is None else round(summary.completeness, 4)


def _counts(summary: StationSummary) -> dict[str, Any]:
    lon_deg, lat_deg = summary.position_deg or (None, None)
    rate = summary.counts.slip_rate
    return {
        "slip_rate": rate and round(rate, 3),
        **asdict(summary.counts),
        "untested": summary.counts.untested,
        "clock_jumps": summary.clock_jumps,
        "files": summary.files,
        "start": summary.start,
        "end": summary.end,
        "receiver": summary.receiver,
        "longitude": lon_deg,
        "latitude": lat_deg,
    }


def _quality(summary: StationSummary) -> dict[str, Any]:
    quality = summary.quality
    counts = {"main_slips": quality.main_slips, "main_tested": quality.main_tested, "mask_deg": quality.mask_deg}
    return {**quality.headline(), **counts}
