"""The report on one file says what was found, where it was, and nothing that was not."""

from dataclasses import replace

import numpy as np
import pytest
from parsed_page import Page, coloured
from plain_tracks import BEIDOU, EPOCHS, observations, track, without

import slipscan
from slipscan.core.detect.findings import Trace
from slipscan.core.detect.published.detector import published_traces
from slipscan.core.options import METHODS
from slipscan.core.report import overview_plots, page, raster, write_report
from slipscan.core.report.statistic_plots import TIME_SLICES, thinned
from slipscan.core.report.verdict import verdict
from slipscan.core.simulate import simulate


def reported(detection, tmp_path):
    write_report(detection, tmp_path / "report.html")
    return Page((tmp_path / "report.html").read_text())


def verdict_on(*tracks, **options):
    return Page(verdict(slipscan.detect(observations(*tracks), **options)))


@pytest.mark.parametrize("method", METHODS)
def test_the_report_shows_a_slip_at_its_time(method, tmp_path):
    slipped = observations(track(slips=[(90, "L1C", 40)]), track("C06", BEIDOU))
    report = reported(slipscan.detect(slipped, method=method), tmp_path)
    assert (
        report.text.index("1 cycle slip found") < report.text.index("What to do next") < report.text.index("Timeline")
    )
    assert ["2024-03-01 06:45:00", "G01", "L1C", "slip"] in [row[:4] for row in report.rows]
    assert ["All", "240", "2", "1"] in [row[:4] for row in report.rows]
    assert "need a navigation or SP3 file" in report.text
    assert len(report.pictures()) == 3
    assert not report.broken_links()

    timeline = report.picture("arcs and events")[50:]  # under the legend
    arc = np.flatnonzero(coloured(timeline, overview_plots.TESTED_COLOUR).sum(axis=0) > 3)
    slip = np.flatnonzero(coloured(timeline, page.RED).any(axis=0)).mean()
    assert (slip - arc[0]) / (arc[-1] - arc[0]) == pytest.approx(90 / EPOCHS, abs=0.015)


def test_one_satellites_plot_leaves_nothing_in_the_next(tmp_path):
    quiet = track("G02")
    alone = reported(slipscan.detect(observations(quiet), method="ionosphere"), tmp_path)
    both = observations(track(slips=[(90, "L1C", 4)]), quiet)
    after = reported(slipscan.detect(both, method="ionosphere"), tmp_path)
    assert (alone.picture("of G02") == after.picture("of G02")).all()
    assert (after.picture("of G01") != after.picture("of G02")).any()


def test_a_clean_file_is_called_clean():
    box = verdict_on(track(), track("G02"))
    assert "No unflagged cycle slip found." in box.text
    assert "Use the file as it is" in box.text
    assert box.attributes("div", "class") == ["verdict good"]


def test_a_gap_spoils_the_verdict_only_if_it_needs_a_flag():
    short, long = (verdict_on(without(track(), range(50, end)), track("G02"), track("G03")) for end in (51, 90))
    assert short.attributes("div", "class") == ["verdict good"]
    assert "gaps that RTKLIB should know of" in long.text


def test_an_untested_satellite_is_not_called_clean():
    box = verdict_on(track(), track("G02", {"L1C": 1575.42e6}), method="ionosphere")
    assert "part of the file could not be tested" in box.text
    assert "121 (50.4%) could not be" in box.text
    assert box.attributes("div", "class") == ["verdict caution"]


def test_a_flood_of_alarms_is_called_harmful():
    box = verdict_on(track(ionosphere_m=0.05), method="ionosphere", fixed=True)
    assert "119 alarms" in box.text
    assert "combined method" in box.text
    assert box.attributes("div", "class") == ["verdict bad"]


def test_a_satellite_that_holds_most_slips_is_named():
    bad = track("G20", slips=[(epoch, "L1C", 3) for epoch in range(5, 115, 10)])
    box = verdict_on(bad, *(track(f"G{number:02}") for number in range(1, 12)), method="ionosphere")
    assert "100% of the slips are on G20" in box.text


def test_gaps_give_way_to_slips_in_a_long_table(tmp_path):
    gappy = without(track(signals={"L1C": 1575.42e6}, epochs=1000), range(1, 999, 2))
    slipped = track("G02", slips=[(990, "L1C", 2)], epochs=1000)
    report = reported(slipscan.detect(observations(gappy, slipped), method="ionosphere"), tmp_path)
    assert [row[3] for row in report.rows if row[0].startswith("2024-")] == ["slip"] * 2 + ["gap"] * 298
    assert "the first 300 of 501" in report.text


@pytest.mark.parametrize("epochs", [1, 2, 3])
def test_a_file_of_a_few_epochs_has_a_report(epochs, tmp_path):
    report = reported(slipscan.detect(observations(track(epochs=epochs))), tmp_path)
    assert ["All", str(epochs)] in [row[:2] for row in report.rows]
    assert epochs > 1 or "Nothing in this file could be tested" in report.text


def test_with_orbits_it_has_the_sky_and_needs_nothing_outside(tmp_path):
    sample = simulate(tmp_path, duration_s=300, systems="G")
    detection = slipscan.detect(sample.rover, sample.nav)
    report = reported(detection, tmp_path)
    assert coloured(report.picture("in the sky")[:, :570], page.RED).any()
    assert coloured(report.picture("against elevation"), page.RED).any()
    assert all(source.startswith("data:image/png") for source in report.attributes(None, "src"))
    assert all(link.startswith("#") for link in report.attributes(None, "href"))
    assert not report.tags & {"script", "link", "iframe"}

    tracks = overview_plots.sky_tracks(detection).values()
    assert sum(int(one.tested.sum()) for one in tracks) == detection.counts.tested
    for protected in (sample.rover, sample.nav):
        with pytest.raises(slipscan.SlipScanError, match="will not write over an input"):
            write_report(detection, protected)

    applied = slipscan.clean(sample.rover, tmp_path / "cleaned.obs", slips=detection.slips)
    assert "taken from a table" in reported(applied, tmp_path).text


def test_bands_of_elevation():
    counts = overview_plots.by_elevation(np.array([-0.4, 9.9, 10.0, 90.0, np.nan]))
    assert counts.tolist() == [2, 1, 0, 0, 0, 0, 0, 0, 1]


def test_the_plotted_statistics_are_those_that_the_published_methods_judge():
    recorded = observations(track(slips=[(90, "L1C", 40)]), without(track("C06", BEIDOU), [30]))
    plotted = dict(published_traces(recorded))
    for panel, method in enumerate(("ionosphere", "phase-code")):
        for satellite, traces in slipscan.detect(recorded, method=method).traces.items():
            np.testing.assert_equal(list(map(vars, plotted[satellite][panel])), list(map(vars, traces)))


def test_a_painted_line_keeps_its_spike_and_its_gap_and_joins_its_points():
    canvas = raster.Raster(np.full((20, 30, 4), 255), [page.BLUE])
    columns, rows = np.array([2.5, 8.5, 12.2, 12.5, 12.8, 20.5, 23.5]), np.array([3.5, 9.5, 9, 1, 9, 15, 15])
    canvas.line(raster.Strokes(columns, np.arange(6) != 4), rows, page.BLUE)
    painted = coloured(np.asarray(canvas.image().convert("RGB"), int), page.BLUE)
    assert np.flatnonzero(painted.any(axis=0)).tolist() == [*range(2, 13), *range(20, 24)]
    assert np.flatnonzero(painted[:, 12]).tolist() == list(range(1, 10))
    assert all(painted[column + 1, column] and painted[:, column].sum() <= 2 for column in range(2, 9))


def test_a_long_line_is_thinned_but_keeps_its_spike_and_its_gap():
    long = observations(track(epochs=20_000))
    values = np.zeros(20_000)
    values[12_345], values[5000:6000] = -9.0, np.nan
    seconds, kept = thinned(long, Trace("G01", "ionosphere", "", "", np.arange(20_000), values, values), values)
    assert len(kept) <= 2 * TIME_SLICES
    assert np.isnan(kept).sum() == 1
    assert seconds[kept == -9.0] == pytest.approx(12_345 * 30, abs=20_000 * 30 / TIME_SLICES)


def test_a_cancelled_report_keeps_the_earlier_one(tmp_path):
    def cancel(share):
        if share > 0.5:
            raise slipscan.Cancelled()

    detection = slipscan.detect(observations(track(), track("G02")), method="ionosphere")
    (tmp_path / "report.html").write_text("earlier")
    with pytest.raises(slipscan.Cancelled):
        write_report(detection, tmp_path / "report.html", progress=cancel)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["earlier"]


def test_names_and_warnings_from_a_file_stay_text(tmp_path):
    named = replace(observations(track(), station="<script>"), receiver="<img src=x>", warnings=("<b>=1+1",))
    report = reported(slipscan.detect(named, method="ionosphere"), tmp_path)
    assert all(text in report.text for text in ("at <script>,", "<img src=x>", "<b>=1+1"))
    assert "script" not in report.tags


def test_the_esbc_days_report_is_under_5_mb(data, tmp_path):
    (obs,), (nav,) = (list((data / "stations").glob(f"ESBC*_{kind}.*")) for kind in ("MO", "MN"))
    detection = slipscan.detect(obs, nav)
    report = reported(detection, tmp_path)
    assert (tmp_path / "report.html").stat().st_size < 5e6
    assert len(report.attributes("img", "src")) == 4 + sum(bool(c.tested) for c in detection.satellites.values())
