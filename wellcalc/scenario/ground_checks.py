"""Refusing ground that is incomplete, or that holds things which cannot be solved together."""

import math

from ..kinds import FULL, HORIZONTAL, SLUG, STREAM, VERTICAL
from ..log import Log
from ..model.layers import Layer, LayeredGround
from ..model.origin import Described
from ..model.strata import cut_to
from ..model.study import Study
from ..units import LENGTH
from .keys import TABLES

_UNUSED = {
    HORIZONTAL: ("anisotropy", "vertical_conductivity", "resistance"),
    VERTICAL: ("conductivity", "transmissivity"),
    FULL: (),
}
_SHORT_CIRCUIT = 0.2  # the exponent of a contact whose layers differ tenfold
_NEARLY_FULL = 0.8  # the share of a layer from which a screen counts as spanning it
_RESERVED = ("time", "inflow", "volume")  # the other columns of `flux`


def need_thickness(study: Study, table: Described | None, *names: str) -> None:
    if table and not study.site.ground.has_depth:
        for name in filter(table.gives, names):
            raise table.fault(
                name, "needs aquifer.thickness, which is missing. Add the thickness, or do without this key."
            )


def check_ground(study: Study, log: Log) -> None:
    """Its properties. `check_layers` must have passed."""
    ground = study.site.ground
    aquifer, matrix = ground.aquifer, ground.aquifer.matrix
    need_thickness(study, aquifer, "conductivity", "specific_storage", "vertical_conductivity")
    need_thickness(study, matrix, "specific_storage")
    if aquifer.specific_yield and not ground.has_depth and not aquifer.drainage_constant:
        raise aquifer.fault(
            "specific_yield",
            "needs aquifer.thickness, which is missing. Add the thickness, or aquifer.drainage_constant for "
            "Boulton's delayed yield, or do without this key.",
        )
    _ = ground.material, ground.leakance  # each names the key that it lacks
    if matrix:
        for name in ("conductivity", "specific_storage", "block_size"):
            matrix.need(name, "Double porosity needs the slabs' conductivity, specific_storage and block_size.")
    for layer in ground.layers if isinstance(ground, LayeredGround) else ():
        _note_unused(layer, log)
    if aquifer.gives("azimuth") and not aquifer.gives("horizontal_anisotropy"):
        raise aquifer.fault("azimuth", "needs aquifer.horizontal_anisotropy. Give it, or remove the azimuth.")
    if aquifer.horizontal_anisotropy != 1:
        aquifer.need("azimuth", "Horizontal anisotropy needs the direction of the greatest conductivity.")


def _note_unused(layer: Layer, log: Log) -> None:
    gives_vertical = layer.resistance or layer.vertical_conductivity
    for name in filter(layer.gives, _UNUSED[layer.kind] if layer.kind != VERTICAL or gives_vertical else ()):
        log.note(
            f'{layer.label(name)} plays no part where flow is {layer.kind}; {layer.label("flow")} = "full" uses it.'
        )


def check_layers(study: Study) -> None:
    """Their names, order and faces, which need no property."""
    ground = study.site.ground
    _check_faces(study)
    if not isinstance(ground, LayeredGround):
        return
    for number, layer in enumerate(ground.layers):
        if layer.name in ground.layer_names[:number]:
            raise layer.fault("name", "repeats the name of a layer above. Give each layer its own.")
        if not layer.name.strip() or "\n" in layer.name or layer.name in (*_RESERVED, *TABLES["layer"]):
            raise layer.fault("name", "is blank or would collide with a column or a key. Choose another name.")
        if not number:
            continue
        for name in filter(layer.gives, ("specific_yield", "drainage_constant")):
            raise layer.fault(
                name, "puts a water table below the first layer. Leave out the dry layers above it, or remove the key."
            )
        if layer.gives("top"):
            raise layer.fault("top", "belongs to the first layer alone; the thicknesses place the others. Remove it.")
        if layer.kind == ground.flows[number - 1] == HORIZONTAL:
            raise layer.fault(
                "flow",
                f"touches {ground.layer_names[number - 1]}, whose flow is horizontal too, so both would have one head. "
                'Merge them, put an aquitard between them, or give one flow = "full".',
            )
    first = ground.layers[0]
    if first.drainage_constant and not first.specific_yield and first.label("specific_yield") not in study.fit.free:
        raise first.fault("drainage_constant", f"needs a water table. Give {first.label('specific_yield')}.")
    if set(ground.flows) == {VERTICAL}:
        raise study.refusal("every layer is an aquitard, with vertical flow only. Give one of them a conductivity.")


def _check_faces(study: Study) -> None:
    ground, seen = study.site.ground, set()
    for boundary in study.site.boundaries:
        if not boundary.face:
            continue
        boundary.need("type", "Give constant-head or no-flow.")
        if boundary.type == STREAM or boundary.conductance:
            raise boundary.fault("face", "takes no leaky bed. Describe that as a layer with a resistance.")
        need_thickness(study, boundary, "face")
        if boundary.face in seen:
            raise boundary.fault("face", "has two boundaries. Keep one.")
        seen.add(boundary.face)
        if boundary.face == "top" and (ground.unconfined or ground.aquitard):
            what = "a water table" if ground.unconfined else "an aquitard under a fixed head"
            raise boundary.fault("face", f"is {what} already. Keep one of the two.")
        if boundary.face in ground.fixed_faces and ground.flows[0 if boundary.face == "top" else -1] == HORIZONTAL:
            raise boundary.fault(
                "face",
                "would hold the head of a whole layer with horizontal flow. Put an aquitard between, or give that "
                'layer flow = "full".',
            )


def note_widened_screens(study: Study, log: Log) -> None:
    """A short screen taps all of a layer with horizontal flow. A slug test feels little else than that difference."""
    site, faces, show = study.site, study.site.ground.faces, study.units.show
    say = log.warn if study.test_type == SLUG else log.note
    for well in (each for each in site.wells if each.radius):
        for number in (each for each in site.layers_tapped(well) if site.ground.flows[each] == HORIZONTAL):
            upper, lower, layer = faces[number], faces[number + 1], site.ground.stated_layer(number)
            length = sum(bottom - top for top, bottom in cut_to(site.screens(well), upper, lower))
            if length < _NEARLY_FULL * (lower - upper):
                say(
                    f"The screen of {site.called(well)} covers {show(length, LENGTH)} of the layer "
                    f"{site.ground.layer_names[number]}, but counts as open to all {show(lower - upper, LENGTH)}, "
                    "since flow there is horizontal. That makes the well seem more open than it is. To allow for the "
                    f'short screen, set {layer.label("flow")} = "full".'
                )


def check_combinations(study: Study) -> None:
    """Refuse by name what no solver takes together."""
    site, aquifer = study.site, study.site.ground.aquifer
    rings = [well.skin for well in site.wells if well.skin]
    if site.is_layered:
        where = "in layers, with several screens or with a fixed face"
        for ring in rings:
            raise ring.fault("radius", f"makes a skin ring, which is not solved {where}. Use a skin_factor.")
        if aquifer.matrix:
            raise aquifer.matrix.fault("conductivity", f"makes double porosity, which is not solved {where}.")
        if study.solver.segments:
            raise study.solver.fault("segments", f"are not solved {where}. Remove the key for the converged answer.")
    if aquifer.flow_dimension != 2:
        others: list[tuple[object, str]] = [
            (site.is_layered or site.partially_screened, "a partial screen or a fixed face"),
            (site.plan_boundaries, "a boundary"),
            (site.ground.unconfined or site.ground.leaky, "a water table or an aquitard"),
            (rings, "a skin ring"),
            (aquifer.horizontal_anisotropy != 1, "horizontal anisotropy"),
        ]
        for other in (words for present, words in others if present):
            raise aquifer.fault("flow_dimension", f"has no meaning together with {other}. Remove one of the two.")
    if aquifer.horizontal_anisotropy != 1 and (rings or site.outline.circle):
        other = "a skin ring" if rings else "a circular boundary"
        raise aquifer.fault("horizontal_anisotropy", f"is not solved together with {other}. Remove one of the two.")


def check_short_circuits(study: Study, log: Log) -> None:
    """A screen at one head that ends on a face with another head draws without bound there, or nearly so."""
    site, strata = study.site, study.site.ground.strata
    for well, bore in zip(site.wells, site.bores, strict=True):
        if not site.is_layered or not bore.uniform_head or bore.skin_factor:
            continue
        for contact in site.ground.contacts(bore.screens):
            if contact.exponent > _SHORT_CIRCUIT:
                continue
            key, beyond = "layer" if well.layer else "screen", contact.beyond
            other = site.ground.layer_names[strata.index(beyond)] if beyond else "the fixed head"
            remedy = f"End the screen short of it, or give {well.label('skin_factor')}."
            if not contact.exponent:
                raise well.fault(key, f"ends right on {other}, which would feed the well without bound. {remedy}")
            ratio = math.tan(math.pi / 2 * contact.exponent) ** -2
            log.warn(
                f"{well.quote(key)} ends right on {other}, which is {ratio:.0f} times more open. Much of the inflow "
                f"then comes through the screen's last millimetres, and hangs on the seal there. {remedy}"
            )
