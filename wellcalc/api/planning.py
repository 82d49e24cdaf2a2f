"""From guessed properties to the design of a test."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Unpack

from ..decide.planning.design import design_of, planned_series
from ..decide.planning.plan import Plan, plan_test
from ..log import Log
from ..model.study import Study
from ..output.design_plot import design_figure
from ..units import LENGTH, POSITIVE, RATE
from .calls import Changes, Sources, call_on, public
from .decisions import Limits, YieldRequest
from .runs import forecast_runs
from .values import Value, bad_option, in_si, listed, share_of


@public
def plan(
    scenario: Sources,
    *,
    noise: Value,
    within: Value | None = None,
    free: str | Sequence[str] | None = None,
    fix: str | Sequence[str] | None = None,
    only: str | Sequence[str] | None = None,
    at: Value | None = None,
    limit: Limits | None = None,
    reach: Mapping[str, Value] | None = None,
    safety: Value | None = None,
    **changes: Unpack[Changes],
) -> Plan:
    """What a fit would give for readings at the scenario's times, if its properties are the true ones.

    `noise` is the standard deviation of a reading. They are taken in the observations, or in the places that `only`
    names. With `within`, a share such as "10%", it also finds how long to pump and where to observe. With `at` and
    the limits of `safe_yield`, it gives the range that such a yield would get, and how long to pump for that share.
    """
    wanted_yield = YieldRequest(at, limit, reach, safety)
    share = None if within is None else share_of("within", within)
    if share == 0:
        raise bad_option("within", within, "no test is exact.", "Give a share above 0, such as 10%.")

    def planned(study: Study) -> Plan:
        log = Log()
        question = None if wanted_yield.is_empty else wanted_yield.question(study)
        study = replace(study, series=planned_series(study, listed(only), log))
        unit = study.units[RATE if study.series[0].is_discharge else LENGTH]
        design = design_of(study, in_si("noise", noise, unit, POSITIVE), listed(free), listed(fix), log)
        return plan_test(design, share, log, question)

    return forecast_runs(call_on(scenario, **changes)).each(planned, design_figure)
