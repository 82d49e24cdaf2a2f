"""Naming the stretches of a slug test by the shape of ln(H/H0) against time, as Butler (1998) reads it.

The level's rate of decay, -d ln H / dt, is constant where Hvorslev's and Bouwer and Rice's lines hold. It is measured
over each fall by a set factor, and held against its value at H/H0 = 0.2, the middle of those methods' windows.
"""

from itertools import groupby

import numpy as np

from ...model.series import Series
from ...model.study import Study
from ...units import TIME, to_digits
from ..classic.head_window import decay, run_between
from ..derivative import log_derivative
from ..regression import Regression, regress
from .names import EXPONENTIAL, FAST_END, FAST_START, NOISY, OSCILLATION, SHORT, SLOW_START, TAIL
from .regimes import Regime
from .stage import Stage

_FALL = 1.5  # the factor in H over which a rate of decay is measured
_REFERENCE = 0.2  # H/H0
_ALIKE = 1.25  # the factor within which two rates count as one; K by a straight line is then as good as the method
_FLOOR = 0.02  # H/H0 below which any error of the static level shapes the curve
_CLEAR = 5.0  # times the noise: a level that stands clear of it
_FEWEST = 3  # readings in one fall


def slug_stage(study: Study, series: Series, smoothing: float) -> Stage:
    """`change` is the displacement with the slug's sign taken out, and the derivative is that of the readings."""
    series = series.only(series.times > 0)
    sign, x = float(np.sign(max(series.values, key=abs, default=0)) or 1), np.log(series.times)
    return Stage(
        name=series.name,
        kind="displacement",
        label="",
        first=True,
        start=0.0,
        rate=-sign,  # so that a level on its way back has a positive slope in the plot
        jump=1.0,
        distance=study.well.radius,
        in_well=True,
        times=series.times,
        readings=series.values,
        x=x,
        specific=sign * series.values / abs(study.head),
        change=sign * series.values,
        derivative=log_derivative(x, series.values, smoothing),
        equivalent_time=series.times,
    )


def slug_regimes(study: Study, series: Series, stage: Stage) -> list[Regime]:
    heads, everything = stage.specific, (0, len(stage.times) - 1)
    if series.swing_time():
        return [Regime(OSCILLATION, *everything)]
    noise = float(np.median(np.abs(np.diff(heads, 2)))) / 1.65  # of white noise, from its second differences
    late = float(np.median(np.abs(np.diff(heads[len(heads) // 2 :], 2)))) / 1.65 if len(heads) > 9 else noise
    noise, places = min(noise, late), decay(heads)  # sparse readings make the early curve itself look noisy
    falls = _falls(stage, places, max(_FLOOR, _CLEAR * noise))
    if len(falls) < 2:
        return [Regime(NOISY if _CLEAR * noise > heads.max() / _FALL**2 else SHORT, *everything)]
    middle = int(np.argmin([abs(np.log(np.median(heads[own]) / _REFERENCE)) for own, _ in falls]))
    names = _names([line for _, line in falls], middle)
    found = []
    for name, group in groupby(zip(names, falls, strict=True), lambda each: each[0]):
        own = np.concatenate([own for _, (own, _) in group])
        caveat = ""
        if name == EXPONENTIAL and (line := _decay_line(stage, own)):
            lag = f"{to_digits(1 / line.slope / study.units[TIME].size, 2):g} {study.units[TIME].label}"
            caveat = f"It runs from H/H0 = {heads[own[0]]:.2g} to {heads[own[-1]]:.2g}, with a time lag of {lag}."
        found.append(Regime(name, int(own[0]), int(own[-1]), caveat=caveat))
    return found


def _decay_line(stage: Stage, own: np.ndarray) -> Regression | None:
    line = regress(-stage.times[own], np.ones(len(own)), np.log(stage.specific[own]))
    return line if line and line.slope > 0 else None


def _falls(stage: Stage, places: np.ndarray, floor: float) -> list[tuple[np.ndarray, Regression]]:
    """The readings of each fall, and their line. A fall with too few is joined to the next."""
    heads, found, start = stage.specific[places], [], 0
    level = heads.max(initial=0)
    while level > floor:
        level /= _FALL
        end = run_between(heads, max(level, floor), np.inf).stop
        if end - start >= _FEWEST and (line := _decay_line(stage, places[start:end])):
            found.append((places[start:end], line))
            start = end
    return found


def _names(lines: list[Regression], middle: int) -> list[str]:
    """Outward from the `middle` one, the decay is exponential until a rate differs, and has one name from there on."""
    names, reference = [EXPONENTIAL] * len(lines), lines[middle]
    earlier, later = range(middle, -1, -1), range(middle, len(lines))
    for side, faster, slower in ((earlier, FAST_START, SLOW_START), (later, FAST_END, TAIL)):
        name = EXPONENTIAL
        for index in side:
            line = lines[index]
            ratio, error = line.slope / reference.slope, np.hypot(line.slope_error, reference.slope_error)
            differs = max(ratio, 1 / ratio) > _ALIKE and abs(line.slope - reference.slope) > 3 * error
            if name == EXPONENTIAL and differs:
                name = faster if ratio > 1 else slower
            names[index] = name
    if names.count(EXPONENTIAL) == 1:  # any curve is straight over so short a fall
        names[middle] = names[middle - 1 if middle else 1]
    return names
