"""Finding the least squares: several rough descents from different starts, then one at full accuracy."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...errors import WellcalcError
from ...frontend import progress
from ...kinds import TRANSMITS
from ...model.schedule import is_after
from ...model.study import Study
from ...scenario.parameters import Parameter
from .descent import Box, box_round, descend
from .misfit import Descent, Misfit, with_coordinate
from .starts import starts

_CRUDE, ROUGH = 1e-1, 1e-2  # the solver's tolerance while starts are ranked, and in the descents from them
_MAX_STARTS = 6
_RESCALED = 8  # starts, of the best shape, that are run again at the readings' size
_MAX_ESCAPES = 8
_GAPS = 60  # between readings, that one round tries for the time of a change
_JUST_BEFORE = 0.25  # of the shorter gap beside a reading: from farther back, a descent overshoots that reading
_SCANNED = 12  # values of each key that are tried on the way out of a false minimum


class Minimum(NamedTuple):
    misfit: Misfit
    box: Box
    best: Descent
    others: list[np.ndarray]  # where the rough descents ended

    @property
    def rmse_share(self) -> float:
        """The size of the residuals over that of the readings."""
        return math.sqrt(self.best.cost / self.misfit.count) / self.misfit.size


def explore(study: Study, parameters: Sequence[Parameter]) -> Minimum:
    """The best of several rough descents. With no parameters there is nothing to search."""
    if not parameters:
        misfit, nothing = Misfit(study, [], static_is_fitted=False), np.empty(0)
        misfit.logarithmic = study.fit.residuals == "log"
        return Minimum(misfit, Box(nothing, nothing, nothing, nothing), misfit.resolve(nothing), [])
    parameters, points = starts(study, parameters)
    misfit = Misfit(study, parameters)
    box = box_round(misfit, points, given=any(each.given(study) is not None for each in parameters))
    points = [box.inside(each) for each in points]
    found = _explore(misfit, box, points)
    if study.fit.residuals == "log":
        # Far from the readings, log residuals are too steep to guide a search, so the linear answer leads.
        misfit.logarithmic = True
        found = _explore(misfit, box, [found[0].x, *points])
    return Minimum(misfit, box, found[0], [each.x for each in found if each.converged])


def refine(rough: Minimum, tolerance: float | None = None) -> Minimum:
    """At the study's own accuracy, or about that of `tolerance`."""
    misfit, box, best = rough[:3]
    for _ in range(3):
        progress("refining the fit")
        start = misfit.resolve(best.x, tolerance)._replace(slopes=best.slopes)
        best = descend(misfit, box, start, 1e-7 if tolerance is None else 1e-4, 60)
        if best.converged and np.abs(best.x - start.x).max(initial=0) < 1:
            break
    return rough._replace(best=best)


def with_one_more(minimum: Minimum, parameter: Parameter, reach: float = 100.0) -> Minimum:
    """The same point with another positive parameter free, within a factor of `reach` from the study's value."""
    old, study = minimum.misfit, minimum.misfit.study
    value = parameter.given(study) or 0.0
    misfit = Misfit(study, [*old.parameters, added := parameter._replace(scale=value)])
    misfit.logarithmic = old.logarithmic
    ends = [added.coordinate(value / reach), added.coordinate(min(value * reach, added.high))] * 2
    box = Box(*(np.append(side, end) for side, end in zip(minimum.box, ends, strict=True)))
    return Minimum(misfit, box, misfit.resolve(np.append(minimum.best.x, added.coordinate(value)), ROUGH), [])


def move_change(start: Minimum) -> Descent:
    """The best point near `start`, whose last parameter is the time of a change of rate."""
    misfit, box, here = start[:3]
    index = len(here.x) - 1
    moved = _best_gap(misfit, here.x, index, _gaps(misfit, box, index))
    if moved is None or misfit.rescaled_cost(misfit(moved)) > 0.8 * here.cost:  # no other gap promises much
        moved = here.x
    # A reading at the very instant of the change may have been taken just after it. No slope at `here` shows that.
    parameter, times = misfit.parameters[index], _reading_times(misfit)
    last = int((~is_after(times, parameter.value(here.x[index]))).sum()) - 1  # the last reading up to the change
    points = [moved]
    if last > 0:
        just_before = times[last] - _JUST_BEFORE * np.diff(times[last - 1 : last + 2]).min()
        points.append(box.inside(with_coordinate(here.x, index, parameter.coordinate(just_before))))
    return min((rough_descent(misfit, box, x) for x in points), key=lambda each: each.cost)


def promised_cost(start: Minimum) -> float:
    """The sum of squares that a descent from `start` would reach, if the model were linear in its parameters."""
    residuals = start.best.residuals
    return _left_over(residuals, start.misfit.jacobian(start.best.x, residuals))


def _left_over(residuals: np.ndarray, slopes: np.ndarray) -> float:
    left = residuals - slopes @ np.linalg.lstsq(slopes, residuals, rcond=1e-4)[0]
    return float(left @ left)


def restart(minimum: Minimum, study: Study) -> Minimum:
    """The same parameters at the same point, for other readings."""
    misfit = Misfit(study, minimum.misfit.parameters)
    misfit.logarithmic = minimum.misfit.logarithmic
    return Minimum(misfit, minimum.box, misfit.resolve(minimum.best.x, ROUGH), [])


def _explore(misfit: Misfit, box: Box, points: Sequence[np.ndarray]) -> list[Descent]:
    """Best first. The first start is always tried; of the others the most promising, until some agree on the best."""
    found: list[Descent] = []
    for x in _ranked(misfit, box, points)[:_MAX_STARTS]:
        progress(f"searching from start {len(found) + 1}")
        found.append(rough_descent(misfit, box, x, known=found[0] if found and found[0].converged else None))
        found.sort(key=lambda each: each.cost)
        floor = len(found[0].residuals) * (1e-5 * misfit.size) ** 2
        if sum(each.cost + floor < 1.01 * (found[0].cost + floor) for each in found) >= (2 if len(x) < 4 else 3):
            break
    for _ in range(_MAX_ESCAPES):
        progress("looking for a better minimum")
        before = found[0].cost
        ways = _ways_out(misfit, found[0].x, points) + _other_gaps(misfit, box, [found[0].x, points[0]])
        found += [rough_descent(misfit, box, x) for x in ways]
        found.sort(key=lambda each: each.cost)
        if found[0].cost > 0.99 * before:
            break
    return _barrier_out_of_reach(misfit, box, found[0], points) + found


def _barrier_out_of_reach(misfit: Misfit, box: Box, best: Descent, points: Sequence[np.ndarray]) -> list[Descent]:
    """The fit with no boundary in reach, if it is as good and its T is far lower.

    A barrier that is felt from the first reading on only mimics an aquifer of half the transmissivity.
    """
    far = [n for n, each in enumerate(misfit.parameters) if each.places_a_boundary and each.name == "distance"]
    transmits = [n for n, each in enumerate(misfit.parameters) if each.key.role == TRANSMITS]
    if not far or not transmits:
        return []
    x = best.x - math.log(2) * np.array([bool(each.key.role) for each in misfit.parameters])
    x[far] = np.max(points, axis=0)[far] + math.log(10)
    plain = rough_descent(misfit, box, box.inside(x))
    as_good = plain.cost <= best.cost * (1 + 4 / misfit.count) + misfit.count * (1e-3 * misfit.size) ** 2
    return [plain] if as_good and best.x[transmits[0]] - plain.x[transmits[0]] > math.log(1.5) else []


def _ranked(misfit: Misfit, box: Box, points: Sequence[np.ndarray]) -> list[np.ndarray]:
    """T and S were matched without the other keys. Scaling both restores the size, so that the shape is judged."""
    basic = np.array([bool(each.key.role) for each in misfit.parameters])
    if len(points) == 1:
        return list(points)
    tried, failure = list[Descent](), None
    for x in points:
        progress("comparing starting values")
        try:
            # One crude mesh serves them all, since only their order matters.
            tried.append(Descent(x, misfit(x), True) if tried else misfit.resolve(x, _CRUDE))
        except WellcalcError as error:
            failure = failure or error
    if failure and not tried:
        raise failure
    others = [each for each in tried[1:] if math.isfinite(each.cost)]
    others.sort(key=lambda each: misfit.rescaled_cost(each.residuals))
    for index, each in enumerate(others[:_RESCALED] if basic.sum() == 2 < len(basic) else ()):
        x = box.inside(each.x + basic * misfit.excess(each.residuals))
        others[index] = min(each, Descent(x, misfit(x), True), key=lambda each: each.cost)
    return [each.x for each in [tried[0], *sorted(others, key=lambda each: each.cost)]]


def rough_descent(misfit: Misfit, box: Box, x: np.ndarray, known: Descent | None = None) -> Descent:
    try:
        descent = descend(misfit, box, misfit.resolve(x, ROUGH), 1e-3, 40, known=known)
        if descent is not known and misfit.has_mesh and np.abs(descent.x - x).max() > 0.3:
            # Far from the start, the depth mesh may no longer suit.
            descent = descend(misfit, box, misfit.resolve(descent.x, ROUGH)._replace(slopes=descent.slopes), 1e-3, 20)
    except WellcalcError:
        # The solver fails here, so this start has lost. Were all to fail, the refinement would raise the error.
        return Descent(x, np.full(misfit.count, np.inf), False)
    return descent


def _ways_out(misfit: Misfit, x: np.ndarray, points: Sequence[np.ndarray]) -> list[np.ndarray]:
    """Up to two points that promise a better minimum than the one at x.

    Descents like to end where a boundary or an aquitard is out of the readings' reach, since nothing slopes there.
    So each key but T and S runs through its starting values, while the others follow as far as a linear model tells.
    """
    scanned = [index for index, each in enumerate(misfit.parameters) if not each.has_one_minimum]
    if not scanned:
        return []
    here = misfit.resolve(x, ROUGH).residuals
    cost, slopes, promising = float(here @ here), misfit.jacobian(x, here), []
    if cost < misfit.count * (1e-5 * misfit.size) ** 2:
        return []
    for index in scanned:
        others, values, trials = np.delete(slopes, index, axis=1), np.unique([each[index] for each in points]), []
        for value in values[:: math.ceil(len(values) / _SCANNED)]:
            there = with_coordinate(x, index, value)
            if np.isfinite(residuals := misfit(there)).all():
                trials.append((_left_over(residuals, others), there))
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
        times = _reading_times(misfit)
        gaps = _gaps(misfit, box, index)
        moved = [best for x in points if (best := _best_gap(misfit, x, index, gaps)) is not None]
        # A gap may win only once the other keys have followed, so those on either side are tried too.
        own = int(np.searchsorted(times, parameter.value(points[0][index]))) - 1
        beside = [parameter.coordinate(times[n : n + 2].mean()) for n in (own - 1, own + 1) if 0 <= n < len(times) - 1]
        moved += [box.inside(with_coordinate(points[0], index, gap)) for gap in beside]
        found += [descend(misfit, box, x, 1e-3, 10, held=index).x for x in moved]
    return found


def _reading_times(misfit: Misfit) -> np.ndarray:
    """Of all the series, in order, and each once."""
    return np.unique(np.concatenate([each.times for each in misfit.series]))


def _gaps(misfit: Misfit, box: Box, index: int) -> np.ndarray:
    """The middles of the gaps between readings, as coordinates of a time of change."""
    times = _reading_times(misfit)
    gaps = np.array([misfit.parameters[index].coordinate(each) for each in (times[1:] + times[:-1]) / 2])
    return gaps[(gaps > box.low[index]) & (gaps < box.high[index])]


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
