"""What the makers' exports say outside their tables."""

import re
from dataclasses import replace
from typing import NamedTuple

from ..columns.labels import Label, read_label
from ..columns.layout import Layout
from ..settings import FileLog
from .sheet import Sheet

_MAKERS = {
    "Solinst": r"<Body_xle|Levelogger|^\[Instrument info|^\W*Serial_number:",
    "Van Essen Diver": r"Diver-Office|^\W*\[Logger settings\]",
    "In-Situ": r"Win-?Situ|VuSitu|isi-data|(?:Level|Aqua|Rugged|Baro) ?TROLL",
    "Onset HOBO": r"^\W*Plot Title:|LGR S/N",
}
_DATALOGGER = "Data file for DataLogger"  # the layout of .lev and .mon files, and of Diver-Office's CSV


class Logger(NamedTuple):
    maker: str = ""
    vented: bool = False  # the file says that its readings are free of air pressure
    zone: float | None = None  # the clock's hours east of Greenwich, if the file says


def identify(sheet: Sheet, preamble: str, layout: Layout) -> Logger:
    headings = " ".join(label.text for label in layout.labels)
    text = f"{sheet.opening[:3000]}\n{preamble}\n{headings}"
    maker = next((name for name, sign in _MAKERS.items() if re.search(sign, text, re.I | re.M)), "")
    zone = re.search(r"(?:GMT|UTC|Time Offset =) ?([-+])(\d\d?)(?::?(\d\d))?", f"{preamble} {headings}")
    hours = (int(zone[2]) + int(zone[3] or 0) / 60) * (-1 if zone[1] == "-" else 1) if zone else None
    return Logger(maker, bool(re.search(r"(?i)\bpsig\b|Pres\(G\)", f"{preamble} {headings}")), hours)


def complete(layout: Layout, preamble: str, logger: Logger) -> Layout:
    """Add the names and units that the lines above the table give."""
    labels = list(layout.labels)
    channels = _channels(preamble)
    numbers = [index for index, kind in enumerate(layout.kinds) if kind == "number"]
    if len(channels) == len(numbers) and not any(label.role == "time" for label in labels):
        labels = [read_label("")] * len(labels)
        for index, name in zip(numbers, channels, strict=True):
            labels[index] = read_label(name)
        layout = replace(layout, top=layout.body, width=len(labels))
    units = {name.lower(): unit for name, unit in re.findall(r"(?im)^(.+?) *\n *UNIT: *(.+?) *$", preamble)}
    for index, label in enumerate(labels):
        if label.unit is None and label.text.lower() in units:
            labels[index] = read_label(f"{label.text} [{units[label.text.lower()]}]")
    return replace(layout, labels=[_sensor_depth(label, logger) for label in labels])


def _sensor_depth(label: Label, logger: Logger) -> Label:
    """To these makers a plain depth is the sensor's, below the water's surface."""
    return (
        label._replace(role="level") if label.role == "depth" and logger.maker in ("In-Situ", "Onset HOBO") else label
    )


def _channels(preamble: str) -> list[str]:
    """The headings in [Channel n] blocks. A later block, "from data header", overrules an earlier one."""
    channels = {}
    for number, block in re.findall(r"(?ims)^ *\[channel (\d+)[^]\n]*\](.*?)(?=^ *\[|\Z)", preamble):
        name = re.search(r"Identification *= *(.*)", block)
        unit = re.search(r"Unit *= *(.*)", block) or re.search(
            r"(?:Reference(?: level)?|Range) *=[-+\d., ]+(.*)", block
        )
        channels[number] = f"{name[1].strip() if name else ''} [{unit[1].strip() if unit else ''}]"
    return list(channels.values())


def check_ending(sheet: Sheet, log: FileLog) -> None:
    """A file in the DataLogger layout closes with a line that says so."""
    if _DATALOGGER in sheet.opening[:100] and "END OF" not in sheet.closing.upper():
        if not sheet.closing.endswith("\n"):
            raise log.fault("is cut off: it ends in the middle of a line. Copy or export it again.")
        log.warn("it lacks the closing line END OF DATA FILE, so it may be cut off. Check its last reading's time.")
