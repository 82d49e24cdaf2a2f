"""Why an excavation that the model dries may yet stay wet."""

from collections.abc import Sequence

import numpy as np

from ..findings import WARNING, Code, Finding
from ..model.study import Study
from ..model.wells import Observation
from .levels import check_seepage_faces

SCREEN_NEARLY_DRY = Code(
    "screen-nearly-dry",
    WARNING,
    "An excavation can be dried only by draining nine tenths of some screens, which leaves nothing in reserve.",
    "Add wells, deepen the screens, or allow more time.",
    heading="The target is reached only with nearly all of the screen drained, and so with nothing in reserve, in",
)
PIT_NEAR_SEEPAGE_FACE = Code(
    "pit-near-seepage-face",
    WARNING,
    "The wettest places of an excavation lie near wells with long seepage faces, where the model overstates the fall.",
    "Set the screens below the level in the wells, add wells, or ask for more drawdown.",
)


def check_screens_in_reserve(nearly_dry: Sequence[str]) -> list[Finding]:
    """`nearly_dry` names the wells that are drawn down as far as any may be."""
    return [
        SCREEN_NEARLY_DRY.found(
            f"The target is reached only with nearly all of the screen of {name} drained. That leaves nothing in "
            "reserve.",
            SCREEN_NEARLY_DRY.action,
            case=name,
            series=name,
        )
        for name in nearly_dry
    ]


def check_pit_beside_seepage(study: Study, in_wells: np.ndarray, wettest: Sequence[Observation]) -> list[Finding]:
    """`in_wells` is the drawdown in each well, and `wettest` holds a piezometer at each place that sets the rates."""
    watched = study.with_site(observations=tuple(wettest))
    if not study.thins or not check_seepage_faces(watched, np.append(in_wells, np.zeros(len(wettest)))):
        return []
    return [
        PIT_NEAR_SEEPAGE_FACE.found(
            "Much of the screen has drained in wells beside the excavation. Near such a well the model overstates the "
            "fall of the water table, so the excavation may stay wetter than this.",
            PIT_NEAR_SEEPAGE_FACE.action,
        )
    ]
