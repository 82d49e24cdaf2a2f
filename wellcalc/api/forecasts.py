"""From properties to drawdown, flux, depletion and the steady state."""

import re
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Unpack

from ..errors import InputError
from ..forecast.depletion import depletion_peaks, depletion_table, period_table
from ..forecast.peaks import drawdowns_with, peak_table
from ..forecast.steady import steady_table
from ..forecast.tables import drawdown_table, flux_table, profile_table
from ..frontend import option
from ..log import Log
from ..model.study import Study
from ..output.curves import drawdown_figure, flux_figure, profile_figure
from ..output.depletion_plot import depletion_figure, period_figure
from ..output.peak_plot import peak_figure
from ..result import Result, columns_of
from ..scenario.document import Scenario
from ..solvers.registry import SOLVERS
from ..units import LENGTH, ONE, POSITIVE, TIME
from .fitting import FitRequest, Fitting, Forecasts, refuse_fit_keywords
from .runs import Changes, Runs, Sources, public
from .values import in_si

if TYPE_CHECKING:
    from ..decide.ranges.fitted import Fitted


@public
def drawdown(
    scenario: Sources,
    *,
    peak: bool = False,
    thinning: bool = False,
    dimensionless: bool = False,
    readings: bool = False,
    fit: bool = False,
    forecast: Mapping[str, Any] | None = None,
    **keywords: Unpack[Fitting],
) -> Result:
    """The columns time, well (if it has a radius) and one per observation, in the scenario's units.

    With `peak`, a row for each instead: its largest drawdown up to the last time, and when. `thinning` allows for that
    of an unconfined aquifer. With `readings`, the plot shows the scenario's data too. With `fit`, they are fitted
    first, and each value gets a 95 % range; `forecast` then sets keys after the fit.
    """
    request, changes = FitRequest.split(keywords, Fitting)
    if not fit:
        refuse_fit_keywords(request, forecast)
        runs = Runs(scenario, True, **changes)
        scaled = dimensionless or runs.is_type_curve
        if peak:
            return runs.each(lambda _, study: peak_table(study, drawdowns_with(thinning, scaled)), peak_figure)
        return runs.each(lambda _, study: drawdown_table(study, scaled, thinning), drawdown_figure, readings)
    if dimensionless:
        raise InputError(
            f"{option('fit')} and {option('dimensionless')} exclude each other: the scales would be uncertain too. "
            "Give one."
        )
    from ..decide.ranges.forecasts import ranged_drawdown, ranged_peaks

    forecasts = Forecasts(scenario, request, forecast or {}, changes)
    if peak:
        return forecasts.each(lambda _, study, fitted: ranged_peaks(fitted, drawdowns_with(thinning)), peak_figure)
    return forecasts.each(lambda _, study, fitted: ranged_drawdown(fitted, thinning), drawdown_figure)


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
    runs = Runs(scenario, True, **changes)
    scaled = dimensionless or runs.is_type_curve
    if profile:
        return runs.each(lambda _, study: profile_table(study, intervals, scaled), profile_figure)
    return runs.each(lambda _, study: flux_table(study, scaled), flux_figure)


@public
def depletion(
    scenario: Sources,
    *,
    per: float | str | None = None,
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
        raise InputError(f"{option('peak')} and {option('per')} exclude each other. Give one.")
    request, changes = FitRequest.split(keywords, Fitting)
    figure = peak_figure if peak else depletion_figure if per is None else period_figure

    def period(study: Study) -> float:
        return in_si("per", per, study.units[TIME], POSITIVE)

    def plain(_: Scenario, study: Study) -> Result:
        if per is not None:
            return period_table(study, period(study))
        return depletion_peaks(study) if peak else depletion_table(study)

    def ranged(_: Scenario, study: Study, fitted: "Fitted") -> Result:
        from ..decide.ranges.depletion import ranged_depletion, ranged_depletion_peaks, ranged_periods

        if per is not None:
            return ranged_periods(fitted, period(study))
        return ranged_depletion_peaks(fitted) if peak else ranged_depletion(fitted)

    if fit:
        return Forecasts(scenario, request, forecast or {}, changes).each(ranged, figure)
    refuse_fit_keywords(request, forecast)
    return Runs(scenario, **changes).each(plain, figure)


@public
def steady(
    scenario: Sources, *, within: float | str = 1e-5, dimensionless: bool = False, **changes: Unpack[Changes]
) -> Result:
    """A row per well and observation: steady drawdown and rate, and when a boundary is felt and flow is steady.

    `within` is the difference that counts: a drawdown if it has a unit, as in "1 cm", and else a dimensionless one.
    """
    runs = Runs(scenario, True, **changes)
    is_length = isinstance(within, str) and bool(re.search(r"[\d.]\s*[^\d\s.eE+-]", within))

    def table(_: Scenario, study: Study) -> Result:
        size = in_si("within", within, study.units[LENGTH] if is_length else ONE)
        return steady_table(study, size, dimensionless or runs.is_type_curve, is_length)

    return runs.each(table, None)


def list_solvers() -> Result:
    """A row per solver: its model, the tests and features that it honours, and its paper."""
    rows = [
        (each.name, each.model, ", ".join(each.tests), ", ".join(each.honours), each.paper) for each in SOLVERS.values()
    ]
    note = (
        "auto takes the first that is exact. "
        "All honour well fields, well loss and lag, and most of them straight boundaries, streams and double porosity."
    )
    log = Log()
    log.note(note)
    return Result(columns_of(("name", "model", "tests", "honours", "paper"), rows), log=log)
