"""From measurements to properties."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any, Unpack, cast

from ..errors import InputError
from ..estimate.classic.methods import straight_line, suits
from ..estimate.classic.result import StraightLine
from ..estimate.diagnosis import diagnose as diagnosis
from ..estimate.diagnosis.diagnose import Diagnosis
from ..estimate.fitting.result import Fit
from ..estimate.summary import Analysed, Summary, analyse, summarise
from ..frontend import option
from ..log import Log
from ..model.study import Study
from ..output.classic_plot import classic_figure
from ..output.diagnostic_plot import diagnostic_figure
from ..output.files import check_target, write_file
from ..output.fit_plot import fit_figure
from ..output.summary_plot import summary_figure
from ..output.text import csv_chunks
from ..result import Result, cells
from ..scenario.document import Scenario
from ..scenario.saving import rewritten, with_estimates
from .files import Target, save_scenario
from .fitting import FitRequest, Fitting, Readings
from .runs import Analyses, AnalysesOrForecasts, Sources, public
from .sweeps import TEST, Run, stack
from .values import Value, listed, time_of


@public
def diagnose(scenario: Sources, *, smoothing: float | None = None, **keywords: Unpack[Readings]) -> Diagnosis:
    """A row per reading with its log-derivative, and the flow regimes in `tables["regimes"]`.

    A scenario without data has its forecast diagnosed. `smoothing` is the derivative's reach in log cycles.
    """
    request, changes = FitRequest.split(keywords, Readings)
    runs = AnalysesOrForecasts(scenario, **changes).reading(request.only)
    return runs.each(
        lambda _, study: diagnosis.diagnose(study, request.window(study), smoothing), diagnostic_figure, True
    )


@public
def classic(
    scenario: Sources,
    method: str | Sequence[str],
    *,
    at: Value | None = None,
    head_range: Sequence[float] | None = None,
    **keywords: Unpack[Readings],
) -> StraightLine:
    """Aquifer properties by a straight-line method, such as "cooper-jacob" or "bouwer-rice". Several give a row each.

    `at` is the time of a method that takes just one, and `head_range` the two values of H/H0 that bound a slug's line.
    """
    request, changes = FitRequest.split(keywords, Readings)

    def line(_: Scenario, study: Study, name: str) -> StraightLine:
        window = request.window(study)._replace(at=time_of(study, "at", at), head_range=_head_range(head_range))
        return straight_line(study, name, window)

    names = list(dict.fromkeys(str(each).lower() for each in listed(method)))
    runs = Analyses(scenario, **changes).reading(request.only)
    return runs.each_way("method", {name: partial(line, name=name) for name in names}, classic_figure, True, suits)


def _head_range(given: Sequence[float] | None) -> tuple[float, float] | None:
    if given is None:
        return None
    ends = listed(given)
    if len(ends) != 2 or not all(isinstance(each, int | float) for each in ends) or not 0 <= min(ends) < max(ends) <= 1:
        raise InputError(
            f"{option('head_range', ends)}: give two different shares of the initial displacement, from 0 to 1, "
            "such as 0.15 and 0.25."
        )
    return min(ends), max(ends)


@public
def fit(
    scenario: Sources,
    free: str | Sequence[str] | None = None,
    *,
    fix: str | Sequence[str] | None = None,
    robust: bool = False,
    compare: bool = False,
    joint: bool = False,
    save: Target | None = None,
    residuals: Target | None = None,
    decimal_comma: bool = False,
    **keywords: Unpack[Readings],
) -> Fit:
    """Estimate the keys in `free` (else in fit.free, else the usual ones) from the scenario's data.

    `fix` names keys to hold at the scenario's values, or is "all". A `robust` fit passes over outliers.
    `compare` fits each model that suits the test, and goes on with the best. A site's tests give a row each, or one
    `joint` result. `save` names a file for the scenario with the estimates, and `residuals` one for each reading beside
    the model's value, as CSV.
    """
    request, changes = FitRequest.split(keywords, Readings, free=free, fix=fix, robust=robust, compare=compare)
    runs = Analyses(scenario, **changes).reading(request.only)
    runs.refuse_several_files(save=save, residuals=residuals)
    result = _fit_jointly(request, runs) if joint else _fit_each(request, runs)
    if residuals:
        check_target(Path(residuals), result.files)
    if save:  # a scenario may be saved over itself
        named = [each for each in result.files if each != Path(runs.scenarios[0].source)]
        save_scenario(cast(Scenario, result.scenario), Path(save), named)
    if residuals:
        write_file(Path(residuals), csv_chunks(_residuals(runs.scenarios, result), decimal_comma))
    return result


@public
def summary(scenario: Sources, **keywords: Unpack[Fitting]) -> Summary:
    """A row per test and method, with geometric means by well and for the site.

    `scenario` is a site, or a list of scenarios, which are then labelled by their titles.
    """
    request, changes = FitRequest.split(keywords, Fitting)
    runs = Analyses(scenario, **changes).reading(request.only)
    if runs.sweeps:
        raise InputError(f"A summary takes no {option('sweep')}, since its means would mix the runs. Leave it out.")

    def analysed(_: Run, study: Study, log: Log) -> Analysed:
        return analyse(study, request.fit(study, settings=runs.settings), request.window(study), log)

    return runs.finished(summarise(runs.collect(analysed, with_data=True)), summary_figure)


def _fit_each(request: FitRequest, runs: Analyses) -> Fit:
    def fitted(scenario: Scenario, study: Study) -> Fit:
        result = request.fit(study, runs.sweeps, runs.settings)
        result.scenario = rewritten(scenario, study, result.study)
        return result

    runs.refuse_several(compare=request.compare)
    result = runs.each(fitted, fit_figure, with_data=True)
    if len(runs.named) == 1 and not runs.sweeps:
        result.scenario = runs.named[0].with_tests_of(cast(Any, each).scenario for _, each in result.runs)
    return result


def _fit_jointly(request: FitRequest, runs: Analyses) -> Fit:
    """The saved scenario names its free keys, so that it gives the same fit again."""
    result = request.fit_jointly(runs)
    estimates = {label: result[label] for label in result.free}
    result.scenario = with_estimates(runs.named[0], result.assumed, estimates)
    return cast(Fit, runs.finished(result, fit_figure))


def _residuals(scenarios: Sequence[Scenario], result: Result) -> Result:
    """Of several tests, under each other."""
    tables = [cast(Fit, each).residuals for _, each in result.runs]
    runs = [Run(each, [cells(TEST, [each.study.test_name])]) for each in scenarios]
    return tables[0] if len(tables) == 1 else stack(runs, tables)
