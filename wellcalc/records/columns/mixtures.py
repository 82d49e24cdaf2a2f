"""Tables that hold more than one series. Each is refused with its cause, and the keys that pick one."""

import re
from itertools import pairwise

import numpy as np

from ...errors import InputError
from ...findings import WARNING, Code
from ...words import in_a_row
from ..clocks.timing import Timing
from ..formats.sheet import Row
from ..settings import FileLog, Settings, WayOut
from .body import Body
from .cells import NO_VALUE, Kind, kind_of, text_of
from .labels import GAUGED, Label, Role, find_unit, is_code, read_label
from .layout import Layout
from .part import Table, as_name, conditions, where_example
from .times import Columns

MAYBE_SEVERAL_WELLS = Code(
    "maybe-several-wells",
    WARNING,
    "The readings of one column jump to and fro with the names in another, as if they were of several wells.",
    "If they are, pick the rows of one with `where`.",
)

_WELL = r"(?:obs\w* |monitoring )?(?:well|location)|(?:obs\w*|monitoring) point|piezometer|borehole|bore|site|station|"
_WELL += r"filter|logger|locatie|messstelle|brunnen|peilbuis|piezometre|puits|forage|piezometro|pozo|pozzo"
# Headings of a column that says on each row which series the row belongs to, by what tells the series apart.
_SERIES = {
    "well": re.compile(rf"(?:{_WELL})(?: ?(?:id|name|no|nr|number|nummer))?"),
    "parameter": re.compile(r"(?:parameter|variable)(?: name| cd| code)?"),
    "datum": re.compile(r"(?:sl|vertical) datum(?: cd)?"),
    "unit": re.compile(r"units?(?: of measure)?"),
    "series": re.compile(r"(?:statistic|time series) id"),
}
_DISTANCE = re.compile(
    r"r(?: m| ft)?|(?:radial )?(?:dist\w*|radius|abstand|entfernung|afstand)(?: (?:r|from|to|zum|tot)\b.*)?"
)
_WELL_NAME = re.compile(r"[^\W\d]{1,4}[-_ ]?\d+\w{0,2}")  # such as P1 and MW-12S
_RECOVERY = re.compile(r"(?i)recover|residual|wiederanstieg|remont|recupera|herstel|\b(?:off|stop)")
_MOST_LISTED = 8
_HOUR = 3600  # s
# These are judgement.
_SHARED_TIMES = 0.25  # the share of rows that repeat a time, from which a column is looked for that explains it
_LEAST_TURNS = 2  # from one name to another, for each name
_ZIGZAG = 3  # times as far as the readings move within each name
_MOST_JUDGED = 2000  # rows
_LEAST_ACROSS = 3  # times in a row


def telling_columns(layout: Layout, columns: Columns) -> list[int]:
    """Those that may tell series apart: by their headings, or by holding a few names or numbers over and over."""
    telling = []
    for column, label in enumerate(layout.labels):
        cells = layout.cells(column)
        has_few_values = 1 < len(set(cells)) <= len(layout.sample) / 2
        is_unexplained = has_few_values and (label.role in (Role.UNKNOWN, Role.DEPTH) or is_code(label))
        if column not in (columns.reading, columns.zone, *columns.times) and (_noun(label) or is_unexplained):
            telling.append(column)
    return telling


def check_names(body: Body, layout: Layout, telling: list[int], values: np.ndarray, settings: Settings) -> None:
    """Refuse rows that a column shows to be of several wells or quantities: by its heading, or as they take turns."""
    for column in telling:
        noun = _noun(layout.labels[column])
        cells = body.cells[column]
        if (cells == cells[0]).all() or not (noun or _take_turns(cells, values)):
            continue
        names, series = _series_in(body, column)
        # A distance that has one reading to each of its values may be the reading itself, measured from above.
        if len(names) < 2 or (noun == "distance" and len(np.unique(values)) <= len(names)):
            continue
        error = _several(body, layout, column, names, series, settings)
        if noun or all(map(_WELL_NAME.fullmatch, names)):
            raise error
        # The names may as well be "resting" and "pumping", in one well.
        text = f"The readings jump to and fro with {layout.describe(column)}, which holds {_listed(names)}."
        advice = f"If those are several wells: {error.advice}"
        body.log.add(MAYBE_SEVERAL_WELLS.found(text, advice, key=error.subject.key, remedy=error.remedy))
        return


def _take_turns(cells: np.ndarray, values: np.ndarray) -> bool:
    """Whether the readings jump wherever the name changes, and run far more smoothly within each name."""
    cells, values = cells[:_MOST_JUDGED], values[:_MOST_JUDGED]
    order = np.argsort(cells, kind="stable")
    has_same_name = cells[order][1:] == cells[order][:-1]
    turns = cells[1:] != cells[:-1]
    names = len(cells) - has_same_name.sum()
    if turns.sum() < _LEAST_TURNS * names or not (cells != b"").all():
        return False
    return bool(np.abs(np.diff(values))[turns].sum() > _ZIGZAG * np.abs(np.diff(values[order]))[has_same_name].sum())


def check_times(
    body: Body, table: Table, telling: list[int], remarks: Body, timing: Timing, settings: Settings
) -> None:
    """Refuse times that repeat or start again, if a column or the table's blocks explain that."""
    seconds = timing.seconds
    steps = np.diff(seconds)
    if not len(steps) or (steps >= 0).all() and (steps == 0).mean() < _SHARED_TIMES:
        return
    for column in telling:
        names, series = _series_in(body, column)
        order = np.argsort(series, kind="stable")
        own_steps = np.diff(seconds[order])[np.diff(series[order]) == 0]
        each_runs_one_way = (own_steps > 0).all() or (own_steps < 0).all()
        if 1 < len(names) <= len(own_steps) and each_runs_one_way and not (steps < 0).all():
            raise _several(body, table.layout, column, names, series, settings)

    starts = np.flatnonzero(steps < 0) + 1
    words_above = np.diff(np.searchsorted(remarks.numbers, body.numbers))[starts - 1] > 0
    # One wrong time is out of order with one neighbour. A new block goes back by two rows or more, and stays.
    later = np.minimum(starts + 1, len(steps))
    goes_back = (starts > 1) & (seconds[starts] < seconds[starts - 2]) & (seconds[starts] < seconds[later])
    goes_back &= seconds[later] <= seconds[starts - 1]
    if timing.clock is not None:  # which may lack its AM and PM, or have been put back for winter
        goes_back &= (seconds[starts] == seconds[0]) | (timing.dated & (steps[starts - 1] < -_HOUR))
    if len(starts) and (words_above | goes_back).all() and not (steps <= 0).all():
        cause = "The times start again, as where a recovery, another well or another sensor follows."
        raise _blocks(body, table, remarks, starts.tolist(), cause, settings)


def check_headings(body: Body, table: Table, remarks: Body, time_column: int, column: int, settings: Settings) -> None:
    """Refuse readings below a row that gives their columns other names or units."""
    for row in np.flatnonzero(remarks.numbers < body.numbers[-1]).tolist():
        if _is_new_header(remarks, table.layout, row, time_column, column):
            start = int(np.searchsorted(body.numbers, remarks.numbers[row]))
            cause = f'"{_words_of(remarks, row)}" on {remarks.place(row)} heads a second table.'
            raise _blocks(body, table, remarks, [start] if start else [], cause, settings)


def check_not_across(table: Table, log: FileLog) -> None:
    """Refuse a table with a row for each well, above which the times run across."""
    layout = table.layout
    is_timed = [
        label.role is Role.TIME and kind is not Kind.TEXT
        for label, kind in zip(layout.labels, layout.kinds, strict=True)
    ]
    naming = [0] if _noun(layout.labels[0]) else layout.columns_of(Kind.TEXT)[:1]
    names = [row[column] for column in naming for row in layout.sample if column < len(row)]
    if any(is_timed) or not names or not all(names[1:]) or len(set(names)) < len(names):
        return
    for index in range(layout.top, layout.body + 1):
        if _runs_across(table.head.rows[index]):
            raise log.fault(
                "The times run across the table, with a row for each well.",
                "Transpose it, so that each well has a column beside one headed like time [min]. A spreadsheet does "
                "that with Paste Special.",
                place=f"{table.sheet.noun} {table.head.numbers[index]}",
            )


def _runs_across(row: Row) -> bool:
    """Whether a row ends in dates or times of day, or in rising numbers that may have words round them."""
    cells = [cell for cell in row if re.search(r"\d", cell)][-_LEAST_ACROSS:]
    kinds = set(map(kind_of, cells))
    if len(cells) < _LEAST_ACROSS or not kinds.intersection((Kind.NUMBER, *NO_VALUE)):
        return len(cells) == _LEAST_ACROSS
    times = [re.search(r"(?<![^\W\d])(\d+(?:[.,]\d+)?) ?([a-z]*)", cell.lower()) for cell in cells]
    seconds = [float(time[1].replace(",", ".")) * getattr(find_unit(time[2]), "size", 1) for time in times if time]
    return len(seconds) == _LEAST_ACROSS and all(earlier < later for earlier, later in pairwise(seconds))


def _noun(label: Label) -> str:
    """What tells the series apart, if the heading says."""
    if _DISTANCE.fullmatch(label.name) and not label.role:
        return "distance"
    return next((noun for noun, pattern in _SERIES.items() if pattern.fullmatch(label.name) and not label.unit), "")


def _series_in(body: Body, column: int) -> tuple[list[str], np.ndarray]:
    """The names in a column as they first come, and each row's index among them. An empty cell has the name above."""
    cells = body.cells[column]
    last_named = np.maximum.accumulate(np.where(cells != b"", np.arange(len(cells)), (cells != b"").argmax()))
    spellings, first_rows, spelling_of_row = np.unique(cells[last_named], return_index=True, return_inverse=True)
    names: dict[str | float, tuple[int, str]] = {}
    series = np.empty(len(spellings), int)
    for spelling in np.argsort(first_rows).tolist():
        text = text_of(spellings[spelling])
        series[spelling] = names.setdefault(as_name(text), (len(names), text.removesuffix(".0")))[0]
    return [text for _, text in names.values()], series[spelling_of_row]


def _several(
    body: Body, layout: Layout, column: int, names: list[str], series: np.ndarray, settings: Settings
) -> InputError:
    label = layout.labels[column]
    noun = _noun(label) or "well or series"
    row = int((series == 1).argmax())
    text = f'is another {noun} than "{names[0]}". {layout.describe(column, "Column")} holds {_listed(names)}.'
    key = settings.key("where")
    if key is None:
        return body.ambiguity(column, row, text, WayOut("Give each its own file."))
    levels = [index for index, name in enumerate(names) if noun == "parameter" and read_label(name).role in GAUGED]
    choice = levels[0] if len(levels) == 1 else _choice(names, settings, body.log)
    is_unique = label.name and [other.name for other in layout.labels].count(label.name) == 1
    condition = {label.name if is_unique else str(column + 1): names[choice or 0]}
    where = conditions(settings) | condition
    example = where_example(condition, settings) + (", beside what it names already" if settings.where else "")
    advice = f"Read one at a time with {settings.spelt('where')}, such as {example}."
    return body.ambiguity(column, row, text, WayOut(advice, key, None if choice is None else {key: where}))


def _blocks(body: Body, table: Table, remarks: Body, starts: list[int], cause: str, settings: Settings) -> InputError:
    """`starts` are the rows with which the blocks after the first begin."""
    firsts = [0, *starts]
    spans = [[int(body.numbers[first]), int(body.numbers[end - 1])] for first, end in pairwise([*firsts, 0])]
    titles = [cells[0] for row in table.head.rows[: table.layout.body] if len(cells := list(filter(None, row))) == 1]
    banners = ["".join(titles[-1:])[:100]]
    for (_, last), (first, _) in pairwise(spans):
        between = np.flatnonzero((remarks.numbers > last) & (remarks.numbers < first))
        banners.append(_words_of(remarks, between[0]) if len(between) else "")
    blocks = [
        f"{first} to {last}" + f' ("{banner}")' * bool(banner)
        for (first, last), banner in zip(spans, banners, strict=True)
    ]
    has_recovery = any(map(_RECOVERY.search, banners[1:]))
    choice = 0 if has_recovery and len(spans) == 2 else _choice(banners, settings, body.log)
    way_out = settings.way_out("rows", spans[choice or 0], "Give each its own file", likely=choice is not None)
    if way_out.key and (has_recovery or not any(banners[1:])):
        way_out = way_out._replace(
            advice=f"{way_out.advice} Times that count from the pump's stop need the duration of pumping as "
            f"{settings.spelt('time_offset')}; to use both parts at once, add it to them in the file."
        )
    text = f"{cause} The readings lie on {body.noun}s {_listed(blocks)}."
    return body.log.ambiguity(text, way_out, body.place(firsts[-1] if len(starts) < 2 else starts[0]))


def _choice(names: list[str], settings: Settings, log: FileLog) -> int | None:
    """The series that is called as the scenario's well is. A file that is only listed may begin with its first."""
    if not settings.in_scenario:
        return 0
    own_name = re.compile(rf"(?i)(?<![\w-]){re.escape(log.series or '')}(?![\w-])")
    is_named = log.series and log.series != "well" and not log.series.isdigit()
    matches = [index for index, name in enumerate(names) if is_named and own_name.search(name)]
    return matches[0] if len(matches) == 1 else None


def _listed(names: list[str]) -> str:
    return in_a_row(names[:_MOST_LISTED] + [f"{len(names) - _MOST_LISTED:,} more"] * (len(names) > _MOST_LISTED))


def _words_of(remarks: Body, row: int) -> str:
    return next(text for column in sorted(remarks.cells) if (text := remarks.text(column, row)))


def _is_new_header(remarks: Body, layout: Layout, row: int, time_column: int, column: int) -> bool:
    new_labels = {index: read_label(remarks.text(index, row)) for index in (time_column, column)}
    are_headings = all(label.role or label.unit for label in new_labels.values())
    for index, new in new_labels.items():
        old = layout.labels[index]
        unit = find_unit(new.text) or (new.unit if are_headings else None)
        if unit and not (old.unit and np.isclose(unit.size, old.unit.size, atol=0)):
            return True
        is_another_time = index == time_column and new.name not in old.name
        if are_headings and new.role and (new.role != old.role or is_another_time):
            return True
    return False
