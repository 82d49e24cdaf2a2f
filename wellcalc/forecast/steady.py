"""The steady state, and when a boundary is first felt and flow becomes steady."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..errors import InputError
from ..frontend import option
from ..kinds import CONSTANT_HEAD, SLUG
from ..log import Log
from ..model.schedule import is_after
from ..model.study import Study
from ..response.request import Points, Request
from ..response.simulate import simulate
from ..response.steady_state import why_never_steady
from ..result import Result, cells, column
from ..solvers.selection import prepare
from ..units import LENGTH, to_digits
from .scales import scales_of
from .tables import result_of
from .times import response_times

_PER_DECADE = 100
_FINEST = 1e-7  # the dimensionless difference that the solvers can still resolve


def steady_table(study: Study, within: float = 1e-5, dimensionless: bool = False, is_length: bool = False) -> Result:
    """A row per well and observation.

    `within` is a difference in drawdown (m) if it `is_length`. Otherwise it is one in Wang and Yeh's (2008)
    dimensionless terms: in 2 pi T s/Q at constant rate, and else in s/s_w, or for a flowing well itself
    in Q/(2 pi T s_w).
    """
    study = prepare(study, log := Log())
    T = study.site.ground.transmissivity
    drawdown_scale = abs(study.peak_rate) / (2 * math.pi * T) or abs(study.head) or 1.0
    within = within / drawdown_scale if is_length else within
    if within < _FINEST or (within > 0.5 and not is_length) or math.isnan(within):
        least = study.units.show(_FINEST * drawdown_scale, LENGTH)
        raise InputError(
            f"{option('within')}: give a drawdown of {least} or more, such as {option('within', '1 cm')}, or a bare "
            "dimensionless difference from 1e-7 to 0.5."
        )
    tolerance = min(study.solver.tolerance, max(within / 10, 1e-6))
    study = replace(study, solver=replace(study.solver, tolerance=tolerance, inversion="auto"))
    site, scales, reason = study.site, scales_of(study, dimensionless, log), why_never_steady(study)
    # What never settles is not followed: one cycle shows that the scenario is sound.
    endless = study.schedule.repeats_for_ever
    followed = study.schedule.until(study.schedule.longest_period) if endless else study.schedule
    changes = np.append(0.0, followed.changes)
    times = changes[-1:] if endless else _sample_times(study, changes, 1e4 if reason else max(1e4, 10 / within))
    request = Request(Points.of(site, site.observations), inflow=True)
    response = simulate(study, times if reason else np.append(times, math.inf), request)
    values, final = response.values[: len(times)], response.values[-1]

    count = len(site.places)
    watched = list(range(count))  # each row's column in the response
    sizes = np.full(count, drawdown_scale)
    if study.test_type == CONSTANT_HEAD and study.schedule.runs_on:
        watched[0], sizes[0] = response.columns.inflow.start, 2 * math.pi * T * sizes[0]

    def crossings(other: np.ndarray, first: bool) -> list[float | None]:
        gaps = np.abs(values - other)[:, watched] / sizes
        return [_crossing(times, changes, gap, within, first) for gap in gaps.T]

    def gauged(found: Sequence[float | None]) -> list[float | None]:
        return [value if place in site.gauged else None for place, value in enumerate(found)]

    nothing: list[float | None] = [None] * count
    felt = settled = drawdowns = rates = nothing
    if (site.outline.bounded or site.ground.leaky) and not endless:
        felt = crossings(simulate(_unbounded(study), times, request, response.resolution).values, first=True)
    if not reason:
        settled, drawdowns = crossings(final, first=False), final[:count].tolist()
        rates = [*final[response.columns.inflow], *nothing[len(site.wells) :]]
    rule_felt, rule_steady = _wang_yeh_rules(study)
    columns = [
        cells("name", [place.name for place in site.places]),
        column("drawdown", gauged(drawdowns), scales.head),
        column("rate", rates, scales.rate),
        column("felt", gauged(felt), scales.time),
        column("steady", gauged(settled), scales.time),
        column("felt_wang_yeh", [rule_felt] * count, scales.time),
        column("steady_wang_yeh", [rule_steady] * count, scales.time),
        cells("remark", [reason and reason.removeprefix("there is "), *nothing[1:]]),
    ]
    if any(time is not None for time in (*felt, *settled)):
        amount = study.units.show(to_digits(within * drawdown_scale, 3), LENGTH)
        log.note(
            f"felt is when the drawdown first differs by {amount} ({within:.3g} in dimensionless terms) from that "
            "without a boundary or leakage, and steady is when it last differs by as much from the final one."
            + ("" if is_length else f" For a difference that could be measured, give {option('within', '1 cm')}.")
        )
    return result_of(study, response._replace(values=(0 * final if reason else final)[None]), columns, log)


def _unbounded(study: Study) -> Study:
    """Without its boundaries, or if it has none, without leakage."""
    if study.site.outline.bounded:
        return study.with_site(boundaries=())
    return study.with_site(ground=study.site.ground.sealed())


def _sample_times(study: Study, changes: np.ndarray, beyond: float) -> np.ndarray:
    """Dense in the log of the time since each change; of a long schedule, since the first and last few."""
    first, last = response_times(study)
    first, last = first / 1e3, max(last, changes[-1]) * beyond
    lags = np.geomspace(first, last, round(_PER_DECADE * math.log10(last / first)))
    spans = list(zip(changes, np.diff(changes, append=np.inf), strict=True))
    after = [change + lags[(lags > 1e-11 * change) & (lags < span)] for change, span in spans[:20] + spans[-20:]]
    return np.unique(np.concatenate([changes[1:], *after]))


def _crossing(times: np.ndarray, changes: np.ndarray, gap: np.ndarray, within: float, first: bool) -> float | None:
    """When `gap` first rises to `within`, or last falls to it."""
    above = np.flatnonzero(gap > within)
    if not len(above):
        return None if first else 0.0
    index = above[0] - 1 if first else above[-1]
    if index in (-1, len(times) - 1):
        return 0.0 if first else None
    change = changes[is_after(times[index + 1], changes)][-1]
    earlier, later = times[index : index + 2] - change
    before, after = np.log(np.maximum(gap[index : index + 2], 1e-6 * within) / within)
    return float(change + (earlier * (later / earlier) ** (before / (before - after)) if earlier > 0 else 0))


def _wang_yeh_rules(study: Study) -> tuple[float | None, float | None]:
    """Their table II, a rule of thumb for a well at the centre of a fixed-head circle in a confined aquifer."""
    ground, circle, schedule = study.site.ground, study.site.outline.circle, study.schedule
    confined = not (ground.unconfined or ground.leaky or ground.matrix_storativity or ground.layer_names)
    if not (circle and circle.fixed_head and confined) or schedule.varies or study.test_type == SLUG:
        return None, None
    scale = circle.radius**2 * ground.storativity / ground.transmissivity
    if study.test_type == CONSTANT_HEAD:
        return 0.1 * scale, 4 * scale
    return (0.03 * scale, 8 * scale) if study.well.radius else (scale / 16, 25_000 * scale)
