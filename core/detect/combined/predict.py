"""Predict each step of a series from the sound steps on both sides of it, never from itself.

The weights are those of kriging. With even sampling they depend only on which of the 16 neighbours are usable,
so each of the 65,536 patterns is solved once, when it first turns up. Near lost epochs they are solved for the
steps' true times.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from .grid import Grid

REACH = 8
_LAGS = np.array([lag for lag in range(-REACH, REACH + 1) if lag])
_ALL = (1 << len(_LAGS)) - 1


@dataclass(frozen=True)
class Model:
    """How a series of steps behaves. Variances are relative to one another."""

    white: float  # independent from step to step, as a clock's
    phase: float  # white in the phase, so opposite in neighbouring steps
    wander: float  # correlated over `wander_epochs`, as the ionosphere's rate
    wander_epochs: float
    free_terms: int  # of a polynomial trend that may be of any size
    trend: tuple[float, ...] = ()  # standard deviations of the further terms


class Predictor:
    def __init__(self, model: Model) -> None:
        lags = np.append(_LAGS, 0).astype(float)
        apart = abs(lags[:, None] - lags)
        self._covariance = (
            model.white * (apart == 0)
            + model.phase * ((apart == 0) - 0.5 * (apart == 1))
            + model.wander * np.exp(-apart / model.wander_epochs)
        )
        for power, size in enumerate(model.trend, model.free_terms):
            self._covariance += size**2 * np.outer(lags**power, lags**power)
        self._free = (lags[:, None] / REACH) ** np.arange(model.free_terms)
        self._weights = np.zeros((_ALL + 1, len(_LAGS)))
        self._deviation = np.zeros(_ALL + 1)  # 0 until solved
        self._unit = 1.0
        self._solve(np.array([_ALL]))
        self._unit, self._deviation[_ALL] = self._deviation[_ALL], 1.0

    def predict(self, values: np.ndarray, usable: np.ndarray, wanted: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The predictions at the `wanted` columns, and their errors relative to one with all its neighbours.

        Both are NaN elsewhere, and where too few neighbours are usable.
        """
        known, bits = np.where(usable, values, 0.0), _patterns(usable)
        surrounded = wanted & (bits == _ALL)
        predicted = np.where(surrounded, self._with_all(known), np.nan)
        gain = np.where(surrounded, 1.0, np.nan)
        columns = np.flatnonzero(wanted & ~surrounded)
        patterns = bits[columns]
        unsolved = np.unique(patterns[self._deviation[patterns] == 0])
        if len(unsolved):
            self._solve(unsolved)
        predicted[columns] = np.einsum(
            "ij,ij->i", self._weights.take(patterns, 0), known.take(columns[:, None] + _LAGS)
        )
        gain[columns] = self._deviation[patterns]
        return predicted, gain

    def _with_all(self, known: np.ndarray) -> np.ndarray:
        # One side at a time, because numpy is several times quicker with a kernel that short.
        predicted = np.zeros(len(known))
        predicted[REACH:] = np.correlate(known[:-1], self._weights[_ALL, :REACH])
        predicted[:-REACH] += np.correlate(known[1:], self._weights[_ALL, REACH:])
        return predicted

    def _solve(self, patterns: np.ndarray) -> None:
        weights, deviation = _krige(self._covariance[None], self._free[None], patterns)
        # Weights first: another thread takes a deviation as the sign that they are there.
        self._weights[patterns] = weights
        self._deviation[patterns] = deviation / self._unit


def _patterns(usable: np.ndarray) -> np.ndarray:
    """Per column, a bit for each usable neighbour."""
    bits, side, width = np.zeros(len(usable), np.uint16), usable.astype(np.uint16), 1
    while width < REACH:  # by doubling, to the bits of the REACH columns from each one on
        side, width = side[:-width] | side[width:] << np.uint16(width), 2 * width
    bits[REACH:-REACH] = side[: -REACH - 1] | side[REACH + 1 :] << np.uint16(REACH)
    return bits


def _krige(covariance: np.ndarray, free: np.ndarray, patterns: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Per pattern, the neighbours' weights and the error of the prediction; NaN with too few neighbours.

    `covariance` is (patterns or 1, steps, steps) and `free` (patterns or 1, steps, terms), the predicted step last.
    """
    size, terms = len(_LAGS), free.shape[2]
    used = (patterns[:, None].astype(np.int64) >> np.arange(size)) & 1
    enough = used.sum(axis=1) >= terms
    used[~enough] = 1
    system = np.zeros((len(patterns), size + terms, size + terms))
    system[:, :size, :size] = covariance[:, :-1, :-1] * used[:, :, None] * used[:, None, :]
    system[:, range(size), range(size)] += 1 - used
    system[:, :size, size:] = free[:, :-1] * used[:, :, None]
    system[:, size:, :size] = system[:, :size, size:].transpose(0, 2, 1)
    target = np.column_stack([covariance[:, :-1, -1] * used, np.broadcast_to(free[:, -1], (len(patterns), terms))])
    solution = np.linalg.solve(system, target[:, :, None])[:, :, 0]
    variance = np.maximum(covariance[:, -1, -1] - np.einsum("ij,ij->i", solution, target), 1e-9)
    return np.where(enough[:, None], solution[:, :size], np.nan), np.where(enough, np.sqrt(variance), np.nan)


def _uneven_covariance(model: Model, stretch: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """As `_krige` takes them, for the mean rates of (windows, steps) in a row that last `stretch` intervals each."""
    end = np.cumsum(stretch, axis=1)
    end -= end[:, REACH, None] - stretch[:, REACH, None] / 2
    order = REACH + np.append(_LAGS, 0)
    end, length = end[:, order], stretch[:, order]
    start, apart = end - length, abs(order[:, None] - order)

    def mean_power(power: int) -> np.ndarray:
        return (end ** (power + 1) - start ** (power + 1)) / ((power + 1) * length)

    def outer(values: np.ndarray) -> np.ndarray:
        return values[:, :, None] * values[:, None, :]

    # A Gauss-Markov rate, integrated over both steps.
    memory = model.wander_epochs
    faded = -np.expm1(-length / memory)
    between = np.maximum(start[:, :, None] - end[:, None, :], start[:, None, :] - end[:, :, None]).clip(0)
    wander = np.where(apart == 0, 2 * (length / memory - faded)[:, None], outer(faded) * np.exp(-between / memory))
    covariance = (
        model.white * length[:, None] * (apart == 0)
        + model.phase * ((apart == 0) - 0.5 * (apart == 1))
        + model.wander * memory**2 * wander
    ) / outer(length)
    for power, size in enumerate(model.trend, model.free_terms):
        covariance += size**2 * outer(mean_power(power))
    free = np.empty((*length.shape, model.free_terms))
    for power in range(model.free_terms):
        free[:, :, power] = mean_power(power) / end.max(axis=1, keepdims=True) ** power
    return covariance, free


@lru_cache(maxsize=32)
def _even_error(model: Model) -> float:
    return float(_krige(*_uneven_covariance(model, np.ones((1, 2 * REACH + 1))), np.array([_ALL]))[1][0])


def _predict_uneven(
    grid: Grid, model: Model, rate: np.ndarray, usable: np.ndarray, columns: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """As `Predictor.predict`, at `columns` near uneven steps. Most satellites of an epoch share one solution."""
    windows, window = grid.uneven_windows(REACH)
    keys = window[columns].astype(np.int64) * (_ALL + 1) + _patterns(usable)[columns]
    keys, case = np.unique(keys, return_inverse=True)
    used, position = np.unique(keys // (_ALL + 1), return_inverse=True)
    covariance, free = _uneven_covariance(model, windows[used])
    weights, deviation = _krige(covariance[position], free[position], keys & _ALL)
    length = windows[used, REACH][position]
    gain = deviation * length / _even_error(model)
    neighbours = np.where(usable, rate, 0.0)[columns[:, None] + _LAGS]
    return np.einsum("ij,ij->i", weights[case], neighbours), gain[case]


@lru_cache(maxsize=32)
def predictor(model: Model) -> Predictor:
    return Predictor(model)


def predict_steps(
    grid: Grid, step_m: np.ndarray, usable: np.ndarray, wanted: np.ndarray, model: Callable[[float], Model]
) -> tuple[np.ndarray, np.ndarray]:
    """`Predictor.predict` on a grid, with the `model` of each sampling interval. Steps may differ in length."""
    rate = step_m / grid.duration_s
    windows, window = grid.uneven_windows(REACH)
    predicted, gain = np.full((2, grid.columns), np.nan)
    for interval_s, columns in grid.rates:
        chosen = predictor(model(interval_s))
        if columns is None:
            predicted, gain = chosen.predict(rate, usable, wanted)
        else:
            predicted[columns], gain[columns] = (
                part[columns] for part in chosen.predict(rate, usable, wanted & columns)
            )
        if len(windows):
            uneven = np.flatnonzero((window >= 0) & (wanted if columns is None else wanted & columns))
            predicted[uneven], gain[uneven] = _predict_uneven(grid, model(interval_s), rate, usable, uneven)
    return predicted * grid.duration_s, gain


# A range's third derivative, in m/s^3, and how fast the higher ones shrink: from orbits of half a day.
RANGE_JERK_M_S3 = 5e-5
RANGE_TURN_RAD_S = 3.5e-4
# The step noise that the trend's terms are measured against.
TYPICAL_RANGE_NOISE_M = 0.02


def range_model(interval_s: float, free_terms: int) -> Model:
    """The steps of a satellite's range once the receiver's clock and motion are out."""
    trend = tuple(
        RANGE_JERK_M_S3 * interval_s**3 * (RANGE_TURN_RAD_S * interval_s) ** (power - 2)
        / math.factorial(power)
        / TYPICAL_RANGE_NOISE_M
        for power in range(free_terms, 6)
    )  # fmt: skip
    return Model(white=1.0, phase=0.1, wander=0.3, wander_epochs=4.0, free_terms=free_terms, trend=trend)
