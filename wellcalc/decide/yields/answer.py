"""The largest rate that keeps every limit, or the smallest that reaches every target, as tables."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...forecast import cautions
from ...forecast.depletion import names_of
from ...forecast.smooth import times_up_to
from ...forecast.thinning import judge_levels
from ...frontend import option
from ...log import Log
from ...model.study import FitOptions, Study
from ...result import Result, cells, column
from ...solvers.methods import method_of
from ...solvers.selection import prepare
from ...units import LENGTH, RATE, TIME, VOLUME, to_digits
from .pumping import Scaled, Shares
from .question import DRY, LIMIT, REACH, Question, Target, targets_of
from .search import Solution, describe, margin, own_rate, solve, total

_PASSED = 0.01  # the share by which a limit must be passed after the last time, to be worth a warning


@dataclass(kw_only=True, repr=False)
class Yield(Result):
    """A row per well with its rate, and the table `points`: what each well and observation is asked, and gets.

    If a limit is set on a stream, the table `streams` does the same for each stream.
    """

    targets: list[Target]
    solution: Solution

    @property
    def study(self) -> Study:
        return self.solution.scaled.shares.study

    def stated(self) -> list[Target]:
        """The targets that were asked for, and running dry if that binds."""
        return _stated(self.solution, self.targets)

    @property
    def binding(self) -> list[str]:
        """The names of the wells and observations that set the rate."""
        return list(dict.fromkeys(each.name for each in self.solution.binding))

    def document(self) -> dict[str, Any]:
        return super().document() | {"binding": self.binding}

    def pumped(self) -> Study:
        """The study pumping this yield. Its data are of other pumping, and are dropped."""
        study = self.solution.scaled.shares.pumping(self.solution.rate)
        wells = tuple(each.without("data") for each in study.site.wells)
        observations = tuple(each.without("data") for each in study.site.observations)
        return replace(study.with_site(wells=wells, observations=observations), fit=FitOptions())

    def history(self) -> Result:
        """The drawdown or the depletion against time at this yield, wherever there is a target."""
        scaled, units = self.solution.scaled, self.study.units
        known = scaled.times[np.isfinite(scaled.times)]
        dense = Scaled(scaled.shares, np.union1d(times_up_to(self.study, known[-1] if len(known) else math.inf), known))
        targets = {each.name: each for each in self.stated()}.values()
        curves = [dense.effect(self.solution.rate, each.column) for each in targets]
        sizes = np.max([np.abs(curve / each.amount) for curve, each in zip(curves, targets, strict=True)], axis=0)
        felt = slice(int(np.argmax(sizes >= 0.005 * sizes.max())), None)
        heads = [column(t.name, curve[felt], units[t.dimension]) for t, curve in zip(targets, curves, strict=True)]
        return Result([column("time", dense.times[felt], units[TIME]), *heads], self.title)


def find_yield(study: Study, question: Question) -> Yield:
    shares = Shares.of(study, question, log := Log())
    study = shares.study
    targets = targets_of(study, question, log)
    solution = solve(shares, targets, question.time)
    rates, responses = solution.rate * shares.weights, solution.scaled.responses
    for number in shares.held:
        rates[number] = study.schedules[number].peak
        varies = "; its row gives its largest rate" if study.schedules[number].varies else ""
        log.note(f"{study.site.wells[number].name} is held at its own pumping{varies}.")
    if shares.varies:
        log.note(_about_schedule(solution, question.time))
    cautions.judge_properties(study, log)
    log.warn(*_doubts(solution, targets))
    deepest = np.array([solution.effect(place).max() for place in range(len(study.site.places))])
    # A level that is held just at the screen's top must not be said to fall below it.
    judge_levels(study, deepest * (1 - 1e-6), question.thinning, log)
    if study.site.ground.layer_names:
        times = solution.scaled.times.tolist()
        worst = [times[solution.effect(int(deepest.argmax())).argmax()], times[-1]]
        log.warn(*cautions.about_water_table(prepare(shares.pumping(solution.rate)), worst, float(deepest.max())))
    log.note(*_verdict(solution, targets))
    for each in responses:
        log.extend(each.log)
    tables = {"points": _points(solution, targets)} if study.site.gauged else {}
    if shares.depletes:
        tables["streams"] = _streams(solution, targets)
    return Yield(
        [cells("name", [well.name for well in study.site.wells]), column("rate", rates, study.units[RATE])],
        title=study.title,
        solver=study.solver.name,
        method=method_of(study),
        log=log,
        error_estimate=max((each.estimate for each in responses if each.estimate is not None), default=None),
        tables=tables,
        targets=targets,
        solution=solution,
    )


def _about_schedule(solution: Solution, end: float) -> str:
    shares = solution.scaled.shares
    units, said = shares.study.units, "The scenario's own pumping is scaled, and each rate is the largest of its well."
    scaled = [each for number, each in enumerate(shares.study.schedules) if number not in shares.held]
    volume = solution.rate * sum(float(each.volume_at(np.array([end]))[0]) for each in scaled)
    if not math.isfinite(end):
        return said
    return f"{said} In {units.duration(end)} it comes to {units.show(volume, VOLUME)}."


def _stated(solution: Solution, targets: list[Target]) -> list[Target]:
    return [each for each in targets if each.kind != DRY or each in solution.binding]


def _worst(solution: Solution, target: Target) -> tuple[float, float]:
    """The drawdown or the loss that is held against a target, and its time. On a plateau that is the end."""
    drawdowns = solution.effect(target.column)
    used = drawdowns / target.amount
    row = -1 if target.kind == REACH or used[-1] > used.max() - 1e-6 else int(used.argmax())
    return float(drawdowns[row]), float(solution.scaled.times[row])


def _largest(solution: Solution, index: int) -> tuple[float, float]:
    """Like `_worst`, for the largest change in a column that has no target."""
    return _worst(solution, Target(LIMIT, "", index, max(solution.effect(index).tolist(), key=abs) or 1))


def _streams(solution: Solution, targets: list[Target]) -> Result:
    """A row per limit on a stream's loss, then one for each other stream with its largest."""
    study = solution.scaled.shares.study
    listed, first = [each for each in targets if each.dimension == RATE], len(study.site.places)
    rows: list[tuple[Any, ...]] = [
        (each.name, each.amount, *_worst(solution, each), "yes" if each in solution.binding else None)
        for each in listed
    ]
    for index, name in enumerate(names_of(study), first):
        if all(each.column != index for each in listed):
            rows.append((name, None, *_largest(solution, index), None))
    names, limits, losses, times, binding = map(list, zip(*rows, strict=True))
    columns = [
        cells("name", names),
        column("limit", limits, study.units[RATE]),
        column("depletion", losses, study.units[RATE]),
        column("time", times, study.units[TIME]),
        cells("binds", binding),
    ]
    return Result(columns, "Depletion at this rate")


def _points(solution: Solution, targets: list[Target]) -> Result:
    """A row per target, then one for each other well and observation with its largest change."""
    study, rows = solution.scaled.shares.study, list[tuple[Any, ...]]()
    units = study.units
    listed = [each for each in _stated(solution, targets) if each.dimension == LENGTH]
    for each in listed:
        binds = "yes" if each in solution.binding else None
        rows.append((each.name, each.kind, each.amount, *_worst(solution, each), binds))
    for index in study.site.gauged:
        if all(each.column != index for each in listed):
            rows.append((study.site.places[index].name, None, None, *_largest(solution, index), None))
    names, kinds, asked, drawdowns, times, binding = map(list, zip(*rows, strict=True))
    columns = [
        cells("name", names),
        cells("kind", kinds),
        column("target", asked, units[LENGTH]),
        column("drawdown", drawdowns, units[LENGTH]),
        column("time", times, units[TIME]),
        cells("binds", binding),
    ]
    return Result(columns, "Drawdown at this rate")


def _verdict(solution: Solution, targets: list[Target]) -> list[str]:
    """Which target sets the rate, and how much more the limits would allow."""
    shares = solution.scaled.shares
    if not solution.binding:
        return ["The held wells alone reach every target, so the others need not pump."]
    first, *others = solution.binding
    ties = f", as at {', '.join(each.name for each in others)}" if others else ""
    found = [
        f"The rate is {total(shares, solution.rate)}. What binds is {describe(shares, first)}, "
        f"{shares.study.units.when(_worst(solution, first)[1])}{ties}."
    ]
    if first.kind == REACH:
        rates = {each: own_rate(solution.scaled, each) for each in targets if each.kind != REACH}
        if rates and math.isfinite(most := min(rates.values())):
            tightest = describe(shares, min(rates, key=rates.__getitem__))
            found.append(f"The most that may be pumped is {total(shares, most)}, set by {tightest}.")
    return found


def _passed_later(solution: Solution, targets: list[Target]) -> list[str]:
    """A stream or a far neighbour feels a pump most after it stops. Of a constant rate, only streams are watched."""
    shares, end = solution.scaled.shares, solution.scaled.times[-1]
    watched = [each for each in targets if each.kind == LIMIT and (shares.varies or each.dimension == RATE)]
    if not watched or math.isinf(end):
        return []
    later, found = Scaled(shares.stopped(end), end * (1 + np.geomspace(1e-5, 1e4, 91))), []
    for each in watched:
        if (excess := -margin(later, each, solution.rate)) > _PASSED:
            found.append(
                f"Even if all pumping stops {shares.study.units.when(end)}, its effect goes on growing, and passes "
                f"{describe(shares, each)} by about {to_digits(100 * excess, 2):,g} %. To keep the limit then too, "
                f"give the pumping a duration, and add {option('schedule', True)} with a later {option('at')}."
            )
    return found


def _doubts(solution: Solution, targets: list[Target]) -> list[str]:
    shares, found = solution.scaled.shares, []
    site, units = shares.study.site, shares.study.units
    if solution.binding and all(each.kind == DRY for each in solution.binding):
        found.append(
            f"{solution.binding[0].name} would run dry before any limit binds. The rate is the one at which it does, "
            f"and leaves nothing in reserve: give it a {option('limit')} of its own."
        )
    found += _passed_later(solution, targets)
    # Where the static level and the screen are known, the usual cautions judge the level.
    limited = {each.column for each in targets if each.kind != REACH}
    unwatched = {
        well.name: float(np.abs(solution.effect(number)).max())
        for number, well in enumerate(site.wells)
        if well.radius and shares.weights[number] and number not in limited
        if not site.ground.has_depth or site.static_depth(well) is None
    }
    if unwatched:
        name = max(unwatched, key=unwatched.__getitem__)
        found.append(
            f"No limit is set in {site.called(site.wells[site.number_of(name)])}, where the level moves by "
            f"{units.show(unwatched[name], LENGTH)}. Check that the well allows it, or add "
            f"{option('limit', {name: 'DRAWDOWN'})}."
        )
    reached = [each for each in targets if each.kind == REACH and each.column >= len(site.wells)]
    deep = [each.name for each in reached if site.interval(site.places[each.column])[1] > each.amount > 0]
    if site.ground.unconfined and deep:
        found.append(
            f"At {', '.join(deep)} the target is met by the head at depth, and the water table may stand higher. "
            f"To lower the water table itself, give the observation a depth of {units.show(site.ground.top, LENGTH)}."
        )
    return found
