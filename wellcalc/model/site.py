"""A site: the ground, and what stands in it. Its geometry needs no aquifer property."""

import math
from dataclasses import dataclass
from functools import cached_property

from .boundaries import Boundary, Outline, toward
from .ground import Ground, Material
from .wells import Bore, Observation, Place, SkinRing, Well


@dataclass(frozen=True)
class Site:
    ground: Ground
    wells: tuple[Well, ...]
    observations: tuple[Observation, ...]
    boundaries: tuple[Boundary, ...]
    is_field: bool  # each well has its own pumping, and distances count from (0, 0)

    @property
    def places(self) -> tuple[Place, ...]:
        """In the order of a response's columns."""
        return (*self.wells, *self.observations)

    @property
    def gauged(self) -> list[int]:
        """The numbers of the places that have a level: all but the line sources."""
        return [number for number, place in enumerate(self.places) if isinstance(place, Observation) or place.radius]

    def number_of(self, name: str) -> int:
        return [place.name for place in self.places].index(name)

    def called(self, well: Well) -> str:
        """In a sentence."""
        return f"well {well.name}" if self.is_field else "the well"

    @property
    def centre(self) -> complex:
        """From where distances and azimuths count."""
        return 0j if self.is_field else self.wells[0].position

    @cached_property
    def outline(self) -> Outline:
        return Outline.of(self.boundaries, self.centre, self.wells[0].position)

    @property
    def recharged(self) -> bool:
        """Whether a fixed head feeds the aquifer."""
        return self.outline.recharges or self.ground.leaky

    @property
    def closed(self) -> bool:
        return self.outline.surrounds and not self.recharged

    def position(self, place: Place) -> complex:
        """x + iy."""
        if isinstance(place, Well):
            return place.position
        if place.x is not None and place.y is not None:
            return complex(place.x, place.y)
        return self.centre + place.distance * toward(place.azimuth)

    def distance(self, place: Place) -> float:
        """From the nearest well's axis. For a well's own level that is its radius."""
        if isinstance(place, Well):
            return place.radius
        position = self.position(place)
        return min(abs(position - well.position) for well in self.wells)

    def stated_interval(self, place: Place) -> tuple[float, float]:
        """The top and bottom of a screen or point below the ground's top, which they may overshoot."""
        ground = self.ground
        ends = place.screen
        if isinstance(place, Observation) and place.depth is not None:
            ends = place.depth, place.depth
        if ends is None:
            return 0.0, ground.thickness
        slack = 1e-9 * (ground.thickness + abs(ground.top))  # a change of unit must not push an end past a face

        def snapped(depth: float) -> float:
            return next((face for face in (0.0, ground.thickness) if abs(depth - face) < slack), depth)

        return snapped(ends[0] - ground.top), snapped(ends[1] - ground.top)

    def interval(self, place: Place) -> tuple[float, float]:
        """Like `stated_interval`, but a screen that starts above a water table is cut there."""
        top, bottom = self.stated_interval(place)
        return max(top, 0.0), bottom

    @property
    def partially_screened(self) -> bool:
        return any(self.interval(well) != (0, self.ground.thickness) for well in self.wells)

    def static_depth(self, well: Well) -> float | None:
        """Of the level at rest, below the ground's top. Where none is given, a water table settles it."""
        if well.static_level is not None:
            return well.static_level - self.ground.top
        return 0.0 if self.ground.unconfined else None

    @cached_property
    def bores(self) -> tuple[Bore, ...]:
        """By well."""
        return tuple(map(self._bore, self.wells))

    def _bore(self, well: Well) -> Bore:
        top, bottom = self.interval(well)
        ring = None
        if skin := well.skin:
            own = Material(skin.conductivity, skin.anisotropy, skin.specific_storage, skin.specific_yield)
            mixed = (value or aquifers for value, aquifers in zip(own, self.ground.material, strict=True))
            ring = SkinRing(skin.radius, Material(*mixed))
        return Bore(
            radius=well.effective_radius,
            top=top,
            bottom=bottom,
            uniform_head=well.radius > 0 and well.inflow == "uniform-head",
            skin_factor=max(well.skin_factor, 0.0),
            skin=ring,
            casing_area=well.casing_area,
        )

    def lag(self, observation: Observation) -> float:
        """The time constant (s) with which its level follows the aquifer: given, or from its screen and casing."""
        if not observation.radius:
            return observation.lag
        top, bottom = self.interval(observation)
        length, r, r_c, r_s = bottom - top, observation.radius, observation.casing_radius, observation.skin_radius
        if r_s:  # Perina and Lee (2006), eqs 65 and 67
            return r_c**2 * (r_s - r) / (observation.skin_conductivity * (r_s + r) * length)
        # Hvorslev's (1951) shape factor for a screen in uniform, anisotropic ground.
        conductivity, anisotropy = self.ground.material[:2]
        return r_c**2 * math.asinh(length / (2 * r * math.sqrt(anisotropy))) / (2 * length * conductivity)
