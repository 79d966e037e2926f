"""Simulated observations, and ways to damage them in memory."""

import tempfile
from dataclasses import replace
from functools import cache

import numpy as np

import slipscan
from slipscan.core.simulate import simulate

LIGHT_M_S = 299_792_458.0


@cache
def simulated(interval_s=1.0, bands=2, moving=False, systems="GE", epochs=200):
    """Observations without a slip, and their orbits."""
    with tempfile.TemporaryDirectory() as folder:
        duration_s = epochs * interval_s
        scenario = {"interval_s": interval_s, "bands": bands, "moving": moving, "systems": systems}
        sample = simulate(folder, duration_s=duration_s, base_interval_s=min(duration_s, 3600), slips=0, **scenario)
        return replace(slipscan.read_obs(sample.rover), layout=None), slipscan.read_nav(sample.nav)


def whole_passes(observations):
    """The satellites that are in view throughout."""
    return [name for name, track in observations.tracks.items() if len(track.epochs) == len(observations.times)]


def changed(observations, satellite, **fields):
    track = observations.tracks[satellite]
    merged = {name: {**getattr(track, name), **update} for name, update in fields.items()}
    return replace(observations, tracks={**observations.tracks, satellite: replace(track, **merged)})


def with_step(observations, satellite, epoch, cycles, until=None):
    """`cycles` go to the satellite's signals, highest frequency first, from `epoch` on."""
    track = observations.tracks[satellite]
    affected = (track.epochs >= epoch) & (track.epochs < (until or np.inf))
    values = {signal: track.values[signal] + amount * affected for signal, amount in zip(track.signals, cycles)}
    return changed(observations, satellite, values=values)


def with_gap(observations, satellite, epochs, signals=None):
    track = observations.tracks[satellite]
    missing = np.isin(track.epochs, epochs)
    values = {signal: np.where(missing, np.nan, track.values[signal]) for signal in signals or track.signals}
    return changed(observations, satellite, values=values)


def with_lli(observations, satellite, signal, epochs, bits=1):
    track = observations.tracks[satellite]
    lli = track.lli[signal] | np.where(np.isin(track.epochs, epochs), bits, 0).astype(np.uint8)
    return changed(observations, satellite, lli={signal: lli})


def only_epochs(observations, kept):
    kept, tracks = np.asarray(kept), {}
    for name, track in observations.tracks.items():
        stays = np.isin(track.epochs, kept)
        if not stays.any():
            continue
        tracks[name] = replace(
            track,
            epochs=np.searchsorted(kept, track.epochs[stays]),
            values={key: values[stays] for key, values in track.values.items()},
            lli={key: values[stays] for key, values in track.lli.items()},
        )
    return replace(observations, times=observations.times[kept], tracks=tracks)


def with_clock_jump(observations, epoch, in_code=True, in_phase=False, jump_s=1e-3):
    """The receiver also samples `jump_s` sooner from `epoch` on, so each range changes by its rate."""
    for name, track in observations.tracks.items():
        after, values = track.epochs >= epoch, {}
        for signal in track.signals:
            wavelength_m = track.wavelength_m(signal)
            rate_m_s = -track.doppler_hz(signal) * wavelength_m
            moved_m = after * jump_s * (in_phase * LIGHT_M_S - rate_m_s)
            values[signal] = track.values[signal] + moved_m / wavelength_m
            values["C" + signal[1:]] = track.code_m(signal) + after * jump_s * (in_code * LIGHT_M_S - rate_m_s)
        observations = changed(observations, name, values=values)
    return observations


def rows(detection, *columns):
    """The table as tuples of epoch, satellite, signal and `columns`."""
    epochs = np.searchsorted(detection.observations.times, detection.slips.time).tolist()
    names = ("satellite", "signal", *columns)
    return [(epoch, *(getattr(row, name) for name in names)) for epoch, row in zip(epochs, detection.slips)]


def expected(observations, satellite, epoch, cycles, *rest):
    """What `rows(detection, "cycles", ...)` should give for one step."""
    signals = observations.tracks[satellite].signals
    return sorted((epoch, satellite, signal, amount, *rest) for signal, amount in zip(signals, cycles) if amount)
