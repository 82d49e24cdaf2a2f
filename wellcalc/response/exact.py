"""The parts of a response that need no inversion: what the test imposes, the first instant, and well loss."""

import math
from itertools import pairwise

import numpy as np

from ..kinds import CONSTANT_HEAD, CONSTANT_RATE
from ..model.schedule import is_after
from ..model.strata import cut_to
from ..model.study import Study
from .request import ColumnSlices, Request


def put_in_exact_parts(study: Study, times: np.ndarray, request: Request, values: np.ndarray) -> None:
    columns = request.columns(study.site)
    if study.test_type == CONSTANT_RATE:
        _pumped(study, times, columns, values)
        return
    bore, head, flowing = study.site.bores[0], study.head, study.test_type == CONSTANT_HEAD
    first, shut = times == 0, is_after(times, study.shut_in)
    values[~shut if flowing else first, 0] = head
    if head and not study.column_length:
        # At the first instant only a skin factor holds the inflow back.
        faces, cuts = study.site.ground.faces, np.linspace(bore.top, bore.bottom, request.pieces + 1).tolist()
        per_transmissivity = head * (2 * np.pi / bore.skin_factor if bore.skin_factor else math.inf)
        per_transmissivity *= study.site.ground.area_ratio(bore.radius)
        for slot, parts in (
            (columns.inflow, [(bore.top, bore.bottom)]),
            (columns.layers, [(faces[number], faces[number + 1]) for number in request.layers]),
            (columns.pieces, pairwise(cuts)),
        ):
            if first.any() and slot.stop > slot.start:
                opens = [study.site.ground.transmissivity_along(cut_to(bore.screens, *part)) for part in parts]
                values[first, slot] = [each and each * per_transmissivity for each in opens]
    if flowing and head and study.site.recharged:
        values[np.isinf(times) & ~shut, columns.volume] = math.copysign(math.inf, head)
    if not bore.casing_area:
        values[shut, columns.inflow] = 0


def well_losses(study: Study, times: np.ndarray) -> np.ndarray:
    """[time, well]: the part of each well's drawdown that is well loss. Only a constant-rate test has any."""
    losses = np.zeros((len(times), len(study.site.wells)))
    for number, (well, schedule) in enumerate(zip(study.site.wells, study.schedules, strict=True)):
        if well.loss_coefficient and study.test_type == CONSTANT_RATE:
            losses[:, number] = well.loss(schedule.rate_at(times))
    return losses


def _pumped(study: Study, times: np.ndarray, columns: ColumnSlices, values: np.ndarray) -> None:
    values[:, columns.wells] += well_losses(study, times)
    inflow, volume = values[:, columns.inflow], values[:, columns.volume]
    for number, (well, schedule) in enumerate(zip(study.site.wells, study.schedules, strict=True)):
        if inflow.size:
            # Without casing storage the aquifer yields just what is pumped. With it, that holds only in the end.
            pumped = schedule.volume_at(times)
            known = np.isinf(pumped) if well.casing_radius else slice(None)
            inflow[known, number] = schedule.rate_at(times)[known]
            if volume.size:
                volume[known, number] = pumped[known]
