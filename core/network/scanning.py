"""A run over many files, here or on any `concurrent.futures` executor."""

from __future__ import annotations

import os
from collections import deque
from collections.abc import Generator, Iterable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, CancelledError, Executor, wait
from contextlib import closing
from itertools import islice
from numbers import Integral
from pathlib import Path
from typing import Any, Callable

from ..arguments import NOTHING, PATH, expect
from ..errors import Cancelled, PathLike, SlipScanError
from ..files.output import check_output, make_folder
from ..messages import Message, current_voice
from ..options import COMBINED, Options
from ..progress import Progress, part_of, silent
from ..report import require_plots
from .discovery import Files, Paths, cleaned_paths, find_files, report_paths
from .nav_index import Coverage
from .result import FileResult
from .store import Store
from .tasks import NavTask, ScanTask, attempt, failure, shared_orbits

NAV_COST = 0.2  # of a navigation file, in observation files: only for the progress bar
POLL_S = 0.1


def scan(
    sources: Paths | Files,
    nav: Paths = (),
    *,
    cleaned_folder: PathLike | None = None,
    report_folder: PathLike | None = None,
    resume: PathLike | None = None,
    executor: Executor | None = None,
    in_flight: int = 8,
    progress: Progress = silent,
    on_file: Callable[[Path], object] | None = None,
    method: str = COMBINED,
    systems: str = "",
    fixed: bool = False,
    pairs: str | Iterable[str] | None = (),
    threshold: float | None = None,
    second_threshold: float | None = None,
    sensitivity: float = 1.0,
    repair: bool = False,
    clear_flags: bool = False,
    prune: bool = False,
    exclude: str | Iterable[str] | None = (),
    convbin: PathLike = "",
    rtcm_date: str = "",
) -> Generator[FileResult, None, None]:
    """Detect in every observation file of `sources`, and give the results one by one, in the order of the files.

    A file that fails is a result with an `error`. `resume` is a folder that keeps the results, so that a rerun
    skips each file whose inputs and options are unchanged. Without `executor` all runs on the calling thread;
    with one, at most `in_flight` files are at work or waiting to be taken. `on_file` is called on the calling thread
    with each file, orbits too, whose result comes next. From `method` on, the keywords are those of `detect`.
    """
    chosen = Options.picked_from(locals())
    expect((*PATH, NOTHING), cleaned_folder=cleaned_folder, report_folder=report_folder, resume=resume)
    expect((int, Integral), in_flight=in_flight)
    expect((Callable, NOTHING), on_file=on_file)
    expect(Callable, progress=progress)
    if executor is not None and not hasattr(executor, "submit"):
        expect(Executor, executor=executor)
    if isinstance(sources, Files):
        files = sources
    else:
        files = find_files(sources, nav, skip=[cleaned_folder, resume], progress=progress)
    if report_folder:
        require_plots()
    copies = cleaned_paths(files, cleaned_folder) if cleaned_folder else {}
    reports = report_paths(files, report_folder) if report_folder else {}
    _check_outputs([cleaned_folder, report_folder, resume], [*copies.values(), *reports.values()])
    store = Store(Path(resume)) if resume else None

    def outcomes(tasks: Sequence[NavTask | ScanTask], start: float, end: float) -> Iterator[Any]:
        step = part_of(progress, start, end)
        with closing(_here(tasks, step) if executor is None else _elsewhere(tasks, executor, in_flight, step)) as done:
            for task in tasks:
                if on_file:
                    on_file(task.path)
                yield next(done)

    nav_tasks = [NavTask(path, path in files.nav, chosen, store) for path in (*files.nav, *files.found_nav)]
    nav_share = NAV_COST * len(nav_tasks) / (NAV_COST * len(nav_tasks) + len(files.observations) or 1)
    try:
        yield from (FileResult(folder, cause) for folder, cause in files.failures.items())
        usable = []
        for outcome in outcomes(nav_tasks, 0.0, nav_share):
            if isinstance(outcome, Coverage):
                usable.append(outcome)
            elif outcome.path in files.nav:
                raise SlipScanError(outcome.error)
            else:
                yield outcome
        index = tuple(usable)
        tasks = [
            ScanTask(path, index, chosen, copies.get(path), reports.get(path), store, current_voice())
            for path in files.observations
        ]
        yield from outcomes(tasks, nav_share, 1.0)
        progress(1.0)
    finally:
        shared_orbits.cache_clear()


def _check_outputs(folders: Iterable[PathLike | None], targets: Iterable[Path]) -> None:
    """Before the work, so that a file that is held open or read-only does not show after hours."""
    for folder in folders:
        if folder and not os.access(make_folder(folder), os.W_OK | os.X_OK):
            raise SlipScanError(Message("cannot write: no permission in this folder"), folder)
    for target in targets:
        if target.parent.exists():
            check_output(target)


def _here(tasks: Sequence[NavTask | ScanTask], progress: Progress) -> Generator[Coverage | FileResult, None, None]:
    for done, task in enumerate(tasks):
        yield attempt(task, part_of(progress, done / len(tasks), (done + 1) / len(tasks)))


def _elsewhere(
    tasks: Sequence[NavTask | ScanTask], executor: Executor, in_flight: int, progress: Progress
) -> Generator[Coverage | FileResult, None, None]:
    from .workers import stop_if_asked

    submitted = (executor.submit(attempt, task, stop_if_asked) for task in tasks)
    pending: deque[Any] = deque()
    try:
        for done, task in enumerate(tasks):
            pending.extend(islice(submitted, max(in_flight, 1) - len(pending)))
            progress(done / len(tasks))
            while not wait([pending[0]], POLL_S).done and not pending[0].cancelled():
                progress(done / len(tasks))
            yield _outcome(task, pending.popleft(), (BrokenExecutor, CancelledError, Cancelled))
    except (BrokenExecutor, CancelledError) as error:
        pending.clear()  # the executor is failing them, and must not find them cancelled
        raise SlipScanError(
            Message("a worker process was killed or lost, perhaps for lack of memory: try fewer at a time")
        ) from error
    finally:
        for future in pending:
            future.cancel()


def _outcome(task: NavTask | ScanTask, future: Any, fatal: tuple[type[BaseException], ...]) -> Coverage | FileResult:
    try:
        return future.result()  # type: ignore[no-any-return]
    except fatal:
        raise
    except Exception as error:  # Dask gives up on a file that keeps killing its workers
        return failure(task, error)
