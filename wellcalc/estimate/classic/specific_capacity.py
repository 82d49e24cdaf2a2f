"""T from one reading in the pumped well, given S (Theis et al. 1963; Bradbury and Rothschild 1985).

After changes of rate dQ_i at the times t_i, with Q the present rate and r the well's radius, T solves

    s - C Q^n = (sum(dQ_i W(r^2 S / (4 T (t - t_i)))) + Q (f + 2 sigma b / L)) / (4 pi T)

C Q^n and the skin factor sigma are those that the scenario states, and f is the loss of a screen of length L that
takes only part of the thickness b.
"""

import math

import numpy as np
from scipy.special import exp1, k0

from ...frontend import command, option
from ...log import Log
from ...model.series import Series
from ...model.study import Study
from ...units import LENGTH, NUMBER, TIME, TRANSMISSIVITY
from ..estimates import Estimate
from ..window import Window, series_in
from .assumptions import check_aquifer, storage_time
from .distance import drawdown_at
from .result import Chart, StraightLine, Trace, conclude, fact

_LARGEST_U = 0.4  # W(u) / T is greatest at u = 0.435, so up to here a drawdown has just one T
_MOST_TERMS = 200_000


def specific_capacity(study: Study, window: Window, log: Log) -> StraightLine:
    well, schedule, units = study.well, study.schedule, study.units
    series = next((each for each in series_in(study, window) if each.in_well and each.kind != "recovery"), None)
    if series is None:
        raise study.refusal("specific-capacity needs a drawdown in the pumped well. Give well.data.")
    well.need("radius", "specific-capacity needs it.")
    series = series.only(schedule.rate_at(series.times) != 0)
    time, drawdown = _reading(study, series, window)
    rate, storativity = float(schedule.rate_at(np.array([time]))[0]), _storativity(study, log)
    losses = _losses_at_the_well(study, log)

    def modelled(times: np.ndarray, T: float, S: float) -> np.ndarray:
        elapsed, rates = (times[:, None] - schedule.starts).clip(1e-200), schedule.rate_at(times)
        theis = exp1(well.effective_radius**2 * S / (4 * T * elapsed)) @ schedule.jumps
        return (theis + rates * losses) / (4 * math.pi * T) + well.loss(rates)

    def solved(S: float) -> float | None:
        from scipy.optimize import brentq  # slow to import, and every fit loads this module

        def excess(log_T: float) -> float:
            return float(modelled(np.array([time]), math.exp(log_T), S)[0] - drawdown) / rate

        least = math.log(well.effective_radius**2 * S / (4 * _LARGEST_U * (time - schedule.starts[0])))
        most = least + 80  # where any drawdown is lost in rounding
        return math.exp(brentq(excess, least, most, xtol=1e-12)) if excess(least) > 0 > excess(most) else None

    if (transmissivity := solved(storativity)) is None:
        raise study.refusal(
            f"no transmissivity gives a drawdown of {units.show(drawdown, LENGTH)} after {units.show(time, TIME)}. "
            "Check the rate, the storativity and any well loss, and that drawdown is positive downward."
        )
    if other := solved(storativity / 10):
        log.note(f"A tenth of the storativity would make T {other / transmissivity - 1:.0%} higher.")
    check_aquifer(study, log, [], abs(drawdown))
    _check_well(study, log, time, transmissivity)

    capacity, fitted = units.specific_capacity(), modelled(series.times, transmissivity, storativity)
    times, values = np.append(series.times, time), np.append(series.values, drawdown) / units[LENGTH].size
    used, curve = np.arange(len(times)) == len(series.times), np.append(fitted, drawdown) / units[LENGTH].size
    trace = Trace("well", times / units[TIME].size, values, used, curve)
    chart = Chart(f"time [{units[TIME].label}]", f"drawdown [{units[LENGTH].label}]", "x", [trace])
    facts = {
        "specific_capacity": Estimate(rate / drawdown / capacity.size, capacity.label),
        "assumed_storativity": fact(study, storativity, NUMBER),
    }
    parameters = {"aquifer.transmissivity": fact(study, transmissivity, TRANSMISSIVITY)}
    result = conclude(study, log, "specific-capacity", parameters, times[used], np.zeros(1), [chart], facts, exact=True)
    result.method = "Specific capacity"
    return result


def _reading(study: Study, series: Series, window: Window) -> tuple[float, float]:
    """The time and the drawdown: at the time that is asked for, or else the last while the pump runs."""
    if not len(series.times):
        raise study.refusal(f"no reading of {series.file.name} was taken while the pump ran. Check the times.")
    if window.at is None:
        return float(series.times[-1]), float(series.values[-1])
    if (drawdown := drawdown_at(study, series, window.at)) is None:
        raise study.refusal(
            f"{series.file.name} has no readings at or on both sides of {study.units.show(window.at, TIME)} with the "
            f"pump running. Choose another time with {option('at')}."
        )
    return window.at, drawdown


def _storativity(study: Study, log: Log) -> float:
    """Of the layers that the well taps, with a water table's specific yield."""
    ground, total = study.site.ground, 0.0
    for number in study.site.layers_tapped(study.well):
        layer = ground.stated_layer(number)
        own = layer.storativity or layer.specific_storage * layer.thickness
        drains = layer.specific_yield if ground.aquifer.type in (None, "unconfined") else 0.0
        if not own + drains:
            layer.need("storativity", "specific-capacity needs a likely one, such as 1e-4 in a confined aquifer.")
        if drains:
            log.note("The storativity is taken to include the specific yield, as it does once delayed yield is over.")
        total += own + drains
    return total


def _losses_at_the_well(study: Study, log: Log) -> float:
    """f + 2 sigma b / L. For a screen from depth d to l, once flow to it is steady (Hantush 1961, uniform flux):

    f = 4 b^2 / (pi L)^2 sum((sin(n pi l / b) - sin(n pi d / b))^2 K0(n pi r sqrt(Kz / Kr) / b) / n^2)
    """
    site, well, skin = study.site, study.well, 2 * max(study.well.skin_factor, 0.0)
    if not site.partially_screened:
        return skin
    layers, screens, faces = site.layers_tapped(well), site.ground.tapped(site.screens(well)), site.ground.faces
    layer = site.ground.stated_layer(layers[0])
    if len(layers) > 1 or layer.vertical_conductivity:
        raise study.refusal(
            "specific-capacity allows for a partial screen only within one layer, whose anisotropy is given as a "
            f"ratio. Use {command('fit')}."
        )
    thickness, length = site.thickness_tapped(well), sum(bottom - top for top, bottom in screens)
    step = math.pi * well.effective_radius * math.sqrt(layer.anisotropy) / thickness
    n = np.arange(1, min(int(20 / step), _MOST_TERMS) + 2)
    ends = np.sin(np.pi * n[:, None, None] * (np.array(screens) - faces[layers[0]]) / thickness)
    series = np.sum((ends[..., 1] - ends[..., 0]).sum(axis=1) ** 2 * k0(n * step) / n**2)
    log.note(f"The partial screen is allowed for, with an anisotropy Kz/Kr of {layer.anisotropy:g}.")
    return float(4 * (thickness / (math.pi * length)) ** 2 * series + skin * thickness / length)


def _check_well(study: Study, log: Log, time: float, transmissivity: float) -> None:
    well, show = study.well, study.units.show
    if well.skin:
        log.warn(f"The method ignores the skin ring, so its T is an apparent one; {command('fit')} allows for it.")
    elif not well.gives("skin_factor") and not well.gives("loss_coefficient"):
        log.warn(
            "The well is taken to have no skin and no well loss. Most wells have some, so T is likely too low, and "
            "may be so by half or more."
        )
    lasts = storage_time(study, 1 / (4 * math.pi * transmissivity))
    if study.schedule.stages().elapsed_at(np.array([time]))[0] < lasts:
        log.warn(
            f"Casing storage lasts about {show(lasts, TIME)}, and the reading falls within that, which makes T too "
            f"high. Take a later one, or use {command('fit')}."
        )
