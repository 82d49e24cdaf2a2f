"""The values that real ground can have. Forecasts, fits and straight lines are all judged by these."""

from typing import NamedTuple

from ..kinds import VERTICAL
from .ground import Ground
from .strata import Stratum

IMPOSSIBLE, IMPLAUSIBLE, UNUSUAL = "impossible", "implausible", "unusual"

_LEAST_YIELD = 0.005  # a clay drains 0.01 of its volume or more; only sparse fractures drain less
_MOST_STORAGE = 0.5  # no rock or soil drains more than half its volume
_LEAST_SPECIFIC_STORAGE = 1e-9  # 1/m: water's own compression gives 4.5e-6 times the porosity
_LEAST_STORATIVITY = 1e-8  # the same over 10 m, where the thickness is unknown
_MOST_CONDUCTIVITY = 1.0  # m/s: the coarsest gravel


class Doubt(NamedTuple):
    property: str  # the field that it is about
    clause: str
    verdict: str = IMPLAUSIBLE


def doubts_about_storativity(storativity: float, thickness: float = 0.0) -> list[Doubt]:
    if storativity < (_LEAST_SPECIFIC_STORAGE * thickness or _LEAST_STORATIVITY):
        clause = f"the storativity is {storativity:.3g}, less than water's own compression gives"
        return [Doubt("storativity", clause, IMPOSSIBLE)]
    return too_much("storativity", "storativity", storativity)


def doubts_about(ground: Ground) -> list[Doubt]:
    found = too_much("specific_yield", "specific yield", ground.specific_yield)
    for name, layer in zip(ground.layer_names or ("",), ground.strata, strict=True):
        own = _doubts_about_layer(layer, ground.has_depth)
        found += (
            [each._replace(clause=each.clause.replace(" is ", f" of {name} is ", 1)) for each in own] if name else own
        )
    found += too_much("specific_storage", "matrix's storativity", ground.matrix_storativity)
    if 0 < ground.material.specific_yield < _LEAST_YIELD:
        clause = f"the specific yield is {ground.material.specific_yield:.3g}, which suits only sparsely fractured rock"
        found.append(Doubt("specific_yield", clause, UNUSUAL))
    return found


def _doubts_about_layer(layer: Stratum, has_depth: bool) -> list[Doubt]:
    if layer.flow == VERTICAL:  # its storage is often left out
        return too_much("storativity", "storativity", layer.storativity)
    found = doubts_about_storativity(layer.storativity, layer.thickness if has_depth else 0.0)
    if has_depth and layer.conductivity > _MOST_CONDUCTIVITY:
        found.append(Doubt("conductivity", f"the conductivity is {layer.conductivity:.3g} m/s, above any gravel's"))
    return found


def too_much(field: str, words: str, value: float) -> list[Doubt]:
    clause = f"the {words} is {value:.3g}, and no real aquifer's is above {_MOST_STORAGE}"
    return [Doubt(field, clause, IMPOSSIBLE if value > 0.99 else IMPLAUSIBLE)] if value > _MOST_STORAGE else []
