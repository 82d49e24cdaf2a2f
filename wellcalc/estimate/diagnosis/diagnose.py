"""A scenario's diagnosis: each series' derivative, and the regimes that it shows."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...checks.timing import recovery_timed_from_stop
from ...errors import InputError
from ...forecast.smooth import smooth_times
from ...frontend import option
from ...kinds import CONSTANT_HEAD, SLUG
from ...log import Log
from ...model.study import Study
from ...result import Column, Result, cells, column, column_with_gaps
from ...solvers.selection import prepare
from ...units import LENGTH, TIME, TRANSMISSIVITY, UnitSystem, to_digits
from ..derivative import SMOOTHING
from ..synthetic import readable_places, reading_times, synthetic_series
from ..window import Window, check_readings, series_in, survey
from .names import BARRIER, NOISY, RADIAL, RECHARGE, SHORT
from .regimes import Regime, regimes_of
from .slug import slug_regimes, slug_stage
from .stage import Stage, split
from .trend import CYCLE

Named = tuple[Stage, list[Regime]]

_BESIDE = 0.01  # in ln t: how far to each side of a listed time the model is run, for its own slope there
_DENSE = 2000  # listed times, from which they are close enough without that


@dataclass(kw_only=True, repr=False)
class Diagnosis(Result):
    """A row per reading, and the table `regimes` with a row per named stretch."""

    unit_system: UnitSystem
    stages: list[Named]
    well_name: str = "well"  # what its figure calls the tested well
    is_forecast: bool = False

    def document(self) -> dict[str, Any]:
        """A regime's quantities each have their value and unit."""
        table = self.tables["regimes"]

        def entry(each: Column, row: int) -> Any:
            value = each.values[row]
            return {"value": value, "unit": each.unit} if each.unit and value is not None else value

        regimes = [{each.name: entry(each, row) for each in table.columns} for row in range(table.rows)]
        return super().document() | {"regimes": regimes}

    def readable(self) -> list[Result]:
        """A regime's meaning is given only the first time."""
        table = self.tables["regimes"]
        meanings = table["meaning"].tolist()
        once = [each if each not in meanings[:row] else None for row, each in enumerate(meanings)]
        return [self, replace(table, columns=[*table.columns[:-1], cells("meaning", once)])]

    @staticmethod
    def document_of_runs(stacked: dict[str, Any], runs: Sequence[tuple[str, Any]]) -> Any:
        return stacked | {"regimes": [{"run": label} | row for label, run in runs for row in run.document()["regimes"]]}

    @staticmethod
    def readable_runs(stacked: Result, leading: int) -> list[Result]:
        return [stacked, *(replace(run.readable()[1], title=f"Flow regimes, {label}") for label, run in stacked.runs)]

    def beside_csv(self) -> list[str]:
        """The regimes in words, a line per stage."""
        return [
            f"{stage.heading}: {'; '.join(self._phrase(stage, regime) for regime in regimes)}."
            for stage, regimes in self.stages
        ]

    def _phrase(self, stage: Stage, regime: Regime) -> str:
        time, unit = self.unit_system[TIME], self.unit_system[TRANSMISSIVITY]
        first, last = stage.times[[regime.first, regime.last]] / time.size
        text = f"{regime.name} from {first:.4g} to {last:.4g} {time.label}"
        if regime.transmissivity:
            text += f", T about {rounded(regime.transmissivity / unit.size)} {unit.label}"
        if regime.flow_dimension:
            text += f", flow dimension about {regime.flow_dimension:g}"
        return f"{text} ({regime.caveat[0].lower()}{regime.caveat[1:-1]})" if regime.caveat else text


def _reading_columns(found: Sequence[Named], units: UnitSystem) -> list[Column]:
    """The derivative is empty where a stage has one reading only."""
    stages, time, length = [stage for stage, _ in found], units[TIME], units[LENGTH]
    names: list[str | None] = []
    for stage, regimes in found:
        own = np.full(len(stage.times), None)
        for regime in regimes:
            own[regime.first : regime.last + 1] = regime.name
        names += own.tolist()

    def joined(part: str) -> np.ndarray:
        return np.concatenate([getattr(stage, part) for stage in stages])

    columns = [
        cells("series", [stage.name for stage in stages for _ in stage.times]),
        column("time", joined("times"), time),
    ]
    if any(stage.label for stage in stages):
        columns.append(column("elapsed", joined("elapsed"), time))
        columns.append(column("superposition_time", joined("equivalent_time"), time))
    kinds = np.array([stage.kind for stage in stages for _ in stage.times])
    for name in ("drawdown", "recovery", "displacement"):
        if name in kinds:
            columns.append(column_with_gaps(name, np.where(kinds == name, joined("readings"), np.nan), length))
    return [*columns, column_with_gaps("derivative", joined("derivative"), length), cells("regime", names)]


def _regime_table(found: Sequence[Named], units: UnitSystem) -> Result:
    rows = [(stage, regime) for stage, regimes in found for regime in regimes]
    columns = [
        cells("series", [stage.name for stage, _ in rows]),
        cells("stage", [stage.label or None for stage, _ in rows]),
        cells("regime", [regime.name for _, regime in rows]),
        column("from", [stage.times[regime.first] for stage, regime in rows], units[TIME]),
        column("to", [stage.times[regime.last] for stage, regime in rows], units[TIME]),
        column("transmissivity", [regime.transmissivity for _, regime in rows], units[TRANSMISSIVITY]),
        cells("flow_dimension", [regime.flow_dimension for _, regime in rows]),
        cells("meaning", [regime.meaning for _, regime in rows]),
    ]
    return Result(columns, "Flow regimes")


def rounded(value: float) -> str:
    """To three digits, which is all that a derivative is good for."""
    return f"{to_digits(value, 3):g}"


def diagnose(study: Study, window: Window, smoothing: float | None = None) -> Diagnosis:
    """`smoothing` is in log cycles, and leaves the regimes as they are."""
    if smoothing is not None and not 0 <= smoothing <= 1:
        raise InputError(f"{option('smoothing', smoothing)}: give a number of log cycles from 0 to 1, such as 0.2.")
    log, listed = Log(), None
    if study.series:
        study, reach = survey(study, log, water_table=True), SMOOTHING
    else:
        (study, listed), reach = _with_forecast(study, window, log), _BESIDE / 2
    reach = reach if smoothing is None else smoothing * CYCLE
    found = (_slug_stages if study.test_type == SLUG else _pumping_stages)(study, window, log, reach, listed is None)
    _caution(study, log, found)
    columns, tables = _reading_columns(found, study.units), {"regimes": _regime_table(found, study.units)}
    if listed is not None:
        rows = np.isin(np.concatenate([stage.times for stage, _ in found]), listed)
        columns = [each._replace(values=each.values[rows]) for each in columns]
    name = study.well.stated_name or study.well.name
    return Diagnosis(
        columns,
        study.title,
        log=log,
        tables=tables,
        unit_system=study.units,
        stages=found,
        well_name=name,
        is_forecast=listed is not None,
    )


def _with_forecast(study: Study, window: Window, log: Log) -> tuple[Study, np.ndarray]:
    """The study with its own model's values as its series, and the times that it lists among their many more."""
    try:
        study = prepare(study, log)
    except InputError as error:
        raise study.refusal(
            'there are no measurements. Add data = "file.csv" to an [[observation]] or to [well]. Or, to diagnose a '
            f"forecast, complete the scenario: {study.reason_for(error)}"
        ) from None
    listed = reading_times(study)
    beside = np.outer(listed, np.exp([0] if len(listed) > _DENSE else [-_BESIDE, 0, _BESIDE])).ravel()
    times = np.union1d(smooth_times(study, listed[0], listed[-1]), beside.clip(listed[0], listed[-1]))
    log.note("The scenario has no data, so this is the diagnosis of its own forecast, free of noise.")
    places = readable_places(study, window.only).values()
    return replace(study, series=synthetic_series(study, list(places), times)), listed


def _slug_stages(study: Study, window: Window, log: Log, reach: float, measured: bool) -> list[Named]:
    series = series_in(study, window)
    own = next((each for each in series if each.in_well), None)
    if own is None or not study.head:
        raise study.refusal("a slug test is diagnosed from the level in its well. Give well.data and the displacement.")
    if len(series) > 1:
        log.note("Observations are left out: only the tested well's level is diagnosed in a slug test.")
    if measured:
        check_readings(study, window, log)
    _need_three(study, [stage := slug_stage(study, own, reach)])
    return [(stage, slug_regimes(study, own, stage))]


def _need_three(study: Study, stages: Sequence[Stage]) -> None:
    if (most := max((len(np.unique(stage.times)) for stage in stages), default=0)) < 3:
        raise study.refusal(
            f"a derivative needs 3 readings of one series at one rate, after the test starts, and the most here is "
            f"{most}. Check the window, the rate and the times."
        )


def _pumping_stages(study: Study, window: Window, log: Log, reach: float, measured: bool) -> list[Named]:
    series = series_in(study, window)
    if study.test_type == CONSTANT_HEAD:
        if not all(each.is_discharge for each in series):
            log.note("Levels are left out: only the discharge of a constant-head test is diagnosed.")
        series = [each for each in series if each.is_discharge]
        if not series:
            raise study.refusal("a constant-head test is diagnosed from its discharge. Give test.data.")
    if measured:
        check_readings(study, window, log)
        drawdowns = [each for each in series if each.kind == "drawdown"]
        log.warn(*(str(error) for each in drawdowns if (error := recovery_timed_from_stop(study, each))))
    whole = {each.name: each for each in study.series}
    stages = (
        [stage for each in series for stage in split(study, log, each, whole[each.name], reach)]
        if study.schedule.peak
        else []
    )
    _need_three(study, stages)
    found = [(stage, regimes_of(study, stage)) for stage in stages]
    if any(stage.first and regimes and regimes[-1].name == RECHARGE for stage, regimes in found):
        found = [(stage, regimes_of(study, stage, fall_expected=stage.first)) for stage in stages]
    return found


def shows_flow_dimension(study: Study) -> bool:
    """Whether the derivative of any series has the straight slope of non-radial flow."""
    series = [each for each in study.series if each.is_discharge == (study.test_type == CONSTANT_HEAD)]
    stages = [stage for each in series for stage in split(study, Log(), each, each, SMOOTHING) if stage.first]
    return any(regime.flow_dimension for stage in stages for regime in regimes_of(study, stage))


def _caution(study: Study, log: Log, found: list[Named]) -> None:
    for name in dict.fromkeys(stage.name for stage, _ in found):
        own = [(stage, regimes) for stage, regimes in found if stage.name == name]
        names = {regime.name for _, regimes in own for regime in regimes}
        if names <= {NOISY, SHORT}:
            why = "too noisy" if NOISY in names else "too few or too close in log time"
            log.warn(f"The readings of {name} are {why} to tell the flow regimes.")
            if any(stage.first and np.mean(stage.change < 0) > 0.9 for stage, _ in own):
                log.warn(f"{name} moves against the pumping. Check that drawdown is positive downward.")
    names = {regime.name for _, regimes in found for regime in regimes}
    unit = study.units[TRANSMISSIVITY]
    values = [regime.transmissivity / unit.size for _, regimes in found for regime in regimes if regime.transmissivity]
    if values and max(values) > 1.3 * min(values):
        log.warn(
            f"The level stretches disagree: their T runs from {rounded(min(values))} to {rounded(max(values))} "
            f"{unit.label}. They cannot all be radial flow in one uniform aquifer."
        )
    if study.site.partially_screened and names & {RADIAL, RECHARGE}:
        log.warn(
            "The well is partially penetrating. Near it, an early level gives the T of the screened part alone, and "
            "the derivative then falls without any leakage."
        )
    if len(study.site.wells) > 1 and names & {RADIAL, BARRIER}:
        log.warn(
            "The wells' rates are added up. Until every well is felt, T is too high, and each one's arrival looks "
            "like a barrier."
        )
