import numpy as np
import pytest

from slipscan import SlipScanError, read_obs
from slipscan.core.geodesy.ellipsoid import to_geographic
from slipscan.core.simulate import simulate

SHORT = {"duration_s": 120, "slips": 0, "systems": "GE"}


@pytest.fixture(scope="module")
def tidy(tmp_path_factory):
    return read_obs(simulate(tmp_path_factory.mktemp("tidy"), **SHORT).rover)


def against_twin(observations, tidy, satellite):
    """Seconds, cycles beyond the tidy twin's, and LLI of the first signal."""
    track = observations.tracks[satellite]
    seconds = observations.seconds[track.epochs]
    return seconds, track.values["L1C"] - tidy.tracks[satellite].values["L1C"][seconds.astype(int)], track.lli["L1C"]


def test_lost_epochs_leave_the_others_as_they_were(tmp_path, tidy):
    sample = simulate(tmp_path, lost_epochs=15, base_lost_epochs=70, **SHORT)
    rover = read_obs(sample.rover)
    assert (len(rover.times), len(read_obs(sample.base).times)) == (105, 50)
    assert np.array_equal(rover.times, sample.times)
    assert len(sample.route_m) == 105
    for satellite in (name for name, track in tidy.tracks.items() if len(track.epochs) == 120):
        _, cycles, lli = against_twin(rover, tidy, satellite)
        assert not cycles.any()
        assert not lli.any()


@pytest.mark.parametrize("kind", ["outages", "half_cycles"])
def test_a_satellite_returns_flagged_and_off_by_the_stated_cycles(tmp_path, tidy, kind):
    sample = simulate(tmp_path, lost_epochs=20, **{kind: 1}, **SHORT)
    (trouble,) = sample.troubles
    seconds, cycles, lli = against_twin(read_obs(sample.rover), tidy, trouble.satellite)
    unresolved = (seconds >= trouble.back_s) & (seconds < trouble.end_s)
    assert not np.any((seconds >= trouble.start_s) & (seconds < trouble.back_s))
    assert seconds[lli & 1 == 1].tolist() == [trouble.back_s]
    assert np.array_equal(lli & 2 == 2, unresolved)
    assert unresolved.any() == (kind == "half_cycles")
    np.testing.assert_allclose(cycles, trouble.cycles[0] * (seconds >= trouble.back_s) + 0.5 * unresolved, atol=0.002)


def test_diffraction_bends_a_phase_and_lets_it_return(tmp_path, tidy):
    sample = simulate(tmp_path, diffractions=1, **SHORT)
    (trouble,) = sample.troubles
    seconds, cycles, lli = against_twin(read_obs(sample.rover), tidy, trouble.satellite)
    assert 0.1903 * cycles.max() == pytest.approx(trouble.bend_m, abs=0.003)
    assert not cycles[(seconds <= trouble.start_s) | (seconds >= trouble.end_s)].any()
    assert not lli.any()


def test_base_slips_are_in_the_base_alone(tmp_path, tidy):
    sample = simulate(tmp_path / "slipped", base_slips=1, **SHORT)
    twin, row = simulate(tmp_path, **SHORT), next(iter(sample.base_slips))
    slipped, whole = (read_obs(path).tracks[row.satellite].values[row.signal] for path in (sample.base, twin.base))
    assert slipped[-1] - whole[-1] == pytest.approx(row.cycles, abs=0.002)
    assert sample.rover.read_bytes() == twin.rover.read_bytes()


def test_a_distant_rover_stays_on_the_ground(tmp_path):
    sample = simulate(tmp_path, duration_s=2, slips=0, moving=False, baseline_m=20_000)
    assert np.linalg.norm(sample.route_m[0] - sample.base_position_m) == pytest.approx(20_000, abs=1)
    assert to_geographic(sample.route_m[0])[2] == pytest.approx(32, abs=0.5)


@pytest.mark.parametrize("version", [2, 3])
def test_marks_add_records_and_change_no_observation(tmp_path, version):
    marked, plain = (simulate(tmp_path / str(n), duration_s=30, slips=0, marks=n, version=version) for n in (7, 0))
    lines = marked.rover.read_text().splitlines()
    others = [line for line in lines if not line.endswith("  5  0")]
    assert others == plain.rover.read_text().splitlines()
    assert len(lines) - len(others) == len(marked.marks.read_text().splitlines()) == 7
    assert plain.marks is None


@pytest.mark.parametrize("settings", [{"outages": -1}, {"lost_epochs": 29}, {"half_cycles": 300}, {"baseline_m": 1e6}])
def test_impossible_troubles_are_refused(tmp_path, settings):
    with pytest.raises(SlipScanError, match="cannot simulate"):
        simulate(tmp_path, duration_s=30, slips=0, **settings)
