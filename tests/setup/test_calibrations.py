import gzip

import numpy as np
import pytest

from slipscan import SlipScanError
from slipscan.core.setup.antenna_files import antex_text, read_antenna_file
from slipscan.core.setup.calibrations import choose_calibration, unlike_antennas

L1, L2, L5, G1 = 1575.42e6, 1227.6e6, 1176.45e6, 1602e6
UP, NORTH_AT_30 = np.array([0.0, 0.0, 1.0]), np.array([0.0, np.sqrt(0.75), 0.5])
NGS = """<ant_info.003>                                                <XYZ-07/03/20=228>

 [north]  [ east]  [  up ]                                   | L1 Offset (mm)
MADEUP1              A made-up antenna with one band          NGS (  2) 06/06/12
       2.0       1.0      60.0
   0.0   1.0   2.0   3.0   4.0   5.0   6.0   7.0   8.0   9.0
  10.0  11.0  12.0  13.0  14.0  15.0  16.0   0.0   0.0
       0.0       0.0       0.0
   0.0   0.0   0.0   0.0   0.0   0.0   0.0   0.0   0.0   0.0
   0.0   0.0   0.0   0.0   0.0   0.0   0.0   0.0   0.0
"""


def entry(name, up_mm, serial=""):
    """L2 is 20 mm above L1, and the variation is 1 mm per 10 degrees from the zenith."""
    lines = [("", "START OF ANTENNA"), (f"{name:20}{serial}", "TYPE / SERIAL NO")]
    lines.append(("     0.0  90.0  10.0", "ZEN1 / ZEN2 / DZEN"))
    for band, height_mm in (("G01", up_mm), ("G02", up_mm + 20)):
        lines += [(f"   {band}", "START OF FREQUENCY"), (f"      2.00      1.00{height_mm:10.2f}", "NORTH / EAST / UP")]
        lines += [("   NOAZI" + "".join(f"{step:8.2f}" for step in range(10)), ""), (f"   {band}", "END OF FREQUENCY")]
    return "".join(f"{content:60}{label}\n" for content, label in [*lines, ("", "END OF ANTENNA")])


@pytest.fixture
def antex(tmp_path):
    entries = [entry("BLOCK IIF", 1500, "G01"), entry("MADEUP1.R3      DOME", 10), entry("MADEUP1", 20, "123456")]
    entries += [entry("MADEUP1         NONE", 60), entry("MADEUP1         DOME", 90), entry("OTHER           DOME", 30)]
    (tmp_path / "antennas").write_bytes(gzip.compress("".join(entries).replace("\n", "\r\n").encode()))
    return read_antenna_file(tmp_path / "antennas")


def test_the_correction_has_the_offset_and_the_variation(antex):
    calibration = choose_calibration(antex, "rover", "MADEUP1").calibration
    assert calibration.correction_m(np.array([L1, G1, L2, L5]), UP) == pytest.approx([-0.06, -0.06, -0.08, -0.08])
    assert calibration.correction_m(L1, NORTH_AT_30) == pytest.approx(0.006 - 0.03 - 0.002 * np.sqrt(0.75))
    assert np.isnan(calibration.correction_m(L1, np.full((2, 3), np.nan))).all()


def test_ngs_zeros_are_not_measurements(tmp_path):
    (tmp_path / "a.atx").write_text(NGS)
    calibration = choose_calibration(read_antenna_file(tmp_path / "a.atx"), "base", "MADEUP1").calibration
    assert calibration.offset_m(L2) == pytest.approx([0.001, 0.002, 0.06])
    assert calibration.variation_m(L1, np.array([0.5, 0.0])) == pytest.approx([0.012, 0.016])


@pytest.mark.parametrize("typed", ["MADEUP1         DOME", "madeup1 dome", " MADEUP1\tDOME "])
def test_model_and_radome_must_match(antex, typed):
    chosen = choose_calibration(antex, "base", "OTHER DOME", typed)
    assert (chosen.calibration.name, chosen.warnings) == ("MADEUP1         DOME", ())
    assert chosen.calibration.offset_m(L1)[2] == pytest.approx(0.09)


def test_an_uncalibrated_radome_is_left_out_with_a_warning(antex):
    chosen = choose_calibration(antex, "base", "MADEUP1         CONE")
    assert chosen.calibration.name == "MADEUP1         NONE"
    assert "MADEUP1 CONE, so the entry MADEUP1 NONE, without the radome, is used" in chosen.warnings[0]


def test_another_radome_is_never_taken(antex):
    chosen = choose_calibration(antex, "rover", "OTHER           CONE")
    assert chosen.calibration is None
    assert "Similar entries: OTHER DOME" in chosen.warnings[0]
    with pytest.raises(SlipScanError, match=r"MADEUP1 CONE, which `base_antenna` names\. Similar entries: MADEUP1"):
        choose_calibration(antex, "base", "", "MADEUP1 CONE")


def test_damaged_and_foreign_files_are_refused(tmp_path):
    (tmp_path / "cut").write_text(entry("A", 1) + entry("B", 1)[:-200])
    with pytest.raises(SlipScanError, match="line 13: the calibration of B NONE is cut short"):
        choose_calibration(read_antenna_file(tmp_path / "cut"), "base", "B")
    (tmp_path / "other").write_text("pos1-posmode=static\n")
    with pytest.raises(SlipScanError, match="holds no antenna calibration"):
        read_antenna_file(tmp_path / "other")


def test_rtklib_gets_the_shorter_name_first_and_all_three_bands(antex, tmp_path):
    chosen = [choose_calibration(antex, "base", name).calibration for name in ("MADEUP1.R3 DOME", "MADEUP1 DOME")]
    (tmp_path / "a.atx").write_text(antex_text(chosen, antex.satellites))
    again = read_antenna_file(tmp_path / "a.atx")
    assert list(again.entries) == ["MADEUP1         DOME", "MADEUP1.R3      DOME"]
    assert again.satellites == entry("BLOCK IIF", 1500, "G01")
    assert again.calibration("MADEUP1         DOME").offsets_m[:, 2] == pytest.approx([0.09, 0.11, 0.11])


def test_only_unlike_antennas_get_a_warning():
    assert "OTHER DOME and the base's is MADEUP1 NONE" in unlike_antennas("OTHER           DOME", "MADEUP1")[0]
    assert "is MADE UP 12345678 DOME and" in unlike_antennas("MADE UP 12345678DOME", "MADEUP1")[0]
    for other in ("MADEUP1         NONE", "", "Unknown", "ADVNULLANTENNA"):
        assert unlike_antennas(other, "MADEUP1") == []
