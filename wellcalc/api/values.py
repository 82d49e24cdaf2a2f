"""Options as users write them: a number in the scenario's unit, or a text such as "2 h". They leave here in SI."""

import math
import re
from collections.abc import Iterable
from typing import Any

from ..errors import INVALID_OPTION, InputError
from ..frontend import option
from ..model.study import Study
from ..scenario.document import plain
from ..units import ANY, LENGTH, NOT_NEGATIVE, POSITIVE, TIME, Range, Unit, quantity
from ..words import count

Value = float | str


def listed(values: Any) -> list[Any]:
    """One value stands for a list of one, and None for an empty one."""
    if values is None:
        return []
    return list(values) if isinstance(values, Iterable) and not isinstance(values, str) else [values]


def bad_option(name: str, value: object, text: str, advice: str) -> InputError:
    """`text` goes on from the option and its value."""
    return InputError(f"{option(name, value)}: {text}", advice, kind=INVALID_OPTION)


def in_si(name: str, value: Any, unit: Unit, allowed: Range = ANY, whole: object = None) -> float:
    """`whole` is the option's value, if `value` is only a part of it."""
    try:
        return quantity(plain(value), unit, allowed)
    except InputError as error:
        raise error.within(option(name, value if whole is None else whole), kind=INVALID_OPTION) from None


def time_of(study: Study, name: str, value: Value | None) -> float | None:
    return None if value is None else in_si(name, value, study.units[TIME], NOT_NEGATIVE)


def moment_of(study: Study, value: Value) -> float:
    """The option `at`, where inf asks for the steady state."""
    if re.match(r"\s*\+?inf(inity)?\b", str(value)):
        return math.inf
    return in_si("at", value, study.units[TIME], POSITIVE)


def lengths_of(study: Study, name: str, values: Any, *forms: str) -> list[float] | None:
    """Each form names the lengths that the option may hold, as in XMIN,XMAX,YMIN,YMAX."""
    if values is None:
        return None
    values = listed(values)
    if all(len(values) != len(form.split(",")) for form in forms):
        advice = f"Write it as {' or '.join(forms)}, with a decimal point in each number."
        raise bad_option(name, values, f"it has {count(len(values), 'number')}.", advice)
    return [in_si(name, value, study.units[LENGTH], whole=values) for value in values]


def share_of(name: str, value: Value) -> float:
    """From 0 to below 1, also written as a percentage."""
    text = str(value).strip()
    try:
        share = float(text.removesuffix("%")) / (100 if text.endswith("%") else 1)
    except ValueError:
        share = math.nan
    if not 0 <= share < 1:
        raise bad_option(name, value, "this is no share from 0 to below 1.", "Give one such as 0.3 or 30%.")
    return share
