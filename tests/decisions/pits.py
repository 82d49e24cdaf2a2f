"""Synthetic excavations, and their drawdown from Theis's formula with images. All is in metres and days."""

import numpy as np
from matplotlib.path import Path
from scipy.optimize import linprog
from scipy.special import exp1

T, S = 200.0, 2e-4
CONFINED = {"transmissivity": T, "storativity": S}
SAND = {"thickness": 20, "conductivity": 10, "specific_storage": 1e-5, "specific_yield": 0.2}
RIVER = {"name": "river", "type": "constant-head", "distance": 150}
RECTANGLE = np.array([-30 - 12j, 30 - 12j, 30 + 12j, -30 + 12j])
U_SHAPE = np.array([-30 - 30j, 30 - 30j, 30 + 30j, 15 + 30j, 15 - 10j, -15 - 10j, -15 + 30j, -30 + 30j])
AROUND = np.array([-34 - 16j, -17j, 34 - 16j, 34 + 16j, 17j, -34 + 16j, -60, 39])


def circle(radius, count):
    return radius * np.exp(2j * np.pi * np.arange(count) / count)


def pairs(points):
    return [[point.real, point.imag] for point in np.asarray(points, complex).tolist()]


def pit(corners=RECTANGLE, places=AROUND, drawdown=4, aquifer=CONFINED, boundary=(), observation=(), **well):
    """Without `places`, its well is a pattern."""
    well = {"radius": 0.02, "max_rate": 5000} | well
    return {
        "aquifer": aquifer,
        "excavation": {"outline": pairs(corners), "drawdown": drawdown},
        "well": well if places is None else [well | {"x": x, "y": y} for x, y in pairs(places)],
        "boundary": list(boundary),
        "observation": list(observation),
    }


def places_of(result):
    return result["x"] + 1j * result["y"]


def theis(points, wells, time, river=None, T=T, S=S):
    """[point, well], per unit rate. A river runs north at x = `river`."""

    def cones(sources):
        return exp1(np.abs(np.asarray(points)[:, None] - sources).clip(1e-3) ** 2 * S / (4 * T * time)) / (
            4 * np.pi * T
        )

    return cones(wells) - (0 if river is None else cones(2 * river - np.conj(wells)))


def within(corners, points):
    return Path(pairs(corners)).contains_points(np.column_stack([points.real, points.imag]))


def everywhere(corners, across=90):
    """A fine grid within a polygon, and points along its sides."""
    x, y = (np.linspace(along.min(), along.max(), across) for along in (corners.real, corners.imag))
    grid = (x + 1j * y[:, None]).ravel()
    return np.append(grid[within(corners, grid)], np.linspace(corners, np.roll(corners, -1), 3 * across))


def least_total(in_pit, drawdown, most, capped=None, caps=()):
    """The linear programme, written out at every point. `capped` has a row for each of the `caps`."""
    rows = -in_pit if capped is None else np.vstack([-in_pit, capped])
    ends = np.append(np.full(len(in_pit), -drawdown), caps)
    return linprog(np.ones(rows.shape[1]), 1e3 * rows, 1e3 * ends, bounds=(0, most)).fun
