"""The recommended detector. docs/method.md gives its equations.

A *step* is a phase's change from one epoch to a later one. The modules, in the order in which they work:

    detector, schedules, spans   split the file by sampling rate, and into overlapping spans of time
    timeline, grid, jumps        lay a span's passes out as arrays, without the receiver's clock jumps
    evidence                     the residual of each step in each test, and a screen for the large ones:
      geometry_free                between two signals
      ranges, static, motion       against the predicted range and receiver clock
      codes                        Melbourne-Wübbena, or phase minus code
    whiten, integers, verdicts   decorrelate a step's residuals, search the integers, and decide
    rules, outliers, events      turn the verdicts into rows that flag or repair
    recheck                      test the repaired phases again
    gaps                         settle what is left by the receiver's own record

`predict` (kriging), `noise` (local sigmas) and `fitting` (robust least squares) serve them all.
"""

from .detector import detect_combined

__all__ = ["detect_combined"]
