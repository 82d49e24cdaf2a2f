"""The ground: what is stated about it, and the questions that it answers."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from .origin import Described


class Material(NamedTuple):
    conductivity: float  # horizontal, Kr (m/s)
    anisotropy: float  # Kz/Kr
    specific_storage: float  # 1/m
    specific_yield: float  # 0 without a water table


@dataclass(frozen=True, kw_only=True)
class Matrix(Described):
    """The slabs of rock between fractures (Moench 1984)."""

    conductivity: float = 0.0
    specific_storage: float = 0.0
    block_size: float = 0.0
    skin_factor: float = 0.0

    @property
    def drainage_time(self) -> float:
        """Of a slab without skin: (B/2)^2 Ss'/K', for a thickness B."""
        return (self.block_size / 2) ** 2 * self.specific_storage / self.conductivity


@dataclass(frozen=True, kw_only=True)
class Aquitard(Described):
    resistance: float = 0.0
    leakance: float = 0.0
    thickness: float = 0.0
    conductivity: float = 0.0
    storativity: float = 0.0


@dataclass(frozen=True, kw_only=True)
class Aquifer(Described):
    """A property that must be positive is 0 while it is unknown, or given in its other form."""

    type: str | None = None
    thickness: float = 0.0
    top: float = 0.0
    conductivity: float = 0.0
    transmissivity: float = 0.0
    specific_storage: float = 0.0
    storativity: float = 0.0
    anisotropy: float = 1.0
    vertical_conductivity: float = 0.0
    specific_yield: float = 0.0
    drainage_constant: tuple[float, ...] = ()
    matrix: Matrix | None = None


@dataclass(frozen=True)
class Ground:
    """A question that needs an unknown property raises an InputError that names it."""

    aquifer: Aquifer
    aquitard: Aquitard | None = None

    @property
    def has_depth(self) -> bool:
        """Without a thickness, flow is horizontal and no depth has a meaning."""
        return self.aquifer.thickness > 0

    @property
    def thickness(self) -> float:
        """1 m where none is given, which makes K equal to T."""
        return self.aquifer.thickness or 1.0

    def need_depth(self, remedy: str) -> None:
        self.aquifer.need("thickness", remedy)

    @property
    def top(self) -> float:
        """Its depth below the user's datum. The model's own depths count from here."""
        return self.aquifer.top

    @property
    def unconfined(self) -> bool:
        return self.aquifer.specific_yield > 0

    @property
    def leaky(self) -> bool:
        """Whether a fixed head feeds it through an aquitard."""
        return self.aquitard is not None

    @property
    def can_thin(self) -> bool:
        """A storativity of 0.01 or more stands for a specific yield, as when Theis is used under a water table."""
        covered = self.leaky or self.aquifer.type == "confined" or self.storativity < 0.01
        return self.unconfined or (self.has_depth and not covered)

    @cached_property
    def material(self) -> Material:
        aquifer = self.aquifer

        def per_length(name: str, whole: str) -> float:
            remedy = f"Give it, or {aquifer.label(name)} and {aquifer.label('thickness')}."
            return aquifer.need(whole, remedy) / self.thickness

        conductivity = aquifer.conductivity or per_length("conductivity", "transmissivity")
        return Material(
            conductivity=conductivity,
            anisotropy=aquifer.vertical_conductivity / conductivity or aquifer.anisotropy,
            specific_storage=aquifer.specific_storage or per_length("specific_storage", "storativity"),
            specific_yield=aquifer.specific_yield,
        )

    @property
    def states_anisotropy(self) -> bool:
        return self.aquifer.gives("anisotropy") or self.aquifer.gives("vertical_conductivity")

    @property
    def transmissivity(self) -> float:
        return self.material.conductivity * self.thickness

    @property
    def storativity(self) -> float:
        return self.material.specific_storage * self.thickness

    @property
    def matrix_storativity(self) -> float:
        return self.aquifer.matrix.specific_storage * self.thickness if self.aquifer.matrix else 0.0

    @property
    def final_storativity(self) -> float:
        """All the storage that drains in the end."""
        return self.storativity + self.aquifer.specific_yield + self.matrix_storativity

    @cached_property
    def leakance(self) -> float:
        """The aquitard's vertical conductivity over its thickness (1/s); 0 without one."""
        aquitard = self.aquitard
        if aquitard is None:
            return 0.0
        remedy = "Give the aquitard's resistance, or its leakance, or its thickness and conductivity."
        if aquitard.thickness or aquitard.conductivity:
            return aquitard.need("conductivity", remedy) / aquitard.need("thickness", remedy)
        return aquitard.leakance or 1 / aquitard.need("resistance", remedy)

    @property
    def leakage_factor(self) -> float:
        """B = sqrt(T c), the distance over which leakage ends the cone of depression; inf without leakage."""
        return math.sqrt(self.transmissivity / self.leakance) if self.leaky else math.inf

    def sealed(self) -> "Ground":
        """With next to no leakage, which keeps the depth modes, so that their errors cancel in a difference."""
        return replace(self, aquitard=Aquitard(leakance=1e-60))

    def radius_of_influence(self, time: float) -> float:
        """Where Cooper and Jacob's (1946) line meets zero drawdown, or three leakage factors if that is less."""
        return min(1.5 * math.sqrt(self.transmissivity * time / self.final_storativity), 3 * self.leakage_factor)

    def settling_time(self, partial_screen: bool) -> float:
        """A time by which vertical flow, leakage and slow drainage have all come to their late behaviour."""
        aquifer, times = self.aquifer, [0.0]
        if self.unconfined or partial_screen:
            vertical = self.material.conductivity * self.material.anisotropy
            times.append(10 * self.final_storativity * self.thickness / vertical)
        if self.aquitard:
            times.append(10 * (self.final_storativity + self.aquitard.storativity) / self.leakance)
        if aquifer.matrix:
            times.append(12 * aquifer.matrix.drainage_time * (1 + aquifer.matrix.skin_factor))
        return max(times + [10 / constant for constant in aquifer.drainage_constant])
