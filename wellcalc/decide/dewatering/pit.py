"""What is asked of a dewatering scheme, and whether the excavation lies where it can."""

from typing import NamedTuple

import numpy as np

from ...errors import MISSING_KEY, UNKNOWN_KEY, UNSUITED
from ...findings import ERROR, Code
from ...model.boundaries import Boundary
from ...model.excavation import Excavation
from ...model.strata import Screens
from ...model.study import Study
from ...model.wells import Observation
from ...numerics.polygons import area_of, self_crossing, size_of
from ...units import LENGTH

_ROUNDING = 1e-9  # of a length: what a change of unit may leave of two that were meant to be equal
_FAR_OFF = 20_000.0  # m: no site is so wide, so a point this far away is in other coordinates; by judgement

OUTLINE_CROSSES = Code(
    "outline-crosses",
    ERROR,
    "An excavation's outline crosses or touches itself, or reaches past a boundary.",
    "List the corners in order round the pit, and check them against the boundaries.",
)


class Pit(NamedTuple):
    """In SI."""

    corners: np.ndarray  # x + iy, anticlockwise
    drawdown: float  # to be reached everywhere within them
    depth: float | None  # at which it counts, below the ground's top; None in ground without a thickness
    level: str  # what is lowered, in words

    @classmethod
    def of(cls, study: Study) -> "Pit":
        """Of a well field that is prepared."""
        corners = corners_of(study)
        check_boundaries(study, corners)
        _check_coordinates(study, corners)
        return cls(corners, excavation_of(study).drawdown, *_depth_that_counts(study))

    @property
    def screens(self) -> Screens:
        return ((0.0, 1.0),) if self.depth is None else ((self.depth, self.depth),)

    def piezometers(self, study: Study, places: np.ndarray) -> tuple[Observation, ...]:
        """That read its level at these places."""
        depth = None if self.depth is None else study.site.ground.top + self.depth
        return tuple(Observation(x=place.real, y=place.imag, depth=depth) for place in places.tolist())


def excavation_of(study: Study) -> Excavation:
    if study.excavation is None:
        raise study.refusal(
            "There is no excavation to dewater.",
            "Add [excavation], with its outline = [[x1, y1], [x2, y2], ...] and the drawdown to reach.",
            kind=MISSING_KEY,
            key="excavation",
        )
    study.excavation.need("outline", "Give the pit's corners in order, as [[x1, y1], [x2, y2], ...].")
    study.excavation.need("drawdown", "Give how far the level must fall, everywhere within the outline.")
    return study.excavation


def corners_of(study: Study) -> np.ndarray:
    """Anticlockwise."""
    excavation = excavation_of(study)
    corners = excavation.corners
    if (crossing := self_crossing(corners)) is not None:
        raise excavation.fault(
            "outline",
            f"crosses or touches itself at {place_in_words(study, crossing)}.",
            "List the corners in order round the pit.",
            kind=OUTLINE_CROSSES,
        )
    return corners if area_of(corners) > 0 else corners[::-1]


def place_in_words(study: Study, place: complex) -> str:
    """Such as "x = 30, y = -12.5 m"."""
    unit = study.units[LENGTH]
    x, y = (f"{round(length / unit.size, 2) + 0.0:.10g}" for length in (place.real, place.imag))
    return f"x = {x}, y = {y} {unit.label}"


def check_boundaries(study: Study, corners: np.ndarray) -> None:
    """The pit may touch one. The ground goes on beyond a leaky stream, so there it may lie on either bank."""
    site, excavation = study.site, excavation_of(study)
    slack = _ROUNDING * (size_of(corners) + np.abs(corners).max())

    def refuse_any_beyond(boundary: Boundary, clearances: np.ndarray) -> None:
        if clearances.min() < -slack:
            verb = "crosses" if clearances.max() > slack else "lies beyond"
            corner = place_in_words(study, corners[clearances.argmin()])
            raise excavation.fault(
                "outline",
                f"{verb} {boundary.called}: its corner at {corner} is on the far side.",
                "Move the outline or the boundary.",
                kind=OUTLINE_CROSSES,
            )

    if circle := site.outline.circle:
        refuse_any_beyond(site.walls[0], circle.radius - study.well.distance_to(corners))
        return
    for boundary, line in zip((*site.walls, *site.streams), site.outline.straight, strict=True):
        clearances = line.clearance(corners)
        if boundary in site.walls or clearances.max() > slack:
            refuse_any_beyond(boundary, clearances)


def _check_coordinates(study: Study, corners: np.ndarray) -> None:
    """On a map's grid, whatever is placed by a distance from (0, 0) would lie too far off to be felt."""
    site = study.site
    if (to_origin := np.abs(corners).min()) < _FAR_OFF:
        return
    placed: list[Boundary | Observation] = [*site.plan_boundaries, *site.observations]
    if by_distance := [part for part in placed if 0 < part.distance < to_origin / 2]:
        raise by_distance[0].fault(
            "distance",
            f"counts from (0, 0), which is {to_origin / 1000:,.0f} km from the excavation.",
            "Place each boundary by its line, and each observation by x and y.",
            kind=UNSUITED,
        )


def _depth_that_counts(study: Study) -> tuple[float | None, str]:
    """A pit is dry under the water table. Else what lifts its floor is the head at the top of the aquifer below."""
    site, ground, excavation = study.site, study.site.ground, excavation_of(study)
    if excavation.layer is not None:
        if excavation.layer not in ground.layer_names:
            raise excavation.fault("layer", "names no layer.", ground.suggest_layer(excavation.layer), kind=UNKNOWN_KEY)
        number = ground.layer_names.index(excavation.layer)
    else:
        number = 0 if ground.unconfined else min(site.layers_tapped(well)[0] for well in site.wells)
    if not number and (ground.unconfined or study.thins):
        return 0.0 if ground.has_depth else None, "the water table"
    if not ground.has_depth:
        return None, "the head"
    whose = f"the layer {ground.layer_names[number]}" if ground.layer_names else "the aquifer"
    return ground.faces[number], f"the head at the top of {whose}"
