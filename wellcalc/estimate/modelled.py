"""What a model says that each series reads."""

from collections.abc import Sequence

import numpy as np

from ..model.series import Series
from ..model.study import Study
from ..response.request import Points, Request
from ..response.simulate import Method, Response, simulate
from ..response.wetted import jacob_corrected
from .window import recovery_start


def modelled(study: Study, series: Sequence[Series], resolution: Method = None) -> tuple[list[np.ndarray], Response]:
    """By series, at its times. The study must be prepared."""
    site = study.site
    names = [readings.name for readings in series]
    recoveries = [readings for readings in series if readings.kind == "recovery"]
    stop = recovery_start(study, recoveries[0]) if recoveries else 0.0
    needed = [readings.times + readings.slug_lag for readings in series]
    needed += [readings.times + slug.lag for readings in series for slug in readings.earlier_slugs]
    times = np.unique(np.concatenate([*needed, [stop]]).clip(0))
    observed = [place for place in site.observations if place.name in names]  # the others need not be solved for
    response = simulate(study, times, Request(Points.of(site, observed), inflow="inflow" in names), resolution)
    columns = [well.name for well in site.wells] + [place.name for place in observed] + ["inflow"]
    model = []
    for readings in series:
        if readings.in_well:
            site.wells[site.number_of(readings.name)].need("radius", "Readings in a pumped well need it.")
        curve = response.values[:, columns.index(readings.name)]
        values = curve[np.searchsorted(times, readings.times + readings.slug_lag)]
        if readings.thickness and study.thins:  # the readings are corrected, so the model's true drawdown is too
            values = jacob_corrected(values, readings.thickness)
        for slug in readings.earlier_slugs:  # the response is in proportion to the displacement, and adds up
            values += slug.displacement / study.head * curve[np.searchsorted(times, readings.times + slug.lag)]
        model.append(curve[np.searchsorted(times, stop)] - values if readings.kind == "recovery" else values)
    return model, response
