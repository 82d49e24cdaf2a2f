"""How long a test must last, and where it must be read, to give each key within a share of its value."""

from collections.abc import Sequence
from itertools import compress, groupby
from typing import NamedTuple

import numpy as np

from ...kinds import SLUG
from ...log import Log
from ...result import Column, Result, cells, column
from ...units import LENGTH, TIME
from .design import Design
from .trials import NEW, Trial, duration_of, other_distances, other_durations

ALL = "all"  # in the column of keys


class Target(NamedTuple):
    within: float
    labels: list[str]  # of the keys that it concerns, in the order of each trial's margins
    durations: list[Trial]
    distances: dict[str, list[Trial]]  # by observation
    tables: dict[str, Result]


def target_of(design: Design, within: float, log: Log) -> Target:
    """A share of its value means nothing for a key that may be 0 or negative, so those are not judged."""
    judged = np.array([each.logarithmic for each in design.parameters])
    labels, units = [each.label for each in compress(design.parameters, judged)], design.study.units
    if not labels:
        raise design.study.refusal("a target is a share of a positive key's value, and none is free. Free one.")
    if others := [each.label for each in compress(design.parameters, ~judged)]:
        log.note(f"The target leaves out {', '.join(others)}, which may be 0 or negative.")

    def narrowed(trials: Sequence[Trial]) -> list[Trial]:
        return [Trial(each.size, each.margins[judged]) for each in trials]

    durations = narrowed(other_durations(design, within))
    distances = {name: narrowed(trials) for name, trials in other_distances(design).items()}
    target = Target(within, labels, durations, distances, {})
    needs = [cells("key", [*labels, ALL])]
    needs.append(column("duration", [min(each, default=None) for each in _meeting(durations, within)], units[TIME]))
    for name, trials in distances.items():
        spans = [_span(trials, met) for met in _meeting(trials, within)]
        needs.append(column(f"{name} from", [nearest for nearest, _ in spans], units[LENGTH]))
        needs.append(column(f"{name} to", [farthest for _, farthest in spans], units[LENGTH]))
    target.tables["needs"] = Result(needs, f"What it takes to be within {100 * within:g} %", digits=3)
    sizes = column("duration", [each.size for each in durations], units[TIME])
    target.tables["durations"] = Result([sizes, *_margin_columns(labels, durations)], "Other durations")
    if every := [trial for trials in distances.values() for trial in trials]:
        names = cells("name", [name for name, trials in distances.items() for _ in trials])
        sizes = column("distance", [each.size for each in every], units[LENGTH])
        target.tables["distances"] = Result([names, sizes, *_margin_columns(labels, every)], "Other distances")
    log.note(_about_duration(design, target), *(_about_place(design, target, name) for name in distances))
    return target


def _meeting(trials: Sequence[Trial], within: float) -> list[list[float]]:
    """The sizes of the trials that meet the target: for each key, then for all together."""
    met = np.array([each.margins <= within for each in trials])
    sizes = np.array([each.size for each in trials])
    return [sizes[own].tolist() for own in np.column_stack((met, met.all(axis=1))).T]


def _span(trials: Sequence[Trial], met: Sequence[float]) -> tuple[float | None, float | None]:
    """The ends of the longest unbroken run of trials whose sizes are among those that `met` the target."""
    runs = [[each.size for each in run] for meets, run in groupby(trials, lambda each: each.size in met) if meets]
    longest = max(runs, key=len, default=[])
    return (longest[0], longest[-1]) if longest else (None, None)


def _margin_columns(labels: Sequence[str], trials: Sequence[Trial]) -> list[Column]:
    by_key = np.array([each.margins for each in trials]).T.tolist()
    return [
        cells(label, [100 * each if each < np.inf else None for each in own], "%")
        for label, own in zip(labels, by_key, strict=True)
    ]


def _about_duration(design: Design, target: Target) -> str:
    shown, goal = design.study.units.duration, f"within {100 * target.within:g} %"
    *by_key, together = _meeting(target.durations, target.within)
    if not together:
        lacking = ", ".join(label for label, met in zip(target.labels, by_key, strict=True) if not met) or "every key"
        return (
            f"No duration up to {shown(target.durations[-1].size)} gives {lacking} {goal}. Take more readings, read "
            "in more places, or make the test stronger."
        )
    verb = "Read" if design.study.test_type == SLUG else "Pump"
    least = ", the shortest that was tried," if together[0] == target.durations[0].size else ""
    return (
        f"{verb} for {shown(together[0])}{least} to have every key {goal}; {shown(duration_of(design))} is planned. "
        "That is for precision alone: a longer test can find what the scenario does not foresee."
    )


def _about_place(design: Design, target: Target, name: str) -> str:
    trials, goal = target.distances[name], f"within {100 * target.within:g} %"
    best, met = min(trials, key=lambda each: each.margins.max()), _meeting(trials, target.within)[-1]
    place, show = f"a {NEW}" if name == NEW else name, design.study.units.show
    if met:
        span = " to ".join(dict.fromkeys(show(each, LENGTH) for each in _span(trials, met) if each))
        return (
            f"In the planned time, {place} at {span} from the well gives every key {goal}; "
            f"{show(best.size, LENGTH)} is best."
        )
    worst = best.margins.max()
    closest = f"; {show(best.size, LENGTH)} comes closest, with {100 * worst:.0f} %" if worst < np.inf else ""
    return f"In the planned time, no distance of {place} gives every key {goal}{closest}."
