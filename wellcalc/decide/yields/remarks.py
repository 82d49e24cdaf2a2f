"""What is said of a yield: what sets it, and what the named checks find at that rate."""

import math
from collections.abc import Sequence

import numpy as np

from ...checks.levels import check_corrected_readings
from ...checks.yields import check_max_rates, check_reserve, check_target_depths, check_wells_without_limit
from ...findings import NOTE, Code, Finding
from ...forecast import cautions
from ...log import Log
from ...solvers.selection import prepare
from ...units import LENGTH, VOLUME, to_digits
from ...words import in_a_row
from .margins import rate_for
from .question import DRY, REACH, Target
from .search import TIE, Solution
from .shares import Shares

WELL_HELD = Code(
    "well-held",
    NOTE,
    "A well keeps its own pumping. If that varies, its row gives its largest rate.",
    heading="These wells are held at their own pumping",
    routine=True,
)
SCHEDULE_SCALED = Code(
    "schedule-scaled",
    NOTE,
    "The scenario's own steps and seasons are scaled, and each rate is the largest of its well.",
)
BINDING_TARGET = Code("binding-target", NOTE, "The total rate, and which limit or target sets it and when.")
MOST_ALLOWED = Code("most-allowed", NOTE, "How much the limits would allow, where a drawdown to reach sets the rate.")
SHORTFALL_COUNTED = Code(
    "shortfall-counted",
    NOTE,
    "The fitted model falls clearly short of the last readings at a place with a limit, and that counts against it.",
    "Look for a model that follows those readings: the shortfall may go on growing.",
    heading="The model falls short of the last readings, and that counts against the limits",
)
HELD_WELLS_SUFFICE = Code("held-wells-suffice", NOTE, "The wells that keep their own pumping reach every target.")


def about_the_pumping(solution: Solution) -> list[Finding]:
    shares = solution.shares
    findings = [_well_held(shares, number) for number in shares.held]
    return [*findings, _schedule_scaled(solution)] if shares.varies else findings


def _well_held(shares: Shares, number: int) -> Finding:
    name = shares.study.site.wells[number].name
    remark = ", and its row gives its largest rate" if shares.study.schedules[number].varies else ""
    return WELL_HELD.found(f"Well {name} is held at its own pumping{remark}.", case=name + remark, series=name)


def _schedule_scaled(solution: Solution) -> Finding:
    text = "The scenario's own pumping is scaled, and each rate is the largest of its well."
    if math.isinf(solution.end):
        return SCHEDULE_SCALED.found(text)
    study = solution.shares.study
    schedules = [study.schedules[number] for number in solution.shares.scaled_wells]
    volume = solution.rate * sum(float(schedule.volume_at(np.array([solution.end]))[0]) for schedule in schedules)
    return SCHEDULE_SCALED.found(
        f"{text} In {study.units.duration(solution.end)} it comes to {study.units.show(volume, VOLUME)}.",
        span=(0.0, solution.end),
        figures={"volume": volume},
    )


def about_shortfalls(solution: Solution, targets: Sequence[Target]) -> list[Finding]:
    """At each place whose limit was asked for, or binds."""
    study = solution.shares.study
    findings = {}
    for target in targets:
        if not (tested := target.shortfall) or (target.kind == DRY and target not in solution.binding):
            continue
        counted = abs(solution.shares.shortfall(target, solution.rate))
        missed, at_yield = (study.units.show(to_digits(size, 3), LENGTH) for size in (tested.drawdown, counted))
        place = study.called(target.name)
        findings[target.name] = SHORTFALL_COUNTED.found(
            f"At {place} the model falls {missed} short of what was read {study.units.when(tested.time)}. At this rate "
            f"that comes to {at_yield}, which counts against the limit.",
            SHORTFALL_COUNTED.action,
            case=f"{at_yield} at {place}",
            series=target.name,
            figures={"shortfall": tested.drawdown, "time": tested.time, "counted": counted},
        )
    return list(findings.values())


def about_what_binds(solution: Solution, targets: Sequence[Target], shown_rate: float = 0.0) -> list[Finding]:
    """Which target sets the rate; and if that is a drawdown to reach, how much more the limits would allow."""
    if not solution.binding:
        return [HELD_WELLS_SUFFICE.found("The held wells alone reach every target, so the others need not pump.")]
    shares = solution.shares
    study = shares.study
    first, *tied = solution.binding
    time = solution.held_against(first).time
    ties = f", as at {in_a_row([study.called(target.name) for target in tied])}" if tied else ""
    binding = BINDING_TARGET.found(
        f"The rate is {shares.total_in_words(shown_rate or solution.rate)}. What binds is {first.in_words(study)}, "
        f"{_moment(solution, time)}{ties}.",
        series=first.name,
        figures={
            "rate": solution.rate * shares.in_all,
            "kind": first.kind.value,
            "amount": first.amount,
            "time": time if time < math.inf else None,
        },
    )
    return [binding] if first.caps_the_rate else [binding, *_most_allowed(solution, targets)]


def _moment(solution: Solution, time: float) -> str:
    units = solution.shares.study.units
    if time <= solution.end:
        return units.when(time)
    if math.isinf(time):
        return "once the levels have settled after the pumping"
    since_start, since_stop = units.durations(time, time - solution.end)
    return f"after {since_start}, which is {since_stop} after the pumping ends"


def _most_allowed(solution: Solution, targets: Sequence[Target]) -> list[Finding]:
    shares = solution.shares
    rates = {target: rate_for(solution.scaled, target) for target in targets if target.caps_the_rate}
    tightest = min(rates, key=rates.__getitem__, default=None)
    if tightest is None or math.isinf(rates[tightest]):
        return []
    return [
        MOST_ALLOWED.found(
            f"The most that may be pumped is {shares.total_in_words(rates[tightest])}, set by "
            f"{tightest.in_words(shares.study)}.",
            series=tightest.name,
            figures={"rate": rates[tightest] * shares.in_all},
        )
    ]


def judge_yield(solution: Solution, targets: Sequence[Target], log: Log) -> None:
    study = solution.shares.study
    cautions.judge_properties(study, log)
    log.add(*check_corrected_readings(study))
    if all(target.kind == DRY for target in solution.binding):
        log.add(*check_reserve(study, [target.name for target in solution.binding]))
    log.add(*check_wells_without_limit(study, _changes_without_limit(solution, targets)))
    log.add(*check_max_rates(study, solution.shares.largest_rates(solution.rate)))
    log.add(*check_target_depths(study, {target.name: target.amount for target in targets if target.kind == REACH}))
    _judge_levels(solution, log)


def _changes_without_limit(solution: Solution, targets: Sequence[Target]) -> dict[str, float]:
    """By name, how far the level moves in each scaled well that has a level and no limit."""
    site = solution.shares.study.site
    limited = {target.column for target in targets if target.caps_the_rate}
    return {
        well.name: float(np.abs(solution.effect(number)).max())
        for number, well in enumerate(site.wells)
        if well.has_level and solution.shares.weights[number] and number not in limited
    }


def _judge_levels(solution: Solution, log: Log) -> None:
    study = solution.shares.study
    drawdowns = np.array([solution.effect(place).max() for place in range(len(study.site.places))])
    # A level that is held just at the screen's top must not be said to fall below it.
    cautions.judge_levels(study, drawdowns * (1 - TIE), log)
    if study.site.ground.has_several_layers:
        worst_time = solution.scaled.times[solution.effect(int(drawdowns.argmax())).argmax()]
        pumped = prepare(solution.shares.stopped(solution.shares.pumping(solution.rate)))
        cautions.judge_top_layer(pumped, [worst_time, solution.end], float(drawdowns.max()), log)
