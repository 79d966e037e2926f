"""The paper's study on tracks whose class is known, and its findings on real files."""

import csv
from dataclasses import replace

import numpy as np
import pytest
from parsed_page import Page, coloured
from plain_tracks import BEIDOU, LIGHT_M_S, observations, track, without

import slipscan
from slipscan.core import compare as study
from slipscan.core.compare.study_report import OVERLAY_SYSTEMS


@pytest.fixture(scope="module")
def comparison():
    tracks = [
        track("C01", BEIDOU, speed_m=30),
        track("C06", BEIDOU, slips=[(50, "L2I", 1)]),
        track("C11", BEIDOU, slips=[(60, "L2I", 9), (60, "L7I", 7)]),
        track("G01", slips=[(70, "L1C", 40)]),
        track("G02", ionosphere_m=0.05),
        track("G03", {"L1C": 1575.42e6}),
        track("G04"),
    ]
    tracks[-1].values["C1C"][30] += 5.0
    return slipscan.compare(observations(*tracks, station="=1+1"))


def classes(comparison, thresholds):
    return {row.satellite: row for row in comparison.classes if row.thresholds == thresholds}


def test_each_satellite_gets_the_papers_class(comparison):
    expected = {"C01": "neither", "C06": "ionosphere", "C11": "phase-code", "G01": "both"}
    expected |= {"G02": "ionosphere", "G03": "neither", "G04": "phase-code"}
    assert {name: row.outcome for name, row in classes(comparison, "fixed").items()} == expected
    assert {name: row.outcome for name, row in classes(comparison, "adaptive").items()} == expected | {"G02": "neither"}
    assert classes(comparison, "fixed")["G03"].ionosphere_tested == 0


def test_the_combined_detector_confirms_slips_and_rejects_the_rest(comparison):
    verdicts = {(alarm.satellite, alarm.verdict) for alarm in comparison.alarms()}
    assert verdicts == {("C06", "slip"), ("C11", "slip"), ("G01", "slip"), ("G02", "rejected"), ("G04", "rejected")}
    fixed = classes(comparison, "fixed")
    assert (fixed["G01"].ionosphere_confirmed, fixed["G01"].phase_code_confirmed, fixed["G01"].combined_slips) == (
        1,
        1,
        1,
    )
    assert (fixed["G02"].ionosphere_alarms, fixed["G02"].ionosphere_rejected) == (119, 119)
    assert (fixed["G04"].phase_code_alarms, fixed["G04"].phase_code_rejected) == (2, 2)


def test_a_gap_that_is_proven_continuous_confirms_no_alarm():
    gappy = without(track(), [50])
    gappy.values["C1C"][50] += 5.0  # the first code after the gap
    result = slipscan.compare(observations(gappy, track("G02"), track("G03")))
    assert {alarm.verdict for alarm in result.alarms() if alarm.time == "2024-03-01T06:25:30"} == {"rejected"}


def test_statistics_keep_beidous_orbits_apart_and_slips_out_of_the_spread(comparison):
    rows = {row.orbit: row for row in comparison.statistics if (row.system, row.signals) == ("BeiDou", "L2I/L7I")}
    assert set(rows) == {"GEO", "IGSO", "MEO"}
    igso = rows["IGSO"]
    assert (igso.satellites, igso.epochs) == (1, 119)
    assert igso.fixed_alarm_percent == igso.adaptive_alarm_percent == pytest.approx(100 / 119)
    assert igso.mean == pytest.approx(0, abs=1e-3)
    assert igso.spread == pytest.approx(0.002 * np.sqrt(2 * (1 + 1.29322**2)), rel=0.2)


def test_a_steady_ionosphere_rate_is_an_offset_arc(comparison):
    (arc,) = comparison.offsets
    assert (arc.satellite, arc.method, arc.epochs) == ("G02", "ionosphere", 119)
    assert arc.median == pytest.approx(0.05 * ((77 / 60) ** 2 - 1) * 1575.42e6 / LIGHT_M_S, abs=0.003)


def test_a_misread_frequency_is_an_offset_arc_with_a_warning():
    misread = replace(track("C11", BEIDOU), frequency_hz={**BEIDOU, "L2I": 1575.42e6})
    result = slipscan.compare(observations(misread, track(), track("G02")))
    assert [(arc.satellite, arc.signals) for arc in result.offsets if arc.method == "phase-code"] == [("C11", "L2I")]
    assert any("offset as a whole" in warning and "wavelength" in warning for warning in result.warnings)


def test_the_rounded_wavelength_shifts_the_statistic_with_the_range_rate(comparison):
    trials = {trial.satellite: trial for trial in comparison.files[0].wavelengths if trial.signal == "L2I"}
    shift = 15_000 * (1561.098e6 / LIGHT_M_S - 1 / 0.1920)
    assert np.median(trials["C06"].traces[1].statistic) == pytest.approx(shift, abs=0.3)
    assert trials["C06"].alarm_percents == (0, 100, 100)
    assert trials["C01"].alarm_percents[:2] == (0, 0)


def test_files_are_split_into_days():
    overnight = observations(track(slips=[(100, "L1C", 1)]), start="2016-10-16T23:30:00")
    to_midnight = observations(track(epochs=61), start="2016-10-18T23:30:00")
    rows = [row for row in slipscan.compare([overnight, to_midnight]).classes if row.thresholds == "fixed"]
    assert [(row.day, row.outcome, row.ionosphere_tested) for row in rows] == [
        ("2016-10-16", "neither", 59),
        ("2016-10-17", "ionosphere", 60),
        ("2016-10-18", "neither", 60),
    ]


def test_single_frequency_data_is_compared_as_far_as_it_can_be(tmp_path):
    result = slipscan.compare(observations(track("E01", {"L1C": 1575.42e6})))
    assert "the ionosphere method can test nothing in this file" in result.warnings
    study.write_comparison_report(result, tmp_path / "study.html")
    assert "neither (ionosphere untested)" in Page((tmp_path / "study.html").read_text()).text


def test_no_file_is_refused():
    with pytest.raises(slipscan.SlipScanError, match="at least one"):
        slipscan.compare([])


def test_the_tables(comparison, tmp_path):
    def written(write):
        write(comparison, tmp_path / "table.csv")
        return list(csv.DictReader((tmp_path / "table.csv").read_text("utf-8-sig").splitlines()))

    rows = written(study.write_comparison_csv)
    assert len(rows) == 14
    assert [row["outcome"] for row in rows if row["satellite"] == "G01"] == ["both", "both"]
    assert not rows[0]["station"].startswith("=")
    alarm = next(row for row in written(study.write_alarms_csv) if row["satellite"] == "C06")
    assert (alarm["time"], alarm["signals"], alarm["verdict"]) == ("2024-03-01T06:25:00", "L2I/L7I", "slip")
    assert float(alarm["statistic"]) == pytest.approx(1, abs=0.02)
    assert {row["signals"] for row in written(study.write_statistics_csv) if row["system"] == "GPS"} == {
        "L1C/L2W",
        "L1C",
        "L2W",
    }


def test_the_report_has_the_papers_figures(comparison, tmp_path):
    study.write_comparison_report(comparison, tmp_path / "study.html")
    report = Page((tmp_path / "study.html").read_text())
    assert "Most alarms at the paper's fixed thresholds are not slips" in report.text
    assert "a likely cause, not a proven one" in report.text
    assert len(report.attributes("img", "src")) == 2 + 1 + 7
    assert not report.broken_links()
    overlay = report.picture("phase minus code of all satellites")
    assert all(coloured(overlay, colour).any() for _, colour in OVERLAY_SYSTEMS.values())


def test_the_summary_counts_the_classes(comparison):
    assert "neither 2, ionosphere 2, phase-code 2, both 1, untested 0" in study.summary_lines(comparison)[0]


def test_on_cebr_the_rounded_wavelength_offsets_meo_but_not_geo(data):
    (cebr,) = (data / "stations").glob("CEBR*_MO.*")
    result = slipscan.compare(cebr, systems="GC")
    trials = {trial.satellite: trial.alarm_percents for trial in result.files[0].wavelengths if trial.signal == "L2I"}
    assert {trial.satellite for trial in result.files[0].wavelengths if trial.orbit == "GEO"} == {"C05"}
    assert trials["C20"] == pytest.approx((1.0, 66, 99), abs=1)
    assert trials["C05"][1] == pytest.approx(trials["C05"][0], abs=2)
    assert not [arc for arc in result.offsets if arc.method == "phase-code"]


def test_kinds_of_orbit_are_the_same_from_the_orbits_as_from_the_numbers(data):
    (obs,), (nav,) = (list((data / "stations").glob(f"ESBC*_{kind}.*")) for kind in ("MO", "MN"))
    loaded = slipscan.read_obs(obs)
    kinds = [
        [(row.orbit, row.signals, row.satellites) for row in slipscan.compare(loaded, orbits, systems="C").statistics]
        for orbits in (nav, None)
    ]
    assert kinds[0] == kinds[1]
    assert {orbit for orbit, _, _ in kinds[0]} == {"GEO", "IGSO", "MEO"}


def test_the_papers_signals_are_found_under_any_name_and_are_not_the_default():
    gps = {"L1": 1575.42e6, "L2": 1227.60e6, "L5": 1176.45e6}
    beidou = {"L1I": 1561.098e6, "L6I": 1268.52e6, "L7I": 1207.14e6}
    recorded = observations(track("C06", beidou), track("E01", {"L1C": 1575.42e6, "L5Q": 1176.45e6}), track("G01", gps))

    def signals(**choices):
        rows = slipscan.compare(recorded, **choices).statistics
        return {(row.system, row.signals) for row in rows if row.method == "ionosphere"}

    assert signals(paper=True) == {("GPS", "L1/L2"), ("BeiDou", "L1I/L7I")}
    assert signals(paper=True, systems="G", pairs="G:L1/L5") == {("GPS", "L1/L5")}
    assert signals() > {("Galileo", "L1C/L5Q"), ("GPS", "L1/L5")}


@pytest.mark.parametrize(("satellite", "warning"), [("E01", "neither GPS nor BeiDou"), ("G01", "both L1 and L2")])
def test_a_file_without_the_papers_signals_is_studied_as_it_is(satellite, warning):
    result = slipscan.compare(observations(track(satellite, {"L1C": 1575.42e6, "L5Q": 1176.45e6})), paper=True)
    assert warning in result.warnings[0]
    assert result.classes[0].ionosphere_tested == 119
