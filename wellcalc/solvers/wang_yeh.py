"""A well at the centre of a circular boundary: Wang and Yeh (2008, Hydrol. Process. 22, 3456-3461).

The paper solves its eq 1 for a full screen, with s = 0 on a circle of radius R (m), as series in time: eqs 4-5 at
constant head, eq 11 at constant rate, and eqs 12-13 for a line source. All of them tend to Thiem's steady state.
In the Laplace domain the circle only turns K0(q r) into

    K0(q r) + c I0(q r),    c = -K0(q R) / I0(q R)

Here every depth mode takes that term, so the screen may be partial. A no-flow circle, which the paper does not
treat, has c = K1(q R) / I1(q R). The rules of thumb of its table II are in forecast/steady.py.
"""

import numpy as np

from ..model.boundaries import Circle
from ..numerics.bessel import MAX_DECAY, scaled_i, scaled_k


def circle_coefficient(q: np.ndarray, inner_radius: float, circle: Circle) -> np.ndarray:
    """c exp(2 q R), shaped like q; 0 for a mode that dies out on its way from `inner_radius` to the circle."""
    order, sign = (0, -1) if circle.fixed_head else (1, 1)
    coefficient, arrives = np.zeros_like(q), q.real * (circle.radius - inner_radius) < MAX_DECAY
    z = q[arrives] * circle.radius
    coefficient[arrives] = sign * scaled_k(order, z) / scaled_i(order, z)
    return coefficient


def circle_term(
    order: int, q: np.ndarray, r: float | np.ndarray, coefficient: np.ndarray, circle: Circle
) -> np.ndarray:
    """c I(q r) exp(q r), for I of order 0 or 1: scaled like the K(q r) that it goes with."""
    there_and_back = 2 * q * (circle.radius - r)
    term, returns = np.zeros_like(q), there_and_back.real < MAX_DECAY
    term[returns] = coefficient[returns] * np.exp(-there_and_back[returns]) * scaled_i(order, (q * r)[returns])
    return term
