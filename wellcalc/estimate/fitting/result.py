"""A finished fit."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...errors import InputError
from ...model.layers import LayeredGround
from ...model.series import Series
from ...model.study import Study
from ...result import Result, cells, column, columns_of
from ...scenario.parameters import Parameter
from ...units import LENGTH, NUMBER, PER_LENGTH, RATE, TIME, TRANSMISSIVITY, VELOCITY, Dimension, Unit
from ..estimates import UNDETERMINED, Estimate, Estimates
from .descent import Box
from .misfit import Misfit, modelled
from .search import Minimum
from .uncertainty import Uncertainty, gradient_of

_VERTICAL = {"vertical_conductivity": VELOCITY, "resistance": TIME}
_OF_A_LAYER = {
    "transmissivity": TRANSMISSIVITY,
    "storativity": NUMBER,
    "conductivity": VELOCITY,
    "specific_storage": PER_LENGTH,
} | _VERTICAL


@dataclass(kw_only=True, repr=False)
class Fit(Estimates):
    correlations: np.ndarray  # in the order of `parameters`
    aicc: float
    scenario: object = None  # with the estimates written in; only the caller that holds the scenario can make it
    study: Study  # with the estimates, and its own series
    solved: Study  # the same as the solver saw it, with the readings that were fitted
    modelled: list[np.ndarray]  # by series, in SI
    minimum: Minimum
    uncertainty: Uncertainty
    discounted: Sequence[Series] = ()  # the readings that a robust fit passed over
    model: str = ""  # the one that a comparison chose

    @property
    def misfit(self) -> Misfit:
        return self.minimum.misfit

    @property
    def free(self) -> list[Parameter]:
        """Those that were estimated."""
        return self.minimum.misfit.parameters

    @property
    def start(self) -> Study:
        """The model that was fitted, before the estimates were put in."""
        return self.minimum.misfit.study

    @property
    def freedom(self) -> int:
        return self.minimum.misfit.freedom

    def model_values(self, series: Sequence[Series]) -> list[np.ndarray]:
        """What the fitted model says that these series read at their times."""
        return modelled(self.solved, series, self.minimum.misfit.resolution)[0]

    @property
    def box(self) -> Box:
        return self.minimum.box

    @property
    def x(self) -> np.ndarray:
        return self.minimum.best.x

    @property
    def rmse_share(self) -> float:
        return self.minimum.rmse_share

    @property
    def series(self) -> Sequence[Series]:
        return self.solved.series

    def document(self) -> dict[str, Any]:
        matrix = correlations_by_key(list(self.parameters), self.correlations)
        return (
            super().document()
            | {"aicc": self.aicc, "correlations": matrix}
            | ({"model": self.model} if self.model else {})
        )

    def unit_of(self, series: Series) -> Unit:
        return self.study.units[RATE if series.is_discharge else LENGTH]

    @property
    def residuals(self) -> Result:
        """A row per reading. A residual is the reading minus the model."""
        counts, units = [len(each.times) for each in self.series], [self.unit_of(each) for each in self.series]
        sizes, labels = np.repeat([unit.size for unit in units], counts), np.repeat([u.label for u in units], counts)
        measured = np.concatenate([each.values for each in self.series]) / sizes
        model = np.concatenate(self.modelled) / sizes
        label = labels[0] if len(set(units)) == 1 else ""
        plain = Unit(label, 1.0, NUMBER)
        columns = [
            cells("name", np.repeat([each.name for each in self.series], counts).tolist()),
            column("time", np.concatenate([each.times for each in self.series]), self.study.units[TIME]),
            column("measured", measured, plain),
            column("model", model, plain),
            column("residual", measured - model, plain),
        ]
        return Result(columns + ([] if label else [cells("unit", labels.tolist())]), self.title, self.solver)

    def series_table(self) -> Result:
        rows = []
        for each, model in zip(self.series, self.modelled, strict=True):
            unit = self.unit_of(each)
            rows.append(
                (each.name, len(each.times), math.sqrt(np.mean((each.values - model) ** 2)) / unit.size, unit.label)
            )
        return Result(columns_of(("name", "points", "rmse", "unit"), rows), "Series")

    def correlation_table(self) -> Result | None:
        return correlation_table([each.label for each in self.misfit.parameters], self.correlations)

    def readable(self) -> list[Result]:
        """A lone series' misfit is the whole fit's, and is not repeated."""
        repeated = self.tables["series"] if len(self.series) == 1 else None
        estimates, *others = super().readable()
        if self.model:
            estimates.method = f"{self.model}: {self.method}"
        return [each for each in (estimates, *others, self.correlation_table()) if each and each is not repeated]


def correlations_by_key(keys: Sequence[str], matrix: np.ndarray) -> dict[str, dict[str, float]]:
    return {key: dict(zip(keys, row.tolist(), strict=True)) for key, row in zip(keys, matrix, strict=True)}


def correlation_table(keys: Sequence[str], matrix: np.ndarray) -> Result | None:
    """Of the keys that were estimated, which come first in the matrix; None unless there are several."""
    columns = [cells("", [f"{index}  {key}" for index, key in enumerate(keys, 1)])] + [
        cells(str(index + 1), [round(float(value), 3) if row >= index else None for row, value in enumerate(values)])
        for index, values in enumerate(matrix[: len(keys), : len(keys)])
    ]
    return Result(columns, "Correlations") if len(keys) > 1 else None


def properties_of(study: Study) -> dict[str, tuple[float, Dimension]]:
    """By label."""
    ground = study.site.ground
    if ground.layer_names:
        return _properties_of_layers(study)
    material = ground.material
    found = {
        "aquifer.transmissivity": (ground.transmissivity, TRANSMISSIVITY),
        "aquifer.storativity": (ground.storativity, NUMBER),
    }
    if ground.has_depth:
        found["aquifer.conductivity"] = material.conductivity, VELOCITY
        found["aquifer.specific_storage"] = material.specific_storage, PER_LENGTH
    if ground.has_depth and ground.states_anisotropy:
        found["aquifer.anisotropy"] = material.anisotropy, NUMBER
        found["aquifer.vertical_conductivity"] = material.anisotropy * material.conductivity, VELOCITY
    if ground.aquitard:
        found["aquitard.resistance"] = 1 / ground.leakance, TIME
        found["aquitard.leakage_factor"] = ground.leakage_factor, LENGTH
    return found


def _properties_of_layers(study: Study) -> dict[str, tuple[float, Dimension]]:
    """Each layer's in both their forms, but for those that it does not have."""
    ground, found = study.site.ground, {}
    assert isinstance(ground, LayeredGround)
    for layer, known in zip(ground.layers, ground.strata, strict=True):
        for name, dimension in _OF_A_LAYER.items():
            if 0 < getattr(known, name) < math.inf and (name not in _VERTICAL or layer.states_vertical_conductivity):
                found[layer.label(name)] = getattr(known, name), dimension
    return found


def estimates_of(minimum: Minimum, uncertainty: Uncertainty) -> tuple[dict[str, Estimate], dict[str, Estimate]]:
    """The free keys, and the properties that follow from them. A positive value's interval is symmetric in its log."""
    misfit, box, best = minimum[:3]
    parameters, study = misfit.parameters, misfit.prepared_at(best.x)
    labels = [each.label for each in parameters]
    properties = {key: dimension for key, (_, dimension) in properties_of(study).items() if key not in labels}
    logarithmic = np.array([each.logarithmic for each in parameters] + [True] * len(properties))

    def transformed(x: np.ndarray) -> np.ndarray:
        """In the study's units, and as logarithms where they are positive."""
        try:
            varied = misfit.prepared_at(x)
        except InputError:
            varied = study
        found = properties_of(varied)
        values = [
            each.value(coordinate) / each.unit(varied).size for each, coordinate in zip(parameters, x, strict=True)
        ]
        values += [found[key][0] / study.units[dimension].size for key, dimension in properties.items()]
        return np.log(values, where=logarithmic, out=np.array(values))

    centres, gradients = transformed(best.x), gradient_of(transformed, best.x, box)

    def estimate(row: int, unit: Unit, determined: bool, least: float = -math.inf, most: float = math.inf) -> Estimate:
        back = np.exp if logarithmic[row] else np.asarray
        value = float(back(centres[row]))
        if not determined:
            return Estimate(value, unit.label)
        half = min(float(uncertainty.margin(gradients[row])), 300 if logarithmic[row] else math.inf)
        low, high = back(centres[row] + np.array([-half, half])).clip(least / unit.size, most / unit.size).tolist()
        return Estimate(
            value, unit.label, uncertainty.error(gradients[row]) * (value if logarithmic[row] else 1), (low, high)
        )

    free, derived = {}, {}
    for row, each in enumerate(parameters):
        bounds = each.value(box.firm_low[row]), each.value(box.firm_high[row])
        free[each.label] = estimate(row, each.unit(study), not uncertainty.undetermined[row], *bounds)
    for row, (key, dimension) in enumerate(properties.items(), len(parameters)):
        leaning = np.abs(gradients[row])
        if leaning.max(initial=0) >= 1e-6:  # else it does not depend on the fit
            # A product of two keys can be determined though neither is; with one such key it cannot.
            determined = uncertainty.undetermined[leaning > 1e-6 * leaning.max()].sum() != 1
            narrow = 2 * uncertainty.quantile * uncertainty.error(gradients[row]) < math.log(UNDETERMINED)
            derived[key] = estimate(row, study.units[dimension], determined and narrow)
    return free, derived
