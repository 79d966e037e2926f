"""The verdict goes by the main bands and by lost data, and plots say what they show."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from parsed_page import Page
from plain_tracks import observations, track, without

import slipscan
from slipscan.core.quality import Quality
from slipscan.core.quality.sky import View
from slipscan.core.quality.sky_cells import SkyCells
from slipscan.core.report import overview_plots
from slipscan.core.report.quality_section import quality_section
from slipscan.core.report.symbols import SYMBOLS
from slipscan.core.report.verdict import verdict
from slipscan.core.simulate import simulate
from slipscan.core.slips import ACTIONS, KINDS, Slips, action_fault


def test_slips_on_sbas_do_not_spoil_the_verdict():
    noisy = track("S25", {"L1C": 1575.42e6, "L5I": 1176.45e6}, slips=[(at, "L1C", 30) for at in range(10, 110, 20)])
    box = Page(verdict(slipscan.detect(observations(track(), track("G02"), noisy))))
    assert box.attributes("div", "class") == ["verdict good"]
    assert "Left out of this verdict: 5 slips on other signals (SBAS L1C has 5" in box.text


def test_a_file_that_lost_half_its_epochs_says_so_first():
    halved = replace(without(track(), range(30, 90)), epochs=np.arange(60))
    recorded = replace(observations(halved), times=np.delete(observations(track()).times, range(30, 90)))
    box = Page(verdict(slipscan.detect(recorded)))
    assert box.text.startswith("50% of the epochs are missing.")
    assert "60 of 120 epochs" in box.text
    assert box.attributes("div", "class") == ["verdict bad"]


def test_plots_count_the_slips_that_they_cannot_place(tmp_path):
    sample = simulate(tmp_path, duration_s=120, systems="G", moving=False, slips=5)
    detection = slipscan.detect(sample.rover, sample.nav)
    slips = detection.slips.select(detection.slips.kind == "slip")
    slips.elevation[np.isin(slips.time, np.unique(slips.time)[:2])] = np.nan
    detection, tracks = replace(detection, slips=slips), overview_plots.sky_tracks(detection)
    assert "leaves out 2 slips of 5" in Page(overview_plots.elevation_plot(detection, tracks.values())).text
    assert "leaves out 2 events" in Page(overview_plots.sky_plot(detection, tracks)).text


@pytest.mark.parametrize("panel", [0, 1])
def test_the_bad_side_of_the_sky_is_the_dark_one(panel):
    azimuth, elevation = (grid.ravel() for grid in np.meshgrid(np.arange(0.5, 360, 2), np.arange(0.5, 90)))
    cells, is_east = SkyCells(), azimuth < 180
    cells.add(View(azimuth, elevation, *np.empty((2, 0))), np.where(is_east, 32.0, 50.0), np.where(is_east, 1.1, 0.1))
    pixels = Page("".join(quality_section(Quality(sky=cells)))).picture("by direction")
    row, centre = int(0.45 * len(pixels)), int((0.215 + 0.5 * panel) * pixels.shape[1])
    west, east = (np.median(pixels[row, start : start + 60].sum(axis=1)) for start in (centre - 120, centre + 60))
    assert east < west / 2


def test_every_possible_row_has_one_symbol_and_no_two_look_alike():
    rows = [row for row in product(KINDS, ACTIONS, ("", "unproven")) if not action_fault(*row[:2])]
    kinds, actions, tests = map(list, zip(*rows))
    slips = Slips.of(np.zeros(len(rows), "datetime64[ns]"), kind=kinds, action=actions, test=tests)
    assert (np.sum([symbol.rows(slips) for symbol in SYMBOLS], axis=0) == 1).all()
    assert len({(symbol.shape, symbol.colour, symbol.filled) for symbol in SYMBOLS}) == len(SYMBOLS)
    for symbol in SYMBOLS:
        assert "flagged" not in symbol.label or set(slips.action[symbol.rows(slips)]) == {"flagged"}
