"""A yield's further tables: what each well, observation and stream is asked, and what it gets at that rate."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ...forecast.depletion import names_of
from ...result import Column, Result, cells, column
from ...units import LENGTH, RATE, TIME
from .question import Target
from .search import Effect, Solution


class _Row(NamedTuple):
    name: str
    target: Target | None
    effect: Effect


def points_table(solution: Solution, targets: Sequence[Target]) -> Result:
    """A row per target on a drawdown, then one for each other well and observation with its largest change."""
    study = solution.shares.study
    names = {place: study.site.places[place].name for place in study.site.gauged}
    rows = _rows(solution, targets, names)
    columns = [
        cells("name", [row.name for row in rows]),
        cells("kind", [row.target.kind.value if row.target else None for row in rows]),
        column("target", [row.target.amount if row.target else None for row in rows], study.units[LENGTH]),
        column("drawdown", [row.effect.amount for row in rows], study.units[LENGTH]),
        *_time_and_binding(solution, rows),
    ]
    return Result(columns, "Drawdown at this rate")


def streams_table(solution: Solution, targets: Sequence[Target]) -> Result:
    """A row per limit on a stream's loss, then one for each other stream with its largest."""
    study = solution.shares.study
    rows = _rows(solution, targets, dict(enumerate(names_of(study), len(study.site.places))))
    columns = [
        cells("name", [row.name for row in rows]),
        column("limit", [row.target.amount if row.target else None for row in rows], study.units[RATE]),
        column("depletion", [row.effect.amount for row in rows], study.units[RATE]),
        *_time_and_binding(solution, rows),
    ]
    return Result(columns, "Depletion at this rate")


def _rows(solution: Solution, targets: Sequence[Target], names: Mapping[int, str]) -> list[_Row]:
    """Of those of `Target`'s columns that `names` holds."""
    rows = [_Row(target.name, target, solution.held_against(target)) for target in targets if target.column in names]
    targeted = {target.column for target in targets}
    return rows + [
        _Row(name, None, solution.largest_change(number)) for number, name in names.items() if number not in targeted
    ]


def _time_and_binding(solution: Solution, rows: Sequence[_Row]) -> list[Column]:
    return [
        column("time", [row.effect.time for row in rows], solution.shares.study.units[TIME]),
        cells("binds", ["yes" if row.target in solution.binding else None for row in rows]),
    ]
