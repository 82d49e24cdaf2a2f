"""A step test's table: how the drawdown at the end of each step divides between aquifer and well."""

from dataclasses import replace

import numpy as np

from ...model.study import Study
from ...response.request import Request
from ...response.simulate import simulate
from ...result import Result
from ..losses import losses_table

_MAX_STEPS = 30


def step_table(study: Study, last_reading: float) -> Result | None:
    """None unless one well with a radius pumps at a few different rates.

    The aquifer loss is the drawdown of the same well without skin or C Q^n, and the well loss is the rest.
    """
    well, schedule = study.well, study.schedule
    if len(set(schedule.stages().rates) - {0}) < 2:  # a rate that only wanders has no steps
        return None
    ends = np.append(schedule.starts[1:], last_reading)
    pumped = (schedule.rates != 0) & (ends > schedule.starts)
    rates, times = schedule.rates[pumped], ends[pumped]
    if len(study.site.wells) > 1 or not well.has_level or len(rates) > _MAX_STEPS or len(set(rates)) < 2:
        return None
    ideal = replace(well, loss_coefficient=0.0, skin_factor=min(well.skin_factor, 0.0), skin=None)
    total = simulate(study, times, Request()).values[:, 0]
    aquifer = simulate(study.with_site(wells=(ideal,)), times, Request()).values[:, 0]
    return losses_table(study.units, range(1, len(rates) + 1), rates, times, total, aquifer, "Steps")
