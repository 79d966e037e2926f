"""Packings, encodings and limits."""

import bz2
import gzip
import io
import os
import subprocess
import sys
import zipfile
import zlib

import hatanaka
import ncompress
import pytest
from rinex_samples import assert_same_observations, epoch, epochs, header, record, saved, table, tidy, without_comments

from slipscan import SlipScanError, read_obs
from slipscan.core.files import limits, source
from slipscan.core.rinex import write_obs

TEXT = tidy(3, 40).encode()
NAVIGATION = record("     3.04           N: GNSS NAV DATA", "RINEX VERSION / TYPE").encode()


def zipped(**members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return stream.getvalue()


def compact(text=TEXT):
    return hatanaka.rnx2crx(text)


PACKINGS = {
    "gzip": lambda: gzip.compress(TEXT),
    "gzip twice": lambda: gzip.compress(gzip.compress(TEXT)),
    "two gzip members and padding": lambda: gzip.compress(TEXT[:999]) + gzip.compress(TEXT[999:]) + bytes(512),
    "bzip2": lambda: bz2.compress(TEXT),
    "zip": lambda: zipped(a=TEXT),
    "zip with orbits and notes": lambda: zipped(nav=NAVIGATION, readme=b"notes", obs=gzip.compress(compact())),
    "compress": lambda: ncompress.compress(TEXT),
    "Hatanaka": compact,
    "Hatanaka and compress": lambda: ncompress.compress(compact()),
    "Hatanaka and bzip2": lambda: bz2.compress(compact()),
    "Hatanaka with a mark and CRLF": lambda: b"\xef\xbb\xbf" + compact().replace(b"\n", b"\r\n") + b"\x1a",
}


@pytest.fixture(params=["the hatanaka package", "numpy alone"])
def either_decoder(request, monkeypatch):
    if request.param == "numpy alone":
        monkeypatch.setitem(sys.modules, "ncompress", None)
        monkeypatch.setattr("slipscan.core.files.hatanaka.find_crx2rnx", lambda: None)


@pytest.mark.parametrize("packing", PACKINGS)
def test_every_packing_is_known_by_content(tmp_path, packing, either_decoder):
    path = saved(tmp_path, PACKINGS[packing](), "测站 one.TXT")
    found = read_obs(path)
    assert_same_observations(found, read_obs(saved(tmp_path, TEXT)))
    assert (source.sniff(path), found.warnings) == ("obs", ())
    write_obs(found, table((0, "", "", "clock_jump", "none")), tmp_path / "out")
    assert without_comments((tmp_path / "out").read_bytes()) == TEXT


def test_hatanaka_files_joined(tmp_path, either_decoder):
    later = (header() + "".join(epochs(3, 40)[20:])).encode()
    joined = gzip.compress(compact(tidy(3, 20).encode())) + gzip.compress(compact(later))
    assert_same_observations(read_obs(saved(tmp_path, joined)), read_obs(saved(tmp_path, TEXT)))


@pytest.mark.parametrize(
    "pack", [gzip.compress, compact, lambda text: gzip.compress(compact(text)), lambda text: ncompress.compress(text)]
)
def test_a_cut_stream_gives_its_whole_epochs_and_a_warning(tmp_path, pack, either_decoder):
    packed, whole = pack(TEXT), read_obs(saved(tmp_path, TEXT))
    for length in range(len(packed) * 3 // 4, len(packed) - 30, 53):
        found = read_obs(saved(tmp_path, packed[:length]))
        assert 1 < len(found.times) <= 40
        for name, values in found.tracks["G03"].values.items():
            assert values.tolist() == whole.tracks["G03"].values[name][: len(values)].tolist()
    assert read_obs(saved(tmp_path, packed[: len(packed) * 9 // 10])).warnings


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (gzip.compress(TEXT)[:-8] + bytes(8), "the packed data are damaged"),
        (bz2.compress(TEXT)[:200], "cut off before its first line"),
        (zipped(a=TEXT)[:-30], "cannot unpack the zip archive"),
        (zipped(a=TEXT, b=TEXT), "holds 2 such files"),
        (zipped(a=b"one", b=b"two"), "holds no observation file"),
    ],
    ids=range(5),
)
def test_damaged_and_ambiguous_packings(tmp_path, content, message):
    with pytest.raises(SlipScanError, match=message):
        read_obs(saved(tmp_path, content))


def test_a_packed_file_is_unpacked_again_when_the_spool_has_no_room(tmp_path, monkeypatch):
    def full(*arguments):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("tempfile.SpooledTemporaryFile.write", full)
    found = read_obs(saved(tmp_path, gzip.compress(TEXT)))
    write_obs(found, table((0, "", "", "clock_jump", "none")), tmp_path / "out")
    assert without_comments((tmp_path / "out").read_bytes()) == TEXT


def test_sniff_and_plain_copies(tmp_path):
    kinds = {NAVIGATION: "nav", b"#dP2020  6 25": "sp3", b"": None, b"\x1f\x8bjunk": None, b"PK\x03\x04": None}
    assert {content: source.sniff(saved(tmp_path, content)) for content in kinds} == kinds
    assert source.sniff(tmp_path) is source.sniff(tmp_path / "gone") is None
    assert source.read_text(saved(tmp_path, zipped(obs=TEXT, nav=NAVIGATION))) == NAVIGATION
    source.copy_plain(saved(tmp_path, TEXT.decode().replace("\n", "\r\n").encode("utf-16")), tmp_path / "plain")
    assert (tmp_path / "plain").read_bytes() == TEXT


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (TEXT + b"1" * 2**21 + b"\n", "line 165: a line is longer than the limit"),
        (
            header(3, [f"L{index:02x}" for index in range(257)]).encode(),
            "line 3: more observation types than the limit",
        ),
        (TEXT + b"> damaged\n" * 100_010 + TEXT, "more damaged records than the limit"),
    ],
    ids=["line", "types", "damage"],
)
def test_limits(tmp_path, content, message):
    with pytest.raises(SlipScanError, match=message):
        read_obs(saved(tmp_path, content))


def test_the_most_types_that_are_allowed(tmp_path):
    types = ["L1C", *(f"Z{index:02X}" for index in range(limits.MAX_TYPES - 1))]
    found = read_obs(saved(tmp_path, header(3, types) + epoch(3, 0, {"G01": [1.5] * len(types)})))
    assert list(found.tracks["G01"].values) == types


def test_a_file_over_the_size_limit_is_refused_unread(tmp_path):
    path = saved(tmp_path, TEXT)
    os.truncate(path, limits.MAX_UNPACKED_BYTES + 1)
    with pytest.raises(SlipScanError, match="larger than the limit of 8 GiB"):
        read_obs(path)


@pytest.mark.skipif(sys.platform != "linux", reason="needs POSIX resource limits, as Linux enforces them")
@pytest.mark.parametrize("filler", [b"\0", b"\n", epochs()[0].encode()], ids=["zeros", "empty lines", "epochs"])
def test_a_bomb_is_refused_under_a_memory_cap(tmp_path, filler):
    member = zlib.compressobj(wbits=31)
    member = member.compress(filler * (2**24 // len(filler))) + member.flush()
    bomb = saved(tmp_path, gzip.compress(gzip.compress(TEXT) + member * 200))  # over 3 GiB
    program = (
        "import resource, sys; resource.setrlimit(resource.RLIMIT_AS, (2**31, 2**31)); import slipscan\n"
        "for read in (slipscan.read_obs, slipscan.read_nav):\n"
        "    try: read(sys.argv[1])\n"
        "    except slipscan.SlipScanError as error: print(error)"
    )
    run = subprocess.run([sys.executable, "-c", program, bomb], capture_output=True, text=True, check=True)
    assert ["limit" in line for line in run.stdout.splitlines()] == [True, True]
