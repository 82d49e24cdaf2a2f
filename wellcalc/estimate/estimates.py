"""Estimated properties, as a fit or a straight-line method gives them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from scipy.special import stdtrit

from ..result import HIGH, LOW, Column, Result, cells, columns_of
from ..units import parse_unit, to_digits
from ..words import KeyParts

UNDETERMINED = 100.0  # the factor that an interval may span before the data count as not determining the value
_FOR_PEOPLE = ("value", "unit", LOW, HIGH, "standard error")
_DAY = 86400.0
_IN_DAYS = {"resistance": ("d", 1), "leakance": ("1/d", -1)}  # with the power of time


def student(freedom: int) -> float:
    """How many standard errors a 95 % interval reaches to each side."""
    return float(stdtrit(freedom, 0.975))


class Estimate(NamedTuple):
    """In the scenario's units. The error and the 95 % interval are None if the data do not determine the value."""

    value: float
    unit: str
    standard_error: float | None = None
    interval: tuple[float, float] | None = None


def in_readers_unit(label: str, unit: str) -> tuple[float, str]:
    """The factor and the unit. An aquitard's resistance is always quoted in days, whatever the test's clock."""
    name, power = _IN_DAYS.get(KeyParts.of(label).name, ("", 0))
    return (parse_unit(unit).size / _DAY**power, name) if power and unit else (1.0, unit)


def for_readers(label: str, estimate: Estimate) -> Estimate:
    factor, unit = in_readers_unit(label, estimate.unit)
    error, interval = estimate.standard_error, estimate.interval
    ends = interval and (interval[0] * factor, interval[1] * factor)
    return Estimate(estimate.value * factor, unit, error and error * factor, ends)


@dataclass(kw_only=True, repr=False)
class Estimates(Result):
    """A row per quantity. `solver` names the solver or the classic method."""

    columns: list[Column] = field(default_factory=list)
    points: int
    rmse: float
    rmse_unit: str
    parameters: dict[str, Estimate]  # by label
    derived: dict[str, Estimate]
    fixed: Sequence[str] = ()  # the labels of those parameters that were held, and not estimated
    facts: dict[str, Estimate] = field(default_factory=dict)  # further single figures, such as a window's ends

    def __post_init__(self) -> None:
        rows = []
        for kind, group in (("fitted", self.parameters), ("derived", self.derived), (None, self._figures())):
            for key, (value, unit, standard_error, interval) in group.items():
                its_kind = "fixed" if key in self.fixed else kind
                rows.append((key, its_kind, value, unit, standard_error, *(interval or (None, None))))
        self.columns = columns_of(("name", "kind", "value", "unit", "standard_error", LOW, HIGH), rows)

    def __getitem__(self, name: str) -> Any:
        """An estimate's value, or a column."""
        estimate = (self.derived | self.parameters).get(name)
        if estimate is None and name not in self.keys():
            raise KeyError(f"no estimate {name!r} among {[*self.parameters, *self.derived]}")
        return estimate.value if estimate else super().__getitem__(name)

    def _figures(self) -> dict[str, Estimate]:
        return self.facts | {"rmse": Estimate(self.rmse, self.rmse_unit), "points": Estimate(self.points, "")}

    def readable(self) -> list[Result]:
        rows = [(key, *_for_people(key, estimate, key in self.fixed)) for key, estimate in self.parameters.items()]
        blank = [None] * len(_FOR_PEOPLE)
        if self.derived:
            rows.append(("derived:", *blank))
            rows += [(key, *_for_people(key, estimate)) for key, estimate in self.derived.items()]
        rows.append(("", *blank))
        rows += [(key, figure.value, figure.unit, *blank[2:]) for key, figure in self._figures().items()]
        return [
            Result(columns_of(("name", *_FOR_PEOPLE), rows), self.title, self.solver, method=self.method),
            *self.tables.values(),
        ]

    def stackable(self) -> list[Column]:
        """One row."""
        columns = []
        for key, estimate in (self.parameters | self.derived).items():
            low, high = estimate.interval or (None, None)
            parts = {"": estimate.value, " standard_error": estimate.standard_error, f" {LOW}": low, f" {HIGH}": high}
            columns += [cells(key + suffix, [value], estimate.unit) for suffix, value in parts.items()]
        return columns + [cells(key, [figure.value], figure.unit) for key, figure in self._figures().items()]

    def document(self) -> dict[str, Any]:
        """For JSON. Each further table is a list of rows, keyed by the columns' headers."""
        return {
            "title": self.title,
            "solver": self.solver,
            "method": self.method,
            "points": self.points,
            "rmse": self.rmse,
            "rmse_unit": self.rmse_unit,
            "parameters": {key: estimate._asdict() for key, estimate in self.parameters.items()},
            "fixed": list(self.fixed),
            "derived": {key: estimate._asdict() for key, estimate in self.derived.items()},
            **{key: {"value": fact.value, "unit": fact.unit} for key, fact in self.facts.items()},
            **{name: table.by_row() for name, table in self.tables.items()},
            "notes": self.notes,
            "warnings": self.warnings,
            "findings": [finding.to_data() for finding in self.findings],
        }

    @staticmethod
    def document_of_runs(stacked: dict[str, Any], runs: Sequence[tuple[str, Any]]) -> Any:
        return [{"run": label} | run.document() for label, run in runs]

    @staticmethod
    def readable_runs(stacked: Result, leading: int) -> list[Result]:
        """A table per estimate, then the other figures."""
        labels = stacked.columns[:leading]
        runs = [run for _, run in stacked.runs if isinstance(run, Estimates)]
        by_run = [run.parameters | run.derived for run in runs]
        keys = tuple(dict.fromkeys(key for estimates in by_run for key in estimates))
        tables = []
        for key in keys:
            having = [number for number, estimates in enumerate(by_run) if key in estimates]
            rows = [_for_people(key, by_run[number][key], key in runs[number].fixed) for number in having]
            their_labels = [label._replace(values=label.values[having]) for label in labels]
            tables.append(Result([*their_labels, *columns_of(_FOR_PEOPLE, rows)], key))
        others = [column for column in stacked.columns[leading:] if not column.name.startswith(keys)]
        return [*tables, Result([*labels, *others], stacked.title, stacked.solver, method=stacked.method)]


def _for_people(label: str, estimate: Estimate, fixed: bool = False) -> tuple[Any, ...]:
    """The cells under `_FOR_PEOPLE`, with no more digits than mean something."""
    estimate = for_readers(label, estimate)
    if fixed:
        return estimate.value, estimate.unit, "fixed", "fixed", None
    if estimate.interval is None or estimate.standard_error is None:
        return to_digits(estimate.value, 2), estimate.unit, "unknown", "unknown", None
    value, low, high = (to_digits(number, 4) for number in (estimate.value, *estimate.interval))
    return value, estimate.unit, low, high, to_digits(estimate.standard_error, 2)
