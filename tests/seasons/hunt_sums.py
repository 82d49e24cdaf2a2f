"""What a stream loses by Hunt's closed form, summed over every step, in metres and days."""

import numpy as np
from scipy.optimize import minimize_scalar
from scipy.special import erfc, erfcx
from theis_sums import S, T, written_out


def hunt(t, distance=800, conductance=3.0, T=T, S=S):
    """The share of a constant rate that a stream loses (Hunt 1999); Glover and Balmer's for an open bed."""
    t = np.maximum(t, 1e-30)
    a = np.sqrt(S * distance**2 / (4 * T * t))
    return erfc(a) - np.exp(-(a**2)) * erfcx(a + conductance * np.sqrt(t / (4 * S * T)))


def loss(pump, time, **ground):
    starts, rates = written_out(pump, time)
    return hunt(time - starts, **ground) @ np.diff(rates, prepend=0)


def peak_loss(pump, first, last, **ground):
    best = minimize_scalar(lambda t: -loss(pump, t, **ground), bounds=(first, last), options={"xatol": 1e-7})
    return -best.fun, best.x
