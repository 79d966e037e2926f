"""The settings that have flags of their own. They override the configuration."""

from __future__ import annotations

from dataclasses import dataclass
from numbers import Real

from ..errors import SlipScanError, located
from ..messages import Message, joined, option
from ..observations import Observations
from .config import DIRECTIONS, MODES, Config
from .config_values import MASK_ELEVATIONS

# No receiver reports a stronger signal, so a higher mask would leave nothing.
STRONGEST_DBHZ = 60.0
# RTKLIB's three masks, and the RINEX bands that each one meets.
MASKED_BANDS = {"L1": "12", "L2": "27", "L5": "56"}
# A solution's times hold the receiver's clock, and in flight a millisecond is a centimetre.
TIME_DECIMALS, EVENT_TIME_DECIMALS = 3, 6


@dataclass(frozen=True)
class Choices:
    """None leaves a setting as the configuration has it."""

    mode: str | None = None
    direction: str | None = None
    elevation_mask_deg: float | None = None
    snr_mask_dbhz: float | None = None

    def __post_init__(self) -> None:
        for keyword, value, known in (("mode", self.mode, MODES), ("direction", self.direction, DIRECTIONS)):
            if value is not None and value not in known:
                cause = Message(
                    "unknown {option} {value!r}: use one of {known}",
                    option=option(keyword),
                    value=value,
                    known=joined(known),
                )
                raise SlipScanError(cause)
        degrees, dbhz = self.elevation_mask_deg, self.snr_mask_dbhz
        if degrees is not None and not (isinstance(degrees, Real) and 0 <= degrees < 90):
            raise SlipScanError(Message("{@elevation_mask_deg} is in degrees, from 0 to under 90"))
        if dbhz is not None and not (isinstance(dbhz, Real) and 0 <= dbhz <= STRONGEST_DBHZ):
            raise SlipScanError(Message("{@snr_mask_dbhz} is in dB-Hz, from 0 to {most:g}", most=STRONGEST_DBHZ))


def with_choices(
    config: Config, choices: Choices, rover: Observations, base: Observations | None, has_events: bool
) -> tuple[Config, list[str]]:
    """The configuration with the choices, and with an output that can be trusted; and warnings."""
    settings = {"pos1-posmode": choices.mode, "pos1-soltype": choices.direction}
    if choices.elevation_mask_deg is not None:
        settings["pos1-elmask"] = f"{choices.elevation_mask_deg:g}"
    config = config.with_settings({name: value for name, value in settings.items() if value is not None})
    warnings: list[str] = []
    if choices.snr_mask_dbhz is not None:
        config, warnings = _with_snr_mask(config, choices.snr_mask_dbhz, rover, base or rover)
    if config.settings.get("out-height") == "geodetic":
        config = config.with_settings({"out-height": "ellipsoidal"})
        warnings.append(
            Message("the configuration asks for heights above the geoid, but the .pos files have ellipsoidal heights")
        )
    form = config.settings.get("out-solformat")
    # As baselines, 2.4.3 drops the epochs of a combined solution until its two passes first differ in quality.
    if (config.direction == "combined" and form == "enu") or (has_events and form == "nmea"):
        config = config.with_settings({"out-solformat": "llh"})
    decimals = EVENT_TIME_DECIMALS if has_events else TIME_DECIMALS
    if config.number("out-timendec", TIME_DECIMALS) < decimals:
        config = config.with_settings({"out-timendec": str(decimals)})
    return config, warnings


def _with_snr_mask(
    config: Config, mask_dbhz: float, rover: Observations, base: Observations
) -> tuple[Config, list[str]]:
    """Only where there are strengths: RTKLIB takes a missing one for zero, and would drop the signal."""
    settings, warnings, masked = {}, [], []
    for switch, observations in (("pos1-snrmask_r", rover), ("pos1-snrmask_b", base)):
        bands = {name[1] for track in observations.tracks.values() for name in track.values if name[0] == "S"}
        settings[switch] = "on" if mask_dbhz and bands else "off"
        if bands:
            masked.append(bands)
        elif mask_dbhz:
            cause = Message("has no signal strengths, so {@snr_mask_dbhz} has no effect on it")
            warnings.append(located(cause, observations.path))
    for name, bands_met in MASKED_BANDS.items():
        level = mask_dbhz if all(bands.intersection(bands_met) for bands in masked) else 0
        settings[f"pos1-snrmask_{name}"] = ",".join([f"{level:g}"] * MASK_ELEVATIONS)
    return config.with_settings(settings), warnings
