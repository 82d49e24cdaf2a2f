"""How long a test must last, and where it must be read, to give each key within a share of its value."""

from collections.abc import Sequence
from itertools import compress, groupby
from typing import NamedTuple

import numpy as np

from ...errors import UNSUITED
from ...findings import NOTE, Code, Finding
from ...kinds import SLUG
from ...log import Log
from ...result import Column, Result, cells, column
from ...units import LENGTH, TIME, UnitSystem
from ...words import in_a_row, name_of
from .design import Design
from .trials import NEW, Trial, duration_of, other_distances, other_durations

NOT_TARGETED = Code("not-targeted", NOTE, "A plan's target leaves out keys that may be 0 or negative.")
DURATION_NEEDED = Code("duration-needed", NOTE, "How long the planned test must last to meet its target.")
DISTANCE_NEEDED = Code(
    "distance-needed", NOTE, "Where an observation must stand for the planned test to meet its target."
)

ALL = "all"  # in the column of keys


class Target(NamedTuple):
    within: float
    labels: list[str]  # of the keys that it concerns, in the order of each trial's margins
    durations: list[Trial]
    distances: dict[str, list[Trial]]  # by observation
    tables: dict[str, Result]


def target_of(design: Design, within: float, log: Log) -> Target:
    """A share of its value means nothing for a key that may be 0 or negative, so those are not judged."""
    is_judged = np.array([parameter.logarithmic for parameter in design.parameters])
    labels = [parameter.label for parameter in compress(design.parameters, is_judged)]
    if not labels:
        text = "A target is a share of a positive key's value, and none is free."
        raise design.study.refusal(text, "Free one.", kind=UNSUITED)
    if others := list(compress(design.parameters, ~is_judged)):
        text = (
            f"The target leaves out the {in_a_row([other.in_words for other in others])}, which may be 0 or negative."
        )
        log.add(NOT_TARGETED.found(text, figures={"keys": [other.label for other in others]}))

    def of_judged_keys(trials: Sequence[Trial]) -> list[Trial]:
        return [Trial(trial.size, trial.margins[is_judged]) for trial in trials]

    durations = of_judged_keys(other_durations(design, within))
    distances = {name: of_judged_keys(trials) for name, trials in other_distances(design).items()}
    target = Target(within, labels, durations, distances, {})
    target.tables.update(_tables(target, design.study.units))
    log.add(_about_duration(design, target), *(_about_place(design, target, name) for name in distances))
    return target


def _tables(target: Target, units: UnitSystem) -> dict[str, Result]:
    shortest = [min(sizes, default=None) for sizes in _meeting(target.durations, target.within)]
    needs = [cells("key", [*target.labels, ALL]), column("duration", shortest, units[TIME])]
    for name, trials in target.distances.items():
        spans = [_span(trials, sizes) for sizes in _meeting(trials, target.within)]
        needs.append(column(f"{name} from", [nearest for nearest, _ in spans], units[LENGTH]))
        needs.append(column(f"{name} to", [farthest for _, farthest in spans], units[LENGTH]))
    durations = column("duration", [trial.size for trial in target.durations], units[TIME])
    tables = {
        "needs": Result(needs, f"What it takes to be within {100 * target.within:g} %", digits=3),
        "durations": Result([durations, *_margin_columns(target.labels, target.durations)], "Other durations"),
    }
    if moved := [trial for trials in target.distances.values() for trial in trials]:
        names = cells("name", [name for name, trials in target.distances.items() for _ in trials])
        distances = column("distance", [trial.size for trial in moved], units[LENGTH])
        tables["distances"] = Result([names, distances, *_margin_columns(target.labels, moved)], "Other distances")
    return tables


def _meeting(trials: Sequence[Trial], within: float) -> list[list[float]]:
    """The sizes of the trials that meet the target: for each key, then for all together."""
    met = np.array([trial.margins <= within for trial in trials])
    sizes = np.array([trial.size for trial in trials])
    return [sizes[meets].tolist() for meets in np.column_stack((met, met.all(axis=1))).T]


def _span(trials: Sequence[Trial], met: Sequence[float]) -> tuple[float | None, float | None]:
    """The ends of the longest unbroken run of trials whose sizes are among those that `met` the target."""
    runs = [list(run) for meets, run in groupby([trial.size for trial in trials], lambda size: size in met) if meets]
    longest = max(runs, key=len, default=[])
    return (longest[0], longest[-1]) if longest else (None, None)


def _margin_columns(labels: Sequence[str], trials: Sequence[Trial]) -> list[Column]:
    by_key = np.array([trial.margins for trial in trials]).T.tolist()
    return [
        cells(label, [100 * margin if margin < np.inf else None for margin in margins], "%")
        for label, margins in zip(labels, by_key, strict=True)
    ]


def _about_duration(design: Design, target: Target) -> Finding:
    shown = design.study.units.duration
    goal = f"within {100 * target.within:g} %"
    *by_key, together = _meeting(target.durations, target.within)
    if not together:
        lacking = [label for label, sizes in zip(target.labels, by_key, strict=True) if not sizes]
        keys = f"the {in_a_row(list(map(name_of, lacking)))}" if lacking else "every key"
        return DURATION_NEEDED.found(
            f"No duration up to {shown(target.durations[-1].size)} gives {keys} {goal}.",
            "Take more readings, read in more places, or make the test stronger.",
            figures={"duration": None, "lacking": lacking},
        )
    verb = "Read" if design.study.test_type == SLUG else "Pump"
    least = ", the shortest that was tried," if together[0] == target.durations[0].size else ""
    return DURATION_NEEDED.found(
        f"{verb} for {shown(together[0])}{least} to have every key {goal}; {shown(duration_of(design))} is planned. "
        "That is for precision alone: a longer test can find what the scenario does not foresee.",
        figures={"duration": together[0]},
    )


def _about_place(design: Design, target: Target, name: str) -> Finding:
    trials = target.distances[name]
    goal = f"within {100 * target.within:g} %"
    best = min(trials, key=lambda trial: trial.margins.max())
    place = f"a {NEW}" if name == NEW else name
    show = design.study.units.show
    nearest, farthest = _span(trials, _meeting(trials, target.within)[-1])
    if nearest and farthest:
        span = " to ".join(dict.fromkeys([show(nearest, LENGTH), show(farthest, LENGTH)]))
        outcome = f"{place} at {span} from the well gives every key {goal}; {show(best.size, LENGTH)} is best"
    else:
        outcome = f"no distance of {place} gives every key {goal}"
        if (widest := best.margins.max()) < np.inf:
            outcome += f"; {show(best.size, LENGTH)} comes closest, with {100 * widest:.0f} %"
    figures = {"nearest": nearest, "farthest": farthest, "best": best.size}
    return DISTANCE_NEEDED.found(f"In the planned time, {outcome}.", figures=figures, series=name)
