"""Coordinates: the ellipsoid, reference systems and heights."""
