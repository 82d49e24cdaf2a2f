"""What a planned test would give: the fit that is to be expected, what would show, and what a target asks for."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from itertools import compress
from typing import Any

import numpy as np

from ...estimate.estimates import Estimates
from ...estimate.fitting.conclusion import describe, settle
from ...estimate.fitting.descent import box_round
from ...estimate.fitting.misfit import Misfit
from ...estimate.fitting.result import Fit, correlations_by_key
from ...estimate.fitting.search import Minimum
from ...estimate.fitting.verdicts import about_design
from ...log import Log, count
from ...result import Column, Result, cells, column
from ...units import LENGTH, RATE, TIME, Dimension
from .design import Design
from .effects import VERDICTS, Effect, effects_of
from .targets import Target, target_of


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
        return [each for each in super().readable() if not any(each is table for table in trials)]

    def stackable(self) -> list[Column]:
        return super().stackable() + [cells(f"{each.name} shows", [each.shows]) for each in self.effects]

    def beside_csv(self) -> list[str]:
        return [f"{each.name.capitalize()} {VERDICTS[each.shows]}." for each in self.effects]


def plan_test(design: Design, within: float | None, log: Log) -> Plan:
    """`within` is the share of its value that each key's 95 % interval may reach to either side."""
    study, series = design.study, design.study.series
    dimension = RATE if series[0].is_discharge else LENGTH
    log.note(
        f"The plan is for {count(len(series[0].times), 'reading')} up to {study.units.duration(design.end)} in "
        f"{', '.join(each.name for each in series)}, with independent errors of "
        f"{study.units.show(design.noise, dimension)}. Real errors are seldom independent, nor is ground uniform, so "
        "these intervals are the best to hope for."
    )
    fit = _expected_fit(design, log)
    effects = effects_of(design)
    tables = {"series": _series_table(design, dimension)}
    if effects:
        tables["effects"] = _effect_table(design, effects, dimension)
    target = None if within is None else target_of(design, within, log)
    shared = {each.name: getattr(fit, each.name) for each in fields(Estimates)}
    shared["tables"] = tables | (target.tables if target else {})
    return Plan(**shared, design=design, effects=effects, target=target, correlations=fit.correlations)


def _expected_fit(design: Design, log: Log) -> Fit:
    """The fit to readings whose errors have just the expected size, and favour no other values than the guessed."""
    study, x = design.study, design.x
    exact = Misfit(study, design.parameters)
    slopes = exact.jacobian(x, exact.resolve(x).residuals, central=True)
    errors = (-1.0) ** np.arange(exact.count)  # no smooth change of the model resembles these
    basis = np.linalg.qr(slopes)[0]
    errors -= basis @ (basis.T @ errors)
    errors *= design.noise * math.sqrt(exact.freedom / (errors @ errors))
    pairs = zip(study.series, np.split(errors, len(study.series)), strict=True)
    noisy = tuple(replace(each, values=each.values + own) for each, own in pairs)
    misfit = Misfit(replace(study, series=noisy), design.parameters)
    minimum, uncertainty, _ = settle(Minimum(misfit, box_round(misfit, [x, x], given=True), misfit.resolve(x), []))
    warnings = [
        f"This test would not determine {each.label}: very different values would fit its readings as well."
        for each in compress(design.parameters, uncertainty.undetermined)
    ]
    fit = describe(minimum, uncertainty, design.held, log, warnings=warnings)
    log.note(*about_design(fit.solved, design.parameters))
    return fit


def _series_table(design: Design, dimension: Dimension) -> Result:
    series = design.study.series
    largest = [float(max(each.values, key=abs)) for each in series]
    columns = [
        cells("name", [each.name for each in series]),
        cells("points", [len(each.times) for each in series]),
        column("largest", largest, design.study.units[dimension]),
        cells("over_noise", [abs(each) / design.noise for each in largest]),
    ]
    return Result(columns, "Planned readings", digits=3)


def _effect_table(design: Design, effects: Sequence[Effect], dimension: Dimension) -> Result:
    units = design.study.units
    columns = [
        cells("effect", [each.name for each in effects]),
        cells("shows", [each.shows for each in effects]),
        column("largest", [each.largest for each in effects], units[dimension]),
        column("unexplained", [each.unexplained for each in effects], units[dimension]),
        column("above_noise_from", [each.above_noise_from for each in effects], units[TIME]),
    ]
    return Result(columns, "What would show", digits=2)
