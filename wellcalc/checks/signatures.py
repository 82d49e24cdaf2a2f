"""How each thing that a model may lack would change the drawdown: a barrier, a river, leakage, storage and losses.

These are Theis's curve and its late-time relatives, for the fitted T and S. They cost no run of the model, and need
only be good enough to tell what a misfit looks like. With W the well function, Ein(x) = 0.5772 + ln x + W(x), and tau
the time at which the effect shows, each change of rate dQ adds dQ / (4 pi T) times:

    a barrier      W(tau/t)                       its image well (Ferris and others 1962); a river's is negative
    leakage       -Ein(t/tau)                     Hantush and Jacob's (1955) function less Theis's, late
    slow storage  -Ein(t/tau) + Ein(t/(n tau))    for n times the storage in the end (Warren and Root 1963)
"""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import exp1

from ..kinds import CONSTANT_RATE
from ..model.series import Series
from ..model.study import Study

_TIMES_PER_CYCLE = 3  # values of tau
_LATEST_SHOWING = 4.0  # times the last reading's time: an image well of that tau is only just felt
_MOST_STAGES = 30
_USUAL_RADIUS = 0.1  # m, for a well that has none
_WIDEST_CASING = 0.3  # m, the radius that a casing may have whatever the borehole's
_WELL_FUNCTION = 30.0  # in a pumped well with a heavy skin

Kernel = Callable[[np.ndarray, Series], np.ndarray]  # from the times since a change of rate, which are all positive


class Signature(NamedTuple):
    cause: str  # in words, such as "a barrier"
    changes: np.ndarray  # [variant, reading]: of the model's values in all the series, one after another
    most: float  # the largest multiple of such a change that real ground could give


def signatures(study: Study, series: Sequence[Series]) -> Iterator[Signature]:
    """Of what the study lacks. Only a pumping test has any."""
    if study.test_type != CONSTANT_RATE or len(study.schedule.stages().starts) > _MOST_STAGES:
        return
    site, ground = study.site, study.site.ground
    first = min(readings.times[0] for readings in series)
    last = _LATEST_SHOWING * max(readings.times[-1] for readings in series)
    tau = np.geomspace(first, last, 2 + int(_TIMES_PER_CYCLE * math.log10(last / first)))[:, None]
    image = _superposed(study, series, lambda t, _: exp1(tau / t))
    yield Signature("a barrier", image, most=3.0)  # two at right angles have three images
    yield Signature("a river", -image, most=1.5)
    leakage = _superposed(study, series, lambda t, readings: -_ein(t / tau) * np.exp(-_u(study, readings, t)))
    if not ground.leaky:
        yield Signature("leakage", leakage, most=2.0)
    if not ground.unconfined and not ground.matrix_storativity:
        later = [_TIMES_PER_CYCLE, 2 * _TIMES_PER_CYCLE]  # n is 10 or 100
        slow = [leakage[:-shift] - leakage[shift:] for shift in later if shift < len(tau)]
        if slow:
            yield Signature("delayed yield (or double porosity)", np.vstack(slow), most=2.0)
    if site.is_field:
        return
    # A casing's tau is its area times the drawdown per unit rate, and the aquifer's share of a change 1 - exp(-t/tau).
    widest = max(2 * study.well.radius, _WIDEST_CASING)
    brief = tau[tau[:, 0] < widest**2 * _WELL_FUNCTION / (4 * ground.transmissivity)]
    if not study.well.casing_radius and len(brief):
        stored = _superposed(study, series, lambda t, readings: -np.exp(-t / brief) * exp1(_u(study, readings, t)))
        yield Signature("casing storage", stored, most=2.0)
    if any(readings.in_well for readings in series):
        rates = np.concatenate([study.schedule.rate_at(readings.times) * readings.in_well for readings in series])
        losses = np.array([rates, rates * np.abs(rates), -rates]) / np.array([[1], [abs(study.peak_rate)], [1]])
        yield Signature("a skin or well loss", losses / (4 * np.pi * ground.transmissivity), most=math.inf)


def _ein(x: np.ndarray) -> np.ndarray:
    return np.euler_gamma + np.log(x) + exp1(x)


def _u(study: Study, series: Series, times: np.ndarray) -> np.ndarray:
    """Theis's r^2 S / (4 T t)."""
    ground = study.site.ground
    return (study.site.distance(series.place) or _USUAL_RADIUS) ** 2 / (4 * ground.greatest_diffusivity * times)


def _superposed(study: Study, series: Sequence[Series], kernel: Kernel) -> np.ndarray:
    """[variant, reading]: the kernel summed over the changes of rate, as a drawdown or as a recovery."""
    stages = study.schedule.stages()

    def drawdown(readings: Series, times: np.ndarray) -> np.ndarray:
        terms = [
            jump * (times > start) * kernel(np.where(times > start, times - start, 1.0), readings)
            for start, jump in zip(stages.starts, stages.jumps, strict=True)
        ]
        return np.sum(terms, axis=0) / (4 * np.pi * study.site.ground.transmissivity)

    changes = []
    for readings in series:
        change = drawdown(readings, readings.times)
        is_recovery = readings.kind == "recovery"
        changes.append(drawdown(readings, np.array([stages.stop])) - change if is_recovery else change)
    return np.hstack(changes)
