"""Polygons in plan, convex or not. Points are x + iy, and a polygon is the array of its corners, each given once."""

import numpy as np

_ROUNDING = 1e-9  # of a polygon's size: points as near as this to a side lie on it
_BLOCK = 500_000  # pairs of a point and a side at once, to bound the memory


def _cross(first: np.ndarray | complex, second: np.ndarray | complex) -> np.ndarray:
    """Positive if the second points to the left of the first."""
    return np.imag(np.conj(first) * second)


def sides_of(corners: np.ndarray) -> np.ndarray:
    """The step from each corner to the next."""
    return np.roll(corners, -1) - corners


def size_of(corners: np.ndarray) -> float:
    """The diagonal of the rectangle that holds it."""
    return float(np.hypot(np.ptp(corners.real), np.ptp(corners.imag)))


def area_of(corners: np.ndarray) -> float:
    """Negative if the corners run clockwise."""
    return float(_cross(corners - corners[0], sides_of(corners)).sum() / 2)


def _gaps(corners: np.ndarray, points: np.ndarray) -> np.ndarray:
    """[point, side]: the distance between them."""
    sides, offsets = sides_of(corners), points[:, None] - corners
    return np.abs(offsets - sides * (offsets / sides).real.clip(0, 1))


def distance_to_sides(corners: np.ndarray, points: np.ndarray) -> np.ndarray:
    """From each point to the nearest side, whether it lies inside or outside."""
    blocks = np.array_split(points, 1 + len(points) * len(corners) // _BLOCK)
    return np.concatenate([_gaps(corners, block).min(axis=1) for block in blocks])


def self_crossing(corners: np.ndarray) -> complex | None:
    """A place where it crosses, touches or doubles back on itself; None if there is none."""
    sides, numbers = sides_of(corners), np.arange(len(corners))
    gaps = _gaps(corners, corners)
    gaps[numbers, numbers] = gaps[numbers, numbers - 1] = np.inf  # a corner lies on its own two sides
    if gaps.min() <= _ROUNDING * size_of(corners):
        return complex(corners[gaps.min(axis=1).argmin()])
    starts = _cross(sides, corners[:, None] - corners)  # [side, other]: how far to the other's left it starts
    ends = np.roll(starts, -1, axis=0)
    straddles = (starts * ends < 0) & (np.minimum(np.abs(starts), np.abs(ends)) > _ROUNDING * np.abs(sides) ** 2)
    if not len(pairs := np.argwhere(straddles & straddles.T)):
        return None
    side, other = pairs[0]
    return complex(corners[side] + sides[side] * starts[side, other] / (starts[side, other] - ends[side, other]))


def _along_sides(corners: np.ndarray, longest: float) -> list[np.ndarray]:
    """For each side, points from its start on that cut it into equal pieces, none longer than `longest`."""
    sides = sides_of(corners)
    counts = np.ceil(np.abs(sides) / longest).astype(int)
    return [start + side * np.arange(count) / count for start, side, count in zip(corners, sides, counts, strict=True)]


def triangles_of(corners: np.ndarray, longest: float) -> np.ndarray:
    """[triangle, corner]: triangles that fill an anticlockwise polygon, whose sides are first cut to `longest`.

    Ears are cut off one by one (Meisters 1975). Taking the narrowest first keeps the triangles stout.
    """
    points = np.concatenate(_along_sides(corners - corners[0], longest))
    count, slack = len(points), _ROUNDING * size_of(corners)
    before, after = (np.arange(count) - 1) % count, (np.arange(count) + 1) % count
    remains = np.ones(count, bool)

    def width(tip: int) -> float:
        """Of the cut that takes off the ear with this tip; inf if it is no ear."""
        own = [before[tip], tip, after[tip]]
        ear = points[own]
        sides = sides_of(ear)
        depths = _cross(sides / np.abs(sides), points[:, None] - ear)  # [point, side]: how far inside that side
        is_inside = remains & (depths.min(axis=1) > -slack)
        is_inside[own] = False
        return float(abs(sides[2])) if depths[tip, 2] > slack and not is_inside.any() else np.inf

    widths = np.array([width(tip) for tip in range(count)])
    triangles = []
    for _ in range(count - 2):
        tip = int(widths.argmin())
        if np.isinf(widths[tip]):  # what remains is no thicker than the rounding
            break
        left, right = before[tip], after[tip]
        triangles.append(points[[left, tip, right]])
        remains[tip], widths[tip] = False, np.inf
        after[left], before[right] = right, left
        if len(triangles) < count - 2:
            widths[left], widths[right] = width(left), width(right)
    return corners[0] + np.array(triangles).reshape(-1, 3)


def longest_sides(triangles: np.ndarray) -> np.ndarray:
    return np.abs(np.roll(triangles, -1, axis=1) - triangles).max(axis=1, initial=0)


def halved(triangles: np.ndarray) -> np.ndarray:
    """Each triangle as two, cut through the middle of its longest side."""
    first = np.abs(np.roll(triangles, -1, axis=1) - triangles).argmax(axis=1)
    start, end, tip = np.take_along_axis(triangles, (first[:, None] + np.arange(3)) % 3, axis=1).T
    middle = (start + end) / 2
    return np.vstack([np.column_stack([start, middle, tip]), np.column_stack([middle, end, tip])])


def ring_round(corners: np.ndarray, offset: float, step: float) -> np.ndarray:
    """Points in order round an anticlockwise polygon, `offset` outside it and `step` or less apart.

    The ring is round at a corner, and passes over a notch that is too narrow for it.
    """
    sides = sides_of(corners)
    outward = -1j * sides / np.abs(sides)
    turns = np.angle(sides / np.roll(sides, 1))
    parts = []
    for corner, normal, turn, along in zip(corners, outward, turns, _along_sides(corners, step), strict=True):
        count = max(int(np.ceil(turn * offset / step)), 0)
        parts += [corner + offset * normal * np.exp(-1j * np.linspace(turn, 0, count, endpoint=False))]
        parts += [along + offset * normal]
    points = np.concatenate(parts)
    return points[distance_to_sides(corners, points) >= offset - 1e-6 * step]
