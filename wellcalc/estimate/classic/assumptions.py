"""Warnings for a scenario or a set of readings that breaks what the pumping methods assume."""

import math
from collections.abc import Sequence

import numpy as np
from scipy.special import stdtrit

from ...frontend import command
from ...kinds import LEAKY, UNCONFINED
from ...log import Log
from ...model.series import Series
from ...model.study import Study
from ...model.wells import Observation
from ...scenario.features import DOUBLE_POROSITY, aquifer_type, mentions
from ...units import LENGTH, TIME
from ..regression import Regression, indicators, regress
from ..window import span_options
from . import shapes
from .readings import transmissivity_of
from .result import U_LIMIT

_BEND = 0.2  # the change of slope along a line that is worth a warning


def storage_time(study: Study, slope: float) -> float:
    """How long casing storage lasts after a change of rate: 25 rc^2 / T (Papadopulos and Cooper 1967), or longer.

    Late on, a casing of area A holds the well's level back by 2 A (s/Q) / t times the line's slope, where u shifts it
    by u times. Both get the same limit, if the well's own drawdown s is known.
    """
    area = max(well.casing_area for well in study.site.wells)
    in_well = max((float(np.abs(each.values).max()) for each in study.series if each.in_well), default=0.0)
    return area * max(100 * slope, 2 * in_well / abs(study.schedule.peak) / U_LIMIT)


def check_aquifer(study: Study, log: Log, series: Sequence[Series], drawdown: float) -> None:
    """`drawdown` is the largest in the window."""
    site, ground, kind, fit = study.site, study.site.ground, aquifer_type(study), f"{command('fit')} allows for it."

    if kind == UNCONFINED and 0 not in site.layers_tapped(study.well):
        kind = None  # the water table is that of another layer

    def broken(text: str) -> None:
        log.warn(f"The method assumes a confined, uniform aquifer without limits, but this one {text}; {fit}")

    if kind == LEAKY or ground.fixed_faces:
        broken("is leaky. Leakage flattens the line and makes T too high")
    if kind == UNCONFINED:
        broken("is unconfined. The line holds only once delayed yield has ended, and its S is then the specific yield")
    if len(ground.layer_names) > 1:
        broken("is layered. Water from the layers that the well does not tap flattens the line and makes T too high")
    if site.plan_boundaries:
        broken("has a boundary. Once that is felt, the slope no longer gives T")
    if ground.flow_dimension != 2:
        broken(f"has a flow dimension of {ground.flow_dimension:g}. No line is then straight, and no slope gives T")
    if ground.stretch.ratio != 1:
        broken(
            "has horizontal anisotropy. One observation's slope in time still gives T, but S, and any line through "
            "several observations, depend on their directions"
        )
    if outside := _in_other_layers(study, series):
        log.warn(
            f"The well does not draw on the layers that are read in {', '.join(outside)}. Drawdown reaches there "
            f"only by seepage, so a line through those readings gives neither T nor S; {fit}"
        )
    if mentions(study, DOUBLE_POROSITY):
        broken("has double porosity. The line holds only once the blocks drain in step with the fractures")
    uncorrected = [each for each in series if not each.data.jacob_correction]
    if kind == UNCONFINED and ground.has_depth and drawdown > 0.1 * ground.faces[1] and uncorrected:
        remedy = f" Set {uncorrected[0].data.label('jacob_correction')} = true." if len(ground.flows) == 1 else ""
        log.warn(f"The drawdown passes a tenth of the saturated thickness, so the aquifer thins.{remedy}")
    anisotropy = min((ground.stated_layer(each).anisotropy for each in site.layers_tapped(study.well)), default=1.0)
    reach = 1.5 * site.thickness_tapped(study.well) / math.sqrt(anisotropy)  # Hantush (1961)
    near = [each.name for each in series if site.distance(each.place) < reach]
    if site.partially_screened and near:
        log.warn(
            "The well is partially penetrating, and flow is not horizontal within "
            f"{study.units.show(reach, LENGTH)} of it ({', '.join(near)}). That shifts the line, and bends it "
            f"early on; {fit}"
        )


def _in_other_layers(study: Study, series: Sequence[Series]) -> list[str]:
    """The names of those whose screens touch no layer that a well taps."""
    site = study.site
    tapped = {number for well in site.wells for number in site.layers_tapped(well)}
    return [
        each.name
        for each in series
        if all(tapped.isdisjoint(site.ground.layers_at(*screen)) for screen in site.screens(each.place))
    ]


def check_lags(study: Study, log: Log, series: Sequence[Series], line: Regression, earliest: float) -> None:
    """A lag L shifts a reading at time t by L / t times the line's slope, as u does, so both get the same limit."""
    lagging = []
    for place in (each.place for each in series if isinstance(each.place, Observation)):
        lag, (top, bottom) = place.lag, study.site.interval(place)
        if place.casing_radius and place.radius and bottom > top:  # Hvorslev's, for the line's own conductivity
            conductivity = transmissivity_of(line.slope) / (study.site.thickness_tapped(study.well) or 1.0)
            shape = shapes.hvorslev(bottom - top, place.radius, 0)
            lag = place.casing_radius**2 * shape / (2 * (bottom - top) * conductivity)
        if lag > U_LIMIT * earliest or place.skin_radius:
            lagging.append(place.name)
    if lagging:
        log.warn(
            f"The method ignores the lag of {', '.join(lagging)}, which delays early readings; {command('fit')} allows "
            "for it."
        )


def check_start(
    study: Study, log: Log, line: Regression, elapsed: np.ndarray, u: np.ndarray | None, remedy: str
) -> None:
    """`elapsed` is each used reading's time since the last change of rate, and `u` its r^2 S / 4 T t."""
    if u is not None and u.max() > U_LIMIT * 1.001:
        log.warn(
            f"u = r²S/4Tt reaches {u.max():.2g} in the window, and the line holds only below {U_LIMIT}, so T comes "
            f"out too high. {remedy}, or use {command('fit')}."
        )
    elif u is not None and line.freedom and 4 * line.slope_error < u.max() * line.slope:
        log.note(
            f"The intervals reflect the scatter alone. The straight line itself may make T up to {100 * u.max():.1g} % "
            f"too high here, and S several times that too low; a later window or {command('fit')} avoids that."
        )
    lasts = storage_time(study, line.slope)
    if elapsed.min() < lasts:
        log.warn(
            f"Casing storage lasts about {study.units.show(lasts, TIME)} after a change of rate, and the window "
            f"starts {study.units.show(elapsed.min(), TIME)} after one. Start it later, or use {command('fit')}."
        )


def check_straightness(log: Log, x: np.ndarray, groups: np.ndarray, line: Regression) -> None:
    """Each group's points come in order of time. Their earlier and later halves should share one slope."""
    late = np.zeros(len(x), bool)
    for group in np.unique(groups):
        own = np.flatnonzero(groups == group)
        late[own] = np.abs(x[own] - x[own[0]]) > np.ptp(x[own]) / 2
    halves = regress(x * late, np.column_stack((x, indicators(2 * groups + late))), line.residuals)
    if not halves or halves.freedom < 2:
        return
    # Few readings measure their own scatter poorly, so the bend must also pass Student's test at 1 %.
    errors = max(3.5, float(stdtrit(halves.freedom, 0.995)))
    if abs(halves.slope) > max(_BEND * line.slope, errors * halves.slope_error):
        log.warn(
            f"The readings bend: the later half of the window is {'steeper' if halves.slope > 0 else 'flatter'} "
            f"than the earlier by {abs(halves.slope) / line.slope:.0%} of the slope, so the result depends on the "
            f"window. Look at the plot, and choose a straight stretch with {span_options()}."
        )
