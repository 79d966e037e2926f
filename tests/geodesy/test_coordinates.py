import numpy as np
import pytest

from slipscan import SlipScanError
from slipscan.core.geodesy.coordinates import parse_numbers, parse_position, reference_system
from slipscan.core.geodesy.ellipsoid import geodetic


def degrees(position_m):
    longitude, latitude, height_m = geodetic(np.array(position_m))
    return np.degrees(latitude), np.degrees(longitude), height_m


@pytest.mark.parametrize(
    "text",
    [
        "-0.51 114.255 30.5",
        "-0.51,114.255,30.5",
        "(-0.51, 114.255,30.5)",
        "-0,51 114,255 30,5",
        "-0,51; 114,255; 30,5",
        "-0,51, 114,255, 30,5",
        "0.51S 114.255E 30.5 m",
        "-0.51° 114.255° 30.5m",
        "0°30'36\"S 114°15'18\"E 30.5",
        "114° 15\N{PRIME} 18,0\N{DOUBLE PRIME} E, 0° 30\N{PRIME} 36,0\N{DOUBLE PRIME} S, 30,5",
        "S0 30 36 E114 15 18 30.5",
        "-0 30 36 114 15 18 30.5",
        "-0:30:36 114:15:18 30.5",
        "-0°30.6' 114°15.3' 30.5",
        "0d30m36sS 114d15m18sE 30.5",
    ],
)
def test_a_position_is_read_as_surveyors_write_it(text):
    assert parse_numbers(text) == pytest.approx([-0.51, 114.255, 30.5], abs=1e-12)


@pytest.mark.parametrize(
    "text",
    [
        *("", "1 2", "0 0 0", "a b c", "114 30 20", "nan 0 0", "1e5 2e5 3e5", "500000 5400000 30"),
        *("30,5,114,4,30", "30,5 114", "30 5 114 4 30", "4,127,831.9 1,207,192.9 4,695,247.1"),
        *("30°61'N 114°E 30", "30N 114N 30", "-30S 114E 30", "30.5°10' 114° 30", "30°31'12\"N 114°29'24\"E"),
        *("30°31'12 114°29'24", "N30 31 12 E114 29 24"),
    ],
)
def test_a_position_that_is_no_place_is_refused(text):
    with pytest.raises(SlipScanError, match="no place on the Earth"):
        parse_position(text)


def test_map_coordinates_keep_their_datum():
    pytest.importorskip("pyproj")
    # Zone 32's central meridian is 9° east, and the meridian's arc to 45° north is 4,984,944.378 m.
    on_meridian = f"500000 {0.9996 * 4_984_944.378} 100"
    assert degrees(parse_position(on_meridian, "EPSG:25832")) == pytest.approx((45, 9, 100), abs=1e-6)
    assert degrees(parse_position("45 9 100", "EPSG:4937")) == pytest.approx((45, 9, 100), abs=1e-6)
    assert parse_position("6378237 0 0", "EPSG:4978") == pytest.approx((6_378_237, 0, 0), abs=1e-4)
    system = reference_system("EPSG:25832")
    assert (system.datum, system.accuracy_m, system.geoid) == ("ETRS89", None, "")


def test_an_old_datum_is_left_for_wgs_84():
    pytest.importorskip("pyproj")
    system = reference_system("EPSG:4277")
    assert system.datum == "WGS 84"
    assert system.accuracy_m is not None
    # In OSGB36, the meridian of Greenwich lies about 5.8 seconds west of that of WGS 84.
    assert degrees(parse_position("51.4778 0 50", system))[1:] == pytest.approx((-5.8 / 3600, 50), abs=1e-4)


def test_a_height_above_the_geoid_is_never_taken_as_ellipsoidal():
    pytest.importorskip("pyproj")
    try:
        height_m = degrees(parse_position("45 9 0", "EPSG:4326+5773"))[2]
    except SlipScanError as error:
        assert "lacks the geoid" in str(error)  # whether the grid is installed varies
    else:
        assert 35 < height_m < 50


@pytest.mark.parametrize(("crs", "cause"), [("EPSG:1", "unknown reference system"), ("EPSG:5773", "places no base")])
def test_a_system_that_places_nothing_is_refused(crs, cause):
    pytest.importorskip("pyproj")
    with pytest.raises(SlipScanError, match=cause):
        parse_position("45 9 0", crs)
