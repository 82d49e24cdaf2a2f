"""A report: each analysis that suits a scenario."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, Unpack

from .. import __version__
from ..decide.ranges.fitted import Fitted
from ..decide.ranges.forecasts import ranged_drawdown, ranged_yield
from ..decide.yields.answer import find_yield
from ..decide.yields.question import Question
from ..errors import InputError
from ..estimate.diagnosis.diagnose import diagnose
from ..forecast.peaks import peak_table
from ..forecast.tables import drawdown_table, flux_table
from ..frontend import option, progress, typed_call
from ..kinds import CONSTANT_HEAD, SLUG
from ..log import Log
from ..model.study import Study
from ..output.files import check_target, write_file
from ..output.report.findings import Findings, Provenance
from ..output.report.page import report_html
from ..records.reading import read_files
from ..result import Result
from ..scenario.document import Scenario
from ..scenario.paths import as_written
from ..scenario.saving import rewritten, scenario_text
from ..scenario.settings import dropped_durations, split_units
from .decisions import Asked, Limits
from .files import Target
from .fitting import FitRequest, Fitting
from .runs import Runs, Sources, public
from .values import Value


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
    """The whole analysis as one HTML page, as `text` and in the file `path`.

    With data, it diagnoses and fits them; without, it reports the forecast. The keywords of `safe_yield` add a yield.
    """
    used = {
        name: value for name, value in (locals() | keywords).items() if value and name not in ("scenario", "keywords")
    }
    request, changes = FitRequest.split(keywords, Fitting, compare=compare)
    asked, runs = Asked(at, limit, reach, safety, hold, thinning, schedule), Runs(scenario, **changes)
    if len(runs.scenarios) > 1 or runs.sweeps:
        raise InputError("A report is of one scenario, and no sweep. Run each on its own.")
    (loaded,) = runs.scenarios
    files = list(dict.fromkeys(loaded.files + loaded.with_settings(forecast or {}).files))
    if path is not None:
        check_target(Path(path), runs.files + files)
        if Path(path).suffix.lower() not in (".html", ".htm", ""):
            raise InputError(f"{path}: the report is HTML, so end its name in .html. A browser prints it as a PDF.")
    study = read_files(loaded.study, reading := Log(), with_data=True)
    question = asked.question(study) if asked != Asked() else None
    if study.series:
        found = _from_data(loaded, study, request, forecast or {}, asked if question else None, runs.settings)
    elif idle := request.given() + (["forecast"] if forecast else []):
        raise study.refusal(f"{option(idle[0])} goes with a fit, and there are no data. Leave it out.")
    else:
        found = _from_properties(study, question)
    found.reading = reading
    progress("drawing the report")
    call = (
        typed_call()
        or f"wellcalc.report({loaded.source!r}{''.join(f', {name}={value!r}' for name, value in used.items())})"
    )
    page = report_html(found, Provenance(__version__, call, files, scenario_text(loaded)))
    if path is not None:
        write_file(Path(path), [page])
    main = found.fit or found.rate or found.drawdown or Result([])
    log, written_to = runs.log + Log(warnings=found.warnings), None if path is None else Path(path)
    return Result(main.columns, main.title, main.solver, log, files=files, text=page, written_to=written_to)


def _from_data(
    scenario: Scenario,
    study: Study,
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
    fit = request.fit(study, settings=settings)
    listed = ", ".join(
        f"no {key}" if value is None else f"{key} = {as_written(value)}" for key, value in changes.items()
    )
    found = Findings(read=study, stated=fit.study, fit=fit, changes=listed)
    if fit.solved.test_type != SLUG:
        try:
            found.diagnosis = diagnose(study, request.window(study))
        except InputError as error:  # the fit took these data, so they are sound but too few or of the wrong kind
            found.diagnosis = str(error)
    # A comparison may have chosen another model than the scenario's, and the forecast goes on from that one.
    chosen = rewritten(scenario, study, fit.misfit.study)
    tested = forecast = fit.misfit.study
    if changes:
        tested, forecast = (read_files(each.study, Log(), False) for each in (chosen, chosen.with_settings(changes)))
    fitted = Fitted(fit, tested, forecast, changes, scenario.with_settings(printing).study.units)
    found.drawdown = ranged_drawdown(fitted) if timed else None
    found.rate = ranged_yield(fitted, asked.question(forecast)) if asked else None
    return found


def _from_properties(study: Study, question: Question | None) -> Findings:
    found = Findings(read=study, stated=study, rate=find_yield(study, question) if question else None)
    if study.is_driven or not found.rate:  # else there is nothing to forecast but the yield
        found.drawdown, found.peaks = drawdown_table(study), peak_table(study)
        found.flux = flux_table(study) if study.test_type == CONSTANT_HEAD else None
    return found
