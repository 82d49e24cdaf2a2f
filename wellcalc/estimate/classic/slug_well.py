"""What the slug-test methods make of a well: its shape factor, its casing's radius, and what they cannot describe."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...errors import INVALID_VALUE
from ...findings import NOTE, WARNING, Code
from ...frontend import command
from ...kinds import CONFINED, LEAKY
from ...log import Log
from ...model.study import Study
from ...scenario.features import DOUBLE_POROSITY, SKIN_FACTOR, SKIN_RING, aquifer_type, mentions
from ...solvers.filter_pack import has_water_table
from . import shapes
from .assumptions import LINE_GIVES_APPARENT_VALUE, fit_allows_for_it
from .filter_pack import check_pack

SLUG_LINE_ASSUMPTION = Code(
    "slug-line-assumption",
    NOTE,
    "What a slug test's line takes the ground round the screen to be, which sets its shape factor.",
)
OTHER_SLUG_METHOD_SUITS = Code(
    "other-slug-method-suits",
    WARNING,
    "Hvorslev's method is used near a water table, or Bouwer and Rice's in an aquifer that has none.",
    "Prefer the other method.",
)
SHAPE_FACTOR_DOUBTFUL = Code(
    "shape-factor-doubtful",
    WARNING,
    "The screen's length, in radii, lies outside the range for which a slug test's shape factor holds.",
    "Compare with a fit.",
    heading="The shape factor is doubtful for a screen so many radii long, allowing for anisotropy",
)

_HVORSLEVS_SCREENS = {  # by the number of its ends that are sealed
    0: "in the midst of the aquifer: asinh(L/2rw)",
    1: "with one end against an impermeable bed: asinh(L/rw)",
    2: f"that spans the aquifer: ln({shapes.FULL_SCREEN_REACH:g}), by custom",
}


class Intake(NamedTuple):
    """What one method makes of the well, in metres."""

    shape_factor: Callable[[float], float]  # ln(Re / rw), from rw
    casing_radius: float  # in effect
    slenderness_range: tuple[float, float]  # of L / rw, in which the shape factor holds


def within_its_layer(study: Study, log: Log) -> Study:
    """The methods know only the one layer that the screen taps, and take it for the aquifer."""
    site, ground, well = study.site, study.site.ground, study.well
    (number,) = site.layers_tapped(well)
    ((top, bottom),) = ground.tapped(site.screens(well))
    if number == 0:
        top = min(top, site.stated_interval(well)[0])  # the screen may start above the water table
    elif ground.unconfined and well.static_level is None:
        well = replace(well, static_level=ground.top)  # the water table, which the lone layer no longer has
    well = replace(well, layer=None, screen=(ground.top + top, ground.top + bottom))
    if ground.has_several_layers:
        layer = ground.layers[number].name
        text = f"The layer {layer} is taken for the aquifer, and its neighbours for impermeable."
        log.add(SLUG_LINE_ASSUMPTION.found(text, figures={"layer": layer}))
    return study.with_site(ground=ground.alone(number), wells=(well,), observations=())


def hvorslev_intake(study: Study, log: Log, heads: np.ndarray) -> Intake:
    """An end of the screen within one radius of an impermeable bed counts as sealed by it."""
    well = study.well
    top, bottom = study.site.interval(well)
    length = bottom - top
    at_top = top < well.radius
    at_base = study.site.ground.thickness - bottom < well.radius
    if at_top and at_base:
        sealed_ends = 2
    elif at_base or (at_top and not has_water_table(study)):
        sealed_ends = 1
    else:
        sealed_ends = 0
    text = f"Hvorslev's shape factor is that of a screen {_HVORSLEVS_SCREENS[sealed_ends]}."
    log.add(SLUG_LINE_ASSUMPTION.found(text, figures={"sealed_ends": sealed_ends}))

    near_water_table = has_water_table(study) and top < length  # within the screen's own length, by judgement
    if near_water_table:
        text = "The screen is at or near the water table of an unconfined aquifer, which Hvorslev's method ignores."
        log.add(OTHER_SLUG_METHOD_SUITS.found(text, "Use bouwer-rice, which allows for it."))
    if well.filter_pack_porosity or (well.static_level is not None and not near_water_table):
        check_pack(study, log, heads * study.initial_head)
    return Intake(
        lambda radius: shapes.hvorslev(length, radius, sealed_ends), well.storing_radius, shapes.HVORSLEV_RANGE
    )


def bouwer_rice_intake(study: Study, log: Log, heads: np.ndarray) -> Intake:
    """`heads` are the H/H0 in the window."""
    if not has_water_table(study):
        _tell_of_missing_water_table(study, log)
    top, bottom = study.site.interval(study.well)

    def shape_factor(radius: float) -> float:
        if bottom <= radius:
            raise study.refusal(
                "The well's radius exceeds the depth of water over the screen's bottom, allowing for anisotropy, so "
                "Bouwer and Rice's formula has no value.",
                f"Check the unit of {study.well.quote('radius')}, or use {command('fit')}.",
                kind=INVALID_VALUE,
                key=study.well.label("radius"),
            )
        return shapes.bouwer_rice(bottom - top, radius, bottom, study.site.ground.thickness)

    check_pack(study, log, heads * study.initial_head)
    return Intake(shape_factor, study.well.storing_radius, shapes.BOUWER_RICE_RANGE)


def _tell_of_missing_water_table(study: Study, log: Log) -> None:
    stated_type = aquifer_type(study)
    if stated_type in (CONFINED, LEAKY):
        log.add(
            OTHER_SLUG_METHOD_SUITS.found(
                f"Bouwer and Rice's method assumes an unconfined aquifer, and this one is {stated_type}. It is a fair "
                "guide only for a screen well below the top.",
                "Use hvorslev, which suits it better.",
            )
        )
    else:
        log.add(SLUG_LINE_ASSUMPTION.found("The aquifer's top is taken to be the water table."))


def check_well(study: Study, log: Log, intake: Intake, slenderness: float) -> None:
    """`slenderness` is L / rw, allowing for anisotropy."""
    least, most = intake.slenderness_range
    if not least <= slenderness <= most:
        beyond = f"below {least:g}" if slenderness < least else f"above {most:g}"
        log.add(
            SHAPE_FACTOR_DOUBTFUL.found(
                f"The screen is {slenderness:.4g} radii long, allowing for anisotropy, and the shape factor is "
                f"doubtful {beyond}.",
                f"Compare with {command('fit')}.",
                case=f"{slenderness:.4g}, which is {beyond}",
                figures={"slenderness": slenderness},
            )
        )
    ground = study.site.ground
    ignored = [
        ("skin", "a skin", mentions(study, SKIN_FACTOR, SKIN_RING)),
        ("boundary", "a boundary", bool(study.site.plan_boundaries or ground.fixed_faces)),
        ("flow dimension", "a flow dimension", ground.flow_dimension != 2),
        ("double porosity", "double porosity", mentions(study, DOUBLE_POROSITY)),
    ]
    for feature, phrase, is_present in ignored:
        if is_present:
            text = f"The scenario has {phrase}, which the method ignores: its K is an apparent one."
            log.add(
                LINE_GIVES_APPARENT_VALUE.found(text, fit_allows_for_it(), case=phrase, figures={"feature": feature})
            )
