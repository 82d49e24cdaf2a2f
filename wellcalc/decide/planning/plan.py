"""What a planned test would give: the fit that is to be expected, what would show, and what a target asks for."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from ...estimate.estimates import Estimates
from ...estimate.fitting.expected import expected_fit
from ...estimate.fitting.result import correlations_by_key
from ...findings import NOTE, WARNING, Code, Finding
from ...log import Log
from ...result import Column, Result, cells, column
from ...scenario.parameters import Parameter
from ...units import LENGTH, RATE, TIME, Dimension
from ...words import count, in_a_row
from ..yields.question import Question
from .design import Design
from .effects import VERDICTS, Effect, effects_of
from .for_a_yield import yield_table
from .targets import Target, target_of

PLANNED_READINGS = Code("planned-readings", NOTE, "The readings and the errors that a plan assumes.")
WOULD_NOT_DETERMINE = Code(
    "would-not-determine",
    WARNING,
    "The planned test would leave a key open.",
    "Test for longer, or read in other places.",
    heading="This test would not determine these, since very different values would fit its readings as well",
)


@dataclass(kw_only=True, repr=False)
class Plan(Estimates):
    """Its `parameters` are the guessed values, with the errors and intervals that a fit would give them."""

    design: Design
    effects: list[Effect]
    target: Target | None
    correlations: np.ndarray

    def document(self) -> dict[str, Any]:
        return super().document() | {"correlations": correlations_by_key(list(self.parameters), self.correlations)}

    def readable(self) -> list[Result]:
        """The trials behind a target are left to the plot and to JSON."""
        trials = [self.tables.get(name) for name in ("durations", "distances")]
        return [table for table in super().readable() if not any(table is trial for trial in trials)]

    def stackable(self) -> list[Column]:
        return super().stackable() + [cells(f"{effect.name} shows", [effect.shows]) for effect in self.effects]

    def beside_csv(self) -> list[str]:
        return [f"{effect.name.capitalize()} {VERDICTS[effect.shows]}." for effect in self.effects]


def plan_test(design: Design, within: float | None, log: Log, wanted_yield: Question | None = None) -> Plan:
    """`within` is the share of its value that each key's 95 % interval may reach, and the range of any yield."""
    dimension = RATE if design.study.series[0].is_discharge else LENGTH
    log.add(_about_readings(design, dimension))
    fit = expected_fit(design.study, design.values, design.held, design.noise, log)
    log.add(*map(_about_open_key, fit.undetermined))
    effects = effects_of(design)
    tables = {"series": _series_table(design, dimension)}
    if effects:
        tables["effects"] = _effect_table(design, effects, dimension)
    target = None if within is None else target_of(design, within, log)
    estimates = {field.name: getattr(fit, field.name) for field in fields(Estimates)}
    estimates["tables"] = tables | (target.tables if target else {})
    if wanted_yield:
        estimates["tables"]["yields"] = yield_table(design, wanted_yield, within, log)
    return Plan(**estimates, design=design, effects=effects, target=target, correlations=fit.correlations)


def _about_readings(design: Design, dimension: Dimension) -> Finding:
    study = design.study
    places = in_a_row([study.called(series.name) for series in study.series])
    return PLANNED_READINGS.found(
        f"The plan is for {count(len(study.series[0].times), 'reading')} up to {study.units.duration(design.end)} in "
        f"{places}, with independent errors of {study.units.show(design.noise, dimension)}. Real errors are seldom "
        "independent, nor is ground uniform, so these intervals are the best to hope for."
    )


def _about_open_key(parameter: Parameter) -> Finding:
    key = f"the {parameter.in_words}"
    text = f"This test would not determine {key}: very different values would fit its readings as well."
    return WOULD_NOT_DETERMINE.found(text, case=key, key=parameter.label)


def _series_table(design: Design, dimension: Dimension) -> Result:
    planned = design.study.series
    largest = [float(max(series.values, key=abs)) for series in planned]
    columns = [
        cells("name", [series.name for series in planned]),
        cells("points", [len(series.times) for series in planned]),
        column("largest", largest, design.study.units[dimension]),
        cells("over_noise", [abs(value) / design.noise for value in largest]),
    ]
    return Result(columns, "Planned readings", digits=3)


def _effect_table(design: Design, effects: Sequence[Effect], dimension: Dimension) -> Result:
    units = design.study.units
    columns = [
        cells("effect", [effect.name for effect in effects]),
        cells("shows", [effect.shows for effect in effects]),
        column("largest", [effect.largest for effect in effects], units[dimension]),
        column("unexplained", [effect.unexplained for effect in effects], units[dimension]),
        column("above_noise_from", [effect.above_noise_from for effect in effects], units[TIME]),
    ]
    return Result(columns, "What would show", digits=2)
