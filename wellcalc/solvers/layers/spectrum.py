"""The drawdown in a stack as a sum of terms, each of which varies with distance as a Bessel function of q r.

With no full layer there is one term per aquifer, from a small eigenproblem. With full layers that problem would be
large, and new at each Laplace node, so the terms are points on a contour round its eigenvalues instead.
"""

import math
from dataclasses import dataclass

import numpy as np

from ...kinds import FULL, HORIZONTAL
from ...numerics.ladder import RIGID, Ladder
from ...numerics.operators import LinearMap
from ...numerics.sector import Sector, cylinder_rule, enclosing_contour
from ..problem import Problem
from ..radial import AquiferZone
from .basis import StackBasis
from .faces import Resolvents, Surroundings


@dataclass(frozen=True)
class StackTerms:
    """A term's weight times its depth average is that of its share of the inflow over Kr."""

    q: np.ndarray  # [node, term], in 1/m
    weights: np.ndarray  # [node, term]
    averages: LinearMap  # from means [(node,) mode, k] to [node, term, k]

    def observe(self, means: np.ndarray) -> np.ndarray:
        return self.averages(means)


def _at_the_face(q: np.ndarray, radius: float, problem: Problem, bounded: bool = True) -> np.ndarray:
    """A term's drawdown at the well, times Kr and per unit inflow: K0(q r_w) / (2 pi q r_w K1(q r_w))."""
    face, discharge = AquiferZone(q, radius, problem.circle if bounded else None).at_face()
    return face / (2 * np.pi * discharge)


class FewAquifers:
    """Hemker and Maas (1987): T_i times the Laplacian of s_i is sum(A_ij s_j), where A holds storage and leakage."""

    def __init__(self, problem: Problem, basis: StackBasis, p: np.ndarray) -> None:
        self._problem, self._basis = problem, basis
        layers = [problem.ground.strata[number] for number in basis.layers]
        T, S = np.array([(each.transmissivity, each.storativity) for each in layers]).T
        self._roots, around = np.sqrt([each.thickness for each in layers]), Surroundings.of(problem, p)
        # The head on each face, while each aquifer in turn is held at 1 and the others at 0.
        held = np.zeros((len(around.shunts), len(layers)))
        for aquifer, number in enumerate(basis.layers):
            held[number : number + 2, aquifer] = RIGID
        ladder = Ladder([shunt + row.max() for shunt, row in zip(around.shunts, held, strict=True)], around.links)
        heads = np.stack(ladder.solve(list(held)), axis=1)  # [node, face, aquifer]
        drops, lost = np.diff(heads, axis=1), np.stack(around.shunts, axis=1) * heads
        matrix = heads.transpose(0, 2, 1) @ lost + drops.transpose(0, 2, 1) @ (np.stack(around.links, axis=1) * drops)
        storage = p[:, None] * S
        matrix += storage[:, :, None] * np.eye(len(layers))
        values, vectors = np.linalg.eig(matrix / np.sqrt(np.outer(T, T)))
        self._takes = np.linalg.inv(vectors) * (self._roots / np.sqrt(T))  # [node, term, aquifer]
        vectors = vectors / np.sqrt(T)[:, None]
        # Late on, all the aquifers move as one, and their eigenvalue is lost in the rounding of the leakage between
        # them. The sum of all the equations has no such leakage in it.
        total = T @ vectors
        as_one = np.abs(total) ** 2 > 0.5 * T.sum()
        values = np.where(as_one, ((storage + lost.sum(axis=1))[:, None] @ vectors)[:, 0] / total, values)
        self._q = np.sqrt(values)
        self._shapes = np.concatenate((vectors * self._roots[:, None], heads @ vectors), axis=1)  # [node, mode, term]

    def head(self) -> tuple[LinearMap, np.ndarray]:
        count, problem = len(self._roots), self._problem
        radius, diagonal = problem.bore.radius, np.zeros((self._basis.size, len(self._q)), complex)
        responses = _at_the_face(self._q, radius, problem)
        matrix = (self._shapes * responses[:, None]) @ self._takes
        if problem.circle:  # it raises all the layers alike, which says nothing of how they share the inflow
            responses = _at_the_face(self._q, radius, problem, bounded=False)
        diagonal[:count] = np.einsum("pnt,pt,ptn->np", self._shapes[:, :count], responses, self._takes)
        return lambda inflow: np.einsum("pmn,np->mp", matrix, inflow[:count]), diagonal

    def terms(self, inflow: np.ndarray) -> StackTerms:
        shares = np.einsum("ptn,np->pt", self._takes, inflow[: len(self._roots)])
        return StackTerms(self._q, shares, lambda means: self._shapes.transpose(0, 2, 1) @ means)


class ManyModes:
    """`nearest` (m) is the least distance from the well's face at which the drawdown will be asked for."""

    def __init__(self, problem: Problem, basis: StackBasis, p: np.ndarray, accuracy: float, nearest: float) -> None:
        self._problem, self._basis, self._p = problem, basis, p
        self._accuracy, self._nearest = accuracy, nearest
        self._around = Surroundings.of(problem, p)
        self._sector = self._sector_of_eigenvalues()

    def _sector_of_eigenvalues(self) -> Sector:
        """q^2 is a real part from Kz, plus p Ss/Kr, plus what the faces lose: so arg q^2 lies between 0 and arg p."""
        p, angle, strata = np.abs(self._p), np.angle(self._p) / 2, self._problem.ground.strata
        links = [np.zeros(len(p)), *(np.abs(each[:, 0]) for each in self._around.links), np.zeros(len(p))]
        sizes = [np.abs(each[:, 0]) for each in self._around.shunts]
        shunts = [np.where(each < RIGID, each, 0.0) for each in sizes]  # a fixed head is real, and does not count
        bend = np.zeros(len(p))
        for number in self._basis.layers:
            layer = strata[number]
            loss = shunts[number] + shunts[number + 1] + links[number] + links[number + 2]
            stored = (p * layer.storativity + loss) / layer.transmissivity
            bend = np.maximum(bend, stored + loss**2 / (layer.conductivity * layer.vertical_conductivity))
        return Sector(np.sqrt(self._least_eigenvalue() * np.cos(angle)), np.sqrt(bend), angle)

    def _least_eigenvalue(self) -> np.ndarray:
        """Two bounds on its size, from Rayleigh's quotient: by the layers' own storage, and by what the top gives.

        The second is a leak through the top and all the layers in series. Under a water table it is far the higher.
        """
        ground = self._problem.ground
        by_storage = np.abs(self._p) / ground.greatest_diffusivity
        if not (ground.unconfined or ground.aquitard):
            return by_storage
        supply = np.abs(self._problem.top_supply(ground.specific_yield, self._p))
        resistance = sum(layer.resistance for layer in ground.strata if layer.flow != HORIZONTAL)
        return np.maximum(by_storage, supply / (1 + supply * resistance) / ground.transmissivity)

    def _resolvents(self, shifts: np.ndarray) -> Resolvents:
        return Resolvents(self._problem, self._basis, self._around, self._p, shifts)

    def _contour(self, decay: float) -> tuple[np.ndarray, np.ndarray]:
        """Right at the well a term falls only as 1 / (q r_w), and along a line as 1 / q."""
        length = self._problem.bore.radius or self._problem.ground.thickness
        return enclosing_contour(self._sector, decay, 1 / (self._accuracy * length), self._accuracy)

    def head(self) -> tuple[LinearMap, np.ndarray]:
        problem, strata, radius = self._problem, self._problem.ground.strata, self._problem.bore.radius
        shortest_waves = [
            strata[number].anisotropy * layer.elements.eigenvalues[-1]
            for number, layer in self._basis.layers.items()
            if strata[number].flow == FULL
        ]
        greatest = max(math.sqrt(max(shortest_waves)), 30 * float(self._sector.bend.max()))
        shifts, weights = cylinder_rule(float(self._sector.least.min()) * radius, greatest * radius, self._accuracy)
        shifts, weights = (np.tile(each / radius**2, (len(self._p), 1)) for each in (shifts, weights / (2 * np.pi)))
        tapped = sorted({self._basis.layer_at(top) for top, _ in problem.bore.screens})
        unbounded, diagonal = self._resolvents(shifts).weighted(weights, tapped)
        if not problem.circle:
            return unbounded, diagonal
        q, steps = self._contour(2 * (problem.circle.radius - radius))  # what it adds has poles, which rule out the ray
        added = _at_the_face(q, radius, problem) - _at_the_face(q, radius, problem, bounded=False)
        of_circle = self._resolvents(q * q).weighted(added * steps, tapped)[0]
        return lambda inflow: unbounded(inflow) + of_circle(inflow), diagonal

    def terms(self, inflow: np.ndarray) -> StackTerms:
        if math.isinf(self._nearest):  # only the well's own level is wanted
            no_terms = np.empty((len(self._p), 0), complex)
            return StackTerms(no_terms, no_terms, lambda means: np.empty((*no_terms.shape, means.shape[-1])))
        q, steps = self._contour(self._nearest)
        return StackTerms(q, steps, self._resolvents(q * q).observer(inflow))
