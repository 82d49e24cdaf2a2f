"""A finished fit."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...model.series import Series
from ...model.study import Study
from ...result import Result, cells, column, columns_of
from ...solvers.selection import prepare
from ...units import LENGTH, NUMBER, PER_LENGTH, RATE, TIME, TRANSMISSIVITY, VELOCITY, Dimension, Unit
from ..estimates import UNDETERMINED, Estimate, Estimates
from .descent import Box, Descent
from .misfit import Misfit
from .uncertainty import Uncertainty, gradient_of


@dataclass(kw_only=True, repr=False)
class Fit(Estimates):
    correlations: np.ndarray  # in the order of `parameters`
    aicc: float
    scenario: object = None  # with the estimates written in; only the caller that holds the scenario can make it
    study: Study  # with the estimates, and its own series
    solved: Study  # the same as the solver saw it, with the readings that were fitted
    modelled: list[np.ndarray]  # by series, in SI
    misfit: Misfit
    box: Box
    x: np.ndarray
    uncertainty: Uncertainty

    @property
    def series(self) -> Sequence[Series]:
        return self.solved.series

    def document(self) -> dict[str, Any]:
        keys = list(self.parameters)
        matrix = {
            key: dict(zip(keys, row.tolist(), strict=True)) for key, row in zip(keys, self.correlations, strict=True)
        }
        return super().document() | {"aicc": self.aicc, "correlations": matrix}

    def unit_of(self, series: Series) -> Unit:
        return self.study.units[RATE if series.is_discharge else LENGTH]

    @property
    def residuals(self) -> Result:
        """A row per reading. A residual is the reading minus the model."""
        counts, units = [len(each.times) for each in self.series], [self.unit_of(each) for each in self.series]
        sizes, labels = np.repeat([unit.size for unit in units], counts), np.repeat([u.label for u in units], counts)
        measured, model = (
            np.concatenate([each.values for each in self.series]) / sizes,
            np.concatenate(self.modelled) / sizes,
        )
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
        """None for a single key."""
        keys = list(self.parameters)
        columns = [cells("", [f"{index}  {key}" for index, key in enumerate(keys, 1)])] + [
            cells(
                str(index + 1), [round(float(value), 3) if row >= index else None for row, value in enumerate(values)]
            )
            for index, values in enumerate(self.correlations)
        ]
        return Result(columns, "Correlations") if len(keys) > 1 else None

    def readable(self) -> list[Result]:
        """A lone series' misfit is the whole fit's, and is not repeated."""
        repeated = self.tables["series"] if len(self.series) == 1 else None
        return [each for each in (*super().readable(), self.correlation_table()) if each and each is not repeated]


def _properties(study: Study) -> dict[str, tuple[float, Dimension]]:
    """By label."""
    ground = study.site.ground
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
    if ground.leaky:
        found["aquitard.resistance"] = 1 / ground.leakance, TIME
        found["aquitard.leakage_factor"] = ground.leakage_factor, LENGTH
    return found


def estimates_of(misfit: Misfit, box: Box, best: Descent, uncertainty: Uncertainty) -> tuple[dict[str, Estimate], ...]:
    """The free keys, and the properties that follow from them. A positive value's interval is symmetric in its log."""
    parameters, study = misfit.parameters, misfit.study_at(best.x)
    keys = [each.label for each in parameters]
    properties = {key: dimension for key, (_, dimension) in _properties(prepare(study)).items() if key not in keys}
    logarithmic = np.array([each.logarithmic for each in parameters] + [True] * len(properties))

    def transformed(x: np.ndarray) -> np.ndarray:
        varied = misfit.study_at(x)
        found = _properties(prepare(varied if misfit.possible(x) else study))
        values = [each.value(index) / each.unit(varied).size for each, index in zip(parameters, x, strict=True)]
        values += [found[key][0] / varied.units[dimension].size for key, dimension in properties.items()]
        return np.log(values, where=logarithmic, out=np.array(values))

    units = [each.unit(study) for each in parameters] + [study.units[each] for each in properties.values()]
    centres, gradients = transformed(best.x), gradient_of(transformed, best.x, box)
    free: dict[str, Estimate] = {}
    derived: dict[str, Estimate] = {}
    for index, (key, unit, centre, gradient) in enumerate(
        zip([*keys, *properties], units, centres, gradients, strict=True)
    ):
        leaning = np.abs(gradient) > 1e-6 * np.abs(gradient).max()
        if index >= len(keys) and np.abs(gradient).max() < 1e-6:
            continue  # it does not depend on the fit
        error = uncertainty.error(gradient)
        half, back = uncertainty.quantile * error, math.exp if logarithmic[index] else float
        # A product of two keys can be determined though neither is; with one such key it cannot.
        open_ = uncertainty.undetermined[index] if index < len(keys) else uncertainty.undetermined[leaning].sum() == 1
        estimate = Estimate(back(centre), unit.label)
        if not open_ and (index < len(keys) or 2 * half < math.log(UNDETERMINED)):
            slope = estimate.value if logarithmic[index] else 1
            low, high = back(centre - half), back(centre + half)
            if index < len(keys):
                least, most = (parameters[index].value(end[index]) / unit.size for end in (box.firm_low, box.firm_high))
                low, high = max(low, least), min(high, most)
            estimate = estimate._replace(standard_error=error * slope, interval=(low, high))
        (free if index < len(keys) else derived)[key] = estimate
    return free, derived
