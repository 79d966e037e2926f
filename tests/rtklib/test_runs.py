"""Several runs and their merge, antennas and PPP, on RTKLIB-EX, which is there on Windows too."""

import json
import re
import shlex
import subprocess

import numpy as np
import pytest

from slipscan import SlipScanError, read_obs
from slipscan.core.cli import run
from slipscan.core.files.source import copy_plain, read_text
from slipscan.core.geodesy.ellipsoid import to_local
from slipscan.core.jobs import deliverables
from slipscan.core.jobs.compare_rtk import compare_rtk
from slipscan.core.report.rtk_summary import summary_lines
from slipscan.core.rinex.cutting import write_spans
from slipscan.core.rtklib import read_pos
from slipscan.core.simulate import simulate
from slipscan.core.survey import retrying

OWN = "pos1-navsys=41\npos2-bdsarmode=on\npos1-dynamics=off\npos2-armode=continuous\n"
PPP = "pos1-posmode=ppp-static\npos1-soltype=combined\npos1-navsys=9\npos1-ionoopt=dual-freq\npos1-tropopt=est-ztd\n"


@pytest.fixture(autouse=True)
def no_report(monkeypatch):
    def refuse():
        raise SlipScanError("no plots")

    monkeypatch.setattr(deliverables, "require_plots", refuse)


@pytest.fixture(scope="module")
def pole(tmp_path_factory):
    return simulate(tmp_path_factory.mktemp("pole"), duration_s=150, interval_s=5, moving=False, slips=0)


@pytest.fixture(scope="module")
def two_makes(tmp_path_factory):
    """The base's GLONASS L1 is off by 0.3 cycles per channel, and the rover restarts with three GPS satellites."""
    folder = tmp_path_factory.mktemp("makes")
    made = simulate(folder, duration_s=240, systems="GR", slips=0, baseline_m=300)
    tracks = read_obs(made.base).tracks
    channels = {name: round((tracks[name].frequency_hz["L1C"] - 1602e6) / 562_500) for name in tracks if name[0] == "R"}
    shifted = lambda line: f"{line[1]}{line[2]}{float(line[3]) + 0.3 * channels[line[1]]:14.3f}"  # noqa: E731
    made.base.write_text(re.sub(r"(?m)^(R\d\d)(.{16})( *\d+\.\d{3})", shifted, made.base.read_text()))
    header, *epochs = re.split("(?m)^(?=>)", made.rover.read_text())
    high = sorted(re.findall(r"(?m)^(G\d\d).{48}(.{14})", epochs[150]), key=lambda found: float(found[1]))[-3:]
    epochs[150:] = [re.sub(rf"(?m)^(?!{'|'.join(name for name, _ in high)})G\d\d", "J09", one) for one in epochs[150:]]
    epochs = [re.sub(r"(?m)^J09.*\n", "", epoch) for epoch in epochs]
    epochs[150] = re.sub(r"(?m)^([GR].{32}).(.{63}).", r"\g<1>1\g<2>1", epochs[150])
    made.rover.write_text(header + "".join(f"{one[:32]}{one.count(chr(10)) - 1:3}{one[35:]}" for one in epochs))
    return made


@pytest.fixture
def compare(rnx2rtkp_ex, pole, tmp_path):
    def compared(settings=None, sample=pole, **changes):
        if settings is not None:
            changes["config"] = tmp_path / "mine.conf"
            changes["config"].write_text(settings)
        files = {"rover": sample.rover, "base": sample.base, "nav": sample.nav, "folder": tmp_path / "out"}
        return compare_rtk(**{**files, "program": rnx2rtkp_ex, **changes})

    return compared


def antex(path, **heights_mm):
    lines = []
    for name, up_mm in heights_mm.items():
        lines += [("", "START OF ANTENNA"), (f"{name:16}NONE", "TYPE / SERIAL NO")]
        lines += [("     0.0  90.0  90.0", "ZEN1 / ZEN2 / DZEN"), ("   G01", "START OF FREQUENCY")]
        lines += [(f"{0:10.2f}{0:10.2f}{up_mm:10.2f}", "NORTH / EAST / UP"), ("   NOAZI    0.00    0.00", "")]
        lines += [("   G01", "END OF FREQUENCY"), ("", "END OF ANTENNA")]
    path.write_text("".join(f"{content:60}{label}\n" for content, label in lines))
    return path


def test_rtk_on_the_command_line_in_a_folder_with_a_foreign_name(rnx2rtkp_ex, tmp_path, capsys):
    made = simulate(tmp_path / "测站 ü", duration_s=40, slips=2)
    out = tmp_path / "测站 ü" / "结果"
    words = ["rtk", made.rover, "--base", made.base, "--nav", made.nav, "--prune", "--rnx2rtkp", rnx2rtkp_ex, "-o", out]
    assert run([*map(str, words), "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert (result["rtklib"], result["merged"]["runs"]) == ("EX", {"after": 40})
    assert np.linalg.norm(read_pos(out / "best.pos").ecef_m - made.route_m, axis=1).max() < 0.05
    assert not (out / "runs").exists(), "an easy pair gets no more runs"


def test_glonass_of_another_make_fixes_what_gps_cannot(rnx2rtkp, compare, two_makes, tmp_path):
    result = compare(sample=two_makes, program=rnx2rtkp, base_position=two_makes.base_position_m)
    assert result.after.confirmed_rate < 92 < 98 < result.best.confirmed_rate
    best = read_pos(result.best_pos)
    assert np.linalg.norm(best.ecef_m - two_makes.route_m, axis=1)[result.best.is_confirmed].max() < 0.1
    np.testing.assert_allclose(best.sigma_m, result.best.solution.sigma_m, atol=1e-4)
    names = [feature["properties"]["run"] for feature in json.loads(result.best_layer.read_text())["features"]]
    name = next(name for name in names if name not in ("after", "before"))
    assert name.startswith("glonass")
    assert "glonass" in "".join(summary_lines(result))
    command = shlex.split((tmp_path / "out" / "runs" / f"{name}.conf").read_text().splitlines()[1][2:])
    subprocess.run([rnx2rtkp, *command[1:]], cwd=tmp_path / "out", capture_output=True, check=True)
    again, kept = (read_pos(tmp_path / "out" / pos) for pos in ("again.pos", f"runs/{name}.pos"))
    np.testing.assert_array_equal(again.ecef_m, kept.ecef_m)


def test_the_users_settings_are_run_alone(compare, two_makes):
    result = compare("pos1-navsys=1\n", sample=two_makes)
    assert (result.best.confirmed_rate < 80, result.more_runs) == (True, ())


def test_only_the_stretch_in_trouble_is_run_again(rnx2rtkp, compare, two_makes, monkeypatch):
    monkeypatch.setattr(retrying, "MARGIN_S", 0)
    monkeypatch.setattr(retrying, "MARGIN_EPOCHS", 40)
    result = compare(sample=two_makes, program=rnx2rtkp, base_position=two_makes.base_position_m)
    part = read_pos(result.config.parent / "runs" / "glonass-forward-1.pos")
    assert len(part) < 145
    assert result.best.confirmed_rate > 95


@pytest.mark.parametrize(
    "form",
    [
        "out-solformat=xyz\nout-timeform=tow",
        "out-solformat=enu\nout-fieldsep=;",
        "out-degform=dms\nout-timesys=utc\nout-outvel=on",
        "out-solformat=nmea",
    ],
)
def test_the_merged_file_has_the_users_form(compare, pole, form):
    result = compare(f"{OWN}{form}\n")
    written, merged = read_pos(result.best_pos), result.best.solution
    assert (written.times == pole.times).all()
    assert np.abs(written.ecef_m - merged.ecef_m).max() < 0.002
    assert (written.quality == merged.quality).all()
    assert "nmea" in form or np.abs(written.sigma_m - merged.sigma_m).max() < 0.001
    last_lines = (re.sub(r"\d", "0", path.read_text().splitlines()[-1]) for path in (result.best_pos, result.after.pos))
    assert len({len(line.replace("-", " ").split()) for line in last_lines}) == 1


@pytest.mark.parametrize("settings", [None, OWN])
def test_calibrations_lead_from_mount_to_mount(compare, pole, tmp_path, settings):
    """The simulated antennas are phase centres. RTKLIB alone would take TALLER for TALL."""
    file = antex(tmp_path / "天线.txt", TALLER=400, TALL=150, SHORT=30)
    result = compare(settings, antex=file, base_antenna="short", rover_antenna="TALL NONE")
    error_m = to_local(np.median(result.best.solution.ecef_m, axis=0) - pole.route_m[0], pole.route_m[0])
    assert error_m == pytest.approx([0, 0, 0.03 - 0.15], abs=0.015)
    assert result.best.confirmed_rate > 80
    assert "Antenna calibrations: base SHORT NONE; rover TALL NONE" in summary_lines(result)
    again = compare(config=result.config, folder=tmp_path / "again")
    np.testing.assert_allclose(again.after.solution.ecef_m, result.after.solution.ecef_m, atol=1e-3, rtol=0)


def test_an_antenna_without_a_calibration_is_named(compare, tmp_path):
    antex(tmp_path / "a.atx", TALLER=400)
    warnings = "\n".join(compare(f"{OWN}file-rcvantfile=a.atx\nant1-anttype=TALL\n").warnings)
    assert "no calibration for the rover's antenna, TALL NONE" in warnings
    assert "leaves ant2-anttype empty" in warnings
    assert "is TALL NONE and the base's is SHORT NONE" in "".join(
        compare(rover_antenna="TALL", base_antenna="SHORT").warnings
    )


def test_ppp_needs_no_base_and_counts_no_fixes(rnx2rtkp_ex, pole, tmp_path, capsys):
    (tmp_path / "a.conf").write_text(PPP)
    words = ["rtk", pole.rover, "--nav", pole.nav, "--config", tmp_path / "a.conf", "--rnx2rtkp", rnx2rtkp_ex]
    assert run([*map(str, words), "-o", str(tmp_path / "out"), "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert result["base"] is None
    assert result["verdict"]["tone"] == "caution"
    assert "fix" not in result["verdict"]["headline"] + "".join(result["verdict"]["advice"])
    assert np.linalg.norm(np.subtract(result["point"]["ecef_m"], pole.route_m[0])) < 3
    assert result["point"]["sigma_up"] > 0.1
    assert any("broadcast orbits" in warning for warning in result["warnings"])


def test_ppp_uses_the_clock_file(data, compare, tmp_path):
    """The clocks are the SP3 file's own. One of them runs off in the second file, which must show."""
    orbits = [next(data.glob(f"stations/{name}")) for name in ("ESBC*MN.rnx.gz", "GRG0*SP3.gz")]
    copy_plain(next(data.glob("stations/ESBC*crx.gz")), tmp_path / "day.obs")
    hours = np.array(["2020-06-25T05:00", "2020-06-25T06:30"], "datetime64[ns]")
    write_spans(tmp_path / "day.obs", [(*hours, tmp_path / "rover.obs")])
    errors_m = []
    for drift_s in (0.0, 1e-10):
        lines = [f"{'     3.00           C':60}RINEX VERSION / TYPE", f"{'':60}END OF HEADER"]
        for number, epoch in enumerate(read_text(orbits[1]).decode().split("\n*")[1:]):
            time = "{:4.0f} {:02.0f} {:02.0f} {:02.0f} {:02.0f} {:9.6f}".format(*map(float, epoch.split()[:6]))
            for name, clock_us in re.findall(r"(?m)^P(G\d\d).{42}(.{14})", epoch):
                clock_s = float(clock_us) * 1e-6 + drift_s * number * (int(name[1:]) % 5) ** 2
                lines.append(f"AS {name}  {time}  1   {clock_s:19.12E}")
        (tmp_path / "a.clk").write_text("\n".join(lines) + "\n")
        settings = f"{PPP}pos1-navsys=1\npos1-sateph=precise\nant1-anttype=*\n"
        result = compare(settings, rover=tmp_path / "rover.obs", base=None, nav=[*orbits, tmp_path / "a.clk"])
        errors_m.append(np.linalg.norm(np.subtract(result.point.ecef_m, result.rover.observations.position_m)))
    assert errors_m[0] < 1.5 < errors_m[1], "the header is in ETRS89, which is 0.8 m from the orbits' frame"
    assert "frame of the orbits" in summary_lines(result)[-1]


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"base": None}, "a base is needed"),
        ({"base": None, "settings": OWN}, "a base is needed"),
        ({"base": None, "settings": f"{PPP}pos1-sateph=precise"}, "add an SP3 file"),
        ({"clocks": __file__}, "not a RINEX clock file"),
        ({"antex": np.__file__}, "no antenna calibration"),
        ({"base_antenna": 5}, "as text"),
    ],
)
def test_what_cannot_work_is_refused(compare, changes, cause):
    with pytest.raises(SlipScanError, match=cause):
        compare(**changes)
