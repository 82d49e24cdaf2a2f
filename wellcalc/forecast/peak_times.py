"""When a response peaks, which is seldom at a time that was asked for.

Three facts keep the search short. A response cannot peak while the pumping only grows. It is smooth in the log of the
time since the last change of rate. And from cycle to cycle it is smooth in the log of their number.
"""

import math
from collections.abc import Callable

import numpy as np

from ..kinds import SLUG
from ..model.schedule import distinct_times, is_after
from ..model.study import Study
from ..units import GRAVITY
from .times import response_times, steps_between

Sizes = Callable[[np.ndarray], np.ndarray]  # from times in order to what is to be largest, [time, column]

TIE = 1e-8  # relative: values as close as this differ by the inversion's noise, and the later one counts
# These weigh the search's cost against the risk of missing a narrow peak, by judgement.
_PER_DECADE = 8  # times after each change at which a peak is first looked for
_FEWEST_PER_DECADE = 3
_MOST_TIMES = 30_000  # of the first look, unless there are more changes of rate than that
_DIVISIONS = 8  # of a gap beside a peak, in each refinement
_RIVALS = 4  # humps of a column that are refined
_MANY_COLUMNS = 100  # with more, only the highest hump of each is


def peak_times(study: Study, end: float, sizes: Sizes, refinements: int = 3) -> np.ndarray:
    """A few times up to `end`, in order, among which each column has its largest value.

    `sizes` is first asked for times that span the whole search, and then for ever closer ones.
    """
    if not may_peak_early(study, end):
        return np.array([end])
    times, first_sizes = _first_look(study, end if end < math.inf else long_after(study), sizes)
    on_top = first_sizes >= first_sizes.max(axis=0) - TIE * np.abs(first_sizes).max(axis=0)
    plateau_ends = times[len(times) - 1 - on_top[::-1].argmax(axis=0)]
    rows, columns = _contenders(first_sizes)
    beside = (rows[:, None] + [-1, 0, 1]).clip(0, len(times) - 1)
    brackets = times[beside]  # a row for each hump: the time of its highest sample, between those of its neighbours
    heights = first_sizes[beside, columns[:, None]]
    for _ in range(refinements):
        brackets, heights = _narrowed(brackets, columns, sizes)
    return np.unique(np.concatenate([brackets[:, 1], _vertices(brackets, heights), plateau_ends, [end]]))


def _narrowed(brackets: np.ndarray, columns: np.ndarray, sizes: Sizes) -> tuple[np.ndarray, np.ndarray]:
    """Closer brackets round the humps of those columns, and the sizes at them."""
    earlier, later = (np.linspace(brackets[:, k], brackets[:, k + 1], _DIVISIONS + 1, axis=1) for k in (0, 1))
    grid = np.hstack([earlier, later[:, 1:]])
    times, rows = np.unique(grid, return_inverse=True)
    heights = sizes(times)[rows.reshape(grid.shape), columns[:, None]]
    highest = heights.argmax(axis=1)
    best_time = grid[np.arange(len(grid)), highest][:, None]
    # At either end of the search half of a bracket has no width, so neighbours are told by their times.
    beside = np.column_stack([(grid < best_time).sum(axis=1) - 1, highest, (grid <= best_time).sum(axis=1)])
    beside = beside.clip(0, 2 * _DIVISIONS)
    return np.take_along_axis(grid, beside, 1), np.take_along_axis(heights, beside, 1)


def may_peak_early(study: Study, end: float) -> bool:
    """False where every drawdown only grows until `end`, as when all pumps work one way and none slackens."""
    return bool(is_after(np.array(end), _search_start(study, end)))


def _search_start(study: Study, end: float) -> float:
    """No peak comes before this time.

    More pumping never gives less drawdown. So for as long as every pump works the same way, and at least as hard as it
    did one period earlier, each drawdown is at least what it was then.
    """
    schedule = study.schedule
    if study.test_type == SLUG or (schedule.repeats and math.isinf(schedule.period)):
        return 0.0
    running = [cycle for cycle in schedule.cycles if cycle.peak]
    sign = np.sign(min(running, key=lambda cycle: cycle.starts[0]).rates[0]) if running else 0
    slackens = end
    for cycle in running:
        against = sign * (cycle.rates if cycle.repeats else np.diff(cycle.rates, prepend=0.0)) < 0
        slackens = min(slackens, cycle.cutoff, *cycle.starts[against][:1])
    return max(slackens - (schedule.period if schedule.repeats else 0), 0.0)


def _gaps(study: Study) -> np.ndarray:
    """The distances from each well to every other place, and to each boundary."""
    site = study.site
    outline = site.outline
    places = np.array([site.position(place) for place in site.places])
    to_places = [well.distance_to(places) for well in site.wells]
    to_lines = [well.distance_to_line(line) for well in site.wells for line in outline.straight]
    to_circle = [outline.circle.radius] if outline.circle else []
    gaps = np.concatenate([*to_places, to_lines, to_circle])
    return gaps[gaps > 0]


def long_after(study: Study) -> float:
    """A time by which every change has spread everywhere."""
    ground = study.site.ground
    slowest = 10 * _gaps(study).max(initial=0) ** 2 * ground.final_storativity / ground.transmissivity
    return 100 * max(response_times(study)[1], slowest, study.schedule.breaks[-1])


def _first_look(study: Study, end: float, sizes: Sizes) -> tuple[np.ndarray, np.ndarray]:
    """Times, and the sizes at them. Of many cycles a few are tried, and then more and more round the highest."""
    schedule = study.schedule
    start = _search_start(study, end)
    period = schedule.period
    repeated = min(end, schedule.repeats_until)
    if repeated - start <= _DIVISIONS * period:
        times = _after_changes(study, np.array([[start, end]]))
        return times, sizes(times)
    count = math.ceil((repeated - start) / period)
    breaks = np.append(schedule.breaks, [start, repeated])
    offsets = np.append([-2, -1, 0], np.round(2 ** np.arange(0, math.log2(count), 0.5)))
    turns = np.unique((np.floor((breaks[:, None] - start) / period) + offsets).clip(0, count - 1))
    while True:
        stretches = np.minimum(start + period * np.column_stack([turns, turns + 1]), repeated)
        times = _after_changes(study, np.vstack([stretches, [repeated, end]]))
        heights = sizes(times)
        firsts = np.searchsorted(times, stretches[:, 0]).clip(0, len(times) - 1)
        within_cycles = heights[: max(firsts[-1] + 1, (times <= repeated).sum())]
        rows, _ = _contenders(np.maximum.reduceat(within_cycles, firsts))
        beside = turns[(rows[:, None] + [-1, 1]).clip(0, len(turns) - 1)]
        more_turns = np.union1d(turns, np.linspace(turns[rows, None], beside, _DIVISIONS + 1).round())
        if len(more_turns) == len(turns):
            return times, heights
        turns = more_turns


def _after_changes(study: Study, stretches: np.ndarray) -> np.ndarray:
    """In each stretch, from one time to another: every change, and times evenly spread in the log of the time since."""
    end = stretches.max()
    edges = [distinct_times(np.append(stretch, study.schedule.changes_between(*stretch))) for stretch in stretches]
    starts, spans = steps_between(edges)
    # Nothing peaks before it is felt.
    felt = _gaps(study).min(initial=math.inf) ** 2 / (100 * study.site.ground.greatest_diffusivity)
    first_lags = np.minimum(max(min(response_times(study)[0], felt), end / 1e11), spans / 10)
    # Of very many steps each gets few times, but a long one must still show what the short one before it set off.
    decades_longer = np.log10(spans / np.append(spans[0], spans[:-1])).clip(0)
    affordable = _MOST_TIMES // len(starts) + 1 + np.floor(2 * _FEWEST_PER_DECADE * decades_longer)
    counts = np.minimum(np.ceil(_PER_DECADE * np.log10(spans / first_lags)), affordable).astype(int)
    ratios = np.minimum(spans / first_lags, 10 ** (counts / _FEWEST_PER_DECADE))
    step, number = np.nonzero(np.arange(counts.max()) < counts[:, None])
    lags = spans[step] * ratios[step] ** (number / counts[step] - 1)
    swings = np.linspace(0, min(end, 60 * math.sqrt(study.column_length / GRAVITY)), 200)  # ten of an oscillating level
    return distinct_times(np.concatenate([*edges, starts[step] + lags, swings[swings > 0]]))


def _contenders(heights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The rows and columns of the humps that may prove to be their column's highest, when they are seen more closely.

    A parabola's top lies above the highest of three even samples by at most an eighth of that one's larger drop to a
    neighbour. Half is allowed, since the samples are not even.
    """
    before = np.vstack([heights[:1], heights[:-1]])
    after = np.vstack([heights[1:], heights[-1:]])
    is_hump = heights >= np.maximum(before, after)
    possible_top = np.where(is_hump, heights + (heights - np.minimum(before, after)) / 2, -np.inf)
    possible_top[possible_top <= heights.max(axis=0)] = -np.inf
    possible_top[heights.argmax(axis=0), np.arange(heights.shape[1])] = np.inf
    rivals = min(_RIVALS if heights.shape[1] <= _MANY_COLUMNS else 1, len(heights))
    rows = np.argpartition(-possible_top, rivals - 1, axis=0)[:rivals]
    rank, columns = np.nonzero(np.take_along_axis(possible_top, rows, 0) > -np.inf)
    return rows[rank, columns], columns


def _vertices(times: np.ndarray, heights: np.ndarray) -> np.ndarray:
    """The tops of the parabolas through rows of three points, of which the middle one is the highest."""
    before, after = np.diff(times).T
    rise, change = np.diff(heights).T
    bend = rise * after - change * before
    shift = np.divide(rise * after**2 + change * before**2, 2 * bend, out=np.zeros(len(bend)), where=bend > 0)
    return times[:, 1] + shift.clip(-before, after)
