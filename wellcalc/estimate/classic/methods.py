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


def suits(method: str, study: Study) -> bool:
    """Whether a test is of the kind that the method is for, and has the readings that it needs.

    It goes by what the scenario says, before any file is read. An unknown method is left to be refused.
    """
    if method not in METHODS:
        return True
    test, in_well = study.test, any(well.data for well in study.site.wells)
    kind = CONSTANT_RATE if study.site.is_field else test.type or test.implied_type or SLUG
    rates = [rate for _, rate in test.steps or ()]
    is_stepped, stops = len(set(rates) - {0}) > 1, bool(test.duration) or rates[-1:] == [0]
    needs = {
        "distance-drawdown": sum(bool(each.data) for each in study.site.observations) > 1,
        "theis-recovery": stops or test.steps_file or study.site.is_field,
        "eden-hazel": in_well and (is_stepped or test.steps_file),
    }
    return kind == METHODS[method][1] and bool(needs.get(method, kind != SLUG or in_well))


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
