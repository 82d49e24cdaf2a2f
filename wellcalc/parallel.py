"""Independent pieces of work on every core. The results come in order, and are the same on any number of cores.

The processes are loky's, which unlike the standard library's need no `__main__` guard in a caller's script.
"""

import multiprocessing
import os
import signal
import sys
import threading
import time
import warnings
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextvars import Context, copy_context
from typing import Any, TypeVar

from .frontend import Frontend, current_frontend, progress, step, using

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

# Seconds of work that pay for starting the processes: by forking this one, or by spawning them with their imports.
_WORTH_FORKING, _WORTH_SPAWNING = 0.4, 3.0
_MOST_PROCESSES = 8  # each takes some 100 MB
_PATIENCE = 0.1  # s, between two looks at whether the work is cancelled

_job: tuple[Frontend, Callable[[Any], Any], Sequence[Any]] | None = None  # in a worker process only


def cores() -> int:
    """Those that this process may use. WELLCALC_CORES sets fewer."""
    if _job:
        return 1
    at_hand = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    asked = os.environ.get("WELLCALC_CORES", "")
    return max(int(asked), 1) if asked.isdecimal() else at_hand


def in_threads(work: Callable[[Item], Outcome], items: Sequence[Item]) -> list[Outcome]:
    """For work on large arrays, during which numpy lets other threads run."""
    if min(len(items), cores()) < 2:
        return list(map(work, items))
    pool = ThreadPoolExecutor(min(cores(), _MOST_PROCESSES))
    try:
        futures = [pool.submit(copy_context().run, work, item) for item in items]
        return [future.result() for future in futures]
    finally:
        pool.shutdown(cancel_futures=True)


def in_processes(work: Callable[[Item], Outcome], items: Sequence[Item], names: Sequence[str]) -> list[Outcome]:
    """`work` must change nothing that outlives it. Each item is a step of the enclosing task, with one of the `names`.

    The first items are done here, and show whether the rest are worth sharing out.
    """
    outcomes: list[Outcome] = []
    started = time.perf_counter()
    for done, (item, name) in enumerate(zip(items, names, strict=True)):
        left = len(items) - done
        seconds_left = (time.perf_counter() - started) * left / done if done else 0.0
        if min(left, cores()) > 1 and seconds_left > (_WORTH_FORKING if _can_fork() else _WORTH_SPAWNING):
            return outcomes + _shared_out(work, items, names, first=done)
        with step(name, done, len(items)):
            outcomes.append(work(item))
    return outcomes


def _can_fork() -> bool:
    """A fork is safe only on Linux, and with no other thread that might hold a lock."""
    return sys.platform == "linux" and threading.active_count() == 1


def _shared_out(
    work: Callable[[Item], Outcome], items: Sequence[Item], names: Sequence[str], first: int
) -> list[Outcome]:
    from loky import ProcessPoolExecutor

    if multiprocessing.current_process().daemon:  # a caller's own worker, which may start none
        return list(map(work, items[first:]))
    pool = ProcessPoolExecutor(
        min(cores(), len(items) - first, _MOST_PROCESSES),
        context=multiprocessing.get_context("fork") if _can_fork() else None,
        initializer=_take_job,
        initargs=(current_frontend(), work, items),
    )
    try:
        futures = {number: pool.submit(_do, number) for number in range(first, len(items))}
        return [_outcome(future, names[number], number / len(items)) for number, future in futures.items()]
    finally:
        pool.shutdown(kill_workers=True)


def _outcome(future: Future[Any], name: str, share: float) -> Any:
    progress(name, share)
    while not wait([future], _PATIENCE).done:
        progress(name, share)
    outcome, caught = future.result()
    for message, file, line in caught:
        warnings.warn_explicit(message, type(message), file, line)
    return outcome


def _take_job(frontend: Frontend, work: Callable[[Any], Any], items: Sequence[Any]) -> None:
    global _job
    _job = frontend, work, items
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the caller's, which then ends the workers


def _do(number: int) -> tuple[Any, list[tuple[Any, str, int]]]:
    """In a context of its own, since a copy of the caller would also tell its progress."""
    assert _job
    frontend, work, items = _job

    def done() -> Any:
        with using(frontend):
            return work(items[number])

    with warnings.catch_warnings(record=True) as caught:
        return Context().run(done), [(warning.message, warning.filename, warning.lineno) for warning in caught]
