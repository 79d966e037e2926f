"""What headers and events say of the marker and the antenna, in one file and across several."""

import pytest
from rinex_samples import epoch, event, header, observed, record, saved

from slipscan.core.rinex import read_obs, write_obs
from slipscan.core.setup.inputs import read_inputs
from slipscan.core.slips import Slips

ANTENNA = "TRM57971.00     TZGD"
VERSIONS = pytest.mark.parametrize("version", [2, 3, 4.0])


def position(east_m=0):
    return record(f"{6378137:14.4f}{east_m:14.4f}{0:14.4f}", "APPROX POSITION XYZ")


def height(up_m, east_m=0):
    return record(f"{up_m:14.4f}{east_m:14.4f}{0:14.4f}", "ANTENNA: DELTA H/E/N")


def epochs(version, *seconds):
    return "".join(epoch(version, second, {"G01": observed(1, second)}) for second in seconds)


def told(observations):
    return [
        (site.epoch, site.flag, site.marker_name, site.position_m and site.position_m[1], site.antenna_offset_enu_m[2])
        for site in observations.sites
    ]


def stop_and_go(version):
    return (
        header(version, marker="P1", extra=position() + height(2) + record(f"{'17':20}{ANTENNA}", "ANT # / TYPE"))
        + epochs(version, 0, 1)
        + event(version, None, 4, record("only a remark", "COMMENT") + height(2))
        + event(version, 2, 2)
        + epochs(version, 2)
        + event(version, 3, 3, record("P2", "MARKER NAME"))
        + epochs(version, 3)
        + event(version, None, 4, height(1.5))
        + epochs(version, 4)
    )


STOP_AND_GO = [(0, 0, "P1", 0, 2), (2, 2, "P1", 0, 2), (3, 3, "P2", 0, 2), (4, 4, "P2", 0, 1.5)]


@VERSIONS
def test_each_change_is_a_record_and_the_rest_carries_over(tmp_path, version):
    text = stop_and_go(version)
    found = read_obs(saved(tmp_path, text))
    assert told(found) == STOP_AND_GO
    assert {site.antenna_type for site in found.sites} == {ANTENNA}
    assert found.sites[2].stated == {"marker_name"}
    assert text.splitlines()[found.sites[2].line].startswith("P2 ")


@pytest.mark.parametrize(
    ("content", "offset_m"),
    [
        ("        1,8000        0,0100       -0,0200", (0.01, -0.02, 1.8)),
        ("1.8 0 0", (0, 0, 1.8)),
        ("                      0.0100        0.0200", (0.01, 0.02, 0)),
        ("", (0, 0, 0)),
    ],
)
def test_an_offset_is_read_as_it_was_typed(tmp_path, content, offset_m):
    text = header(extra=f"{content:57}ANTENNA: DELTA H/E/N\n") + epochs(3, 0)
    assert read_obs(saved(tmp_path, text)).sites[0].antenna_offset_enu_m == offset_m


@VERSIONS
@pytest.mark.parametrize("order", [1, -1])
def test_files_put_together_with_cat_keep_their_own_headers(tmp_path, version, order):
    first = header(version, extra=position() + height(0.5)) + epochs(version, 0, 1)
    second = header(version, extra=position(3) + height(0)) + epochs(version, 2, 3)
    found = read_obs(saved(tmp_path, "".join([first, second][::order])))
    assert told(found) == [(0, 0, "TEST", 0, 0.5), (2, 0, "TEST", 3, 0)]


@VERSIONS
def test_joined_files_keep_their_changes_also_in_the_written_file(tmp_path, version):
    later = [
        header(version, marker="P2", extra=position() + height(1.5)) + epochs(version, 4, 5),
        header(version, marker="P2", extra=position() + height(0)) + epochs(version, 5, 6),
        header(version, marker="P3", extra=position(9) + height(0)) + epochs(version, 7),
    ]
    paths = [saved(tmp_path, text, f"{number}.obs") for number, text in enumerate([stop_and_go(version), *later])]
    found = read_inputs(paths[::-1]).observations
    assert told(found) == [*STOP_AND_GO, (6, 4, "P2", 0, 0), (7, 3, "P3", 9, 0)]
    assert (found.joined_from, found.sites[-1].path) == (tuple(paths), paths[-1])
    write_obs(found, Slips.of(), tmp_path / "joined.obs")
    assert told(read_obs(tmp_path / "joined.obs")) == told(found)


@pytest.mark.parametrize(("source", "up_m", "doubt"), [("RTCM 3", 0.13, True), ("RTCM 3", 0, False), ("UBX", 1, False)])
def test_convbins_position_from_rtcm_may_be_the_antennas(tmp_path, source, up_m, doubt):
    text = header(extra=record(f"format: {source}", "COMMENT") + position() + height(up_m)) + epochs(3, 0)
    assert read_obs(saved(tmp_path, text)).sites[0].position_may_be_antennas is doubt
