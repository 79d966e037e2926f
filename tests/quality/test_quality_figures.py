"""The figures of quality, on observations whose right values can be worked out by hand."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from plain_tracks import EPOCHS, GPS, observations, track, without

import slipscan
from slipscan.core.quality import Quality, Treatment, assess, main_rows
from slipscan.core.quality.schedule import Schedule
from slipscan.core.simulate import simulate
from slipscan.core.slips import Slips

TRIPLE = {**GPS, "L5Q": 1176.45e6}
# `rms_multipath_range1_averaged` of gnssmultipath 2.2.0, with its defaults and the station's broadcast orbits.
GNSSMULTIPATH_ESBC_M = {
    "G": {"L1C": 0.3860, "L2L": 0.3353, "L2W": 0.3080, "L5Q": 0.4205},
    "R": {"L1C": 0.7430, "L1P": 0.2784, "L2C": 0.4490, "L2P": 0.2915, "L3Q": 0.4116},
    "E": {"L1C": 0.2331, "L5Q": 0.2780, "L6C": 0.3140, "L7Q": 0.2408, "L8Q": 0.0879},
    "C": {"L2I": 0.4691, "L6I": 0.2979, "L7I": 0.3857},
}


def with_rows(recorded, **columns):
    """A detection whose table is these rows, whatever a detector would find."""
    detection = slipscan.detect(recorded)
    epochs = {name: recorded.times[columns.pop(name)] for name in ("time", "end") if name in columns}
    return replace(detection, slips=Slips.of(**epochs, **columns))


def quality_of(*tracks):
    return assess(slipscan.detect(observations(*tracks)))


def by_name(quality):
    return {(signal.system, signal.signal): signal for signal in quality.signals}


def with_values(whole, **values):
    return replace(whole, values={**whole.values, **values})


def with_epochs_lost(recorded, lost):
    kept = np.setdiff1d(np.arange(len(recorded.times)), lost)
    tracks = {name: replace(without(one, lost), epochs=np.arange(len(kept))) for name, one in recorded.tracks.items()}
    return replace(recorded, times=recorded.times[kept], tracks=tracks)


def test_sbas_and_a_third_band_stay_out_of_the_main_rate():
    recorded = observations(track(signals=TRIPLE), track("S25", {"L1C": 1575.42e6, "L5I": 1176.45e6}))
    rows = {"satellite": ["G01", "G01", "G01", "S25"], "signal": ["L1C", "L2W", "L5Q", "L1C"]}
    detection = with_rows(recorded, time=[30, 30, 60, 90], kind="slip", **rows)
    quality = assess(detection)
    assert (detection.counts.slips, quality.main_slips, quality.main_tested) == (3, 1, EPOCHS - 1)
    assert quality.main_rate == pytest.approx(1e4 / (EPOCHS - 1))
    assert main_rows(detection).tolist() == [True, True, False, False]
    assert [(one.signal, one.main_band, one.slips) for one in quality.signals if one.system == "G"] == [
        ("L1C", 1, 1),
        ("L2W", 2, 1),
        ("L5Q", 0, 1),
    ]


def test_l5_is_the_second_band_of_a_receiver_without_l2():
    signals = by_name(quality_of(track(signals={"L1C": 1575.42e6, "L5Q": 1176.45e6})))
    assert signals["G", "L5Q"].main_band == 2


def test_the_mask_counts_only_with_orbits(tmp_path, monkeypatch):
    monkeypatch.setattr("slipscan.core.quality.assessment.MASK_DEG", 40.0)
    sample = simulate(tmp_path, duration_s=200, systems="G", moving=False, slips=10)
    detection = slipscan.detect(sample.rover, sample.nav)
    high = {(row.time, row.satellite) for row in detection.slips if row.kind == "slip" and row.elevation >= 40}
    masked, unmasked = assess(detection), assess(replace(detection, orbits=None))
    assert 0 < masked.main_slips == len(high) < unmasked.main_slips == detection.counts.slips
    assert masked.main_tested < unmasked.main_tested == detection.counts.tested
    assert (masked.mask_deg, unmasked.mask_deg, unmasked.sky) == (40, None, None)


def test_with_orbits_a_satellite_is_expected_while_it_is_up(tmp_path):
    sample = simulate(tmp_path, duration_s=3000, interval_s=30, systems="G", moving=False, slips=0)
    whole = slipscan.detect(sample.rover, sample.nav)
    highest = max(whole.observations.tracks.values(), key=lambda one: -np.nanmax(one.values["C1C"]))
    tracks = {**whole.observations.tracks, highest.satellite: without(highest, range(60, 100))}
    cut = slipscan.detect(replace(whole.observations, tracks=tracks), sample.nav)
    before, after = (by_name(assess(detection))["G", "L1C"] for detection in (whole, cut))
    assert before.observed == before.expected == after.expected == after.observed + 40


def test_a_signal_is_expected_in_a_hole_of_its_pass():
    whole = track()
    l2 = np.where(np.isin(whole.epochs, range(30, 60)), np.nan, whole.values["L2W"])
    quality = quality_of(with_values(whole, L2W=l2))
    assert [(signal.observed, signal.expected) for signal in quality.signals] == [(120, 120), (90, 120)]
    assert (quality.observed_share, quality.epoch_share) == (210 / 240, 1)


@pytest.mark.parametrize("lost", [range(30, 90), [epoch for epoch in range(120) if epoch % 4 in (1, 2)]])
def test_half_the_epochs_lost(lost):
    quality = assess(slipscan.detect(with_epochs_lost(observations(track()), lost)))
    assert (quality.epochs, quality.expected_epochs, quality.epoch_share, quality.observed_share) == (60, 120, 0.5, 0.5)


@pytest.mark.parametrize(
    ("name", "share"),
    [
        ("TEST00XXX_R_20240610600_01H_30S_MO.rnx", 1.0),
        ("TEST00XXX_R_20240610600_02H_30S_MO.rnx", 0.5),
        ("TEST00XXX_R_20240610000_01D_30S_MO.rnx", 1 / 24),
        ("TEST00XXX_R_20240620000_01D_30S_MO.rnx", 1.0),  # the name is of another day, and says nothing
    ],
)
def test_a_long_name_tells_that_the_logger_stopped(name, share):
    quality = assess(slipscan.detect(replace(observations(track()), path=Path(name))))
    assert (quality.epoch_share, quality.observed_share) == pytest.approx((share, share))


def test_neither_a_change_of_rate_nor_jitter_loses_an_epoch():
    two_rates = np.concatenate([np.arange(0, 100.0), np.arange(100, 3100.0, 30)])
    jittered = np.arange(200) + np.random.default_rng(1).uniform(-0.004, 0.004, 200)
    for seconds in (two_rates, jittered):
        schedule = Schedule.of(seconds, (seconds[0], seconds[-1]))
        assert schedule.present == schedule.expected == 200


def test_strength_is_the_mean_in_db_hz_and_nothing_in_other_units():
    quality = quality_of(with_values(track(), S1C=np.tile([40.0, 46.0, 0.0], 40), S2W=np.full(EPOCHS, 350.0)))
    assert [signal.strength_dbhz for signal in quality.signals] == [43.0, None]
    assert quality.strength_dbhz == 43.0


def test_multipath_is_the_code_s_error_whatever_the_ionosphere_and_the_slips():
    calm = track(ionosphere_m=0.02, code_noise_m=0.0, slips=[(60, "L1C", 3)])
    swing_m = np.sin(2 * np.pi * np.arange(EPOCHS) / 20)
    reflected = with_values(calm, C1C=calm.values["C1C"] + 0.6 * swing_m, C2W=calm.values["C2W"] + 0.2 * swing_m)
    quality = assess(with_rows(observations(reflected), time=[60], satellite="G01", signal="L1C", kind="slip"))
    assert (quality.mp1_m, quality.mp2_m) == pytest.approx((0.6 / np.sqrt(2), 0.2 / np.sqrt(2)), rel=0.01)
    assert quality.signals[0].multipath_m > 2 * quality.mp1_m  # as other checkers form it, the small slip stays in


def test_one_band_has_no_multipath():
    quality = quality_of(track(signals={"L1C": 1575.42e6}))
    assert (quality.mp1_m, quality.mp2_m, quality.signals[0].multipath_m) == (None, None, None)


def test_files_add_up_by_their_sums_and_survive_json():
    weak, strong = (
        quality_of(with_values(track(epochs=epochs), S1C=np.full(epochs, dbhz)))
        for epochs, dbhz in ((30, 30), (90, 50))
    )
    total = weak + strong
    assert (total.strength_dbhz, total.epochs, total.main_tested) == (45, 120, 118)
    assert Quality.from_sums(json.loads(json.dumps(total.sums()))) == total


def test_a_removed_value_counts_once_and_for_its_reason():
    detection = with_rows(
        observations(track()),
        time=[10, 15, 50, 70, 80],
        end=[19, 24, 51, 70, 89],
        satellite="G01",
        signal=["L1C", "L1C", "", "L2W", "L2W"],
        kind=["pruned", "pruned", "pruned", "outlier", "pruned"],
        test=["short-arc", "short-arc", "excluded", "", "diffraction"],
        action=["removed"] * 4 + ["none"],
    )
    removed = {reason: (one.spans, one.values) for reason, one in Treatment.of(detection).removed.items()}
    assert removed == {"short-arc": (2, 15), "excluded": (1, 8), "no reason given": (1, 1)}


def test_repairs_are_told_apart_by_kind():
    detection = with_rows(
        observations(track()),
        time=[10, 10, 20, 30, 40, 50, 60],
        satellite="G01",
        signal=["L2W"] + ["L1C"] * 6,
        kind=["slip", "slip", "receiver", "half_cycle", "gap", "gap", "slip"],
        test=["geometry", "geometry", "base", "base", "base", "unproven", "base"],
        action=["repaired"] * 4 + ["none", "none", "flagged"],
    )
    assert list(Treatment.of(detection).phrases()) == [
        "Repaired: 1 slip, 1 receiver flag, 1 half-cycle span",
        "Settled by comparing rover and base: 3 events",
        "Left unflagged, though not proven free of slips: 1 gap",
    ]


def test_esbc_agrees_with_gnssmultipath_and_is_a_quiet_station(data):
    (obs,), (nav,) = (list((data / "stations").glob(f"ESBC*_{kind}.*")) for kind in ("MO", "MN"))
    detection = slipscan.detect(obs, nav)
    quality = assess(detection)
    signals = by_name(quality)
    for system, expected_m in GNSSMULTIPATH_ESBC_M.items():
        assert {name: signals[system, name].multipath_m for name in expected_m} == pytest.approx(expected_m, rel=0.05)
    assert quality.main_rate < detection.counts.slip_rate / 10
    assert (quality.epochs, quality.epoch_share) == (2880, 1)
