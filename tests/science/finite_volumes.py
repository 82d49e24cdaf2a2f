"""Flow to a well in layers, or behind a skin ring, by plain finite volumes. It shares no code with wellcalc.

Heads sit on the nodes of a grid in r and z that is graded towards the screen's ends. Darcy's law between
neighbours gives storage x ds/dt + conductance x s = pumping. The nodes of the screens are tied into one, which
also holds the casing's storage. There is no Laplace transform, Bessel function or depth mode.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

_STEP = 0.8  # of the coarsest grid: the logarithm of the ratio between neighbouring cells


def solve(scenario, times, refinements=(1, 2, 3)):
    """The level in the well and at each observation [time, place], extrapolated to cells of no size.

    `scenario` is a dict of bare numbers: a constant-rate or slug test inside a fixed-head circle. It has
    one aquifer, or full layers and no ring.
    """
    squares = 1 / np.array(refinements) ** 2
    weights = np.linalg.inv(np.vander(squares))[-1]
    return sum(weight * _on_grid(scenario, times, each) for weight, each in zip(weights, refinements, strict=True))


def _axis(landmarks, corners, refinement):
    """Nodes through every landmark, spaced in proportion to the distance from each (corner, finest scale)."""

    def stretched(x):
        return sum(np.arcsinh((x - corner) / scale) for corner, scale in corners)

    landmarks = np.unique(landmarks).astype(float)
    nodes = [landmarks[:1]]
    for start, end in zip(landmarks, landmarks[1:], strict=False):
        cells = refinement * int(np.ceil((stretched(end) - stretched(start)) / _STEP))
        wanted = np.linspace(stretched(start), stretched(end), cells + 1)[1:-1]
        low, high = np.full_like(wanted, start), np.full_like(wanted, end)
        for _ in range(70):
            middle = (low + high) / 2
            low, high = np.where(stretched(middle) < wanted, (middle, high), (low, middle))
        nodes += [low, [end]]
    return np.concatenate(nodes)


def _links(conductances):
    differences = sparse.diags([-1.0, 1.0], [0, 1], (len(conductances), len(conductances) + 1))
    return differences.T @ sparse.diags(conductances) @ differences


def _shares(first_halves, second_halves):
    """What each node's volume takes from the cells on either side."""
    return sparse.diags(np.append(first_halves, 0) + np.insert(second_halves, 0, 0))


def _on_grid(scenario, times, refinement):
    well, points, layers = scenario["well"], scenario["observation"], scenario.get("layer") or [scenario["aquifer"]]
    faces, screens = np.cumsum([0, *(each["thickness"] for each in layers)]), np.reshape(well["screen"], (-1, 2))
    radius, far = well["radius"], scenario["boundary"][0]["radius"]
    skin, fine = well.get("skin", {"radius": radius}), 1e-4 * radius
    r = _axis(
        [radius, skin["radius"], far, *(each["distance"] for each in points)],
        [(radius, fine), *[(skin["radius"], radius / 30)] * ("skin" in well)],
        refinement,
    )
    corners = [(end, fine) for end in screens.ravel() if end < faces[-1]] + [(face, radius / 30) for face in faces[:-1]]
    z = _axis([*faces, *screens.ravel(), *(each["depth"] for each in points)], corners, refinement)

    def over_area(values):
        between = r[1:] * r[:-1]
        return _shares(np.pi * (between - r[:-1] ** 2) * values, np.pi * (r[1:] ** 2 - between) * values)

    def by_ring(layer, key):
        return np.where(r[1:] <= skin["radius"], skin.get(key, layer.get(key, 0)), layer.get(key, 0))

    surface = sparse.diags((z == 0).astype(float))
    leakance = np.full(len(r) - 1, scenario.get("aquitard", {}).get("leakance", 0))
    conductance = sparse.kron(over_area(leakance), surface)
    storage = sparse.kron(over_area(by_ring(layers[0], "specific_yield")), surface)
    for layer, top, bottom in zip(layers, faces, faces[1:], strict=False):
        inside, K = (top <= z[:-1]) & (z[1:] <= bottom), by_ring(layer, "conductivity")
        heights = _shares(inside * np.diff(z) / 2, inside * np.diff(z) / 2)
        conductance += sparse.kron(_links(2 * np.pi * K / np.log(r[1:] / r[:-1])), heights)
        conductance += sparse.kron(over_area(K * by_ring(layer, "anisotropy")), _links(inside / np.diff(z)))
        storage += sparse.kron(over_area(by_ring(layer, "specific_storage")), heights)

    # Unknown 0 is the well. The outermost nodes are held at 0, and get no unknown.
    on_screen = ((r[:-1, None] == radius) & ((screens[:, :1] <= z) & (z <= screens[:, 1:])).any(axis=0)).ravel()
    unknown = np.where(on_screen, 0, np.cumsum(~on_screen))
    tie = sparse.csr_matrix(
        (np.ones(len(unknown)), (np.arange(len(unknown)), unknown)), (len(r) * len(z), unknown.max() + 1)
    )
    storage, area = tie.T @ storage.diagonal(), np.pi * well["casing_radius"] ** 2
    storage[0] += area
    watched = [0] + [unknown[r.searchsorted(at["distance"]) * len(z) + z.searchsorted(at["depth"])] for at in points]
    conductance, test, levels = tie.T @ conductance @ tie, scenario["test"], np.empty((len(times), len(watched)))
    groups = np.log10(times / times.min()) // 1.6
    for group in np.unique(groups):
        some = times[groups == group]
        rates, shapes = _decays(conductance, storage, some.min())
        if "rate" in test:
            growth = -test["rate"] * np.expm1(-np.outer(some, rates)) / rates
        else:
            growth = area * test["displacement"] * np.exp(-np.outer(some, rates))
        levels[groups == group] = (growth * shapes[0]) @ shapes[watched].T
    return levels


def _decays(conductance, storage, step, count=40):
    """Rates and shapes of free decay, which integrate the system from one to forty times `step` with no time steps.

    This is Lanczos's method: they are sought among the results of implicit Euler steps from a pulse in the well.
    """
    euler = splu((sparse.diags(storage) + step * conductance).tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=0)
    basis, stepped = np.zeros((2, count, len(storage)))
    state = np.eye(1, len(storage))[0]
    for at in range(count):
        for _ in range(2):
            state = state - (basis[:at] @ (storage * state)) @ basis[:at]
        basis[at] = state / np.sqrt(state @ (storage * state))
        state = stepped[at] = euler.solve(storage * basis[at])
    factors, mixes = np.linalg.eigh((basis * storage) @ stepped.T)
    return (1 / factors - 1) / step, basis.T @ mixes
