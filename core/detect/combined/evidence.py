"""Gather all the evidence on a grid, and screen it for the few steps that deserve a closer look."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...constants import LLI_HALF_CYCLE, LLI_SLIP
from .codes import CodeTest, code_test
from .geometry_free import (
    LEAST_DISPERSION,
    GeometryFree,
    Ionosphere,
    dispersion,
    geometry_free_test,
    ionosphere,
    triple_frequency_size,
    without_steps,
)
from .grid import Grid, first_true, pick
from .motion import Geometry, moving_tests
from .noise import SLIPPED_SIGMAS, SUSPECT_SIGMAS
from .ranges import LEAST_FOR_CLOCK, RangeTest, doppler_test
from .static import STATIC_TEST, static_test

# Steps beyond this many sigmas in any test are weighed in full.
SCREEN_SIGMAS = 3.5
# A common jump is an epoch at which this share of its satellites jump, or scatter this many times more than usual.
COMMON_JUMP_SHARE = 0.6
COMMON_JUMP_SCATTER = 3.0
# A slip is whole cycles on some satellites, and a jump of the antenna is fractions of one on many. It is suspected
# where this share of the satellites miss every whole number by so many sigmas. The tests for a moving receiver allow
# for most of a jump, and miss more often without one.
STATIC_JUMP_SHARE, MOVING_JUMP_SHARE, ANTENNA_JUMP_SIGMAS = 0.15, 0.5, 3.0


@dataclass(frozen=True, eq=False)
class Evidence:
    grid: Grid
    geometry_free: GeometryFree
    ranges: tuple[RangeTest, ...]
    code: CodeTest
    range_error: np.ndarray  # per column, of the best range test
    size: np.ndarray  # per column: the largest residual of the phase tests, in sigmas
    common_jump: np.ndarray  # per column: most satellites jump at this epoch, so none is above suspicion
    antenna_jump: np.ndarray  # (range tests, columns): the antenna may have jumped, and this test not allow for it

    @property
    def candidates(self) -> np.ndarray:
        return (self.size > SCREEN_SIGMAS) | self.code.suspect | self.common_jump

    @property
    def noisy_single_band(self) -> np.ndarray:
        """Per column: one band, and no prediction of its range that would show a single cycle."""
        one_band = (dispersion(self.grid) * self.grid.stepped).max(axis=0) < LEAST_DISPERSION
        wavelength_m = self.grid.reference_wavelength_m
        return one_band & (SUSPECT_SIGMAS * self.range_error > wavelength_m)

    @property
    def tested(self) -> np.ndarray:
        by_code = np.isfinite(self.code.means.mean_from - np.roll(self.code.means.mean_until, 1))
        by_second_signal = np.isfinite(self.geometry_free.residual).any(axis=0)
        return self.grid.stepped.any(axis=0) & (by_second_signal | by_code | np.isfinite(self.range_error))


def gather_evidence(
    grid: Grid, order: int, restarts: np.ndarray, moves: np.ndarray, geometry: Geometry | None
) -> Evidence:
    """`restarts` marks the epochs that follow a power failure, and `moves` those that follow a known move."""
    geometry_free = geometry_free_test(grid)
    delay = ionosphere(grid, geometry_free)
    triple_size = triple_frequency_size(grid, geometry_free, delay)
    mass_slip = _mass_slip(grid, geometry_free)
    reference_slipped = (geometry_free.suspect & (geometry_free.least_size > SLIPPED_SIGMAS)) | mass_slip

    ranges = _range_tests(grid, order, delay, reference_slipped, geometry)
    range_error, range_size = _best_of(ranges)
    seen_by_others = (range_size > SUSPECT_SIGMAS) | ((triple_size > 2 * SUSPECT_SIGMAS) & ~geometry_free.suspect)
    geometry_free = without_steps(grid, geometry_free, seen_by_others)
    common_jump = mass_slip | grid.from_epochs(restarts, False) | _range_tests_fail(grid, ranges, range_error)
    return Evidence(
        grid=grid,
        geometry_free=geometry_free,
        ranges=ranges,
        code=code_test(grid, geometry_free.suspect | common_jump),
        range_error=range_error,
        size=np.maximum.reduce([geometry_free.size, range_size, triple_size]),
        common_jump=common_jump,
        antenna_jump=np.array([grid.from_epochs(moves | _ranges_miss(grid, test), False) for test in ranges]),
    )


def _range_tests(
    grid: Grid, order: int, delay: Ionosphere, slipped: np.ndarray, geometry: Geometry | None
) -> tuple[RangeTest, ...]:
    static, doppler = static_test(grid, order, delay, slipped), doppler_test(grid, slipped)
    tests = (static, *moving_tests(grid, static, doppler, delay, slipped, geometry))
    return tests if doppler is None else (*tests, doppler)


def _best_of(ranges: tuple[RangeTest, ...]) -> tuple[np.ndarray, np.ndarray]:
    """Per column: the least error of these tests, and that test's residual in sigmas."""
    errors = np.array([test.error for test in ranges])
    least = errors.min(axis=0)
    return least, pick(np.array([test.size for test in ranges]), first_true(errors == least))


def _ranges_miss(grid: Grid, test: RangeTest) -> np.ndarray:
    """Per epoch: several satellites miss their predicted range by a fraction of a cycle."""
    residual, limit = test.residual, ANTENNA_JUMP_SIGMAS * test.sigma * test.gain
    wavelength = grid.reference_wavelength_m
    telling = (
        (limit < wavelength / 2)
        & np.isfinite(residual)
        & (pick(grid.lli, grid.reference) & (LLI_SLIP | LLI_HALF_CYCLE) == 0)
    )
    missing = telling & (abs(residual - wavelength * np.rint(residual / wavelength)) > limit)
    told, missed = (np.bincount(grid.epoch[mask], minlength=len(grid.seconds)) for mask in (telling, missing))
    return missed > (STATIC_JUMP_SHARE if test.name == STATIC_TEST else MOVING_JUMP_SHARE) * told


def _mass_slip(grid: Grid, test: GeometryFree) -> np.ndarray:
    """Most satellites with two signals jump at this epoch."""
    testable = np.isfinite(test.residual).any(axis=0) & (grid.epoch >= 0)
    jumping = testable & (test.size > 2 * SUSPECT_SIGMAS)
    tested, jumped = (np.bincount(grid.epoch[mask], minlength=len(grid.seconds)) for mask in (testable, jumping))
    return grid.from_epochs((jumped >= LEAST_FOR_CLOCK) & (jumped > COMMON_JUMP_SHARE * tested), False)


def _range_tests_fail(grid: Grid, ranges: tuple[RangeTest, ...], error: np.ndarray) -> np.ndarray:
    """A range test that is sharp around this epoch fails most satellites here, and no other takes its place."""
    wavelength = grid.reference_wavelength_m
    failed = [
        (test.sigma * test.gain < wavelength / 4) & (test.scatter_factor > COMMON_JUMP_SCATTER) for test in ranges
    ]
    return np.any(failed, axis=0) & (SUSPECT_SIGMAS * error > wavelength)
