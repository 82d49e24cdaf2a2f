"""Many points are read from tables of a few, and faint ones need a finer mesh. Neither may show in the answer."""

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.special import erf, exp1, ive, kve

import wellcalc
from wellcalc.numerics.bessel import scaled_all, scaled_i, scaled_k


def test_points_just_outside_a_wide_skin_ring_are_the_same_in_a_crowd_as_alone():
    scenario = {
        "aquifer": {"thickness": 20, "conductivity": 10, "anisotropy": 0.1, "specific_storage": 1e-5},
        "well": {"radius": 0.15, "screen": [5, 12], "skin": {"radius": 20, "conductivity": 2}},
        "test": {"rate": 100},
        "times": {"values": [1e-3, 0.1]},
    }
    points = [{"name": f"p{at}", "distance": r, "depth": 5} for at, r in enumerate(np.geomspace(20.01, 60, 600))]
    crowd = wellcalc.drawdown(scenario | {"observation": points})
    alone = wellcalc.drawdown(scenario | {"observation": points[:60:12]})
    for point in points[:60:12]:
        np.testing.assert_allclose(crowd[point["name"]], alone[point["name"]], rtol=1e-5)


def test_a_thousand_points_in_a_valley_agree_with_a_sum_of_images():
    T, S, Q, t = 200.0, 2e-4, 500.0, 0.3
    x, y = np.random.default_rng(0).uniform((-50, -90), (150, 90), (1000, 2)).T
    table = wellcalc.drawdown(
        {
            "aquifer": {"transmissivity": T, "storativity": S},
            "test": {"rate": Q},
            "boundary": [{"type": "no-flow", "distance": 150}, {"type": "no-flow", "distance": 50, "azimuth": 270}],
            "observation": [{"x": a, "y": b} for a, b in zip(x, y, strict=True)],
            "times": {"values": [t]},
        }
    )
    images = np.concatenate([start + 400.0 * np.arange(-40, 41) for start in (0, 300)])
    expected = Q / (4 * np.pi * T) * exp1(((x[:, None] - images) ** 2 + y[:, None] ** 2) * S / (4 * T * t)).sum(axis=1)
    np.testing.assert_allclose([column.values[0] for column in table.columns[1:]], expected, rtol=1e-7)


@pytest.mark.parametrize("depth", [52, 54, 56])
def test_a_point_below_the_screen_that_the_signal_has_hardly_reached_follows_the_source_integral(depth):
    K, Ss, Q, r, top, bottom, times = 1.0, 1e-4, 10.0, 0.3, 45.0, 50.0, [1e-5, 3e-5, 1e-4]
    table = wellcalc.drawdown(
        {
            "aquifer": {"thickness": 100, "conductivity": K, "specific_storage": Ss},
            "well": {"screen": [top, bottom]},
            "test": {"rate": Q},
            "observation": [{"distance": r, "depth": depth}],
            "times": {"values": times},
        }
    )

    def pulse(t):  # of a finite line in an endless medium, which this is so early
        spread = np.sqrt(4 * K * t / Ss)
        along = erf((depth - top) / spread) - erf((depth - bottom) / spread)
        return Q / (8 * np.pi * K * (bottom - top) * t) * np.exp(-((r / spread) ** 2)) * along

    expected = np.array([quad(pulse, 0, t, epsabs=1e-16, epsrel=1e-8)[0] for t in times])
    np.testing.assert_allclose(table["OW1"], expected, rtol=1e-5, atol=1e-7 * expected.max())


@pytest.mark.parametrize("order", [0, 1])
def test_the_tabulated_bessel_functions_agree_with_scipy(order):
    rng = np.random.default_rng(order)
    z = np.exp(rng.uniform(-18, 12, 5000) + 1j * rng.uniform(-1.57, 1.57, 5000))
    np.testing.assert_allclose(scaled_k(order, z), kve(order, z), rtol=1e-13)
    z = z[np.abs(z) < 1e3]
    for found in (scaled_i(order, z), scaled_all(z)[2 + order]):
        np.testing.assert_allclose(found, ive(order, z) * np.exp(-1j * z.imag), rtol=1e-11)
