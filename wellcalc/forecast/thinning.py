"""Allowing for the thinning of an unconfined aquifer, which the solvers keep at its full thickness."""

import math

import numpy as np

from ..errors import UNSUITED
from ..frontend import option
from ..model.study import Study
from ..response.exact import well_losses
from ..response.simulate import Response
from ..units import LENGTH


def thinning_thickness(study: Study, thinning: bool) -> float:
    """The thickness to pass to `thinned`: inf if the aquifer is to keep its own."""
    if not thinning:
        return math.inf
    ground = study.site.ground
    asked = option("thinning")
    ground.need_depth(f"{asked} needs the saturated thickness.")
    if obstacle := _obstacle_to_thinning(study):
        raise study.refusal(
            f"Thinning is for one unconfined aquifer on a closed base, and Jacob's correction does not hold "
            f"{obstacle}.",
            f"Leave out {asked}.",
            kind=UNSUITED,
        )
    if not ground.can_thin:
        key = ground.layers[0].label("specific_yield")
        raise study.refusal(
            "Thinning is for an unconfined aquifer, and this one has no water table.",
            f"Give {key}, or leave out {asked}.",
            kind=UNSUITED,
            key=key,
        )
    if study.head >= ground.thickness:
        raise study.refusal(
            f"The test lowers the well by {study.units.show(study.head, LENGTH)}, which is to the aquifer's base or "
            "below, so there is no answer with thinning.",
            f"Check that and the thickness, or leave out {asked}.",
            kind=UNSUITED,
        )
    return ground.thickness


def _obstacle_to_thinning(study: Study) -> str | None:
    ground = study.site.ground
    if ground.has_several_layers:
        return "for several layers"
    if ground.fixed_faces:
        return "with a fixed head on a face"
    return "with a flow dimension" if ground.flow_dimension != 2 else None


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
