"""A filter pack that drains and fills with the level of a slug test, and so stores water as the casing does."""

from dataclasses import replace

from ..findings import NOTE, Code
from ..kinds import SLUG, UNCONFINED
from ..log import Log
from ..model.study import Study
from ..scenario.features import aquifer_type
from ..units import LENGTH

CASING_RADIUS_ENLARGED = Code(
    "casing-radius-enlarged", NOTE, "The pores of a draining filter pack are added to the casing."
)


def has_water_table(study: Study) -> bool:
    """By the aquifer's type, or by a screen that starts above its top."""
    return aquifer_type(study) == UNCONFINED or study.site.stated_interval(study.well)[0] < 0


def knows_its_level(study: Study) -> bool:
    """Whether the study tells where the level rests. In a confined aquifer that may be far above the top."""
    return study.well.static_level is not None or has_water_table(study)


def level_above_screen(study: Study, displacement: float) -> float:
    """How far the level stays above the screen's top, from a displacement back to rest (m).

    Without a static level, that is taken to lie at the aquifer's top.
    """
    screen_top, _ = study.site.interval(study.well)
    return screen_top - (study.site.static_depth(study.well) or 0.0) - max(displacement, 0)


def pack_can_drain(study: Study) -> bool:
    """Whether a slug takes the level into the screen, round which there is room for a pack."""
    well = study.well
    has_room = study.test_type == SLUG and well.radius > well.casing_radius > 0
    return has_room and level_above_screen(study, study.initial_head) <= 0


def with_draining_pack(study: Study, log: Log) -> Study:
    """If the well has a pack of known porosity that can drain."""
    if not study.well.filter_pack_porosity or not pack_can_drain(study):
        return study
    well = replace(study.well, pack_drains=True)
    text = f"The filter pack drains, so the casing's radius counts as {study.units.show(well.storing_radius, LENGTH)}."
    key = well.label("filter_pack_porosity")
    log.add(CASING_RADIUS_ENLARGED.found(text, key=key, figures={"radius": well.storing_radius}))
    return study.with_site(wells=(well,))
