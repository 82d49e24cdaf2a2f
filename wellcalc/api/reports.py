"""A report: each analysis that suits a scenario."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, Unpack

from .. import __version__
from ..errors import InputError
from ..frontend import progress, typed_call
from ..log import Log
from ..output.files import check_target, write_file
from ..output.report.as_html import html_of
from ..output.report.compose import compose
from ..output.report.findings import Provenance
from ..output.report.logo import read_logo
from ..result import Result
from ..scenario.saving import scenario_text
from .decisions import Asked, Limits
from .files import Target
from .findings import Decision, findings_of
from .fitting import FitRequest, Fitting
from .runs import Runs, Sources, public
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
    files = list(dict.fromkeys(files + ([study.folder / study.project.logo] if logo else [])))
    if target:
        check_target(target, runs.files + files)
        if target.suffix.lower() not in (".html", ".htm", "", _WORD):
            raise InputError(f"{path}: end its name in .html, or in .docx for Word. Either prints as a PDF.")
    found = findings_of(
        runs, request, Decision(asked if asked != Asked(thinning=thinning) else None, forecast or {}, thinning)
    )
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
    main, log = found.main, runs.log + Log()
    log.note(*found.left_out)
    log.warn(*found.warnings)
    return Result(
        main.columns, main.title, main.solver, log, method=main.method, files=files, text=page, written_to=target
    )
