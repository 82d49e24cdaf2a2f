"""The parameters that one estimates for each kind of model and test, and those that the user holds."""

import cmath
import math
from collections.abc import Sequence

from ...kinds import LEAKY, SLUG, STREAM, UNCONFINED, VERTICAL
from ...log import Log
from ...model.ground import Aquitard
from ...model.layers import LayeredGround
from ...model.study import Study
from ...scenario import features
from ...scenario.checks import check_test
from ...scenario.ground_checks import check_layers
from ...scenario.parameters import Parameter, parameters_of
from ...solvers.registry import SOLVERS

_LEAST_TURN = 0.17  # the sine of 10 degrees: closer lines count as one
ALL = "all"  # in place of a label: every key


def basic_labels(study: Study) -> list[str]:
    """K and Ss if there is a thickness, else T and S; whichever the study itself uses. Layers have their own."""
    ground = study.site.ground
    if isinstance(ground, LayeredGround):
        return _of_the_layers(study, ground)
    return [
        "aquifer.conductivity" if ground.has_depth and not ground.aquifer.transmissivity else "aquifer.transmissivity",
        "aquifer.specific_storage" if ground.has_depth and not ground.aquifer.storativity else "aquifer.storativity",
    ]


def usual_labels(study: Study) -> list[str]:
    check_test(study)
    labels = [*basic_labels(study), *_of_the_ground(study)]
    for boundary in study.site.plan_boundaries:
        if not (boundary.radius or boundary.line or boundary.distance):
            labels.append(boundary.label("distance"))
        if boundary.type == STREAM and study.test_type != SLUG:
            labels.append(boundary.label("conductance"))
    in_well = [each for each in study.series if each.in_well and not study.site.is_field]
    if in_well and len({rate for _, rate in study.test.steps or () if rate}) > 1:
        labels.append("well.loss_coefficient")
    if study.test_type != SLUG and _shows_skin(study):
        labels.append("well.skin_factor")
    if study.test_type == SLUG and (study.well.column_length or any(each.swing_time() for each in in_well)):
        labels.append("well.column_length")
    return labels


def _of_the_layers(study: Study, ground: LayeredGround) -> list[str]:
    """The keys that they lack. If they lack none: K and Ss, or T and S, of those that the tested well taps."""
    check_layers(study)
    lacking, tapped = [], []
    for number, layer in enumerate(ground.layers):
        transmits = "transmissivity" if layer.transmissivity else "conductivity"
        stores = "storativity" if layer.storativity else "specific_storage"
        if layer.kind != VERTICAL:
            # Readings in the layer that is pumped do show its whole storage, so there the rest is still sought.
            hidden = layer.drains_at_once and number not in study.site.layers_tapped(study.well)
            needed = (transmits,) if hidden else (transmits, stores)
            lacking += [layer.label(name) for name in needed if not getattr(layer, name)]
        elif not (layer.resistance or layer.vertical_conductivity or getattr(layer, transmits)):
            lacking.append(layer.label("resistance"))
        if number in study.site.layers_tapped(study.well):
            tapped += [layer.label(transmits), layer.label(stores)]
    return lacking or tapped


def _of_the_ground(study: Study) -> list[str]:
    aquifer, aquitard, labels = study.site.ground.aquifer, study.site.ground.aquitard, []
    solver = SOLVERS.get(study.solver.name)
    needs = solver.needs if solver else ()
    if aquifer.type == LEAKY or features.LEAKAGE in needs or (aquifer.type is None and aquitard):
        aquitard = aquitard or Aquitard()
        if aquitard.conductivity or aquitard.thickness:
            labels.append("aquitard.conductivity")
        else:
            labels.append("aquitard.leakance" if aquitard.leakance else "aquitard.resistance")
        if aquitard.storativity:
            labels.append("aquitard.storativity")
    if aquifer.type == UNCONFINED or features.WATER_TABLE in needs or (aquifer.type is None and aquifer.specific_yield):
        if study.test_type != SLUG or not aquifer.specific_yield:
            labels.append("aquifer.specific_yield")
        if not aquifer.thickness and aquifer.drainage_constant:
            labels.append("aquifer.drainage_constant")
        elif study.test_type != SLUG:
            labels.append("aquifer.vertical_conductivity" if aquifer.vertical_conductivity else "aquifer.anisotropy")
    if aquifer.matrix:
        labels += ["aquifer.matrix.specific_storage", "aquifer.matrix.conductivity"]
    if aquifer.flow_dimension != 2 or study.solver.name == "barker":
        labels.append("aquifer.flow_dimension")
    if aquifer.gives("horizontal_anisotropy") and shows_directions(study):
        labels += ["aquifer.horizontal_anisotropy", "aquifer.azimuth"]
    return labels


def shows_directions(study: Study) -> bool:
    """Whether observations that are read lie along three different lines through the well, as an ellipse needs."""
    site, read = study.site, [each.place for each in study.series if each.at_observation]
    placed = [each for each in site.observations if each in read and (each.x is not None or each.gives("azimuth"))]
    lines: list[float] = []
    for each in placed:
        angle = cmath.phase(site.position(each) - study.well.position)
        if all(abs(math.sin(angle - other)) > _LEAST_TURN for other in lines):
            lines.append(angle)
    return len(lines) >= 3


def _shows_skin(study: Study) -> bool:
    """Beside an observation, a well's own readings measure its skin; held at 0, the skin would bias T instead."""
    well, outside = study.well, [each.at_observation for each in study.series]
    stated = well.gives("skin_factor") or well.skin or study.solver.name != "auto"
    return not stated and not study.site.is_field and well.radius > 0 and any(outside) and not all(outside)


def free_and_held(
    study: Study, labels: Sequence[str], fix: Sequence[str], log: Log
) -> tuple[list[Parameter], list[Parameter]]:
    """The parameters that are estimated, and those that `fix` holds at the study's values."""
    free, held = [], []
    for each in parameters_of(study, labels, log):
        if ALL not in fix and not each.is_among(study, fix):
            free.append(each)
        elif stated := each.as_stated(study):
            held.append(stated)
        elif each.key.role or not each.may_be_absent:
            raise study.refusal(f"{each.label} has no value at which to hold it. Give it one, or leave it free.")
    return free, held
