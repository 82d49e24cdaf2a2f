"""Synthetic slug tests in a well through a confined aquifer 5 m thick. Metres and seconds."""

import numpy as np
from known_answers import invert
from scipy.special import kve

THICKNESS, RADIUS, CASING = 5.0, 0.075, 0.025
DAY = 86400


def share_left(ages, conductivity, storativity=5e-4):
    """H/H0 by Cooper, Bredehoeft and Papadopulos (1967), and 0 before the slug. The conductivity is in m/d."""
    T = conductivity / DAY * THICKNESS

    def transform(p):
        q = RADIUS * np.sqrt(p * storativity / T)
        return 1 / (p + 2 * T * q * kve(1, q) / kve(0, q) / CASING**2)

    nodes = np.geomspace(1e-4, 1e5, 300)
    curve = np.interp(np.log(np.maximum(ages, nodes[0])), np.log(nodes), invert(transform, nodes))
    return np.where(ages >= 0, curve, 0)


def splash(ages, size, period, fading):
    """A ringing that dies away."""
    return np.where(ages >= 0, size * np.exp(-np.abs(ages) / fading) * np.cos(2 * np.pi * ages / period), 0)


def slug_test(seconds, readings, noise=0.001, seed=0, test=None, **data):
    """A scenario, whose readings are levels unless `data` says otherwise."""
    values = np.round(readings + np.random.default_rng(seed).normal(0, noise, len(seconds)), 4)
    return {
        "units": {"time": "s", "conductivity": "m/d"},
        "aquifer": {"thickness": THICKNESS},
        "test": {"type": "slug", **(test or {})},
        "well": {
            "radius": RADIUS,
            "casing_radius": CASING,
            "data": {"times": seconds, "values": values, "reading": "level", "vented": True, **data},
        },
    }
