"""Ground that is described layer by layer, as in a borehole log."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate

from ..kinds import FULL, HORIZONTAL, VERTICAL
from .ground import Ground, Material
from .origin import Described
from .strata import Screens, Stratum, cut_to

_WATERS_OWN_STORAGE = 1e-6  # 1/m: the compression of water, at a porosity of about a quarter


@dataclass(frozen=True, kw_only=True)
class Layer(Described):
    """A property that must be positive is 0 while it is unknown, or given in its other form."""

    name: str = ""
    thickness: float = 0.0
    top: float = 0.0
    flow: str | None = None
    conductivity: float = 0.0
    transmissivity: float = 0.0
    anisotropy: float = 1.0
    vertical_conductivity: float = 0.0
    resistance: float = 0.0
    specific_storage: float = 0.0
    storativity: float = 0.0
    specific_yield: float = 0.0
    drainage_constant: tuple[float, ...] = ()

    @property
    def kind(self) -> str:
        """Its flow, as stated or implied."""
        return self.flow or (VERTICAL if self.resistance else FULL)

    @property
    def states_vertical_conductivity(self) -> bool:
        return self.kind == VERTICAL or any(map(self.gives, ("anisotropy", "vertical_conductivity", "resistance")))

    @property
    def drains_at_once(self) -> bool:
        """Whether its specific yield simply adds to its storativity, so that no test can tell the two apart."""
        return self.kind == HORIZONTAL and self.specific_yield > 0 and not self.drainage_constant

    def stratum(self, top: float, bottom: float) -> Stratum:
        thickness, kind = self.thickness, self.kind
        horizontal = self.conductivity or self.transmissivity / thickness
        vertical = self.vertical_conductivity or horizontal * self.anisotropy
        if self.resistance:
            vertical = thickness / self.resistance
        storage = self.specific_storage or self.storativity / thickness
        if kind == VERTICAL and not vertical:
            self.need("resistance", f"Give it, or {self.label('vertical_conductivity')}.")
        if kind != VERTICAL and not horizontal:
            aquitard = f'for an aquitard its resistance, or {self.label("flow")} = "vertical"'
            self.need("conductivity", f"Give it, or {self.label('transmissivity')}; or {aquitard}.")
        if kind != VERTICAL and not storage:
            if self.gives("specific_storage") or self.gives("storativity"):
                name = "storativity" if self.gives("storativity") else "specific_storage"
                raise self.fault(name, "must be above 0 in a layer with horizontal flow. Give its storage.")
            if not self.drains_at_once:
                self.need("specific_storage", f"Give it, or {self.label('storativity')}.")
            storage = _WATERS_OWN_STORAGE
        return Stratum(
            top=top,
            bottom=bottom,
            flow=kind,
            conductivity=0.0 if kind == VERTICAL else horizontal,
            vertical_conductivity=math.inf if kind == HORIZONTAL else vertical,
            specific_storage=storage,
        )


@dataclass(frozen=True)
class LayeredGround(Ground):
    """Its `aquifer` is empty. Its T and S are those of all the layers with horizontal flow together."""

    layers: tuple[Layer, ...] = ()

    @property
    def has_depth(self) -> bool:
        return True

    @cached_property
    def faces(self) -> tuple[float, ...]:
        remedy = "Every layer needs its thickness."
        return tuple(accumulate((each.need("thickness", remedy) for each in self.layers), initial=0.0))

    @property
    def flows(self) -> tuple[str, ...]:
        return tuple(each.kind for each in self.layers)

    @property
    def layer_names(self) -> tuple[str, ...]:
        return tuple(each.name for each in self.layers)

    @property
    def thickness(self) -> float:
        return self.faces[-1]

    def need_depth(self, remedy: str) -> None:
        """Layers always have one."""

    @property
    def top(self) -> float:
        return self.layers[0].top

    @property
    def specific_yield(self) -> float:
        return self.layers[0].specific_yield

    @property
    def drainage_constants(self) -> tuple[float, ...]:
        return self.layers[0].drainage_constant

    @property
    def can_thin(self) -> bool:
        """Jacob's correction holds for one uniform aquifer."""
        return len(self.layers) == 1 and self.unconfined and not self.fixed_faces

    @property
    def states_anisotropy(self) -> bool:
        return False  # there is no one anisotropy

    def stated_layer(self, number: int) -> Layer:
        return self.layers[number]

    @cached_property
    def strata(self) -> tuple[Stratum, ...]:
        return tuple(map(Layer.stratum, self.layers, self.faces, self.faces[1:]))

    @cached_property
    def material(self) -> Material:
        """The uniform one with the same T and S, and the anisotropy of the layer that transmits most."""
        aquifers = [each for each in self.strata if each.flow != VERTICAL]
        main = max(aquifers, key=lambda each: each.transmissivity)
        return Material(
            conductivity=sum(each.transmissivity for each in aquifers) / self.thickness,
            anisotropy=main.anisotropy if main.flow == FULL else 1.0,
            specific_storage=sum(each.storativity for each in aquifers) / self.thickness,
            specific_yield=self.specific_yield,
        )

    @property
    def final_storativity(self) -> float:
        return sum(each.storativity for each in self.strata) + self.specific_yield

    @property
    def greatest_diffusivity(self) -> float:
        return max(each.conductivity / each.specific_storage for each in self.strata if each.flow != VERTICAL)

    @cached_property
    def leakance(self) -> float:
        """From the fixed heads to the middle of the layer that transmits most."""
        main = max(self.strata, key=lambda each: each.transmissivity)
        above = sum(each.resistance for each in self.strata if each.top < main.top)
        below = sum(each.resistance for each in self.strata if each.top > main.top)
        return sum(1 / ((above if face == "top" else below) + main.resistance / 2) for face in self.fixed_faces)

    def distance_felt(self, time: float, tapped: list[int]) -> float:
        """Under an aquitard, the cone spreads as in a leaky aquifer long before the water table is drawn down."""
        whole, aquitards = self.radius_of_influence(time), [n for n, flow in enumerate(self.flows) if flow == VERTICAL]
        above = max((number for number in aquitards if number < min(tapped, default=0)), default=None)
        if above is None:
            return whole
        below = self.strata[above + 1 :]
        T, S = sum(each.transmissivity for each in below), sum(each.storativity for each in self.strata[above:])
        leakance = 1 / self.strata[above].resistance + self.leakance * ("bottom" in self.fixed_faces)
        return max(whole, min(1.5 * math.sqrt(T * time / S), 3 * math.sqrt(T / leakance)))

    def settling_time(self, partial_screen: bool) -> float:
        crossing = 10 * self.final_storativity * sum(each.resistance for each in self.strata)
        return max([crossing, *(10 / constant for constant in self.drainage_constants)])

    def tapped(self, screens: Screens) -> Screens:
        parts: list[tuple[float, float]] = []
        for top, bottom, flow in zip(self.faces, self.faces[1:], self.flows, strict=False):
            inside = cut_to(screens, top, bottom)
            if inside and flow != VERTICAL:
                parts += [(top, bottom)] if flow == HORIZONTAL else inside
        return tuple(parts)
