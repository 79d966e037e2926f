"""A user's configuration is read as it was meant, or refused with the line."""

import subprocess

import pytest

from slipscan import SlipScanError
from slipscan.core.rtklib.config import read_config
from slipscan.core.rtklib.defaults import CLASSIC, EX

SAVED = "# rtkpost options (2024/03/12 06:00:00, v.2.4.3 b34)\n"


@pytest.fixture
def read(tmp_path):
    def written(text, encoding="utf-8"):
        (tmp_path / "a.conf").write_bytes(f"{text}\npos2-niter=1\n".encode(encoding))
        return read_config(tmp_path / "a.conf")

    return written


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("ant2-antdelu=1,8 m", "ant2-antdelu=1.8"),
        ("ant2-antdelu = 180cm", "ant2-antdelu=1.8"),
        ("ANT2-AntDelU='5 ft'", "ant2-antdelu=1.524"),
        ("ant1-pos1=\u22123.817.681,1", "ant1-pos1=-3817681.1"),
        ("ant1-pos2=70.5 W", "ant1-pos2=-70.5"),
        ("pos1_elmask=12,5°", "pos1-elmask=12.5"),
        ("pos2-aroutcnt=1e2", "pos2-aroutcnt=100"),
        ("pos1-posmode=Static", "pos1-posmode=static"),
        ("pos1-posmode=", "pos1-posmode=kinematic"),
        ("pos1-posmode=3", "pos1-posmode=static"),
        ("pos1-posmode=4 # (3:static,4:movingbase,5:fixed)", "pos1-posmode=movingbase"),
        ("pos1-posmode=4 # (3:static,4:static-start,5:movingbase)", "pos1-posmode=static-start"),
        ("pos1-posmode=PPP Kinematic", "pos1-posmode=ppp-kine"),
        ("pos2-armode=Fix and Hold", "pos2-armode=fix-and-hold"),
        ("pos1-dynamics=true", "pos1-dynamics=on"),
        ("pos1-frequency=L1+L2", "pos1-frequency=2"),
        ("pos1-frequency=l1+2+3", "pos1-frequency=3"),
        ("pos1-frequency=l1+l2+e5b", "pos1-frequency=3"),
        ("pos1-elmask=\uff11\uff10", "pos1-elmask=10"),
        ("pos1-navsys=1+8+32", "pos1-navsys=41"),
        ("pos1-navsys=GPS, Galileo", "pos1-navsys=9"),
        ("pos1-exclsats=g05,C02", "pos1-exclsats=G05 C02"),
        ("pos1-snrmask_l1=35", "pos1-snrmask_L1=35,35,35,35,35,35,35,35,35"),
        ("ant2-anttype=TRM57971.00     NONE", "ant2-anttype=TRM57971.00     NONE"),
    ],
)
def test_a_line_is_read_as_meant(read, typed, meant):
    key, value = meant.split("=")
    config = read(typed)
    assert (config.settings[key], config.warnings) == (value, ())


@pytest.mark.parametrize("encoding", ["cp1252", "utf-16", "utf-8-sig"])
def test_windows_encodings(read, encoding):
    assert read("pos1-elmask=10°\r", encoding).settings["pos1-elmask"] == "10"


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ("pos1-posmode=4", "one thing in RTKLIB 2.4.3 and another in RTKLIB-EX"),
        ("pos1-posmode=kinematik", "knows no mode 'kinematik'"),
        ("pos1-soltype=both", "knows no value 'both' for pos1-soltype"),
        ("pos1-ionoopt=9", "knows no value"),
        ("pos1-elmsak=10", "Did you mean pos1-elmask"),
        ("elmask=10", "Did you mean pos1-elmask"),
        ("pos1-elmask 10", "no equals sign"),
        ("pos1-elmask=ten", "one plain number"),
        ("pos1-elmask=10 m", "one plain number"),
        ("ant2-antdelu=1800", "in metres"),
        ("ant2-pos1=35 30 12.5", "one plain number"),
        ("pos2-arminfix=2.5", "whole number"),
        ("pos1-navsys=0", "a sum of"),
        ("ant2-pos2=139.5\nant2-pos1=35.1", "lacks ant2-pos3"),
        ("ant2-pos1=-3817681\nant2-pos2=3562839\nant2-pos3=3650158", "write ant2-postype=xyz"),
        ("ant2-pos1=35\nant2-pos2=139\nant2-pos3=40\nant2-postype=xyz", "write ant2-postype=llh"),
    ],
)
@pytest.mark.parametrize("first_line", ["\n", SAVED])
def test_a_line_is_refused(read, first_line, typed, cause):
    with pytest.raises(SlipScanError, match=f"a.conf, line 2: .*{cause}"):
        read(first_line + typed)


@pytest.mark.parametrize(("latitude", "height"), [(90, -6335367.6285), (-90, -6378137), (0, 0)])
def test_what_rtknavi_saves_passes(read, latitude, height):
    unset = f"ant2-postype=llh\nant2-pos1={latitude}\nant2-pos2=0\nant2-pos3={height}\nfile-rcvantfile=\n"
    config = read(f"{SAVED}inpstr1-path=u:p@host/A=B\nmisc-svrcycle=10 # (ms)\nfile-cmdfile1=\n{unset}")
    assert (config.warnings, config.places_base) == ((), False)
    assert "line 2: SlipScan does not know the key pos2-novelty" in read(f"{SAVED}pos2-novelty=1").warnings[0]


def test_what_rtklib_ex_saves_passes(read, tmp_path):
    rtk = pytest.importorskip("pyrtklib5")
    rtk.resetsysopts()
    assert rtk.saveopts(str(tmp_path / "saved.conf"), "w", "", rtk.sysopts[0])
    config = read_config(tmp_path / "saved.conf").for_build(EX)
    assert (len(config.settings) > 80, config.warnings) == (True, ())


def test_each_build_gets_values_that_it_knows(read, rnx2rtkp, tmp_path):
    config = read("pos1-posmode=static-start\npos1-soltype=3\npos2-gloarmode=fix-and-hold\npos1-tidecorr=7")
    classic = config.for_build(CLASSIC)
    (tmp_path / "b.conf").write_bytes(classic.text())
    assert b"invalid" not in subprocess.run([rnx2rtkp, "-k", "b.conf", "x"], cwd=tmp_path, capture_output=True).stderr
    assert (classic.settings["pos1-posmode"], classic.direction, len(classic.warnings)) == ("kinematic", "combined", 3)
    assert config.for_build(EX) == config
    assert read("pos1-tidecorr=on").for_build(EX).settings["pos1-tidecorr"] == "1"
