"""A partial screen at one head: Chang and Yeh (2009, J. Hydrol. 369, 90-97).

The face of the well has a mixed condition (their eqs 2a-b, or 9a-b without dimensions), for a level s_w (m):

    s(r_w, z) = s_w on the screen,    ds/dr = 0 on the blank casing

So the inflow per length f is unknown, and it peaks at the screen's ends. The paper writes the condition as two
cosine series (eqs A13a-b), and iterates on their coefficients (eqs 12-13). Galerkin's method is used here instead,
which serves any screen, top and test. The total inflow is s_w / (p Z), or 2 pi Kr L s_w times their eq 27.

Their z runs up from the base, so a screen from their d to b is one from 0 to b - d here.
"""

import numpy as np

from ..numerics.elements import ElementModes
from ..numerics.operators import LinearMap, conjugate_gradients, real_times


def inflow_shapes(elements: ElementModes, candidates: np.ndarray, uniform: np.ndarray, length: float) -> np.ndarray:
    """[shape, element coefficient]: orthonormal mixes of the candidates that move inflow about but add none."""
    shapes = candidates - length * (candidates @ uniform.T) * uniform
    shapes = np.linalg.solve(np.linalg.cholesky(shapes @ shapes.T), shapes)
    # A short wave raises a head of about 1/sqrt(eigenvalue) at every node. Shapes that make that operator diagonal
    # hardly interact, so iteration is quick.
    damped = shapes @ elements.vectors[:, 1:] * elements.eigenvalues[1:] ** -0.25
    return np.linalg.eigh(damped @ damped.T)[1].T @ shapes


def well_head(
    head: LinearMap, head_diagonal: np.ndarray, shapes: np.ndarray, length: float, face_loss: float, precision: float
) -> tuple[np.ndarray, np.ndarray]:
    """Z, and the mix [shape, node] of the shapes [closed mode, shape] that makes the head uniform along the screen.

    The first shape, u, is the uniform one, with amount 1. The amounts x of the others, F, leave the head no
    component along any of them:

        (F^T H F + face_loss) x = -F^T H u,    Z = u^T H (u + F x) + face_loss / L

    H is `head`, and face_loss (s/m) is a skin factor over 2 pi Kr. With u alone, Z is the mean head of uniform flux.
    """
    mix, others = np.ones((shapes.shape[1], head_diagonal.shape[1]), complex), shapes[:, 1:]
    of_uniform = real_times(shapes.T, head(shapes[:, :1] * mix[0]))
    well = of_uniform[0] + face_loss / length
    if len(mix) > 1:
        diagonal = real_times(others.T**2, head_diagonal) + face_loss
        mix[1:] = conjugate_gradients(
            apply=lambda x: real_times(others.T, head(real_times(others, x))) + face_loss * x,
            right=-of_uniform[1:],
            diagonal=diagonal,
            negligible=precision**2 * np.minimum(np.abs(well), np.abs(diagonal).max(axis=0) / length),
        )
    return well + np.einsum("kp,kp->p", of_uniform[1:], mix[1:]), mix
