"""What a scenario states of one layer, whether in a [[layer]] table or as its one [aquifer]."""

from dataclasses import dataclass

from ..kinds import FULL, HORIZONTAL, VERTICAL
from .origin import Described


@dataclass(frozen=True, kw_only=True)
class UnsaturatedZone(Described):
    """Above the water table, the moisture and the conductivity each fall off exponentially (Gardner 1958)."""

    thickness: float = 0.0
    moisture_exponent: float = 0.0
    conductivity_exponent: float = 0.0  # 0 for the same as the moisture's

    @property
    def exponents(self) -> tuple[float, float]:
        """ac and ak (1/m)."""
        return self.moisture_exponent, self.conductivity_exponent or self.moisture_exponent


@dataclass(frozen=True, kw_only=True)
class StatedLayer(Described):
    """A property that must be positive is 0 while it is unknown, or given in its other form.

    `label("conductivity")` spells its key: aquifer.conductivity, or layer.sand.conductivity.
    """

    name: str = ""  # the one aquifer has none
    thickness: float = 0.0
    top: float = 0.0
    conductivity: float = 0.0
    transmissivity: float = 0.0
    anisotropy: float = 1.0
    vertical_conductivity: float = 0.0
    specific_storage: float = 0.0
    storativity: float = 0.0
    specific_yield: float = 0.0
    drainage_constant: tuple[float, ...] = ()
    unsaturated: UnsaturatedZone | None = None
    thinning: bool | None = None  # of the first; None leaves it to `Study.thins`

    @property
    def asks_for_thinning(self) -> bool:
        """Whether the user wrote so."""
        return bool(self.thinning) and "thinning" in self.origin.written

    @property
    def called(self) -> str:
        """In a sentence."""
        return f"the layer {self.name}" if self.name else "the aquifer"

    @property
    def kind(self) -> str:
        """Its flow, as stated or implied."""
        return FULL

    @property
    def conductivity_key(self) -> str:
        """The field that holds its K or T, or that would hold it while it is unknown."""
        return "conductivity" if self.thickness and not self.transmissivity else "transmissivity"

    @property
    def storage_key(self) -> str:
        """The field that holds its Ss or S, or that would hold it while it is unknown."""
        return "specific_storage" if self.thickness and not self.storativity else "storativity"

    @property
    def states_vertical_conductivity(self) -> bool:
        return self.kind == VERTICAL or any(map(self.gives, ("anisotropy", "vertical_conductivity")))

    @property
    def drains_at_once(self) -> bool:
        """Whether its specific yield simply adds to its storativity, so that no test can tell the two apart."""
        return self.kind == HORIZONTAL and self.specific_yield > 0 and not self.drainage_constant
