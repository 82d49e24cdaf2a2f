"""What a straight-line method is asked, and what it answers."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ...log import Log
from ...model.plausibility import doubts_about_storativity
from ...model.study import Study
from ...units import LENGTH, NUMBER, PER_LENGTH, TIME, TRANSMISSIVITY, VELOCITY, Dimension
from ..estimates import Estimate, Estimates

LEAST = 3  # readings: two make a line, and a third gives it an error
U_LIMIT = 0.05

_PER_THICKNESS = {
    "aquifer.transmissivity": ("aquifer.conductivity", TRANSMISSIVITY, VELOCITY, -1),
    "aquifer.conductivity": ("aquifer.transmissivity", VELOCITY, TRANSMISSIVITY, 1),
    "aquifer.storativity": ("aquifer.specific_storage", NUMBER, PER_LENGTH, -1),
}


class Trace(NamedTuple):
    """One set of points on a chart, in the units of its axes."""

    name: str
    x: np.ndarray
    y: np.ndarray
    used: np.ndarray
    fitted: np.ndarray  # the line's value at each x

    def part(self, name: str, own: np.ndarray) -> "Trace":
        return Trace(name, self.x[own], self.y[own], self.used[own], self.fitted[own])


class Chart(NamedTuple):
    x_label: str
    y_label: str
    log: str  # the logarithmic axis: x, y or none
    traces: list[Trace]
    band: tuple[float, float] | None = None  # a range of y to shade


@dataclass(kw_only=True, repr=False)
class StraightLine(Estimates):
    charts: list[Chart] = field(default_factory=list)
    well_name: str = "well"  # what its figure calls the tested well


def title_of(method: str) -> str:
    """As it is printed. Most are named after their authors."""
    plain = {"theis-recovery": "Theis recovery", "distance-drawdown": "Distance-drawdown"}
    return plain.get(method, method.title())


def fact(study: Study, value: float, dimension: Dimension) -> Estimate:
    unit = study.units[dimension]
    return Estimate(float(value) / unit.size, unit.label)


def scaled(estimate: Estimate, factor: float, unit: str) -> Estimate:
    if estimate.standard_error is None or estimate.interval is None:
        return Estimate(estimate.value * factor, unit)
    low, high = estimate.interval
    return Estimate(estimate.value * factor, unit, estimate.standard_error * factor, (low * factor, high * factor))


def conclude(
    study: Study,
    log: Log,
    method: str,
    parameters: dict[str, Estimate],
    times: np.ndarray,
    residuals: np.ndarray,
    charts: list[Chart],
    facts: dict[str, Estimate],
    exact: bool = False,
) -> StraightLine:
    """`times` (s) and `residuals` (m) are those of the readings that were used. An `exact` method has no scatter."""
    units, derived, thickness = study.units, {}, study.site.thickness_tapped(study.well)
    for key, estimate in parameters.items():
        if thickness and key in _PER_THICKNESS:
            other, own, dimension, power = _PER_THICKNESS[key]
            factor = units[own].size * thickness**power / units[dimension].size
            derived[other] = scaled(estimate, factor, units[dimension].label)
    if storativity := parameters.get("aquifer.storativity"):
        for doubt in doubts_about_storativity(storativity.value):
            log.warn(f"By this line {doubt.clause}. Check the distances, the units and the window.")
    open_ended = [key for key, each in parameters.items() if each.interval is None]
    if exact:
        log.note("One reading fixes the answer, so it has no error or interval.")
    elif open_ended:
        log.warn(
            f"The readings in the window do not determine {' or '.join(open_ended)}, so no error or interval is given."
        )
    return StraightLine(
        title=study.title,
        solver=method,
        method=title_of(method),
        points=len(times),
        rmse=float(np.sqrt(np.mean(residuals**2))) / units[LENGTH].size,
        rmse_unit=units[LENGTH].label,
        parameters=parameters,
        derived=derived,
        log=log,
        facts={"window_from": fact(study, times.min(), TIME), "window_to": fact(study, times.max(), TIME)} | facts,
        charts=charts,
        well_name=study.well.stated_name or study.well.name,
    )
