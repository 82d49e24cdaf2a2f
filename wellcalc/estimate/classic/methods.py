"""The straight-line methods by name, and what each can be asked."""

from ...errors import InputError, suggest
from ...frontend import command, option
from ...kinds import CONSTANT_RATE, SLUG
from ...log import Log
from ...model.study import Study
from ..timing import recovery_timed_from_stop
from ..window import Window, check_readings, named_series, span_options, survey
from .cooper_jacob import cooper_jacob
from .distance import distance_drawdown
from .eden_hazel import eden_hazel
from .recovery import theis_recovery
from .result import StraightLine
from .slug import bouwer_rice, hvorslev

METHODS = {
    "cooper-jacob": (cooper_jacob, CONSTANT_RATE),
    "distance-drawdown": (distance_drawdown, CONSTANT_RATE),
    "theis-recovery": (theis_recovery, CONSTANT_RATE),
    "eden-hazel": (eden_hazel, CONSTANT_RATE),
    "hvorslev": (hvorslev, SLUG),
    "bouwer-rice": (bouwer_rice, SLUG),
}


def straight_line(study: Study, method: str, window: Window) -> StraightLine:
    if method not in METHODS:
        raise InputError(f"{option('method', method)}: there is no such method. {suggest(method, METHODS)}")
    analyse, test = METHODS[method]
    _check_window(method, test, window)
    study = survey(study, log := Log(), water_table=test == SLUG)
    if study.test_type != test:
        suited = ", ".join(name for name, (_, kind) in METHODS.items() if kind == study.test_type)
        remedy = f"{suited} or {command('fit')}" if suited else command("fit")
        raise study.refusal(f"{method} is for a {test} test, and this is a {study.test_type} test. Use {remedy}.")
    if len(study.site.wells) > 1 and method != "theis-recovery":
        raise study.refusal(f"{method} is for one pumped well, and this is a well field. Use {command('fit')}.")
    if not study.schedule.peak:
        raise study.refusal("the pumping rate is 0 throughout. Give the test's rate.")
    for series in named_series(study, window.only):
        if series.kind == "drawdown" and (refusal := recovery_timed_from_stop(study, series)):
            raise refusal
    check_readings(study, window, log)
    return analyse(study, window, log)


def _check_window(method: str, test: str, window: Window) -> None:
    remedy = f"Give {method} its window with {span_options()}."
    if window.at is not None and method != "distance-drawdown":
        raise InputError(f"{option('at')} is for distance-drawdown. {remedy}")
    if window.at is not None and (window.first, window.last) != (None, None):
        raise InputError(f"{option('at')} names the time itself. Leave out {span_options()}.")
    if window.head_range is not None and test != SLUG:
        raise InputError(f"{option('head_range')} is for the slug-test methods. {remedy}")
