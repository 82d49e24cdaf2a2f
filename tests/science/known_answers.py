"""Textbook solutions and a Laplace inversion, written apart from wellcalc. Metres and days unless a test says so."""

import numpy as np
import told
from scipy.integrate import quad
from scipy.special import comb, exp1, kve

import wellcalc

HORIZONTAL, DEFAULT = 1e-7, 1e-5  # the promised accuracy without and with vertical flow
INF = float("inf")


def assert_within(actual, exact, tolerance=HORIZONTAL):
    """The promise on accuracy: tolerance x (|value| + 1 % of the column's largest)."""
    exact = np.asarray(exact, float)
    np.testing.assert_allclose(actual, exact, rtol=tolerance, atol=0.01 * tolerance * np.abs(exact).max())


def drawdown(scenario, times, settings=None):
    """The linear solution, as is `flux`."""
    return _converged(wellcalc.drawdown(_at(scenario, times, settings), thinning=False))


def flux(scenario, times, settings=None, **options):
    return _converged(wellcalc.flux(_at(scenario, times, settings), thinning=False, **options))


def _at(scenario, times, settings):
    return wellcalc.load(scenario, {"times.values": list(times), **(settings or {})})


def _converged(table):
    assert "tolerance-missed" not in told.warned(table), table.warnings
    return table


def invert(transform, times, frequency=0.0):
    """The trapezoidal rule on a Bromwich line, with Euler's summation of the tail. Good to about 1e-11.

    No pole can escape a line. `frequency` is the highest angular frequency at which the function rings.
    """
    values, averaged, shift = [], 24, 14.0
    for t in times:
        k = np.arange(2 * (40 + averaged + int(frequency * t)))
        terms = (transform((shift + 1j * np.pi * k) / (2 * t)) * 1j ** (k % 4)).real
        partial = np.cumsum(terms)[1::2] - terms[0] / 2
        tail = partial[-averaged - 1 :] @ comb(averaged, np.arange(averaged + 1)) / 2**averaged
        values.append(np.exp(shift / 2) / (2 * t) * tail)
    return np.array(values)


def theis(Q, T, S, r, t):
    """Nothing happens up to and at t = 0."""
    t = np.asarray(t, float)
    return Q / (4 * np.pi * T) * exp1(r**2 * S / (4 * T * np.maximum(t, 1e-200)))


def stepped(response, steps, times):
    """Superpose `response(rate, time since)` over [start, rate] steps."""
    starts, rates = np.array(steps, float).T
    jumps = np.diff(rates, prepend=0)
    return sum(response(jump, np.asarray(times) - start) for start, jump in zip(starts, jumps, strict=True))


def hantush_jacob(Q, T, S, resistance, r, times):
    """Q/(4 pi T) times the integral from u to infinity of exp(-y - r^2/(4 B^2 y))/y, with B^2 = T x resistance."""

    def well_function(u):
        leak = r**2 / (4 * T * resistance)
        return quad(lambda x: np.exp(-np.exp(x) - leak * np.exp(-x)), min(np.log(u), 6), 6, epsabs=0, epsrel=1e-11)[0]

    return Q / (4 * np.pi * T) * np.array([well_function(r**2 * S / (4 * T * t)) for t in times])


def radial(q, r, r_w):
    """K0(q r) / (q r_w K1(q r_w)), or K0(q r) for a line source."""
    return kve(0, q * r) * np.exp(q * (r_w - r)) / (q * r_w * kve(1, q * r_w) if r_w else 1)


def full_screen(p, T, S, r, r_w):
    """The transform of the drawdown at r per unit inflow. S may vary with p."""
    return radial(np.sqrt(p * S / T), r, r_w) / (2 * np.pi * T)


def cosine_means(n, top, bottom, b):
    """The mean of cos(n pi z / b) from top to bottom, or its value at a point."""
    return np.cos(n * np.pi * (top + bottom) / (2 * b)) * np.sinc(n * (bottom - top) / (2 * b))


def partial_screen(p, aquifer, screen, r, interval, r_w, terms=150):
    """Like `full_screen`, for uniform flux on part of a confined aquifer: Hantush's cosine series."""
    b, K, n = aquifer["thickness"], aquifer["conductivity"], np.arange(terms)
    q = np.sqrt(p[:, None] * aquifer["specific_storage"] / K + aquifer["anisotropy"] * (n * np.pi / b) ** 2)
    weights = np.where(n, 2, 1) * cosine_means(n, *screen, b) * cosine_means(n, *interval, b)
    return radial(q, r, r_w) @ weights / (2 * np.pi * K * b)
