"""Faults of receivers and converters that are no slips, or that no step shows."""

from dataclasses import replace

import numpy as np
import pytest
from added_slips import changed, expected, rows, simulated, whole_passes, with_step

from slipscan import detect
from slipscan.core.detect.stalled import Stall, find_stalls

LIGHT_M_S = 299_792_458.0


def with_stall(observations, name, signal, first, last):
    track = observations.tracks[name]
    stalled = (track.epochs >= first) & (track.epochs <= last)
    held = track.values[signal][max(first - 1, 0)] + np.random.default_rng(1).normal(0, 0.02, len(stalled))
    return changed(observations, name, values={signal: np.where(stalled, held, track.values[signal])})


def fastest(observations):
    return max(whole_passes(observations), key=lambda name: np.ptp(observations.tracks[name].values["C1C"]))


def with_drift(observations, rate_m_s):
    for name, track in observations.tracks.items():
        drift_m = rate_m_s * observations.seconds[track.epochs]
        codes = {key: values + drift_m for key, values in track.values.items() if key[0] == "C"}
        observations = changed(observations, name, values=codes)
    return observations


@pytest.mark.parametrize("method", ["combined", "phase-code"])
def test_a_phase_that_always_stands_still_is_never_clean(method):
    observations, _ = simulated(1, 1)
    name = fastest(observations)
    found = detect(with_stall(observations, name, "L1C", 0, 199), method=method)
    assert found.satellites[name].tested == 0
    assert rows(found, "test", "action") == [(epoch, name, "L1C", "stalled", "flagged") for epoch in range(200)]
    assert sum(f"{name} L1C stands still" in warning for warning in found.warnings) == 1


def test_a_stall_of_one_signal_spares_the_other():
    observations, _ = simulated(1, 2)
    name = fastest(observations)
    damaged = with_stall(observations, name, "L1C", 80, 84)
    assert find_stalls(damaged) == (Stall(name, "L1C", 80, 84),)
    assert rows(detect(damaged, repair=True), "action") == [(epoch, name, "L1C", "flagged") for epoch in range(80, 86)]


def test_a_geostationary_phase_is_not_stalled_when_all_codes_drift():
    observations, _ = simulated(1, 1)
    name = fastest(observations)
    still = changed(observations, name, values={"L1C": np.full(200, 2e8), "C1C": np.full(200, 3.8e7)})
    assert find_stalls(still) == find_stalls(with_drift(still, 40)) == ()


@pytest.mark.parametrize(("interval_s", "rate_m_s"), [(1, 40), (30, -2)])
def test_drifting_codes_give_one_warning_and_no_clock_jump(interval_s, rate_m_s):
    observations, _ = simulated(interval_s, 1)
    name = whole_passes(observations)[0]
    found = detect(with_step(with_drift(observations, rate_m_s), name, 70, [3]))
    assert rows(found, "cycles") == expected(observations, name, 70, [3])
    assert sum(f"drift from the phases by {abs(rate_m_s)} m/s" in warning for warning in found.warnings) == 1


def test_a_clock_jump_shows_among_drifting_codes():
    observations = with_drift(simulated(1, 1)[0], 40)
    for name, track in observations.tracks.items():
        observations = changed(observations, name, values={"C1C": track.values["C1C"] + 300 * (track.epochs >= 90)})
    assert rows(detect(observations), "kind") == [(90, "", "", "clock_jump")]


@pytest.mark.parametrize(("interval_s", "step_ms"), [(1, -1), (1, 1), (30, 1), (1, 20)])
def test_a_step_of_the_time_tags_alone_is_no_slip_and_hides_none(interval_s, step_ms):
    observations, _ = simulated(interval_s, 1)
    name = whole_passes(observations)[0]
    times = observations.times + np.timedelta64(step_ms, "ms") * (np.arange(200) >= 100)
    found = detect(with_step(replace(observations, times=times), name, 100, [2]))
    assert rows(found, "cycles") == expected(observations, name, 100, [2])


@pytest.mark.parametrize(("interval_s", "jump_s"), [(1, 0.04), (1, -0.1), (30, 0.04)])
def test_a_large_clock_jump_is_one_event(interval_s, jump_s):
    observations, _ = simulated(interval_s, 1)
    for name, track in observations.tracks.items():
        seconds, wavelength_m = observations.seconds[track.epochs], track.wavelength_m("L1C")
        smooth = np.polynomial.Polynomial.fit(seconds, track.values["L1C"] * wavelength_m, min(8, len(seconds) - 1))
        moved_m = (track.epochs >= 100) * (LIGHT_M_S * jump_s + smooth(seconds - jump_s) - smooth(seconds))
        values = {"L1C": track.values["L1C"] + moved_m / wavelength_m, "C1C": track.values["C1C"] + moved_m}
        observations = changed(observations, name, values=values)
    found = detect(observations)
    assert rows(found, "kind") == [(100, "", "", "clock_jump")]
    assert found.slips.statistic[0] == pytest.approx(1e3 * jump_s, abs=0.01)
