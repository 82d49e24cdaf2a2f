"""Options as users write them: a number in the scenario's unit, or a text such as "2 h". They leave here in SI."""

import math
import re
from collections.abc import Iterable
from typing import Any

from ..errors import InputError
from ..frontend import option
from ..model.study import Study
from ..scenario.document import plain
from ..units import ANY, LENGTH, NOT_NEGATIVE, POSITIVE, TIME, Range, Unit, quantity

Value = float | str


def listed(values: Any) -> list[Any]:
    """One value stands for a list of one, and None for an empty one."""
    if values is None:
        return []
    return list(values) if isinstance(values, Iterable) and not isinstance(values, str) else [values]


def in_si(name: str, value: Any, unit: Unit, allowed: Range = ANY, whole: object = None) -> float:
    """`whole` is the option's value, if `value` is only a part of it."""
    try:
        return quantity(plain(value), unit, allowed)
    except InputError as error:
        raise InputError(f"{option(name, value if whole is None else whole)}: {error}") from None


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
        raise InputError(
            f"{option(name, values)}: write it as {' or '.join(forms)}, with a decimal point in each number."
        )
    return [in_si(name, each, study.units[LENGTH], whole=values) for each in values]


def share_of(name: str, value: Value) -> float:
    """From 0 to below 1, also written as a percentage."""
    text = str(value).strip()
    try:
        share = float(text.removesuffix("%")) / (100 if text.endswith("%") else 1)
    except ValueError:
        share = math.nan
    if not 0 <= share < 1:
        raise InputError(f"{option(name, value)}: give a share from 0 to below 1, such as 0.3 or 30%.")
    return share
