"""What a file says of its columns elsewhere than in their headings."""

import re
from dataclasses import replace

from ...units import TIME
from ..formats.loggers import Header
from .labels import Label, find_unit, read_label
from .layout import GAUGED, Layout

_UNIT = r"units?|unit ?(?:symbol|name)|unit of measure\w*|uom|einheit|eenheid|unit[eéà]|unidad|enhet"
_QUANTITY = r"\w*(?:parameter|param[eè]tre|variable|quantity|grootheid|messgr\w+)(?: ?type)?(?: name)?"
_VALUE = re.compile(r"(?:ts |data |measured )?(?:values?|(?:mess)?wert|(?:meet)?waarde|valeur|valore?|result|reading)?")


def explain(layout: Layout, header: Header) -> Layout:
    """The layout with the names and units that the lines above the table, and the file's format, add."""
    labels, channels = list(layout.labels), _channels(header.text)
    numbers = [index for index, kind in enumerate(layout.kinds) if kind == "number"]
    if len(channels) == len(numbers) and not any(label.role == "time" for label in labels):
        names = dict(zip(numbers, channels, strict=True))
        labels = [read_label(names.get(index, "")) for index in range(len(labels))]
        layout = replace(layout, top=layout.body, width=len(labels))
    facts = _facts(layout, header)
    for index in numbers:
        labels[index] = _by_format(_by_facts(_by_legend(labels[index], header), facts), header)
    return replace(layout, labels=labels)


def _channels(text: str) -> list[str]:
    """The headings in [Channel n] blocks. A later block, "from data header", overrules an earlier one."""
    channels = {}
    for number, block in re.findall(r"(?ims)^ *\[channel (\d+)[^]\n]*\](.*?)(?=^ *\[|\Z)", text):
        name = re.search(r"Identification *= *(.*)", block)
        unit = re.search(r"Unit *= *(.*)", block) or re.search(
            r"(?:Reference(?: level)?|Range) *=[-+\d., ]+(.*)", block
        )
        channels[number] = f"{name[1].strip() if name else ''} [{unit[1].strip() if unit else ''}]"
    return list(channels.values())


def _described(label: Label, description: str) -> Label:
    """The heading stays, since it is what `column` names."""
    said = read_label(description)
    return label._replace(role=said.role or label.role, unit=label.unit or said.unit, legend=said.text)


def _by_legend(label: Label, header: Header) -> Label:
    """A line that begins with the heading, and goes on to its unit or to what it stands for."""
    words = re.findall(r"[^\W_]+", label.text)
    if label.unit or not words:
        return label
    heading = r"^[^\w\n]*" + r"(?:[^\w\n]|_)+".join(map(re.escape, words))
    if unit := header.find(rf"{heading}\W+(?:{_UNIT})\b[\s:=]+(.+)"):
        return read_label(f"{label.text} [{unit[1].strip()}]")
    found = header.find(rf"{heading}[ :=-]+([^\W\d].*)") if label.role != "other" else None
    if found is None:
        return label
    said = read_label(found[1])
    # Words that add no unit, or that contradict the heading, are a remark and no legend.
    fits = label.role in ("", said.role) or (label.role in ("level", "depth") and said.role == "depth-to-water")
    return (
        _described(label, found[1])
        if (fits and said.unit) or (not label.role and said.role in ("other", "air"))
        else label
    )


def _facts(layout: Layout, header: Header) -> list[tuple[str, str]]:
    """Keys and values: from lines such as "Unit: m", and from columns that say the same on every row."""
    texts = (re.sub(r"^\W+", "", line.replace("_", " ")) for line in header.text.splitlines())
    pattern = rf"(?i)((?:[^\W\d]+ ){{0,2}}?(?:{_UNIT})|(?:\w+ )?{_QUANTITY})\b[ :=;,]+(.+)"
    facts = [(found[1].lower(), found[2].strip(" ;,")) for text in texts if (found := re.fullmatch(pattern, text))]
    for index, label in enumerate(layout.labels):
        if not layout.kinds[index] and (cells := layout.cells(index)) and re.fullmatch(pattern, f"{label.name} x"):
            facts.append((label.name, cells[0]))
    return facts


def _by_facts(label: Label, facts: list[tuple[str, str]]) -> Label:
    """For a file of one series, whose heading may be just "Value"."""
    nameless = bool(label.text and _VALUE.fullmatch(label.name)) and not label.role
    if nameless:
        quantities = [value for key, value in facts if re.search(_QUANTITY, key) and len(value) > 2]
        if quantity := next((each for each in quantities if read_label(each).role), None):
            label = _described(label, quantity)
    if label.unit or not (nameless or label.role in (*GAUGED, "discharge", "time")):
        return label
    units = set()
    for key, value in facts:
        owner = re.fullmatch(rf"(.*?) ?(?:{_UNIT})", key)
        unit = find_unit(value)
        if owner and unit and (unit.dimension == TIME) == (label.role == "time"):
            own = owner[1] in ("ts", label.name) or _VALUE.fullmatch(owner[1])
            units |= {value} if own or (label.role and read_label(owner[1]).name in label.name.split()) else set()
    if len(units) != 1:
        return label
    description = f"{label.legend or label.text} [{units.pop()}]"
    return _described(label, description) if read_label(description).unit else label


def _by_format(label: Label, header: Header) -> Label:
    meaning = next((each for sign, each in header.format.legend.items() if re.search(sign, label.text, re.I)), None)
    if meaning and (label.role == "depth" or not (label.role or label.unit)):
        label = _described(label, meaning)._replace(legend=label.legend if label.unit else meaning)
    in_air = label.role in ("level", "pressure") and header.find(header.format.barometer)
    return label._replace(role="air") if in_air else label
