"""Mishra, Vesselinov and Neuman (2012) as published, and how far it is from conserving mass.

The percentages below are not in the paper. They come from solutions of both models that were computed
independently of wellcalc.
"""

import numpy as np
import pytest
from known_answers import DEFAULT, assert_within, cosine_means, drawdown, invert, radial

B, K, SS, R_W, R_C, LENGTH, Q = 10, 1, 1e-4, 0.2, 0.0632, 2.5, 10
AREA = np.pi * R_C**2
CONSERVING = {
    "aquifer": {"thickness": B, "conductivity": K, "specific_storage": SS},
    "well": {"radius": R_W, "casing_radius": R_C, "screen": [0, LENGTH], "inflow": "uniform-flux"},
    "test": {"rate": Q},
    "observation": [{"distance": 2, "depth": 5}],
}
PUBLISHED = CONSERVING | {"solver": {"name": "mishra-2012"}}


def test_the_drawdown_follows_equation_a13():
    n, times = np.arange(80), np.geomspace(1e-4, 10, 6)

    def transform(p):
        q = np.sqrt(p[:, None] * SS / K + (n * np.pi / B) ** 2)
        storage = AREA * p[:, None] * radial(q, R_W, R_W) / (2 * np.pi * K * LENGTH)
        weights = np.where(n, 2, 1) * cosine_means(n, 0, LENGTH, B) * cosine_means(n, 5, 5, B)
        return Q / (2 * np.pi * K * B * p) * ((radial(q, 2, R_W) / (1 + storage)) @ weights)

    assert_within(drawdown(PUBLISHED, times)["OW1"], invert(transform, times), DEFAULT)


def test_the_published_solution_lies_below_the_one_that_conserves_mass_until_storage_fades():
    times = np.array([1e-3, 3.16e-3, 1, *np.geomspace(1e-6, 1, 61)])
    published, conserving = drawdown(PUBLISHED, times), drawdown(CONSERVING, times)
    well = 100 * (1 - published["well"] / conserving["well"])
    piezometer = 100 * (1 - published["OW1"][:3] / conserving["OW1"][:3])
    assert (well[1], well.max(), piezometer[0]) == pytest.approx((2.56, 2.56, 29.7), abs=0.1)
    assert abs(well[2]) < 0.1 and abs(piezometer[2]) < 0.1


def test_casing_and_aquifer_yield_as_little_as_91_per_cent_of_what_is_pumped():
    times, (nodes, weights) = np.geomspace(1e-4, 0.1, 31), np.polynomial.legendre.leggauss(60)
    span = np.log(500 / R_W) / 2
    radii = R_W * np.exp(span * (nodes + 1))
    table = drawdown(PUBLISHED | {"observation": [{"distance": r} for r in radii]}, times)
    cone = np.array([table[f"OW{at + 1}"] for at in range(60)]).T @ (2 * np.pi * radii**2 * span * weights)
    assert ((AREA * table["well"] + SS * B * cone) / (Q * times)).min() == pytest.approx(0.91, abs=0.005)


def test_the_well_starts_by_emptying_its_casing():
    assert drawdown(PUBLISHED, [1e-11])["well"] == pytest.approx(Q * 1e-11 / AREA, rel=1e-4)
