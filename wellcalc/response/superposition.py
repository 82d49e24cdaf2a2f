"""The response to a pump's whole history of rates, from that to one step."""

import numpy as np

from ..model.cycle import Cycle
from ..numerics.exponentials import ExponentialSum


class Superposition:
    """Some times, placed in one pump's cycle. Its arrays go with `rows`: the times, of those `wanted`, that feel it."""

    def __init__(self, cycle: Cycle, times: np.ndarray, wanted: np.ndarray) -> None:
        rows = np.flatnonzero(wanted)
        turn, step, lags = cycle.position(np.minimum(times[rows], cycle.cutoff))
        felt = step >= 0
        self.cycle, self.rows, self._turn, self._step = cycle, rows[felt], turn[felt], step[felt]
        self.ages = times[self.rows] - cycle.starts[0]  # since the first start
        self._stopped = cycle.is_cut_off(times[self.rows])
        self.lags = np.where(self._stopped, times[self.rows] - cycle.cutoff, lags[felt])  # since the latest change
        self.rates = np.where(self._stopped, 0.0, cycle.rates[self._step])

    @property
    def variation(self) -> float:
        """The sum of the sizes of all changes of rate up to the last time, or more."""
        turns = 1 + int(self._turn.max(initial=0))
        return turns * float(np.abs(np.diff(self.cycle.rates)).sum() + 1 + self.cycle.repeats)

    def __call__(self, unit: ExponentialSum) -> np.ndarray:
        """[row, column], where `unit` is the response to a rate of 1 from t = 0."""
        cycle = self.cycle
        if not self._stopped.any():
            return self._running(unit, self._turn, self._step, self.lags)
        values, running = np.empty((len(self.rows), unit.amplitudes.shape[1])), ~self._stopped
        if running.any():
            values[running] = self._running(unit, self._turn[running], self._step[running], self.lags[running])
        # The last cycle is cut short, and all those before it are whole.
        (turn,), (step,), (lag,) = cycle.position(np.array([cycle.cutoff]))
        since, cut = self.lags[self._stopped], cycle.starts[step] + lag
        last = unit.weighted(unit.memory(cycle.starts[: step + 1], cycle.rates[: step + 1], cut))(since)
        values[self._stopped] = last + self._whole_cycles(unit, np.full(len(since), turn), cut + since)
        return values

    def _running(self, unit: ExponentialSum, turn: np.ndarray, step: np.ndarray, lags: np.ndarray) -> np.ndarray:
        """The steps of the cycle under way, and then the cycles before it."""
        cycle = self.cycle
        values = unit.superposed(cycle.starts, cycle.rates, step, lags)
        if len(later := np.flatnonzero(turn)):
            values[later] += self._whole_cycles(unit, turn[later], cycle.starts[step[later]] + lags[later])
        return values

    def _whole_cycles(self, unit: ExponentialSum, counts: np.ndarray, phases: np.ndarray) -> np.ndarray:
        """What is left of that many cycles, at times in the next that are counted as its `starts` are."""
        starts, period = self.cycle.starts, self.cycle.period
        one = unit.weighted(unit.memory(starts, self.cycle.rates, starts[0] + period))
        return one.repeated(period, counts, phases - starts[0])
