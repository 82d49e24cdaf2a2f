"""Wells that can share one response, because their rates keep the same proportions."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..kinds import CONSTANT_RATE
from ..model.cycle import Cycle
from ..model.study import Study


class Drive(NamedTuple):
    """Well j pumps weights[j] times the cycle's rate, whose peak is 1."""

    cycle: Cycle
    weights: np.ndarray


def drives_of(study: Study) -> list[Drive]:
    if study.test_type != CONSTANT_RATE:  # a shut-in is no step in the head, and is solved apart
        return [Drive(Cycle.of(((0.0, 1.0),)), np.ones(1))]
    found: dict[tuple[bytes, bytes, float, float], Drive] = {}
    for number, cycle in enumerate(study.schedule.cycles):
        shape = replace(cycle, rates=cycle.rates / (cycle.peak or 1))
        key = shape.starts.tobytes(), shape.rates.tobytes(), shape.period, shape.cutoff
        found.setdefault(key, Drive(shape, np.zeros(len(study.schedules)))).weights[number] = cycle.peak
    return list(found.values())
