"""What a scenario key is, and how each kind of value is read and checked."""

import datetime
import math
import re
from collections.abc import Callable
from itertools import pairwise
from typing import Any, NamedTuple

from ..errors import TOO_LARGE, InputError, suggest
from ..kinds import ALL_EVENTS, MAX_CORNERS, MAX_STEPS, MONTHS, Nature
from ..units import (
    ANY,
    LARGEST,
    LENGTH,
    NOT_NEGATIVE,
    NUMBER,
    POSITIVE,
    RATE,
    SMALLEST,
    TIME,
    Dimension,
    Range,
    Unit,
    UnitSystem,
    invalid,
    quantity,
    to_si,
    unit_of,
)
from .clues import Clues

_CONTROL_CHARACTER = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")  # but a tab or a new line


class Key(NamedTuple):
    """One scenario key. Its value goes to the field of the same name in the model, which holds its default."""

    name: str
    read: Callable[[Any, "Key", UnitSystem], Any]  # turns the value as written into a checked one in SI
    help: str
    dimension: Dimension = NUMBER
    range: Range = POSITIVE
    guess: Callable[[Clues], float] | None = None  # where a fit starts
    scale: Callable[[Clues], float] | None = None  # a change that matters, for a key that may be negative
    role: str = ""
    choices: tuple[str, ...] = ()
    nature: Nature = Nature.PLAIN
    takes_ranges: bool = False  # an entry in its list of times may be [from, to]


def number(value: Any, key: Key, units: UnitSystem) -> float:
    return quantity(value, units[key.dimension], key.range)


def _listed(values: Any, read: Callable[[Any], Any], noun: str = "Entry") -> tuple[Any, ...]:
    """One value or a list of them, with `read` applied to each."""
    values = values if isinstance(values, list) else [values]
    if not values:
        raise invalid("The list is empty.", "Give at least one value, or remove the key.")
    checked = []
    for position, value in enumerate(values, 1):
        try:
            checked.append(read(value))
        except InputError as error:
            raise error.within(f"{noun} {position} is {str(value)[:40]}" if len(values) > 1 else "") from None
    return tuple(checked)


def _all_plain(values: Any, unit: Unit, allowed: Range) -> tuple[float, ...]:
    """The quick way for a long list of bare, positive numbers; empty if the list is anything else."""
    if not isinstance(values, list) or set(map(type, values)) != {float} or not math.isfinite(sum(values)):
        return ()
    low, high = min(values) * unit.size, max(values) * unit.size
    are_sound = low > SMALLEST and high < LARGEST and allowed.holds(low) and allowed.holds(high)
    return tuple([value * unit.size for value in values]) if are_sound else ()


def numbers(value: Any, key: Key, units: UnitSystem) -> tuple[float, ...]:
    """One number, or a list."""
    return _listed(
        value, lambda item: (window if key.takes_ranges and isinstance(item, list) else number)(item, key, units)
    )


def _open_ended(value: Any, unit: Unit, allowed: Range) -> float:
    return math.inf if to_si(value, unit) == math.inf else quantity(value, unit, allowed)


def times(value: Any, key: Key, units: UnitSystem) -> tuple[float, ...]:
    """Like `numbers`, but inf is allowed."""
    unit = units[TIME]
    return _all_plain(value, unit, key.range) or _listed(value, lambda item: _open_ended(item, unit, key.range))


def _pair(value: Any, form: str) -> list[Any]:
    if not isinstance(value, list) or len(value) != 2:
        raise invalid("This is not a pair.", f"Write it as {form}.")
    return value


def screen(value: Any, key: Key, units: UnitSystem) -> tuple[float, ...] | tuple[tuple[float, ...], ...]:
    """[top, bottom], or a list of those."""
    if not (isinstance(value, list) and value and all(isinstance(item, list) for item in value)):
        return _one_screen(value, key, units)
    screens = _listed(value, lambda item: _one_screen(item, key, units), "Screen")
    if any(upper[1] >= lower[0] for upper, lower in pairwise(screens)):
        raise invalid("The screens touch, overlap or are out of order.", "List them from the top down, with gaps.")
    return screens


def _one_screen(value: Any, key: Key, units: UnitSystem) -> tuple[float, ...]:
    top, bottom = numbers(_pair(value, "[top, bottom]"), key, units)
    if top >= bottom:
        raise invalid("The top must lie above the bottom.", "Depths count downward, so put the smaller one first.")
    return top, bottom


def window(value: Any, key: Key, units: UnitSystem) -> tuple[float, ...]:
    first, last = times(_pair(value, "[from, to]"), key, units)
    if first > last:
        raise invalid("The window ends before it starts.", "Put the earlier time first.")
    return first, last


def line(value: Any, key: Key, units: UnitSystem) -> tuple[tuple[float, ...], ...]:
    form = "[[x1, y1], [x2, y2]]"
    points = [_pair(point, form) for point in _pair(value, form)]
    ends = tuple((quantity(x, units[LENGTH]), quantity(y, units[LENGTH])) for x, y in points)
    if ends[0] == ends[1]:
        raise invalid("The two points are the same.", "Give two different points on the line.")
    return ends


def polygon(value: Any, key: Key, units: UnitSystem) -> tuple[tuple[float, ...], ...]:
    """Its corners. The first may be repeated at the end, as a GIS writes it."""
    form = "[x, y], in a list such as [[0, 0], [40, 0], [40, 25], [0, 25]]"
    corners = _listed(value, lambda pair: tuple(quantity(at, units[LENGTH], ANY) for at in _pair(pair, form)), "Corner")
    if len(set(corners)) < 3:
        raise invalid("An outline needs three corners or more.", f"Write each as {form}.")
    if sum(corner != before for before, corner in pairwise([corners[-1], *corners])) > MAX_CORNERS:
        text = f"{len(corners):,} corners pass the limit of {MAX_CORNERS:,}."
        raise InputError(text, "Simplify the outline, keeping the pit within it.", kind=TOO_LARGE)
    return corners


def steps(value: Any, key: Key, units: UnitSystem) -> str | tuple[tuple[float, float], ...]:
    """Pairs of start and rate, or the name of a file that holds them."""
    if isinstance(value, str):
        return value
    if isinstance(value, list) and len(value) > MAX_STEPS:
        raise InputError(
            f"{len(value):,} steps pass the limit of {MAX_STEPS:,} rate steps.",
            "Merge steps of similar rate.",
            kind=TOO_LARGE,
        )

    def step(pair: Any) -> tuple[float, float]:
        start, rate = _pair(pair, "[start, rate], in a list such as [[0, 200], [1, 400]]")
        return quantity(start, units[TIME], NOT_NEGATIVE), quantity(rate, units[RATE], ANY)

    checked = _listed(value, step, "Step")
    for index in range(1, len(checked)):
        if checked[index][0] <= checked[index - 1][0]:
            raise invalid(
                f"The steps are out of order: step {index + 1} starts at {value[index][0]}, not after step {index} at "
                f"{value[index - 1][0]}.",
                "Give each step's start time, earliest first.",
            )
    return checked


def monthly(value: Any, key: Key, units: UnitSystem) -> tuple[float, ...]:
    rates = _listed(value, lambda item: quantity(item, units[key.dimension], key.range), "Month")
    if len(rates) != MONTHS:
        given = f"There are {len(rates)} rates" if len(rates) > 1 else "There is one rate"
        raise invalid(f"{given}, and a year has 12 months.", "Give twelve, with 0 for a month without pumping.")
    return rates


def integer(value: Any, key: Key, units: UnitSystem) -> int:
    quoted = isinstance(value, str) and re.fullmatch(r"\d{1,18}", value)
    if quoted or (isinstance(value, float) and value.is_integer()):
        value = int(value)
    if isinstance(value, bool) or not isinstance(value, int) or not key.range.holds(value):
        raise invalid(f"It must be a whole number, {key.range.words}.")
    return value


def event(value: Any, key: Key, units: UnitSystem) -> int | str:
    return ALL_EVENTS if str(value).strip().lower() == ALL_EVENTS else integer(value, key, units)


def flag(value: Any, key: Key, units: UnitSystem) -> bool:
    if not isinstance(value, bool):
        raise invalid("This is neither true nor false.", "Write one of the two, without quotes.")
    return value


def text(value: Any, key: Key, units: UnitSystem) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int):
        raise invalid("This must be text.", "Put it in quotes.")
    if _CONTROL_CHARACTER.search(str(value)):
        raise invalid("It holds a control character.", "In a Windows path write / in place of \\.")
    return str(value)


def word(value: Any, key: Key, units: UnitSystem) -> str:
    """A name in which letter case does not matter."""
    return text(value, key, units).strip().lower()


def texts(value: Any, key: Key, units: UnitSystem) -> tuple[str, ...]:
    return _listed(value, lambda item: text(item, key, units)) if value != [] else ()


def choice(value: Any, key: Key, units: UnitSystem) -> str:
    word = str(value).strip().lower()
    word = {"constant-q": "constant-rate"}.get(word, word)
    if word not in key.choices:
        raise invalid("This is not a known choice.", suggest(word, key.choices))
    return word


def choices(value: Any, key: Key, units: UnitSystem) -> tuple[str, ...]:
    """None, one or several."""
    return tuple(dict.fromkeys(_listed(value, lambda item: choice(item, key, units)))) if value != [] else ()


def head_range(value: Any, key: Key, units: UnitSystem) -> tuple[float, float]:
    low, high = sorted(quantity(end, units[NUMBER], ANY) for end in _pair(value, "[low, high]"))
    if not 0 <= low < high <= 1:
        raise invalid(
            "These are not two different shares of the initial displacement.",
            "Give two from 0 to 1, such as 0.15 and 0.25.",
        )
    return low, high


def unit(value: Any, key: Key, units: UnitSystem) -> Unit:
    return unit_of(text(value, key, units), key.dimension)


def clock(value: Any, key: Key, units: UnitSystem) -> datetime.date | datetime.time | str:
    """A TOML date or time, or text that is read once the order of day and month is known."""
    if not isinstance(value, datetime.date | datetime.time | str):
        raise invalid("This is not a clock time.", "Write one such as 2024-05-17 09:30:00.")
    return value


def deferred(value: Any, key: Key, units: UnitSystem) -> Any:
    """A value whose unit depends on something else, and which is checked where it is used."""
    return value
