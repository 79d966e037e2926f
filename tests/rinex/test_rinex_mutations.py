"""Whatever the bytes, the readers end with a result or a SlipScanError. SLIPSCAN_FUZZ sets the number of trials."""

import bz2
import gzip
import io
import os
import zipfile

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from rinex_samples import epoch, epochs, event, header, observed, record, saved, tidy, type_records, without_comments

from slipscan import Slips, SlipScanError, read_nav, read_obs
from slipscan.core.files import source
from slipscan.core.rinex import write_obs
from slipscan.core.simulate import simulate

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
fuzzed = settings(
    derandomize=True,
    deadline=None,
    max_examples=int(os.environ.get("SLIPSCAN_FUZZ", "300")),
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)
INSERTS = st.binary(max_size=3) | st.sampled_from([b"\n", b"\r", b" ", b"0", b"9", b"-", b".", b">", b"999", b"D+99"])
# Where, as a share of the file; how many bytes go; and what comes, be it new bytes or a piece from elsewhere.
MUTATIONS = st.lists(
    st.tuples(st.integers(0, 9999), st.sampled_from([0, 1, 1, 1, 2, 16, 81, 10**6]), INSERTS | st.integers(0, 9999)),
    min_size=1,
    max_size=5,
)


def mutated(data, mutations):
    for where, dropped, insert in mutations:
        at = len(data) * where // 10_000
        piece = insert if isinstance(insert, bytes) else data[len(data) * insert // 10_000 :][:162]
        data = data[:at] + piece + data[at + dropped :]
    return data


def eventful(version):
    scales = record("G   10   1 S1C", "SYS / SCALE FACTOR") + record("  1 R01  1", "GLONASS SLOT / FRQ #")
    body = [
        *epochs(version, 3, ["G01", "R01", "R02"]),
        event(version, None, 4, type_records(version, ["L1", "C1"] if version == 2 else ["L1C", "C1C"])),
        epoch(version, 3, {"G01": observed(1, 3)[1::-1]}, flag=1),
    ]
    return (header(version, systems="GR", extra=scales) + "".join(body) + tidy(version, 2)).encode()


def zipped(data):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(zipfile.ZipInfo("a.obs"), data, zipfile.ZIP_DEFLATED)
    return stream.getvalue()


PACKED = [gzip.compress(eventful(3), mtime=0), bz2.compress(eventful(3)), zipped(eventful(3))]


def read_or_none(read, path):
    try:
        return read(path)
    except SlipScanError as error:
        assert len(str(error).splitlines()) == 1
        return None


@fuzzed
@given(st.sampled_from([2, 3]), MUTATIONS)
def test_mutated_observations_are_refused_or_read_and_flagged(tmp_path, version, mutations):
    content = mutated(eventful(version), mutations)
    found = read_or_none(read_obs, saved(tmp_path, content))
    if found is None:
        return
    assert (np.diff(found.times) > np.timedelta64(0)).all()
    write_obs(found, Slips.of(), tmp_path / "copy")
    assert without_comments((tmp_path / "copy").read_bytes()) == content

    phases = [(track, signal) for track in found.tracks.values() for signal in track.lli]
    everywhere = Slips.joined(
        Slips.of(
            found.times[track.epochs[np.isfinite(track.values[signal])]],
            satellite=track.satellite,
            signal=signal,
            kind="slip",
            action="flagged",
        )
        for track, signal in phases
    )
    write_obs(found, everywhere, tmp_path / "flagged")
    again = read_obs(tmp_path / "flagged")
    for track, signal in phases:
        flagged = again.tracks[track.satellite]
        np.testing.assert_equal(dict(flagged.values), dict(track.values))
        np.testing.assert_equal(flagged.lli[signal], track.lli[signal] | np.isfinite(track.values[signal]))


@fuzzed
@given(st.sampled_from([*PACKED, eventful(3).decode().encode("utf-16")]), MUTATIONS)
def test_mutated_packings_are_refused_or_read(tmp_path, packed, mutations):
    path = saved(tmp_path, mutated(packed, mutations))
    kind, found = source.sniff(path), read_or_none(read_obs, path)
    assert found is None or (kind == "obs" and found.tracks)


@pytest.fixture(scope="module")
def navigation(tmp_path_factory):
    samples = (
        simulate(tmp_path_factory.mktemp("nav"), duration_s=2, slips=0, **settings)
        for settings in ({"version": 2}, {"systems": "R"}, {"systems": "CS"})
    )
    return [sample.nav.read_bytes()[:5000] for sample in samples]


@fuzzed
@given(st.integers(0, 2), MUTATIONS)
def test_mutated_navigation_is_refused_or_read(tmp_path, navigation, which, mutations):
    orbits = read_or_none(read_nav, saved(tmp_path, mutated(navigation[which], mutations)))
    for satellite in orbits.satellites if orbits else ():
        assert not np.isinf(orbits.positions(satellite, np.linspace(*orbits.span_gps_s, 3))).any()
