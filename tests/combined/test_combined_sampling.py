"""Lost epochs, slower signals, and gaps that the evidence cannot settle."""

from dataclasses import replace

import numpy as np
import pytest
from added_slips import changed, expected, only_epochs, rows, simulated, whole_passes, with_gap, with_lli, with_step

from slipscan import detect


def acted(detection, *columns):
    return [row[:-1] for row in rows(detection, *columns, "action") if row[-1] != "none"]


def lone_phase(reports):
    """One band of two satellites on the move: only the code can test a gap, and no single cycle shows in that."""
    observations, _ = simulated(1, 1, moving=True)
    tracks = {}
    for name in whole_passes(observations)[:2]:
        track = observations.tracks[name]
        values = {key: track.values[key] for key in ("L1C", "C1C")}
        tracks[name] = replace(track, values=values, lli={"L1C": 0 * track.lli["L1C"]})
    return with_lli(replace(observations, tracks=tracks), name, "L1C", [0] * reports), name


@pytest.mark.parametrize(
    ("interval_s", "bands", "moving", "with_orbits"),
    [(1, 1, False, False), (1, 1, True, True), (1, 2, True, False), (30, 2, False, False)],
)
def test_single_lost_epochs_leave_no_flag_and_hide_no_slip(interval_s, bands, moving, with_orbits):
    observations, orbits = simulated(interval_s, bands, moving)
    name = whole_passes(observations)[0]
    kept = np.delete(np.arange(200), [30, 60, 62, 100, 140])
    damaged = only_epochs(with_step(observations, name, 100, [1] * bands), kept)
    found = detect(damaged, orbits if with_orbits else None)
    assert acted(found) == [row[:3] for row in expected(observations, name, 97, [1] * bands)]
    assert sum(row.kind == "gap" for row in found.slips) < len(observations.tracks)


def test_a_logger_that_loses_most_epochs_is_tested_across_its_holes():
    observations, _ = simulated(1, 1, epochs=600)
    kept = np.flatnonzero(np.random.default_rng(4).random(600) < 0.25)
    damaged, wanted = only_epochs(observations, kept), []
    longest = 20 + np.argsort(np.diff(kept)[19:-20])[-3:]
    for name, epoch in zip(whole_passes(damaged), sorted(longest.tolist())):
        damaged = with_step(damaged, name, epoch, [1])
        wanted += expected(damaged, name, epoch, [1])
    assert np.diff(kept)[longest - 1].min() > 10
    found = detect(damaged)
    assert [row[:3] for row in acted(found, "kind") if row[3] == "slip"] == [row[:3] for row in wanted]
    assert len(acted(found)) < 0.01 * found.counts.observed


def test_a_hole_of_a_minute_is_no_gap_at_rest():
    observations, _ = simulated(1, 2, epochs=600)
    name = whole_passes(observations)[0]
    damaged = with_lli(with_step(observations, name, 330, (3, 0)), name, "L1C", [0])
    found = detect(only_epochs(damaged, [*range(300), *range(360, 600)]))
    assert {row[:2] for row in acted(found)} == {(300, name)}


@pytest.mark.parametrize(("bands", "with_orbits"), [(2, False), (2, True), (1, False), (1, True)])
def test_a_moving_rover_that_loses_nine_epochs_a_minute_gets_next_to_no_flags(bands, with_orbits):
    observations, orbits = simulated(1, bands, moving=True, epochs=600)
    found = detect(
        only_epochs(observations, np.flatnonzero((np.arange(600) - 30) % 60 >= 9)), orbits if with_orbits else None
    )
    assert len(acted(found)) <= 10


@pytest.mark.parametrize(("cycles", "with_orbits"), [((1,), True), ((1, 1), True), ((1, 0), False)])
def test_slips_within_such_holes_are_flagged(cycles, with_orbits):
    observations, orbits = simulated(1, len(cycles), moving=True, epochs=600)
    wanted = list(zip(range(39, 600, 60), whole_passes(observations)))
    for epoch, name in wanted:
        observations = with_step(observations, name, epoch, cycles)
    kept = np.flatnonzero((np.arange(600) - 30) % 60 >= 9)
    found = acted(detect(only_epochs(observations, kept), orbits if with_orbits else None))
    assert {(kept[epoch], name) for epoch, name, _ in found} >= set(wanted)


def test_an_epoch_without_any_phase_is_a_lost_epoch():
    observations = simulated(1, 1)[0]
    for name in observations.tracks:
        observations = with_gap(observations, name, [90])
    assert acted(detect(observations)) == []


@pytest.mark.parametrize(("every", "signals"), [(2, None), (10, None), (5, ["L7Q"])])
def test_a_slower_system_or_signal_is_tested_at_its_own_rate(every, signals):
    observations, _ = simulated(1, 2, epochs=600)
    for name in observations.tracks:
        if name[0] == "E":
            observations = with_gap(observations, name, np.flatnonzero(np.arange(600) % every), signals)
    slow, fast = (next(name for name in whole_passes(observations) if name[0] == system) for system in "EG")
    found = detect(with_step(with_step(observations, slow, 300, (0, 1)), fast, 401, (1, 1)), repair=True)
    wanted = expected(observations, slow, 300, (0, 1), "repaired") + expected(
        observations, fast, 401, (1, 1), "repaired"
    )
    assert rows(found, "cycles", "action") == wanted
    assert found.satellites[slow].untested == 1


@pytest.mark.parametrize(("reports", "verdict"), [(True, ("unproven", "none")), (False, ("gap", "flagged"))])
def test_an_unsettled_gap_is_flagged_only_if_the_receiver_never_reports(reports, verdict):
    observations, name = lone_phase(reports)
    found = rows(detect(with_gap(observations, name, [80, 81])), "kind", "test", "action")
    assert found[reports:] == [(82, name, "L1C", "gap", *verdict)]


def test_a_slip_in_a_gap_is_flagged_whatever_the_receiver_says():
    observations, name = lone_phase(reports=True)
    assert acted(detect(with_step(with_gap(observations, name, [80, 81]), name, 82, [40]))) == [(82, name, "L1C")]


def test_a_receiver_that_keeps_silent_about_slips_in_gaps_is_not_believed():
    observations, name = lone_phase(reports=True)
    observations = with_gap(observations, name, [40, 80, 120, 160])
    for epoch in (41, 81, 121):
        observations = with_step(observations, name, epoch, [40])
    assert [row[0] for row in acted(detect(observations))] == [41, 81, 121, 161]


@pytest.mark.parametrize(("reports", "action"), [(True, "none"), (False, "flagged")])
def test_a_long_unsettled_hole_needs_the_receivers_word(reports, action):
    observations, name = lone_phase(reports)
    found = rows(detect(only_epochs(observations, [*range(80), *range(100, 200)])), "kind", "action")
    assert found[-1] == (80, name, "L1C", "gap", action)


@pytest.mark.parametrize("repair", [False, True])
def test_a_phase_has_one_row_per_epoch_however_wild(repair):
    observations, _ = simulated(30, 2)
    rng = np.random.default_rng(7)
    for name in whole_passes(observations):
        track = observations.tracks[name]
        steps = rng.choice([0, 0, 0, 0, 0, 0, 0, 0, 3, -3, 1.4, 20.3], (2, 200))
        phases = {key: track.values[key] + np.cumsum(row) for key, row in zip(track.signals, steps)}
        observations = with_gap(changed(observations, name, values=phases), name, rng.choice(200, 10))
        observations = with_lli(observations, name, "L1C", rng.choice(200, 20))
    found = rows(detect(observations, repair=repair))
    assert len(found) == len(set(found)) > 500


def test_an_outlier_that_the_receiver_flagged_gets_a_flag_on_its_way_back():
    observations, _ = simulated(30)
    name = whole_passes(observations)[0]
    damaged = with_lli(with_step(observations, name, 80, (1.4, 0), until=81), name, "L1C", [80])
    assert rows(detect(damaged), "kind", "action") == [
        (80, name, "L1C", "receiver", "none"),
        (81, name, "L1C", "slip", "flagged"),
    ]
