"""Finding the rate at which a limit binds or a drawdown is reached."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...forecast.peak_times import peak_times
from ...frontend import option
from ...response.steady_state import need_steady_state
from .conflicts import no_limit_binds, why_no_rate
from .margins import MOST_RATE, margin, rates_just_meeting
from .question import Target
from .scaling import ScaledResponse
from .shares import Shares

_SLACK = 1e-7  # the share by which a target may be missed; near dryness the level is as steep as a square root
TIE = 1e-6  # relative: rates or effects as close as this count as equal. A tenth of the solver's default tolerance
_LAGS_AFTER_STOP = np.geomspace(1e-5, 1e4, 91)  # as multiples of the time for which the pumps ran; ten to a decade


class Effect(NamedTuple):
    """A drawdown (m) or a stream's loss (m3/s), and when it comes."""

    amount: float
    time: float


class Solution(NamedTuple):
    rate: float  # of the strongest scaled well
    binding: list[Target]  # several if they tie; none if the held wells alone reach everything
    scaled: ScaledResponse  # at times that include each peak, and the last time

    @property
    def shares(self) -> Shares:
        return self.scaled.shares

    @property
    def end(self) -> float:
        """The last time."""
        return float(self.scaled.times[-1])

    def effect(self, column: int) -> np.ndarray:
        """By time, in one of `Target`'s columns."""
        return self.scaled.effect(self.rate, column)

    def held_against(self, target: Target) -> Effect:
        """The worst for a limit, and the last for a drawdown to reach."""
        if target.caps_the_rate:
            return self._farthest_toward(target.column, target.amount)
        return Effect(float(self.effect(target.column)[-1]), self.end)

    def largest_change(self, column: int) -> Effect:
        """Of either sign."""
        return self._farthest_toward(column, max(self.effect(column).tolist(), key=abs) or 1)

    def _farthest_toward(self, column: int, amount: float) -> Effect:
        """On a plateau the time is the last one."""
        effects = self.effect(column)
        share_used = effects / amount
        row = -1 if share_used[-1] > share_used.max() - TIE else int(share_used.argmax())
        return Effect(float(effects[row]), float(self.scaled.times[row]))


def solve(shares: Shares, targets: Sequence[Target], end: float) -> Solution:
    """The smallest rate that meets all targets if some are to be reached, and otherwise the largest.

    The times of the peaks depend on the rate, and the rate on the worst of those times, so both are found together.
    """
    if math.isinf(end):
        for part in shares.linear_parts():
            need_steady_state(part, option("at", math.inf))
    times_tried = np.array([end])

    def solve_also_at(times: np.ndarray) -> Solution:
        nonlocal times_tried
        times_tried = np.union1d(times_tried, times)
        return _best_rate(ScaledResponse(shares, times_tried), targets)

    def sizes_at(times: np.ndarray) -> np.ndarray:
        solution = solve_also_at(times)
        sizes = [solution.effect(target.column) / target.amount for target in targets]
        sizes += [np.abs(solution.effect(place)) for place in shares.study.site.gauged]  # the table gives these too
        return np.column_stack(sizes)[np.searchsorted(times_tried, times)]

    return solve_also_at(peak_times(shares.study, end, sizes_at))


def after_the_stop(shares: Shares, stop: float) -> ScaledResponse:
    """With every pump off from the time `stop` on, at times from just after that until long after."""
    return ScaledResponse(shares.stopped(stop), stop * (1 + _LAGS_AFTER_STOP))


def _best_rate(scaled: ScaledResponse, targets: Sequence[Target]) -> Solution:
    """It is one at which some target is just met."""
    wants_largest = all(target.caps_the_rate for target in targets)

    def meets_all(rate: float) -> bool:
        return all(margin(scaled, target, rate) > -_SLACK for target in targets)

    if wants_largest and meets_all(MOST_RATE):
        raise no_limit_binds(scaled.shares.study, targets)
    if not wants_largest and meets_all(0.0):
        return Solution(0.0, [], scaled)
    candidates = [(rate, target) for target in targets for rate in rates_just_meeting(scaled, target)]
    for best in sorted((rate for rate, _ in candidates), reverse=wants_largest):
        if meets_all(best):
            binding = [target for rate, target in candidates if abs(rate - best) <= TIE * best]
            return Solution(best, binding, scaled)
    raise why_no_rate(scaled, targets)


def describe(shares: Shares, target: Target) -> str:  # TRANSITION: use target.in_words
    return target.in_words(shares.study)
