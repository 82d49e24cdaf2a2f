"""The digits that a 95 % range supports. A person is shown no more; CSV and JSON keep them all."""

import math
from collections.abc import Callable

_OF_WIDTH = 2  # significant digits of the range's width, which set the last place of the value and of both ends
_FEWEST = 2  # significant digits of a number, however wide its range
_ROUNDING = 1e-9  # of the last place: what a change of unit may leave

Number = float | None


def supported(value: Number, low: Number, high: Number) -> tuple[Number, Number, Number]:
    """The three, rounded alike. The ends go outward, so that the range does not shrink. None is a missing number."""
    known = [number for number in (value, low, high) if number is not None and math.isfinite(number)]
    if low is None or not known or not (width := max(known) - min(known)):
        return value, low, high

    def rounded(number: Number, to_whole: Callable[[float], int], slack: float) -> Number:
        if not number or not math.isfinite(number):
            return number
        decimals = max(_decimals(width, _OF_WIDTH), _decimals(number, _FEWEST))
        return round(to_whole(number * 10.0**decimals + slack) / 10.0**decimals, decimals) if decimals < 300 else number

    return rounded(value, round, 0), rounded(low, math.floor, _ROUNDING), rounded(high, math.ceil, -_ROUNDING)


def _decimals(number: float, digits: int) -> int:
    """That give it so many significant digits."""
    return digits - 1 - math.floor(math.log10(abs(number)))
