import os
import signal
import stat
import subprocess
import sys

import pytest

from slipscan import Cancelled, SlipScanError
from slipscan.core.files import output
from slipscan.core.files.output import check_output, make_folder, outputs_together, whole_file
from slipscan.core.files.scratch import scratch_folder

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals, links and devices")


@pytest.fixture(params=["nameless", "named", "nameless without links"])
def earlier(request, tmp_path, monkeypatch):
    """An output of an earlier run, under each way of writing."""

    def no_link(*arguments, **keywords):
        raise PermissionError

    if request.param == "named":
        monkeypatch.setattr(output, "_open_nameless", lambda folder: None)
    elif request.param == "nameless without links":
        monkeypatch.setattr(os, "link", no_link)
    (tmp_path / "out").write_bytes(b"earlier")
    return tmp_path / "out"


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_the_earlier_file_stands_until_the_new_one_is_whole(earlier):
    earlier.chmod(0o640)
    with whole_file(earlier) as stream:
        stream.write(b"new")
        stream.flush()
        assert earlier.read_bytes() == b"earlier"
    assert contents(earlier.parent) == {"out": b"new"}
    assert os.name != "posix" or stat.S_IMODE(earlier.stat().st_mode) == 0o640


@pytest.mark.parametrize("stop", [Cancelled, KeyboardInterrupt])
def test_a_cancel_leaves_nothing(earlier, stop):
    with pytest.raises(stop), whole_file(earlier) as stream:
        stream.write(b"half")
        raise stop
    assert contents(earlier.parent) == {"out": b"earlier"}


def write_in_a_child(path, before="", during=""):
    program = (
        "import os, resource, signal, sys; from slipscan.core.files.output import whole_file\n"
        f"{before}\nwith whole_file(sys.argv[1]) as stream:\n"
        f"    stream.write(bytes(100_000)); stream.flush(); {during}"
    )
    return subprocess.run([sys.executable, "-B", "-c", program, path], capture_output=True, text=True, check=False)


@pytest.mark.skipif(sys.platform != "linux", reason="needs POSIX signals, and Linux's files without a name")
def test_a_kill_leaves_nothing(tmp_path):
    (tmp_path / "out").write_bytes(b"earlier")
    run = write_in_a_child(tmp_path / "out", during="os.kill(os.getpid(), signal.SIGKILL)")
    assert run.returncode == -signal.SIGKILL
    assert contents(tmp_path) == {"out": b"earlier"}


@posix_only
def test_running_out_of_room_leaves_nothing(tmp_path):
    (tmp_path / "out").write_bytes(b"earlier")
    run = write_in_a_child(tmp_path / "out", before="resource.setrlimit(resource.RLIMIT_FSIZE, (5000, 5000))")
    assert run.stderr.splitlines()[-1].endswith("out: cannot write: File too large")
    assert contents(tmp_path) == {"out": b"earlier"}


@posix_only
def test_an_input_is_protected_through_links(tmp_path):
    original = tmp_path / "in.obs"
    original.write_bytes(b"data")
    (tmp_path / "soft").symlink_to(original)
    (tmp_path / "folder").symlink_to(tmp_path)
    os.link(original, tmp_path / "hard")
    for name in ("in.obs", "soft", "hard", "folder/in.obs", "gone/../in.obs"):
        for target, given in ((tmp_path / name, original), (original, tmp_path / name.removeprefix("gone/../"))):
            with pytest.raises(SlipScanError, match="will not write over an input"):
                check_output(target, [None, given])


@posix_only
def test_a_link_is_written_through_and_a_pipe_written_to(tmp_path):
    (tmp_path / "link").symlink_to(tmp_path / "real")
    os.mkfifo(tmp_path / "pipe")
    reader = os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK)
    for name in ("link", "pipe"):
        with whole_file(tmp_path / name) as stream:
            stream.write(b"new")
    assert (tmp_path / "real").read_bytes() == os.read(reader, 9) == b"new"
    os.close(reader)
    assert (tmp_path / "link").is_symlink()
    assert (tmp_path / "pipe").is_fifo()


@pytest.mark.parametrize(
    ("name", "message"),
    [("", "it is a folder"), ("new/", "it is a folder"), ("gone/out", "its folder does not exist"), ("x" * 300, "")],
    ids=range(4),
)
def test_outputs_that_cannot_be_written(tmp_path, name, message):
    with pytest.raises(SlipScanError, match=f"cannot write: {message}"), whole_file(f"{tmp_path}/{name}") as stream:
        stream.write(b"new")
    assert contents(tmp_path) == {}


def test_make_folder(tmp_path):
    assert make_folder(tmp_path / "a" / "b").is_dir()
    (tmp_path / "file").touch()
    with pytest.raises(SlipScanError, match="cannot make the folder"):
        make_folder(tmp_path / "file" / "b")


def write(path, content=b"new"):
    with whole_file(path) as stream:
        stream.write(content)


@pytest.fixture
def hold_open(monkeypatch):
    """Opens a file. Outside Windows, its refusal to move or replace such a file is imitated."""
    held = {}

    def refusing(move):
        def moved(source, target):
            if {os.fspath(source), os.fspath(target)} & set(held):
                raise PermissionError(13, "used by another process")
            move(source, target)

        return moved

    if os.name != "nt":
        monkeypatch.setattr(os, "rename", refusing(os.rename))
        monkeypatch.setattr(os, "replace", refusing(os.replace))
    yield lambda path: held.setdefault(os.path.realpath(path), path.open("rb"))
    for stream in held.values():
        stream.close()


def test_an_output_that_is_held_open_is_refused_before_the_work(earlier, hold_open):
    check_output(earlier)
    hold_open(earlier)
    with pytest.raises(SlipScanError, match=r"out: cannot write: another program has the file open\. Close it"):
        check_output(earlier)


def test_outputs_appear_together(earlier):
    with outputs_together():
        write(earlier)
        with outputs_together():
            write(earlier.with_name("second"))
        assert (earlier.read_bytes(), earlier.with_name("second").exists()) == (b"earlier", False)
    assert contents(earlier.parent) == {"out": b"new", "second": b"new"}


def test_an_output_that_stays_open_holds_back_no_other(earlier):
    with whole_file(earlier.with_name("table")):
        write(earlier)
        assert earlier.read_bytes() == b"new"


def test_a_failure_after_the_first_output_keeps_the_earlier_files(earlier):
    with pytest.raises(Cancelled), outputs_together():
        write(earlier)
        raise Cancelled
    assert contents(earlier.parent) == {"out": b"earlier"}


def test_an_output_opened_during_the_work_keeps_all_earlier_files(earlier, hold_open):
    table = earlier.with_name("table")
    table.write_bytes(b"earlier table")
    with pytest.raises(SlipScanError, match="table: cannot write: another program"), outputs_together():
        for path in (earlier, earlier.with_name("fresh"), table):
            write(path)
        hold_open(table)
    assert contents(earlier.parent) == {"out": b"earlier", "table": b"earlier table"}


def test_new_files_are_taken_back_when_the_last_cannot_appear(earlier):
    with pytest.raises(SlipScanError, match="last: cannot write"), outputs_together():
        for name in ("out", "fresh", "last"):
            write(earlier.with_name(name))
        earlier.with_name("last").mkdir()
    earlier.with_name("last").rmdir()
    assert contents(earlier.parent) == {"out": b"earlier"}


def test_a_scratch_folder_goes_with_its_files():
    with scratch_folder() as folder:
        (folder / "file").touch()
    assert not folder.exists()


def test_a_scratch_folder_that_cannot_be_removed_changes_no_outcome(tmp_path, monkeypatch):
    def refuse(*arguments, **keywords):
        raise PermissionError(13, "used by another process")

    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    with monkeypatch.context() as patch:
        patch.setattr(os, "unlink", refuse)
        with scratch_folder() as folder:
            (folder / "file").touch()
        with pytest.raises(SlipScanError, match="the real cause"), scratch_folder() as second:
            (second / "file").touch()
            raise SlipScanError("the real cause")
    assert (folder / "file").exists()
