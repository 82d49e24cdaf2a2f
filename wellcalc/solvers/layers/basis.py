"""How a head that varies with depth is held: each layer's closed modes in turn, then the head on each face."""

import math
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise

import numpy as np

from ...kinds import VERTICAL
from ...model.ground import Ground
from ...model.strata import Screens, Stratum
from ...numerics.elements import Elements
from ...numerics.mesh import Mesh
from ..depth import DepthBasis, DepthGrid
from ..screen import Screen


class StackBasis:
    """`mesh` has an edge on every face. A layer with horizontal flow has one mode, and one with vertical flow none."""

    def __init__(self, mesh: Mesh, faces: tuple[float, ...], flows: tuple[str, ...]) -> None:
        self.elements, self._faces = Elements(mesh), faces
        self.layers: dict[int, DepthBasis] = {}  # by the layer's number
        self.rows: dict[int, slice] = {}  # where its modes lie
        self.on_faces: dict[int, np.ndarray] = {}  # [mode, top or bottom]: its modes' values there
        self._coefficients: dict[int, slice] = {}  # where its elements' coefficients lie
        count = 0
        for number, (top, bottom) in enumerate(pairwise(faces)):
            if flows[number] != VERTICAL:
                first, last = mesh.edges.index(top), mesh.edges.index(bottom)
                own = Mesh(tuple(edge - top for edge in mesh.edges[first : last + 1]), mesh.degrees[first:last])
                layer = self.layers[number] = DepthBasis(DepthGrid(own))
                ends = np.array([0, bottom - top])
                self.rows[number], self.on_faces[number] = slice(count, count + layer.size), layer.means(ends, ends)
                self._coefficients[number], count = self.elements.coefficients_of(first, last), count + layer.size
        self.first_face, self.size = count, count + len(faces)
        self.vectors = np.zeros((self.elements.size, self.size))  # [element coefficient, mode]
        for number, layer in self.layers.items():
            self.vectors[self._coefficients[number], self.rows[number]] = layer.elements.vectors
        self._screens: dict[tuple[float, float, bool], Screen] = {}

    def in_modes(self, functions: np.ndarray) -> np.ndarray:
        """From [element coefficient, k] to [mode, k]."""
        found = np.zeros((self.size, functions.shape[1]))
        for number, layer in self.layers.items():
            found[self.rows[number]] = layer.elements.vectors.T @ functions[self._coefficients[number]]
        return found

    def layer_at(self, depth: float) -> int:
        """The number of the layer that starts at or above it."""
        return int(np.searchsorted(self._faces, depth, side="right")) - 1

    def _screen(self, top: float, bottom: float, uniform_head: bool) -> Screen:
        if (key := (top, bottom, uniform_head)) not in self._screens:
            number = self.layer_at(top)
            layer, face = self.layers[number], self._faces[number]
            self._screens[key] = Screen(layer, top - face, bottom - face, uniform_head and layer.size > 1, 0)
        return self._screens[key]

    def inflow_shapes(self, strata: Sequence[Stratum], screens: Screens, uniform_head: bool) -> np.ndarray:
        """[element coefficient, shape]: as in `Screen`, but the first goes as Kr.

        The others are orthonormal in f^2 / Kr. Some move inflow about within one part of the screens, and some from
        part to part.
        """
        even, within = np.zeros((self.elements.size, len(screens))), []
        transmissivities = np.empty(len(screens))
        for part, (top, bottom) in enumerate(screens):
            number, shapes = self.layer_at(top), self._screen(top, bottom, uniform_head).shapes.T
            rows, conductivity = self._coefficients[number], strata[number].conductivity
            even[rows, part], transmissivities[part] = shapes[:, 0], conductivity * (bottom - top)
            within.append(np.zeros((self.elements.size, shapes.shape[1] - 1)))
            within[-1][rows] = math.sqrt(conductivity) * shapes[:, 1:]
        shares = transmissivities / transmissivities.sum()
        if not uniform_head:
            return even @ shares[:, None]
        between = np.linalg.svd(np.sqrt(shares)[None])[2][1:].T * np.sqrt(transmissivities)[:, None]
        others = np.hstack([even @ between, *within])
        for (_, end), (start, _) in pairwise(screens):
            if end == start:
                others = self._smooth_across(strata, self.layer_at(start), others)
        return np.hstack([even @ shares[:, None], others])

    def _smooth_across(self, strata: Sequence[Stratum], below: int, shapes: np.ndarray) -> np.ndarray:
        """One shape fewer, such that f / Kr is continuous where a screen crosses a face, as the head is.

        A jump there would raise no head, so nothing else could decide it. A reflection takes it out, and leaves
        the long waves as they are.
        """

        def on_the_face(number: int, depth: float) -> np.ndarray:
            at_depth = self.layers[number].elements.averages(np.array([depth]), np.array([depth]))[0]
            return at_depth @ shapes[self._coefficients[number]] / strata[number].conductivity

        normal = on_the_face(below, 0.0) - on_the_face(below - 1, strata[below - 1].thickness)
        pivot = np.abs(normal).argmax()
        normal[pivot] += math.copysign(np.linalg.norm(normal), normal[pivot])
        return np.delete(shapes - np.outer(shapes @ normal, 2 * normal / (normal @ normal)), pivot, axis=1)

    def means(self, ground: Ground, observed: Sequence[Screens], p: np.ndarray) -> np.ndarray:
        """[(node,) mode, k]: what each observation reads. In an aquitard that depends on p."""
        means, in_aquitards = np.zeros((self.size, len(observed))), []
        for k, screens in enumerate(observed):
            top, bottom = screens[0]
            if top == bottom and top in self._faces:
                means[self.first_face + self._faces.index(top), k] = 1
            elif top == bottom and self.layer_at(top) in self.layers:
                means[:, k] = self.elements.averages(np.array([top]), np.array([top]))[0] @ self.vectors
            elif parts := ground.tapped(screens):
                weights = np.array([ground.transmissivity_along((part,)) for part in parts])
                means[:, k] = weights / weights.sum() @ self.elements.averages(*np.array(parts).T) @ self.vectors
            else:
                in_aquitards.append(k)
        if not in_aquitards:
            return means
        by_node = np.repeat(means[None].astype(complex), len(p), axis=0)
        for k in in_aquitards:
            by_node[:, self.first_face :, k] = _in_aquitards(ground.strata, observed[k], p)
        return by_node


def _in_aquitards(strata: Sequence[Stratum], screens: Screens, p: np.ndarray) -> np.ndarray:
    """[node, face]: the plain mean over screens, or the value at a point, per unit head on each face."""
    weights, whole = np.zeros((len(p), len(strata) + 1), complex), sum(bottom - top for top, bottom in screens)
    for number, layer in enumerate(strata):
        for top, bottom in screens:
            if top < layer.bottom and bottom > layer.top:
                start, end = ((np.clip([top, bottom], layer.top, layer.bottom) - layer.top) / layer.thickness).tolist()
                share, x = (end - start) * layer.thickness / whole if whole else 1.0, damping(layer, p)
                weights[:, number] += share * _from_a_face(x, start, end)
                weights[:, number + 1] += share * _from_a_face(x, 1 - end, 1 - start)
    return weights


def damping(aquitard: Stratum, p: np.ndarray) -> np.ndarray:
    """x = sqrt(p S c), for its storativity S and resistance c (s). Without storage it is tiny, so that x / x is 1."""
    return np.sqrt(p * aquitard.storativity * aquitard.resistance + 1e-200)


def _from_a_face(x: np.ndarray, near: float, far: float) -> np.ndarray:
    """The mean of sinh(x (1 - u)) / sinh(x) from u = near to far, in a form that neither overflows nor cancels."""
    across = x * (far - near)
    spread = -np.expm1(-across) / across if far > near else 1.0
    return np.exp(-x * near) * spread * np.expm1(-x * (2 - near - far)) / np.expm1(-2 * x)


stack_basis = lru_cache(maxsize=4)(StackBasis)  # a fit solves on one grid many times
