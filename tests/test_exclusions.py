import numpy as np
import pytest

from slipscan import SlipScanError
from slipscan.core.exclusions import exclude, parse_exclusions
from slipscan.core.observations import Observations, Track

TIMES = np.datetime64("2024-03-12T23:57", "ns") + np.arange(8) * np.timedelta64(1, "m")
PHASES = {"G05": ("L1C", "L2W", "L2L"), "G15": ("L1C", "L2W"), "E11": ("L1C", "L5Q")}


@pytest.fixture
def observations():
    tracks = {}
    for satellite, phases in PHASES.items():
        values = {kind + phase[1:]: np.ones(8) for phase in phases for kind in "CL"}
        lli = {phase: np.array([0, 0, 1, 0, 0, 0, 0, 0], np.uint8) for phase in phases}
        tracks[satellite] = Track(satellite, np.arange(8), values, lli, dict.fromkeys(phases, 1e9))
    return Observations("SITE", TIMES, tracks)


@pytest.mark.parametrize(
    ("text", "gone"),
    [
        ("g5", "G05L1C G05L2L G05L2W"),
        ("E", "E11L1C E11L5Q"),
        ("G:L2W", "G05L2W G15L2W"),
        ("G05:L2", "G05L2L G05L2W"),
        ("L5; G15 L1C", "E11L5Q G15L1C"),
    ],
)
def test_a_satellite_or_signal_goes_with_its_codes(observations, text, gone):
    result = exclude(observations, text)
    expected = {name[:3] + kind + name[4:] for name in gone.split() for kind in "CL"}
    had, has = (
        {satellite + name for satellite, track in one.tracks.items() for name in track.values}
        for one in (observations, result.observations)
    )
    assert had - has == expected == set(result.slips.satellite + result.slips.signal)
    assert {(row.kind, row.action, row.test) for row in result.slips} == {("pruned", "removed", "excluded")}
    assert (set(result.slips.time), set(result.slips.end)) == ({TIMES[0]}, {TIMES[-1]})


@pytest.mark.parametrize(
    "span",
    ["23:58-0:01", "23:57:30 to 00:01:00", "2024-03-12T23:58/2024-03-13T00:01", "2024/3/12 23:58..2024/3/13 0:01"],
)
def test_a_span_is_blanked_and_its_flag_moves_on(observations, span):
    result = exclude(observations, [f"G15@{span}"])
    track = result.observations.tracks["G15"]
    assert np.flatnonzero(np.isnan(track.values["L1C"])).tolist() == [1, 2, 3, 4]
    assert np.flatnonzero(track.lli["L1C"]).tolist() == [5]
    assert (set(result.slips.time), set(result.slips.end), len(result.slips)) == ({TIMES[1]}, {TIMES[4]}, 4)
    assert np.isfinite(observations.tracks["G15"].values["L1C"]).all()
    assert len(exclude(observations, span).slips) == 14


def test_what_matches_nothing_is_named(observations):
    assert exclude(observations, ["G05", "G06", "10:00-11:00"]).unmatched == ("G06", "10:00-11:00")


@pytest.mark.parametrize(
    "text", ["X05", "G123", "G:", "G:2W", "10:15", "10:20-10:15", "25:00-26:00", "2024-02-30T10:00/11:00", "G05@", "@"]
)
def test_what_cannot_be_understood_is_refused(text):
    with pytest.raises(SlipScanError, match="cannot exclude"):
        parse_exclusions(text)
