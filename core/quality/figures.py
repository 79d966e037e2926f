"""The figures of quality. They are held as sums, so that those of several files can be added."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, field, fields, replace
from typing import TYPE_CHECKING, Any, TypeVar

from ..constants import SYSTEM_NAMES

if TYPE_CHECKING:
    from .sky_cells import SkyCells

# Main-band slips per 10,000 tested, from a quiet station to one where RTKLIB will struggle to hold a fix.
RATE_LIMITS = (1, 10, 100)
# Networks commonly ask a station for 95 % of its epochs. Under the second share, a day is of little use.
FULL_EPOCH_SHARE, POOR_EPOCH_SHARE = 0.95, 0.75
# The figures that stand for a whole station, with the decimals that they deserve.
HEADLINE_DECIMALS = {"main_rate": 3, "epoch_share": 4, "observed_share": 4, "strength_dbhz": 2, "mp1_m": 4, "mp2_m": 4}

Key = TypeVar("Key")


@dataclass(frozen=True)
class MainCounts:
    """Satellite-epochs on the main bands, above the elevation mask."""

    tested: int = 0
    slips: int = 0

    @property
    def rate(self) -> float | None:
        """Slips per 10,000 tested."""
        return _ratio(1e4 * self.slips, self.tested)

    def __add__(self, other: MainCounts) -> MainCounts:
        return MainCounts(self.tested + other.tested, self.slips + other.slips)


@dataclass(frozen=True)
class SignalQuality:
    """One phase of one system, with its code and its signal strength."""

    system: str  # its letter
    signal: str
    main_band: int = 0  # 1 or 2; 0 for any other band
    tested: int = 0  # at all elevations, as are the slips, the strength and the multipath
    slips: int = 0
    observed: int = 0  # phases above the mask
    expected: int = 0
    strength_count: int = 0
    strength_sum_dbhz: float = 0.0
    multipath_count: int = 0
    multipath_sum_m2: float = 0.0
    main_multipath_count: int = 0
    main_multipath_sum_m2: float = 0.0

    @property
    def slip_rate(self) -> float | None:
        return _ratio(1e4 * self.slips, self.tested)

    @property
    def observed_share(self) -> float | None:
        return _ratio(self.observed, self.expected)

    @property
    def strength_dbhz(self) -> float | None:
        return _ratio(self.strength_sum_dbhz, self.strength_count)

    @property
    def multipath_m(self) -> float | None:
        """The root mean square, as quality checkers form it. A small slip stays in, and raises it."""
        return _root_mean(self.multipath_sum_m2, self.multipath_count)

    @property
    def main_multipath_m(self) -> float | None:
        """The same between slips, and always against the other main band, so that days compare."""
        return _root_mean(self.main_multipath_sum_m2, self.main_multipath_count)

    def __add__(self, other: SignalQuality) -> SignalQuality:
        sums = (getattr(self, total.name) + getattr(other, total.name) for total in fields(self)[3:])
        return SignalQuality(self.system, self.signal, self.main_band or other.main_band, *sums)


@dataclass(frozen=True)
class Quality:
    """Of one file, or the sum of several. A figure that cannot be known is None."""

    epochs: int = 0
    expected_epochs: int = 0
    mask_deg: float | None = None  # None where no file had orbits
    systems: Mapping[str, MainCounts] = field(default_factory=dict)  # by letter
    signals: tuple[SignalQuality, ...] = ()
    # The detail of one file, which is lost in a sum:
    satellites: Mapping[str, MainCounts] = field(default_factory=dict, repr=False)
    sky: SkyCells | None = field(default=None, repr=False, compare=False)

    @property
    def main_tested(self) -> int:
        return sum(counts.tested for counts in self.systems.values())

    @property
    def main_slips(self) -> int:
        return sum(counts.slips for counts in self.systems.values())

    @property
    def main_rate(self) -> float | None:
        """Slips per 10,000 tested, on the two main bands of the positioning systems and above the mask."""
        return MainCounts(self.main_tested, self.main_slips).rate

    @property
    def epoch_share(self) -> float | None:
        return _ratio(self.epochs, self.expected_epochs)

    @property
    def observed_share(self) -> float | None:
        """Of the phases expected on the main bands."""
        return self._on_bands(1, 2).observed_share

    @property
    def strength_dbhz(self) -> float | None:
        """On the first main band."""
        return self._on_bands(1).strength_dbhz

    @property
    def mp1_m(self) -> float | None:
        return self._on_bands(1).main_multipath_m

    @property
    def mp2_m(self) -> float | None:
        return self._on_bands(2).main_multipath_m

    def _on_bands(self, *bands: int) -> SignalQuality:
        return sum((signal for signal in self.signals if signal.main_band in bands), SignalQuality("", ""))

    def __add__(self, other: Quality) -> Quality:
        return Quality(
            self.epochs + other.epochs,
            self.expected_epochs + other.expected_epochs,
            other.mask_deg if self.mask_deg is None else self.mask_deg,
            summed([*self.systems.items(), *other.systems.items()]),
            merged_signals([*self.signals, *other.signals]),
        )

    def without_detail(self) -> Quality:
        return replace(self, satellites={}, sky=None)

    def headline(self) -> dict[str, float | None]:
        """The figures that stand for the whole station, rounded."""
        return {name: _rounded(getattr(self, name), decimals) for name, decimals in HEADLINE_DECIMALS.items()}

    def as_json(self) -> dict[str, Any]:
        totals = ("main_slips", "main_tested", "mask_deg", "epochs", "expected_epochs")
        shown = ("system", "signal", "main_band", "tested", "slips", "observed", "expected")
        derived = ("slip_rate", "observed_share", "strength_dbhz", "multipath_m", "main_multipath_m")
        return {
            **self.headline(),
            **{name: getattr(self, name) for name in totals},
            "systems": [
                {"system": system, "main_tested": main.tested, "main_slips": main.slips, "main_rate": main.rate}
                for system, main in self.systems.items()
            ],
            "signals": [
                {name: getattr(signal, name) for name in shown}
                | {name: _rounded(getattr(signal, name), 4) for name in derived}
                for signal in self.signals
            ],
        }

    def sums(self) -> dict[str, Any]:
        """In JSON's types, for `from_sums`."""
        return asdict(self.without_detail())

    @classmethod
    def from_sums(cls, sums: Mapping[str, Any]) -> Quality:
        systems = {system: MainCounts(**counts) for system, counts in sums["systems"].items()}
        signals = tuple(SignalQuality(**signal) for signal in sums["signals"])
        return cls(sums["epochs"], sums["expected_epochs"], sums["mask_deg"], systems, signals)


def summed(parts: Iterable[tuple[Key, Any]]) -> dict[Key, Any]:
    totals: dict[Key, Any] = {}
    for key, part in parts:
        totals[key] = totals[key] + part if key in totals else part
    return totals


def merged_signals(parts: Iterable[SignalQuality]) -> tuple[SignalQuality, ...]:
    """One for each system and signal, in the usual order of the systems."""
    totals = summed(((list(SYSTEM_NAMES).index(part.system), part.signal), part) for part in parts)
    return tuple(totals[key] for key in sorted(totals))


def _ratio(part: float, whole: float) -> float | None:
    return part / whole if whole else None


def _root_mean(squares: float, count: int) -> float | None:
    return math.sqrt(squares / count) if count else None


def _rounded(value: float | None, decimals: int) -> float | None:
    return None if value is None else round(value, decimals)
