"""Look-ups in PROJ's database, for what not every front can ask PROJ: QGIS 3.22 drops a system's heights."""

from __future__ import annotations

from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .proj import Area, Proj

_GEOIDS = """
SELECT coalesce(a.proj_grid_name, t.grid_name), coalesce(a.url, ''), coalesce(t.accuracy, -1), s.name,
    e.west_lon, e.south_lat, e.east_lon, e.north_lat
FROM grid_transformation t
JOIN vertical_crs v ON v.auth_name = t.target_crs_auth_name AND v.code = t.target_crs_code
JOIN vertical_datum d ON d.auth_name = v.datum_auth_name AND d.code = v.datum_code
JOIN geodetic_crs s ON s.auth_name = t.source_crs_auth_name AND s.code = t.source_crs_code
JOIN usage u ON u.object_table_name = 'grid_transformation'
    AND u.object_auth_name = t.auth_name AND u.object_code = t.code
JOIN extent e ON e.auth_name = u.extent_auth_name AND e.code = u.extent_code
LEFT JOIN grid_alternatives a ON a.original_grid_name = t.grid_name
WHERE NOT t.deprecated AND e.west_lon IS NOT NULL AND (d.name = ? OR v.name = ?)
ORDER BY t.name DESC
"""
_HORIZONTAL_PART = "SELECT horiz_crs_auth_name, horiz_crs_code FROM compound_crs WHERE auth_name = ? AND code = ?"


@dataclass(frozen=True)
class GeoidModel:
    grid: str
    url: str
    accuracy_m: float  # negative if unknown
    frame: str  # of the ellipsoidal heights that it was made for; empty if unknown
    area: Area


def geoid_models(proj: Proj, vertical_datum: str, vertical_system: str) -> list[GeoidModel]:
    """The newest first."""
    rows = _rows(proj, _GEOIDS, vertical_datum, vertical_system)
    return [GeoidModel(grid, url, accuracy_m, frame, Area(*area)) for grid, url, accuracy_m, frame, *area in rows]


def horizontal_code(proj: Proj, compound_code: str) -> str:
    rows = _rows(proj, _HORIZONTAL_PART, *compound_code.split(":", 1))
    return f"{rows[0][0]}:{rows[0][1]}" if rows else ""


def _rows(proj: Proj, query: str, *values: str) -> list[Any]:
    import sqlite3

    for database in (Path(folder, "proj.db") for folder in proj.data_folders()):
        if database.is_file():
            try:
                with closing(sqlite3.connect(f"{database.absolute().as_uri()}?mode=ro", uri=True)) as connection:
                    return connection.execute(query, values).fetchall()
            except sqlite3.Error:  # that of PROJ 7.1 or older, which has other tables
                continue
    return []
