"""A flowing well after it is shut in. The well's condition changes, so this is no superposition of rates."""

import numpy as np

from ..kinds import CONSTANT_RATE
from ..model.study import Study
from ..numerics.laplace import Hyperbola
from .transfer import Transfer


def after_shut_in(study: Study, transfer: Transfer, p: np.ndarray, accuracy: float) -> np.ndarray:
    """[node, column]: what a contour turns into the response at a time after the shut-in at D.

    From D on the well is one with storage, whose discharge Q up to D is a known history. A term exp(p t) of its
    impulse response remembers that history as the integral of Q(t) exp(p (D - t)) from 0 to D.
    """
    duration, area = study.shut_in, study.well.casing_area
    upto = Hyperbola(duration, duration, accuracy / 1000)
    there, here = (study.head / (nodes * transfer.unit_drawdown(nodes)) for nodes in (upto.nodes, p))
    sigma, weights, there = (np.concatenate((half, half.conj())) for half in (upto.nodes, upto.weights, there))
    # The integral is the inverse of Q(sigma)/(sigma - p) at D. Its pole is taken out, unless it lies well inside.
    here = np.where(np.abs(p) * duration < 1e-2, 0, here)
    regular = (there - here[:, None]) / (sigma - p[:, None]) @ (weights * np.exp(sigma * duration) / 2)
    memory = regular + (here + area * study.head) * np.exp(p * duration)  # the casing was emptied at t = 0
    return (p * memory)[:, None] * transfer(p, CONSTANT_RATE)[:, 0]
