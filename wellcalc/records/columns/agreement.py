"""A column of drawdown, held against the level from which it was worked out."""

import re
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ...errors import InputError
from ...findings import WARNING, Code
from ...units import LENGTH, Unit
from ...words import in_a_row
from ..settings import FileLog, Settings, WayOut
from .body import Body
from .choice import Wanted
from .labels import CHANGES, GAUGED, Role
from .layout import Layout
from .numbers import Dialect, read_numbers
from .rows import mark_no_data
from .times import Columns

COLUMNS_DISAGREE = Code(
    "columns-disagree",
    WARNING,
    "A column of drawdown does not follow the level that stands beside it.",
    "Find out which is right, and name that column.",
)

_LEVELS = (Role.DEPTH_TO_WATER, Role.LEVEL, Role.DEPTH)
_OF_ITS_OWN = re.compile(r"\d|corr|korr|adj|comp|\b(?:obs\w*|pump\w*|[op]w)\b")  # another well, or a corrected level
# These are judgement.
MOST_COMPARED_ROWS = 20_000  # in a longer record, a program has worked out every row alike
_MOST_COMPARED = 4  # columns
_LEAST_MOVES = 3  # from row to row, before a match is no chance
_MOST_ROWS = 0.8  # the share of them that must match, since a sheet has its slips
_ROUNDING = 0.15  # the share by which a move may differ from the one that is written
_LARGEST_GAP = 0.25  # of the range; the usual corrections to a drawdown are smaller
_LEAST_GAP = 0.05  # m
_LEAST_SLIP = 0.1  # of the range, on a single row
_SLIP_IN_GAPS = 5  # times as far as the other rows part


def level_columns(layout: Layout, columns: Columns, wanted: Wanted) -> list[int]:
    """Those that are read beside a drawdown or a pump's rates."""
    if wanted is not Wanted.STEPS and layout.labels[columns.reading].role not in CHANGES:
        return []
    levels = []
    for column in columns.beside:
        label = layout.labels[column]
        is_a_well = not label.role and label.unit and label.unit.dimension == LENGTH
        if is_a_well or (label.role in GAUGED and label.role is not Role.AIR):
            levels.append(column)
    return levels[:_MOST_COMPARED]


def read_levels(body: Body, columns: list[int], dialect: Dialect) -> dict[int, np.ndarray]:
    """With NaN for any gap. They are only evidence, so a column that cannot be read is no fault and gives none."""
    unheard = replace(body, log=FileLog())
    levels = {}
    for column in columns:
        with suppress(InputError):
            numbers = read_numbers(unheard, column, dialect)
            failed = numbers.status.copy()
            mark_no_data(unheard, numbers.values, failed, are_rates=False)
            levels[column] = np.where(failed == numbers.status, numbers.values, np.nan)
    return levels


def check_agreement(
    body: Body,
    layout: Layout,
    column: int,
    values: np.ndarray,
    unit: Unit,
    levels: dict[int, np.ndarray],
    settings: Settings,
) -> None:
    """Refuse changes from row to row that pass for drawdown, and warn of any other disagreement."""
    log = body.log
    name = layout.describe(column, "Column")
    gauges = [other for other in levels if layout.labels[other].role in _LEVELS]
    for other, written in levels.items():
        label = layout.labels[other]
        is_known = np.isfinite(written)
        level = written[is_known] * (label.unit or unit).size
        change = values[is_known] * unit.size
        if len(level) <= _LEAST_MOVES:
            continue
        difference = min(change - level, change + level, key=_spread)
        gap = _spread(difference)
        is_apart = gap > _LARGEST_GAP * _spread(level)
        moves_to_row = _are_moves(change[1:], level)
        if is_apart and (moves_to_row or _are_moves(change[:-1], level)):
            text = f"{name} holds the change from one reading to the next in {layout.describe(other)}, not the total."
            first_move = abs(change[0]) if moves_to_row else 0.0
            raise log.ambiguity(text, _way_to_level(layout, column, other, first_move, level, unit, settings))
        is_one_well = gauges == [other] and not _OF_ITS_OWN.search(f"{label.name} {layout.labels[column].name}")
        if not is_one_well or not label.unit:
            continue
        departures = np.abs(difference - np.median(difference))
        slips = np.flatnonzero(departures > max(_SLIP_IN_GAPS * gap, _LEAST_SLIP * _spread(level), _LEAST_GAP))
        if is_apart and gap > _LEAST_GAP:
            text = f"{name} does not follow {layout.describe(other)}: they part by {gap:.3g} m."
            figures = {"gap": gap}
        elif len(slips):
            rows = np.flatnonzero(is_known)[slips]
            text = (
                f"{name} parts from {layout.describe(other)} by up to {departures.max():.3g} m on {body.places(rows)}."
            )
            figures = {"gap": float(departures.max())} | body.figures(rows)
        else:
            continue
        advice = f"Check how it was worked out. To read the other, give {settings.example('column', other + 1)}."
        log.add(COLUMNS_DISAGREE.found(text, advice, key=settings.key("column"), figures=figures))


def _spread(values: np.ndarray) -> float:
    """The range without the highest and lowest tenth, which a slip of the pen may have put there."""
    return float(np.ptp(np.quantile(values, [0.1, 0.9], method="nearest")))


def _are_moves(change: np.ndarray, level: np.ndarray) -> bool:
    """Whether each change is as large as the level's move from one row to the next."""
    moves = np.abs(np.diff(level))
    matches = np.isclose(np.abs(change), moves, rtol=_ROUNDING, atol=0)[moves > 0]
    return len(matches) >= _LEAST_MOVES and matches.mean() >= _MOST_ROWS


def _way_to_level(
    layout: Layout, column: int, other: int, first_move: float, level: np.ndarray, unit: Unit, settings: Settings
) -> WayOut:
    """Changes that are headed as drawdown show which way the level counts, and where it stood before the first."""
    label = layout.labels[other]
    keys: dict[str, object] = {"column": other + 1}
    if label.role not in CHANGES and layout.labels[column].role is Role.DRAWDOWN:
        direction = np.sign(level[np.abs(level - level[0]).argmax()] - level[0])
        unit = label.unit or unit
        keys["reading"] = "depth-to-water" if direction > 0 else "level"
        keys["static"] = f"{(level[0] - direction * first_move) / unit.size:.10g} {unit.label}"
    if not label.unit:
        keys["unit"] = unit.label
    advice = f"Read that column, with {in_a_row([settings.example(name, value) for name, value in keys.items()])}."
    return WayOut(advice, settings.key("column"), {settings.label(name): value for name, value in keys.items()})
