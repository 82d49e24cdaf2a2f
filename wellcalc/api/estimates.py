"""From measurements to properties."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Unpack, cast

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
from ..scenario.saving import rewritten
from .files import Target, save_scenario
from .fitting import FitRequest, Fitting, Readings
from .runs import Analyses, Sources, public
from .sweeps import TEST, Run, stack
from .values import Value, listed, time_of


@public
def diagnose(scenario: Sources, *, smoothing: float | None = None, **keywords: Unpack[Readings]) -> Diagnosis:
    """A row per reading with its log-derivative, and the flow regimes in `tables["regimes"]`.

    `smoothing` is the derivative's reach in log cycles.
    """
    request, changes = FitRequest.split(keywords, Readings)
    runs = Analyses(scenario, **changes)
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

    `at` is the time of a distance-drawdown line, and `head_range` the two values of H/H0 that bound a slug test's.
    """
    request, changes = FitRequest.split(keywords, Readings)

    def line(_: Scenario, study: Study, name: str) -> StraightLine:
        window = request.window(study)._replace(at=time_of(study, "at", at), head_range=_head_range(head_range))
        return straight_line(study, name, window)

    names = list(dict.fromkeys(str(each).lower() for each in listed(method)))
    return Analyses(scenario, **changes).each_way(
        "method", {name: partial(line, name=name) for name in names}, classic_figure, True, suits
    )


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
    save: Target | None = None,
    residuals: Target | None = None,
    decimal_comma: bool = False,
    **keywords: Unpack[Readings],
) -> Fit:
    """Estimate the keys in `free` (else in fit.free, else the usual ones) from the scenario's data.

    `fix` names keys to hold at the scenario's values, or is "all". A `robust` fit passes over outliers.
    `compare` fits each model that suits the test, and goes on with the best. `save` names a file for the scenario
    with the estimates, and `residuals` one for each reading beside the model's value, as CSV.
    """
    request, changes = FitRequest.split(keywords, Readings, free=free, fix=fix, robust=robust, compare=compare)
    runs = Analyses(scenario, **changes)
    runs.refuse_several_files(save=save, residuals=residuals)
    runs.refuse_several(compare=compare)

    def fitted(scenario: Scenario, study: Study) -> Fit:
        result = request.fit(study, runs.sweeps, runs.settings)
        result.scenario = rewritten(scenario, study, result.study)
        return result

    result = runs.each(fitted, fit_figure, with_data=True)
    fits = [cast(Fit, each) for _, each in result.runs]
    if len(runs.named) == 1 and not runs.sweeps:
        result.scenario = runs.named[0].with_tests_of(cast(Scenario, each.scenario) for each in fits)
    if residuals:
        check_target(Path(residuals), result.files)
    if save:  # a scenario may be saved over itself
        named = [each for each in result.files if each != Path(runs.scenarios[0].source)]
        save_scenario(cast(Scenario, result.scenario), Path(save), named)
    if residuals:
        write_file(Path(residuals), csv_chunks(_residuals(runs.scenarios, fits), decimal_comma))
    return result


@public
def summary(scenario: Sources, **keywords: Unpack[Fitting]) -> Summary:
    """A row per test and method, with geometric means by well and for the site.

    `scenario` is a site, or a list of scenarios, which are then labelled by their titles.
    """
    request, changes = FitRequest.split(keywords, Fitting)
    runs = Analyses(scenario, **changes)
    if runs.sweeps:
        raise InputError(f"A summary takes no {option('sweep')}, since its means would mix the runs. Leave it out.")

    def analysed(_: Run, study: Study, log: Log) -> Analysed:
        return analyse(study, request.fit(study, settings=runs.settings), request.window(study), log)

    return runs.finished(summarise(runs.collect(analysed, with_data=True)), summary_figure)


def _residuals(scenarios: Sequence[Scenario], fits: Sequence[Fit]) -> Result:
    """Of several tests, under each other."""
    if len(fits) == 1:
        return fits[0].residuals
    runs = [Run(each, [cells(TEST, [each.study.test_name])]) for each in scenarios]
    return stack(runs, [each.residuals for each in fits])
