"""Wang and Yeh (2008): their time-domain solutions and time criteria. T = S = r_w = 1, so time is T t/(S r_w^2).

Only the `_wang_yeh` columns are held to the paper's table II. The exact times at which the circle is felt and flow
is steady are not in the paper: they were computed independently of wellcalc.
"""

import numpy as np
import pytest
from known_answers import INF, assert_within, drawdown, flux
from scipy.integrate import quad
from scipy.optimize import brentq
from scipy.special import j0, j1, jn_zeros, y0, y1

import wellcalc

HEAD, RATE = {"drawdown": 1}, {"rate": 2 * np.pi}
TIMES = np.geomspace(1, 1e5, 11)


def scenario(test, distance, circle=None, kind="constant-head", radius=1):
    return {
        "aquifer": {"transmissivity": 1, "storativity": 1},
        "well": {"radius": radius},
        "test": test,
        "observation": [{"distance": distance}],
        "boundary": [{"type": kind, "radius": circle}] if circle else [],
        "solver": {"name": "wang-yeh-2008"},
    }


def roots(function, circle):
    grid = np.linspace(1e-6, 7, 30 * circle)
    changes = np.flatnonzero(np.diff(np.sign(function(grid))))
    return np.array([brentq(function, grid[at], grid[at + 1], xtol=1e-15) for at in changes])


def over_wavenumbers(integrand, t):
    """The integral of exp(-x^2 t) integrand(x) dx/x from exp(-40) on."""
    edges = np.linspace(-40, np.log(40 / t) / 2, 9)
    return sum(
        quad(lambda v: np.exp(-np.exp(2 * v) * t) * integrand(np.exp(v)), a, b, epsabs=1e-13, epsrel=1e-12)[0]
        for a, b in zip(edges, edges[1:], strict=False)
    )


# The integral of dx / (x (J0^2 + Y0^2)) up to exp(-40), where J0 = 1 and Y0 = 2 (ln(x/2) + gamma)/pi.
SMALL_WAVENUMBERS = np.pi / 2 * np.arctan(np.pi / (2 * (40 + np.log(2) - np.euler_gamma)))


def test_constant_head_without_a_boundary_follows_equations_2_and_3():
    r, flowing = 3, scenario(HEAD, 3)

    def shape(x):
        return (y0(r * x) * j0(x) - j0(r * x) * y0(x)) / (j0(x) ** 2 + y0(x) ** 2)

    heads = [1 - 2 / np.pi * (over_wavenumbers(shape, t) + 2 / np.pi * np.log(r) * SMALL_WAVENUMBERS) for t in TIMES]
    rates = [over_wavenumbers(lambda x: 1 / (j0(x) ** 2 + y0(x) ** 2), t) + SMALL_WAVENUMBERS for t in TIMES]
    for solver in ("wang-yeh-2008", "jacob-lohman", "auto"):
        assert_within(drawdown(flowing, TIMES, {"solver.name": solver})["OW1"], heads)
        assert_within(flux(flowing, TIMES, {"solver.name": solver})["inflow"], 8 / np.pi * np.array(rates))


def test_constant_rate_without_a_boundary_follows_equation_8():
    r = 3

    def shape(x):
        return (y0(r * x) * j1(x) - j0(r * x) * y1(x)) / (j1(x) ** 2 + y1(x) ** 2) / x

    # The rise since the first time, whose integral converges quickly.
    decayed = np.array([2 / np.pi * over_wavenumbers(shape, t) for t in TIMES])
    found = drawdown(scenario(RATE, r), TIMES)["OW1"]
    assert_within(found - found[0], decayed[0] - decayed)


@pytest.mark.parametrize("R", [10, 100])
def test_constant_head_in_a_circle_follows_equations_4_and_5_to_thiem(R):
    r, times = 3, np.append(TIMES, INF)
    a = roots(lambda x: j0(x) * y0(R * x) - y0(x) * j0(R * x), R)
    terms = np.exp(-np.outer(times, a**2)) * j0(R * a) ** 2 / (j0(a) ** 2 - j0(R * a) ** 2)
    heads = np.log(R / r) / np.log(R) - np.pi * terms @ (j0(a) * y0(r * a) - y0(a) * j0(r * a))
    assert_within(drawdown(scenario(HEAD, r, R), times)["OW1"], heads)
    assert_within(flux(scenario(HEAD, r, R), times)["inflow"], 2 * np.pi * (1 / np.log(R) + 2 * terms.sum(axis=1)))


@pytest.mark.parametrize("R", [10, 100])
def test_constant_rate_in_a_circle_follows_equation_11_to_thiem(R):
    times = np.append(TIMES, INF)
    b = roots(lambda x: j1(x) * y0(R * x) - y1(x) * j0(R * x), R)
    terms = np.exp(-np.outer(times, b**2)) * j0(R * b) ** 2 / (b * (j1(b) ** 2 - j0(R * b) ** 2))
    table = drawdown(scenario(RATE, 3, R), times)
    for name, r in (("well", 1), ("OW1", 3)):
        assert_within(table[name], np.log(R / r) - np.pi * terms @ (j1(b) * y0(r * b) - y1(b) * j0(r * b)))


def test_a_line_source_in_a_circle_follows_its_fourier_bessel_series():
    R, r, times, x = 100, 20, np.append(TIMES, INF), jn_zeros(0, 300)
    series = np.exp(-np.outer(times, (x / R) ** 2)) @ (j0(x * r / R) / (x * j1(x)) ** 2)
    assert_within(drawdown(scenario(RATE, r, R, radius=None), times)["OW1"], np.log(R / r) - 2 * series)


def test_a_line_source_in_a_closed_circle_follows_muskats_series():
    R, r, x = 100, 20, jn_zeros(1, 300)
    series = np.exp(-np.outer(TIMES, (x / R) ** 2)) @ (j0(x * r / R) / (x * j0(x)) ** 2)
    exact = 2 * TIMES / R**2 + np.log(R / r) + (r / R) ** 2 / 2 - 0.75 - 2 * series
    assert_within(drawdown(scenario(RATE, r, R, "no-flow", None), TIMES)["OW1"], exact)


@pytest.mark.parametrize(("R", "felt", "steady"), [(10, 0.0755, 0.935), (100, 0.110, 1.13), (1000, 0.129, 1.14)])
def test_a_flowing_well_feels_the_circle_and_settles_at_the_exact_times(R, felt, steady):
    table = wellcalc.steady(scenario(HEAD, 3, R))
    assert (table["felt"][0], table["steady"][0]) == pytest.approx((felt * R**2, steady * R**2), rel=0.01)
    assert (table["felt_wang_yeh"][0], table["steady_wang_yeh"][0]) == pytest.approx((0.1 * R**2, 4 * R**2))
    assert table["rate"][0] == pytest.approx(2 * np.pi / np.log(R), rel=1e-7)


@pytest.mark.parametrize(("radius", "printed"), [(1, (0.03, 8)), (None, (1 / 16, 25_000))], ids=["well", "line"])
@pytest.mark.parametrize(("r", "felt", "steady"), [(100, 0.090, 2.03), (500, 0.062, 1.96), (900, 0.035, 1.68)])
def test_a_pumped_well_feels_the_circle_and_settles_at_the_exact_times(radius, printed, r, felt, steady):
    table = wellcalc.steady(scenario(RATE, r, 1000, radius=radius))
    assert (table["felt"][1] / 1e6, table["steady"][1] / 1e6) == pytest.approx((felt, steady), rel=0.01)
    assert (table["felt_wang_yeh"][1] / 1e6, table["steady_wang_yeh"][1] / 1e6) == pytest.approx(printed)
    assert table["drawdown"][1] == pytest.approx(np.log(1000 / r), rel=1e-7)


@pytest.mark.parametrize("within", [1e-2, 1e-4, 1e-7])
def test_the_steady_time_is_when_the_slowest_mode_has_decayed_to_the_stated_difference(within):
    R, r, x = 100, 20, jn_zeros(0, 1)[0]
    exact = (R / x) ** 2 * np.log(2 * j0(x * r / R) / (x * j1(x)) ** 2 / within)
    assert wellcalc.steady(scenario(RATE, r, R, radius=None), within=within)["steady"][1] == pytest.approx(exact, 2e-3)


@pytest.mark.parametrize("test", [HEAD, RATE])
def test_without_the_circle_there_is_no_steady_state(test):
    table = wellcalc.steady(scenario(test, 3))
    assert list(table["drawdown"]) == list(table["steady"]) == [None, None]
    assert "no steady state" in table["remark"][0]
