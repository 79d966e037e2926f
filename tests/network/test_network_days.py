"""A station from day to day: its rows, and the days that are worse than its past."""

import csv
import datetime as dt
from pathlib import Path

import numpy as np
import pytest
from parsed_page import Page, coloured

from slipscan.core.detection import Counts
from slipscan.core.network import FileResult, Ranking, write_days_csv, write_network_report, write_ranking_csv
from slipscan.core.quality import MainCounts, Quality, SignalQuality
from slipscan.core.report import page

TESTED = 100_000


def day(number, station="ALFA", *, slips=20, others=0, epochs=2880, phases=1.0, dbhz=45.0, mp_m=0.3, mask_deg=10.0):
    date = dt.date(2024, 3, number)
    signal = SignalQuality("G", "L1C", 1, TESTED, slips, round(phases * epochs), 2880, 1, dbhz, 1, mp_m**2, 1, mp_m**2)
    return FileResult(
        Path(f"{station}{number}.obs"),
        station=station,
        start=f"{date}T00:00:00",
        end=f"{date}T23:59:30",
        interval_s=30.0,
        counts=Counts(TESTED, TESTED, slips + others),
        quality=Quality(epochs, 2880, mask_deg, {"G": MainCounts(TESTED, slips)}, (signal,)),
    )


def ranked(*results):
    ranking = Ranking()
    for result in results:
        ranking.add(result)
    return ranking


def table(write, ranking, path):
    write(ranking, path)
    return list(csv.DictReader(path.read_text().splitlines()))


def reported(ranking, tmp_path):
    write_network_report(ranking, tmp_path / "network.html")
    return Page((tmp_path / "network.html").read_text())


def test_the_main_rate_ranks_and_the_old_rate_keeps_its_meaning(tmp_path):
    ranking = ranked(day(1, "SBAS", slips=10, others=740), day(1, "REAL", slips=50))
    rows = table(write_ranking_csv, ranking, tmp_path / "ranking.csv")
    assert [(row["station"], row["main_rate"], row["slip_rate"]) for row in rows] == [
        ("REAL", "5", "5"),
        ("SBAS", "1", "75"),
    ]


@pytest.mark.parametrize(
    ("change", "figure"),
    [
        ({"slips": 200}, "main_rate"),
        ({"epochs": 1440}, "epoch_share"),
        ({"phases": 0.8}, "observed_share"),
        ({"dbhz": 41.0}, "strength_dbhz"),
        ({"mp_m": 0.5}, "mp1_m"),
    ],
)
def test_a_worse_day_is_marked_for_its_cause_in_whatever_order_the_files_come(change, figure):
    ranking = ranked(day(4, **change), day(5), day(1), day(3), day(2))
    assert [one.departures for one in ranking.days] == [(), (), (), (figure,), ()]


def test_a_month_of_ordinary_scatter_has_no_mark():
    random = np.random.default_rng(3)
    scatter = zip(random.poisson(3, 30).tolist(), random.normal(45, 0.3, 30), random.normal(0.3, 0.01, 30))
    ranking = ranked(*(day(at, slips=slips, dbhz=dbhz, mp_m=mp_m) for at, (slips, dbhz, mp_m) in enumerate(scatter, 1)))
    assert (ranking.stations[0].days, ranking.stations[0].departing_days) == (30, 0)


def test_neither_a_better_day_nor_another_station_nor_a_day_without_orbits_is_a_departure():
    steady = [day(number) for number in (1, 2, 3)]
    others = day(4, slips=0, dbhz=50.0), day(5, slips=300, mask_deg=None), day(6, "BRAV", slips=900)
    assert not any(one.departures for one in ranked(*steady, *others).days)


def test_an_hourly_file_that_never_came_is_lost_epochs():
    quality = Quality(120, 120)
    times = ({"start": f"2024-03-01T0{hour}:00:00", "end": f"2024-03-01T0{hour}:59:30"} for hour in (0, 1, 3))
    (only,) = ranked(*(FileResult(Path("a"), interval_s=30.0, quality=quality, **span) for span in times)).days
    assert (only.summary.files, only.summary.quality.epoch_share) == (3, 0.75)


def test_the_table_and_the_report_tell_who_is_getting_worse_and_why(tmp_path):
    ranking = ranked(day(1), day(2), day(3), day(5, dbhz=40.0), day(1, "BRAV", slips=90), day(2, "BRAV", slips=90))
    rows = table(write_days_csv, ranking, tmp_path / "days.csv")
    assert [(row["station"], row["day"][-2:], row["departures"]) for row in rows] == [
        *(("BRAV", number, "") for number in ("01", "02", "03", "04", "05")),
        *(("ALFA", number, "") for number in ("01", "02", "03", "04")),
        ("ALFA", "05", "strength_dbhz"),
    ]
    report = reported(ranking, tmp_path)
    assert "Getting worse: ALFA. BRAV has the highest slip rate: 9.0 per 10,000" in report.text
    assert "ALFA has weaker signals on its last day, 2024-03-05" in report.text
    assert "ALFA has no data on 1 day: 2024-03-04." in report.text
    assert coloured(report.picture("of ALFA"), page.RED).any()
    assert not coloured(report.picture("of BRAV"), page.RED).any()
    assert not report.broken_links()


def test_the_report_names_the_stations_that_had_no_mask(tmp_path):
    mixed = reported(ranked(day(1), day(1, "<b>", mask_deg=None)), tmp_path)
    assert "which ranks these worse: <b>." in mixed.text
    assert "ranks these worse" not in reported(ranked(day(1, mask_deg=None)), tmp_path).text
