"""A filter pack that drains in a slug test, while the level moves within the screen."""

import math

import numpy as np

from ...findings import NOTE, WARNING, Code
from ...kinds import UNCONFINED
from ...log import Log
from ...model.study import Study
from ...scenario.features import aquifer_type
from ...units import LENGTH

FILTER_PACK_DRAINS = Code(
    "filter-pack-drains",
    WARNING,
    "A slug test's level moves within the screen, so the filter pack drains and a line's K comes out too low.",
    "Give the pack's porosity, and use Bouwer and Rice's method. If the level stands higher, give the static level.",
)
CASING_RADIUS_ENLARGED = Code(
    "casing-radius-enlarged", NOTE, "The pores of a draining filter pack are added to the casing."
)
FILTER_PACK_OVERCORRECTED = Code(
    "filter-pack-overcorrected",
    WARNING,
    "A draining filter pack is allowed for, though the level is back above the screen within the window.",
    "Remove the pack's porosity, unless the pack reaches that high.",
)
FILTER_PACK_CANNOT_DRAIN = Code(
    "filter-pack-cannot-drain",
    WARNING,
    "The filter pack's porosity is not applied, since by the scenario no pack drains.",
    "Check the static level, the screen and the radii.",
)
POROSITY_NOT_IN_METHOD = Code(
    "porosity-not-in-method", NOTE, "Hvorslev's method makes no use of the filter pack's porosity."
)


def has_water_table(study: Study) -> bool:
    """By the aquifer's type, or by a screen that starts above its top."""
    return aquifer_type(study) == UNCONFINED or study.site.stated_interval(study.well)[0] < 0


def level_above_screen(study: Study, displacement: float) -> float:
    """How far the level stays above the screen's top, from a displacement back to rest (m).

    Without a static level, that is taken to lie at the aquifer's top.
    """
    screen_top, _ = study.site.interval(study.well)
    return screen_top - (study.site.static_depth(study.well) or 0.0) - max(displacement, 0)


def draining_casing_radius(study: Study, log: Log, displacements: np.ndarray) -> float:
    """Bouwer (1989): while the level moves in the screen, the pores of a pack of porosity n add to the casing.

        rc^2 becomes rc^2 + n (rw^2 - rc^2)

    `displacements` are those in the window.
    """
    well = study.well
    rc, rw, n = well.casing_radius, well.radius, well.filter_pack_porosity
    key = well.label("filter_pack_porosity")
    enters_screen = level_above_screen(study, study.head) <= 0
    in_screen_within_window = level_above_screen(study, displacements.max()) <= 0
    if not n:
        if in_screen_within_window and rw > rc:
            _warn_of_draining(study, log, key)
        return rc
    if not enters_screen or rw <= rc:
        reason = "the casing is as wide as the hole" if enters_screen else "the level stays above the screen"
        text = f"The filter pack's porosity is not applied: {reason}, so no filter pack drains."
        log.add(FILTER_PACK_CANNOT_DRAIN.found(text, key=key))
        return rc

    enlarged = math.sqrt(rc**2 + n * (rw**2 - rc**2))
    text = f"The filter pack drains, so the casing's radius counts as {study.units.show(enlarged, LENGTH)}."
    log.add(CASING_RADIUS_ENLARGED.found(text, key=key, figures={"radius": enlarged}))
    if not in_screen_within_window:
        factor = (enlarged / rc) ** 2
        log.add(
            FILTER_PACK_OVERCORRECTED.found(
                "The level is back above the screen within the window. Unless the filter pack reaches that high, its "
                f"correction makes K {factor:.2g} times too large.",
                f"If it does not, remove {key}.",
                key=key,
                figures={"factor": factor},
            )
        )
    return enlarged


def _warn_of_draining(study: Study, log: Log, porosity_key: str) -> None:
    if study.well.static_level is None and not has_water_table(study):
        key = study.well.label("static_level")
        log.add(
            FILTER_PACK_DRAINS.found(
                "No static level is given, so it is taken to lie at the aquifer's top. If it does, the level moves "
                "within the screen, the filter pack drains and K comes out too low.",
                f"Give {key} if it stands higher, or else {porosity_key}.",
                key=key,
            )
        )
    else:
        text = "The level moves within the screen, so the filter pack drains and K comes out too low."
        log.add(FILTER_PACK_DRAINS.found(text, f"Give {porosity_key} to correct for it.", key=porosity_key))
