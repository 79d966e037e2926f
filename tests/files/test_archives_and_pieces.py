"""A receiver's data as downloads and loggers deliver them: in archives, hour by hour, or split at any byte."""

import gzip
import io
import random
import tarfile
import zipfile

import pytest
from raw_log_samples import rtcm_log, ubx_frame, ubx_log
from rinex_samples import assert_same_observations, saved

from slipscan import SlipScanError, read_nav, read_obs
from slipscan.core.orbits import nav_beside
from slipscan.core.rinex import write_obs
from slipscan.core.setup.inputs import copy_orbits, read_inputs
from slipscan.core.simulate import simulate
from slipscan.core.simulate.file_troubles import in_parts
from slipscan.core.slips import Slips


def tarred(members, mode="w:gz"):
    stream = io.BytesIO()
    with tarfile.open(fileobj=stream, mode=mode) as archive:
        archive.addfile(link := tarfile.TarInfo("./empty"))
        link.name, link.type, link.linkname = "link", tarfile.SYMTYPE, "nowhere"
        archive.addfile(link)
        for name, content in members.items():
            entry = tarfile.TarInfo(f"./day/{name}")
            entry.size = len(content)
            archive.addfile(entry, io.BytesIO(content))
    return stream.getvalue()


def zipped(members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return stream.getvalue()


@pytest.fixture(scope="module")
def sample(tmp_path_factory):
    return simulate(tmp_path_factory.mktemp("sample"), duration_s=60, interval_s=10, slips=0, systems="G")


FORMS = {
    "tar": lambda hours, nav: [tarred({"a": hours[0], "b": hours[1], "c": hours[2], "n": nav}, "w")],
    "tar.gz": lambda hours, nav: [tarred({"n.gz": gzip.compress(nav), **dict(zip("cab", map(gzip.compress, hours)))})],
    "several": lambda hours, nav: [zipped({"o": hours[2]}), tarred({"o": hours[0], "n": nav}, "w:bz2"), hours[1]],
    "nested": lambda hours, nav: [tarred({f"{at}.zip": zipped({"o": o, "n": nav}) for at, o in enumerate(hours)})],
}


@pytest.mark.parametrize("form", FORMS)
def test_archives_serve_as_base_and_orbits(sample, tmp_path, form):
    contents = FORMS[form]([text.encode() for text in in_parts(sample.base.read_text(), 2)], sample.nav.read_bytes())
    paths = [saved(tmp_path, content, f"download{at}") for at, content in enumerate(contents)]
    inputs = read_inputs(sample.rover, base=paths)
    assert_same_observations(inputs.base, read_obs(sample.base))
    assert set(inputs.base.paths) == set(paths)
    assert (inputs.warnings, inputs.base.warnings) == ((), ())
    copy_orbits(inputs.orbits, tmp_path)
    assert read_nav(tmp_path / "orbits1.nav").satellites == read_nav(sample.nav).satellites
    with pytest.raises(SlipScanError, match="over an input"):
        write_obs(inputs.base, Slips.of(), paths[-1])


def test_an_archive_of_rover_and_base_is_refused_by_their_names(sample, tmp_path):
    archive = saved(tmp_path, tarred({"r.obs": sample.rover.read_bytes(), "b.obs": sample.base.read_bytes()}), "both")
    with pytest.raises(SlipScanError, match=r"both.day.r\.obs: not from the same station as b\.obs"):
        read_inputs(archive)


def test_a_large_tar_archive_is_unpacked_only_if_it_is_named(sample, tmp_path, monkeypatch):
    archive = saved(tmp_path, tarred({"o": sample.base.read_bytes(), "n": sample.nav.read_bytes()}), "day.tgz")
    rover = saved(tmp_path, sample.rover.read_bytes())
    assert nav_beside(rover) == [archive]
    monkeypatch.setattr("slipscan.core.files.limits.MAX_QUICK_ARCHIVE_BYTES", 1000)
    assert nav_beside(rover) == []
    assert read_inputs(rover, archive).orbits.paths == read_inputs(rover, base=archive).orbits.paths == (archive,)


def test_a_cut_tar_archive_is_refused(sample, tmp_path):
    with pytest.raises(SlipScanError, match="cannot unpack the tar archive"):
        read_inputs(saved(tmp_path, tarred({"o": sample.base.read_bytes(), "n": sample.nav.read_bytes()}, "w")[:4000]))


@pytest.mark.parametrize("log", [ubx_log(), rtcm_log()], ids=["ubx", "rtcm"])
@pytest.mark.parametrize("seed", range(6))
def test_a_log_split_at_any_byte_loses_nothing(tmp_path, convbin, log, seed):
    chance = random.Random(seed)
    cuts = [0, *sorted(chance.sample(range(1, len(log)), 1 + 3 * seed)), len(log)]
    paths = [saved(tmp_path, log[start:end], f"log{at}") for at, (start, end) in enumerate(zip(cuts, cuts[1:]))]
    found = read_inputs(chance.sample(paths, len(paths)), rtcm_date="2024-03-12").observations
    assert_same_observations(found, read_obs(saved(tmp_path, log), rtcm_date="2024-03-12"))
    assert found.joined_from == tuple(paths)


def test_pieces_are_ordered_by_time_across_the_weeks_end_and_in_an_archive(tmp_path, convbin):
    log = rtcm_log(604_795)
    archive = saved(tmp_path, zipped({"a": log[250:], "b": gzip.compress(log[:250])}), "logs.zip")
    found = read_inputs(archive, rtcm_date="2024-03-16").observations
    assert_same_observations(found, read_obs(saved(tmp_path, log), rtcm_date="2024-03-16"))


def test_logs_that_overlap_or_lie_apart_are_joined_as_rinex(tmp_path, convbin):
    spans = {"a": range(6), "b": range(3, 9), "c": range(900, 903)}
    paths = [saved(tmp_path, rtcm_log(seconds=seconds), name) for name, seconds in spans.items()]
    found = read_inputs(paths, rtcm_date="2024-03-12").observations
    assert (found.seconds.tolist(), found.warnings) == ([*range(9), 900, 901, 902], ())


def test_a_first_piece_from_before_the_receiver_knew_the_time(tmp_path, convbin):
    paths = [saved(tmp_path, ubx_frame("0215", bytes(16)) * 3, "a"), saved(tmp_path, ubx_log(), "b")]
    assert len(read_inputs(paths).observations.times) == 10


def test_a_piece_may_start_like_another_kind_of_file(tmp_path, convbin):
    log = ubx_log()
    paths = [saved(tmp_path, log[:880], "a"), saved(tmp_path, b"\xff\xfe" + log[880:], "b")]
    assert len(read_inputs(paths).observations.times) >= 9
