"""The base, the heights, the settings and what a survey delivers, against simulated truth."""

import csv
import json
import re

import numpy as np
import pytest

from slipscan import SlipScanError, read_obs
from slipscan.core.cli import run
from slipscan.core.geodesy.ellipsoid import from_local, to_ecef, to_geographic, to_local
from slipscan.core.jobs import deliverables
from slipscan.core.jobs.clean import write_cleaned
from slipscan.core.jobs.compare_rtk import compare_rtk
from slipscan.core.report.rtk_summary import summary_lines
from slipscan.core.report.rtk_verdict import verdict
from slipscan.core.rtklib import read_pos
from slipscan.core.rtklib.config import read_config
from slipscan.core.rtklib.workspace import with_plain_paths
from slipscan.core.simulate import simulate

OWN = "pos1-navsys=41\npos2-bdsarmode=on\npos1-dynamics=off\npos2-armode=continuous\n"


@pytest.fixture(autouse=True)
def no_report(monkeypatch):
    """Drawing takes longer than all the rest."""

    def refuse():
        raise SlipScanError("no plots")

    monkeypatch.setattr(deliverables, "require_plots", refuse)


@pytest.fixture(scope="module")
def flight(tmp_path_factory, rnx2rtkp):
    return simulate(tmp_path_factory.mktemp("flight"), duration_s=40, slips=0, marks=5)


@pytest.fixture(scope="module")
def pole(tmp_path_factory, rnx2rtkp):
    return simulate(tmp_path_factory.mktemp("pole"), duration_s=200, interval_s=5, moving=False, slips=0)


@pytest.fixture
def compare(pole, tmp_path):
    def compared(settings=None, sample=pole, **changes):
        if settings is not None:
            changes["config"] = tmp_path / "mine.conf"
            changes["config"].write_text(settings)
        files = {"rover": sample.rover, "base": sample.base, "nav": sample.nav, "folder": tmp_path / "out"}
        return compare_rtk(**{**files, **changes})

    return compared


def below(position_m, height_m):
    return position_m - from_local(np.array([0, 0, height_m]), position_m)


def on_a_pole(path, antenna_m, height_m, folder, model=""):
    """A copy whose header has the marker's position and the antenna's height."""
    text = path.read_text()
    for label, content in {
        "APPROX POSITION XYZ": "".join(f"{axis:14.4f}" for axis in below(antenna_m, height_m)),
        "ANTENNA: DELTA H/E/N": f"{height_m:14.4f}{0:14.4f}{0:14.4f}",
        "ANT # / TYPE": " " * 20 + model,
    }.items():
        text = re.sub(f".*{label}", f"{content:60}{label}", text)
    (folder / path.name).write_text(text)
    return folder / path.name


def error_m(result, sample):
    """East, north and up from the true antenna to the fixes."""
    solution = result.best.solution
    assert result.best.confirmed_rate > 80
    return to_local(np.median(solution.ecef_m[solution.fixed], axis=0) - sample.route_m[0], sample.route_m[0])


def only_epochs(path, keep, target):
    header, *epochs = re.split("^(?=>)", path.read_text(), flags=re.MULTILINE)
    target.write_text(header + "".join(epochs[keep]))
    return target


@pytest.mark.parametrize("settings", [None, f"{OWN}ant2-postype=rinexhead\nant2-anttype=*\n"])
def test_the_headers_antenna_height_counts_once(either_build, rnx2rtkp, compare, pole, tmp_path, settings):
    base = on_a_pole(pole.base, pole.base_position_m, 2.0, tmp_path)
    result = compare(settings, base=base, program=either_build)
    assert result.build == ("2.4.3" if either_build == rnx2rtkp else "EX")
    assert error_m(result, pole) == pytest.approx([0, 0, 0], abs=0.02)
    assert result.station.height_m == 2
    assert verdict(result).tone == "caution"
    assert "only as good as that position" in verdict(result).advice[-1]


def test_given_heights_lead_from_marker_to_marker(either_build, compare, pole, tmp_path):
    base = on_a_pole(pole.base, pole.base_position_m, 0.7, tmp_path)
    heights = {"base_position": below(pole.base_position_m, 1.5), "base_height_m": 1.5, "rover_height_m": 1.8}
    result = compare(f"{OWN}ant2-anttype=*\n", base=base, program=either_build, mode="static", **heights)
    assert error_m(result, pole) == pytest.approx([0, 0, -1.8], abs=0.02)
    assert result.point.fixed
    assert result.point.ecef_m == pytest.approx(below(pole.route_m[0], 1.8), abs=0.01)
    assert result.baseline_m == pytest.approx(np.linalg.norm(pole.route_m[0] - pole.base_position_m), abs=0.05)
    assert verdict(result).tone == "good"
    assert re.search(r"base 1\.500 m.*rover 1\.800 m", "\n".join(summary_lines(result)))
    assert not any("not used" in warning for warning in result.warnings)


def test_a_header_height_that_goes_unused_is_named(compare, pole, tmp_path):
    base = on_a_pole(pole.base, pole.base_position_m, 2.0, tmp_path)
    rover = on_a_pole(pole.rover, pole.route_m[0], 1.25, tmp_path)
    result = compare(f"{OWN}ant2-anttype=*\n", rover=rover, base=base, base_position=pole.base_position_m)
    assert error_m(result, pole) == pytest.approx([0, 0, 0], abs=0.02)
    assert re.search(r"`rover_height_m` to 1\.25\n.*`base_height_m` to 2", "\n".join(result.warnings))


def test_an_antenna_model_under_a_foreign_name_is_applied_and_checked(either_build, compare, pole, tmp_path):
    records = [("     1.4", "ANTEX VERSION / SYST"), ("", "END OF HEADER"), ("", "START OF ANTENNA")]
    records.append(("TALL            NONE", "TYPE / SERIAL NO"))
    for band in ("G01", "G02", "G05"):
        centre = ("      0.00      0.00    150.00", "NORTH / EAST / UP")
        records += [(f"   {band}", "START OF FREQUENCY"), centre, ("   NOAZI" + "    0.00" * 19, "")]
        records.append((f"   {band}", "END OF FREQUENCY"))
    antex = "".join(f"{content:60}{label}\n" for content, label in [*records, ("", "END OF ANTENNA")])
    (tmp_path / "Höhe.atx").write_text(antex)
    config = tmp_path / "ansi.conf"
    config.write_bytes(f"{OWN}ant2-anttype=*\nfile-rcvantfile=Höhe.atx\n".encode("cp1252"))
    # The phase centre is 15 cm above the mount, which is 1 m above the marker.
    base = on_a_pole(pole.base, below(pole.base_position_m, 0.15), 1.0, tmp_path, "TALL            NONE")
    assert error_m(compare(base=base, config=config, program=either_build), pole) == pytest.approx([0, 0, 0], abs=0.02)


@pytest.mark.parametrize(("name", "encoding"), [("天线", "utf-8"), ("天线", "gbk"), ("антенна", "cp1251")])
def test_rtklib_gets_files_under_plain_names(tmp_path, name, encoding):
    (tmp_path / f"{name}.atx").write_text("the model")
    (tmp_path / "a.conf").write_bytes(f"file-rcvantfile ={name}.atx\n".encode(encoding))
    plain = with_plain_paths(read_config(tmp_path / "a.conf"), tmp_path).settings["file-rcvantfile"]
    assert plain.isascii()
    assert plain.endswith(".atx")
    assert (tmp_path / plain).read_text() == "the model"


def test_flags_override_the_configuration(either_build, compare, pole):
    own = f"{OWN}pos1-posmode=static\npos1-soltype=forward\npos1-elmask=5\nout-height=geodetic\n"
    result = compare(own, program=either_build, mode="kinematic", direction="backward", elevation_mask_deg=30)
    assert result.point is None
    assert re.search(r"soltype +=backward.*elmask +=30", result.config.read_text(), re.DOTALL)
    assert error_m(result, pole) == pytest.approx([0, 0, 0], abs=0.03), "no geoid is applied"
    assert any("above the geoid" in warning for warning in result.warnings)
    masked = compare(own, program=either_build, snr_mask_dbhz=45).best.solution.satellites
    assert masked.max() < compare(own, program=either_build).best.solution.satellites.min()


def test_the_times_without_a_base_are_told_before_the_run(compare, pole, tmp_path):
    told = []
    result = compare(
        base=only_epochs(pole.base, slice(20), tmp_path / "half.obs"),
        early_warning=lambda warning: told.append((warning, (tmp_path / "out" / "best.pos").exists())),
    )
    gap = "here is no base from 2024-03-12 06:01:40 to 06:03:15 GPS time (20 of the rover's 40 epochs)"
    assert gap in told[0][0]
    assert not told[0][1]
    assert gap in " ".join(verdict(result).advice)
    assert "repair" not in " ".join(verdict(result).advice)


def test_several_files_of_each_receiver_are_joined(compare, pole, tmp_path):
    spans = {"late": slice(25, None), "early": slice(15), "middle": slice(10, 30)}
    bases = [only_epochs(pole.base, span, tmp_path / f"b-{name}.obs") for name, span in spans.items()]
    rovers = [only_epochs(pole.rover, slice(*ends), tmp_path / f"r{ends[0]}.obs") for ends in ((20, 40), (0, 20))]
    result = compare(rover=rovers, base=bases)
    assert (result.best.confirmed, result.obstacles) == (40, ())
    assert result.base.observations.path == tmp_path / "out" / "base-joined.obs"
    write_cleaned(result.base, tmp_path / "again.obs")
    assert (read_obs(tmp_path / "again.obs").times == pole.times).all()
    with pytest.raises(SlipScanError, match="not from the same station"):
        compare(base=[bases[0], rovers[1]])


def test_a_base_slip_is_seen_by_a_rover_between_the_seconds(either_build, compare, tmp_path):
    made = simulate(tmp_path, duration_s=100, interval_s=0.2, systems="GE", moving=False, slips=0)
    rover = only_epochs(made.rover, slice(3, None, 25), tmp_path / "rover.obs")  # at 0.6 s, 5.6 s and so on
    header, *epochs = re.split("^(?=>)", made.base.read_text(), flags=re.MULTILINE)
    records = [line for line in epochs[0].splitlines() if line[0] == "G"]
    strongest = max(records, key=lambda line: float(line[51:65]))[:3]

    def slipped(found):
        """By 9 and 7 cycles, which RTKLIB's own test misses."""
        line = found[0]
        return f"{line[:19]}{float(line[19:33]) + 9:14.3f}{line[33:83]}{float(line[83:97]) + 7:14.3f}{line[97:]}"

    epochs = epochs[::5]
    epochs[48:] = [re.sub(f"(?m)^{strongest}.*", slipped, epoch) for epoch in epochs[48:]]
    (tmp_path / "base.obs").write_text(header + "".join(epochs))
    result = compare(sample=made, rover=rover, base=tmp_path / "base.obs", program=either_build, direction="forward")
    assert not result.before.is_confirmed[10:].any()
    assert result.after.is_confirmed[11:].all()


def test_what_is_excluded_is_missing_from_both_runs(compare, pole):
    whole, result = compare(), compare(exclude=["E", "06:01:00-06:01:45"])
    for one in (result.before, result.after):
        assert one.epochs == len(one.solution) == 30
        assert one.solution.satellites.max() < whole.best.solution.satellites.min()
    assert not result.obstacles


def test_a_file_that_was_cleaned_before_is_named(compare, tmp_path):
    first = compare(prune=True, exclude="E", folder=tmp_path / "first")
    assert any(
        "rover-cleaned.obs: SlipScan has cleaned" in line for line in compare(rover=first.cleaned_rover).warnings
    )


def test_the_times_without_orbits_are_told(compare, tmp_path):
    long = simulate(
        tmp_path / "long", start="2024-03-12T02:00", duration_s=8 * 3600, interval_s=900, moving=False, slips=0
    )
    early = simulate(tmp_path / "early", start="2024-03-12T02:00", duration_s=10, slips=0)
    result = compare(sample=long, nav=early.nav, systems="G")
    assert re.search(r"no orbits from 2024-03-12 0[4-8]:\d\d:00 to 09:45:00", result.obstacles[0])


def test_camera_marks_get_positions_and_photos(either_build, compare, flight, tmp_path):
    photos = tmp_path / "photos"
    photos.mkdir()
    for number in (1, 2, 4, 5, 6):
        (photos / f"DJI_{number:04}.JPG").touch()
    chosen = {
        "sample": flight,
        "events": flight.marks,
        "photos": photos,
        "program": either_build,
        "rover_height_m": 0.3,
    }
    with open(compare(**chosen).events_csv, encoding="utf-8-sig") as table:
        rows = list(csv.DictReader(table))
    assert [row["photo"] for row in rows] == [f"DJI_{number:04}.JPG" if number != 3 else "" for number in range(1, 6)]
    found_m = to_ecef(*(np.array([row[name] for row in rows], float) for name in ("longitude", "latitude", "height")))
    assert np.linalg.norm(found_m - flight.exposures.camera_m, axis=1).max() < 0.1
    compare()
    assert not (tmp_path / "out" / "events.csv").exists(), "a folder holds the results of one run"


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"mode": "flying"}, "unknown `mode`"),
        ({"elevation_mask_deg": 90}, "elevation_mask_deg"),
        ({"snr_mask_dbhz": -1}, "snr_mask_dbhz"),
        ({"base_height_m": 180}, "base_height_m.*in metres"),
        ({"base_crs": "EPSG:32632"}, "`base_position`, which is not given"),
        ({"photos": "."}, "no time marks"),
        ({"event_delay_s": float("nan")}, "event_delay_s"),
        ({"nav": None}, "needs orbits"),
        ({"base": []}, "no file is given for the base"),
    ],
)
def test_what_cannot_work_is_refused_before_anything_is_written(compare, tmp_path, changes, cause):
    with pytest.raises(SlipScanError, match=cause):
        compare(**changes)
    assert not (tmp_path / "out").exists()


def test_a_static_point_on_the_command_line(pole, tmp_path, capsys):
    longitude, latitude, height_m = map(float, to_geographic(pole.base_position_m))
    position = [f"{value:.9f}".replace(".", ",") for value in (latitude, longitude - 360, height_m - 1.5)]
    words = ["rtk", "--base", pole.base, "--base-position", *position, pole.rover, "--nav", pole.nav, "-o", tmp_path]
    assert run([*map(str, words), "--base-height", "1,5", "--mode", "static", "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert result["point"]["ecef_m"] == pytest.approx(pole.route_m[0], abs=0.01)
    assert result["base_position"]["antenna_ecef_m"] == pytest.approx(pole.base_position_m, abs=1e-3)
    best = result[result["best"]]
    assert best["confirmed"] == best["fixed"] == read_pos(result["outputs"]["best_solution"]).fixed.sum() > 30
    layer = json.loads((tmp_path / "point.geojson").read_text())
    assert layer["features"][0]["geometry"]["coordinates"][2] == result["point"]["height"]
