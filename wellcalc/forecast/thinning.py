"""Allowing for the thinning of an unconfined aquifer, which the solvers keep at its full thickness."""

import math

import numpy as np

from ..frontend import option
from ..log import Log
from ..model.study import Study
from ..units import LENGTH
from . import cautions


def thinning_thickness(study: Study, thinning: bool) -> float:
    """The thickness to pass to `thinned`: inf if the aquifer is to keep its own."""
    if not thinning:
        return math.inf
    ground = study.site.ground
    ground.need_depth(f"{option('thinning')} needs the saturated thickness.")
    if not ground.can_thin:
        raise study.refusal(
            f"{option('thinning')} is for an unconfined aquifer, and this one has no water table. "
            "Give aquifer.specific_yield, or leave that option out."
        )
    return ground.thickness


def thinned(drawdown: np.ndarray, thickness: float) -> np.ndarray:
    """The true drawdown s from that of an aquifer of fixed thickness b, s' = s - s^2/2b (Jacob's correction):

        s = b (1 - sqrt(1 - 2 s'/b))

    It is written so that small drawdowns keep their digits. From s' = b/2 on the aquifer is dry, and the result goes on
    rising past b, for root finders: a caller must not show a value above b.
    """
    return 2 * drawdown / (1 + np.sqrt(np.maximum(1 - 2 * drawdown / thickness, 0)))


def judge_levels(study: Study, drawdowns: np.ndarray, thinning: bool, log: Log) -> None:
    """`drawdowns` holds the largest in each well, then at other points."""
    ground, remedy = study.site.ground, f"Add {option('thinning', True)}"
    log.warn(*cautions.about_levels(study, drawdowns, thinning))
    if thinning:
        thickness = study.units.show(ground.thickness, LENGTH)
        log.note(f"Drawdowns allow for the thinning of the aquifer's {thickness}, by Jacob's correction inverted.")
    elif any(owner.data and owner.data.jacob_correction for owner in study.data_owners):
        log.warn(f"The readings are corrected for thinning, so the model understates drawdown. {remedy}.")
    elif ground.can_thin and drawdowns.max(initial=0) > ground.thickness / 4:
        log.warn(f"A water table that falls this far thins the aquifer. {remedy} to allow for that.")
