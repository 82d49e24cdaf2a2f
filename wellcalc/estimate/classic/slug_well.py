"""What the slug-test methods make of a well: its shape factor, its casing's radius, and what they cannot describe."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ...frontend import command
from ...kinds import CONFINED, UNCONFINED, VERTICAL
from ...log import Log
from ...model.ground import Aquifer, Ground
from ...model.study import Study
from ...scenario.features import DOUBLE_POROSITY, SKIN_FACTOR, SKIN_RING, aquifer_type, mentions
from ...units import LENGTH
from . import shapes

Shape = Callable[[float], float]  # ln(Re / rw), from rw

_POSITIONS = (
    "in the midst of the aquifer: asinh(L/2rw)",
    "with one end against an impermeable bed: asinh(L/rw)",
    f"that spans the aquifer: ln({shapes.FULL_SCREEN_REACH:g}), by custom",
)


def within_its_layer(study: Study, log: Log) -> Study:
    """In layered ground the methods know only the layer that the screen taps, and take it for the aquifer."""
    site, ground = study.site, study.site.ground
    if not ground.layer_names:
        return study
    (number,), ((top, bottom),) = site.layers_tapped(study.well), ground.tapped(site.screens(study.well))
    layer, faces = ground.stated_layer(number), ground.faces
    aquifer = Aquifer(
        type=CONFINED if number and ground.flows[number - 1] == VERTICAL else None,
        top=ground.top + faces[number],
        thickness=faces[number + 1] - faces[number],
        anisotropy=layer.anisotropy,
        vertical_conductivity=layer.vertical_conductivity,
        specific_yield=layer.specific_yield,
    )
    top = top if number else min(top, site.stated_interval(study.well)[0])  # it may start above the water table
    well = replace(study.well, layer=None, screen=(ground.top + top, ground.top + bottom))
    log.note(f"The layer {ground.layer_names[number]} is taken for the aquifer, and its neighbours for impermeable.")
    return study.with_site(ground=Ground(aquifer), wells=(well,), observations=())


def _above_screen(study: Study, head: float) -> float:
    """How far the level stands above the screen's top at a displacement. Without a static level, the top is it."""
    well = study.well
    return study.site.interval(well)[0] - (study.site.static_depth(well) or 0.0) - head


def _water_table(study: Study) -> bool:
    return aquifer_type(study) == UNCONFINED or study.site.stated_interval(study.well)[0] < 0


def hvorslev_well(study: Study, log: Log) -> tuple[Shape, float]:
    """The shape factor and the casing's radius. An end within one radius of a bed counts as touching it."""
    well, (top, bottom), water_table = study.well, study.site.interval(study.well), _water_table(study)
    at_top, at_base = top < well.radius, study.site.ground.thickness - bottom < well.radius
    ends = 2 if at_top and at_base else int(at_base or (at_top and not water_table))
    log.note(f"Hvorslev's shape factor is that of a screen {_POSITIONS[ends]}.")
    if water_table and top < bottom - top:
        log.warn(
            "The screen is at or near the water table of an unconfined aquifer, which Hvorslev's method ignores. "
            "bouwer-rice allows for it."
        )
    elif well.static_level is not None and _above_screen(study, max(study.head, 0)) < 0:
        log.warn("The level falls into the screen, so the filter pack drains and K comes out too low.")
    if well.filter_pack_porosity:
        log.note("well.filter_pack_porosity is for bouwer-rice alone, and plays no part here.")
    return lambda radius: shapes.hvorslev(bottom - top, radius, ends), well.casing_radius


def bouwer_rice_well(study: Study, log: Log, heads: np.ndarray) -> tuple[Shape, float]:
    """The shape factor and the casing's effective radius. `heads` are the H/H0 in the window."""
    (top, bottom), thickness = study.site.interval(study.well), study.site.ground.thickness
    if aquifer_type(study) in ("confined", "leaky") and not _water_table(study):
        log.warn(
            f"Bouwer and Rice's method assumes an unconfined aquifer, and this one is {aquifer_type(study)}. It is a "
            "fair guide only for a screen well below the top; hvorslev suits it better."
        )
    elif not _water_table(study):
        log.note("The aquifer's top is taken to be the water table.")

    def shape(radius: float) -> float:
        if bottom <= radius:
            raise study.well.fault(
                "radius",
                "exceeds the depth of water over the screen's bottom, allowing for anisotropy, so Bouwer and Rice's "
                f"formula has no value. Check its unit, or use {command('fit')}.",
            )
        return shapes.bouwer_rice(bottom - top, radius, bottom, thickness)

    return shape, _draining(study, log, heads * study.head)


def _draining(study: Study, log: Log, displacements: np.ndarray) -> float:
    """Bouwer (1989): while the level moves in the screen, the pack's pores add to the casing.

    rc^2 becomes rc^2 + n (rw^2 - rc^2)
    """
    casing, radius, porosity = study.well.casing_radius, study.well.radius, study.well.filter_pack_porosity
    in_screen = _above_screen(study, max(study.head, 0)) <= 0
    in_window = _above_screen(study, max(displacements.max(), 0)) <= 0
    if not porosity:
        if in_window and radius > casing and study.well.static_level is None and not _water_table(study):
            log.warn(
                "No static level is given, so it is taken to lie at the aquifer's top. If it does, the level moves "
                "within the screen, the filter pack drains and K comes out too low. Give "
                "well.static_level if it stands higher, or else well.filter_pack_porosity."
            )
        elif in_window and radius > casing:
            log.warn(
                "The level moves within the screen, so the filter pack drains and K comes out too low. "
                "Give well.filter_pack_porosity to correct for it."
            )
        return casing
    if not in_screen or radius <= casing:
        reason = "the casing is as wide as the hole" if in_screen else "the level stays above the screen"
        log.warn(f"well.filter_pack_porosity is not applied: {reason}, so no filter pack drains.")
        return casing
    effective = math.sqrt(casing**2 + porosity * (radius**2 - casing**2))
    log.note(f"The filter pack drains, so the casing's radius counts as {study.units.show(effective, LENGTH)}.")
    if not in_window:
        log.warn(
            "The level is back above the screen within the window. Unless the filter pack reaches that high, its "
            f"correction makes K {(effective / casing) ** 2:.2g} times too large: remove well.filter_pack_porosity."
        )
    return effective


def check_well(study: Study, log: Log, slenderness: float, covered: tuple[float, float]) -> None:
    if not covered[0] <= slenderness <= covered[1]:
        side, limit = ("below", covered[0]) if slenderness < covered[0] else ("above", covered[1])
        log.warn(
            f"The screen is {slenderness:.4g} radii long, allowing for anisotropy, and the shape factor is doubtful "
            f"{side} {limit:g}. Compare with {command('fit')}."
        )
    present = {
        "a skin": mentions(study, SKIN_FACTOR, SKIN_RING),
        "a boundary": bool(study.site.boundaries),
        "double porosity": mentions(study, DOUBLE_POROSITY),
    }
    for what in filter(present.get, present):
        log.warn(
            f"The scenario has {what}, which the method ignores: its K is an apparent one. {command('fit')} allows "
            "for it."
        )
