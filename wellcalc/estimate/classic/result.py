"""A method's line as a result: with the properties that follow from it, and the doubts that any line may raise."""

from dataclasses import dataclass, field

import numpy as np

from ...checks.plausibility import doubts_about_storativity
from ...findings import NOTE, WARNING, Code
from ...log import Log
from ...model.study import Study
from ...units import LENGTH, NUMBER, PER_LENGTH, TIME, TRANSMISSIVITY, VELOCITY, Dimension
from ...words import in_a_row, name_of
from ..estimates import Estimate, Estimates
from .chart import Chart
from .cooper_jacob import STORATIVITY_FROM_PUMPED_WELL
from .method import FEWEST_READINGS, Line, Method, fact

LINE_STORATIVITY_UNREAL = Code(
    "line-storativity-unreal",
    WARNING,
    "A straight line gives a storativity that no real aquifer has.",
    "Check the distances, the units and the window.",
)
LINE_UNDETERMINED = Code(
    "line-undetermined",
    WARNING,
    "The readings in a straight line's window do not determine a value, which then has no error or interval.",
    "Widen the window, or do not rely on that value.",
)
ONE_READING = Code("one-reading", NOTE, "The method solves for a single reading, so its answer has no interval.")


@dataclass(kw_only=True, repr=False)
class StraightLine(Estimates):
    """`solver` is the method's name, and `method` its title."""

    charts: list[Chart] = field(default_factory=list)

    @property
    def is_unchecked(self) -> bool:
        """Whether its readings just fix it. Its values then have no interval, and are still the method's answer."""
        return self.points < FEWEST_READINGS


def scaled(estimate: Estimate, factor: float, unit: str) -> Estimate:
    if estimate.standard_error is None or estimate.interval is None:
        return Estimate(estimate.value * factor, unit)
    low, high = estimate.interval
    return Estimate(estimate.value * factor, unit, estimate.standard_error * factor, (low * factor, high * factor))


def result_of(method: Method, study: Study, line: Line, log: Log) -> StraightLine:
    _check_estimates(line, log)
    window = {"window_from": fact(study, line.times.min(), TIME), "window_to": fact(study, line.times.max(), TIME)}
    length = study.units[LENGTH]
    return StraightLine(
        title=study.title,
        solver=method.name,
        method=method.title,
        points=len(line.times),
        rmse=float(np.sqrt(np.mean(line.residuals**2))) / length.size,
        rmse_unit=length.label,
        parameters=line.parameters,
        derived=_derived(study, line.parameters),
        log=log,
        facts=window | line.facts,
        tables=line.tables,
        charts=line.charts,
    )


def _derived(study: Study, parameters: dict[str, Estimate]) -> dict[str, Estimate]:
    """K from T, T from K, and Ss from S, over the thickness that the well taps."""
    thickness = study.site.thickness_tapped(study.well)
    if not thickness:
        return {}

    def converted(estimate: Estimate, given: Dimension, factor: float, wanted: Dimension) -> Estimate:
        unit = study.units[wanted]
        return scaled(estimate, study.units[given].size * factor / unit.size, unit.label)

    derived = {}
    if transmissivity := parameters.get("aquifer.transmissivity"):
        derived["aquifer.conductivity"] = converted(transmissivity, TRANSMISSIVITY, 1 / thickness, VELOCITY)
    if conductivity := parameters.get("aquifer.conductivity"):
        derived["aquifer.transmissivity"] = converted(conductivity, VELOCITY, thickness, TRANSMISSIVITY)
    if storativity := parameters.get("aquifer.storativity"):
        derived["aquifer.specific_storage"] = converted(storativity, NUMBER, 1 / thickness, PER_LENGTH)
    return derived


def _check_estimates(line: Line, log: Log) -> None:
    if storativity := line.parameters.get("aquifer.storativity"):
        for doubt in doubts_about_storativity(storativity.value):
            log.add(
                LINE_STORATIVITY_UNREAL.found(
                    f"By this line {doubt.clause}.",
                    LINE_STORATIVITY_UNREAL.action,
                    key="aquifer.storativity",
                    figures={"storativity": storativity.value},
                )
            )
    explained = {finding.subject.key for finding in log.entries if finding.kind == STORATIVITY_FROM_PUMPED_WELL}
    undetermined = [key for key, value in line.parameters.items() if value.interval is None and key not in explained]
    if line.is_exact:
        log.add(ONE_READING.found("One reading fixes the answer, so it has no error or interval."))
    elif undetermined:
        names = in_a_row([f"the {name_of(label)}" for label in undetermined], "or")
        log.add(
            LINE_UNDETERMINED.found(
                f"The readings in the window do not determine {names}, so no error or interval is given.",
                figures={"keys": undetermined},
            )
        )
