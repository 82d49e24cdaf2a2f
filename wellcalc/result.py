"""The result of a command: named columns with units, and what the user should know about them."""

import html
import inspect
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .digits import supported
from .errors import INVALID_OPTION, TOO_LARGE, UNSUITED, InputError
from .findings import Finding
from .frontend import option, plot_settings
from .log import Log
from .units import Unit

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MAX_VALUES = 10_000_000
LOW, HIGH = "low_95", "high_95"  # the ends of a 95 % interval or range
SCENARIO, TEST, METHOD = "scenario", "test", "method"  # what tells runs apart, besides a swept key
_RANGED_BY_ROW = ("rate", "peak")  # the columns of a forecast whose range is in bare LOW and HIGH columns
_MOST_ROWS_SHOWN, _ROWS_AT_EACH_END = 60, 10  # when a result is printed in Python


class Column(NamedTuple):
    """Floats, or objects: text, and None where a cell does not apply."""

    name: str
    unit: str
    values: np.ndarray

    @property
    def header(self) -> str:
        return f"{self.name} [{self.unit}]" if self.unit else self.name


class Label(NamedTuple):
    """One thing that tells a run from the others. It is a leading column of their table."""

    name: str  # a swept key, or else SCENARIO, TEST or METHOD
    value: str | float | None
    unit: str = ""

    @property
    def is_key(self) -> bool:
        return self.name not in (SCENARIO, TEST, METHOD)

    @property
    def amount(self) -> str:
        """Such as "100 m2/d"."""
        return f"{shown(self.value, 6)} {self.unit}".rstrip()

    def __str__(self) -> str:
        """A test goes by its name alone."""
        return str(self.value) if self.name == TEST else f"{self.name} = {self.amount}".rstrip()


def column(name: str, si_values: Any, unit: Unit) -> Column:
    """A column in `unit` from values in SI. None stands for a cell that does not apply."""
    if isinstance(si_values, list) and None in si_values:
        return cells(name, [None if value is None else value / unit.size for value in si_values], unit.label)
    return Column(name, unit.label, np.asarray(si_values, float) / unit.size + 0.0)  # adding 0 turns -0 into 0


def cells(name: str, values: Sequence[Any], unit: str = "") -> Column:
    """A column of text or of mixed cells, taken as they are."""
    return Column(name, unit, np.array(values, object))


def columns_of(names: Sequence[str], rows: Sequence[Sequence[Any]]) -> list[Column]:
    return [cells(name, values) for name, values in zip(names, zip(*rows, strict=True), strict=True)]


def column_with_gaps(name: str, si_values: np.ndarray, unit: Unit) -> Column:
    """Like `column`, where NaN marks a cell that does not apply."""
    whole = column(name, si_values, unit)
    gaps = np.isnan(si_values)
    return whole._replace(values=np.where(gaps, np.array(None), whole.values)) if gaps.any() else whole


def range_columns(name: str, low: np.ndarray, high: np.ndarray, unknown: np.ndarray, unit: Unit) -> list[Column]:
    """The two ends of a range, from values in SI. Cells are empty where it is `unknown`."""
    ends = {f"{name} {LOW}".lstrip(): low, f"{name} {HIGH}".lstrip(): high}
    return [column_with_gaps(header, np.where(unknown, np.nan, values), unit) for header, values in ends.items()]


class Band(NamedTuple):
    """A forecast with its range, at times close enough to draw. All is in the units of the result."""

    table: "Result"  # the time; then each curve, with the ends of its range
    readings: dict[str, tuple[np.ndarray, np.ndarray]]  # times and values, by curve
    is_scaled: bool  # whether they are scaled from the test's pumping to the forecast's
    tested_until: float


@dataclass(repr=False)
class Result:
    """Columns of equal length, further tables, a figure and a log. `result["time"]` is in `result.units["time"]`."""

    columns: list[Column]
    title: str = ""
    solver: str = ""
    log: Log = field(default_factory=Log)
    error_estimate: float | None = None
    method: str = ""  # the name by which reviewers know the solution, such as Theis
    digits: int = 5  # shown to people
    tables: dict[str, "Result"] = field(default_factory=dict)  # further results, by their name in JSON
    files: list[Path] = field(default_factory=list)  # that were read
    text: str | None = None  # the whole of a result that is a document, such as a report
    written_to: Path | None = None  # the file that holds the result in place of its table
    draw: "Callable[..., Figure] | None" = None  # takes `runs`, and perhaps `axes`
    run_labels: tuple[Label, ...] = ()  # if it is one of several runs
    band: Callable[[], Band] | None = None  # of a forecast from a fit; it is worked out only for a figure

    def __getitem__(self, name: str) -> Any:
        for candidate in self.columns:
            if candidate.name == name:
                return candidate.values
        raise KeyError(f"no column {name!r} among {self.keys()}")

    def __iter__(self) -> Iterator[str]:
        return iter(self.keys())

    def keys(self) -> list[str]:
        return [column.name for column in self.columns]

    @property
    def units(self) -> dict[str, str]:
        return {column.name: column.unit for column in self.columns}

    @property
    def findings(self) -> list[Finding]:
        return self.log.findings

    @property
    def notes(self) -> list[str]:
        return self.log.notes

    @property
    def warnings(self) -> list[str]:
        return self.log.warnings

    @property
    def rows(self) -> int:
        return len(self.columns[0].values) if self.columns else 0

    @property
    def runs(self) -> Sequence[tuple[str, "Result"]]:
        """Each run's label and result. Only a sweep has several."""
        return [("", self)]

    @property
    def run_name(self) -> str:
        return ", ".join(map(str, self.run_labels))

    def plot(self, axes: str | None = None) -> "Figure":
        """The command's picture, as a matplotlib figure. A plot against time takes log-log, semi-log or linear axes."""
        if self.draw is None:
            raise InputError("This result has no plot.", kind=UNSUITED)
        if axes is not None and "axes" not in inspect.signature(self.draw).parameters:
            raise InputError(
                f"{option('axes', axes)}: this plot has axes of its own.", "Leave that out.", kind=INVALID_OPTION
            )
        with plot_settings():
            return self.draw(self.runs) if axes is None else self.draw(self.runs, axes=str(axes))

    def by_row(self) -> list[dict[str, Any]]:
        """Each row's cells, by header."""
        return [{column.header: column.values[row] for column in self.columns} for row in range(self.rows)]

    def to_data(self) -> Any:
        """What the command prints as JSON: plain dicts, lists, numbers, text and None. An unbounded value is None."""
        return _plain(self.document())

    def document(self) -> Any:
        """What JSON holds, with arrays as they are. Each further table is a list of rows."""
        return {
            "title": self.title,
            "solver": self.solver,
            "method": self.method,
            "columns": [column._asdict() for column in self.columns],
            "error_estimate": self.error_estimate,
            "notes": self.notes,
            "warnings": self.warnings,
            "findings": [finding.to_data() for finding in self.findings],
            **{name: table.by_row() for name, table in self.tables.items()},
            **({} if self.text is None else {"text": self.text}),
        }

    def readable(self) -> list["Result"]:
        """The tables that a person should see."""
        return [self.to_supported_digits(), *self.tables.values()]

    def to_supported_digits(self) -> "Result":
        """A copy in which each forecast and its range have the digits that the range supports; itself if none has."""
        names = self.keys()
        trios = [(name, f"{name} {LOW}", f"{name} {HIGH}") for name in names]
        trios += [(name, LOW, HIGH) for name in _RANGED_BY_ROW]
        rounded: dict[str, np.ndarray] = {}
        for trio in filter(set(names).issuperset, trios):
            rows = zip(*(self[name].tolist() for name in trio), strict=True)
            rounded |= dict(zip(trio, np.array([supported(*row) for row in rows], object).T, strict=True))
        if not rounded:
            return self
        return replace(self, columns=[old._replace(values=rounded.get(old.name, old.values)) for old in self.columns])

    def beside_csv(self) -> list[str]:
        """Notes that stand in for the further tables, since CSV has room for one only."""
        return []

    def stackable(self) -> list[Column]:
        """The columns that a sweep puts under those of the other runs."""
        return self.columns

    @staticmethod
    def document_of_runs(stacked: dict[str, Any], runs: Sequence[tuple[str, Any]]) -> Any:
        """What JSON holds for a sweep of such results, given the document of its table."""
        return stacked

    @staticmethod
    def readable_runs(stacked: "Result", leading: int) -> list["Result"]:
        """What a person should see of a sweep of such results, whose `leading` columns tell the runs apart."""
        return [stacked.to_supported_digits()]

    def __repr__(self) -> str:
        blocks = []
        for table in self.readable():
            rows = _abridged(table)
            widths = [max(map(len, texts)) for texts in zip(*rows, strict=True)]
            lines = ["  ".join(map(str.rjust, row, widths)) for row in rows]
            blocks.append("\n".join([table.title, *lines]).strip("\n"))
        return "\n\n".join(blocks)

    def _repr_html_(self) -> str:
        """For notebooks."""
        parts = []
        for table in self.readable():
            parts.append(f"<table><caption>{html.escape(table.title)}</caption>")
            for number, row in enumerate(_abridged(table)):
                tag = "td" if number else "th"
                parts += ["<tr>", *(f"<{tag}>{html.escape(text)}</{tag}>" for text in row), "</tr>"]
            parts.append("</table>")
        return "".join(parts)


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray):
        is_plain = value.dtype.kind == "f" and np.isfinite(value).all()  # which spares a look at each of millions
        return value.tolist() if is_plain else _plain(value.tolist())
    if isinstance(value, dict):
        return {str(name): _plain(entry) for name, entry in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(entry) for entry in value]
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, str):
        return str(value)  # also of a StrEnum
    return None if isinstance(value, float) and math.isinf(value) else value


def _abridged(table: Result) -> list[list[str]]:
    """The headers and the cells as text. Of a long table, only the ends."""

    def texts(rows: range) -> list[list[str]]:
        return [[shown(column.values[row], table.digits) for column in table.columns] for row in rows]

    headers = [column.header for column in table.columns]
    rows = range(table.rows)
    if len(rows) <= _MOST_ROWS_SHOWN:
        return [headers, *texts(rows)]
    return [headers, *texts(rows[:_ROWS_AT_EACH_END]), ["..."] * len(headers), *texts(rows[-_ROWS_AT_EACH_END:])]


def shown(value: Any, digits: int = 5) -> str:
    """A cell as text. Numbers get the digits that the default tolerance supports."""
    if value is None:
        return ""
    if not isinstance(value, float):
        return str(value)
    return f"{value:.0f}" if 10**digits <= abs(value) < 1e8 else f"{value:.{digits}g}"


def check_size(rows: int, columns: int, source: str) -> None:
    """Refuse a table past the limit, before any work is spent on it."""
    if rows * columns > MAX_VALUES:
        raise InputError(
            f"{rows:,} rows of {columns:,} columns pass the limit of 10 million output values.",
            "Ask for fewer times or points.",
            kind=TOO_LARGE,
            file=source,
        )
