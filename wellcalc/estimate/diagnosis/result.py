"""A diagnosis as tables: a row per reading, and a row per regime."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from ...result import Column, Result, cells, column, column_with_gaps
from ...units import LENGTH, TIME, TRANSMISSIVITY, UnitSystem, to_digits
from .names import Regime
from .stage import Stage


class DiagnosedStage(NamedTuple):
    stage: Stage
    regimes: list[Regime]


@dataclass(kw_only=True, repr=False)
class Diagnosis(Result):
    """A row per reading, and the table `regimes` with a row per named stretch."""

    unit_system: UnitSystem
    stages: list[DiagnosedStage]
    is_forecast: bool = False

    def document(self) -> dict[str, Any]:
        """A regime's quantities each have their value and unit."""
        table = self.tables["regimes"]

        def entry(field: Column, row: int) -> Any:
            value = field.values[row]
            return {"value": value, "unit": field.unit} if field.unit and value is not None else value

        regimes = [{field.name: entry(field, row) for field in table.columns} for row in range(table.rows)]
        return super().document() | {"regimes": regimes}

    def readable(self) -> list[Result]:
        """A regime's meaning is given only the first time."""
        meanings = []
        explained = set()
        for _, regimes in self.stages:
            for regime in regimes:
                meanings.append(None if (regime.kind, regime.remark) in explained else regime.meaning)
                explained.add((regime.kind, regime.remark))
        table = self.tables["regimes"]
        return [self, replace(table, columns=[*table.columns[:-1], cells("meaning", meanings)])]

    @staticmethod
    def document_of_runs(stacked: dict[str, Any], runs: Sequence[tuple[str, Any]]) -> Any:
        return stacked | {"regimes": [{"run": label} | row for label, run in runs for row in run.document()["regimes"]]}

    @staticmethod
    def readable_runs(stacked: Result, leading: int) -> list[Result]:
        return [stacked, *(replace(run.readable()[1], title=f"Flow regimes, {label}") for label, run in stacked.runs)]

    def beside_csv(self) -> list[str]:
        """The regimes in words, a line per stage."""
        lines = []
        for stage, regimes in self.stages:
            heading = ", ".join(filter(None, [stage.series.name, stage.label]))
            lines.append(f"{heading}: {'; '.join(self._phrase(stage, regime) for regime in regimes)}.")
        return lines

    def _phrase(self, stage: Stage, regime: Regime) -> str:
        time_unit = self.unit_system[TIME]
        first, last = stage.times[[regime.first, regime.last]] / time_unit.size
        phrase = f"{regime.name} from {first:.4g} to {last:.4g} {time_unit.label}"
        if regime.transmissivity:
            phrase += f", T about {rough_transmissivity(regime.transmissivity, self.unit_system)}"
        if regime.flow_dimension:
            phrase += f", flow dimension about {regime.flow_dimension:g}"
        return f"{phrase} ({regime.remark})" if regime.remark else phrase


def rough_transmissivity(transmissivity: float, units: UnitSystem) -> str:
    """With its unit, and to three digits, which is all that a derivative is good for."""
    unit = units[TRANSMISSIVITY]
    return f"{to_digits(transmissivity / unit.size, 3):g} {unit.label}"


def reading_columns(diagnosed: Sequence[DiagnosedStage], units: UnitSystem) -> list[Column]:
    """The derivative is empty where a stage has one reading only."""
    stages = [stage for stage, _ in diagnosed]
    columns = [
        cells("series", [stage.series.name for stage in stages for _ in stage.times]),
        column("time", np.concatenate([stage.times for stage in stages]), units[TIME]),
    ]
    if any(stage.label for stage in stages):
        columns += [
            column("elapsed", np.concatenate([stage.elapsed for stage in stages]), units[TIME]),
            column("superposition_time", np.concatenate([stage.equivalent_time for stage in stages]), units[TIME]),
        ]
    readings = np.concatenate([stage.series.values for stage in stages])
    reading_kinds = np.array([stage.series.kind for stage in stages for _ in stage.times])
    for kind in ("drawdown", "recovery", "displacement"):
        if kind in reading_kinds:
            columns.append(column_with_gaps(kind, np.where(reading_kinds == kind, readings, np.nan), units[LENGTH]))
    return [
        *columns,
        column_with_gaps("derivative", np.concatenate([stage.derivative for stage in stages]), units[LENGTH]),
        cells("regime", [name for stage, regimes in diagnosed for name in _regime_by_reading(stage, regimes)]),
    ]


def _regime_by_reading(stage: Stage, regimes: list[Regime]) -> list[str | None]:
    names = np.full(len(stage.times), None)
    for regime in regimes:
        names[regime.first : regime.last + 1] = regime.name
    return names.tolist()


def regime_table(diagnosed: Sequence[DiagnosedStage], units: UnitSystem) -> Result:
    rows = [(stage, regime) for stage, regimes in diagnosed for regime in regimes]
    columns = [
        cells("series", [stage.series.name for stage, _ in rows]),
        cells("stage", [stage.label or None for stage, _ in rows]),
        cells("regime", [regime.name for _, regime in rows]),
        column("from", [stage.times[regime.first] for stage, regime in rows], units[TIME]),
        column("to", [stage.times[regime.last] for stage, regime in rows], units[TIME]),
        column("transmissivity", [regime.transmissivity for _, regime in rows], units[TRANSMISSIVITY]),
        cells("flow_dimension", [regime.flow_dimension for _, regime in rows]),
        cells("meaning", [regime.meaning for _, regime in rows]),
    ]
    return Result(columns, "Flow regimes")
