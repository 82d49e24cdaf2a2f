"""Independent pieces of work on every core. The results come in order, and are the same on any number of cores."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from typing import TypeVar

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")


def cores() -> int:
    return os.cpu_count() or 1


def in_threads(work: Callable[[Item], Outcome], items: Sequence[Item]) -> list[Outcome]:
    """For work on large arrays, during which numpy lets other threads run."""
    if min(len(items), cores()) < 2:
        return list(map(work, items))
    with ThreadPoolExecutor(cores()) as pool:
        futures = [pool.submit(copy_context().run, work, item) for item in items]
        return [future.result() for future in futures]
