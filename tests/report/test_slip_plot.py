"""The plot around one slip shows the step that was put in, and no step elsewhere."""

import io
import re

import numpy as np
import pytest
from parsed_page import Page, coloured
from PIL import Image
from plain_tracks import observations, track, without

import slipscan
from slipscan.core.quality.slip_views import Window, slip_views
from slipscan.core.report import page, slip_png, write_slip_plot
from slipscan.core.setup.inputs import read_inputs
from slipscan.core.simulate import simulate

SLIPPED = observations(track(slips=[(60, "L1C", 4), (60, "L2W", 1)], ionosphere_m=0.03), track("G02"), track("G03"))


def steps(recorded, satellite, signal, epoch, orbits=None):
    """By what each view compares with."""
    window = Window.around(recorded, recorded.tracks[satellite], signal, epoch, epoch)
    views = slip_views(window, orbits, recorded.position_m and np.array(recorded.position_m))
    return {
        re.search(r"satellite|L\d\w|code|Doppler", view.title)[0]: np.diff(view.cycles)[window.first_after - 1]
        for view in views
    }


def test_each_view_shows_its_own_share_of_the_step():
    found = steps(SLIPPED, "G01", "L1C", 60)
    assert found["satellite"] == pytest.approx(4, abs=0.05)
    assert found["L2W"] == pytest.approx(4 - 1575.42 / 1227.60, abs=0.05)
    assert found["code"] == pytest.approx(4, abs=2.5)
    assert steps(SLIPPED, "G01", "L1C", 55)["satellite"] == pytest.approx(0, abs=0.05)


@pytest.mark.parametrize("with_orbits", [False, True])
def test_one_cycle_shows_on_a_flying_rover_with_one_band(tmp_path, with_orbits):
    sample = simulate(tmp_path, duration_s=120, systems="GE", bands=1, slips=0)
    inputs = read_inputs(sample.rover, sample.nav if with_orbits else None)
    whole = next(one for one in inputs.observations.tracks.values() if len(one.epochs) == 120)
    whole.values["L1C"][70:] += 1
    assert steps(inputs.observations, whole.satellite, "L1C", 70, inputs.orbits)["satellite"] == pytest.approx(
        1, abs=0.25
    )


def test_the_picture_steps_at_its_red_line():
    pixels = np.asarray(Image.open(io.BytesIO(slip_png(SLIPPED, "G01", "L1C", SLIPPED.times[60]))).convert("RGB"), int)
    line = coloured(pixels, page.RED).sum(axis=0).argmax()
    dots = coloured(pixels[: len(pixels) // 3], page.BLUE)
    before, after = (np.nonzero(part)[0].mean() for part in (dots[:, : line - 30], dots[:, line:]))
    assert line == pytest.approx(pixels.shape[1] / 2, rel=0.15)
    assert before - after > 50


@pytest.mark.parametrize(
    ("satellite", "signal", "epoch"), [("G01", "L1C", 0), ("G01", "C2W", 119), ("", "", 60), ("G04", "L1C", 60)]
)
def test_the_ends_of_a_file_a_code_a_clock_jump_and_a_lone_phase_have_a_page(tmp_path, satellite, signal, epoch):
    recorded = observations(*SLIPPED.tracks.values(), without(track("G04"), [*range(60), *range(61, 120)]))
    write_slip_plot(recorded, satellite, signal, recorded.times[epoch], tmp_path / "plot.html")
    shown = Page((tmp_path / "plot.html").read_text())
    assert f"TEST: {satellite or 'G01'} L{signal[1:] or '1C'} at 2024-03-01 06:" in shown.text
    assert len(shown.pictures()) == 1


@pytest.mark.parametrize(
    ("satellite", "signal", "time", "cause"),
    [
        ("G09", "L1C", "2024-03-01T06:30:00", "no usable phase of G09"),
        ("G01", "L5Q", "2024-03-01T06:30:00", "no usable phase L5Q"),
        ("G01", "L1C", "2024-03-02T06:30:00", "no epoch at"),
        ("G01", "L1C", "noon", "is not a time"),
    ],
)
def test_a_row_of_another_file_is_refused(satellite, signal, time, cause):
    with pytest.raises(slipscan.SlipScanError, match=cause):
        slip_png(SLIPPED, satellite, signal, time)
