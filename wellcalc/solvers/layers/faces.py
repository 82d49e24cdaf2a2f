"""The heads on the faces between layers, for a drawdown that varies in plan so that its Laplacian is q^2 s.

Within a layer that turns the equation of flow into

    (Ss p - Kr q^2) s - Kz s'' = f        with f the inflow to the well per length

Seen from its two faces every layer is then a link between them, a shunt from each to zero drawdown, and a source
on each. Links and shunts are in 1/s. Arrays are [node, shift], where a shift is a value of q^2 (1/m2).
"""

import math
from typing import NamedTuple

import numpy as np

from ...kinds import FULL, VERTICAL
from ...model.strata import Stratum
from ...numerics.fractions import Fractions
from ...numerics.ladder import RIGID, Ladder
from ...numerics.operators import LinearMap
from ..problem import Problem
from .basis import StackBasis, damping


class Surroundings(NamedTuple):
    """What the aquitards, the top and the base do, which is the same at any q. Arrays are [node, 1]."""

    shunts: list[np.ndarray]  # by face
    links: list[np.ndarray]  # by layer; 0 unless it is an aquitard

    @classmethod
    def of(cls, problem: Problem, p: np.ndarray) -> "Surroundings":
        ground, nothing = problem.ground, np.zeros((len(p), 1), complex)
        shunts, links = [nothing] * len(ground.faces), [nothing] * len(ground.flows)
        if ground.unconfined or ground.aquitard:
            shunts[0] = problem.top_supply(ground.specific_yield, p)[:, None]
        for face in ground.fixed_faces:
            shunts[0 if face == "top" else -1] = nothing + RIGID
        for number, layer in enumerate(ground.strata):
            if layer.flow == VERTICAL:
                # Neuman and Witherspoon (1969): the link is x / (c sinh x), and each shunt x tanh(x / 2) / c.
                x = damping(layer, p)[:, None]
                links[number] = -2 * x * np.exp(-x) / np.expm1(-2 * x) / layer.resistance
                stored = x * np.tanh(x / 2) / layer.resistance
                shunts[number], shunts[number + 1] = shunts[number] + stored, shunts[number + 1] + stored
        return cls(shunts, links)


class _Forced(NamedTuple):
    """A layer under a given inflow."""

    top_source: np.ndarray
    bottom_source: np.ndarray
    top_head: np.ndarray | float  # that its modes but the constant one would have, were both faces closed


_UNFORCED = _Forced(np.zeros(()), np.zeros(()), 0.0)


class _HorizontalLayer:
    """One head, so its faces are one node."""

    def __init__(self, layer: Stratum, p: np.ndarray, shifts: np.ndarray) -> None:
        self._root = math.sqrt(layer.thickness)
        self.top_shunt = self.bottom_shunt = (layer.storativity * p[:, None] - layer.transmissivity * shifts) / 2
        self.link: np.ndarray | float = RIGID

    def forced(self, inflow: np.ndarray) -> _Forced:
        half = inflow.T * (self._root / 2)
        return _Forced(half, half, 0.0)

    def closed_response(self, weights: np.ndarray) -> np.ndarray:
        return (weights * self._root**2 / (2 * self.top_shunt)).sum(axis=1)[None]

    def observed(
        self, inflow: np.ndarray, forced: _Forced, top: np.ndarray, bottom: np.ndarray, means: np.ndarray
    ) -> np.ndarray:
        return top * (self._root * means)

    def summed(
        self, inflow: np.ndarray, forced: _Forced, top: np.ndarray, bottom: np.ndarray, weights: np.ndarray
    ) -> np.ndarray:
        return (top * weights).sum(axis=1)[None] * self._root


class _FullLayer:
    """Its mode n, with value v_n on a face through which it loses the flow i, has the drawdown

        s_n = (f_n + v_n(top) i_top + v_n(bottom) i_bottom) / (Kz eigenvalue_n + Ss p - Kr q^2)

    The constant mode is kept apart, since its response can be so large that the others' would be lost beside it.
    """

    def __init__(self, layer: Stratum, basis: StackBasis, number: int, p: np.ndarray, shifts: np.ndarray) -> None:
        self._root, self._ends = math.sqrt(layer.thickness), basis.on_faces[number][1:].T[:, None]  # [face, 1, mode]
        release = layer.specific_storage * p[:, None] - layer.conductivity * shifts
        stiffness = layer.vertical_conductivity * basis.layers[number].elements.eigenvalues[1:]
        self._response = Fractions(stiffness, release)
        self._constant = 1 / (layer.thickness * release)
        top, bottom = self._ends
        sums = self._response.over_modes(np.array([top * top, top * bottom, bottom * bottom]))
        self._at_top, self._across = sums[0], sums[1]  # the top's head per unit flow through each face
        # These three resistances form a T, which is turned into the equivalent link and shunts.
        upper, lower, stem = sums[0] - sums[1], sums[2] - sums[1], sums[1] + self._constant
        scale = 1 / (upper * lower + stem * (upper + lower))
        self.link, self.top_shunt, self.bottom_shunt = stem * scale, lower * scale, upper * scale
        self._closed: np.ndarray | None = None

    def forced(self, inflow: np.ndarray) -> _Forced:
        """`inflow` is [mode, node]."""
        top, bottom = self._response.over_modes(inflow[1:].T * self._ends)
        mean, through = self._constant * (self._root * inflow[0, :, None]), self.link * (top - bottom)
        return _Forced(self.top_shunt * (top + mean) + through, self.bottom_shunt * (bottom + mean) - through, top)

    def _losses(self, forced: _Forced, top: np.ndarray, bottom: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The flows i [face, node, shift], and the constant mode that then gives the top its head."""
        losses, through = np.empty((2, *top.shape), complex), self.link * (top - bottom)
        losses[0] = upward = self.top_shunt * top + through - forced.top_source
        losses[1] = downward = self.bottom_shunt * bottom - through - forced.bottom_source
        return losses, self._root * (top - forced.top_head - self._at_top * upward - self._across * downward)

    def closed_response(self, weights: np.ndarray) -> np.ndarray:
        """[mode, node]: the weighted sum over the shifts of each mode's response, were both faces closed."""
        if self._closed is None:
            constant = (weights * self._constant).sum(axis=1) * self._root**2
            self._closed = np.vstack((constant, self._response.over_shifts(weights[None])[0].T))
        return self._closed

    def observed(
        self, inflow: np.ndarray, forced: _Forced, top: np.ndarray, bottom: np.ndarray, means: np.ndarray
    ) -> np.ndarray:
        """[k, node, shift]: the depth averages `means`, [k, node or 1, mode], given the heads on its faces."""
        losses, constant = self._losses(forced, top, bottom)
        found, others = constant * means[:, :, :1], means[:, :, 1:]
        for loss, on_face in zip(losses, self._ends, strict=True):
            found += loss * self._response.over_modes(others * on_face)
        if forced is not _UNFORCED:
            found += self._response.over_modes(others * inflow[1:].T)
        return found

    def summed(
        self, inflow: np.ndarray, forced: _Forced, top: np.ndarray, bottom: np.ndarray, weights: np.ndarray
    ) -> np.ndarray:
        """[mode, node]: the weighted sum of its drawdown over the shifts."""
        losses, constant = self._losses(forced, top, bottom)
        total = self.closed_response(weights) * inflow
        total[1:] += (self._response.over_shifts(losses * weights) * self._ends).sum(axis=0).T
        total[0] = (constant * weights).sum(axis=1)
        return total


class Resolvents:
    """The whole stack's drawdown under an inflow [mode, node], at each of the shifts [node, shift]."""

    def __init__(
        self, problem: Problem, basis: StackBasis, around: Surroundings, p: np.ndarray, shifts: np.ndarray
    ) -> None:
        self._basis, shunts = basis, list(around.shunts)
        links: list[np.ndarray | float] = list(around.links)
        self._layers: dict[int, _FullLayer | _HorizontalLayer] = {}
        for number in basis.layers:
            stratum = problem.ground.strata[number]
            layer = self._layers[number] = (
                _FullLayer(stratum, basis, number, p, shifts)
                if stratum.flow == FULL
                else _HorizontalLayer(stratum, p, shifts)
            )
            shunts[number], links[number] = shunts[number] + layer.top_shunt, layer.link
            shunts[number + 1] = shunts[number + 1] + layer.bottom_shunt
        self._ladder = Ladder(shunts, links)

    def _on_faces(self, inflow: np.ndarray) -> tuple[dict[int, _Forced], list[np.ndarray]]:
        sources: list[np.ndarray | float] = [0.0] * (self._basis.size - self._basis.first_face)
        forced = {}
        for number, layer in self._layers.items():
            own = inflow[self._basis.rows[number]]
            forced[number] = layer.forced(own) if own.any() else _UNFORCED
            sources[number] = sources[number] + forced[number].top_source
            sources[number + 1] = sources[number + 1] + forced[number].bottom_source
        return forced, self._ladder.solve(sources)

    def observer(self, inflow: np.ndarray) -> LinearMap:
        """From means [(node,) mode, k] to those depth averages of the drawdown, [node, shift, k]."""
        (forced, heads), basis = self._on_faces(inflow), self._basis

        def observe(means: np.ndarray) -> np.ndarray:
            means = means.reshape(-1, *means.shape[-2:]).transpose(2, 0, 1)
            found, reads = np.zeros((len(means), *heads[0].shape), complex), np.asarray(means.any(axis=1))
            for k, face in zip(*np.nonzero(reads[:, basis.first_face :]), strict=True):
                found[k] += heads[face] * means[k, :, basis.first_face + face, None]
            for number, layer in self._layers.items():
                rows, top, bottom = basis.rows[number], heads[number], heads[number + 1]
                if (inside := reads[:, rows].any(axis=1)).any():
                    found[inside] += layer.observed(inflow[rows], forced[number], top, bottom, means[inside, :, rows])
            return found.transpose(1, 2, 0)

        return observe

    def weighted(self, weights: np.ndarray, wanted: list[int]) -> tuple[LinearMap, np.ndarray]:
        """The weighted sum of the drawdown over the shifts, in the wanted layers alone; and about its diagonal."""
        rows, diagonal = self._basis.rows, np.zeros((self._basis.size, len(weights)), complex)
        for number in wanted:
            diagonal[rows[number]] = self._layers[number].closed_response(weights)

        def apply(inflow: np.ndarray) -> np.ndarray:
            (forced, heads), total = self._on_faces(inflow), np.zeros_like(diagonal)
            for number in wanted:
                own, top, bottom = inflow[rows[number]], heads[number], heads[number + 1]
                total[rows[number]] = self._layers[number].summed(own, forced[number], top, bottom, weights)
            return total

        return apply, diagonal
