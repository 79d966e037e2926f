"""The two published methods, run over every satellite and signal of a file."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...constants import SPEED_OF_LIGHT_M_S
from ...errors import SlipScanError
from ...messages import Message
from ...observations import Observations, Track
from ...options import IONOSPHERE, PHASE_CODE, Options
from ...progress import Progress, silent
from ...slips import Action, Kind, Slips
from ..clock import ClockJumps, find_clock_jumps
from ..findings import Findings, Trace
from ..stalled import find_stalls, with_stalls_flagged, without_stalls
from . import equations
from .signals import Pair, pairs_to_test, pinned_pairs, signals_to_test
from .steps import Steps, as_published, following_data, on_suspicion

# L1, E1, B1 and G1: the carriers that take the first of the user's two phase-minus-code thresholds.
FIRST_BAND_HZ = (1.5e9, 1.7e9)
# A quiet pair clears its signals only if its threshold would have shown one cycle with room to spare.
CLEARING_CYCLES = 0.5


@dataclass(frozen=True, eq=False)
class Check:
    """One statistic of one satellite. Every array has one entry per step."""

    steps: Steps
    statistic: np.ndarray  # cycles; NaN where it was not formed
    threshold: np.ndarray
    covers: dict[str, np.ndarray]  # by signal: the statistic spans that signal's own step

    @property
    def alarms(self) -> np.ndarray:
        return abs(self.statistic) > self.threshold


def detect_published(observations: Observations, options: Options, *, progress: Progress = silent) -> Findings:
    """Run the ionosphere residual or phase minus code. No decision rests on the receiver's flags."""
    findings = published_findings(observations, options, progress=progress)
    if not any(findings.traces.values()):
        raise SlipScanError(_nothing_to_test(observations, options), observations.path)
    return findings


def published_findings(observations: Observations, options: Options, *, progress: Progress = silent) -> Findings:
    """As `detect_published`, for comparisons: a file that the method cannot test is untested, not refused."""
    stalls = () if options.fixed else find_stalls(observations)
    return with_stalls_flagged(_detect(without_stalls(observations, stalls), options, progress), observations, stalls)


def published_traces(observations: Observations) -> Iterator[tuple[str, list[tuple[Trace, ...]]]]:
    """Each satellite with the statistics of the ionosphere residual and of phase minus code, as they run by default.

    For plots, which need no table of slips, and only one satellite at a time.
    """
    observations, options = without_stalls(observations, find_stalls(observations)), Options()
    clock_m = _codes_ahead_m(find_clock_jumps(observations))
    for satellite, track in observations.tracks.items():
        own_steps = _own_steps(track, observations, None)
        checks = {
            IONOSPHERE: _ionosphere_checks(track, observations, options, None, own_steps),
            PHASE_CODE: _phase_code_checks(track, observations, options, clock_m, own_steps),
        }
        yield satellite, [tuple(_trace(track, check, method) for check in checks[method]) for method in checks]


def _codes_ahead_m(jumps: ClockJumps) -> np.ndarray:
    return np.cumsum(SPEED_OF_LIGHT_M_S * (jumps.code_s - jumps.phase_s) + jumps.drift_m)


def _own_steps(track: Track, observations: Observations, pinned: list[Pair] | None) -> dict[str, Steps]:
    signals = signals_to_test(track, pinned)
    return {signal: Steps.where(np.isfinite(track.values[signal]), track, observations) for signal in signals}


def _detect(observations: Observations, options: Options, progress: Progress) -> Findings:
    pinned = pinned_pairs(options.pairs, observations)
    tables = []
    warnings: tuple[str, ...] = ()
    clock_m = np.zeros(len(observations.times))
    if not options.fixed:
        jumps = find_clock_jumps(observations)
        tables.append(jumps.slips(observations))
        clock_m = _codes_ahead_m(jumps)
        warnings = jumps.warnings(observations)

    tested, traces = {}, {}
    for done, (satellite, track) in enumerate(observations.tracks.items()):
        progress(done / len(observations.tracks))
        pairs = pinned.get(track.system)
        own_steps = _own_steps(track, observations, pairs)
        if options.method == IONOSPHERE:
            checks = list(_ionosphere_checks(track, observations, options, pairs, own_steps))
        else:
            checks = list(_phase_code_checks(track, observations, options, clock_m, own_steps))
        covered = _covered(track, checks)
        tested[satellite] = np.any(list(covered.values()) or [np.zeros(len(track.epochs), bool)], axis=0)
        traces[satellite] = tuple(_trace(track, check, options.method) for check in checks)
        tables += _slip_rows(track, observations, checks, options)
        if not options.fixed:
            tables += _gap_rows(track, observations, own_steps, covered)
    progress(1.0)
    return Findings(Slips.joined(tables).sorted(), tested, traces, warnings)


def _ionosphere_checks(
    track: Track, observations: Observations, options: Options, pinned: list[Pair] | None, own_steps: dict[str, Steps]
) -> Iterator[Check]:
    """Pairs in order of preference, each only at the epochs where it tests a signal that is still untested."""
    judge = as_published if options.fixed else following_data
    waiting = {signal: _at_records(track, steps, True, False) for signal, steps in own_steps.items()}
    for pair in pairs_to_test(track, pinned):
        first, second = (track.values[signal] for signal in pair)
        steps = Steps.where(np.isfinite(first + second), track, observations)
        spans = {signal: _spans(track, steps, own_steps[signal]) for signal in pair}
        needed = np.any([spans[signal] & waiting[signal][steps.after] for signal in pair], axis=0)
        if pinned is None and not needed.any():
            continue
        raw = equations.ionosphere_residual(steps.of(first), steps.of(second), _frequency_ratio(track, *pair))
        statistic, threshold = judge(raw, steps, options.threshold or equations.IONOSPHERE_THRESHOLD_CYCLES)
        formed = np.isfinite(statistic) & (needed | (pinned is not None))
        if formed.any():
            covers = {signal: spans[signal] & formed for signal in pair}
            for signal in pair:
                waiting[signal][steps.after[covers[signal]]] = False
            yield Check(steps, np.where(formed, statistic, np.nan), threshold, covers)


def _phase_code_checks(
    track: Track, observations: Observations, options: Options, clock_m: np.ndarray, own_steps: dict[str, Steps]
) -> Iterator[Check]:
    """`clock_m` is, per epoch, how far the receiver's clock jumps have moved the codes from the phases."""
    judge = as_published if options.fixed else following_data
    judged = {}
    suspect = np.zeros(len(track.epochs), bool)
    for signal in own_steps:
        phase, code_m = track.values[signal], track.code_m(signal)
        if code_m is not None:
            steps = Steps.where(np.isfinite(phase + code_m), track, observations)
            code_steps_m = steps.of(code_m) - steps.of(clock_m[track.epochs])
            raw = equations.phase_minus_code(steps.of(phase), code_steps_m, track.wavelength_m(signal))
            floor = _phase_code_threshold(track.frequency_hz[signal], options)
            statistic, threshold = judge(raw, steps, floor)
            suspect[steps.after[abs(statistic) > threshold]] = True
            judged[signal] = steps, statistic, threshold, floor

    for signal, (steps, statistic, threshold, floor) in judged.items():
        if not options.fixed:
            threshold = np.where(suspect[steps.after], on_suspicion(threshold, steps, floor), threshold)
        formed = np.isfinite(statistic)
        if formed.any():
            # Where only the code was missing, the step's epoch is unsure, but a late flag beats none.
            covers = formed & (_spans(track, steps, own_steps[signal]) | (abs(statistic) > threshold))
            yield Check(steps, statistic, threshold, {signal: covers})


def _phase_code_threshold(frequency_hz: float, options: Options) -> float:
    on_first_band = FIRST_BAND_HZ[0] < frequency_hz < FIRST_BAND_HZ[1]
    chosen = options.threshold if on_first_band else options.second_threshold or options.threshold
    return chosen or equations.phase_code_threshold_cycles(frequency_hz)


def _frequency_ratio(track: Track, first: str, second: str) -> float:
    return track.frequency_hz[first] / track.frequency_hz[second]


def _at_records(track: Track, steps: Steps, values: np.ndarray | bool, fill: float) -> np.ndarray:
    """Values per step, placed at the record that each step ends on."""
    placed = np.full(len(track.epochs), fill)
    placed[steps.after] = values
    return placed


def _spans(track: Track, steps: Steps, own: Steps) -> np.ndarray:
    """Per step: it starts where the signal's own step does, so an alarm belongs at its last epoch."""
    return _at_records(track, own, own.before, -1)[steps.after] == steps.before


def _covered(track: Track, checks: list[Check]) -> dict[str, np.ndarray]:
    """By signal, per record: some check tested its step."""
    covered = {signal: np.zeros(len(track.epochs), bool) for signal in track.signals}
    for check in checks:
        for signal, covers in check.covers.items():
            covered[signal][check.steps.after[covers]] = True
    return covered


def _trace(track: Track, check: Check, method: str) -> Trace:
    statistic = _at_records(track, check.steps, check.statistic, np.nan)
    threshold = _at_records(track, check.steps, check.threshold, np.nan)
    return Trace(track.satellite, method, "/".join(check.covers), "cycles", track.epochs, statistic, threshold)


def _slip_rows(track: Track, observations: Observations, checks: list[Check], options: Options) -> Iterator[Slips]:
    """A row per signal and alarm. A signal that is in several pairs gets the row of the first to alarm."""
    settled = {signal: np.zeros(len(track.epochs), bool) for signal in track.signals}
    named = {signal: np.full(len(track.epochs), np.nan) for signal in track.signals}
    if options.method == IONOSPHERE and not options.fixed:
        for signal, sound in _sound_signals(track, checks):
            settled[signal][sound], named[signal][sound] = True, 0.0
    for check in checks:
        alarms = np.flatnonzero(check.alarms)
        if not len(alarms):
            continue
        records = check.steps.after[alarms]
        cycles = np.full((len(alarms), len(check.covers)), np.nan)
        if options.method == IONOSPHERE:
            cycles = equations.candidate_pairs(check.statistic[alarms], _frequency_ratio(track, *check.covers))
            for column, signal in enumerate(check.covers):
                # A candidate that contradicts another pair is no candidate.
                cycles[settled[signal][records] & (named[signal][records] != cycles[:, column])] = np.nan
        for column, (signal, covers) in enumerate(check.covers.items()):
            new = covers[alarms] & ~settled[signal][records]
            settled[signal][records[new]] = True
            named[signal][records[new]] = cycles[new, column]
            yield Slips.of(
                observations.times[track.epochs[records[new]]],
                satellite=track.satellite,
                signal=signal,
                kind=Kind.SLIP,
                cycles=cycles[new, column],
                test=options.method,
                statistic=check.statistic[alarms[new]],
                threshold=check.threshold[alarms[new]],
                action=Action.FLAGGED,
            )


def _sound_signals(track: Track, checks: list[Check]) -> Iterator[tuple[str, np.ndarray]]:
    """Records at which a quiet pair clears a signal of blame for another pair's alarm.

    Otherwise every slip on a weak third band would restart the ambiguity of the first.
    """
    quiet = [(abs(check.statistic) <= check.threshold) & (check.threshold < CLEARING_CYCLES) for check in checks]
    sound = {signal: np.zeros(len(track.epochs), bool) for signal in track.signals}
    for check, calm in zip(checks, quiet):
        for signal, covers in check.covers.items():
            sound[signal][check.steps.after[calm & covers]] = True
    # An alarm between two cleared signals is a slip that the quiet pairs are blind to.
    for check in checks:
        records = check.steps.after[check.alarms]
        unexplained = records[np.all([sound[signal][records] for signal in check.covers], axis=0)]
        for signal in check.covers:
            sound[signal][unexplained] = False
    yield from sound.items()


def _gap_rows(
    track: Track, observations: Observations, own_steps: dict[str, Steps], covered: dict[str, np.ndarray]
) -> Iterator[Slips]:
    """Flags after the gaps that could not be tested, since RTKLIB would carry an ambiguity across them."""
    for signal, steps in own_steps.items():
        records = steps.after[~steps.consecutive & ~covered[signal][steps.after]]
        if len(records):
            times = observations.times[track.epochs[records]]
            yield Slips.of(
                times, satellite=track.satellite, signal=signal, kind=Kind.GAP, test="gap", action=Action.FLAGGED
            )


def _nothing_to_test(observations: Observations, options: Options) -> str:
    tracks = observations.tracks.values()
    if options.method == IONOSPHERE and not any(pairs_to_test(track, None) for track in tracks):
        return Message(
            "the ionosphere method needs phases on two frequencies, and no satellite has them. "
            "For single-frequency data use the combined or the phase-code method"
        )
    coded = (track.code_m(signal) is not None for track in tracks for signal in track.signals)
    if options.method == PHASE_CODE and not any(coded):
        return Message(
            "phase minus code needs a pseudorange beside each phase, and there is none. Use the combined method"
        )
    return Message(
        "the {method} method can test nothing: no satellite has its signals at two consecutive epochs",
        method=options.method,
    )
