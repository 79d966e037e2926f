"""Clean a simulated pair, and compare the files with their twins that were simulated without slips or troubles."""

import numpy as np

from slipscan import clean, read_obs
from slipscan.core.simulate import simulate

TROUBLES = ("slips", "base_slips", "outages", "half_cycles", "diffractions", "lost_epochs", "base_lost_epochs")


class Cleaned:
    def __init__(self, folder, scenario, edit=None, with_base=True, with_orbits=True, **options):
        scenario = {"duration_s": 240, "slips": 0, **scenario}
        self.sample = sample = simulate(folder / "troubled", **scenario)
        twin = simulate(folder / "twin", **{**scenario, **dict.fromkeys(TROUBLES, 0)})
        if edit:
            edit(sample)
        self.paths = folder / "rover.obs", folder / "base.obs"
        pair = {"base": sample.base, "base_output": self.paths[1]} if with_base else {}
        self.detection = clean(sample.rover, self.paths[0], sample.nav if with_orbits else None, **pair, **options)
        self.rover, self.true_rover = read_obs(self.paths[0]), read_obs(twin.rover)
        self.base, self.true_base = read_obs(self.paths[1] if with_base else sample.base), read_obs(twin.base)

    def rows(self, **wanted):
        return [row for row in self.detection.slips if all(getattr(row, key) == wanted[key] for key in wanted)]


def by_epoch(observations, satellite, name):
    values = np.full(len(observations.times), np.nan)
    track = observations.tracks.get(satellite)
    if track and name in track.values:
        values[track.epochs] = track.values[name]
    return values


def flag_count(observations, bit=1):
    """Of the phases after each signal's first."""
    tracks = observations.tracks.values()
    return sum(int(np.sum(t.lli[s][np.isfinite(t.values[s])][1:] & bit > 0)) for t in tracks for s in t.signals)


def unflagged_steps(cleaned, truth, least_cycles=0.45):
    """Where a phase leaves its twin's course with no flag, and no change of the half-cycle bit, to tell a solver."""
    found, true_epoch = [], np.searchsorted(truth.times, cleaned.times)
    for satellite, track in cleaned.tracks.items():
        for signal in track.signals:
            given = np.isfinite(track.values[signal])
            epochs, lli = track.epochs[given], track.lli[signal][given]
            steps = np.diff(track.values[signal][given] - by_epoch(truth, satellite, signal)[true_epoch[epochs]])
            told = (lli[1:] & 1 > 0) | (np.diff(lli & 2) != 0)
            found += [(satellite, signal, epoch) for epoch in epochs[1:][(abs(steps) > least_cycles) & ~told]]
    return found


def edit_records(path, satellite, epochs, change):
    """`change` maps the text of a RINEX 3 record to another, or to None, which leaves the record blank."""
    header, body = path.read_text().split("END OF HEADER", 1)
    lines, epoch = body.split("\n"), -1
    for number, line in enumerate(lines):
        epoch += line.startswith(">")
        if line.startswith(satellite) and epoch in epochs:
            lines[number] = change(line) or line[:3]
    path.write_text(header + "END OF HEADER" + "\n".join(lines))


def added(field, amount):
    """A `change` that adds to one field, counted from 0."""
    start = 3 + 16 * field
    return lambda line: f"{line[:start]}{float(line[start : start + 14]) + amount:14.3f}{line[start + 14 :]}"


def highest(sample, system="G"):
    """The satellite with the shortest range."""
    tracks = [track for track in read_obs(sample.rover).tracks.values() if track.system == system]
    return min(tracks, key=lambda track: np.nanmax(track.code_m(track.signals[0]))).satellite
