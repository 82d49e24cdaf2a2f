"""Hvorslev's (1951) and Bouwer and Rice's (1976) lines through ln H against time. With T0 = -1 / slope,

    K = rc^2 ln(Re / rw) / (2 L T0)

for a screen of length L and a casing of radius rc. They differ in the shape factor ln(Re / rw).
In anisotropic ground rw becomes rw sqrt(Kz / Kr) (Zlotnik 1994).
"""

import math

import numpy as np

from ...frontend import command, option
from ...log import Log
from ...model.series import Series
from ...model.study import Study
from ...scenario.features import INERTIA, mentions
from ...units import LENGTH, NUMBER, TIME, VELOCITY
from ..regression import Regression, regress
from ..window import Window, named_series
from . import shapes
from .assumptions import check_straightness
from .head_window import decay, run_between, widened
from .result import LEAST, Chart, StraightLine, Trace, conclude, fact
from .slug_well import Shape, bouwer_rice_well, check_well, hvorslev_well, within_its_layer


def hvorslev(study: Study, window: Window, log: Log) -> StraightLine:
    return _analyse(study, window, log, "hvorslev", (0.15, 0.25))


def bouwer_rice(study: Study, window: Window, log: Log) -> StraightLine:
    return _analyse(study, window, log, "bouwer-rice", (0.20, 0.30))


def _analyse(study: Study, window: Window, log: Log, method: str, default: tuple[float, float]) -> StraightLine:
    h0 = study.head
    study.site.ground.need_depth(f"{method} needs it, to know the screen's length and position.")
    if len(study.site.ground.tapped(study.site.screens(study.well))) != 1:
        raise study.refusal(f"{method} is for one screen within one layer. For this well, use {command('fit')}.")
    study = within_its_layer(study, log)
    series = next((each for each in named_series(study, window.only) if each.in_well), None)
    if series is None:
        raise study.refusal(f"{method} needs the level in the tested well. Give well.data.")
    if not h0:
        raise study.refusal("the slug's displacement is 0. Give test.displacement, or check the readings.")
    times, heads = series.times, series.values / h0 * np.sign(series.values[np.abs(series.values).argmax()] * h0)
    used, band = _window(study, log, series, heads, window, default)
    line = regress(-times[used], np.ones(used.sum()), np.log(heads[used]))
    if line is None or line.slope <= 0:
        raise study.refusal(
            f"the level in {series.file.name} does not return towards rest within the window, so the line gives no "
            "conductivity. Check the static level, and widen the window."
        )
    if study.fit.errors != "independent":
        line = line.allowing_for_correlation(times[used], np.zeros(used.sum()))
    _check_readings(study, log, heads, line)
    check_straightness(log, -times[used], np.zeros(used.sum(), int), line)

    shape, casing = hvorslev_well(study, log) if method == "hvorslev" else bouwer_rice_well(study, log, heads[used])
    top, bottom = study.site.interval(study.well)
    length = bottom - top

    def conductivity(slope: float) -> float:
        factor = casing**2 * slope / (2 * length)
        return factor * shape(_radius(study, shape, factor))

    radius = _radius(study, shape, casing**2 * line.slope / (2 * length))
    check_well(study, log, length / radius, shapes.CURVES if method == "bouwer-rice" else (shapes.CURVES[0], math.inf))
    facts = {
        "head_ratio_low": fact(study, band[0] if band else heads[used].min(), NUMBER),
        "head_ratio_high": fact(study, band[1] if band else heads[used].max(), NUMBER),
        "basic_time_lag": fact(study, 1 / line.slope, TIME),
        "shape_factor": fact(study, shape(radius), NUMBER),
        "effective_casing_radius": fact(study, casing, LENGTH),
    }
    fitted, unit = np.exp((line.coefficients[1] - line.slope * times).clip(-300, 300)), study.units[TIME]
    shown = (heads > 0) & (times <= 3 * times[used].max())
    trace = Trace("well", times[shown] / unit.size, heads[shown], used[shown], fitted[shown])
    chart = Chart(f"time [{unit.label}]", "H/H0", "y", [trace], band)
    parameters = {"aquifer.conductivity": line.of_slope(conductivity, study.units[VELOCITY])}
    return conclude(study, log, method, parameters, times[used], h0 * (heads - fitted)[used], [chart], facts)


def _window(
    study: Study, log: Log, series: Series, heads: np.ndarray, window: Window, default: tuple[float, float]
) -> tuple[np.ndarray, tuple[float, float] | None]:
    """The readings to use, and the range of H/H0 that chose them. A window in time replaces the default range."""
    places, band = decay(heads), window.head_range
    if band is None and window.first is None and window.last is None and len(places):
        band = widened(log, heads[places], default)
    used = np.zeros(len(heads), bool)
    used[places[run_between(heads[places], *band)] if band else places] = True
    used &= window.holds(series.times)
    if used.sum() < LEAST:
        raise study.refusal(
            f"the window holds {used.sum()} usable readings of {series.file.name}, and {LEAST} are needed. The record "
            f"runs from H/H0 = {heads.max():.3g} to {heads.min():.3g} and ends at "
            f"{study.units.show(series.times[-1], TIME)}: widen {option('head_range')}, {option('from')} or "
            f"{option('to')}."
        )
    return used, band


def _radius(study: Study, shape: Shape, factor: float) -> float:
    """rw sqrt(Kz / Kr). If Kz is given, Kr = factor x shape is itself the unknown, but barely moves the shape."""
    screened = study.site.ground.stated_layer(study.site.layers_tapped(study.well)[0])
    drilled, vertical = study.well.radius, screened.vertical_conductivity
    if not vertical:
        return drilled * math.sqrt(screened.anisotropy)
    radius = drilled
    for _ in range(60):
        radius = drilled * math.sqrt(vertical / (factor * shape(radius)))
    return radius


def _check_readings(study: Study, log: Log, heads: np.ndarray, line: Regression) -> None:
    start = math.exp(min(line.coefficients[1], 300))
    if np.sum(heads[heads.argmax() :] < -0.05) > 2 + 0.02 * len(heads) or mentions(study, INERTIA):
        log.warn(
            "The level overshoots or oscillates, and the method ignores the water's inertia, so its K is not to be "
            f"trusted. Check the static level, or use {command('fit')} with well.column_length."
        )
    elif heads.max() > 1.25:
        log.warn(f"The readings reach {heads.max():.3g} times test.displacement. Check it, and the units.")
    elif not 0.5 < start < 1.5:
        cause = "storage, a draining filter pack or a smaller slug" if start < 1 else "a late start or inertia"
        log.warn(
            f"The line meets t = 0 at H/H0 = {start:.2g}, not near 1, so the record is not the single straight line "
            f"that the method assumes. Suspect {cause}, and compare with {command('fit')}."
        )
