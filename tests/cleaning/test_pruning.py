import numpy as np
import pytest
from cleaned_pairs import Cleaned, added, by_epoch, edit_records, flag_count, highest, unflagged_steps

from slipscan import clean, read_obs
from slipscan.core.detect.combined import detect_combined
from slipscan.core.options import Options
from slipscan.core.orbits import read_nav
from slipscan.core.ranging import look_angles
from slipscan.core.simulate import simulate

HELP = {
    "base": {},
    "orbits": {"with_base": False},
    "nothing": {"with_base": False, "with_orbits": False},
}
with_each_help = pytest.mark.parametrize("given", HELP.values(), ids=HELP)


def high_satellites(sample, observations):
    """Per epoch, those above 15° that have a phase."""
    orbits, count = read_nav(sample.nav), np.zeros(len(observations.times), int)
    for satellite, track in observations.tracks.items():
        elevation = look_angles(orbits, satellite, observations.gps_seconds, np.array(sample.base_position_m))[1]
        count += (elevation > 15) & np.any([np.isfinite(by_epoch(observations, satellite, s)) for s in track.lli], 0)
    return count


@with_each_help
def test_the_worst_of_a_diffraction_goes_and_sound_phases_stay(tmp_path, given):
    pruned = Cleaned(tmp_path, {"diffractions": 6}, prune=True, **given)
    for trouble in pruned.sample.troubles:
        middle = round((trouble.start_s + trouble.end_s) / 2)
        signal = pruned.true_rover.tracks[trouble.satellite].signals[0]
        assert np.isnan(by_epoch(pruned.rover, trouble.satellite, signal)[middle]), trouble
    bent = {trouble.satellite for trouble in pruned.sample.troubles}
    assert {row.satellite for row in pruned.rows(action="removed")} <= bent
    assert all(row.statistic >= row.threshold and row.end >= row.time for row in pruned.rows(test="diffraction"))


@with_each_help
def test_values_are_blanked_or_moved_by_half_cycles_and_no_step_is_hidden(tmp_path, given):
    troubles = {"slips": 6, "outages": 20, "half_cycles": 10, "diffractions": 8}
    pruned = Cleaned(tmp_path, troubles, prune=True, **given)
    assert unflagged_steps(pruned.rover, pruned.true_rover) == []
    assert flag_count(pruned.rover, bit=2) == 0
    original = read_obs(pruned.sample.rover)
    for satellite, track in original.tracks.items():
        for name in track.values:
            change = by_epoch(pruned.rover, satellite, name) - by_epoch(original, satellite, name)
            change = 2 * change[np.isfinite(change)]
            np.testing.assert_allclose(change, np.rint(change) if name[0] == "L" else 0, atol=1e-3)


@with_each_help
def test_a_wild_code_goes_and_its_phase_stays(tmp_path, given):
    def reflect(sample):
        edit_records(sample.rover, highest(sample), range(60, 75), added(0, 25.0))

    pruned = Cleaned(tmp_path, {}, reflect, prune=True, **given)
    satellite = highest(pruned.sample)
    assert np.flatnonzero(np.isnan(by_epoch(pruned.rover, satellite, "C1C"))).tolist() == list(range(60, 75))
    assert np.isfinite(by_epoch(pruned.rover, satellite, "L1C")).all()
    (row,) = pruned.rows(action="removed")
    assert (row.kind, row.test, row.signal) == ("pruned", "wild-code", "C1C")
    assert row.statistic == pytest.approx(25, abs=3)


def test_the_only_code_of_a_sound_phase_stays(tmp_path):
    def reflect(sample):
        edit_records(sample.rover, highest(sample), range(60, 75), added(0, 5.5))

    assert Cleaned(tmp_path, {"bands": 1}, reflect, prune=True).rows(action="removed") == []


@with_each_help
def test_a_short_arc_goes(tmp_path, given):
    def glimpse(sample):
        edit_records(sample.rover, highest(sample), {*range(100, 130), *range(133, 170)}, lambda line: None)

    pruned = Cleaned(tmp_path, {}, glimpse, prune=True, **given)
    spans = {((row.time.minute, row.time.second), row.end.second) for row in pruned.rows(test="short-arc")}
    assert spans == {((2, 10), 12)}


@with_each_help
def test_a_system_logged_at_a_slower_rate_stays(tmp_path, given):
    def thin(sample):
        edit_records(sample.rover, "E", {epoch for epoch in range(240) if epoch % 10}, lambda line: None)

    assert Cleaned(tmp_path, {}, thin, prune=True, **given).rows(action="removed") == []


@with_each_help
def test_a_stalled_phase_goes(tmp_path, given):
    def stall(sample):
        held = []

        def hold(line):
            held.append(line[19:33])
            return line[:19] + held[0] + line[33:]

        edit_records(sample.rover, highest(sample), range(100, 160), hold)

    pruned = Cleaned(tmp_path, {}, stall, prune=True, **given)
    assert np.isnan(by_epoch(pruned.rover, highest(pruned.sample), "L1C")[101:160]).all()
    assert pruned.rows(test="stalled", action="removed")


@pytest.mark.parametrize("given", [HELP["base"], HELP["orbits"]], ids=["base", "orbits"])
def test_a_sparse_sky_is_not_thinned(tmp_path, given):
    scenario = {"systems": "G", "diffractions": 10, "outages": 6}
    pruned = Cleaned(tmp_path, scenario, prune=True, **given)
    before, after = (high_satellites(pruned.sample, one) for one in (read_obs(pruned.sample.rover), pruned.rover))
    assert before.min() <= 9
    assert np.all(after >= np.minimum(before, 9))


def test_septentrios_channel_numbers_go(data, tmp_path):
    folder = data / "field" / "forest-multi"
    clean(folder / "rover.obs.gz", tmp_path / "pruned.obs", prune=True, systems="G")
    before, after = (read_obs(path).tracks for path in (folder / "rover.obs.gz", tmp_path / "pruned.obs"))
    satellites = [name for name in before if name[0] == "G"]
    assert all(np.isfinite(before[name].values["X1"]).any() for name in satellites)
    assert not any(np.isfinite(after[name].values.get("X1", np.nan)).any() for name in satellites if name in after)


@with_each_help
def test_pruning_twice_changes_nothing(tmp_path, given):
    once = Cleaned(tmp_path, {"slips": 6, "outages": 20, "half_cycles": 10, "diffractions": 8}, prune=True, **given)
    again = tmp_path / "rover-2.obs", tmp_path / "base-2.obs"
    pair = {} if given else {"base": once.paths[1], "base_output": again[1]}
    second = clean(
        once.paths[0], again[0], once.sample.nav if given.get("with_orbits", True) else None, prune=True, **pair
    )
    for before, after in list(zip(once.paths, again))[: 1 if given else 2]:
        assert after.read_text().split("END OF HEADER")[1] == before.read_text().split("END OF HEADER")[1]
    assert any("give the original file" in warning for warning in second.warnings)


def test_a_file_that_only_had_a_satellite_left_out_is_still_pruned(tmp_path):
    sample = simulate(tmp_path, duration_s=120, slips=0, half_cycles=4)
    clean(sample.rover, tmp_path / "less.obs", exclude="G04")
    assert "removed" in clean(tmp_path / "less.obs", tmp_path / "pruned.obs", prune=True).slips.action


def test_the_atmosphere_and_code_biases_of_a_long_baseline_are_left_alone(tmp_path):
    def bias(sample):
        for field in (0, 4):
            edit_records(sample.rover, "E", range(240), added(field, 80.0))

    scenario = {"baseline_m": 45e3, "interval_s": 30, "duration_s": 7200, "moving": False, "systems": "GE"}
    pruned = Cleaned(tmp_path, scenario, bias, prune=True)
    assert pruned.rows(test="diffraction") == pruned.rows(test="base") == []


def test_pruning_clears_the_receivers_flags_that_clearing_alone_does(data):
    rover = read_obs(data / "field" / "planter" / "rover.obs.gz")
    pruning, clearing = (
        detect_combined(rover, options).slips
        for options in (Options(prune=True), Options(repair=True, clear_flags=True))
    )
    assert list(pruning) == list(clearing)
