"""Adjust the single differences window by window, and join the arcs whose step is a certain whole number.

Only two arcs of one signal of one satellite are ever compared. No integer between satellites is fixed, so
RTKLIB's ratio test stays an independent check.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..progress import Progress
from .adjustment import FloatSolution, Measured, adjust
from .atmosphere import DRIFT_M_S, DRIFT_PER_KM_M_S
from .chains import Chains
from .differences import Differences, code_kinds
from .fitting import along, cauchy, medians, spread
from .phases import changes
from .steps import StepTests

# A window decides its core, and sees a margin on each side: so many epochs, within these bounds in seconds.
CORE_EPOCHS, CORE_S = 120, (60.0, 600.0)
MARGIN_SHARE = 0.4
# The time of a window grows with the cube of its arcs.
MOST_NEW_ARCS = 220
# Errors persist for about this long, so more epochs than that add no precision.
PHASE_CORRELATION_S = 5.0
CODE_CORRELATION_S = 30.0
# A step is rounded if its sigma and its distance from the integer are under these shares of the spacing of the
# integers. The next integer is then over six sigmas away.
JOIN_SIGMA, JOIN_OFFSET = 0.12, 0.2
# Each chain is compared with this many later ones of its signal.
NEIGHBOURS = 4
MOST_ROUNDS = 8
# If the usual residual of a static epoch is above the first figure at this share of them, the rover was moving.
MOVING_M, MOVING_SHARE = 0.03, 0.1


@dataclass(frozen=True, eq=False)
class Bridging:
    """Per row of the single differences."""

    chain: np.ndarray  # rows of one chain share an ambiguity, once `offset_cycles` is taken out
    offset_cycles: np.ndarray
    sigma_cycles: np.ndarray  # of the step into the row's arc
    resolved: np.ndarray  # the chain's half cycle is known
    residual_m: np.ndarray  # NaN where no window could be solved
    code_residual_m: np.ndarray  # per row of the codes
    static: np.ndarray  # per epoch


def bridge(differences: Differences, steps: StepTests, progress: Progress) -> Bridging:
    arc, halved = _arcs(differences, steps)
    job = _Job(differences, steps, arc, Chains(halved))
    windows = list(_windows(differences, arc))
    # The second sweep has all joins of the first, on both sides of each window.
    for done, (core, span) in enumerate(windows * 2):
        progress(done / (2 * len(windows)))
        _Window(job, span).settle(core, fresh=done < len(windows))
    chains = job.chains
    return Bridging(
        chain=chains.chain[arc],
        offset_cycles=chains.offset_cycles[arc],
        sigma_cycles=chains.sigma_cycles.astype(np.float32)[arc],
        resolved=~chains.halved[chains.chain][arc],
        residual_m=job.residual_m,
        code_residual_m=job.code_residual_m,
        static=job.static,
    )


def _arcs(differences: Differences, steps: StepTests) -> tuple[np.ndarray, np.ndarray]:
    """Each row's arc, numbered by signal and then by time, and per arc whether its half cycle is in doubt."""
    rows = differences.phases
    order = differences.by_signal
    starts = changes(steps.rover.arc[rows.rover_row[order]]) | changes(steps.base.arc[rows.base_row[order]])
    arc = np.empty(len(rows), np.int32)
    arc[order] = np.cumsum(starts) - 1
    first = order[starts]
    return arc, differences.rover.halved[rows.rover_row[first]] | differences.base.halved[rows.base_row[first]]


def core_length_s(differences: Differences) -> float:
    return float(np.clip(CORE_EPOCHS * differences.rover.observations.interval_s, *CORE_S))


def _windows(differences: Differences, arc: np.ndarray) -> Iterator[tuple[slice, slice]]:
    """The epochs of each core, and of its whole window."""
    seconds = differences.seconds
    core_s = core_length_s(differences)
    first_rows = np.unique(arc, return_index=True)[1]
    arcs_until = np.cumsum(np.bincount(differences.phases.epoch[first_rows], minlength=len(seconds)))
    first = 0
    while first < len(seconds):
        by_time = np.searchsorted(seconds, seconds[first] + core_s)
        by_arcs = np.searchsorted(arcs_until, arcs_until[first] + MOST_NEW_ARCS)
        last = max(int(min(by_time, by_arcs)), first + 1)
        margin = int(np.ceil(MARGIN_SHARE * (last - first)))
        yield slice(first, last), slice(max(first - margin, 0), min(last + margin, len(seconds)))
        first = last


class _Job:
    """What the windows share, and fill in."""

    def __init__(self, differences: Differences, steps: StepTests, arc: np.ndarray, chains: Chains) -> None:
        self.differences, self.steps, self.arc, self.chains = differences, steps, arc, chains
        self.residual_m = np.full(len(differences.phases), np.nan, np.float32)
        self.code_residual_m = np.full(len(differences.codes), np.nan, np.float32)
        self.static = np.zeros(len(differences.seconds), bool)
        self.code_kind = code_kinds(differences.code_signals)


class _Window:
    def __init__(self, job: _Job, span: slice) -> None:
        differences = job.differences
        self.job, self.span, self.count = job, span, span.stop - span.start
        self.rows, self.code_rows = (
            rows.between(span.start, span.stop) for rows in (differences.phases, differences.codes)
        )
        self.phases, self.codes = differences.phases.select(self.rows), differences.codes.select(self.code_rows)
        self.epoch, self.code_epoch = (rows.epoch.astype(np.intp) - span.start for rows in (self.phases, self.codes))
        self.arc = job.arc[self.rows]
        self.wavelength_m = differences.rover.wavelength_m[self.phases.signal]
        self.code_kind = job.code_kind[self.codes.signal]

    def settle(self, core: slice, fresh: bool) -> None:
        """Solve, reweight and join until nothing more joins, and keep the core's residuals."""
        job = self.job
        if len(np.unique(job.chains.chain[self.arc])) * 2 >= len(self.arc):
            return  # nearly every phase is an arc of its own, or there is none
        static_span = job.steps.static_span[self.span]
        solution = self._iterate(static_span, fresh)
        if solution is None:
            static_span = np.full(self.count, -1)
            solution = self._iterate(static_span, True)
        if solution is not None:
            inside = slice(core.start - self.span.start, core.stop - self.span.start)
            job.static[core] = static_span[inside] >= 0
            own = self.phases.between(core.start, core.stop)
            job.residual_m[self.rows][own] = solution.phase_residual_m[own]
            own = self.codes.between(core.start, core.stop)
            job.code_residual_m[self.code_rows][own] = solution.code_residual_m[own]

    def _iterate(self, static_span: np.ndarray, fresh: bool) -> FloatSolution | None:
        """None if the phases show that the rover moved in a static span."""
        job, phases, codes = self.job, self.phases, self.codes
        place = np.cumsum(changes(static_span) | (static_span < 0)) - 1
        route_m = job.differences.route_m[self.span]
        to_place_m = route_m[np.searchsorted(place, place)] - route_m
        phase_m = phases.values_m - job.steps.clock_m[phases.epoch] - along(phases.gradient, to_place_m, self.epoch)
        code_m = codes.values_m - along(codes.gradient, to_place_m, self.code_epoch)
        code_m -= medians(self.code_epoch, self.count, code_m)[self.code_epoch]
        kinds = int(job.code_kind.max()) + 1
        code_m -= medians(self.code_kind, kinds, code_m)[self.code_kind]

        interval_s = job.differences.rover.observations.interval_s
        phase_weight = min(interval_s / PHASE_CORRELATION_S, 1.0) / phases.sigma_m.astype(float) ** 2
        code_weight = min(interval_s / CODE_CORRELATION_S, 1.0) / codes.sigma_m.astype(float) ** 2
        residual_m = np.zeros(len(phase_m)) if fresh else np.nan_to_num(job.residual_m[self.rows])
        code_residual_m = code_m if fresh else np.nan_to_num(job.code_residual_m[self.code_rows])
        for turn in range(MOST_ROUNDS):
            weights_settled = turn >= (2 if fresh else 1)
            names, first, chain = np.unique(job.chains.chain[self.arc], return_index=True, return_inverse=True)
            values_m = phase_m - job.chains.offset_cycles[self.arc] * self.wavelength_m
            start_m = values_m[first]
            phase_trust, scale = _trust(residual_m / phases.sigma_m)
            code_trust, code_scale = _trust(code_residual_m / codes.sigma_m)
            weight, weight_of_codes = phase_weight * phase_trust / scale**2, code_weight * code_trust / code_scale**2
            solution = adjust(
                Measured(self.epoch, phases.gradient, values_m - start_m[chain], weight),
                chain,
                len(names),
                Measured(self.code_epoch, codes.gradient, code_m, weight_of_codes),
                place,
                with_covariance=weights_settled,
            )
            residual_m = solution.phase_residual_m
            bias_m = np.bincount(self.code_kind, weight_of_codes * solution.code_residual_m, kinds)
            bias_m = (bias_m / (np.bincount(self.code_kind, weight_of_codes, kinds) + 1e-30))[self.code_kind]
            code_m, code_residual_m = code_m - bias_m, solution.code_residual_m - bias_m
            if not weights_settled:
                continue
            if self._moves(static_span, residual_m):
                return None
            if turn == MOST_ROUNDS - 1 or not self._join(names, first, chain, start_m, weight, solution):
                break
        return replace(solution, code_residual_m=code_residual_m)

    def _moves(self, static_span: np.ndarray, residual_m: np.ndarray) -> bool:
        if not (static_span >= 0).any():
            return False
        usual_m = medians(self.epoch, self.count, abs(residual_m))[static_span >= 0]
        return bool(np.mean(usual_m > MOVING_M) > MOVING_SHARE)

    def _join(
        self,
        names: np.ndarray,
        first: np.ndarray,
        chain: np.ndarray,
        start_m: np.ndarray,
        weight: np.ndarray,
        solution: FloatSolution,
    ) -> int:
        """Join the chains whose steps are certain, best determined first, and count them."""
        chains, differences = self.job.chains, self.job.differences
        order = np.argsort(self.arc[first])
        earlier = np.concatenate([order[:-lag] for lag in range(1, NEIGHBOURS + 1)])
        later = np.concatenate([order[lag:] for lag in range(1, NEIGHBOURS + 1)])
        alike = self.phases.signal[first[earlier]] == self.phases.signal[first[later]]
        earlier, later = earlier[alike], later[alike]

        centre_s = np.bincount(chain, weight * differences.seconds[self.phases.epoch]) / np.bincount(chain, weight)
        drift_m = (DRIFT_M_S + DRIFT_PER_KM_M_S * differences.baseline_m / 1e3) * (centre_s[later] - centre_s[earlier])
        covariance = solution.covariance_m2
        variance_m2 = covariance[earlier, earlier] + covariance[later, later] - 2 * covariance[earlier, later]
        sigma = np.sqrt(abs(variance_m2) + drift_m**2) / self.wavelength_m[first[later]]
        ambiguity = (start_m + solution.ambiguity_m) / self.wavelength_m[first]
        step = ambiguity[later] - ambiguity[earlier]
        doubts = chains.halved[names[earlier]].astype(int) + chains.halved[names[later]]
        spacing = np.where(doubts == 1, 0.5, 1.0)
        whole = np.rint(step / spacing) * spacing
        certain = (sigma < JOIN_SIGMA * spacing) & (abs(step - whole) < JOIN_OFFSET * spacing) & (doubts < 2)

        joined = 0
        before = chains.offset_cycles[names]  # a chain's own arc moves with it
        for pair in np.flatnonzero(certain)[np.argsort(sigma[certain])].tolist():
            one, other = earlier[pair], later[pair]
            homes = chains.chain[names[one]], chains.chain[names[other]]
            moved = chains.offset_cycles[names[other]] - before[other] - chains.offset_cycles[names[one]] + before[one]
            cycles = whole[pair] - moved
            if homes[0] != homes[1] and (cycles % 1 == 0 or chains.halved[homes[0]] or chains.halved[homes[1]]):
                chains.join(*homes, cycles, sigma[pair])
                joined += 1
        return joined


def _trust(sigmas: np.ndarray) -> tuple[np.ndarray, float]:
    """Each row's share of its weight, and how much noisier than assumed the window is."""
    scale = max(spread(sigmas), 1.0)
    return cauchy(sigmas / scale), scale
