"""The differences between a model and the measurements, as a function of the free keys."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...errors import InputError, WellcalcError
from ...model.series import Series
from ...model.study import Study
from ...response.request import Points, Request
from ...response.simulate import Resolution, Response, simulate
from ...scenario.parameters import Parameter, with_values
from ...solvers.selection import prepare
from ...units import Unit
from ..window import recovery_start

_LOG_FLOOR = 1e-3  # model/reading below which a log residual goes on as a straight line


def modelled(
    study: Study, series: Sequence[Series], resolution: Resolution | None = None
) -> tuple[list[np.ndarray], Response]:
    """What a prepared study says that each series reads at its times."""
    site, names = study.site, [each.name for each in series]
    recoveries = [each for each in series if each.kind == "recovery"]
    stop = recovery_start(study, recoveries[0]) if recoveries else 0.0
    times, rows = np.unique(np.concatenate([*(each.times for each in series), [stop]]).clip(0), return_inverse=True)
    watched = [each for each in site.observations if each.name in names]  # the others need not be solved for
    response = simulate(study, times, Request(Points.of(site, watched), inflow="inflow" in names), resolution)
    columns = [each.name for each in site.wells] + [each.name for each in watched] + ["inflow"]
    found, first = [], 0
    for each in series:
        column = columns.index(each.name)
        if each.in_well:
            site.wells[column].need("radius", "Readings in a pumped well need it.")
        values = response.values[rows[first : first + len(each.times)], column]
        found.append(response.values[rows[-1], column] - values if each.kind == "recovery" else values)
        first += len(each.times)
    return found, response


class Descent(NamedTuple):
    x: np.ndarray
    residuals: np.ndarray
    converged: bool
    slopes: np.ndarray | None = None  # the Jacobian here, if the descent has it

    @property
    def cost(self) -> float:
        return float(self.residuals @ self.residuals)


def with_coordinate(x: np.ndarray, index: int, value: float) -> np.ndarray:
    return np.where(np.arange(len(x)) == index, value, x)


def _size(values: Sequence[np.ndarray]) -> float:
    return math.sqrt(np.mean(np.concatenate(values) ** 2)) if values else 0.0


def exchange_of(series: Sequence[Series]) -> float:
    """The factor (s/m2) that brings discharges to the size of the drawdowns beside them, so no unit sways a fit."""
    levels, flows = ([each.values for each in series if each.is_discharge == flow] for flow in (False, True))
    return _size(levels) / _size(flows) if _size(levels) and _size(flows) else 1.0


class Misfit:
    """Weighted residuals, model minus reading, at coordinates x. The resolution stays fixed until it is set anew.

    A series whose static level is open also has rows for its readings at rest, after those of all the series. The
    level that suits any x best takes the mean out of that series' rows, so the search needs no coordinate for it.
    """

    def __init__(self, study: Study, parameters: Sequence[Parameter], static_is_fitted: bool = True) -> None:
        self.study, self.series, self.parameters = study, study.series, list(parameters)
        self.logarithmic = False
        self.resolution: Resolution | None = None
        self.evaluations = 0
        static_is_fitted &= study.fit.residuals == "linear"
        self.levelled = [number for number, each in enumerate(self.series) if static_is_fitted and each.static_is_open]
        parts = self._with_rest(self.series)
        owner = np.repeat([*range(len(self.series)), *self.levelled], [len(each.times) for each in parts])
        self.points = sum(len(each.times) for each in self.series)
        self.times = np.concatenate([each.times for each in parts])
        in_order = np.lexsort((self.times, owner))
        self.rows = np.split(in_order, np.cumsum(np.bincount(owner))[:-1])  # by series, in order of time
        self.weights = np.sqrt([each.data.weight for each in self.series])[owner]
        self._is_discharge = np.array([each.is_discharge for each in self.series])[owner]
        self.count_discharges_by(exchange_of(self.series))
        self._in_model = np.array([not each.shifts_readings for each in parameters], bool)
        self._last_model: tuple[bytes, Resolution | None, list[np.ndarray]] | None = None
        self._latest = study  # of the trials; a key that is already there is quicker to set
        self._prepared: Study | None = None

    def count_discharges_by(self, exchange: float) -> None:
        self.to_common_unit = np.where(self._is_discharge, exchange, 1.0)
        values = np.concatenate([each.values for each in self._with_rest(self.series)])
        readings = values * self.to_common_unit * self.weights
        self._linear_size, self._readings = _size([readings[: self.points]]), self._less_static(readings)

    @property
    def size(self) -> float:
        """Of the readings, in the measure of the residuals."""
        return float(self.weights.mean()) if self.logarithmic else self._linear_size

    @property
    def count(self) -> int:
        return len(self.weights)

    @property
    def freedom(self) -> int:
        return self.count - len(self.parameters) - len(self.levelled)

    @property
    def has_mesh(self) -> bool:
        """Whether the resolution depends on the parameters, as it does unless flow is horizontal."""
        return bool(self.resolution and any(len(grid.mesh.degrees) > 1 for grid in self.resolution.grids))

    def study_at(self, x: np.ndarray) -> Study:
        self._latest = with_values(self._latest, self.parameters, map(Parameter.value, self.parameters, x))
        return self._latest

    def units_at(self, x: np.ndarray) -> list[Unit]:
        """Of the parameters. That of a well loss changes with its exponent."""
        study = self.study_at(x)
        return [each.unit(study) for each in self.parameters]

    def prepared_at(self, x: np.ndarray) -> Study:
        """Checking and choosing a solver are done once, if no value of the parameters can change their outcome."""
        if self._prepared:
            return with_values(self._prepared, self.parameters, map(Parameter.value, self.parameters, x))
        study = prepare(self.study_at(x))
        if all(each.is_always_possible and each.given(study) is not None for each in self.parameters):
            self._prepared = study
        return study

    def series_of(self, study: Study) -> Sequence[Series]:
        """The measurements, moved by any free corrections of their own."""
        if not any(each.corrects_data for each in self.parameters):
            return self.series
        return [each.corrected(study.data_of(each)) for each in self.series]

    def resolve(self, x: np.ndarray, tolerance: float | None = None) -> Descent:
        """Choose the resolution for the study's tolerance at x, or a rough one; return the residuals there."""
        study = self.prepared_at(x)
        series = self.series_of(study)
        self.evaluations += 1
        rough = None if tolerance is None else Resolution.rough(tolerance)
        if rough and self.logarithmic:
            # The contour's error follows the largest value, but the smallest reading now counts as much.
            sizes = np.abs(np.concatenate([each.values for each in series]) * self.to_common_unit)
            rough = rough._replace(contour=rough.contour * max(0.01 * sizes.min() / sizes.max(), 1e-9))
        values, response = modelled(study, series, rough)
        self.resolution = response.resolution
        return Descent(x, self.residuals(values, series), True)

    def __call__(self, x: np.ndarray) -> np.ndarray:
        """Infinite where x is impossible, so that the search steps back."""
        try:
            study = self.prepared_at(x)
            series, key = self.series_of(study), x[self._in_model].tobytes()
            if not self._last_model or self._last_model[0] != key or self._last_model[1] is not self.resolution:
                self.evaluations += 1
                self._last_model = key, self.resolution, modelled(study, series, self.resolution)[0]
            return self.residuals(self._last_model[2], series)
        except WellcalcError:
            return np.full(self.count, np.inf)

    def excess(self, residuals: np.ndarray) -> float:
        """The log of the factor by which the model as a whole exceeds the readings; 0 if they are unlike."""
        if self.logarithmic:
            return float(np.median(residuals / self.weights))
        model = residuals + self._readings
        return math.log(model @ model / overlap) if (overlap := model @ self._readings) > 1e-100 else 0.0

    def rescaled_cost(self, residuals: np.ndarray) -> float:
        """The sum of squares that is left once the model as a whole is scaled to the readings."""
        growth = self.weights if self.logarithmic else residuals + self._readings
        return float(residuals @ residuals - (residuals @ growth) ** 2 / max(growth @ growth, 1e-300))

    def possible(self, x: np.ndarray) -> bool:
        try:
            self.prepared_at(x)
        except InputError:
            return False
        return True

    def levelled_series(self, values: list[np.ndarray], series: Sequence[Series]) -> list[Series]:
        """The series, each counted from the static level that suits the model's `values` best."""
        differences, found = self._differences(values, series), list(series)
        for number in self.levelled:
            found[number] = series[number].shifted(float(differences[self.rows[number]].mean()))
        return found

    def residuals(self, values: list[np.ndarray], series: Sequence[Series]) -> np.ndarray:
        if not self.logarithmic:
            return self._less_static(self._differences(values, series) * self.to_common_unit * self.weights)
        ratio = np.concatenate(values) / np.concatenate([each.values for each in series])
        return (np.log(np.maximum(ratio, _LOG_FLOOR)) + np.minimum(ratio / _LOG_FLOOR - 1, 0)) * self.weights

    def _with_rest(self, series: Sequence[Series]) -> list[Series]:
        return [*series, *(rest for number in self.levelled if (rest := series[number].at_rest))]

    def _differences(self, values: list[np.ndarray], series: Sequence[Series]) -> np.ndarray:
        model = np.concatenate([*values, np.zeros(self.count - self.points)])
        return model - np.concatenate([each.values for each in self._with_rest(series)])

    def _less_static(self, rows: np.ndarray) -> np.ndarray:
        for number in self.levelled:
            rows[self.rows[number]] -= rows[self.rows[number]].mean()
        return rows

    def jacobian(
        self, x: np.ndarray, here: np.ndarray, moving: np.ndarray | None = None, central: bool = False
    ) -> np.ndarray:
        """By finite differences, one-sided wherever the other side is impossible. `here` holds the residuals at x.

        Only the columns that are `moving` are filled in.
        """
        step, slopes = 3e-4 if central else 1e-5, np.zeros((len(here), len(x)))
        # Those that only shift the readings come first, while the model's values at x are at hand.
        for index in np.argsort(self._in_model, kind="stable"):
            found: list[np.ndarray] = []
            for side in (step, -step) if moving is None or moving[index] else ():
                if found and not central:
                    break
                there = self(with_coordinate(x, index, x[index] + side))
                if np.isfinite(there).all():
                    found.append((there - here) / side)
            slopes[:, index] = sum(found) / max(len(found), 1)
        return slopes
