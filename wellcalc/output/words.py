"""What a reader calls the things that a scenario calls by keys."""

import re
from typing import NamedTuple

from ..estimate.estimates import Estimate
from ..model.study import Study
from ..units import parse_unit
from . import typeset

_DAY = 86400.0
_SYMBOLS = {
    "transmissivity": "T",
    "storativity": "S",
    "conductivity": "K",
    "vertical_conductivity": "Kz",
    "specific_storage": "Ss",
    "specific_yield": "Sy",
    "anisotropy": "Kz/Kr",
    "resistance": "c",
    "leakage_factor": "B",
    "linear_loss": "B",
    "loss_coefficient": "C",
    "loss_exponent": "n",
}
_NOUNS = {
    "conductivity": "hydraulic conductivity",
    "top": "depth of the top",
    "static_level": "depth of the static level",
    "inflow": "condition along the screen",
    "loss_coefficient": "well-loss coefficient",
    "loss_exponent": "well-loss exponent",
    "column_length": "water-column length",
    "block_size": "thickness",
    "static": "static level",
    "time_offset": "clock offset",
    "x": "x coordinate",
    "y": "y coordinate",
}
_TEST_NOUNS = {
    "type": "kind of test",
    "rate": "pumping rate",
    "steps": "pumping schedule",
    "repeat": "period of the schedule",
    "drawdown": "drawdown held in the well",
    "displacement": "initial displacement",
    "volume": "volume of the slug",
}
_PARTS = {"matrix": "the matrix blocks", "skin": "the skin round {}", "data": "the readings of {}"}
_IN_DAYS = {"resistance": ("d", 1), "leakance": ("1/d", -1)}  # with the power of time
_OBVIOUS = ("aquifer", "aquitard", "well")  # the tables whose symbols need no owner


class _Key(NamedTuple):
    table: str
    owner: str  # the name or number of an entry in a list
    part: str  # a table inside it
    name: str
    item: str  # of one number among several

    @classmethod
    def of(cls, label: str) -> "_Key":
        table, *rest = label.split(".")
        index = list[str]()
        while len(rest) > 1 and rest[-1].isdigit():
            index.insert(0, rest.pop())
        name = rest.pop() if rest else ""
        part = rest.pop() if rest and rest[-1] in _PARTS else ""
        owner = ".".join(rest).replace('"', "").replace(".readings.", ", read in ")
        return cls(table, owner, part, name, ".".join(index))


def name_of(label: str) -> str:
    """A dotted key in words, such as "casing radius of the well"."""
    if own := re.fullmatch(r'test\."?(.+?)"?\.set\.(.+)', label):
        return f"{name_of(own[2])} in test {own[1]}"
    key = _Key.of(label)
    if key.name == "steps" and "." in key.item:
        step, _, which = key.item.partition(".")
        return f"{'start' if which == '1' else 'rate'} of step {step}" + (f" of {key.owner}" if key.owner else "")
    if key.table == "test" and key.name in _TEST_NOUNS and not key.part:
        return _TEST_NOUNS[key.name] + (f" in test {key.owner}" if key.owner else "")
    noun = noun_of(label) + (f" {key.item}" if key.item else "")
    owner = f"the {key.table}"
    if key.owner:
        is_a_name = key.table in ("well", "observation", "boundary") and not key.owner.isdigit()
        owner = key.owner if is_a_name else f"{key.table} {key.owner}"
    if key.part:
        return f"{noun} of {_PARTS[key.part].format(owner)}"
    alone = key.table == "aquifer" and key.name not in ("type", "thickness", "top", "azimuth")
    return (
        noun
        if alone or key.name == "leakage_factor" or (noun.startswith("well-") and not key.owner)
        else (f"{noun} of {owner}")
    )


def noun_of(label: str) -> str:
    """A key's last word alone, such as "casing radius"."""
    name = _Key.of(label).name
    return _NOUNS.get(name, name.replace("_", " "))


def symbol_of(label: str, of_any_owner: bool = False) -> str:
    """Such as T or Ss, where custom gives one; else empty. Unless it may be `of_any_owner`, it must be unambiguous."""
    key = _Key.of(label)
    if key.name not in _SYMBOLS or key.part or not (of_any_owner or (key.table in _OBVIOUS and not key.owner)):
        return ""
    primed = key.table == "aquitard" and key.name in ("conductivity", "storativity")
    return _SYMBOLS[key.name] + ("′" if primed else "")


def in_readers_unit(label: str, unit: str) -> tuple[float, str]:
    """The factor and the unit. An aquitard's resistance is always quoted in days, whatever the test's clock."""
    name, power = _IN_DAYS.get(_Key.of(label).name, ("", 0))
    return (parse_unit(unit).size / _DAY**power, name) if power and unit else (1.0, unit)


def for_readers(label: str, estimate: Estimate) -> Estimate:
    factor, unit = in_readers_unit(label, estimate.unit)
    error, interval = estimate.standard_error, estimate.interval
    ends = interval and (interval[0] * factor, interval[1] * factor)
    return Estimate(estimate.value * factor, unit, error and error * factor, ends)


def equation(label: str, estimate: Estimate, remark: str = "") -> str:
    """Such as "T = 463 m²/d". A value without an interval gets no number, unless a `remark` says why it has none."""
    key, estimate = _Key.of(label), for_readers(label, estimate)
    name = symbol_of(label) or name_of(label)
    if key.table in ("layer", "well") and key.owner and symbol_of(label, True):
        name = f"{symbol_of(label, True)} of {key.owner}"
    if remark:
        return f"{name} = {typeset.quantity(estimate.value, estimate.unit, 4)} ({remark})"
    if estimate.interval is None:
        return f"{name} not determined"
    return f"{name} = {typeset.quantity(estimate.value, estimate.unit, zeros=True)}"


def place_name(study: Study, name: str) -> str:
    """A lone well's column is always `well`, but a reader knows it by the name that it was given."""
    return (study.well.stated_name or name) if name == "well" else name


def swept(label: str) -> str:
    """A run's label, such as "aquifer.anisotropy = 0.1", with symbols or words for its keys."""
    keys = re.compile(r"(?:^|(?<=, ))(?:([a-z]+\.\S+)|scenario|method) = ")
    named = keys.sub(lambda found: f"{symbol_of(found[1]) or name_of(found[1])} = " if found[1] else "", label)
    return typeset.prose(named)
