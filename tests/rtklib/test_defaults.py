import numpy as np
import pytest

from slipscan import read_nav, read_obs
from slipscan.core.exclusions import exclude
from slipscan.core.rtklib import workspace
from slipscan.core.rtklib.config import default_config
from slipscan.core.rtklib.sky import CommonView, common_view
from slipscan.core.simulate import simulate


@pytest.fixture(scope="module")
def sample(tmp_path_factory):
    return simulate(tmp_path_factory.mktemp("sky"), duration_s=10, bands=3, slips=0)


@pytest.mark.parametrize(
    ("left_out", "frequencies", "mask_deg"), [("", "2", "30"), ("G:L2,L7", "3", "30"), ("E,C,L2,L5", "2", "15")]
)
def test_the_defaults_follow_what_the_rover_tracks(sample, left_out, frequencies, mask_deg):
    rover = exclude(read_obs(sample.rover), left_out).observations
    sky = common_view(rover, read_obs(sample.base), read_nav(sample.nav), "GEC", sample.base_position_m)
    settings = default_config(sky=sky).settings
    assert (settings["pos1-frequency"], settings["pos2-arelmask"]) == (frequencies, mask_deg)


@pytest.mark.parametrize(("interval_s", "epochs"), [(0.1, "1000"), (1, "100"), (30, "20"), (0, "100")])
def test_an_ambiguity_is_kept_as_long_at_any_rate(interval_s, epochs):
    assert default_config(sky=CommonView(interval_s)).settings["pos2-aroutcnt"] == epochs


@pytest.mark.parametrize(("phases", "systems", "navsys"), [(20, "", "61"), (40, "", "57"), (40, "GRE", "13")])
def test_glonass_is_left_out_among_plenty_unless_it_is_asked_for(phases, systems, navsys):
    view = CommonView(elevations_deg=np.full((phases, 1), 45.0))
    assert default_config(systems, sky=view).settings["pos1-navsys"] == navsys


@pytest.mark.parametrize(("km", "two_bands", "model"), [(5, True, "brdc"), (25, True, "est-stec"), (25, False, "brdc")])
def test_the_ionosphere_is_estimated_on_a_long_baseline(km, two_bands, model):
    view = CommonView(length_m=1000 * km, has_two_bands=two_bands)
    assert default_config(sky=view).settings["pos1-ionoopt"] == model


def test_more_navigation_files_than_rtklib_takes_become_one(sample, tmp_path):
    header, end, body = sample.nav.read_text().partition("END OF HEADER\n")
    lines = body.splitlines(keepends=True)
    assert len(lines) > 8 * 20
    for number in range(20):
        (tmp_path / f"{number}.rnx").write_text(header + end + "".join(lines[8 * number : 8 * number + 8]))
    (name,) = workspace.copy_navigation(read_nav(*(tmp_path / f"{number}.rnx" for number in range(20))), tmp_path)
    assert (tmp_path / name).read_text().partition("END OF HEADER")[2].count("\n") == 1 + 8 * 20
