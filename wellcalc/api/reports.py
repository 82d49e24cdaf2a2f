"""A report: each analysis that suits a scenario."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, Unpack

from .. import __version__
from ..decide.ranges.fitted import Fitted
from ..decide.ranges.forecasts import ranged_drawdown, ranged_yield
from ..decide.yields.answer import find_yield
from ..errors import InputError, WellcalcError
from ..estimate.classic.result import StraightLine
from ..estimate.diagnosis.diagnose import diagnose
from ..estimate.summary import Analysed, analyse, summarise
from ..forecast.maps.views import View, plan_map
from ..forecast.peaks import peak_table
from ..forecast.tables import Drawdowns, drawdown_table, flux_table
from ..frontend import option, progress, typed_call
from ..kinds import CONSTANT_HEAD, CONSTANT_RATE, SLUG
from ..log import Log
from ..model.study import Study
from ..output.files import check_target, write_file
from ..output.report.as_html import html_of
from ..output.report.compose import compose
from ..output.report.findings import Findings, Forecast, Model, Provenance, Tested
from ..output.report.logo import read_logo
from ..records.reading import read_files
from ..result import Result
from ..scenario.document import Scenario
from ..scenario.paths import as_written
from ..scenario.saving import rewritten, scenario_text
from ..scenario.settings import dropped_durations, split_units
from ..units import TIME
from .decisions import Asked, Limits
from .files import Target
from .fitting import FitRequest, Fitting
from .runs import Analyses, Runs, Sources, public
from .values import Value

_WORD = ".docx"


@public
def report(
    scenario: Sources,
    path: Target | None = None,
    *,
    compare: bool = False,
    forecast: Mapping[str, Any] | None = None,
    at: Value | None = None,
    limit: Limits | None = None,
    reach: Mapping[str, Value] | None = None,
    safety: Value = 0,
    hold: str | Sequence[str] | None = None,
    thinning: bool = False,
    schedule: bool = False,
    **keywords: Unpack[Fitting],
) -> Result:
    """The whole analysis as one document: for Word if `path` ends in .docx, and else as HTML, which is also in `text`.

    With data, it diagnoses and fits them; without, it reports the forecast. The keywords of `safe_yield` add a yield.
    """
    used = {
        name: value for name, value in (locals() | keywords).items() if value and name not in ("scenario", "keywords")
    }
    request, changes = FitRequest.split(keywords, Fitting, compare=compare)
    asked, runs = Asked(at, limit, reach, safety, hold, thinning, schedule), Runs(scenario, **changes)
    if len(runs.named) > 1 or runs.sweeps:
        raise InputError("A report is of one scenario, and no sweep. Run each on its own.")
    (loaded,), target = runs.named, None if path is None else Path(path)
    study, logo = loaded.study, read_logo(loaded.study)
    files = loaded.files + loaded.with_settings(forecast or {}).files
    files = list(dict.fromkeys(files + [study.folder / study.project.logo] * bool(logo)))
    if target:
        check_target(target, runs.files + files)
        if target.suffix.lower() not in (".html", ".htm", "", _WORD):
            raise InputError(f"{path}: end its name in .html, or in .docx for Word. Either prints as a PDF.")
    if len(runs.scenarios) > 1:
        runs.refuse_several(forecast=forecast, **asked._asdict())
        runs = Analyses(loaded, test=changes.get("test", ())).reading(request.only)
        found = _of_site(runs, request, list(changes.get("set") or {}))
    else:
        found = _of_one(runs, request, forecast or {}, asked if asked != Asked() else None)
    progress("drawing the report")
    call = (
        typed_call()
        or f"wellcalc.report({loaded.source!r}{''.join(f', {name}={value!r}' for name, value in used.items())})"
    )
    document, page = compose(found, Provenance(__version__, call, files, scenario_text(loaded)), logo), None
    if target and target.suffix.lower() == _WORD:
        from ..output.report.as_word import word_of

        write_file(target, [word_of(document)])
    else:
        page = html_of(document)
        if target:
            write_file(target, [page])
    main, log = found.main, runs.log + Log(warnings=found.warnings)
    return Result(
        main.columns, main.title, main.solver, log, method=main.method, files=files, text=page, written_to=target
    )


def _of_site(runs: Runs, request: FitRequest, settings: Sequence[str]) -> Findings:
    both = runs.collect(lambda _, study, log: _tested(study, log, request, settings), with_data=True)
    return Findings(
        models=[test for test, _ in both], summary=summarise([each for _, each in both]), left_out=runs.log.notes
    )


def _of_one(runs: Runs, request: FitRequest, changes: Mapping[str, Any], asked: Asked | None) -> Findings:
    (scenario,) = runs.scenarios
    study = read_files(scenario.study, reading := Log(), with_data=True)
    question = asked.question(study) if asked else None
    if study.series:
        return _from_data(scenario, study, reading, request, changes, asked, runs.settings)
    if idle := request.given() + (["forecast"] if changes else []):
        raise study.refusal(f"{option(idle[0])} goes with a fit, and there are no data. Leave it out.")
    rate = find_yield(study, question) if question else None
    if rate and not study.is_driven:  # then there is nothing to forecast but the yield
        return Findings(models=[Model(stated=study, reading=reading, solved=rate.study)], rate=rate)
    return Findings(models=[Model(stated=study, reading=reading)], forecast=_forecast(drawdown_table(study)), rate=rate)


def _tested(study: Study, reading: Log, request: FitRequest, settings: Sequence[str]) -> tuple[Tested, Analysed]:
    fit, window = request.fit(study, settings=settings), request.window(study)
    analysed = analyse(study, fit, window, reading)
    found = Tested(
        stated=fit.study,
        reading=reading,
        read=study,
        fit=fit,
        lines=[each for each in analysed.results.values() if isinstance(each, StraightLine)],
        no_lines=[line for line in analysed.log.notes if line not in reading.notes],
    )
    if fit.solved.test_type != SLUG:
        try:
            found.diagnosis = diagnose(study, window)
        except InputError as error:  # the fit took these data, so they are sound but too few or of the wrong kind
            found.diagnosis = str(error)
    return found, analysed


def _from_data(
    scenario: Scenario,
    study: Study,
    reading: Log,
    request: FitRequest,
    changes: Mapping[str, Any],
    asked: Asked | None,
    settings: Sequence[str],
) -> Findings:
    """`changes` holds settings that the fit does not see."""
    printing, changes = split_units(changes)
    changes = {**dropped_durations(scenario, changes), **changes}
    timed = scenario.with_settings(changes).study.times.stated
    if (changes or printing) and not asked and not timed:
        raise InputError(
            f"{option('forecast')} changes a yield or a forecast, and none is asked for. Add {option('at')}, or times."
        )
    test, _ = _tested(study, reading, request, settings)
    # A comparison may have chosen another model than the scenario's, and the forecast goes on from that one.
    chosen = rewritten(scenario, study, test.fit.misfit.study)
    tested = forecast = test.fit.misfit.study
    if changes:
        tested, forecast = (read_files(each.study, Log(), False) for each in (chosen, chosen.with_settings(changes)))
    fitted = Fitted(test.fit, tested, forecast, changes, scenario.with_settings(printing).study.units)
    return Findings(
        models=[test],
        forecast=_forecast(ranged_drawdown(fitted)) if timed else None,
        rate=ranged_yield(fitted, asked.question(forecast)) if asked else None,
        changes=[(key, None if value is None else as_written(value)) for key, value in changes.items()],
    )


def _forecast(drawdown: Drawdowns) -> Forecast:
    """The map is of the moment at which the neighbour who suffers most does so."""
    study = drawdown.study
    found = Forecast(drawdown=drawdown, peaks=(peaks := peak_table(study)))
    if study.test_type == CONSTANT_HEAD:
        found.flux = flux_table(study)
    neighbours = len(study.site.observations)
    worst = max(range(peaks.rows)[-neighbours:], key=lambda row: abs(peaks["peak"][row]))
    if study.test_type == CONSTANT_RATE and (time := peaks["time"][worst] * study.units[TIME].size):
        try:
            found.map = plan_map(study, View(time=time))
        except WellcalcError as error:
            found.no_map = str(error)
    return found
