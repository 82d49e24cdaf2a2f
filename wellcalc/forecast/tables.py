"""Drawdown, flux and inflow profiles as tables."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..errors import InputError
from ..frontend import option
from ..log import Log
from ..model.series import Series
from ..model.study import Study
from ..response.request import Request
from ..response.simulate import Response, simulate
from ..result import Column, Result, check_size, column, column_with_gaps
from ..solvers.methods import method_of
from ..solvers.selection import prepare
from ..units import LENGTH
from . import cautions
from .extremes import find_peaks
from .scales import Scales, scales_of
from .thinning import judge_heads, thinning_thickness, true_heads
from .times import requested_times

MAX_INTERVALS = 10_000


@dataclass(kw_only=True, repr=False)
class Curves(Result):
    """A table against time, with what it takes to work it out at other times."""

    study: Study
    dimensionless: bool = False


@dataclass(kw_only=True, repr=False)
class Drawdowns(Curves):
    measured: dict[str, tuple[np.ndarray, np.ndarray]]  # times and readings by column, in the table's units
    thinning: bool = False


def drawdown_table(study: Study, dimensionless: bool = False, thinning: bool = False) -> Drawdowns:
    study = prepare(study, log := Log())
    site, times, scales = study.site, requested_times(study), scales_of(study, dimensionless, log)
    thickness = thinning_thickness(study, thinning)
    response = simulate_drawdown(study, times, 1)
    values = true_heads(study, response, thickness)
    values = np.where(values > thickness, np.nan, values) if thinning else values
    heads = [column_with_gaps(site.places[place].name, values[:, place], scales.head) for place in site.gauged]
    table = result_of(study, response, [column("time", times, scales.time), *heads], log, thinning)
    measured = measured_drawdowns(study.series, scales)
    return Drawdowns(**vars(table), study=study, dimensionless=dimensionless, measured=measured, thinning=thinning)


def need_places(study: Study) -> None:
    if not study.site.gauged:
        raise study.refusal("there is nowhere to give the drawdown. Add an [[observation]], or well.radius.")


def simulate_drawdown(study: Study, times: np.ndarray, columns_each: int) -> Response:
    """For a table with that many columns for each well and observation."""
    need_places(study)
    check_size(len(times), 1 + columns_each * len(study.site.gauged), study.origin.source)
    return simulate(study, times)


def measured_drawdowns(series: Sequence[Series], scales: Scales) -> dict[str, tuple[np.ndarray, np.ndarray]]:
    levels = [each for each in series if each.kind in ("drawdown", "displacement")]
    return {each.name: (each.times / scales.time.size, each.values / scales.head.size) for each in levels}


def flux_table(study: Study, dimensionless: bool = False) -> Curves:
    """The totals; then the inflow from each layer, if several are screened; then that of each well of a field."""
    study = prepare(study, log := Log())
    times, scales = requested_times(study), scales_of(study, dimensionless, log)
    listed = study.site.wells if study.site.is_field else ()
    tapped = sorted({number for well in study.site.wells for number in study.site.layers_tapped(well)})
    layers = tuple(tapped) if len(tapped) > 1 else ()
    check_size(len(times), 3 + len(layers) + len(listed), study.origin.source)
    response = simulate(study, times, Request(inflow=True, volume=True, layers=layers))
    names, by_layer = study.site.ground.layer_names, response.values[:, response.columns.layers].T
    inflow, volume = response.values[:, response.columns.inflow], response.values[:, response.columns.volume]
    endless = np.isinf(volume).any(axis=1)
    total = volume.sum(axis=1, where=~endless[:, None])
    if endless.any():
        net = inflow[endless].sum(axis=1)
        if (np.abs(net) < 1e-9 * np.abs(inflow[endless]).max()).any():
            raise study.times.fault("values", "asks for the final volume of wells that cancel. Give a finite time.")
        total[endless] = np.copysign(np.inf, net)
    columns = [
        column("time", times, scales.time),
        column("inflow", inflow.sum(axis=1), scales.rate),
        column("volume", total, scales.volume),
        *(column(names[number], values, scales.rate) for number, values in zip(layers, by_layer, strict=True)),
        *(column(well.name, inflow[:, number], scales.rate) for number, well in enumerate(listed)),
    ]
    return Curves(**vars(result_of(study, response, columns, log)), study=study, dimensionless=dimensionless)


def profile_table(study: Study, intervals: int, dimensionless: bool = False) -> Result:
    study = prepare(study, log := Log())
    site, times, scales = study.site, requested_times(study), scales_of(study, dimensionless, log)
    if len(site.wells) > 1:
        raise study.refusal("an inflow profile is of one well, not of a well field. Keep one well.")
    site.ground.need_depth("An inflow profile needs it.")
    if not isinstance(intervals, int | np.integer) or not 1 <= intervals <= MAX_INTERVALS:
        raise InputError(
            f"{option('intervals', intervals)}: give a whole number of pieces from 1 to {MAX_INTERVALS:,}."
        )
    check_size(len(times) * intervals, 4, study.origin.source)
    response = simulate(study, times, Request(pieces=intervals))
    cuts = site.ground.top + np.linspace(site.bores[0].top, site.bores[0].bottom, intervals + 1)
    columns = [
        column("time", np.repeat(times, intervals), scales.time),
        column("top", np.tile(cuts[:-1], len(times)), study.units[LENGTH]),
        column("bottom", np.tile(cuts[1:], len(times)), study.units[LENGTH]),
        column("inflow", response.values[:, response.columns.pieces].ravel(), scales.rate),
    ]
    return result_of(study, response, columns, log)


def result_of(study: Study, response: Response, columns: Sequence[Column], log: Log, thinning: bool = False) -> Result:
    """A table with all that should be said about the response behind it."""
    cautions.judge_properties(study, log)
    if thinning:
        thickness, peaks = study.site.ground.thickness, find_peaks(study, response.times.max())
        judge_heads(study, true_heads(study, peaks.response, thickness).max(axis=0), thinning, log)
    else:
        cautions.judge_response(study, response, log)
    return Result(
        list(columns), study.title, study.solver.name, log + response.log, response.estimate, method_of(study)
    )
