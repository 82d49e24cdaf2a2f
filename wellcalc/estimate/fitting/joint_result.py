"""A finished fit to several tests."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...findings import WARNING
from ...log import Log
from ...result import Result, columns_of
from ...scenario.listing import in_one_test
from ...scenario.parameters import Parameter
from ...units import LENGTH
from ..estimates import Estimate, Estimates
from .result import Fit, correlation_table, correlations_by_key
from .sharing import Shares
from .uncertainty import Uncertainty


@dataclass(kw_only=True, repr=False)
class JointFit(Estimates):
    """Its `parameters` bear the site's labels, such as well.PW-1.skin_factor."""

    fits: Sequence[Fit]  # each test at the joint estimates
    correlations: np.ndarray  # in the order of `parameters`
    aicc: float
    assumed: dict[str, float]  # by label: values that were held, though the scenario does not give them
    scenario: object = None  # with the estimates written in

    @property
    def runs(self) -> Sequence[tuple[str, Fit]]:
        return [(each.study.test_name, each) for each in self.fits]

    @property
    def free(self) -> list[str]:
        return [label for label in self.parameters if label not in self.fixed]

    def document(self) -> dict[str, Any]:
        matrix = correlations_by_key(list(self.parameters), self.correlations)
        return super().document() | {"aicc": self.aicc, "correlations": matrix}

    def readable(self) -> list[Result]:
        correlations = correlation_table(self.free, self.correlations)
        return super().readable() + ([correlations] if correlations else [])


def joined(
    fits: Sequence[Fit],
    shares: Sequence[Shares],
    scatters: Sequence[float],
    parameters: Sequence[Parameter],
    uncertainty: Uncertainty,
    aicc: float,
    log: Log,
    assumed: dict[str, float],
) -> JointFit:
    """`scatters` holds each test's misfit in its own fit, as a share of the readings' size."""
    pairs = list(zip(fits, shares, strict=True))
    found = {label: fit.parameters[each.label] for fit, own in pairs for label, each in own.free.items()}
    free, held = {each.label: found[each.label] for each in parameters}, _held(pairs)
    correlations = np.eye(len(free) + len(held))
    correlations[: len(free), : len(free)] = uncertainty.correlations
    # The misfit is that of the levels, unless there are only discharges.
    measured = [fit for fit in fits if fit.rmse_unit == fit.study.units[LENGTH].label] or fits
    result = JointFit(
        title=fits[0].study.part_of.title if fits[0].study.part_of else "",
        solver=", ".join(dict.fromkeys(fit.solver for fit in fits)),
        method="; ".join(dict.fromkeys(fit.method for fit in fits)),
        log=Log.of_parts([(fit.study.test_name, fit.log) for fit in fits]) + log,
        points=sum(fit.points for fit in fits),
        rmse=math.sqrt(sum(fit.rmse**2 * fit.points for fit in measured) / sum(fit.points for fit in measured)),
        rmse_unit=measured[0].rmse_unit,
        parameters=free | held,
        derived=_common([fit.derived for fit in fits]),
        fixed=list(held),
        fits=fits,
        correlations=correlations,
        aicc=aicc,
        assumed=assumed,
    )
    result.log = log.only(WARNING) + result.log  # a disagreement explains the rest
    rows = [
        (
            fit.study.test_name,
            fit.study.well.name,
            fit.method,
            fit.points,
            fit.rmse,
            _alone(fit, scatter),
            fit.rmse_unit,
        )
        for fit, scatter in zip(fits, scatters, strict=True)
    ]
    columns = columns_of(("test", "well", "method", "points", "rmse", "rmse_alone", "unit"), rows)
    result.tables["tests"] = Result(columns, "Tests")
    for name in dict.fromkeys(name for fit in fits for name in fit.tables):
        tables = [(fit.study.test_name, fit.tables[name]) for fit in fits if name in fit.tables]
        result.tables[name] = under_each_other(tables)
    return result


def _alone(fit: Fit, scatter: float) -> float | None:
    return None if math.isnan(scatter) or not fit.rmse_share else fit.rmse * scatter / fit.rmse_share


def _held(pairs: Sequence[tuple[Fit, Shares]]) -> dict[str, Estimate]:
    """A key that the tests hold at different values is listed for each."""
    by_label: dict[str, dict[str, Estimate]] = {}
    for fit, own in pairs:
        for label, each in own.held.items():
            by_label.setdefault(label, {})[in_one_test(fit.study, label)] = fit.parameters[each.label]
    found: dict[str, Estimate] = {}
    for label, by_test in by_label.items():
        found |= by_test if len(set(by_test.values())) > 1 else {label: next(iter(by_test.values()))}
    return found


def _common(derived: Sequence[dict[str, Estimate]]) -> dict[str, Estimate]:
    """Those that hold for every test. T does not, for one, if a test has a thickness of its own."""
    return {
        key: first
        for key, first in derived[0].items()
        if all(key in each and math.isclose(each[key].value, first.value, rel_tol=1e-9) for each in derived)
    }


def under_each_other(tables: Sequence[tuple[str, Result]]) -> Result:
    """Tables with the same columns, each row led by the name of its test."""
    first = tables[0][1]
    rows = [(name, *row.values()) for name, table in tables for row in table.by_row()]
    columns = columns_of(("test", *first.keys()), rows)
    units = ["", *first.units.values()]
    return replace(first, columns=[each._replace(unit=unit) for each, unit in zip(columns, units, strict=True)])
