"""Numbers and units as a printed page sets them: 48,100 ft²/d, and 3.6 × 10⁻⁴."""

import math
import re
from collections.abc import Iterable

_RAISED = str.maketrans("0123456789-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")
_PLAIN = 1e-3, 1e7  # the sizes between which a number needs no power of ten
_TYPED_DIGITS = 8  # a number with more has come through a change of unit

_POWER = re.compile(r"(?<=[A-Za-zμ)])\^?(-?\d)(?![\d.])")
_E_NOTATION = r"(?<![\w./-])(?P<number>-?\d(?:\.(?P<decimals>\d+))?e[-+]\d\d)(?![\w/]|\.\w)"
_UNIT_IN_TEXT = r"(?:(?<=\d )|(?<=\bin )(?=\w+/))(?:[ck]?m|ft)[23](?:/[a-z]+)?(?![\w.-]\w)|(?<=\d )1/[a-z]+\b"
_QUOTED = r'"[^"]*"'


def power_of_ten(exponent: int) -> str:
    return f"10{str(exponent).translate(_RAISED)}"


def number(value: float, digits: int = 3, zeros: bool = False) -> str:
    """To that many significant digits. With `zeros`, those that end a decimal stay, as in 15.0."""
    if not math.isfinite(value):
        return "–" if math.isnan(value) else "∞" if value > 0 else "−∞"
    if not value:
        return "0"
    mantissa, exponent = f"{abs(value):.{digits - 1}e}".split("e")
    size, power = float(f"{mantissa}e{exponent}"), ""
    if _PLAIN[0] <= size < _PLAIN[1]:
        mantissa = f"{size:{',' if size >= 1e4 else ''}.{max(digits - 1 - int(exponent), 0)}f}"
    else:
        power = f" × {power_of_ten(int(exponent))}"
    if "." in mantissa and not zeros:
        mantissa = mantissa.rstrip("0").rstrip(".")
    return f"{'−' if value < 0 else ''}{mantissa}{power}"


def interval(low: float, high: float, digits: int) -> str:
    """A power of ten that both ends have stands once."""
    ends = [number(end, digits, zeros=True) for end in (low, high)]
    (first, _, power), (last, _, last_power) = (end.partition(" × ") for end in ends)
    return f"({first} to {last}) × {power}" if power and power == last_power else " to ".join(ends)


def stated(value: float) -> str:
    """An input, to five digits. A map coordinate keeps its whole part, and any decimals that were typed."""
    if not value or not math.isfinite(value):
        return number(value)
    if abs(value) >= 1000 and math.isclose(float(f"{value:.{_TYPED_DIGITS}g}"), value, rel_tol=1e-12):
        return number(value, _TYPED_DIGITS)
    return number(value, max(5, min(math.floor(math.log10(abs(value))) + 1, _TYPED_DIGITS)))


def unit(label: str) -> str:
    """Such as m²/d for m2/d, and ft⁻¹ for 1/ft."""
    if re.fullmatch(r"1/[A-Za-zμ]+", label):
        return f"{label[2:]}⁻¹"
    return _POWER.sub(lambda match: match[1].translate(_RAISED), label).replace("*", "·")


def quantity(value: float, label: str, digits: int = 3, zeros: bool = False) -> str:
    return f"{number(value, digits, zeros)} {unit(label)}".rstrip()


def capital(text: str) -> str:
    """A symbol such as x or t/t' keeps its case."""
    return text[0].upper() + text[1:] if re.match(r"[a-z]{2}", text) else text


def with_unit(name: str, label: str, between: str = " ") -> str:
    """For an axis or a column. The unit - marks a dimensionless quantity."""
    return f"{name}{between}({'dimensionless' if label == '-' else unit(label)})" if label else name


def column_title(name: str, label: str) -> str:
    """A column's name and unit as a reader would write them: "Rate (m³/d)"."""
    return with_unit(capital(name.replace("_", " ")), label)


def prose(text: str, names: Iterable[str]) -> str:
    """One of our sentences, with its powers of ten and its units set. A user's `names`, and all it quotes, stay."""
    patterns = [_QUOTED, *(re.escape(name) for name in names if name in text)]
    literal = [match.span() for pattern in patterns for match in re.finditer(pattern, text)]

    def set_out(match: re.Match[str]) -> str:
        if any(start <= match.start() and match.end() <= end for start, end in literal):
            return match[0]
        return number(float(match[0]), 1 + len(match["decimals"] or "")) if match["number"] else unit(match[0])

    return re.sub(f"{_E_NOTATION}|{_UNIT_IN_TEXT}", set_out, text)
