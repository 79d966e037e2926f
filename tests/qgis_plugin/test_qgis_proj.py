"""QGIS reaches PROJ without pyproj, and gives the command line's answers and messages."""

import re
import sys

import pytest
from geoid_grids import write_geoid

from slipscan import SlipScanError
from slipscan.algorithms.proj import QgisProj
from slipscan.core.geodesy.coordinates import parse_position, reference_system
from slipscan.core.geodesy.output import output_system
from slipscan.core.geodesy.proj import using_proj

OWN_SHIFT = "+proj=utm +zone=32 +ellps=intl +towgs84=-87,-98,-121"


def answer(position, base_crs, crs, geoid):
    try:
        system = base_crs and reference_system(base_crs)
        base_m = parse_position(position, system)
        output = output_system(crs, geoid, system, base_m, gps_seconds=1.4e9)
        words, numbers = [output.name, *output.warnings], [*base_m, *output.xyz(base_m)]
    except SlipScanError as error:
        words, numbers = [str(error)], []
    return [re.sub("into the folder .*", "", text) for text in words], numbers


@pytest.mark.parametrize(
    ("position", "base_crs", "crs"),
    [
        ("480000 4200000 100", "EPSG:2100", "EPSG:2100"),
        ("200000 650000 100", "EPSG:2039", "EPSG:32636"),
        ("30 114 5", "EPSG:4610", None),
        ("30 114 5", "EPSG:4490", "EPSG:4547"),
        ("52 -1 50", None, "EPSG:27700"),
        ("50 9 300", None, "EPSG:31467"),
        ("40.7 -74 5", "EPSG:6318", "EPSG:6539+6360"),
        ("45 9 0", "EPSG:4326+5773", "EPSG:32632+5773"),
        ("-35 149 500", "EPSG:7912", "EPSG:7855"),
        ("-16.8 -179.9 5", None, "EPSG:3460"),
        ("500000 5000000 4", OWN_SHIFT, OWN_SHIFT),
        ("45 9 0", None, "EPSG:999999"),
        ("45 9 0", None, "geoid"),
    ],
)
def test_both_fronts_give_the_same_answer(qgis_app, monkeypatch, tmp_path, position, base_crs, crs):
    crs, geoid = (None, write_geoid(tmp_path / "my geoid.gtx", 9, 45, 40)) if crs == "geoid" else (crs, None)
    words, numbers = answer(position, base_crs, crs, geoid)
    monkeypatch.setitem(sys.modules, "pyproj", None)
    with using_proj(QgisProj(lambda function, *arguments: function(*arguments))):
        assert answer(position, base_crs, crs, geoid) == (words, pytest.approx(numbers, abs=1e-4))
