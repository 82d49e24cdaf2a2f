"""Naming the stretches of a slug test by the shape of ln(H/H0) against time, as Butler (1998) reads it.

The level's rate of decay, -d ln H / dt, is constant where Hvorslev's and Bouwer and Rice's lines hold. It is measured
over each fall by a set factor, and held against its value in those methods' windows. A threshold with no source is
judgement.
"""

from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

import numpy as np

from ...model.series import Series
from ...model.study import Study
from ...units import TIME, to_digits
from ..classic.head_window import decaying_readings, run_between
from ..derivative import log_derivative
from ..regression import Regression, regress
from .names import Kind, Regime
from .stage import Stage

_FALL = 1.5  # the factor in H over which a rate of decay is measured
_FEWEST_READINGS = 3  # in one fall: two make a line, and a third gives it an error
_REFERENCE_HEAD = 0.2  # H/H0, which the usual windows of both methods hold
_SAME_RATE = 1.25  # the factor within which two rates count as one; K by a straight line is then as good as the method
_STANDARD_ERRORS = 3  # by which two rates must differ besides
_LOWEST_HEAD = 0.02  # H/H0 below which any error of the static level shapes the curve
_ABOVE_NOISE = 5.0  # times the noise: a level that stands clear of it
_MEDIAN_SECOND_DIFFERENCE = 1.65  # of Gaussian white noise, in standard deviations: 0.6745 sqrt(6)
_FEWEST_TO_HALVE = 10  # readings, from which the later half alone can show the noise


class _Fall(NamedTuple):
    readings: np.ndarray  # their indices in the stage
    line: Regression  # whose slope is the rate of decay


def slug_stage(series: Series, smoothing: float, displacement: float) -> Stage:
    """Its `specific_drawdown` is H/H0, and its `level_change` is H with the slug's sign taken out."""
    series = replace(series.only(series.times > 0), kind="displacement")
    sign = float(np.sign(max(series.values, key=abs, default=0)) or 1)
    log_time = np.log(series.times)
    return Stage(
        series=series,
        label="",
        from_rest=True,
        start=0.0,
        rate=-sign,  # so that a level on its way back has a positive slope in the plot
        rate_change=1.0,
        superposition_time=log_time,
        specific_drawdown=sign * series.values / abs(displacement),
        level_change=sign * series.values,
        derivative=log_derivative(log_time, series.values, smoothing),
        equivalent_time=series.times,
    )


def slug_regimes(study: Study, series: Series, stage: Stage) -> list[Regime]:
    if series.swing_time():
        return [stage.throughout(Kind.OSCILLATION)]
    heads = stage.specific_drawdown
    noise_floor = _ABOVE_NOISE * _noise(heads)
    falls = _falls(stage.times, heads, max(_LOWEST_HEAD, noise_floor))
    if len(falls) < 2:
        noise_hides_two_falls = noise_floor > heads.max() / _FALL**2
        return [stage.throughout(Kind.TOO_NOISY if noise_hides_two_falls else Kind.TOO_SHORT)]

    reference = int(np.argmin([abs(np.log(np.median(heads[fall.readings]) / _REFERENCE_HEAD)) for fall in falls]))
    kinds = _kinds([fall.line for fall in falls], reference)
    regimes = []
    for kind, run in groupby(zip(kinds, falls, strict=True), lambda pair: pair[0]):
        readings = np.concatenate([fall.readings for _, fall in run])
        remark = _extent(study, stage.times[readings], heads[readings]) if kind is Kind.EXPONENTIAL_DECAY else ""
        regimes.append(Regime(kind, int(readings[0]), int(readings[-1]), remark=remark))
    return regimes


def _noise(heads: np.ndarray) -> float:
    """Its standard deviation. Sparse readings make the early curve look noisy, so the later half is tried alone too."""
    parts = [heads, heads[len(heads) // 2 :]] if len(heads) >= _FEWEST_TO_HALVE else [heads]
    return min(float(np.median(np.abs(np.diff(part, 2)))) for part in parts) / _MEDIAN_SECOND_DIFFERENCE


def _decay_line(times: np.ndarray, heads: np.ndarray) -> Regression | None:
    line = regress(-times, np.log(heads))
    return line if line and line.slope > 0 else None


def _falls(times: np.ndarray, heads: np.ndarray, lowest_head: float) -> list[_Fall]:
    """In order of time. A fall with too few readings is joined to the next."""
    decaying = decaying_readings(heads)
    falls = []
    start = 0
    head = heads[decaying].max(initial=0)
    while head > lowest_head:
        head /= _FALL
        stop = run_between(heads[decaying], max(head, lowest_head), np.inf).stop
        readings = decaying[start:stop]
        if len(readings) >= _FEWEST_READINGS and (line := _decay_line(times[readings], heads[readings])):
            falls.append(_Fall(readings, line))
            start = stop
    return falls


def _kinds(lines: list[Regression], reference: int) -> list[Kind]:
    """Of each fall, from its line and that of the `reference` fall."""
    earlier = _outward(lines[reference], lines[:reference][::-1], faster=Kind.FAST_START, slower=Kind.SLOW_START)
    later = _outward(lines[reference], lines[reference + 1 :], faster=Kind.FAST_END, slower=Kind.SLOW_TAIL)
    # Any curve is straight over one fall, so the reference is exponential only if a neighbour is too.
    middle = Kind.EXPONENTIAL_DECAY if Kind.EXPONENTIAL_DECAY in earlier + later else (earlier or later)[0]
    return [*reversed(earlier), middle, *later]


def _outward(reference: Regression, lines: list[Regression], faster: Kind, slower: Kind) -> list[Kind]:
    """Away from the reference, the decay is exponential until a rate differs, and has one name from there on."""
    for index, line in enumerate(lines):
        ratio = line.slope / reference.slope
        error = np.hypot(line.slope_error, reference.slope_error)
        if max(ratio, 1 / ratio) > _SAME_RATE and abs(line.slope - reference.slope) > _STANDARD_ERRORS * error:
            return [Kind.EXPONENTIAL_DECAY] * index + [faster if ratio > 1 else slower] * (len(lines) - index)
    return [Kind.EXPONENTIAL_DECAY] * len(lines)


def _extent(study: Study, times: np.ndarray, heads: np.ndarray) -> str:
    """The remark on an exponential decay."""
    line = _decay_line(times, heads)
    if line is None:
        return ""
    unit = study.units[TIME]
    time_lag = f"{to_digits(1 / line.slope / unit.size, 2):g} {unit.label}"
    return f"it runs from H/H0 = {heads[0]:.2g} to {heads[-1]:.2g}, with a time lag of {time_lag}"
