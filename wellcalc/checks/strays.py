"""Single readings that are plainly wrong, such as a 0 or a slipped decimal point."""

from collections.abc import Sequence

import numpy as np

from ..kinds import SLUG
from ..model.series import Series
from ..model.study import Study
from ..units import TIME

FAR = 7.0  # times the roughness beside it: Gaussian noise is that far off less than once in a billion readings
MATTERS = 0.01  # of the series' largest reading
_LONGEST_RUN = 3
_MOST = 50  # runs in one series
_LISTED = 8


def size_of(series: Series) -> float:
    """About its largest reading, whatever a few stray ones may say."""
    return float(np.quantile(np.abs(series.values), 0.9))


def robust_deviation(misses: np.ndarray) -> float:
    """Their standard deviation if they are Gaussian noise, taken from their median size so that strays do not count."""
    return 1.48 * float(np.median(np.abs(misses)))


def strays_in(x: np.ndarray, y: np.ndarray, size: float) -> np.ndarray:
    """Marks the points that lie far off the course of their neighbours, where y should be smooth in x.

    The roughest place is looked at first. Of the short runs of points there, the one is taken whose removal leaves the
    rest smoothest. It is astray if it lies off that rest by far more than the rest's own roughness.
    """
    astray, looked_at = np.zeros(len(x), bool), np.zeros(len(x), bool)
    for _ in range(_MOST):
        kept = np.flatnonzero(~astray)
        if len(kept) < 6:
            break
        roughness = _roughness(x[kept], y[kept])
        typical = robust_deviation(roughness)
        roughness[looked_at[kept[1:-1]]] = 0
        centre = int(roughness.argmax()) + 1
        if roughness[centre - 1] < max(0.3 * FAR * typical, 0.3 * MATTERS * size):
            break
        near = kept[max(centre - 6, 0) : centre + 7]
        run = _stray_run(x[near], y[near], min(centre, 6), max(FAR * typical, MATTERS * size))
        astray[near[run]] = True
        looked_at[kept[centre]] = not len(run)
    return astray


def _roughness(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """How far each inner point lies off the chord between its neighbours, scaled like one point's own noise."""
    span = x[2:] - x[:-2]
    share = np.divide(x[1:-1] - x[:-2], span, out=np.full(span.shape, 0.5), where=span > 0)
    return np.abs(y[1:-1] - (1 - share) * y[:-2] - share * y[2:]) / np.sqrt(1 + share**2 + (1 - share) ** 2)


def _stray_run(x: np.ndarray, y: np.ndarray, centre: int, least: float) -> np.ndarray:
    """The shortest run at or beside `centre` that lies off the others by `least`, and far beyond their noise."""
    for length in range(1, min(_LONGEST_RUN, len(x) - 5) + 1):
        firsts = np.arange(max(centre - length, 0), min(centre + 1, len(x) - length) + 1)
        others = np.arange(len(x) - length)[:, None]
        others = others + length * (others >= firsts)  # a column for each run
        rough = _roughness(x[others], y[others]).max(axis=0)
        best = int(rough.argmin())
        left, run = rough[best], firsts[best] + np.arange(length)
        at_end = run[0] == 0 or run[-1] == len(x) - 1
        if at_end and length > 1:
            continue  # several readings at an end may be a true turn of the curve
        # The course is the line through the two nearest of the others. Beyond their end it is the less certain.
        pair = others[min(max(run[0] - 1, 0), len(others) - 2) + np.arange(2), best]
        share = (x[run] - x[pair[0]]) / (x[pair[1]] - x[pair[0]] or np.inf)
        off = np.abs(y[run] - (1 - share) * y[pair[0]] - share * y[pair[1]])
        doubt = np.sqrt(1 + share**2 + (1 - share) ** 2) / 1.25
        if (off / doubt > max(least, FAR * left)).all():
            return run
    return np.arange(0)


def strays_among_readings(study: Study, series: Series) -> np.ndarray:
    """Without a model: within each stage of pumping, readings are smooth in the log of the time since it began."""
    stages = study.schedule.stages()
    stage, astray = stages.step_at(series.times), np.zeros(len(series.times), bool)
    for number in np.flatnonzero(np.bincount(stage[stage >= 0], minlength=1) >= 6):
        own = stage == number
        clock = np.log(series.times[own] - stages.starts[number])
        astray[own] = strays_in(clock, series.values[own], size_of(series))
        first = int(own.argmax())
        if astray[first] and first >= 2 and _bridges_a_change(series.values[first - 2 : first + 3]):
            astray[first] = False
        if not first and study.test_type == SLUG and series.in_well:  # its level starts from the displacement
            low, high = sorted(np.abs([study.head, series.values[1]]))
            astray[0] &= not (low <= abs(series.values[0]) <= high * (1 + MATTERS))
    return astray


def _bridges_a_change(values: np.ndarray) -> bool:
    """Whether the middle one of five lies between its neighbours, or no further out than their own steps allow.

    Just after a change of rate, a level still follows its earlier course, and most so at a distance.
    """
    slack = 2 * max(abs(values[1] - values[0]), abs(values[4] - values[3]))
    return bool(min(values[1], values[3]) - slack <= values[2] <= max(values[1], values[3]) + slack)


def listed_times(study: Study, series: Series, marked: np.ndarray) -> str:
    """Such as "the readings of OW1 at 5 and 1440 min"."""
    unit = study.units[TIME]
    times = [f"{time / unit.size:.7g}" for time in series.times[marked]]
    if len(times) == 1:
        return f"the reading of {series.name} at {times[0]} {unit.label}"
    if len(times) > _LISTED:
        return f"{len(times):,} readings of {series.name} from {times[0]} to {times[-1]} {unit.label}"
    return f"the readings of {series.name} at {', '.join(times[:-1])} and {times[-1]} {unit.label}"


def about_strays(study: Study, series: Sequence[Series], marks: Sequence[np.ndarray], effect: str = "") -> list[str]:
    """A warning for each series that has any, with the key that drops them. `effect` is a sentence on what they do."""
    found = []
    for each, marked in zip(series, marks, strict=True):
        if marked.any():
            times = sorted({*each.data.exclude, *each.times[marked]})
            exclude = ", ".join(f"{time / study.units[TIME].size:.7g}" for time in times)
            one = marked.sum() == 1
            found.append(
                f"T{listed_times(study, each, marked)[1:]} {'lies' if one else 'lie'} far off the course of the "
                f"others. {effect}Check {each.file.name}, or drop {'it' if one else 'them'} with "
                f"{each.data.label('exclude')} = [{exclude}]."
            )
    return found
