"""A finished fit to several tests."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from ...log import Log
from ...result import Result, columns_of
from ...scenario.listing import in_one_test
from ...scenario.site_findings import log_in_site
from ...units import LENGTH
from ..estimates import Estimate, Estimates
from .conclusion import Settled, aicc, with_held_keys
from .result import Fit, correlation_table, correlations_by_key
from .sharing import Shares

_MOST_CORRELATED = 20  # keys, whose table of correlations a terminal can still show


class Member(NamedTuple):
    """One test of a joint fit."""

    fit: Fit  # at the joint estimates
    shares: Shares
    rmse_share_alone: float  # its misfit in its own fit, as a share of the readings' size; NaN if that tells nothing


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
        correlations = correlation_table(self.free, self.correlations) if len(self.free) <= _MOST_CORRELATED else None
        return super().readable() + ([correlations] if correlations else [])


def joined(members: Sequence[Member], settled: Settled, log: Log, assumed: dict[str, float]) -> JointFit:
    fits = [member.fit for member in members]
    estimates = {
        label: member.fit.parameters[parameter.label]
        for member in members
        for label, parameter in member.shares.free.items()
    }
    free = {parameter.label: estimates[parameter.label] for parameter in settled.minimum.misfit.parameters}
    held = _held(members)
    # The misfit is that of the levels, unless there are only discharges.
    measured = [fit for fit in fits if fit.rmse_unit == fit.study.units[LENGTH].label] or fits
    result = JointFit(
        title=fits[0].study.part_of.title if fits[0].study.part_of else "",
        solver=", ".join(dict.fromkeys(fit.solver for fit in fits)),
        method="; ".join(dict.fromkeys(fit.method for fit in fits)),
        log=log + Log.of_parts([(fit.study.test_name, log_in_site(fit.study, fit.log)) for fit in fits]),
        points=sum(fit.points for fit in fits),
        rmse=math.sqrt(sum(fit.rmse**2 * fit.points for fit in measured) / sum(fit.points for fit in measured)),
        rmse_unit=measured[0].rmse_unit,
        parameters=free | held,
        derived=_common([fit.derived for fit in fits]),
        fixed=list(held),
        fits=fits,
        correlations=with_held_keys(settled.uncertainty.correlations, len(free) + len(held)),
        aicc=aicc(settled.minimum),
        assumed=assumed,
    )
    headers = ("test", "well", "method", "points", "rmse", "rmse_alone", "unit")
    result.tables["tests"] = Result(columns_of(headers, list(map(_row, members))), "Tests")
    for name in dict.fromkeys(name for fit in fits for name in fit.tables):
        tables = [(fit.study.test_name, fit.tables[name]) for fit in fits if name in fit.tables]
        result.tables[name] = under_each_other(tables)
    return result


def _row(member: Member) -> tuple[object, ...]:
    fit = member.fit
    is_known = fit.rmse_share and not math.isnan(member.rmse_share_alone)
    rmse_alone = fit.rmse * member.rmse_share_alone / fit.rmse_share if is_known else None
    return fit.study.test_name, fit.study.well.name, fit.method, fit.points, fit.rmse, rmse_alone, fit.rmse_unit


def _held(members: Sequence[Member]) -> dict[str, Estimate]:
    """A key that the tests hold at different values is listed for each."""
    by_label: dict[str, dict[str, Estimate]] = {}
    for fit, shares, _ in members:
        for label, parameter in shares.held.items():
            by_label.setdefault(label, {})[in_one_test(fit.study, label)] = fit.parameters[parameter.label]
    held: dict[str, Estimate] = {}
    for label, by_test in by_label.items():
        held |= by_test if len(set(by_test.values())) > 1 else {label: next(iter(by_test.values()))}
    return held


def _common(derived: Sequence[dict[str, Estimate]]) -> dict[str, Estimate]:
    """Those that hold for every test. T does not, for one, if a test has a thickness of its own."""
    return {
        key: first
        for key, first in derived[0].items()
        if all(key in of_test and math.isclose(of_test[key].value, first.value, rel_tol=1e-9) for of_test in derived)
    }


def under_each_other(tables: Sequence[tuple[str, Result]]) -> Result:
    """Tables with the same columns, each row led by the name of its test."""
    first = tables[0][1]
    rows = [(name, *row.values()) for name, table in tables for row in table.by_row()]
    columns = columns_of(("test", *first.keys()), rows)
    units = ["", *first.units.values()]
    return replace(first, columns=[column._replace(unit=unit) for column, unit in zip(columns, units, strict=True)])
