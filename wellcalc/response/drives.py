"""Wells that can share one response, because their rates keep the same proportions."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..kinds import CONSTANT_RATE
from ..model.schedule import Schedule
from ..model.study import Study


class Drive(NamedTuple):
    """Well j pumps weights[j] times the schedule's rate, whose peak is 1."""

    schedule: Schedule
    weights: np.ndarray


def drives_of(study: Study) -> list[Drive]:
    if study.test_type != CONSTANT_RATE:  # a shut-in is no step in the head, and is solved apart
        return [Drive(Schedule.of(((0.0, 1.0),)), np.ones(1))]
    found: dict[bytes, Drive] = {}
    for number, schedule in enumerate(study.schedules):
        peak = schedule.peak
        shape = replace(schedule, rates=schedule.rates / (peak or 1))
        drive = Drive(shape, np.zeros(len(study.schedules)))
        found.setdefault(shape.starts.tobytes() + shape.rates.tobytes(), drive).weights[number] = peak
    return list(found.values())
