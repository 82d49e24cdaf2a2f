"""Finding the least squares: several rough descents from different starts, then one at full accuracy."""

import math
from collections.abc import Sequence

import numpy as np

from ...errors import WellcalcError
from ...frontend import progress
from .descent import Box, Descent, descend, with_coordinate
from .misfit import Misfit

_ROUGH = 1e-2  # the solver's tolerance while starts are compared
_MAX_STARTS = 6
_MAX_ESCAPES = 8
_GAPS = 60  # between readings, that one round tries for the time of a change
_SCANNED = 12  # values of each key that are tried on the way out of a false minimum


def search(
    misfit: Misfit, box: Box, starts: Sequence[np.ndarray], logarithmic: bool
) -> tuple[Descent, list[np.ndarray]]:
    """The best point, at full accuracy, and where the rough descents ended."""
    starts = [box.inside(each) for each in starts]
    found = _explore(misfit, box, starts)
    if logarithmic:
        # Far from the readings, log residuals are too steep to guide a search, so the linear answer leads.
        misfit.logarithmic = True
        found = _explore(misfit, box, [found[0].x, *starts])
    best = found[0]
    for _ in range(3):
        progress("refining at full accuracy")
        misfit.resolve(best.x)
        start, best = best.x, descend(misfit, box, best.x, 1e-7, 60)
        if best.converged and np.abs(best.x - start).max() < 1:
            break
    return best, [each.x for each in found if each.converged]


def _explore(misfit: Misfit, box: Box, starts: Sequence[np.ndarray]) -> list[Descent]:
    """Best first. The first start is always tried; of the others the most promising, until some agree on the best."""
    found: list[Descent] = []
    for x in _ranked(misfit, box, starts)[:_MAX_STARTS]:
        progress(f"searching from start {len(found) + 1}")
        found = sorted([*found, _rough_descent(misfit, box, x)], key=lambda each: each.cost)
        floor = len(found[0].residuals) * (1e-5 * misfit.size) ** 2
        if sum(each.cost + floor < 1.01 * (found[0].cost + floor) for each in found) >= (2 if len(x) < 4 else 3):
            break
    for _ in range(_MAX_ESCAPES):
        progress("looking for a better minimum")
        before = found[0].cost
        ways = _ways_out(misfit, found[0].x, starts) + _other_gaps(misfit, box, [found[0].x, starts[0]])
        found += [_rough_descent(misfit, box, x) for x in ways]
        found.sort(key=lambda each: each.cost)
        if found[0].cost > 0.99 * before:
            break
    return found


def _ranked(misfit: Misfit, box: Box, starts: Sequence[np.ndarray]) -> list[np.ndarray]:
    """T and S were matched without the other keys. Scaling both restores the size, so that the shape is judged."""
    basic = np.array([bool(each.key.role) for each in misfit.parameters])
    ranked, failure = [], None
    for index, x in enumerate(starts):
        progress("comparing starting values")
        try:
            residuals = misfit.resolve(x, _ROUGH)
            cost = float(residuals @ residuals)
            if index and basic.sum() == 2 < len(x):
                scaled = box.inside(x + basic * misfit.excess(residuals))
                cost, x = min((cost, x), (float(np.sum(misfit(scaled) ** 2)), scaled), key=lambda pair: pair[0])
            ranked.append((bool(index), cost, index, x))
        except WellcalcError as error:
            failure = failure or error
    if failure and not ranked:
        raise failure
    return [x for *_, x in sorted(ranked)]


def _rough_descent(misfit: Misfit, box: Box, x: np.ndarray) -> Descent:
    try:
        misfit.resolve(x, _ROUGH)
        descent = descend(misfit, box, x, 1e-3, 40)
        if misfit.has_mesh and np.abs(descent.x - x).max() > 0.3:
            # Far from the start, the depth mesh may no longer suit.
            misfit.resolve(descent.x, _ROUGH)
            descent = descend(misfit, box, descent.x, 1e-3, 20)
    except WellcalcError:
        # The solver fails here, so this start has lost. Were all to fail, the refinement would raise the error.
        return Descent(x, np.full(misfit.count, np.inf), False)
    return descent


def _ways_out(misfit: Misfit, x: np.ndarray, starts: Sequence[np.ndarray]) -> list[np.ndarray]:
    """Up to two points that promise a better minimum than the one at x.

    Descents like to end where a boundary or an aquitard is out of the readings' reach, since nothing slopes there.
    So each key but T and S runs through its starting values, while the others follow as far as a linear model tells.
    """
    scanned = [index for index, each in enumerate(misfit.parameters) if not each.key.role]
    if not scanned:
        return []
    here = misfit.resolve(x, _ROUGH)
    cost, slopes, promising = float(here @ here), misfit.jacobian(x, here), []
    if cost < misfit.count * (1e-5 * misfit.size) ** 2:
        return []
    for index in scanned:
        others, values, trials = np.delete(slopes, index, axis=1), np.unique([each[index] for each in starts]), []
        for value in values[:: math.ceil(len(values) / _SCANNED)]:
            there = with_coordinate(x, index, value)
            if np.isfinite(residuals := misfit(there)).all():
                left = residuals - others @ np.linalg.lstsq(others, residuals, rcond=1e-4)[0]
                trials.append((float(left @ left), there))
        promising += sorted(trials, key=lambda trial: trial[0])[:1]
    return [there for left, there in sorted(promising, key=lambda trial: trial[0])[:2] if left < 0.995 * cost]


def _other_gaps(misfit: Misfit, box: Box, points: Sequence[np.ndarray]) -> list[np.ndarray]:
    """The points, with a free time of change moved to the gap between readings that suits each; the best comes first.

    The misfit has a kink or a jump wherever a change passes a reading, so a descent seldom leaves the gap it starts in.
    """
    found = []
    for index, parameter in enumerate(misfit.parameters):
        if not parameter.is_change_time:
            continue
        times = np.unique(np.concatenate([each.times for each in misfit.series]))
        gaps = np.array([parameter.coordinate(each) for each in (times[1:] + times[:-1]) / 2])
        gaps = gaps[(gaps > box.low[index]) & (gaps < box.high[index])]
        moved = [best for x in points if (best := _best_gap(misfit, x, index, gaps)) is not None]
        # A gap may win only once the other keys have followed, so those on either side are tried too.
        own = int(np.searchsorted(times, parameter.value(points[0][index]))) - 1
        beside = [parameter.coordinate(times[n : n + 2].mean()) for n in (own - 1, own + 1) if 0 <= n < len(times) - 1]
        moved += [box.inside(with_coordinate(points[0], index, gap)) for gap in beside]
        found += [descend(misfit, box, x, 1e-3, 10, held=index).x for x in moved]
    return found


def _best_gap(misfit: Misfit, x: np.ndarray, index: int, gaps: np.ndarray) -> np.ndarray | None:
    """Coarsely, then finely. The model's size is left free, since it was matched with the change at another time."""

    def cost(gap: float) -> float:
        residuals = misfit(with_coordinate(x, index, gap))
        return misfit.rescaled_cost(residuals) if np.isfinite(residuals).all() else math.inf

    while len(gaps):
        stride = math.ceil(len(gaps) / _GAPS)
        best = stride * int(np.argmin([cost(gap) for gap in gaps[::stride]]))
        if stride == 1:
            return with_coordinate(x, index, gaps[best])
        gaps = gaps[max(best - stride, 0) : best + stride + 1]
    return None
