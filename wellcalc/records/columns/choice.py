"""Which columns hold the times and the readings."""

import re
from itertools import pairwise
from typing import NamedTuple

from ...errors import suggest
from ...units import LENGTH
from ..clocks.zones import ZONES, zone_of
from ..settings import FileLog, Settings
from .labels import PRESSURE, Label, read_label
from .layout import Layout

# Of several columns, the one that is nearest to the result is read. One with only a name is taken for a well's.
NAMED, BARE = ("a name and a length",), ("a name",)
_WATER = (("drawdown", "displacement", "recovery"), ("depth-to-water", "level", "depth"), ("pressure",))
LEVEL = (*_WATER, NAMED, ("discharge",), BARE, ("air",))  # discharge and air only so as to say what is amiss
ANYTHING = (*_WATER, ("discharge",), NAMED, ("air",), BARE)
DISCHARGE = (("discharge",), *_WATER, NAMED, BARE)
HISTORY = (("discharge",), NAMED, BARE)  # a table of steps, whose rows may say when they end
AIR = (("air",), ("pressure",), ("level", "depth"), NAMED, BARE)
AIR_HEAD = (6.0, 11.2)  # m of water: air pressure from an altitude of 4,000 m to the highest on record
# A column that says on each row which series the row belongs to.
_SERIES = re.compile(
    r"(?:(?:obs\w* )?well|piezometer|borehole|bore|site|station|location|filter|logger)"
    r"(?: ?(?:id|name|no|number|nummer))?|locatie|messstelle|(?:parameter|variable|sl datum)(?: name| cd| code)?|units?"
)
_ZONE = re.compile(r"(?:^| )(?:tz|time ?zone|zeitzone|tijdzone|(?:utc|gmt) offset)(?: cd| code)?$|^zone$")
_END = re.compile(r"(?:(?:step|time|date) )?(?:end|to|until|stop|finish)(?: date)?(?: time| of step)?")
_DURATION = re.compile(r"(?:(?:step|pumping) )?(?:duration|length)(?: of step)?")
Ranks = tuple[tuple[str, ...], ...]


class Columns(NamedTuple):
    """Indices of columns."""

    reading: int
    date: int | None  # dates, with or without the time of day
    time: int | None  # h:mm:ss
    ms: int | None
    elapsed: list[int]  # numbers
    zone: int | None
    series: list[int]  # the name of the well, or of what is measured, on each row
    end: int | None  # in a table of steps: when each ends, or how long it lasts

    @property
    def times(self) -> list[int]:
        return [index for index in (self.date, self.time, self.ms, *self.elapsed) if index is not None]


def describe(layout: Layout, index: int) -> str:
    text = ": ".join(filter(None, [layout.labels[index].text, layout.labels[index].legend]))
    return f'column {index + 1} ("{text}")' if text else f"column {index + 1}"


def _listing(layout: Layout, columns: list[int]) -> str:
    return "; ".join(describe(layout, index) for index in columns[:12]) + ("; ..." if len(columns) > 12 else "")


def choose_columns(layout: Layout, ranks: Ranks, settings: Settings, log: FileLog) -> Columns:
    labels, kinds = layout.labels, layout.kinds
    named = _named(layout, "column", settings, log)
    numbers = [index for index, kind in enumerate(kinds) if kind == "number" and index != named]
    dates = [index for index, kind in enumerate(kinds) if kind.startswith("date")]
    zone = next((index for index in range(len(labels)) if dates and _holds_zones(layout, index)), None)
    clocks = [index for index, kind in enumerate(kinds) if kind == "time" and index != zone]
    elapsed = [index for index in numbers if labels[index].role == "time"]
    ms = next((index for index in numbers if labels[index].role == "ms"), None)
    if dates and kinds[dates[0]] == "datetime" and clocks and _midnights(layout, dates[0]):
        kinds = [*kinds[: dates[0]], "date", *kinds[dates[0] + 1 :]]
    chosen, stamped = _named(layout, "time_column", settings, log), {*dates, *clocks, *elapsed}
    ends = [
        index
        for index in sorted(stamped)
        if ranks is HISTORY and (_END.fullmatch(labels[index].name) or lasts(layout, index))
    ]
    if chosen is None and ends and stamped - {*ends}:
        dates, clocks, elapsed = ([index for index in each if index not in ends] for each in (dates, clocks, elapsed))
    if chosen is not None:
        keep_date = chosen in clocks and [index for index in dates if kinds[index] == "date" and index < chosen][-1:]
        keep_clock = kinds[chosen] == "date" and [index for index in clocks if index > chosen][:1]
        dates = keep_date or [each for each in dates if each == chosen]
        clocks = keep_clock or [each for each in clocks if each == chosen]
        elapsed = [] if dates or clocks else [chosen]
    elif not dates and not clocks and not elapsed:
        numbers = [index for index in numbers if labels[index].role != "other"]
        unnamed = [index for index in numbers if not labels[index].role]
        if ms is None and (not unnamed or unnamed[0] != numbers[0] or len(numbers) + (named is not None) > 2):
            rising = [index for index in unnamed if _never_falls(layout.numbers(index))]
            likely = min(rising, key=lambda index: _counts(layout, index)) + 1 if rising else None
            raise log.fault(
                f"no column is headed as a time, among {_listing(layout, numbers)}. "
                + settings.remedy("time_column", likely, "Head one time [min]")
            )
        elapsed = [unnamed[0] if ms is None else ms]
        log.note(f"took {describe(layout, elapsed[0])} for the time.")
    if dates and kinds[dates[0]] == "datetime":
        clocks = []
    ms = ms if dates or clocks else None
    taken = {*dates, *clocks, *elapsed, ms, zone}
    reading = named if named is not None else _reading(layout, taken, ranks, settings, log)
    if reading in taken:
        raise log.fault(
            f"{describe(layout, reading)} holds times, not readings. Name another with {settings.name('column')}."
        )
    if named is None and _feet_and_inches(layout, reading):
        raise log.fault(
            f"{_listing(layout, [reading, reading + 1])} seem to hold feet and inches. Add them up in one column, or "
            f"read the first alone with {settings.example('column', reading + 1)}."
        )
    dates, clocks, elapsed = (_beside(layout, each, reading, taken, log) for each in (dates, clocks, elapsed))
    for several in (dates, clocks):
        if len(several) > 1 and any(
            len({row[index] for index in several if index < len(row)}) > 1 for row in layout.sample
        ):
            raise log.fault(
                f"several columns could hold the time: {_listing(layout, several)}. "
                + settings.remedy("time_column", several[0] + 1, "Keep one")
            )
    series = [
        index
        for index, label in enumerate(labels)
        if _SERIES.fullmatch(label.name) and not label.unit and index != reading
    ]
    date, clock, end = (each[0] if each else None for each in (dates, clocks, ends[-1:]))
    return Columns(reading, date, clock, ms, elapsed, zone, series, end)


def _holds_zones(layout: Layout, index: int) -> bool:
    """By its heading, or else by cells such as EDT and UTC+1."""
    cells = set(layout.cells(index))
    if _ZONE.search(layout.labels[index].name):
        return bool(cells) and (not layout.kinds[index] or all(zone_of(cell) is not None for cell in cells))
    named = (len(cell) > 2 and cell.isupper() and cell[:4].lower().rstrip("+- ") in ZONES for cell in cells)
    return bool(cells) and all(named) and all(zone_of(cell) is not None for cell in cells)


def _never_falls(values: list[float]) -> bool:
    return bool(values) and values == sorted(values) and (len(values) == 1 or values[0] < values[-1])


def _counts(layout: Layout, index: int) -> bool:
    """Whether a column numbers its rows. Five in a row are taken to be no chance."""
    values = layout.numbers(index)
    return len(values) > 4 and values[0] % 1 == 0 and all(later - earlier == 1 for earlier, later in pairwise(values))


def _is_code(layout: Layout, index: int) -> bool:
    """Whether a column without a unit counts the rows, or repeats a whole number that is too long for a level in mm."""
    cells = set(layout.cells(index))
    same = len(cells) == 1 and len(layout.sample) > 1 and re.fullmatch(r"(\d{8,}|0\d+)(\.0)?", cells.pop())
    return not layout.labels[index].unit and (bool(same) or _counts(layout, index))


def _weighs_as_air(layout: Layout, index: int) -> bool:
    unit, values = layout.labels[index].unit, layout.numbers(index)
    if unit is None or unit.dimension != PRESSURE or not values:
        return False
    return AIR_HEAD[0] < min(values) * unit.size <= max(values) * unit.size < AIR_HEAD[1]


def lasts(layout: Layout, index: int) -> bool:
    """Whether a column of a table of steps says how long each lasts. A "duration" that begins at 0 is elapsed time."""
    first = "".join(layout.sample[0][index : index + 1])
    return bool(_DURATION.fullmatch(layout.labels[index].name) and re.search("[1-9]", first))


def _feet_and_inches(layout: Layout, index: int) -> bool:
    pair = layout.labels[index : index + 2]
    units = [label.unit and label.unit.label for label in pair]
    return units == ["ft", "in"] and not pair[1].name and layout.kinds[index + 1] == "number"


def _beside(layout: Layout, times: list[int], reading: int, taken: set[int | None], log: FileLog) -> list[int]:
    """Where tables stand side by side, each led by a column with the same heading, the one that leads the readings."""
    headings = {(layout.labels[index].name, layout.labels[index].unit) for index in times}
    if len(times) < 2 or reading < times[0] or len(headings) > 1:
        return times
    for first, end in pairwise([*times, len(layout.kinds)]):
        if not any(layout.kinds[index] == "number" and index not in taken for index in range(first, end)):
            return times
    own = max(index for index in times if index < reading)
    log.note(f"its tables stand side by side, so the times are those in {describe(layout, own)}.")
    return [own]


def _midnights(layout: Layout, index: int) -> bool:
    """Whether a column holds dates, each written with an idle 0:00."""
    times = {
        row[index].replace("T", " ").split(None, 1)[-1] for row in layout.sample if row[index:] and ":" in row[index]
    }
    return all(not time.strip("0:. ") or time.upper() in ("12:00:00 AM", "12:00 AM") for time in times)


def _reading(layout: Layout, taken: set[int | None], ranks: Ranks, settings: Settings, log: FileLog) -> int:
    labels = layout.labels
    free = [index for index in range(len(labels)) if index not in taken and layout.kinds[index] != "field"]
    filled = [index for index in free if layout.kinds[index] == "number"]
    roles = {index: labels[index].role for index in free}
    for index in (index for index in filled if not roles[index]):
        unit = labels[index].unit
        roles[index] = (NAMED if unit and unit.dimension == LENGTH else BARE)[0]
    unnamed = [index for index in filled if not labels[index].role]
    if not all(_is_code(layout, index) for index in unnamed) or "air" in roles.values():
        roles |= {index: "other" for index in unnamed if _is_code(layout, index)}
    wells = [index for index in filled if roles[index] in NAMED]
    ranks = (((settings.reading,),) if settings.reading else ()) + ranks
    # A column that is headed as wanted but empty is chosen before a guess, so that the gap is told of.
    sure = ranks[: ranks.index(NAMED)]
    for among, wanted in [*((filled, each) for each in sure), *((free, each) for each in ranks)]:
        found = [index for index in among if roles[index] in wanted]
        if wanted == ("pressure",) and found and ranks[0] != ("air",) and wanted != ranks[0]:
            found = wells + found if all(_weighs_as_air(layout, index) for index in found) else found
        if len(found) == 1:
            return found[0]
        if found:
            raise log.fault(
                f"several columns could hold the readings: {_listing(layout, found)}. "
                + settings.remedy("column", _likeliest(layout, found, ranks[0] == ("air",)) + 1, "Keep one")
            )
    missing = "rate" if "discharge" in ranks[0] else "level, pressure, depth or drawdown"
    only = f": only {_listing(layout, filled)}" if filled else ""
    raise log.fault(f"has no {missing} column{only}. " + settings.remedy("column", None, "Add one"))


def _likeliest(layout: Layout, columns: list[int], air: bool) -> int:
    """Readings move, have decimals, and weigh as air does only if air is wanted."""

    def doubts(index: int) -> tuple[bool, ...]:
        values = layout.numbers(index)
        return _weighs_as_air(layout, index) != air, len(set(values)) < 2, not any(each % 1 for each in values)

    return min(columns, key=doubts)


def _named(layout: Layout, key: str, settings: Settings, log: FileLog) -> int | None:
    """The column that a key names: by its heading, its number, its name without the unit, or a part of it."""
    wanted = getattr(settings, key)
    if wanted is None:
        return None
    text, name = " ".join(wanted.lower().split()), read_label(wanted).name

    def tests(index: int, label: Label) -> list[bool]:
        return [
            label.text.lower() == text,
            text == str(index + 1),
            bool(name) and label.name == name == text,
            not text.isdigit() and f" {name} " in f" {label.name} " and text in label.text.lower(),
        ]

    results = [tests(index, label) for index, label in enumerate(layout.labels)]
    for rank in range(4):
        found = [index for index, passed in enumerate(results) if passed[rank]]
        if len(found) == 1:
            return found[0]
        if found:
            raise log.fault(f"{settings.example(key, wanted)} fits {_listing(layout, found)}. Give the number.")
    headings = [label.text or str(index + 1) for index, label in enumerate(layout.labels)]
    raise log.fault(f"{settings.example(key, wanted)} names none of its columns. {suggest(wanted, headings)}")
