"""Slips in a row under a disturbed ionosphere, where one cycle on every signal is near the noise."""

import numpy as np
from added_slips import changed, rows, simulated, whole_passes, with_step

from slipscan import detect
from slipscan.core.detect.combined import recheck

SATELLITE_CLOCK_M = 0.02
IONOSPHERE_M = 0.03


def stormy_runs(seed):
    """Observations with three slips in a row every 40 epochs, and their cycles by epoch, satellite and signal."""
    observations, _ = simulated(30, 2)
    rng, added = np.random.default_rng(seed), {}
    for name in whole_passes(observations):
        track = observations.tracks[name]
        clock_m, delay_m = np.cumsum(rng.normal(0, [[SATELLITE_CLOCK_M], [IONOSPHERE_M]], (2, 200)), axis=1)
        phases = {}
        for signal in track.signals:
            dispersion = (track.frequency_hz[track.signals[0]] / track.frequency_hz[signal]) ** 2
            phases[signal] = track.values[signal] + (clock_m - dispersion * delay_m) / track.wavelength_m(signal)
        observations = changed(observations, name, values=phases)
        for first in range(rng.integers(10, 50), 190, 40):
            for epoch in range(first, first + 3):
                cycles = rng.choice([-2, -1, 1, 2], 2).tolist()
                observations = with_step(observations, name, epoch, cycles)
                added.update({(epoch, name, signal): amount for signal, amount in zip(track.signals, cycles)})
    return observations, added


def repairs(observations):
    found = rows(detect(observations, repair=True), "kind", "action", "cycles")
    return {row[:3]: row[5] for row in found if row[3:5] == ("slip", "repaired")}


def test_a_second_try_repairs_more_of_a_run_and_no_repair_is_wrong(monkeypatch):
    storms = [stormy_runs(seed) for seed in range(3)]
    twice = [repairs(observations) for observations, _ in storms]
    for repaired, (_, added) in zip(twice, storms):
        assert repaired.items() <= added.items()
        assert len(repaired) > len(added) / 2
    monkeypatch.setattr(recheck, "SECOND_TRY_MARGIN", np.inf)
    assert sum(map(len, twice)) > sum(len(repairs(observations)) for observations, _ in storms)
