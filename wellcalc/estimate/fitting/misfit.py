"""The differences between a model and the measurements, as a function of the free keys."""

import math
from collections.abc import Sequence

import numpy as np

from ...errors import InputError, WellcalcError
from ...model.series import Series
from ...model.study import Study
from ...response.network import Points
from ...response.simulate import Resolution, Response, simulate
from ...response.transfer import Request
from ...scenario.parameters import Parameter, with_values
from ...solvers.selection import prepare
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


def _size(values: Sequence[np.ndarray]) -> float:
    return math.sqrt(np.mean(np.concatenate(values) ** 2)) if values else 0.0


class Misfit:
    """Weighted residuals, model minus reading, at coordinates x. The resolution stays fixed until it is set anew."""

    def __init__(self, study: Study, parameters: Sequence[Parameter]) -> None:
        series = study.series
        self.study, self.series, self.parameters = study, series, list(parameters)
        self.logarithmic = False
        self.resolution: Resolution | None = None
        self.evaluations = 0
        # Discharges are scaled to the size of the drawdowns beside them, so that no unit sways the fit.
        levels, flows = ([each.values for each in series if each.is_discharge == flow] for flow in (False, True))
        exchange = _size(levels) / _size(flows) if _size(levels) and _size(flows) else 1.0
        counts = [len(each.times) for each in series]
        self.to_common_unit = np.repeat([exchange if each.is_discharge else 1.0 for each in series], counts)
        self._weights = np.repeat([math.sqrt(each.data.weight) for each in series], counts)
        readings = np.concatenate([each.values for each in series])
        self._weighted = readings * self.to_common_unit * self._weights
        self._linear_size = math.sqrt(np.mean(self._weighted**2))

    @property
    def size(self) -> float:
        """Of the readings, in the measure of the residuals."""
        return float(self._weights.mean()) if self.logarithmic else self._linear_size

    @property
    def count(self) -> int:
        return len(self._weights)

    @property
    def has_mesh(self) -> bool:
        """Whether the resolution depends on the parameters, as it does unless flow is horizontal."""
        return bool(self.resolution and any(len(grid.mesh.degrees) > 1 for grid in self.resolution.grids))

    def study_at(self, x: np.ndarray) -> Study:
        values = (each.value(coordinate) for each, coordinate in zip(self.parameters, x, strict=True))
        return with_values(self.study, self.parameters, values)

    def series_of(self, study: Study) -> Sequence[Series]:
        """The measurements, moved by any free corrections of their own."""
        if not any(each.corrects_data for each in self.parameters):
            return self.series
        return [each.corrected(study.data_of(each)) for each in self.series]

    def resolve(self, x: np.ndarray, tolerance: float | None = None) -> np.ndarray:
        """Choose the resolution for the study's tolerance at x, or a rough one; return the residuals there."""
        study = prepare(self.study_at(x))
        series = self.series_of(study)
        self.evaluations += 1
        rough = None if tolerance is None else Resolution.rough(tolerance)
        if rough and self.logarithmic:
            # The contour's error follows the largest value, but the smallest reading now counts as much.
            sizes = np.abs(np.concatenate([each.values for each in series]) * self.to_common_unit)
            rough = rough._replace(contour=rough.contour * max(0.01 * sizes.min() / sizes.max(), 1e-9))
        values, response = modelled(study, series, rough)
        self.resolution = response.resolution
        return self._residuals(values, series)

    def __call__(self, x: np.ndarray) -> np.ndarray:
        """Infinite where x is impossible, so that the search steps back."""
        self.evaluations += 1
        if not np.isfinite(x).all():  # a step across level ground is 0/0
            return np.full(self.count, np.inf)
        try:
            study = prepare(self.study_at(x))
            series = self.series_of(study)
            return self._residuals(modelled(study, series, self.resolution)[0], series)
        except WellcalcError:
            return np.full(self.count, np.inf)

    def excess(self, residuals: np.ndarray) -> float:
        """The log of the factor by which the model as a whole exceeds the readings; 0 if they are unlike."""
        if self.logarithmic:
            return float(np.median(residuals / self._weights))
        model = residuals + self._weighted
        return math.log(model @ model / overlap) if (overlap := model @ self._weighted) > 1e-100 else 0.0

    def rescaled_cost(self, residuals: np.ndarray) -> float:
        """The sum of squares that is left once the model as a whole is scaled to the readings."""
        growth = self._weights if self.logarithmic else residuals + self._weighted
        return float(residuals @ residuals - (residuals @ growth) ** 2 / max(growth @ growth, 1e-300))

    def possible(self, x: np.ndarray) -> bool:
        try:
            prepare(self.study_at(x))
        except InputError:
            return False
        return True

    def _residuals(self, values: list[np.ndarray], series: Sequence[Series]) -> np.ndarray:
        model, readings = np.concatenate(values), np.concatenate([each.values for each in series])
        if not self.logarithmic:
            return (model - readings) * self.to_common_unit * self._weights
        ratio = model / readings
        return (np.log(np.maximum(ratio, _LOG_FLOOR)) + np.minimum(ratio / _LOG_FLOOR - 1, 0)) * self._weights

    def jacobian(self, x: np.ndarray, here: np.ndarray, central: bool = False, held: int | None = None) -> np.ndarray:
        """By finite differences, one-sided wherever the other side is impossible. `here` holds the residuals at x."""
        step, columns = 3e-4 if central else 1e-5, []
        for index, shift in enumerate(np.eye(len(x)) * step):
            if index == held:
                continue
            slopes: list[np.ndarray] = []
            for side in (1, -1):
                if (central or not slopes) and np.isfinite(there := self(x + side * shift)).all():
                    slopes.append((there - here) / (side * step))
            columns.append(sum(slopes) / len(slopes) if slopes else np.zeros_like(here))
        return np.column_stack(columns)
