"""The values that real ground can have. Forecasts, fits and straight lines are all judged by these."""

from typing import NamedTuple

from ..kinds import VERTICAL
from ..model.ground import Ground
from ..model.stated_layer import StatedLayer
from ..model.strata import Stratum

IMPOSSIBLE, IMPLAUSIBLE, UNUSUAL = "impossible", "implausible", "unusual"

_LEAST_YIELD = 0.005  # a clay drains 0.01 of its volume or more; only sparse fractures drain less
_MOST_STORAGE = 0.5  # no rock or soil drains more than half its volume
_WHOLE_VOLUME = 0.99  # a storage above this is the whole volume, or the bound of 1 at which a fit has stopped
_LEAST_SPECIFIC_STORAGE = 1e-9  # 1/m: water's own compression gives 4.5e-6 times the porosity
_LEAST_STORATIVITY = 1e-8  # the same over 10 m, where the thickness is unknown
_MOST_CONDUCTIVITY = 1.0  # m/s: the coarsest gravel


class Doubt(NamedTuple):
    property: str  # the field that it is about
    clause: str  # to go within a sentence
    verdict: str = IMPLAUSIBLE
    value: float = 0.0  # the one that the clause quotes, in SI
    key: str | None = None  # the label of the key that gives it, where the ground is known


def doubts_about(ground: Ground) -> list[Doubt]:
    yield_key = ground.layers[0].label("specific_yield")
    doubts = too_much("specific_yield", "specific yield", ground.specific_yield, yield_key)
    for layer, stratum in zip(ground.layers, ground.strata, strict=True):
        doubts += _doubts_about_layer(layer, stratum)
    if matrix := ground.aquifer.matrix:
        key = matrix.label("specific_storage")
        doubts += too_much("specific_storage", "matrix's storativity", ground.matrix_storativity, key)
    if 0 < ground.specific_yield < _LEAST_YIELD:
        clause = f"the specific yield is {ground.specific_yield:.3g}, which suits only sparsely fractured rock"
        doubts.append(Doubt("specific_yield", clause, UNUSUAL, ground.specific_yield, yield_key))
    return doubts


def _doubts_about_layer(layer: StatedLayer, stratum: Stratum) -> list[Doubt]:
    of_layer = f" of {layer.name}" if layer.name else ""
    noun, key = f"storativity{of_layer}", layer.label(layer.storage_key)
    if stratum.flow == VERTICAL:  # its storage is often left out
        return too_much("storativity", noun, stratum.storativity, key)
    doubts = doubts_about_storativity(stratum.storativity, layer.thickness and stratum.thickness, noun, key)
    if layer.thickness and stratum.conductivity > _MOST_CONDUCTIVITY:
        clause = f"the conductivity{of_layer} is {stratum.conductivity:.3g} m/s, above any gravel's"
        key = layer.label(layer.conductivity_key)
        doubts.append(Doubt("conductivity", clause, IMPLAUSIBLE, stratum.conductivity, key))
    return doubts


def doubts_about_storativity(
    storativity: float, thickness: float = 0.0, noun: str = "storativity", key: str | None = None
) -> list[Doubt]:
    """The thickness is 0 if it is unknown."""
    if storativity < (_LEAST_SPECIFIC_STORAGE * thickness or _LEAST_STORATIVITY):
        clause = f"the {noun} is {storativity:.3g}, less than water's own compression gives"
        return [Doubt("storativity", clause, IMPOSSIBLE, storativity, key)]
    return too_much("storativity", noun, storativity, key)


def too_much(field: str, noun: str, storage: float, key: str | None = None) -> list[Doubt]:
    if storage > _MOST_STORAGE:
        clause = f"the {noun} is {storage:.3g}, and no real aquifer's is above {_MOST_STORAGE}"
        return [Doubt(field, clause, IMPOSSIBLE if storage > _WHOLE_VOLUME else IMPLAUSIBLE, storage, key)]
    return []
