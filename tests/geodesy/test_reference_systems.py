import numpy as np
import pytest
from geoid_grids import write_geoid

from slipscan import SlipScanError
from slipscan.core.geodesy.coordinates import parse_position, reference_system
from slipscan.core.geodesy.ellipsoid import from_local, to_degrees, to_ecef
from slipscan.core.geodesy.output import output_system

pyproj = pytest.importorskip("pyproj")

SHIFTED = {
    "EPSG:2100": (480_000, 4_200_000),
    "EPSG:3405": (580_000, 2_320_000),
    "EPSG:2039": (200_000, 650_000),
    "EPSG:21781": (600_000, 200_000),
    "EPSG:27572": (600_000, 2_200_000),
}


def output_at(latitude, longitude, crs, geoid=None, base_crs=None, **more):
    base_m = to_ecef(longitude, latitude, 100.0)
    output = output_system(crs, geoid, base_crs and reference_system(base_crs), base_m, **more)
    return output, {name: values[0] for name, values in output.columns([base_m]).items()}


@pytest.mark.parametrize("crs", SHIFTED)
def test_a_datum_that_is_not_geocentric_is_right_on_the_map_and_results_return_to_it(cs2cs, crs):
    system = reference_system(crs)
    base_m = np.array(parse_position((*SHIFTED[crs], 100), system))
    latitude, longitude, _ = cs2cs(crs, "EPSG:4326", *SHIFTED[crs], 100)
    assert system.datum == "WGS 84"
    assert np.linalg.norm(base_m - to_ecef(longitude, latitude, 100)) < 0.01

    output = output_system(crs, None, system, base_m)
    rover_m = base_m + from_local(np.array([3000.0, -2000, 50]), base_m)
    assert output.xyz(base_m) == pytest.approx([*SHIFTED[crs], 100], abs=1e-4)
    longitude, latitude, height_m = to_degrees(rover_m)
    assert output.xyz(rover_m)[:2] == pytest.approx(
        cs2cs("EPSG:4326", crs, latitude, longitude, height_m)[:2], abs=1e-3
    )
    assert "the error cancels" in output.warnings[0]
    assert "choose the same system as `crs`" in output_system(None, None, system, base_m).warnings[0]


@pytest.mark.parametrize("crs", ["EPSG:4490", "EPSG:4617", "EPSG:6318", "EPSG:4283", "EPSG:7912", "EPSG:4258"])
def test_a_geocentric_frame_is_used_as_it_is(crs):
    system = reference_system(crs)
    base_m = parse_position("45 9 100", system)
    assert base_m == pytest.approx(to_ecef(9, 45, 100), abs=1e-4)
    assert output_system(None, None, system, base_m).warnings == ()


@pytest.mark.parametrize("crs", ["EPSG:4610", "+proj=utm +zone=32 +ellps=intl"])
def test_a_datum_without_a_known_shift_is_refused(crs):
    with pytest.raises(SlipScanError, match="knows no way"):
        reference_system(crs)


@pytest.mark.parametrize(
    ("crs", "base_crs", "place", "north_first"),
    [
        ("EPSG:32650", "EPSG:4326", (30.5, 114.5), False),
        ("EPSG:4547", "EPSG:4490", (30.5, 114.5), True),
        ("EPSG:6539", "EPSG:6318", (40.7, -74.0), False),
        ("EPSG:3006", "EPSG:4619", (59.0, 18.0), True),
        ("EPSG:7855", "EPSG:4283", (-35.0, 149.0), False),
        ("EPSG:5513", "EPSG:4326", (50.0, 14.4), True),
        ("EPSG:2053", "EPSG:4148", (-26.0, 28.5), False),
        ("EPSG:4121", "EPSG:4326", (38.0, 23.7), True),
        ("EPSG:3460", "EPSG:4326", (-16.8, -179.9), False),
    ],
    ids=["UTM", "north first", "feet", "Sweden", "two frames", "southing", "westing", "geographic", "date line"],
)
def test_easting_and_northing_are_those_of_cs2cs(cs2cs, crs, base_crs, place, north_first):
    output, columns = output_at(*place, crs, base_crs=base_crs)
    expected = cs2cs(base_crs, crs, *place, 100)[:2][:: -1 if north_first else 1]
    assert [columns["easting"], columns["northing"]] == pytest.approx(
        expected, abs=2e-9 if output.is_geographic else 2e-4
    )


def test_frames_that_drift_apart_are_joined_at_the_date_of_the_survey(cs2cs):
    output, columns = output_at(-35, 149, "EPSG:7855", base_crs="EPSG:7912", gps_seconds=50 * 365.25 * 86_400)
    expected = cs2cs("EPSG:7912", "EPSG:7855", -35, 149, 100, 2030.01)
    assert [columns["easting"], columns["northing"]] == pytest.approx(expected[:2], abs=0.002)
    assert "2030.0" in output.warnings[0]


def test_latitude_and_longitude_are_not_repeated():
    assert output_at(45, 9, "EPSG:4326")[1] == output_at(45, 9, None)[1] == {}


@pytest.mark.parametrize(
    ("crs", "place", "warning"),
    [
        ("EPSG:2100", (38, 23.7), "good to about 1 m"),
        ("EPSG:25832", (48, 9), "taken to be in ETRS89"),
        ("EPSG:32650", (48, 108), "outside the area"),
        ("EPSG:3857", (60, 9), "measures 1.99 m"),
    ],
)
def test_what_is_coarse_or_assumed_is_said(crs, place, warning):
    assert warning in " ".join(output_at(*place, crs)[0].warnings)


@pytest.mark.filterwarnings("ignore:Best transformation")
@pytest.mark.parametrize(
    ("crs", "place", "grid"),
    [("EPSG:27700", (52, -1), "uk_os_OSTN15_NTv2_OSGBtoETRS.tif"), ("EPSG:4326+3855", (45, 9), "us_nga_egm08_25.tif")],
)
def test_a_missing_grid_is_refused_by_name(crs, place, grid):
    if pyproj.transformer.TransformerGroup("EPSG:4979", crs).best_available:
        pytest.skip("the grid is installed")
    with pytest.raises(SlipScanError, match=f"Download https://cdn.proj.org/{grid} into the folder"):
        output_at(*place, crs)


def test_a_compound_system_gives_the_elevation_of_cs2cs(cs2cs):
    expected = cs2cs("EPSG:4979", "EPSG:32632+5773", 45.1, 9.1, 100)
    if expected[2] == 100:
        pytest.skip("needs the geoid EGM96")
    output, columns = output_at(45.1, 9.1, "EPSG:32632+5773")
    assert list(columns.values()) == pytest.approx(expected, abs=2e-4)
    assert (output.crs, "good to about 1 m" in output.warnings[0]) == ("EPSG:32632", True)
    assert to_degrees(parse_position(expected, "EPSG:32632+5773")) == pytest.approx([9.1, 45.1, 100], abs=1e-6)


@pytest.mark.parametrize("name", ["geoid.gtx", "my geoid, é.GTX"])
def test_a_geoid_file_gives_the_elevation_of_cct_and_takes_the_bases_back(cct, tmp_path, name):
    plain, geoid = (write_geoid(tmp_path / one, -74, 41, -32, 2) for one in ("plain.gtx", name))
    output, columns = output_at(40.7, -73.5, None, geoid)
    expected = cct("+proj=vgridshift", f"+grids={plain}", numbers=(-73.5, 40.7, 100, 0))[2]
    assert columns == {"elevation": pytest.approx(expected, abs=1e-4)} == {"elevation": 131}
    assert parse_position("40.7 -73.5 131", geoid_m=output.geoid_m(to_ecef(-73.5, 40.7, 0))) == pytest.approx(
        to_ecef(-73.5, 40.7, 100), abs=1e-4
    )
    assert (
        "does not cover 1 position" in output.uncovered(to_ecef(np.array([-73.5, -70, np.nan]), np.full(3, 40.7), 0))[0]
    )


def test_elevations_are_in_the_unit_of_a_compound_system_and_else_in_metres(tmp_path):
    geoid = write_geoid(tmp_path / "geoid.gtx", -74, 41, -32)
    in_feet, columns = output_at(40.7, -74, "EPSG:6539+6360", geoid)
    assert columns["elevation"] == pytest.approx(132 * 3937 / 1200, abs=1e-4)
    assert "elevations in US survey feet" in in_feet.name
    assert output_at(40.7, -74, "EPSG:6539", geoid)[1]["elevation"] == 132


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("far.gtx", (100, 0, 30), "covers another area"),
        ("terrain.gtx", (9, 45, 800), "terrain model"),
        ("empty.tif", b"", "no geoid grid"),
        ("geoid.bin", (9, 45, 30), "ends in .gtx or .tif"),
        ("missing.gtx", None, "no such geoid file"),
    ],
)
def test_a_file_that_is_no_geoid_here_is_refused(tmp_path, name, content, cause):
    if isinstance(content, tuple):
        write_geoid(tmp_path / name, *content)
    elif content is not None:
        (tmp_path / name).write_bytes(content)
    with pytest.raises(SlipScanError, match=cause):
        output_at(45, 9, None, tmp_path / name)


@pytest.mark.parametrize("crs", ["EPSG:4978", "EPSG:5773", "EPSG:4610", "nonsense", 5.5, "EPSG:2100"])
def test_a_system_that_cannot_hold_the_results_is_refused(crs):
    with pytest.raises(SlipScanError):
        output_at(30, 114, crs)
