"""The shape factors ln(Re / rw) of the slug-test methods. Lengths are in any one unit."""

import math

from numpy.polynomial.polynomial import polyval

# Van Rooy's (1988) polynomials in L / rw for Bouwer and Rice's curves (Butler 2019, eq. 6.5).
_A = (1.4720, 3.537e-2, -8.148e-5, 1.028e-7, -6.484e-11, 1.573e-14)
_B = (0.2372, 5.151e-3, -2.682e-6, -3.491e-10, 4.738e-13)
_C = (0.7920, 3.993e-2, -5.743e-5, 3.858e-8, -9.659e-12)
BOUWER_RICE_RANGE = (4.0, 1500.0)  # of L / rw, which their curves cover
HVORSLEV_RANGE = (4.0, math.inf)  # of L / rw. Its lower end is borrowed from those curves, by judgement.
FULL_SCREEN_REACH = 200.0  # the customary Re / rw of a screen that spans the aquifer


def hvorslev(length: float, radius: float, sealed_ends: int) -> float:
    """Hvorslev (1951), for a screen of length L of which `sealed_ends` touch an impermeable bed:

    none: asinh(L / 2 rw);    one, which mirrors the screen: asinh(L / rw);    both: ln 200
    """
    if sealed_ends == 2:
        return math.log(FULL_SCREEN_REACH)
    return math.asinh((1 + sealed_ends) * length / (2 * radius))


def bouwer_rice(length: float, radius: float, depth: float, thickness: float) -> float:
    """Bouwer and Rice (1976), eqs 8 and 9, for a screen of length L that ends at a depth H in a thickness D:

        1 / ln(Re / rw) = 1.1 / ln(H / rw) + (A + B ln((D - H) / rw)) / (L / rw)

    The logarithm of (D - H) / rw stops at 6, and C takes the place of the last bracket when H = D.
    """
    slenderness = length / radius
    a, b, c = (float(polyval(min(slenderness, BOUWER_RICE_RANGE[1]), polynomial)) for polynomial in (_A, _B, _C))
    # The printed form runs to minus infinity as the gap below the screen closes; within one radius, C holds.
    gap = (thickness - depth) / radius
    term = a + b * min(math.log(gap), 6.0) if gap > 1 else c
    return 1 / (1.1 / math.log(depth / radius) + term / slenderness)
