"""An earlier import path of `core.timescales`, kept for scripts."""

from ..timescales import DAY_S, GPS_MINUS_BEIDOU_S, WEEK_S, calendar_seconds, to_seconds, to_times, utc_to_gps

__all__ = ["DAY_S", "GPS_MINUS_BEIDOU_S", "WEEK_S", "calendar_seconds", "to_seconds", "to_times", "utc_to_gps"]
