"""Allowing for the thinning of an unconfined aquifer, which the solvers keep at its full thickness."""

import math
from itertools import compress

import numpy as np

from ..frontend import command, option
from ..log import Log
from ..model.study import Study
from ..response.exact import well_losses
from ..response.simulate import Response
from ..units import LENGTH
from . import cautions


def thinning_thickness(study: Study, thinning: bool) -> float:
    """The thickness to pass to `thinned`: inf if the aquifer is to keep its own."""
    if not thinning:
        return math.inf
    ground = study.site.ground
    ground.need_depth(f"{option('thinning')} needs the saturated thickness.")
    if not ground.can_thin and len(ground.flows) > 1:
        raise study.refusal(
            f"{option('thinning')} is for one unconfined aquifer, and Jacob's correction does not hold for several "
            "layers. Leave that option out."
        )
    if ground.fixed_faces or ground.flow_dimension != 2:
        other = "a fixed head on a face" if ground.fixed_faces else "a flow dimension"
        raise study.refusal(
            f"{option('thinning')} is for an unconfined aquifer on a closed base, and Jacob's correction does not hold "
            f"with {other}. Leave that option out."
        )
    if not ground.can_thin:
        raise study.refusal(
            f"{option('thinning')} is for an unconfined aquifer, and this one has no water table. "
            "Give aquifer.specific_yield, or leave that option out."
        )
    if study.head >= ground.thickness:
        raise study.refusal(
            f"the test lowers the well by {study.units.show(study.head, LENGTH)}, which is to the aquifer's base or "
            f"below, so {option('thinning')} has no answer. Check that and the thickness."
        )
    return ground.thickness


def thinned(drawdown: np.ndarray, thickness: float) -> np.ndarray:
    """The true drawdown s from that of an aquifer of fixed thickness b, s' = s - s^2/2b (Jacob's correction):

        s = b (1 - sqrt(1 - 2 s'/b))

    It is written so that small drawdowns keep their digits. From s' = b/2 on the aquifer is dry, and the result goes on
    rising past b, for root finders: a caller must not show a value above b.
    """
    return 2 * drawdown / (1 + np.sqrt(np.maximum(1 - 2 * drawdown / thickness, 0)))


def thinned_response(study: Study, drawdown: np.ndarray, thickness: float) -> np.ndarray:
    """Like `thinned`, for what a solver gives. A level H that is imposed is a true one, and acts as H - H^2/2b."""
    return thinned(drawdown * (1 - study.head / (2 * thickness)), thickness)


def true_heads(study: Study, response: Response, thickness: float) -> np.ndarray:
    """[time, well or point]. Well loss arises in the well, and is not thinned."""
    heads = response.values[:, response.columns.heads]
    if math.isinf(thickness):
        return heads
    losses = np.zeros_like(heads)
    losses[:, response.columns.wells] = well_losses(study, response.times)
    return thinned_response(study, heads - losses, thickness) + losses


def judge_heads(study: Study, deepest: np.ndarray, thinning: bool, log: Log) -> None:
    """`deepest` holds the largest of `true_heads` in each well and observation."""
    dry = deepest > (study.site.ground.thickness if thinning else math.inf)
    judge_levels(study, np.where(dry, 0, deepest), thinning, log)
    if names := [place.name for place in compress(study.site.places, dry)]:
        log.warn(
            f"The aquifer would run dry at {cautions.some_of(names)}, where no drawdown is then given. These rates "
            f"cannot be kept up, so the other values are overstated. Find rates that can with {command('yield')} and "
            f"{option('thinning', True)}."
        )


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
