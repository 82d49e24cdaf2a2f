"""What a file says of its columns elsewhere than in their headings."""

import re
from dataclasses import replace

from ...units import TIME
from ..formats.loggers import Header
from .cells import Kind
from .labels import GAUGED, Label, Role, find_unit, read_label
from .layout import Layout

_UNIT = r"units?|unit ?(?:symbol|name)|unit of measure\w*|uom|einheit|eenheid|unit[eéà]|unidad|enhet"
_QUANTITY = r"\w*(?:parameter|param[eè]tre|variable|quantity|grootheid|messgr\w+)(?: ?type)?(?: name)?"
_VALUE = re.compile(r"(?:ts |data |measured )?(?:values?|(?:mess)?wert|(?:meet)?waarde|valeur|valore?|result|reading)?")
_FACT = re.compile(rf"(?i)((?:[^\W\d]+ ){{0,2}}?(?:{_UNIT})|(?:\w+ )?{_QUANTITY})\b[ :=;,]+(.+)")


def explain(layout: Layout, header: Header) -> Layout:
    """The layout with the names and units that the lines above the table, and the file's format, add."""
    labels = list(layout.labels)
    channels = _channels(header.text)
    numbers = layout.columns_of(Kind.NUMBER)
    if len(channels) == len(numbers) and not any(label.role is Role.TIME for label in labels):
        headings = dict(zip(numbers, channels, strict=True))
        labels = [read_label(headings.get(column, "")) for column in range(len(labels))]
        layout = replace(layout, top=layout.body, width=len(labels))
    facts = _facts(layout, header)
    for column in numbers:
        labels[column] = _by_format(_by_facts(_by_legend(labels[column], header), facts), header)
    return replace(layout, labels=labels)


def _channels(text: str) -> list[str]:
    """The headings in [Channel n] blocks. A later block, "from data header", overrules an earlier one."""
    channels = {}
    for number, block in re.findall(r"(?ims)^ *\[channel (\d+)[^]\n]*\](.*?)(?=^ *\[|\Z)", text):
        name = re.search(r"Identification *= *(.*)", block)
        unit = re.search(r"Unit *= *(.*)", block)
        unit = unit or re.search(r"(?:Reference(?: level)?|Range|Offset) *=[-+\d., ]+(.*)", block)
        channels[number] = f"{name[1].strip() if name else ''} [{unit[1].strip() if unit else ''}]"
    return list(channels.values())


def _described(label: Label, description: str) -> Label:
    """The heading stays, since it is what `column` names."""
    legend = read_label(description)
    return label._replace(role=legend.role or label.role, unit=label.unit or legend.unit, legend=legend.text)


def _by_legend(label: Label, header: Header) -> Label:
    """A line that begins with the heading, and goes on to its unit, a setting in its unit, or what it stands for."""
    words = re.findall(r"[^\W_]+", label.text)
    if label.unit or not words:
        return label
    heading = r"^[^\w\n]*" + r"(?:[^\w\n]|_)+".join(map(re.escape, words))
    unit = header.find(rf"{heading}\W+(?:{_UNIT})\b[\s:=]+(.+)")
    if unit := unit or header.find(rf"{heading}\W+(?:offset|range|reference)[\s:=]+[-+\d., ]+([^\W\d].*)"):
        return read_label(f"{label.text} [{unit[1].strip()}]")
    line = header.find(rf"{heading}[ :=-]+([^\W\d].*)") if label.role is not Role.OTHER else None
    if line is None:
        return label
    legend = read_label(line[1])
    # Words that add no unit, or that contradict the heading, are a remark and no legend.
    shows_direction = label.role in (Role.LEVEL, Role.DEPTH) and legend.role is Role.DEPTH_TO_WATER
    agrees = label.role in (Role.UNKNOWN, legend.role) or shows_direction
    shows_it_is_no_well = not label.role and legend.role in (Role.OTHER, Role.AIR)
    return _described(label, line[1]) if (agrees and legend.unit) or shows_it_is_no_well else label


def _facts(layout: Layout, header: Header) -> list[tuple[str, str]]:
    """Names and values: from lines such as "Unit: m", and from columns that say the same on every row."""
    lines = (re.sub(r"^\W+", "", line.replace("_", " ")) for line in header.text.splitlines())
    facts = [(fact[1].lower(), fact[2].strip(" ;,")) for line in lines if (fact := _FACT.fullmatch(line))]
    for column in layout.columns_of(Kind.TEXT, Kind.NUMBER):
        name = layout.labels[column].name.removesuffix(" code")
        if _FACT.fullmatch(f"{name} x") and (cells := layout.cells(column)):
            values = [header.format.codes.get(cell.removesuffix(".0").zfill(5), cell) for cell in dict.fromkeys(cells)]
            # Of several parameters the level is taken, so that the refusal of such a table can lead to its rows.
            facts.append((name, next((value for value in values if read_label(value).role in GAUGED), values[0])))
    return facts


def _by_facts(label: Label, facts: list[tuple[str, str]]) -> Label:
    """For a file of one series, whose heading may be just "Value"."""
    is_nameless = bool(label.text and _VALUE.fullmatch(label.name)) and not label.role
    if is_nameless:
        quantities = [value for name, value in facts if re.search(_QUANTITY, name) and len(value) > 2]
        if known := [quantity for quantity in quantities if read_label(quantity).role]:
            label = _described(label, known[0])
    if label.unit or not (is_nameless or label.role in (*GAUGED, Role.DISCHARGE, Role.TIME)):
        return label
    units = {value for name, value in facts if _gives_unit_of(label, name, value)}
    if len(units) != 1:
        return label
    description = f"{label.legend or label.text} [{units.pop()}]"
    return _described(label, description) if read_label(description).unit else label


def _gives_unit_of(label: Label, name: str, value: str) -> bool:
    """Whether a fact such as "Level units: ft" is about this column."""
    about_a_unit = re.fullmatch(rf"(.*?) ?(?:{_UNIT})", name)
    unit = find_unit(value)
    if not about_a_unit or not unit or (unit.dimension == TIME) != (label.role is Role.TIME):
        return False
    owner = about_a_unit[1]
    is_in_heading = label.role and read_label(owner).name in label.name.split()
    return bool(owner in ("ts", label.name) or _VALUE.fullmatch(owner) or is_in_heading)


def _by_format(label: Label, header: Header) -> Label:
    meanings = [meaning for sign, meaning in header.format.legend.items() if re.search(sign, label.text, re.I)]
    if meanings and (label.role is Role.DEPTH or not (label.role or label.unit)):
        label = _described(label, meanings[0])._replace(legend=label.legend if label.unit else meanings[0])
    is_barometer = label.role in (Role.LEVEL, Role.PRESSURE) and header.find(header.format.barometer)
    return label._replace(role=Role.AIR) if is_barometer else label
