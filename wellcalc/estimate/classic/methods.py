"""The straight-line methods by name, and what each can be asked."""

from ...checks.timing import recovery_timed_from_stop
from ...errors import InputError, suggest
from ...frontend import command, option
from ...kinds import CONSTANT_RATE, SLUG, VERTICAL
from ...log import Log
from ...model.schedule import is_after
from ...model.study import Study
from ...model.wells import Place
from ..window import Window, check_readings, named_series, span_options, survey, with_displacement
from .cooper_jacob import cooper_jacob
from .distance import distance_drawdown
from .eden_hazel import eden_hazel
from .hantush_bierschenk import hantush_bierschenk
from .recovery import theis_recovery
from .result import LEAST, StraightLine
from .slug import bouwer_rice, hvorslev
from .specific_capacity import specific_capacity

METHODS = {
    "cooper-jacob": (cooper_jacob, CONSTANT_RATE),
    "distance-drawdown": (distance_drawdown, CONSTANT_RATE),
    "theis-recovery": (theis_recovery, CONSTANT_RATE),
    "eden-hazel": (eden_hazel, CONSTANT_RATE),
    "hantush-bierschenk": (hantush_bierschenk, CONSTANT_RATE),
    "specific-capacity": (specific_capacity, CONSTANT_RATE),
    "hvorslev": (hvorslev, SLUG),
    "bouwer-rice": (bouwer_rice, SLUG),
}
_AT_ONE_TIME = ("distance-drawdown", "specific-capacity", "hantush-bierschenk")


def suits(method: str, study: Study) -> bool:
    """Whether a test is of the kind that the method is for, and has the readings that it needs.

    An unknown method suits all, so that it is refused by name.
    """
    if method not in METHODS:
        return True
    study, (_, kind) = with_displacement(study, Log()), METHODS[method]
    if study.test_type != kind or (len(study.site.wells) > 1 and method != "theis-recovery"):
        return False
    in_well, schedule = [each for each in study.series if each.in_well], study.schedule
    if kind == SLUG:
        return bool(in_well)
    pumped = [each for each in study.series if schedule.rate_at(each.times).any()]
    if method == "distance-drawdown":
        return len({study.site.distance(each.place) for each in pumped if each.at_observation}) > 1
    if method == "theis-recovery":
        return sum(int(is_after(each.times, schedule.stop).sum()) for each in study.series) >= LEAST
    if method == "specific-capacity":
        return any(each.in_well for each in pumped)
    if method in ("eden-hazel", "hantush-bierschenk"):
        return any(len(set(schedule.stages().rate_at(each.times)) - {0}) > 1 for each in in_well)
    return bool(pumped) or any(each.kind == "recovery" for each in study.series)


def usual_methods(study: Study) -> list[str]:
    """Those that belong beside a test's fit."""
    observations = sum(each.at_observation for each in study.series)
    unusual = {
        "cooper-jacob": not observations and suits("eden-hazel", study),  # the well loss would bend its line
        "distance-drawdown": observations < LEAST,  # nothing checks a line through two points
        "hantush-bierschenk": True,  # it gives no T
        "specific-capacity": True,  # it needs S, and is for want of a test
    }
    return [method for method in METHODS if not unusual.get(method) and suits(method, study)]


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
    if test != SLUG and not window.only:
        window = window._replace(only=_beside_the_well(study, log))
    for series in named_series(study, window.only):
        if series.kind == "drawdown" and (refusal := recovery_timed_from_stop(study, series)):
            raise refusal
    check_readings(study, window, log)
    return analyse(study, window, log)


def _beside_the_well(study: Study, log: Log) -> list[str]:
    """The names of the series that no aquitard parts from the pumped layers. Empty, for all, if that is all or none."""
    site, flows = study.site, study.site.ground.flows
    if VERTICAL not in flows:
        return []

    def aquifers(place: Place) -> set[int]:
        """Each goes by the number of aquitards above it."""
        read = site.ground.layers_at(*site.interval(place))
        return {flows[:number].count(VERTICAL) for number in read if flows[number] != VERTICAL}

    pumped = {flows[:number].count(VERTICAL) for well in site.wells for number in site.layers_tapped(well)}
    apart = [each.name for each in study.series if each.at_observation and not aquifers(each.place) & pumped]
    if not 0 < len(apart) < len(study.series):
        return []
    log.note(
        f"The readings of {', '.join(apart)} are left out, since they are not from the aquifer that is pumped. "
        f"{option('only')} overrides it."
    )
    return [each.name for each in study.series if each.name not in apart]


def _check_window(method: str, test: str, window: Window) -> None:
    remedy = f"Give {method} its window with {span_options()}."
    if window.at is not None and method not in _AT_ONE_TIME:
        raise InputError(f"{option('at')} is for {', '.join(_AT_ONE_TIME)}. {remedy}")
    if window.at is not None and (window.first, window.last) != (None, None):
        raise InputError(f"{option('at')} names the time itself. Leave out {span_options()}.")
    if window.head_range is not None and test != SLUG:
        raise InputError(f"{option('head_range')} is for the slug-test methods. {remedy}")
