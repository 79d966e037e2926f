"""Faults of receivers and converters that lie in a file's text, not in its measurements. Each changes RINEX 3 text."""

from __future__ import annotations

import datetime as dt
import re

ROLLOVER_WEEKS = 1024
_TYPES_LABEL = "SYS / # / OBS TYPES"


def with_rollover(nav_text: str, systems: str = "G", turns: int = -1) -> str:
    """The orbits of these systems dated 1,024 weeks early, as some drones write them; or late, by `turns`."""

    def moved(record: re.Match[str]) -> str:
        date = dt.datetime.strptime(record[2], "%Y %m %d") + dt.timedelta(weeks=turns * ROLLOVER_WEEKS)
        lines = f"{record[1]}{date:%Y %m %d}{record[3]}".split("\n")
        if len(lines) > 6:  # GLONASS and SBAS have no week
            week = float(lines[5][42:61].replace("D", "E")) + turns * ROLLOVER_WEEKS
            lines[5] = f"{lines[5][:42]}{week:19.12E}{lines[5][61:]}"
        return "\n".join(lines)

    return re.sub(rf"(?m)^([{systems}]\d\d )(\d{{4}} \d\d \d\d)(.*(?:\n    .*)+)", moved, nav_text)


def with_empty_signal(obs_text: str, system: str, recorded: str, new_name: str, records: int = 0) -> str:
    """The signal `recorded`, such as "2W", renamed to `new_name`, while the header still lists the old name.

    The first `records` records of the system have their code and phase under both names.
    """
    header, end, body = obs_text.partition("END OF HEADER")
    listed = re.search(rf"(?m)^{system} .{{58}}{_TYPES_LABEL}.*\n(?: .{{59}}{_TYPES_LABEL}.*\n)*", header)
    if listed is None:
        raise ValueError(system)
    types = [name for line in listed[0].splitlines() for name in line[6:60].split()]
    names = [name.replace(recorded, new_name) for name in types] + [kind + recorded for kind in "CL"]
    lines = (
        f"{'' if first else f'{system}{len(names):5}':6} {' '.join(names[first : first + 13]):53}{_TYPES_LABEL}\n"
        for first in range(0, len(names), 13)
    )
    starts = [3 + 16 * types.index(kind + recorded) for kind in "CL"]

    def doubled(record: re.Match[str]) -> str:
        line = record[0].ljust(3 + 16 * len(types))
        return (line + "".join(line[start : start + 16] for start in starts)).rstrip()

    body = re.sub(rf"(?m)^{system}\d\d.*", doubled, body, count=records) if records else body
    return header.replace(listed[0], "".join(lines)) + end + body


def in_parts(obs_text: str, epochs: int) -> list[str]:
    """Files of so many epochs each, as a station writes one every hour."""
    header, *records = re.split(r"(?m)^(?=>)", obs_text)
    return [header + "".join(records[first : first + epochs]) for first in range(0, len(records), epochs)]
