"""What a receiver measures. All but the white noise is a smooth function of time, so blocks join without a seam."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..constants import SPEED_OF_LIGHT_M_S
from ..geodesy.ellipsoid import IONOSPHERE_HEIGHT_M, SEMI_MAJOR_AXIS_M, from_local, geodetic, to_local
from ..rinex.carriers import CARRIERS_MHZ, GLONASS_FDMA_MHZ
from ..timescales import DAY_S
from .antenna_moves import AntennaMove, shift_m
from .propagation import signal_path, troposphere_m
from .scenario import Scenario
from .sky import SITE_HEIGHT_M, SITE_LONGITUDE_DEG, SITE_M, Sky

# White noise and multipath of a survey receiver at the zenith; both grow towards the horizon.
CODE_NOISE_M, CODE_MULTIPATH_M = 0.12, 0.10
PHASE_NOISE_M, PHASE_MULTIPATH_M = 0.0007, 0.0010
DOPPLER_NOISE_M_S = 0.01
# What a satellite's clock does beyond its broadcast polynomial.
SATELLITE_CLOCK_WANDER_M = 0.02
# First-order ionosphere: metres of delay times hertz squared, per TEC unit.
DELAY_PER_TECU = 40.3e16
# Doppler is the change over this time; a power of two adds to a GPS time without rounding.
DOPPLER_STEP_S = 2.0**-8


@dataclass(frozen=True)
class Receiver:
    name: str
    interval_s: float
    east_north_up_m: tuple[float, float, float]  # from the site
    moving: bool = False
    moves: tuple[AntennaMove, ...] = ()


def frequencies_hz(scenario: Scenario, sky: Sky, satellite: str) -> np.ndarray:
    carriers_mhz = dict(CARRIERS_MHZ[satellite[0]])
    if satellite[0] == "R":
        channel = sky.broadcast.glonass_channels[satellite]
        carriers_mhz.update({band: centre + channel * step for band, (centre, step) in GLONASS_FDMA_MHZ.items()})
    return 1e6 * np.array([carriers_mhz[signal[0]] for signal in scenario.signals(satellite[0])])


def local_route_m(scenario: Scenario, receiver: Receiver, seconds: np.ndarray) -> np.ndarray:
    """East, north and up from the site. A moving receiver flies survey lines at up to 9 m/s, in gusts."""
    route_m = np.tile(receiver.east_north_up_m, (len(seconds), 1)) + shift_m(receiver.moves, seconds)
    if receiver.moving:
        route_m[:, 0] += 150 * np.sin(2 * np.pi * seconds / 110)
        route_m[:, 1] += 250 * (1 - np.cos(2 * np.pi * seconds / 1300))
        route_m[:, 2] += 60
        route_m += 0.15 * _wander(scenario.generator("gusts"), seconds, (4, 40), 3)
    return route_m


def to_ecef_route(local_m: np.ndarray) -> np.ndarray:
    return SITE_M + from_local(local_m, SITE_M)


def measure(scenario: Scenario, sky: Sky, receiver: Receiver, satellite: str, seconds: np.ndarray) -> np.ndarray:
    """Code (m), phase (cycles), Doppler (Hz) and strength (dB-Hz), as (epoch, signal, 4)."""
    carriers_hz = frequencies_hz(scenario, sky, satellite)
    wavelength_m = SPEED_OF_LIGHT_M_S / carriers_hz
    path_m, rate_m_s, tec, sine = _propagate(scenario, sky, receiver, satellite, seconds)
    ionosphere_m = DELAY_PER_TECU * tec[:, None] / carriers_hz**2
    noise = scenario.generator("noise", receiver.name, satellite, seconds[0]).standard_normal((4, *ionosphere_m.shape))
    noise[:3] /= np.sqrt(sine * (0.3 + 0.7 * sine))[:, None]
    echoes = scenario.generator("multipath", receiver.name, satellite)
    multipath = _wander(echoes, seconds, (60, 900), 2 * len(carriers_hz)) / np.sqrt(sine)[:, None]
    code_m = ionosphere_m + CODE_NOISE_M * noise[0] + CODE_MULTIPATH_M * multipath[:, ::2]
    phase_m = -ionosphere_m + PHASE_NOISE_M * noise[1] + PHASE_MULTIPATH_M * multipath[:, 1::2]
    passes = sky.pass_number(satellite, seconds)
    ambiguities = scenario.generator("ambiguity", receiver.name, satellite).integers(-500, 500, (passes[-1] + 1, 5))
    return np.stack(
        [
            path_m[:, None] + code_m,
            (path_m[:, None] + phase_m) / wavelength_m + ambiguities[passes, : len(carriers_hz)],
            -(rate_m_s[:, None] + DOPPLER_NOISE_M_S * noise[2]) / wavelength_m,
            np.round(4 * (34 + 16 * sine[:, None] + 0.3 * noise[3])) / 4,
        ],
        axis=-1,
    )


def _propagate(
    scenario: Scenario, sky: Sky, receiver: Receiver, satellite: str, seconds: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """The path that all signals share and its rate, the slant TEC, and the sine of the elevation."""
    both = np.concatenate([seconds, seconds + DOPPLER_STEP_S])
    gps_s = np.concatenate([scenario.start_gps_s + seconds, scenario.start_gps_s + seconds + DOPPLER_STEP_S])
    anchor, count = np.tile(gps_s[: len(seconds)], 2), len(seconds)
    local_m = local_route_m(scenario, receiver, both)
    route_m = to_ecef_route(local_m)
    range_m, direction = signal_path(sky.truth, satellite, gps_s, route_m, anchor)
    if scenario.baseline_m is None:  # so near the site, the Earth is flat
        direction, height_m = to_local(direction, SITE_M), SITE_HEIGHT_M + local_m[:, 2]
    else:
        direction, height_m = to_local(direction, route_m), geodetic(route_m)[2]
    path_m = range_m + troposphere_m(direction[:, 2], height_m)
    path_m -= SPEED_OF_LIGHT_M_S * sky.broadcast.clocks_s(satellite, gps_s - range_m / SPEED_OF_LIGHT_M_S, anchor)
    path_m += SATELLITE_CLOCK_WANDER_M * _wander(scenario.generator("wander", satellite), both, (200, 5000), 1)[:, 0]
    clock_m = _receiver_clock_m(scenario, receiver, both)
    rate_m_s = (path_m[count:] - path_m[:count]) / DOPPLER_STEP_S
    # An epoch is read off the receiver's clock, so the signal arrived earlier by that clock's error.
    path_m = path_m[:count] + clock_m[:count] * (1 - rate_m_s / SPEED_OF_LIGHT_M_S)
    rate_m_s += (clock_m[count:] - clock_m[:count]) / DOPPLER_STEP_S
    return path_m, rate_m_s, _slant_tec(scenario, seconds, local_m[:count], direction[:count]), direction[:count, 2]


def _receiver_clock_m(scenario: Scenario, receiver: Receiver, seconds: np.ndarray) -> np.ndarray:
    """A steered crystal: tens of microseconds off, wandering by metres."""
    generator = scenario.generator("receiver clock", receiver.name)
    slow_m = 5000 * _wander(generator, seconds, (20_000, 90_000), 1)
    return (slow_m + 3 * _wander(generator, seconds, (100, 1000), 1) + 0.05 * _wander(generator, seconds, (3, 30), 1))[
        :, 0
    ]


def _slant_tec(scenario: Scenario, seconds: np.ndarray, local_m: np.ndarray, direction: np.ndarray) -> np.ndarray:
    """In TEC units: a thin shell with a daily cycle, a slope to the equator and travelling disturbances."""
    shrink = SEMI_MAJOR_AXIS_M / (SEMI_MAJOR_AXIS_M + IONOSPHERE_HEIGHT_M)
    slant = 1 / np.sqrt(1 - shrink**2 * (1 - direction[:, 2] ** 2))
    pierce_m = local_m[:, :2] + direction[:, :2] * (IONOSPHERE_HEIGHT_M * slant)[:, None]
    day = (scenario.start_gps_s + seconds) / DAY_S + SITE_LONGITUDE_DEG / 360 + pierce_m[:, 0] / 3.5e7
    vertical = (18 + 12 * np.cos(2 * np.pi * (day - 14 / 24))) * (1 - pierce_m[:, 1] / 5e6)
    generator = scenario.generator("ionosphere")
    for wavelength_m, period_s, amplitude in ((4e5, 2400, 0.4), (1.5e5, 900, 0.1)):
        heading, phase = generator.uniform(0, 2 * np.pi, 2)
        along_m = pierce_m @ (np.sin(heading), np.cos(heading))
        vertical += amplitude * np.sin(2 * np.pi * (along_m / wavelength_m - seconds / period_s) + phase)
    return vertical * slant


def _wander(
    generator: np.random.Generator, seconds: np.ndarray, periods_s: tuple[float, float], count: int
) -> np.ndarray:
    """`count` smooth curves of unit spread, (time, count): each is three waves, the slower ones larger."""
    period_s = np.geomspace(*periods_s, 3)[:, None] * generator.uniform(0.8, 1.25, (3, count))
    amplitude = np.sqrt(2 * period_s / period_s.sum(axis=0))
    waves = np.sin(seconds[:, None, None] * (2 * np.pi / period_s) + generator.uniform(0, 2 * np.pi, (3, count)))
    return np.einsum("twc,wc->tc", waves, amplitude)
