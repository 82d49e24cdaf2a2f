"""Refusing ground that is incomplete, or that holds things which cannot be solved together."""

import math

from ..errors import INVALID_VALUE, MISSING_KEY, UNSUITED, InputError
from ..findings import NOTE, WARNING, Code
from ..kinds import FULL, HORIZONTAL, SLUG, STREAM, VERTICAL
from ..log import Log
from ..model.origin import Described
from ..model.stated_layer import StatedLayer, UnsaturatedZone
from ..model.strata import Contact, cut_to
from ..model.study import Study
from ..model.wells import Well
from ..units import LENGTH
from ..words import name_of
from .keys import TABLES

UNUSED_KEY = Code(
    "unused-key",
    NOTE,
    "A value is given that plays no part in this test, or in a layer with this flow.",
    "Remove it, or change the test or the layer's flow.",
    heading="These values play no part",
)
WIDENED_SCREEN = Code(
    "widened-screen",
    NOTE,
    "A screen covers part of a layer with horizontal flow, and counts as open to all of it.",
    "To allow for the short screen, give that layer full flow.",
    heading="These screens count as open to all of a layer with horizontal flow, which makes their wells seem more "
    "open than they are",
)
WIDENED_SLUG_SCREEN = Code(
    "widened-slug-screen",
    WARNING,
    "A screen counts as open to all of a layer with horizontal flow, and a slug test feels little else than that.",
    WIDENED_SCREEN.action,
    heading=WIDENED_SCREEN.heading,
)
SHORT_CIRCUIT = Code(
    "screen-ends-on-open-layer",
    WARNING,
    "A screen ends right on a far more open layer, so its inflow hangs on the seal there.",
    "End the screen short of that layer, or give the well a skin factor.",
    heading="These screens end right on a far more open layer, so that much of the inflow comes through their last "
    "millimetres, and hangs on the seal there",
)

_UNUSED = {
    HORIZONTAL: ("anisotropy", "vertical_conductivity", "resistance"),
    VERTICAL: ("conductivity", "transmissivity"),
    FULL: (),
}
_SHORT_CIRCUIT = 0.2  # the exponent of a contact whose layers differ tenfold
_NEARLY_FULL = 0.8  # the share of a layer from which a screen counts as spanning it
_RESERVED = ("time", "inflow", "volume")  # the other columns of `flux`


def lacks(table: Described, name: str, missing: str, advice: str) -> InputError:
    """The error for a key that is of no use without another, whose label is `missing`."""
    return table.fault(name, f"needs {missing}, which is missing.", advice, kind=MISSING_KEY).within(key=missing)


def must_go(table: Described, name: str, text: str, advice: str, kind: Code = INVALID_VALUE) -> InputError:
    """Like `table.fault`, where the remedy is to remove the key."""
    key = table.label(name)
    return table.origin.refusal(f"{table.quote(name)} {text}", advice, kind=kind, remedy={key: None}, key=key)


def first_given(table: Described, *names: str) -> str | None:
    return next(filter(table.gives, names), None)


def need_thickness(study: Study, table: Described | None, *names: str) -> None:
    ground = study.site.ground
    if table and not ground.has_depth and (name := first_given(table, *names)):
        raise lacks(table, name, ground.aquifer.label("thickness"), "Add the thickness, or do without this key.")


def check_ground(study: Study, log: Log) -> None:
    """Its properties. `check_layers` must have passed."""
    ground = study.site.ground
    aquifer, matrix = ground.aquifer, ground.aquifer.matrix
    need_thickness(study, aquifer, "conductivity", "specific_storage", "vertical_conductivity")
    need_thickness(study, matrix, "specific_storage")
    if aquifer.specific_yield and not ground.has_depth and not aquifer.drainage_constant:
        raise lacks(
            aquifer,
            "specific_yield",
            aquifer.label("thickness"),
            "Add the thickness, or aquifer.drainage_constant for Boulton's delayed yield, or do without this key.",
        )
    _ = ground.material, ground.leakance  # each names the key that it lacks
    if matrix:
        for name in ("conductivity", "specific_storage", "block_size"):
            matrix.need(name, "Double porosity needs the slabs' conductivity, specific_storage and block_size.")
    if ground.unsaturated:
        _check_unsaturated(ground.layers[0], ground.unsaturated)
    for layer in ground.layers:
        _note_unused(layer, log)
    if aquifer.gives("azimuth") and not aquifer.gives("horizontal_anisotropy"):
        raise lacks(aquifer, "azimuth", aquifer.label("horizontal_anisotropy"), "Give it, or remove the azimuth.")
    if aquifer.horizontal_anisotropy != 1:
        aquifer.need("azimuth", "Horizontal anisotropy needs the direction of the greatest conductivity.")


def _check_unsaturated(layer: StatedLayer, zone: UnsaturatedZone) -> None:
    for name in ("thickness", "moisture_exponent"):
        zone.need(name, "The unsaturated zone needs its thickness and moisture_exponent.")
    if layer.drainage_constant:
        raise layer.fault("drainage_constant", f"and {layer.label('unsaturated')} exclude each other.", "Keep one.")
    if layer.kind == HORIZONTAL:
        raise layer.fault("unsaturated", "needs vertical flow below it.", f'Set {layer.label("flow")} = "full".')


def _note_unused(layer: StatedLayer, log: Log) -> None:
    if layer.kind == VERTICAL and not first_given(layer, "resistance", "vertical_conductivity"):
        return  # its vertical conductivity then follows from the horizontal one
    for name in filter(layer.gives, _UNUSED[layer.kind]):
        key = layer.label(name)
        log.add(
            UNUSED_KEY.found(
                f"The {name_of(key)} plays no part, since flow there is {layer.kind}.",
                f'To use {key}, set {layer.label("flow")} = "full".',
                case=f"the {name_of(key)}, where flow is {layer.kind}",
                key=key,
            )
        )


def check_layers(study: Study) -> None:
    """Their names, order and faces, which need no property."""
    ground = study.site.ground
    _check_faces(study)
    names = ground.layer_names
    for number, name in enumerate(names):
        layer = ground.layers[number]
        if name in names[:number]:
            raise layer.fault("name", "repeats the name of a layer above.", "Give each layer its own.")
        if not name.strip() or "\n" in name or name in (*_RESERVED, *TABLES["layer"]):
            raise layer.fault("name", "is blank or would collide with a column or a key.", "Choose another name.")
        if number:
            _check_lower_layer(layer, above=ground.layers[number - 1])
    first = ground.layers[0]
    drainage = first_given(first, "drainage_constant", "unsaturated")
    drains_nothing = drainage and not first.specific_yield
    # In [aquifer], its type may yet overrule the key.
    if drains_nothing and not ground.takes_aquifer_keys and first.label("specific_yield") not in study.fit.free:
        raise lacks(first, str(drainage), first.label("specific_yield"), "Give it, to make a water table.")
    if set(ground.flows) == {VERTICAL}:
        raise study.refusal(
            "Every layer is an aquitard, with vertical flow only.", "Give one of them a conductivity.", kind=UNSUITED
        )


def _check_lower_layer(layer: StatedLayer, above: StatedLayer) -> None:
    if name := first_given(layer, "specific_yield", "drainage_constant", "unsaturated", "thinning"):
        raise layer.fault(
            name, "puts a water table below the first layer.", "Leave out the dry layers above it, or remove the key."
        )
    if layer.gives("top"):
        raise must_go(layer, "top", "belongs to the first layer alone; the thicknesses place the others.", "Remove it.")
    if layer.kind == above.kind == HORIZONTAL:
        raise layer.fault(
            "flow",
            f"touches {above.name}, whose flow is horizontal too, so both would have one head.",
            'Merge them, put an aquitard between them, or give one flow = "full".',
        )


def _check_faces(study: Study) -> None:
    ground = study.site.ground
    seen = set()
    for boundary in study.site.face_boundaries:
        boundary.need("type", "Give constant-head or no-flow.")
        if boundary.type == STREAM or boundary.conductance:
            raise boundary.fault("face", "takes no leaky bed.", "Describe that as a layer with a resistance.")
        need_thickness(study, boundary, "face")
        if boundary.face in seen:
            raise boundary.fault("face", "has two boundaries.", "Keep one.")
        seen.add(boundary.face)
        if boundary.face == "top" and (ground.unconfined or ground.aquitard):
            what = "a water table" if ground.unconfined else "an aquitard under a fixed head"
            raise boundary.fault("face", f"is {what} already.", "Keep one of the two.")
        if boundary.face in ground.fixed_faces and ground.flows[0 if boundary.face == "top" else -1] == HORIZONTAL:
            raise boundary.fault(
                "face",
                "would hold the head of a whole layer with horizontal flow.",
                'Put an aquitard between, or give that layer flow = "full".',
            )


def note_widened_screens(study: Study, log: Log) -> None:
    """A short screen taps all of a layer with horizontal flow. A slug test feels little else than that difference."""
    site, ground = study.site, study.site.ground
    code = WIDENED_SLUG_SCREEN if study.test_type == SLUG else WIDENED_SCREEN
    tapped = [(well, number) for well in site.wells if well.has_level for number in site.layers_tapped(well)]
    for well, number in tapped:
        layer = ground.layers[number]
        if layer.kind != HORIZONTAL:
            continue
        upper, lower = ground.faces[number : number + 2]
        length = sum(bottom - top for top, bottom in cut_to(site.screens(well), upper, lower))
        if length < _NEARLY_FULL * (lower - upper):
            covered, whole = (study.units.show(metres, LENGTH) for metres in (length, lower - upper))
            log.add(
                code.found(
                    f"The screen of {study.called(well.name)} covers {covered} of {layer.called}, but counts as open "
                    f"to all {whole}, since flow there is horizontal. That makes the well seem more open than it is.",
                    f'To allow for the short screen, set {layer.label("flow")} = "full".',
                    case=f"that of {study.called(well.name)} covers {covered} of the {whole} of {layer.called}",
                    series=well.name,
                    key=layer.label("flow"),
                    remedy={layer.label("flow"): FULL},
                    figures={"layer": layer.name, "screened": length, "thickness": lower - upper},
                )
            )


def check_combinations(study: Study) -> None:
    """Refuse by name what no solver takes together."""
    site, aquifer = study.site, study.site.ground.aquifer
    rings = [well.skin for well in site.wells if well.skin]
    if site.is_layered:
        where = "in layers, with several screens or with a fixed face"
        if rings:
            text = f"makes a skin ring, which is not solved {where}."
            raise rings[0].fault("radius", text, "Use a skin_factor.", kind=UNSUITED)
        if aquifer.matrix:
            text = f"makes double porosity, which is not solved {where}."
            raise aquifer.matrix.fault("conductivity", text, "Remove one of the two.", kind=UNSUITED)
        if study.solver.segments:
            advice = "Remove the key for the converged answer."
            raise must_go(study.solver, "segments", f"are not solved {where}.", advice, kind=UNSUITED)
    if aquifer.flow_dimension != 2:
        others: list[tuple[object, str]] = [
            (site.is_layered or site.partially_screened, "a partial screen or a fixed face"),
            (site.plan_boundaries, "a boundary"),
            (site.ground.unconfined or site.ground.leaky, "a water table or an aquitard"),
            (rings, "a skin ring"),
            (aquifer.horizontal_anisotropy != 1, "horizontal anisotropy"),
        ]
        if clashing := [words for present, words in others if present]:
            text = f"has no meaning together with {clashing[0]}."
            raise aquifer.fault("flow_dimension", text, "Remove one of the two.", kind=UNSUITED)
    if aquifer.horizontal_anisotropy != 1 and (rings or site.outline.circle):
        text = f"is not solved together with {'a skin ring' if rings else 'a circular boundary'}."
        raise aquifer.fault("horizontal_anisotropy", text, "Remove one of the two.", kind=UNSUITED)


def check_short_circuits(study: Study, log: Log) -> None:
    """A screen at one head that ends on a face with another head draws without bound there, or nearly so."""
    site = study.site
    if not site.is_layered:
        return
    for well, bore in zip(site.wells, site.bores, strict=True):
        if bore.uniform_head and not bore.skin_factor:
            for contact in site.ground.contacts(bore.screens):
                if contact.exponent <= _SHORT_CIRCUIT:
                    _tell_of_short_circuit(study, well, contact, log)


def _tell_of_short_circuit(study: Study, well: Well, contact: Contact, log: Log) -> None:
    ground = study.site.ground
    name = "layer" if well.layer else "screen"
    beyond = ground.layers[ground.strata.index(contact.beyond)].name if contact.beyond else "the fixed head"
    if not contact.exponent:
        advice = f"End the screen short of it, or give {well.label('skin_factor')}."
        raise well.fault(name, f"ends right on {beyond}, which would feed the well without bound.", advice)
    contrast = math.tan(math.pi / 2 * contact.exponent) ** -2  # the inverse of the formula in `contacts`
    log.add(
        SHORT_CIRCUIT.found(
            f"The screen of {study.called(well.name)} ends right on {beyond}, which is {contrast:.0f} times more open. "
            "Much of the inflow then comes through the screen's last millimetres, and hangs on the seal there.",
            f"End {well.quote(name)} short of it, or give {well.label('skin_factor')}.",
            case=f"that of {study.called(well.name)} on {beyond}, which is {contrast:.0f} times more open",
            series=well.name,
            key=well.label(name),
            figures={"layer": beyond, "contrast": contrast},
        )
    )
