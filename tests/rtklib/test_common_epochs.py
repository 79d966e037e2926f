import numpy as np
import pytest

from slipscan import Detection, Slips
from slipscan.core.observations import Observations, Track
from slipscan.core.options import Options
from slipscan.core.rtklib.common_epochs import carried_flags
from slipscan.core.rtklib.config import default_config

START = np.datetime64("2024-03-12T06:00", "ns")
EVERY_1, EVERY_15 = np.arange(61.0), np.arange(0, 61.0, 15)


def at(seconds):
    return START + np.round(np.array(seconds) * 1000).astype("timedelta64[ms]")


def receiver(seconds, rows=(), missing=()):
    """G01 at these epochs, and rows of (second, kind, action)."""
    epochs = np.flatnonzero(~np.isin(seconds, missing))
    ones = np.ones(len(epochs))
    second, kind, action = zip(*rows) if rows else ((), (), ())
    lli = np.isin(seconds[epochs], [row[0] for row in rows if row[1] == "receiver"]).astype(np.uint8)
    track = Track("G01", epochs, {"C1C": ones, "L1C": ones}, {"L1C": lli}, {"L1C": 1.5e9})
    cycles = [
        1 if row[1:] == ("slip", "repaired") else 0 if row[1:] == ("receiver", "repaired") else np.nan for row in rows
    ]
    slips = Slips.of(at(second), satellite="G01", signal="L1C", kind=kind, action=action, cycles=cycles)
    return Detection(Observations("A", at(seconds), {"G01": track}), Options(), slips, {}, {}, None, None, ())


def carried(rover, base, **settings):
    config = default_config().with_settings({name.replace("_", "-"): value for name, value in settings.items()})
    return [((rows.time - START) / np.timedelta64(1, "s")).tolist() for rows in carried_flags(rover, base, config)]


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ([(7, "slip", "flagged")], [15]),
        ([(7, "slip", "flagged"), (9, "gap", "flagged"), (31, "receiver", "none")], [15, 45]),
        ([(15, "slip", "flagged")], []),
        ([(7, "slip", "flagged"), (15, "receiver", "none")], []),
        ([(7, "slip", "repaired"), (20, "receiver", "repaired"), (40, "slip", "none")], []),
        ([(15, "outlier", "flagged")], [30]),
        ([(7, "outlier", "flagged")], []),
        ([(7, "slip", "flagged"), (15, "outlier", "repaired")], [30]),
    ],
)
def test_a_faster_base_hands_its_flags_to_the_next_rover_epoch(rows, expected):
    assert carried(receiver(EVERY_15), receiver(EVERY_1, rows)) == [[], expected]


def test_a_faster_rover_loses_a_flag_only_when_the_base_is_too_old():
    rover, base = receiver(EVERY_1, [(7, "slip", "flagged")]), receiver(EVERY_15)
    assert carried(rover, base) == [[], []]
    assert carried(rover, base, pos2_maxage="2") == [[13, 15], []], "going backward it pairs at 13 s"


def test_a_satellite_that_the_other_receiver_lacks_for_a_while():
    flagged, lacking = receiver(EVERY_1, [(7, "slip", "flagged")]), receiver(EVERY_1, missing=(6, 7, 8))
    assert carried(flagged, lacking) == [[9], []]
    assert carried(lacking, flagged) == [[], [9]]


def test_epochs_off_the_full_second():
    base = receiver(EVERY_1, [(7, "slip", "flagged")])
    assert carried(receiver(EVERY_15 - 0.004), base) == [[], [15]]
    assert carried(receiver(EVERY_15 + 0.5), base) == [[], [15, 16]], "2.4.3 takes the earlier, and EX the nearest"


def test_backward_ppp_gets_a_flag_on_the_phase_before():
    rover = receiver(EVERY_1, [(0, "receiver", "none"), (7, "slip", "flagged"), (20, "slip", "repaired")], missing=[6])
    assert carried(rover, receiver(EVERY_15), pos1_posmode="ppp-kine", pos1_soltype="combined") == [[5], []]
    assert carried(rover, receiver(EVERY_15), pos1_posmode="ppp-kine", pos1_soltype="forward") == [[], []]
