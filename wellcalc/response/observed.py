"""Where the drawdown is wanted, as a depth mesh needs to know it. `sizes` holds each point's over the well's."""

import numpy as np

from ..model.site import Site
from ..solvers.grading import ObservedInterval
from .request import Points, Request


def seen_from_wells(site: Site, request: Request, sizes: np.ndarray) -> list[ObservedInterval]:
    """What a stream gives also hangs on when the drawdown reaches a water table, or a fixed head on top."""
    ground, outline = site.ground, site.outline
    distances = np.min([well.distance_to(request.points.places, ground.stretch) for well in site.wells], axis=0)
    observed = _nearest_at_each_depth(request.points, distances, sizes)
    if (site.streams or request.depletion) and (ground.unconfined or ground.leaky):
        to_water = outline.circle.radius if outline.circle else min(map(site.distance_to_line, outline.straight))
        observed.append(ObservedInterval(to_water, 0.0, 0.0, 1.0))
    return observed


def seen_from_streams(site: Site, points: Points, sizes: np.ndarray, accuracy: float) -> list[ObservedInterval]:
    """A bed feels itself at no distance. But it is a whole plane of sources, and so only mildly rough there."""
    bed, least = site.bed, site.bed.length * accuracy**0.5
    distances = np.min([np.abs(each.line.clearance(points.places)) for each in site.outline.streams], axis=0)
    return [
        ObservedInterval(least, bed.top, bed.bottom, 1.0),
        *_nearest_at_each_depth(points, distances + least, sizes),
    ]


def _nearest_at_each_depth(points: Points, distances: np.ndarray, sizes: np.ndarray) -> list[ObservedInterval]:
    return [
        ObservedInterval(
            distance=float(distances[points.which == index].min()),
            top=float(top),
            bottom=float(bottom),
            relative_drawdown=float(sizes[points.which == index].min()),
        )
        for index, screens in enumerate(points.screens)
        for top, bottom in screens
    ]
