"""First estimates of T and S, straight from the readings."""

import math

import numpy as np
from scipy.special import exp1

from ...kinds import CONSTANT_RATE, SLUG
from ...model.schedule import Schedule
from ...model.study import Study

_MAX_POINTS, _MAX_STEPS = 200, 30


def first_estimates(study: Study, several: bool) -> list[tuple[float, float]]:
    """Pairs of T and S, the likeliest first. `several` asks also for those of the early and the late readings."""
    site, ground, bore = study.site, study.site.ground, study.site.bores[0]
    if study.test_type == CONSTANT_RATE:
        return _match_theis(study, several)
    storativities = [1e-5 * ground.thickness if ground.has_depth else 1e-4, 1e-2, 1e-6]
    # T times the drawdown per unit inflow, by a shape factor like Hvorslev's.
    slenderness = bore.length / bore.radius if ground.has_depth else 200
    tapped = site.thickness_tapped(study.well) or 1.0
    shape = tapped * math.log(3 + slenderness) / (2 * math.pi * bore.length)
    own = next((each for each in study.series if not each.at_observation), None)
    if own is None or not study.head or not own.values.any():
        times = np.concatenate([each.times for each in study.series])
        diffusivity = np.median([site.distance(each) for each in site.observations] or [1.0]) ** 2 / np.median(times)
        return [(float(diffusivity * storativity), storativity) for storativity in storativities]
    transmissivity = 1e-4
    if study.test_type == SLUG:
        # Hvorslev: the area under H/H0 is the time lag. That holds for a level that oscillates, too.
        times, heads = np.append(0, own.times), np.append(1, own.values / study.head)
        lag = max(float(np.trapezoid(heads, times)) / max(1 - heads[-1], 0.02), 0.02 * (own.swing_time() or times[1]))
        transmissivity = bore.casing_area * shape / lag
    elif own.is_discharge:
        transmissivity = 1.5 * shape * float(np.abs(own.values).mean() / abs(study.head))
    return [(transmissivity, storativity) for storativity in storativities]


def _match_theis(study: Study, several: bool) -> list[tuple[float, float]]:
    """Slide Theis's curve over the readings: for each diffusivity T/S, the best 1/T follows by linear least squares."""
    site, series = study.site, study.series
    counts = [len(each.times) for each in series]
    sample = slice(None, None, 1 + sum(counts) // _MAX_POINTS)
    where = np.repeat([site.position(site.places[site.number_of(each.name)]) for each in series], counts)[sample]
    recovery = np.repeat([each.kind == "recovery" for each in series], counts)[sample]
    times = np.concatenate([each.times for each in series])[sample]
    values = np.concatenate([each.values for each in series])[sample]
    distances = [np.maximum(np.abs(where - well.position), well.effective_radius or 0.1) for well in site.wells]
    arrival = np.log10(np.min(distances, axis=0) ** 2 / (4 * times.clip(1e-9)))
    diffusivity = 10 ** np.arange(arrival.min() - 1, arrival.max() + 8, 0.25)[:, None]

    def theis(when: np.ndarray) -> np.ndarray:
        total = np.zeros((len(diffusivity), len(when)))
        for schedule, distance in zip(study.schedules, distances, strict=True):
            starts, rates = _few_steps(schedule)
            for start, jump in zip(starts, np.diff(rates, prepend=0), strict=True):
                on = when > start
                total[:, on] += jump * exp1(distance[on] ** 2 / (4 * diffusivity * (when[on] - start))) / (4 * np.pi)
        return total

    curves = theis(times)
    if recovery.any() and math.isfinite(study.schedule.stop):
        curves = np.where(recovery, theis(np.full_like(times, study.schedule.stop)) - curves, curves)
    early, late = np.quantile(times, [0.4, 0.6])
    found = []
    for part in [times > 0, times <= early, times >= late][: 3 if several else 1]:
        overlap, power = curves[:, part] @ values[part], (curves[:, part] ** 2).sum(axis=1) + 1e-200
        best = int(np.argmax(overlap.clip(0) ** 2 / power))
        if overlap[best] > 0:
            transmissivity = float(power[best] / overlap[best])
            found.append((transmissivity, transmissivity / float(diffusivity[best, 0])))
    return found or [(1e-3, 1e-4)]


def _few_steps(schedule: Schedule) -> tuple[np.ndarray, np.ndarray]:
    """A long history with runs of steps replaced by their mean rate."""
    starts, rates = schedule.starts, schedule.rates
    if len(starts) <= _MAX_STEPS:
        return starts, rates
    kept = np.unique(np.linspace(0, len(starts) - 1, _MAX_STEPS).round().astype(int))
    pumped = schedule.volume_at(starts[kept])
    return starts[kept], np.append(np.diff(pumped) / np.diff(starts[kept]), rates[-1])
