"""When a pump runs, and at what rate. Nothing else works this out."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

Steps = tuple[tuple[float, float], ...]  # start (s) and rate (m3/s), in order

SAME_INSTANT = 1e-12  # relative: "60 min" and "1 h" may differ by rounding
_FLUTTER = 0.05  # a change of rate by less than this share is a pump's unsteadiness, and no new stage
_BLOCK = 2_000_000  # pairs of a time and a step that are held at once


def is_after(times: np.ndarray, instant: float | np.ndarray) -> np.ndarray:
    """A time at the very instant is not after it, whatever its unit did to the last digit."""
    return times * (1 - SAME_INSTANT) > instant


def within(times: np.ndarray, first: float, last: float) -> np.ndarray:
    """Ends included, also where an end was copied from a table with ten digits."""
    return (times >= first - 1e-9 * abs(first)) & (times <= last + 1e-9 * abs(last))


def distinct_times(times: np.ndarray) -> np.ndarray:
    """In order, with one time for each instant."""
    ordered = np.unique(times)
    return ordered[np.diff(ordered, prepend=-1) > SAME_INSTANT * ordered]


@dataclass(frozen=True, eq=False)
class Schedule:
    """`rates[i]` holds from `starts[i]` on. The rate is 0 before the first step, and each step changes a pump's rate.

    At the instant of a change the earlier rate still holds.
    """

    starts: np.ndarray
    rates: np.ndarray
    stop: float  # when a pump last stops for good, which is what recovery counts from; inf if none does
    runs_on: bool  # whether any pump runs for ever

    @classmethod
    def of(cls, steps: Steps, duration: float | None = None) -> "Schedule":
        """One pump's. It stops at `duration`, or at a last step of rate 0."""
        starts, rates = np.array([*steps, (duration, 0.0)] if duration else steps, float).T
        changed = rates != np.concatenate(([0.0], rates[:-1]))
        if not changed.any():
            return cls(np.zeros(1), np.zeros(1), math.inf, False)
        starts, rates = starts[changed], rates[changed]
        return cls(starts, rates, math.inf if rates[-1] else float(starts[-1]), bool(rates[-1]))

    @classmethod
    def together(cls, pumps: Sequence["Schedule"]) -> "Schedule":
        """The sum of several pumps' rates."""
        if len(pumps) == 1:
            return pumps[0]
        running = [pump for pump in pumps if pump.peak] or pumps
        starts, step = np.unique(np.concatenate([pump.starts for pump in running]), return_inverse=True)
        jumps = np.concatenate([pump.jumps for pump in running])
        rates = np.cumsum(np.bincount(step, jumps))
        rates[np.abs(rates) <= 1e-12 * np.abs(jumps).max()] = 0  # what rounding leaves when the pumps have stopped
        stop = max((pump.stop for pump in pumps if pump.stop < math.inf), default=math.inf)
        return cls(starts, rates, stop, any(pump.runs_on for pump in pumps))

    @property
    def jumps(self) -> np.ndarray:
        """The change of rate at each start."""
        return self.rates - np.concatenate(([0.0], self.rates[:-1]))

    @property
    def changes(self) -> np.ndarray:
        """The times after 0 at which a rate changes."""
        return self.starts[self.starts > 0]

    @property
    def peak(self) -> float:
        """The strongest rate, with its sign."""
        return float(self.rates[np.abs(self.rates).argmax()])

    @property
    def end(self) -> float:
        """When all pumping is over; inf if never."""
        return math.inf if self.runs_on else self.stop

    def step_at(self, times: np.ndarray) -> np.ndarray:
        """The step in force at each time, or -1."""
        return np.searchsorted(self.starts, times * (1 - SAME_INSTANT)) - 1

    def rate_at(self, times: np.ndarray) -> np.ndarray:
        return np.append(self.rates, 0.0)[self.step_at(times)]

    def volume_at(self, times: np.ndarray) -> np.ndarray:
        """What has been pumped by each time (m3)."""
        step, rate = self.step_at(times), self.rate_at(times)
        before = np.concatenate(([0], np.cumsum(self.rates[:-1] * np.diff(self.starts)), [0]))
        return before[step] + rate * np.where(rate != 0, times - self.starts[step], 0)

    def elapsed_at(self, times: np.ndarray) -> np.ndarray:
        """The time since the step in force began."""
        return times - self.starts[self.step_at(times)]

    def stages(self) -> "Schedule":
        """Only the steps that move the rate by more than a flutter from where the stage began."""
        kept, level = [], 0.0
        for step, rate in enumerate(self.rates.tolist()):
            if abs(rate - level) > _FLUTTER * abs(level):
                kept.append(step)
                level = rate
        return Schedule(self.starts[kept or [0]], self.rates[kept or [0]], self.stop, self.runs_on)

    def superposed_log(self, times: np.ndarray) -> np.ndarray:
        """The sum of dQ_i ln(t - t_i) over the changes of rate dQ_i at the times t_i before each time t."""
        step, jumps, total = self.step_at(times), self.jumps, np.zeros(len(times))
        rows = max(1, _BLOCK // len(jumps))
        for first in range(0, len(times), rows):
            part = slice(first, first + rows)
            begun = np.arange(len(jumps)) <= step[part, None]
            total[part] = np.log(np.where(begun, times[part, None] - self.starts, 1.0)) @ jumps
        return total
