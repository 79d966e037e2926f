"""The changes of marker and antenna along a joined file: those within its parts, and those from one to the next."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ..observations import SiteRecord
from .epochs import HEADER_RECORDS, NEW_SITE
from .join_parts import Part, same_marker
from .sites import FIELDS, HEADER, MARKER, OFFSET, POSITION, changes


def joined_sites(parts: Sequence[Part], times: np.ndarray) -> tuple[SiteRecord, ...]:
    """`times` are the joined file's. The first record is its header, and the others are its events."""
    sites: list[SiteRecord] = []
    has_positions = any(part.observations.position_m for part in parts)
    for site in _in_force(parts, times):
        if site.flag == HEADER and has_positions and not site.position_m and not any(site.antenna_offset_enu_m):
            site = replace(site, stated=site.stated - {FIELDS[OFFSET]})  # as for the position, zeros stand for unknown
        sites.append(_after(sites[-1], site) if sites else _completed(site, parts))
    return changes(sites)


def _in_force(parts: Sequence[Part], times: np.ndarray) -> Iterator[SiteRecord]:
    """Where parts overlap, the one that starts first holds. A later part's records wait for its end."""
    free = 0
    for part in parts:
        epochs = np.searchsorted(times, part.observations.times).tolist()
        if epochs[-1] >= free:
            yield from (replace(site, epoch=max(epochs[site.epoch], free)) for site in part.observations.sites)
            free = epochs[-1] + 1


def _completed(first: SiteRecord, parts: Sequence[Part]) -> SiteRecord:
    """A log's converter leaves fields empty when the piece was too short to hold them: a later part has them."""
    for part in parts:
        later = part.observations.sites[0]
        if first.marker_name and later.marker_name and not same_marker(first.marker_name, later.marker_name):
            break
        if not later.position_m and not any(later.antenna_offset_enu_m):
            later = replace(later, stated=later.stated - {FIELDS[OFFSET]})
        if lacking := later.stated - first.stated:
            doubt = later if FIELDS[POSITION] in lacking else first
            first = replace(first, stated=first.stated | lacking, **{name: getattr(later, name) for name in lacking})
            first = replace(first, position_may_be_antennas=doubt.position_may_be_antennas)
    return first


def _after(earlier: SiteRecord, site: SiteRecord) -> SiteRecord:
    if site.flag == HEADER:
        is_renamed = FIELDS[MARKER] in site.stated and not same_marker(earlier.marker_name, site.marker_name)
        stated = site.stated if is_renamed else site.stated - {FIELDS[MARKER]}
        site = replace(site, flag=NEW_SITE if is_renamed else HEADER_RECORDS, stated=stated)
    if FIELDS[POSITION] not in site.stated:
        site = replace(site, position_may_be_antennas=earlier.position_may_be_antennas)
    return replace(site, **{name: getattr(earlier, name) for name in FIELDS.values() if name not in site.stated})
