"""Signals whose name says another carrier than their data, in simulated files."""

from dataclasses import replace

import numpy as np
import pytest

from slipscan import detect, read_obs
from slipscan.core.rinex.carriers import no_phase_cause, with_carriers
from slipscan.core.rinex.notes import Notes
from slipscan.core.simulate import simulate


@pytest.fixture(scope="module")
def rover(tmp_path_factory):
    folder = tmp_path_factory.mktemp("misnamed")
    return simulate(folder, duration_s=60, base_interval_s=60, systems="GREC", slips=0, moving=False).rover


def renamed(rover, tmp_path, system, old, new):
    lines = rover.read_text().splitlines(keepends=True)
    for number, line in enumerate(lines):
        if line.startswith(system) and "OBS TYPES" in line:
            lines[number] = line.replace(old, new)
    (tmp_path / "renamed.obs").write_text("".join(lines))
    return tmp_path / "renamed.obs"


def checked(observations, change):
    """The carriers and warnings once `change(track)` has given new values."""
    tracks = {
        name: replace(track, values={**track.values, **change(track)}) for name, track in observations.tracks.items()
    }
    notes = Notes(None)
    return with_carriers(tracks, 3.04, {}, notes), [note for note in notes.warnings() if "GLONASS" not in note]


@pytest.mark.parametrize(
    ("system", "old", "new"),
    [("C", "2I", "1C"), ("C", "7I", "5P"), ("G", "2W", "5Q"), ("E", "7Q", "8Q"), ("R", "2C", "3Q")],
)
def test_a_misnamed_signal_gets_its_true_carrier_and_one_warning(rover, tmp_path, system, old, new):
    truth, found = read_obs(rover), detect(renamed(rover, tmp_path, system, old, new))
    for name, track in found.observations.tracks.items():
        if name[0] == system:
            assert track.frequency_hz["L" + new] == truth.tracks[name].frequency_hz["L" + old]
    assert found.counts.slips == found.counts.outliers == 0
    assert sum(f"L{new} is misnamed" in warning for warning in found.warnings) == 1


def test_a_carrier_that_no_system_has_is_left_untested(rover):
    tracks, warnings = checked(read_obs(rover), lambda t: {"L2W": -t.values["L2W"]} if t.system == "G" else {})
    assert {track.signals for track in tracks.values() if track.system == "G"} == {("L1C",)}
    assert [warning.split(":")[0] for warning in warnings] == ["GPS L2W not tested"]


def test_one_satellite_may_be_misnamed_alone(rover):
    observations = read_obs(rover)
    gps = [track for track in observations.tracks.values() if track.system == "G"]
    name = max(gps, key=lambda track: np.ptp(track.values["C1C"])).satellite
    tracks, warnings = checked(
        observations, lambda t: {"L2W": t.values["L2W"] * 115 / 120} if t.satellite == name else {}
    )
    assert [track.satellite for track in gps if tracks[track.satellite].frequency_hz["L2W"] == 1176.45e6] == [name]
    assert [warning.split(" is ")[0] for warning in warnings] == [f"GPS L2W of {name}"]


def test_drifting_codes_and_stalled_phases_are_not_misnamed(rover):
    observations = read_obs(rover)
    assert (
        checked(observations, lambda t: {k: v + 40.0 * t.epochs for k, v in t.values.items() if k[0] == "C"})[1] == []
    )
    assert checked(observations, lambda t: {"L1C": np.full(len(t.epochs), 1e8)} if t.system == "E" else {})[1] == []


def test_glonass_without_channels_asks_for_a_navigation_file(rover):
    observations = read_obs(rover)
    for system, asks in (("R", True), ("G", False)):
        tracks = {name: track for name, track in observations.tracks.items() if track.system == system}
        assert ("add a GLONASS navigation file" in no_phase_cause(replace(observations, tracks=tracks))) == asks
