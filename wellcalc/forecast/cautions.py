"""What is possible but suspect in a study or in its result."""

import math
from collections.abc import Sequence

import numpy as np

from ..log import Log
from ..model.plausibility import UNUSUAL, doubts_about
from ..model.study import Study
from ..response.request import Points, Request
from ..response.simulate import Resolution, Response, simulate
from ..units import LENGTH, VELOCITY, to_digits
from .extremes import find_peaks
from .peak_times import may_peak_early

_LEAST_CONDUCTANCE = 1e-11  # m/s: that of a stream 1 m wide on 1 m of the tightest clay
_ELLIPSE_REACH = 5.0  # times its foci's distance from its centre; beyond that, a circle errs by under 0.01 in ln r


def judge_properties(study: Study, log: Log) -> None:
    for doubt in doubts_about(study.site.ground):
        say = log.note if doubt.verdict == UNUSUAL else log.warn
        say(f"T{doubt.clause[1:]}. Check the value and its unit.")
    for stream in (each for each in study.site.streams if each.conductance < _LEAST_CONDUCTANCE):
        log.warn(
            f"The conductance of {stream.called} is {study.units.show(stream.conductance, VELOCITY)}, less than a bed "
            "of clay has, so the stream loses next to nothing. Check its unit, and that a fit did not leave it open."
        )


def some_of(names: Sequence[str]) -> str:
    return ", ".join(names[:5]) + (f" and {len(names) - 5:,} more" if len(names) > 5 else "")


def judge_response(study: Study, response: Response, log: Log) -> None:
    """Judge the largest drawdowns up to the response's last time, which may fall between its times."""
    site, deepest = study.site, response.values[:, response.columns.heads].max(axis=0)
    has_limits = site.ground.unconfined or any(well.radius and well.static_level is not None for well in site.wells)
    if has_limits and may_peak_early(study, response.times.max()):
        peaks = find_peaks(study, response.times.max(), fixed=Resolution.rough(1e-3)).values
        wells = len(site.wells)  # a rough peak counts only where it is plainly the larger
        found = np.append(peaks[:wells], peaks.max())
        deepest = np.append(deepest[:wells], deepest.max())
        deepest = np.where(found > 1.002 * deepest, found, deepest)
    log.warn(*about_levels(study, deepest))
    worst = response.times[response.values[:, response.columns.heads].max(axis=1).argmax()]
    log.warn(*about_water_table(study, [worst, response.times.max()], float(deepest.max())))


def about_water_table(study: Study, times: Sequence[float], deepest: float) -> list[str]:
    """Over wells that draw on lower layers only, whose levels do not tell how far it falls.

    `deepest` is the largest drawdown that is known, and the water table is judged at `times`.
    """
    site, ground = study.site, study.site.ground
    if len(ground.flows) == 1 or not ground.unconfined or deepest <= (saturated := ground.faces[1]) / 4:
        return []
    beside = [well.position + (well.outer_radius or 0.1) for well in site.wells if 0 not in site.layers_tapped(well)]
    if not beside:
        return []
    points = Points(np.array(beside), [((0.0, 0.0),)], np.zeros(len(beside), int), np.zeros(len(beside)))
    response = simulate(study, np.unique(times), Request(points), Resolution.rough(1e-3))
    unit = study.units[LENGTH].size
    fall = to_digits(response.values[:, response.columns.points].max() / unit, 2) * unit
    if fall <= saturated / 4:
        return []
    return [
        f"The water table falls by about {study.units.show(fall, LENGTH)}, more than a quarter of the "
        f"{study.units.show(saturated, LENGTH)} of the layer {ground.layer_names[0]}. The model keeps every layer's "
        "thickness fixed, and lets none run dry."
    ]


def _about_enlarged_wells(study: Study) -> list[str]:
    site, found = study.site, []
    for well in site.wells:
        radius = site.effective_radius(well)
        if radius == well.radius:
            continue
        inside = [each.name for each in site.observations if abs(site.position(each) - well.position) < radius]
        enlarged = f"A negative skin_factor enlarges the radius of {well.name} to {study.units.show(radius, LENGTH)}"
        if inside:
            found.append(
                f"{enlarged}, which takes in {', '.join(inside)}. There the drawdown is given as that at this radius, "
                "and may be far off. Describe the open zone with [well.skin] instead."
            )
        elif radius > 1000 * well.radius:
            found.append(f"{enlarged}. No real well is that open: check the factor.")
    return found


def _about_elliptic_wells(study: Study) -> list[str]:
    """Horizontal anisotropy turns a well into an ellipse, for which a circle stands only from some way off."""
    site, stretch = study.site, study.site.ground.stretch
    reach = _ELLIPSE_REACH * math.sqrt(stretch.ratio**-0.5 - stretch.ratio**0.5)
    near = [
        each.name
        for each in site.observations
        if any(abs(stretch(site.position(each) - well.position)) < reach * well.radius for well in site.wells)
    ]
    if not near:
        return []
    return [
        f"For this horizontal anisotropy, {some_of(near)} is within a few radii of a well. The well's effect is that "
        "of an equivalent circle, so the drawdown there is approximate."
    ]


def _about_crowding(study: Study) -> list[str]:
    """Wells and images act on each other from centre to centre, and a skin ring responds to its own well alone."""
    site, crowded = study.site, []
    positions, material = np.array([well.position for well in site.wells]), site.ground.material
    for well, bore in zip(site.wells, site.bores, strict=True):
        to_wells = np.abs(positions - well.position)
        to_images = [2 * abs(line.clearance(well.position)) for line in site.outline.straight]
        gap = min([to_wells.min(initial=math.inf, where=to_wells > 0), *to_images])
        ring = bore.skin.material if bore.skin else material
        contrast = max(
            abs(ring.specific_storage / material.specific_storage - 1),
            abs(ring.specific_yield - material.specific_yield) / (material.specific_yield or 1),
        )
        if (
            gap < 10 * well.outer_radius
            or contrast * math.pi * (well.outer_radius / gap) ** 2 > 10 * study.solver.tolerance
        ):
            crowded.append(well.name)
    if not crowded:
        return []
    return [
        f"A boundary or another well is close beside {', '.join(crowded[:5])}, for its radius or its skin ring. "
        "Wells act from centre to centre, and a ring stores water for its own well only, so the result is approximate."
    ]


def about_levels(study: Study, drawdowns: np.ndarray, thinning: bool = False) -> list[str]:
    """`drawdowns` holds the largest in each well, then at other points. `thinning` says that they allow for that."""
    site, found = study.site, _about_enlarged_wells(study) + _about_elliptic_wells(study) + _about_crowding(study)
    ground, deepest = site.ground, float(drawdowns.max(initial=0))

    def show(length: float) -> str:
        return study.units.show(length, LENGTH)

    saturated = ground.faces[1]  # the thickness of the layer that holds the water table
    if len(ground.flows) > 1:  # only a well in that layer tells how far the water table falls
        in_it = [0 in site.layers_tapped(well) for well in site.wells]
        deepest = float(drawdowns[: len(in_it)].max(initial=0, where=in_it))
    if ground.unconfined and ground.has_depth and not thinning and deepest > saturated / 4:
        found.append(
            f"The drawdown reaches {show(deepest)}, more than a quarter of the unconfined aquifer's thickness of "
            f"{show(saturated)}. The model keeps the thickness fixed, so it understates such drawdowns."
        )
    for well, bore, drawdown in zip(site.wells, site.bores, drawdowns, strict=False):
        static = site.static_depth(well)
        if static is None or not well.radius or not ground.has_depth or drawdown <= 0:
            continue
        # The screen as it is built, not the whole layer that it taps; but no water enters it in an aquitard.
        level, (top, bottom) = static + drawdown, site.interval(well)
        bottom = min(bottom, bore.bottom)
        # A screen across the water table is meant to drain, so it is allowed a quarter, as the aquifer is.
        allowance = min(bore.length, bottom - top) / 4 if static >= top else 0.0
        falls = f"The level in {site.called(well)} falls to a depth of {show(ground.top + level)}, below the screen's"
        if level > bottom:
            found.append(f"{falls} bottom at {show(ground.top + bottom)}: it would run dry.")
        elif level > top + allowance:
            found.append(f"{falls} top at {show(ground.top + top)}. The model keeps the whole screen wet.")
    return found
