"""With the real rnx2rtkp, except where a stand-in script plays a broken or endless one."""

import gzip
import os
import re
import shutil
import sys

import numpy as np
import pytest

from slipscan import Cancelled, SlipScanError, clean
from slipscan.core.jobs.compare_rtk import compare_rtk
from slipscan.core.report.rtk_summary import summary_lines
from slipscan.core.rtklib import find_program, read_pos
from slipscan.core.simulate import simulate

USER_CONFIG = "pos1-navsys=41\npos2-bdsarmode=on\npos1-frequency     =l1+l2  # (1:l1,2:l1+l2)\n"


@pytest.fixture(scope="module")
def sample(tmp_path_factory, rnx2rtkp):
    return simulate(tmp_path_factory.mktemp("rtk"), duration_s=50, slips=3)


@pytest.fixture
def compare(sample, tmp_path):
    def compared(settings=None, **changes):
        if settings is not None:
            changes["config"] = tmp_path / "mine.conf"
            changes["config"].write_text(settings)
        files = {"rover": sample.rover, "base": sample.base, "nav": sample.nav, "folder": tmp_path / "out"}
        return compare_rtk(**{**files, **changes})

    return compared


def worst_fix_m(run, sample):
    solution = run.solution
    true_m = sample.route_m[np.searchsorted(sample.times, solution.times)]
    return np.linalg.norm(solution.ecef_m - true_m, axis=1)[solution.fixed].max()


def stand_in(folder, code):
    path = folder / "rnx2rtkp"
    path.write_text(f"#!{sys.executable}\nimport os, sys, time\n{code}\n")
    path.chmod(0o755)
    return path


def test_cleaning_brings_the_fixes_back_and_everything_is_kept(sample, compare, tmp_path):
    shares = []
    result = compare(direction="forward", progress=shares.append)
    assert result.before.fix_rate < 60 < 90 < result.after.fix_rate
    assert worst_fix_m(result.after, sample) < 0.05
    assert result.after.resets >= len(sample.slips) > result.before.resets
    kept = {
        result.before.pos,
        result.after.pos,
        result.best_pos,
        result.best_layer,
        result.config,
        result.cleaned_rover,
        result.cleaned_base,
        result.report,
    }
    assert set((tmp_path / "out").glob("[!.]*")) == kept
    assert read_pos(result.after.pos).fixed.sum() == result.after.fixed
    assert summary_lines(result)[0] in result.report.read_text()
    assert not any("RTKLIB says" in warning for warning in result.warnings)
    assert np.diff(shares).min() > -1e-9
    assert shares[-1] == 1


def test_repair_leaves_nothing_to_reset(sample, compare):
    result = compare(repair=True)
    assert (result.after.fix_rate, result.after.resets) == (100, 0)
    assert worst_fix_m(result.after, sample) < 0.05


def test_a_flag_between_the_rovers_epochs_is_carried(rnx2rtkp, tmp_path):
    # The roles are swapped, so that the faster receiver, which has the slips, is the base.
    made = simulate(tmp_path, duration_s=300, base_interval_s=15, moving=False, slips=1)
    assert made.slips.time[0].astype("datetime64[s]").astype(int) % 15
    result = compare_rtk(made.base, made.rover, made.nav, tmp_path / "carried")
    assert result.carried_flags == result.after.resets == 2
    assert result.after.fix_rate > 90
    clean(made.rover, tmp_path / "flagged.obs", slips=made.slips)
    lost = compare_rtk(made.base, tmp_path / "flagged.obs", made.nav, tmp_path / "lost")
    assert lost.before.resets == 0, "RTKLIB alone misses the true flag"
    assert lost.after.resets == 2


def test_rtklib_never_touches_the_users_folder(sample, compare, tmp_path):
    folder = tmp_path / "测站 %Y *"
    folder.mkdir()
    (folder / "r.obs.gz").write_bytes(gzip.compress(sample.rover.read_bytes()))
    (folder / "r.obs").write_text("my only copy")
    (folder / "b.24d").write_text(sample.base.read_text(), encoding="utf-16")
    before = {path: path.read_bytes() for path in folder.iterdir()}
    result = compare(rover=folder / "r.obs.gz", base=folder / "b.24d", folder=folder / "out")
    assert result.after.fix_rate > 90
    assert {path: path.read_bytes() for path in folder.iterdir() if path.is_file()} == before


def test_the_users_settings_and_position_are_used(sample, compare):
    moved_m = np.add(sample.base_position_m, (1, 0, 0))
    position = "".join(f"ant2-pos{axis}={metres}\n" for axis, metres in enumerate(moved_m, 1))
    settings = f"{USER_CONFIG}pos1-soltype=combined\nout-solformat=enu\nout-outhead=off\nant2-postype=xyz\n{position}"
    result = compare(settings)
    assert result.base_source == "configuration"
    assert worst_fix_m(result.after, sample) == pytest.approx(1, abs=0.05)
    assert "forward" not in result.config.read_text()
    assert len(result.after.solution) == len(sample.times)
    assert result.after.resets < 2 * len(sample.slips)
    assert worst_fix_m(compare(settings, base_position="30.52, 114.49, 30").after, sample) < 0.05


def test_a_base_without_a_position_needs_one(sample, compare, tmp_path):
    base = tmp_path / "base.obs"
    base.write_text(re.sub(".*APPROX POSITION XYZ\n", "", sample.base.read_text()))
    with pytest.raises(SlipScanError, match="give the base position"):
        compare(base=base)
    assert compare(base=base, base_position=sample.base_position_m).after.fix_rate > 90


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"settings": "pos1-navsys=4\n"}, r"never share 4 satellites.*\(GLONASS\)"),
        ({"settings": "pos1-elmask=85\n"}, "pos1-elmask=85"),
        ({"settings": "file-rcvantfile=absent.atx\n"}, "absent.atx: no such file"),
        ({"base_position": "-30.52 -65 30"}, "m from where this file's codes put it"),
        ({"settings": "hello\n"}, "not an RTKLIB configuration"),
    ],
)
def test_no_solution_is_an_error_with_its_cause(compare, tmp_path, changes, cause):
    with pytest.raises(SlipScanError, match=cause):
        compare(**changes)
    assert not list(tmp_path.glob("out/*"))


def test_files_that_do_not_belong_together(sample, compare, tmp_path):
    other = simulate(tmp_path, start="2024-03-14T06:00", duration_s=10, slips=0)
    with pytest.raises(SlipScanError, match=r"no time in common.*2024-03-12.*2024-03-14"):
        compare(base=other.base)
    with pytest.raises(SlipScanError, match="navigation files lack the rover's time"):
        compare(nav=other.nav)
    with pytest.raises(SlipScanError, match="the same file"):
        compare(base=shutil.copy(sample.rover, tmp_path / "copy.obs"))
    with pytest.raises(SlipScanError, match="over an input"):
        compare(rover=shutil.copy(sample.rover, tmp_path / "rover-cleaned.obs"), folder=tmp_path)


@pytest.mark.posix("scripts that run as programs")
def test_the_program_is_found_or_the_message_says_how_to_get_it(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(SlipScanError, match="apt install rtklib"):
        find_program()
    program = stand_in(tmp_path, "")
    assert find_program() == find_program(tmp_path) == find_program(program) == program
    program.chmod(0o644)
    with pytest.raises(SlipScanError, match="not a program"):
        find_program(program)


@pytest.mark.parametrize(("code", "cause"), [("", "is it rnx2rtkp"), ("sys.exit('out of memory')", "1: out of memory")])
def test_a_program_that_fails(compare, tmp_path, code, cause):
    with pytest.raises(SlipScanError, match=cause):
        compare(program=stand_in(tmp_path, code))


def test_cancel_ends_the_program_and_leaves_nothing(compare, tmp_path):
    started = tmp_path / "started"
    code = f"print(os.getpid(), os.getcwd(), file=open({str(started)!r}, 'w'), flush=True)\ntime.sleep(600)"

    def cancel_once_started(share):
        if started.exists() and started.read_text().endswith("\n"):
            raise Cancelled

    with pytest.raises(Cancelled):
        compare(program=stand_in(tmp_path, code), progress=cancel_once_started)
    process_id, scratch = started.read_text().strip().split(" ", 1)
    with pytest.raises(ProcessLookupError):
        os.kill(int(process_id), 0)
    assert not os.path.exists(scratch)
    assert not list(tmp_path.glob("out/*"))


def test_without_matplotlib_there_is_all_but_the_report(compare, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.backends.backend_agg", None)
    result = compare()
    assert result.report is None
    assert "matplotlib" in result.warnings[-1]
    assert result.after.pos.is_file()


def test_real_files_keep_their_fixes(data, rnx2rtkp, tmp_path):
    folder = data / "rtk" / "moving"
    result = compare_rtk(folder / "rover.obs.gz", folder / "base.obs.gz", folder / "nav.rnx.gz", tmp_path)
    assert result.after.fix_rate > result.before.fix_rate - 2 > 85
    assert result.after.doubtful == 0
    assert result.conflicting_fixes <= result.before.doubtful, "where the runs disagree, the check knows which is wrong"


def test_few_solved_epochs_are_explained(sample, compare, tmp_path):
    header, *epochs = re.split("^(?=>)", sample.rover.read_text(), flags=re.MULTILINE)

    def wild(found):
        return f"{found[1]}{float(found[2]) + 60 * (int(found[1][1:]) % 3):14.3f}"

    epochs[10:] = [re.sub(r"(?m)^(G\d\d)(.{14})", wild, epoch) for epoch in epochs[10:]]
    (tmp_path / "wild.obs").write_text(header + "".join(epochs))
    (cause,) = compare(USER_CONFIG, rover=tmp_path / "wild.obs").obstacles
    assert re.match("RTKLIB solved only 10 of 50 epochs.*single-point test.*`prune`", cause)
