"""Making each analysis that a report of a scenario needs."""

import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ..decide.ranges.depletion import ranged_depletion, ranged_depletion_peaks
from ..decide.ranges.fitted import Fitted
from ..decide.ranges.forecasts import ranged_drawdown, ranged_peaks, ranged_yield
from ..decide.yields.answer import Yield, find_yield
from ..errors import InputError, WellcalcError
from ..estimate.classic.result import StraightLine
from ..estimate.diagnosis.diagnose import diagnose
from ..estimate.fitting.result import Fit
from ..estimate.summary import Analysed, analyse, summarise
from ..forecast.depletion import depletion_peaks, depletion_table, period_table, with_depletion_times
from ..forecast.maps.views import View, plan_map
from ..forecast.peaks import PeakTable, drawdowns_with, peak_table
from ..forecast.tables import Drawdowns, drawdown_table, flux_table
from ..frontend import option
from ..kinds import CONSTANT_HEAD, CONSTANT_RATE, SLUG, YEAR
from ..log import Log
from ..model.study import Study, Times
from ..output.report.findings import Depletion, Findings, Forecast, Model, Tested
from ..output.report.volumes import years_per_row
from ..records.reading import read_files
from ..scenario.checks import check_drive
from ..scenario.document import Scenario
from ..scenario.paths import as_written
from ..scenario.saving import rewritten
from ..scenario.settings import about_pumping, dropped_durations, split_units
from ..solvers.selection import prepare
from .decisions import Asked
from .fitting import FitRequest
from .runs import Analyses, Runs


class Decision(NamedTuple):
    """What is asked beyond the analysis of the readings."""

    asked: Asked | None  # of a yield
    changes: Mapping[str, Any]  # settings that the fit does not see
    thinning: bool = False


def findings_of(runs: Runs, request: FitRequest, decision: Decision) -> Findings:
    """A yield or a forecast is of one test's well. With a joint fit, that test is picked and all are fitted."""
    if len(runs.scenarios) > 1:
        runs.refuse_several(
            forecast=decision.changes, **(decision.asked or Asked(thinning=decision.thinning))._asdict()
        )
        return _of_site(runs.named[0], request, runs)
    (scenario,) = runs.scenarios
    study = read_files(scenario.study, reading := Log(), with_data=True)
    if decision.asked:
        decision.asked.question(study)  # a fault in it should not wait for the fit
    if not study.series:
        if idle := request.given() + (["forecast"] if decision.changes else []):
            raise study.refusal(f"{option(idle[0])} goes with a fit, and there are no data. Leave it out.")
        return _of_properties(Model(stated=study, reading=reading), decision)
    decision, timed = _checked(scenario, decision)
    if request.joint:
        found = _of_site(scenario.whole(), request, runs)
        assert found.joint
        own = next((test.fit for test in found.tests if test.name == study.test_name), None)
        if own is None:
            raise study.refusal(f"{option('only')} leaves out all its readings. Pick another test.")
        fit, tested = replace(own, log=found.joint.log), study
    else:
        try:
            fit = request.fit(study, settings=runs.settings)
        except InputError:
            if decision.asked:
                _check_own_pumping(study, runs.settings)
            raise
        found, tested = Findings(models=[_tested(study, reading, fit, request)[0]]), fit.misfit.study
        # A comparison may have chosen another model than the scenario's, and the forecast goes on from that one.
        scenario = rewritten(scenario, study, tested)
    if timed or decision.asked:
        _decide(found, scenario, tested, fit, decision, timed)
    return found


def _check_own_pumping(study: Study, settings: list[str]) -> None:
    """In `yield` a setting of the pumping is for the forecast. One that is carried over here may not suit the test."""
    if keys := [key for key in settings if about_pumping(key)]:
        try:
            check_drive(study)
        except InputError as error:
            raise InputError(
                f"{error} In a report, {option('set')} describes the test that was made. If {keys[0]} is for the "
                f"yield, give it with {option('forecast')}."
            ) from None


def _checked(scenario: Scenario, decision: Decision) -> tuple[Decision, bool]:
    """With the test's durations dropped where the forecast pumps otherwise, and whether there are times to forecast."""
    changes = {**dropped_durations(scenario, split_units(decision.changes)[1]), **decision.changes}
    timed = scenario.with_settings(split_units(changes)[1]).study.times.stated
    if (changes or decision.thinning) and not decision.asked and not timed:
        idle = option("forecast" if changes else "thinning")
        raise InputError(f"{idle} changes a yield or a forecast, and none is asked for. Add {option('at')}, or times.")
    return decision._replace(changes=changes), timed


def _decide(found: Findings, scenario: Scenario, tested: Study, fit: Fit, decision: Decision, timed: bool) -> None:
    (printing, changes), forecast = split_units(decision.changes), tested
    if changes:
        tested, forecast = (
            read_files(each.study, Log(), False) for each in (scenario, scenario.with_settings(changes))
        )
    fitted = Fitted(fit, tested, forecast, changes, scenario.with_settings(printing).study.units)
    found.rate = ranged_yield(fitted, decision.asked.question(forecast)) if decision.asked else None
    if timed:
        levels = ranged_drawdown(fitted, decision.thinning), ranged_peaks(fitted, drawdowns_with(decision.thinning))
        found.forecast = _forecast(levels[0].study, levels, decision.thinning, fitted)
    elif found.rate:
        found.forecast = _at_yield(found.rate, decision.thinning)
    found.changes = [
        (key, None if value is None else as_written(value).strip('"'))
        for key, value in changes.items()
        if not about_pumping(key) and not key.startswith("times")
    ]


def _of_site(site: Scenario, request: FitRequest, call: Runs) -> Findings:
    """Each test that has readings, fitted alone or together with the others."""
    runs = Analyses(site).reading(request.only)
    runs.settings = call.settings
    joint = request.fit_jointly(runs) if request.joint else None
    together = dict(joint.runs) if joint else {}

    def one(_: object, study: Study, reading: Log) -> tuple[Tested, Analysed]:
        fit = together.get(study.test_name) or request.fit(study, settings=runs.settings)
        return _tested(study, reading, fit, request)

    tests, analysed = zip(*runs.collect(one, with_data=True), strict=True)
    return Findings(models=tests, joint=joint, summary=None if joint else summarise(analysed), left_out=runs.log.notes)


def _tested(study: Study, reading: Log, fit: Fit, request: FitRequest) -> tuple[Tested, Analysed]:
    window = request.window(study)
    analysed = analyse(study, fit, window, reading)
    found = Tested(
        stated=fit.study,
        reading=reading,
        read=study,
        fit=fit,
        lines=[each for each in analysed.results.values() if isinstance(each, StraightLine)],
        no_lines=[line for line in analysed.log.notes if line not in reading.notes],
    )
    if fit.solved.test_type != SLUG or not study.part_of:  # a site's many slug tests have their lines to show the shape
        try:
            found.diagnosis = diagnose(study, window)
        except InputError as error:  # the fit took these data, so they are sound but too few or of the wrong kind
            found.diagnosis = study.reason_for(error)
    return found, analysed


def _of_properties(model: Model, decision: Decision) -> Findings:
    study = model.stated
    rate = find_yield(study, decision.asked.question(study)) if decision.asked else None
    if rate and not study.is_driven:  # then there is nothing to forecast but the yield
        return Findings(
            models=[replace(model, solved=rate.study)], forecast=_at_yield(rate, decision.thinning), rate=rate
        )
    return Findings(models=[model], forecast=_plain_forecast(study, decision.thinning), rate=rate)


def _at_yield(rate: Yield, thinning: bool) -> Forecast | None:
    """What pumping the yield does, up to the time for which it was asked."""
    end = float(rate.solution.scaled.times[-1])
    if not math.isfinite(end) or not rate.solution.rate:
        return None
    study = replace(rate.pumped(), series=(), times=Times(values=(end / 1000, end)))
    return replace(_plain_forecast(study, thinning), at_yield=True)


def _plain_forecast(stated: Study, thinning: bool) -> Forecast:
    """Beside a stream, the default times go on until its depletion has caught up."""
    study, levels = prepare(stated), None
    if depletes := study.site.waters and study.test_type == CONSTANT_RATE:
        study = with_depletion_times(study)
    if study.site.gauged or not depletes:
        timed = replace(stated, times=study.times)
        levels = drawdown_table(timed, thinning=thinning), peak_table(timed, drawdowns_with(thinning))
    return _forecast(study, levels, thinning)


def _forecast(
    study: Study, levels: tuple[Drawdowns, PeakTable] | None, thinning: bool, fitted: Fitted | None = None
) -> Forecast:
    """The map is of the moment at which the neighbour who suffers most does so. A fit gives the depletion a range."""
    found = Forecast(study=study, levels=levels)
    if study.test_type == CONSTANT_HEAD:
        found.flux = flux_table(study)
    if study.test_type != CONSTANT_RATE:
        return found
    if study.site.waters:
        with _omitting(found, "depletion"):
            stride, until_end = years_per_row(found.end), replace(study, times=Times(values=(found.end,)))
            years = period_table(until_end, stride * YEAR) if stride else None
            if fitted:
                found.depletion = Depletion(ranged_depletion(fitted), ranged_depletion_peaks(fitted), years)
            else:
                found.depletion = Depletion(depletion_table(study), depletion_peaks(study), years)
    time = None
    if levels:
        values, times = (each[-len(study.site.observations) :] for each in levels[1].peaks[:2])
        time = float(times[np.abs(values).argmax()])
    if time != 0:
        with _omitting(found, "map"):
            found.map = plan_map(study, View(time=time, thinning=thinning))
    return found


@contextmanager
def _omitting(found: Forecast, part: str) -> Iterator[None]:
    """A part that cannot be had is told of, and the rest of the report stands."""
    try:
        yield
    except WellcalcError as error:
        found.omissions.append(f"There is no {part}: {found.study.reason_for(error)}")
