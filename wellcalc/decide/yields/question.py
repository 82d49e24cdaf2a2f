"""What a yield must achieve: limits to keep and drawdowns to reach, by a given time."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ...errors import InputError, suggest
from ...forecast.depletion import TOTAL
from ...frontend import option
from ...log import Log
from ...model.study import Study
from ...model.wells import Well
from ...units import LENGTH, RATE, Dimension

LIMIT, REACH, DRY = "limit", "reach", "dry"


class Question(NamedTuple):
    """In SI."""

    time: float  # for which the pumping lasts
    limits: Mapping[str, float | None]  # by name; a rate for a stream, and None for a well's available drawdown
    reach: Mapping[str, float]
    safety: float = 0.0  # the share that is taken off each limit
    held: Sequence[str] = ()  # wells that keep their own pumping
    thinning: bool = False
    schedule: bool = False  # the scenario's own is scaled, in place of a constant rate


class Target(NamedTuple):
    kind: str  # LIMIT, REACH, or DRY for the limit that a thinning aquifer sets itself
    name: str
    column: int  # among the wells, the observations, and then the depletion's `names_of`
    amount: float  # negative for a rise, or for a stream's gain
    dimension: Dimension = LENGTH  # of a drawdown; RATE for what a stream loses


def water_named(study: Study, name: str) -> int | None:
    """Among the depletion's `names_of`, the one that a limit is set on; None if it is set on none."""
    site = study.site
    spellings = [{TOTAL}, *({each.name, each.called} for each in site.waters)] if site.waters else []
    number = next((number for number, each in enumerate(spellings) if name in each), None)
    if number is not None and any(place.name == name for place in site.places):
        raise study.refusal(
            f"{option('limit', name)} may mean a level or a stream's loss. Rename the one or the other."
        )
    return 0 if number and len(site.waters) == 1 else number


def targets_of(study: Study, question: Question, log: Log) -> list[Target]:
    """With neither limits nor drawdowns to reach, each well's available drawdown is its limit."""
    site, limits = study.site, question.limits
    if not limits and not question.reach:
        limits = {well.name: None for well in site.wells if well.radius and well.name not in question.held}
        if not limits:
            raise study.refusal(f"nothing limits the rate. Give {option('limit', {'OW1': 2.5})}, or {option('reach')}.")
    if question.safety:
        if not limits:
            raise InputError(
                f"{option('safety')} takes a share off each limit, and there is none. Add a {option('limit')}, or "
                "leave it out."
            )
        log.note(f"{option('safety')} takes {100 * question.safety:.4g} % off each limit.")
    targets = []
    for name, limit in limits.items():
        if (water := water_named(study, name)) is None:
            column = _column(study, LIMIT, name)
            target = Target(LIMIT, name, column, limit or _available(study, column, log))
        elif limit:
            called = site.waters[max(water - 1, 0)].called if water or len(site.waters) == 1 else TOTAL
            target = Target(LIMIT, called, len(site.places) + water, limit, RATE)
        else:
            raise InputError(
                f"{option('limit', name)}: give the most that it may lose, as in {option('limit', {name: 'RATE'})}."
            )
        targets.append(target._replace(amount=target.amount * (1 - question.safety)))
    targets += [Target(REACH, name, _column(study, REACH, name), wanted) for name, wanted in question.reach.items()]
    if question.thinning:
        targets += [Target(DRY, site.places[column].name, column, _water_in(study, column)) for column in site.gauged]
    return targets


def _water_in(study: Study, column: int) -> float:
    """The drawdown at which a well or an observation runs dry."""
    site, place = study.site, study.site.places[column]
    if not isinstance(place, Well):
        return site.ground.thickness
    water = site.interval(place)[1] - max(site.static_depth(place) or 0, 0)
    if water <= 0:
        raise place.fault(
            "static_level", "lies below the screen, so the well is dry at rest. Check it and aquifer.top."
        )
    return water


def _column(study: Study, kind: str, name: str) -> int:
    names = [place.name for place in study.site.places]
    if name not in names:
        if kind == REACH and water_named(study, name) is not None:
            raise study.refusal(
                f"{option(kind, name)}: only a drawdown is reached. A stream takes a {option('limit')}."
            )
        if any(name in (each.name, each.called) for each in study.site.boundaries):
            raise study.refusal(
                f"{option(kind, name)}: that boundary is no stream or constant-head line, and has no loss to limit."
            )
        waters = [each.called for each in study.site.waters] if kind == LIMIT else []
        known = "well, observation or stream" if waters else "well or observation"
        raise study.refusal(f"{option(kind, name)}: no {known} has that name. {suggest(name, names + waters)}")
    column = names.index(name)
    if column < len(study.site.wells):
        study.site.wells[column].need("radius", f"{option(kind, name)} needs it: a line has no level.")
    return column


def _available(study: Study, column: int, log: Log) -> float:
    """From the static level down to the top of the screen."""
    site, well = study.site, study.site.places[column]
    remedy = option("limit", {well.name: "DRAWDOWN"})
    if not isinstance(well, Well):
        raise InputError(f"{option('limit', well.name)}: only a pumped well has an available drawdown. Write {remedy}.")
    static, screen_top, key = site.static_depth(well), site.interval(well)[0], well.label("static_level")
    if static is None:
        raise study.refusal(f"{key} is missing, so the available drawdown is not known. Give it, or {remedy}.")
    level, top = (study.units.show(site.ground.top + depth, LENGTH) for depth in (static, screen_top))
    if screen_top - static < 1e-9:
        raise study.refusal(
            f"the static level in {well.name}, at a depth of {level}, is not above the screen's top at "
            f"{top}, so no drawdown is available above the screen. Check {key} and aquifer.top, "
            f"or give {remedy}, such as the depth of water over the pump."
        )
    log.note(
        f"The available drawdown in {well.name} is {study.units.show(screen_top - static, LENGTH)}: "
        f"from the static level at a depth of {level} to the screen's top at {top}."
    )
    return screen_top - static
