import shutil

import numpy as np
import pytest
from cleaned_pairs import Cleaned, added, by_epoch, edit_records, flag_count, highest, unflagged_steps

from slipscan import SlipScanError, clean, detect, read_obs
from slipscan.core.simulate import simulate
from slipscan.core.table import write_csv

TROUBLED = {"slips": 6, "base_slips": 4, "outages": 16, "half_cycles": 8, "lost_epochs": 3}


@pytest.mark.parametrize(
    "scenario",
    [
        {},
        {"bands": 1},
        {"baseline_m": 3, "moving": False},
        {"baseline_m": 20_000},
        {"base_interval_s": 5},
        {"interval_s": 0.2, "base_interval_s": 1, "duration_s": 150, "bands": 1},
        {"version": 2, "systems": "GRE"},
    ],
    ids=str,
)
def test_repair_bridges_flagged_outages_and_half_cycles_and_is_never_wrong(tmp_path, scenario):
    pair = Cleaned(tmp_path, {**TROUBLED, **scenario}, repair=True)
    assert unflagged_steps(pair.rover, pair.true_rover) == []
    assert unflagged_steps(pair.base, pair.true_base) == []
    original = read_obs(pair.sample.rover)
    assert flag_count(pair.rover) + flag_count(pair.base) <= 0.1 * flag_count(original)
    assert flag_count(pair.rover, bit=2) <= 0.15 * flag_count(original, bit=2)


def test_a_repair_goes_into_the_file_whose_phase_slipped(tmp_path):
    pair = Cleaned(tmp_path, {"base_slips": 8, "bands": 1}, repair=True)
    assert len(pair.detection.slips) == 0
    truth = {(row.time, row.satellite, row.signal, row.cycles) for row in pair.sample.base_slips}
    assert {(row.time, row.satellite, row.signal, row.cycles) for row in pair.detection.base.slips} == truth


def test_a_sound_pair_is_left_as_it_is(tmp_path):
    pair = Cleaned(tmp_path, {"lost_epochs": 5, "base_lost_epochs": 100}, prune=True)
    for cleaned, original in zip(pair.paths, (pair.sample.rover, pair.sample.base)):
        assert cleaned.read_bytes().split(b"END OF HEADER")[1] == original.read_bytes().split(b"END OF HEADER")[1]


def test_without_repair_no_value_changes_and_the_receivers_flags_stay(tmp_path):
    pair = Cleaned(tmp_path, TROUBLED)
    assert unflagged_steps(pair.rover, pair.true_rover) == []
    original = read_obs(pair.sample.rover)
    for satellite, track in original.tracks.items():
        for signal in track.signals:
            cleaned = pair.rover.tracks[satellite]
            np.testing.assert_array_equal(cleaned.values[signal], track.values[signal])
            assert np.all(cleaned.lli[signal] & track.lli[signal] == track.lli[signal])


def test_a_static_rover_is_known_and_bridges_a_gap_in_every_satellite(tmp_path):
    def blackout(sample):
        edit_records(sample.rover, ("G", "E", "C"), range(100, 106), lambda line: None)
        edit_records(sample.rover, highest(sample), range(106, 240), added(1, 7))

    pair = Cleaned(tmp_path, {"moving": False, "bands": 1}, blackout, repair=True)
    assert pair.detection.at_rest.mean() > 0.9
    assert unflagged_steps(pair.rover, pair.true_rover) == []
    assert flag_count(pair.rover) == 0


def test_a_flying_rover_is_not_taken_for_static(tmp_path):
    pair = Cleaned(tmp_path, {}, repair=True)
    flying = np.linalg.norm(np.gradient(pair.sample.route_m, axis=0), axis=1) > 0.05
    assert flying.any()
    assert not pair.detection.at_rest[flying].any()


def test_a_step_that_is_no_whole_number_stays_flagged(tmp_path):
    def step(sample):
        edit_records(sample.rover, highest(sample), range(100, 240), added(1, 3.45))

    pair = Cleaned(tmp_path, {"bands": 1}, step, repair=True)
    satellite = highest(pair.sample)
    assert [(row.satellite, row.action) for row in pair.detection.slips] == [(satellite, "flagged")]
    assert pair.rover.tracks[satellite].lli["L1C"][100] & 1


def test_no_decision_rests_on_integers_between_satellites(tmp_path):
    def spoil_integers(sample):
        for number, satellite in enumerate(read_obs(sample.rover).tracks):
            edit_records(sample.rover, satellite, range(240), added(1, round(0.37 * number % 1, 2)))

    scenario = {**TROUBLED, "bands": 1, "diffractions": 4}
    tables = [
        [(row.time, row.end, row.satellite, row.kind, row.cycles, row.action) for row in pair.detection.slips]
        for pair in (
            Cleaned(tmp_path / "whole", scenario, prune=True),
            Cleaned(tmp_path / "spoilt", scenario, spoil_integers, prune=True),
        )
    ]
    assert len(tables[0]) > 20
    assert tables[0] == tables[1]


def test_a_flag_of_a_fast_base_reaches_the_slow_rovers_next_epoch(tmp_path):
    pair = Cleaned(tmp_path, {"interval_s": 5, "base_interval_s": 1, "base_slips": 6})
    assert any(row.time.second % 5 for row in pair.sample.base_slips)
    for row in pair.sample.base_slips:
        track = pair.base.tracks[row.satellite]
        common = -(-int(np.searchsorted(pair.base.times, np.datetime64(row.time))) // 5) * 5
        assert track.lli[row.signal][np.searchsorted(track.epochs, common)] & 1


def test_each_files_table_gives_its_cleaned_file_again(tmp_path):
    pair = Cleaned(tmp_path, {**TROUBLED, "diffractions": 6}, prune=True)
    sources = pair.sample.rover, pair.sample.base
    for detection, source, cleaned in zip((pair.detection, pair.detection.base), sources, pair.paths):
        write_csv(detection.slips, tmp_path / "table.csv")
        clean(source, tmp_path / "again.obs", slips=tmp_path / "table.csv")
        assert (tmp_path / "again.obs").read_bytes() == cleaned.read_bytes()


def test_without_orbits_each_file_is_cleaned_alone_with_a_warning(tmp_path):
    pair = Cleaned(tmp_path, {"slips": 4, "base_slips": 4}, with_orbits=False, prune=True)
    assert any("no orbits" in warning for warning in pair.detection.warnings)
    assert unflagged_steps(pair.rover, pair.true_rover) == unflagged_steps(pair.base, pair.true_base) == []


def test_a_base_too_far_away_is_not_used(tmp_path):
    pair = Cleaned(tmp_path, {"baseline_m": 90_000, "duration_s": 60}, repair=True)
    assert any("90 km away" in warning for warning in pair.detection.warnings)


@pytest.mark.parametrize("duration_s", [1, 2, 5])
@pytest.mark.parametrize("with_base", [False, True])
def test_a_few_epochs_are_no_error(tmp_path, duration_s, with_base):
    pair = Cleaned(tmp_path, {"duration_s": duration_s}, with_base=with_base, prune=True)
    satellite = highest(pair.sample)
    assert np.isfinite(by_epoch(pair.rover, satellite, "L1C")).sum() == duration_s


def test_files_that_are_no_pair_are_refused_and_nothing_is_written(tmp_path):
    sample = simulate(tmp_path / "one", duration_s=20, slips=0)
    later = simulate(tmp_path / "later", duration_s=20, slips=0, start="2024-03-12T09:00:00")
    copy = shutil.copy(sample.rover, tmp_path / "copy.obs")
    outputs = tmp_path / "rover.obs", tmp_path / "base.obs"
    for base, base_output, cause in (
        (later.base, outputs[1], "does not overlap"),
        (copy, outputs[1], "the same file"),
        (sample.base, None, "go together"),
        (sample.base, outputs[0], "names of their own"),
        (sample.base, sample.base, "input"),
    ):
        with pytest.raises(SlipScanError, match=cause):
            clean(sample.rover, outputs[0], sample.nav, base=base, base_output=base_output)
        assert not any(path.exists() for path in outputs)


def test_a_base_of_other_systems_gives_a_warning(tmp_path):
    rover = simulate(tmp_path / "rover", duration_s=30, slips=0, systems="G")
    base = simulate(tmp_path / "base", duration_s=30, slips=0, systems="E")
    detection = detect(rover.rover, [rover.nav, base.nav], base=base.base, prune=True)
    assert any("too few satellites in common" in warning for warning in detection.warnings)
