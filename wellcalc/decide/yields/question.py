"""What a yield must achieve: limits to keep and drawdowns to reach, by a given time."""

from collections.abc import Mapping, Sequence
from enum import Enum
from typing import NamedTuple

from ...errors import INVALID_OPTION, INVALID_VALUE, MISSING_KEY, UNKNOWN_KEY, InputError, suggest
from ...findings import NOTE, Code
from ...forecast.depletion import TOTAL, names_of
from ...frontend import option
from ...log import Log
from ...model.study import Study
from ...model.wells import Well
from ...units import LENGTH, RATE, Dimension

_ROUNDING = 1e-9  # m: what a change of unit may leave between two depths that are equal

SAFETY_MARGIN = Code("safety-margin", NOTE, "The share that is taken off each limit.", routine=True)
AVAILABLE_DRAWDOWN = Code(
    "available-drawdown",
    NOTE,
    "A well's limit is its available drawdown, from the static level down to its pump or the top of its screen.",
    "Check the static level, the pump's depth and the screen, or give a limit of your own.",
    heading="The available drawdown reaches from the depth of the static level to that of the pump or the screen's top",
)


class Shortfall(NamedTuple):
    """By how much a fitted model falls short of the readings at a place. It is taken to grow with the rate."""

    drawdown: float
    rate: float  # the test's at that time, without its sign
    time: float
    is_own: bool  # whether that is the rate of the well that was read, or else that of all the wells together


class Question(NamedTuple):
    """In SI."""

    time: float  # for which the pumping lasts; the limits hold afterwards too
    limits: Mapping[str, float | None]  # by name; a rate for a stream, and None for a well's available drawdown
    reach: Mapping[str, float]
    safety: float = 0.0  # the share that is taken off each limit
    held: Sequence[str] = ()  # wells that keep their own pumping
    schedule: bool = False  # the scenario's own is scaled, in place of a constant rate
    shortfalls: Mapping[str, Shortfall] = {}  # by name; they count against the limits at those places


class TargetKind(Enum):
    LIMIT = "limit"  # not to be passed at any time
    REACH = "reach"  # to be reached when the pumping stops
    DRY = "dry"  # the limit that a well's screen, or a thinning aquifer, sets itself


LIMIT, REACH, DRY = TargetKind


class Target(NamedTuple):
    kind: TargetKind
    name: str
    column: int  # among the wells, the observations, and then the depletion's `names_of`
    amount: float  # negative for a rise, or for a stream's gain
    dimension: Dimension = LENGTH  # of a drawdown; RATE for what a stream loses
    shortfall: Shortfall | None = None  # which counts against a limit

    @property
    def caps_the_rate(self) -> bool:
        return self.kind != REACH

    def in_words(self, study: Study) -> str:
        """Such as "the limit of 2 m at OW1"."""
        amount = study.units.show(self.amount, self.dimension)
        if self.dimension == RATE:
            water = "all the streams together" if self.name == TOTAL else self.name
            return f"the limit of {amount} on the loss from {water}"
        place = study.called(self.name)
        if self.kind == DRY:
            return f"{place} running dry (at a drawdown of {amount})"
        return f"the {'limit' if self.kind == LIMIT else 'target'} of {amount} at {place}"


def targets_of(study: Study, question: Question, log: Log) -> list[Target]:
    limits = question.limits if question.limits or question.reach else _default_limits(study, question)
    if question.safety:
        if not limits:
            raise InputError(
                f"{option('safety')} takes a share off each limit, and there is none.",
                f"Add a {option('limit')}, or leave it out.",
                kind=INVALID_OPTION,
            )
        text = f"A safety margin of {100 * question.safety:.4g} % is taken off each limit."
        log.add(SAFETY_MARGIN.found(text, figures={"share": question.safety}))
    stated_limits = [_limit(study, name, amount, log) for name, amount in limits.items()]
    targets = [limit._replace(amount=limit.amount * (1 - question.safety)) for limit in stated_limits]
    targets += [Target(REACH, name, _column(study, REACH, name), drawdown) for name, drawdown in question.reach.items()]
    return [
        target._replace(shortfall=question.shortfalls.get(target.name))
        if target.caps_the_rate and target.dimension == LENGTH
        else target
        for target in targets + _running_dry(study)
    ]


def _running_dry(study: Study) -> list[Target]:
    """At each well whose column of water is known, and in a thinning aquifer at each observation too."""
    site = study.site
    targets = []
    for column in site.gauged:
        place = site.places[column]
        has_column = isinstance(place, Well) and site.ground.has_depth and site.static_depth(place) is not None
        if not (has_column or study.thins):
            continue
        if (drawdown := site.drawdown_when_dry(place)) <= 0:
            advice = f"Check it and {_top_key(study)}."
            raise place.fault("static_level", "lies below the screen, so the well is dry at rest.", advice)
        targets.append(Target(DRY, place.name, column, drawdown))
    return targets


def water_named(study: Study, name: str) -> int | None:
    """The number, among the depletion's `names_of`, of the loss that this name stands for; None if it is no water's."""
    site = study.site
    numbers = [number for number, water in enumerate(site.waters, 1) if name in (water.name, water.called)]
    if not numbers and not (site.waters and name == TOTAL):
        return None
    if any(place.name == name for place in site.places):
        raise study.refusal(
            f"{option('limit', name)} may mean a level or a stream's loss.",
            "Rename the one or the other.",
            kind=INVALID_OPTION,
            series=name,
        )
    return 0 if name == TOTAL or len(site.waters) == 1 else numbers[0]


def available_drawdown(study: Study, well: Well, log: Log) -> float:
    """From the static level down to the pump or the top of the screen, whichever comes first.

    A screen that reaches above the static level is meant to drain, and then the pump alone counts.
    """
    site = study.site
    name = study.called(well.name)
    key = well.label("static_level")
    own_limit = option("limit", {well.name: "DRAWDOWN"})
    static = site.static_depth(well)
    if static is None:
        raise study.refusal(
            f"{key} is missing, so the available drawdown is not known.",
            f"Give it, or {own_limit}.",
            kind=MISSING_KEY,
            key=key,
        )
    end, _ = site.interval(well)
    ends_at = "screen's top"
    if well.pump_depth is not None:
        pump = well.pump_depth - site.ground.top
        if pump - static < _ROUNDING:
            raise well.fault("pump_depth", "is not below the static level.", f"Check it and {key}: both are depths.")
        if pump < end or end - static < _ROUNDING:
            end, ends_at = pump, "pump"
    available = end - static
    static_shown, top_shown = (study.units.show(site.ground.top + depth, LENGTH) for depth in (static, end))
    if available < _ROUNDING:
        raise study.refusal(
            f"The static level in {name}, at a depth of {static_shown}, is not above the screen's top at {top_shown}, "
            "so no drawdown is available above the screen.",
            f"Check {key} and {_top_key(study)}, or give {well.label('pump_depth')} or {own_limit}.",
            kind=INVALID_VALUE,
            key=key,
        )
    shown = study.units.show(available, LENGTH)
    log.add(
        AVAILABLE_DRAWDOWN.found(
            f"The available drawdown in {name} is {shown}: from the static level at a depth of {static_shown} to the "
            f"{ends_at} at {top_shown}.",
            case=f"{shown} in {name}, from {static_shown} to {top_shown}",
            series=well.name,
            figures={"drawdown": available},
        )
    )
    return available


def limit_on_well(study: Study, question: Question) -> float | None:
    """The amount that is given for a lone well, before any margin. A name that the site lacks is refused."""
    for name in question.limits:
        if water_named(study, name) is None:
            _column(study, LIMIT, name)
    return question.limits.get(study.well.name)


def _default_limits(study: Study, question: Question) -> dict[str, None]:
    """With neither limits nor drawdowns to reach, each well's available drawdown is its limit."""
    names = [well.name for well in study.site.wells if well.has_level and well.name not in question.held]
    if not names:
        raise study.refusal(
            "Nothing limits the rate.",
            f"Give {option('limit', {'OW1': 2.5})}, or {option('reach')}.",
            kind=INVALID_OPTION,
        )
    return dict.fromkeys(names)


def _limit(study: Study, name: str, amount: float | None, log: Log) -> Target:
    site = study.site
    if (water := water_named(study, name)) is not None:
        if not amount:
            raise InputError(
                f"{option('limit', name)} has no amount.",
                f"Give the most that it may lose, as in {option('limit', {name: 'RATE'})}.",
                kind=INVALID_OPTION,
                series=name,
            )
        called = site.waters[0].called if len(site.waters) == 1 else names_of(study)[water]
        return Target(LIMIT, called, len(site.places) + water, amount, RATE)
    column = _column(study, LIMIT, name)
    if amount:
        return Target(LIMIT, name, column, amount)
    if column >= len(site.wells):
        raise InputError(
            f"{option('limit', name)}: only a pumped well has an available drawdown.",
            f"Write {option('limit', {name: 'DRAWDOWN'})}.",
            kind=INVALID_OPTION,
            series=name,
        )
    return Target(LIMIT, name, column, available_drawdown(study, site.wells[column], log))


def _column(study: Study, kind: TargetKind, name: str) -> int:
    """Of the well or observation of that name."""
    site = study.site
    if all(place.name != name for place in site.places):
        raise _no_such_place(study, kind, name)
    column = site.number_of(name)
    if column not in site.gauged:
        site.wells[column].need("radius", f"{option(kind.value, name)} needs it: a line has no level.")
    return column


def _no_such_place(study: Study, kind: TargetKind, name: str) -> InputError:
    site = study.site
    asked = option(kind.value, name)
    if kind == REACH and water_named(study, name) is not None:
        advice = f"A stream takes a {option('limit')}."
        return study.refusal(f"{asked}: only a drawdown is reached.", advice, kind=INVALID_OPTION, series=name)
    if any(name in (boundary.name, boundary.called) for boundary in site.boundaries):
        text = f"{asked}: that boundary is no stream or constant-head line, and has no loss to limit."
        return study.refusal(text, kind=INVALID_OPTION, series=name)
    waters = [water.called for water in site.waters] if kind == LIMIT else []
    things = "well, observation or stream" if waters else "well or observation"
    known = [place.name for place in site.places] + waters
    return study.refusal(f"{asked}: no {things} has that name.", suggest(name, known), kind=UNKNOWN_KEY)


def _top_key(study: Study) -> str:
    return study.site.ground.layers[0].label("top")
