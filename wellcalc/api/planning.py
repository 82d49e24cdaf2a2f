"""From guessed properties to the design of a test."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Unpack

from ..decide.planning.design import design_of, planned_series
from ..decide.planning.plan import Plan, plan_test
from ..errors import InputError
from ..frontend import option
from ..log import Log
from ..model.study import Study
from ..output.design_plot import design_figure
from ..scenario.document import Scenario
from ..units import LENGTH, POSITIVE, RATE
from .runs import Changes, Runs, Sources, public
from .values import Value, in_si, listed, share_of


@public
def plan(
    scenario: Sources,
    *,
    noise: Value,
    within: Value | None = None,
    free: str | Sequence[str] | None = None,
    fix: str | Sequence[str] | None = None,
    only: str | Sequence[str] | None = None,
    **changes: Unpack[Changes],
) -> Plan:
    """What a fit would give for readings at the scenario's times, if its properties are the true ones.

    `noise` is the standard deviation of a reading. They are taken in the observations, or in the places that `only`
    names. With `within`, a share such as "10%", it also finds how long to pump and where to observe.
    """
    share = None if within is None else share_of("within", within)
    if share == 0:
        raise InputError(f"{option('within', within)}: no test is exact. Give a share above 0, such as 10%.")

    def planned(_: Scenario, study: Study) -> Plan:
        study = replace(study, series=planned_series(study, listed(only), log := Log()))
        size = in_si("noise", noise, study.units[RATE if study.series[0].is_discharge else LENGTH], POSITIVE)
        return plan_test(design_of(study, size, listed(free), listed(fix), log), share, log)

    return Runs(scenario, **changes).each(planned, design_figure)
