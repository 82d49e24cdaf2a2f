"""From properties to drawdown, flux, depletion and the steady state."""

import re
from collections.abc import Mapping
from functools import partial
from typing import Any, Unpack

from ..errors import INVALID_OPTION, InputError
from ..findings import NOTE, Code
from ..forecast.depletion import depletion_peaks, depletion_table, period_table
from ..forecast.peaks import drawdowns, peak_table
from ..forecast.steady import steady_table
from ..forecast.tables import drawdown_table, flux_table, profile_table
from ..frontend import option
from ..log import Log
from ..model.study import Study
from ..output.curves import drawdown_figure, flux_figure, profile_figure
from ..output.depletion_plot import depletion_figure, period_figure
from ..output.peak_plot import peak_figure
from ..result import Result, columns_of
from ..solvers.registry import SOLVERS
from ..units import LENGTH, ONE, POSITIVE, TIME
from .basis import Outlook
from .calls import Changes, Sources, call_on, public
from .fitting import Fitting
from .outlooks import outlooks_of
from .runs import forecast_runs
from .values import Value, in_si

_ENDS_IN_A_UNIT = re.compile(r"[\d.]\s*[^\d\s.eE+-]")

CHOICE_OF_SOLVER = Code("choice-of-solver", NOTE, "How a solver is chosen from the list, and what all of them honour.")


def _model(study: Study, dimensionless: bool) -> Study:
    """A dimensionless result must not depend on the size of the test, so it thins only if the scenario says so."""
    is_stated = study.site.ground.layers[0].thinning is not None
    return study.with_thinning(False) if dimensionless and not is_stated else study


@public
def drawdown(
    scenario: Sources,
    *,
    peak: bool = False,
    dimensionless: bool = False,
    readings: bool = False,
    fit: bool = False,
    forecast: Mapping[str, Any] | None = None,
    **keywords: Unpack[Fitting],
) -> Result:
    """The columns time, well (if it has a radius) and one per observation, in the scenario's units.

    With `peak`, a row for each instead: its largest drawdown up to the last time, and when. With `readings`, the plot
    shows the scenario's data too. With `fit`, they are fitted first, and each value gets a 95 % range; `forecast` then
    sets keys after the fit.
    """
    if fit and dimensionless:
        raise InputError(
            f"{option('fit')} and {option('dimensionless')} exclude each other: the scales would be uncertain too.",
            "Give one.",
            kind=INVALID_OPTION,
        )
    outlooks = outlooks_of(scenario, keywords, fit, forecast, may_be_type_curve=True)
    scaled = dimensionless or outlooks.runs.call.is_type_curve

    def peaks(outlook: Outlook) -> Result:
        if outlook.fitted:
            from ..decide.ranges.forecasts import ranged_peaks

            return ranged_peaks(outlook.fitted, drawdowns)
        return peak_table(_model(outlook.study, scaled), partial(drawdowns, dimensionless=scaled))

    def history(outlook: Outlook) -> Result:
        if outlook.fitted:
            from ..decide.ranges.forecasts import ranged_drawdown

            return ranged_drawdown(outlook.fitted)
        return drawdown_table(_model(outlook.study, scaled), scaled)

    return outlooks.each(peaks, peak_figure) if peak else outlooks.each(history, drawdown_figure, readings)


@public
def flux(
    scenario: Sources,
    *,
    profile: bool = False,
    intervals: int = 10,
    dimensionless: bool = False,
    **changes: Unpack[Changes],
) -> Result:
    """The columns time, inflow and volume; or with `profile` time, top, bottom and inflow for each piece of screen."""
    runs = forecast_runs(call_on(scenario, may_be_type_curve=True, **changes))
    scaled = dimensionless or runs.call.is_type_curve
    if profile:
        return runs.each(lambda study: profile_table(_model(study, scaled), intervals, scaled), profile_figure)
    return runs.each(lambda study: flux_table(_model(study, scaled), scaled), flux_figure)


@public
def depletion(
    scenario: Sources,
    *,
    per: Value | None = None,
    peak: bool = False,
    fit: bool = False,
    forecast: Mapping[str, Any] | None = None,
    **keywords: Unpack[Fitting],
) -> Result:
    """What streams and constant-head boundaries lose: the columns time, depletion, volume, and each of several.

    With `per`, such as "1 yr", a row per period instead: from, to, pumped, volume and share. With `peak`, the largest
    rate up to the last time, and when. `fit` and `forecast` are as in `drawdown`.
    """
    if peak and per is not None:
        raise InputError(f"{option('peak')} and {option('per')} exclude each other.", "Give one.", kind=INVALID_OPTION)

    def losses(outlook: Outlook) -> Result:
        _, study, fitted = outlook
        period = None if per is None else in_si("per", per, study.units[TIME], POSITIVE)
        if fitted:
            from ..decide.ranges.depletion import ranged_depletion, ranged_depletion_peaks, ranged_periods

            if period:
                return ranged_periods(fitted, period)
            return ranged_depletion_peaks(fitted) if peak else ranged_depletion(fitted)
        if period:
            return period_table(study, period)
        return depletion_peaks(study) if peak else depletion_table(study)

    outlooks = outlooks_of(scenario, keywords, fit, forecast)
    if per is not None:
        return outlooks.each(losses, period_figure)
    return outlooks.each(losses, peak_figure if peak else depletion_figure)


@public
def steady(
    scenario: Sources, *, within: Value = 1e-5, dimensionless: bool = False, **changes: Unpack[Changes]
) -> Result:
    """A row per well and observation: steady drawdown and rate, and when a boundary is felt and flow is steady.

    `within` is the difference that counts: a drawdown if it has a unit, as in "1 cm", and else a dimensionless one.
    """
    runs = forecast_runs(call_on(scenario, may_be_type_curve=True, **changes))
    is_length = isinstance(within, str) and bool(_ENDS_IN_A_UNIT.search(within))

    def table(study: Study) -> Result:
        difference = in_si("within", within, study.units[LENGTH] if is_length else ONE)
        scaled = dimensionless or runs.call.is_type_curve
        return steady_table(_model(study, scaled), difference, scaled, is_length)

    return runs.each(table, None)


def list_solvers() -> Result:
    """A row per solver: its model, the tests and features that it honours, and its paper."""
    rows = [
        (solver.name, solver.model, ", ".join(solver.tests), ", ".join(solver.honours), solver.paper)
        for solver in SOLVERS.values()
    ]
    note = CHOICE_OF_SOLVER.found(
        "Unless a solver is named, the first that is exact is taken. "
        "All honour well fields, well loss and lag, and most of them straight boundaries, streams and double porosity."
    )
    return Result(columns_of(("name", "model", "tests", "honours", "paper"), rows), log=Log([note]))
