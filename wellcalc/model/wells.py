"""Pumped wells and observations as they are stated. Depths count from the user's datum."""

import math
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

import numpy as np

from ..kinds import MONTHS, YEAR
from .cycle import Steps
from .data import DataFile
from .ground import Material
from .origin import Described
from .strata import Screens


@dataclass(frozen=True, kw_only=True)
class Pumping(Described):
    """How a pump runs: stated by the test for a lone well, and by each well in a well field."""

    rate: float | None = None
    steps: Steps | None = None
    steps_file: str | None = None  # fills in `steps` when it is read
    repeat: float | None = None  # the period after which the steps start again
    monthly_rates: tuple[float, ...] | None = None
    duration: float | None = None

    @property
    def has_rates(self) -> bool:
        """Whether any rate is stated, in whichever way."""
        return any(each is not None for each in (self.rate, self.steps, self.steps_file, self.monthly_rates))

    @property
    def stated_steps(self) -> Steps:
        """Of one period, in whichever way they are stated; none if no rate is."""
        if self.monthly_rates:
            return tuple((month * YEAR / MONTHS, rate) for month, rate in enumerate(self.monthly_rates))
        return self.steps or (() if self.rate is None else ((0.0, self.rate),))

    @property
    def period(self) -> float | None:
        return YEAR if self.monthly_rates else self.repeat

    def times_rate(self, factor: float) -> Self:
        """A copy with every rate multiplied. Steps from a file are then its own."""
        if self.monthly_rates:
            return replace(self, monthly_rates=tuple(factor * rate for rate in self.monthly_rates))
        if self.steps:
            return replace(self, steps=tuple((start, factor * rate) for start, rate in self.steps), steps_file=None)
        return replace(self, rate=factor * (self.rate or 0.0))

    def without(self, *names: str) -> Self:
        return super().without(*names, "steps_file") if "steps" in names else super().without(*names)


@dataclass(frozen=True, kw_only=True)
class Screened(Described):
    """What is open to the ground: by one screen, by several, or through one layer."""

    screen: tuple[float, float] | Screens | None = None
    layer: str | None = None

    @property
    def written_screens(self) -> Screens:
        screen: Any = self.screen or ()
        return (screen,) if screen and not isinstance(screen[0], tuple) else screen


@dataclass(frozen=True, kw_only=True)
class Skin(Described):
    """A ring of other material round a well. A property that is 0 is the aquifer's."""

    radius: float = 0.0
    conductivity: float = 0.0
    anisotropy: float = 0.0
    specific_storage: float = 0.0
    specific_yield: float = 0.0


@dataclass(frozen=True, kw_only=True)
class Well(Pumping, Screened):
    name: str = "well"  # of its column
    stated_name: str = ""  # the one that a lone well was given, for figures and reports
    x: float = 0.0
    y: float = 0.0
    radius: float = 0.0  # 0 for a line source
    casing_radius: float = 0.0
    inflow: str = "uniform-head"
    static_level: float | None = None
    skin_factor: float = 0.0
    loss_coefficient: float = 0.0
    loss_exponent: float = 2.0
    filter_pack_porosity: float = 0.0
    column_length: float = 0.0
    skin: Skin | None = None
    data: DataFile | None = None

    @property
    def position(self) -> complex:
        return complex(self.x, self.y)

    @property
    def casing_area(self) -> float:
        return np.pi * self.casing_radius**2

    @property
    def effective_radius(self) -> float:
        """A negative skin factor enlarges the radius."""
        return self.radius * math.exp(max(-self.skin_factor, 0))

    @property
    def outer_radius(self) -> float:
        """With any skin ring."""
        return self.skin.radius if self.skin else self.effective_radius

    def loss(self, rate: np.ndarray) -> np.ndarray:
        """Jacob's (1947) well loss C Q^n (m), with the sign of the rate Q (m3/s)."""
        return self.loss_coefficient * np.sign(rate) * np.abs(rate) ** self.loss_exponent


@dataclass(frozen=True, kw_only=True)
class Observation(Screened):
    name: str = ""
    distance: float = 0.0
    azimuth: float = 0.0
    x: float | None = None
    y: float | None = None
    depth: float | None = None
    lag: float = 0.0
    radius: float = 0.0
    casing_radius: float = 0.0
    skin_radius: float = 0.0
    skin_conductivity: float = 0.0
    data: DataFile | None = None


Place = Well | Observation


class SkinRing(NamedTuple):
    radius: float
    material: Material


class Bore(NamedTuple):
    """How a well meets the ground, which is all that a solver knows of it. Wells with equal bores share a solution."""

    radius: float  # 0 for a line source; enlarged by a negative skin factor
    screens: Screens  # the parts through which water enters, each within one layer; below the ground's top
    uniform_head: bool
    skin_factor: float  # not negative
    skin: SkinRing | None
    casing_area: float  # 0 without storage

    @property
    def top(self) -> float:
        return self.screens[0][0]

    @property
    def bottom(self) -> float:
        return self.screens[-1][1]

    @property
    def length(self) -> float:
        return sum(bottom - top for top, bottom in self.screens)
