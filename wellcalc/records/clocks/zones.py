"""Time zones by name or by offset."""

import re

# Hours east of Greenwich. A name with several meanings has the North American one; IST has too many to be listed.
_NAMES = {
    -10: "hst",
    -9: "akst hdt",
    -8: "pst akdt",
    -7: "mst pdt",
    -6: "cst mdt",
    -5: "est cdt",
    -4: "ast edt",
    -3.5: "nst",
    -3: "adt",
    -2.5: "ndt",
    0: "utc gmt z wet",
    1: "cet mez bst west",
    2: "cest mesz eet sast",
    3: "eest",
    8: "awst",
    9: "jst kst",
    9.5: "acst",
    10: "aest chst",
    10.5: "acdt",
    11: "aedt",
    12: "nzst",
    13: "nzdt",
}
ZONES = {name: hours for hours, names in _NAMES.items() for name in names.split()}
_FARTHEST = 14  # hours: Kiribati's
_OFFSET = r"(?P<side>[-+]?)(?P<hours>\d\d?)(?::?(?P<minutes>\d\d))?"


def _hours(offset: re.Match[str]) -> float:
    return (int(offset["hours"]) + int(offset["minutes"] or 0) / 60) * (-1 if offset["side"] == "-" else 1)


def zone_of(cell: str) -> float | None:
    """The hours that a cell such as EDT, +02:00 or UTC-5 stands for."""
    offset = re.fullmatch(rf"(?i)(?:utc|gmt)? ?{_OFFSET}(?:\.0+)?", cell)
    return _hours(offset) if offset and abs(_hours(offset)) <= _FARTHEST else ZONES.get(cell.lower())


def stated_zone(time_headings: str, preamble: str) -> float | None:
    """The zone in the heading of the times, as in "Date-Time (EDT)"; or else an offset in the lines above it."""
    stated = rf"(?:(?:GMT|UTC) ?(?=[-+])|Time Offset =\s*){_OFFSET}"
    if offset := re.search(stated, time_headings):
        return _hours(offset)
    named = {zone_of(word) for word in re.findall(r"(?<![A-Za-z])[A-Z]{3,4}(?![A-Za-z])", time_headings)} - {None}
    if len(named) == 1:
        return named.pop()
    offset = re.search(stated, preamble)
    return _hours(offset) if offset else None
