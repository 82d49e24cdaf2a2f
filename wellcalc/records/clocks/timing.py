"""When each reading of a record was taken."""

from dataclasses import dataclass, replace
from decimal import Decimal

import numpy as np

from .stamps import SECOND

_NEARBY = 50  # readings on each side that show how a time is rounded; judgement


@dataclass(frozen=True)
class Timing:
    seconds: np.ndarray  # the file's elapsed times, or else those since its first reading
    clock: np.ndarray | None = None  # microseconds since 1970, as written; or since the first midnight, if undated
    dated: bool = False
    elapsed: bool = False  # the file has a zero of its own
    order: str = ""  # of day, month and year
    zone: float | None = None  # hours east of Greenwich, at the earliest reading, if the rows say
    unit: float = 1.0  # the size in seconds of the unit in which the times are written

    def rounding(self, row: int) -> float:
        """Half a unit (s) in the last place to which a reading's time is written.

        A file may leave out final zeros, so the readings round it show how many decimals, or how many digits, it keeps.
        """
        nearby = np.abs(self.seconds[max(row - _NEARBY, 0) : row + _NEARBY]) / self.unit
        written = [Decimal(f"{time:.12g}").normalize() for time in nearby.tolist() if time]
        if not written:
            return 0.0
        digits = max(len(time.as_tuple().digits) for time in written)
        # Both are powers of ten.
        last_decimal = min(0, *(time.adjusted() + 1 - len(time.as_tuple().digits) for time in written))
        last_digit = Decimal(f"{abs(self.seconds[row]) / self.unit:.12g}").adjusted() + 1 - digits
        return 0.5 * self.unit * 10.0 ** max(last_decimal, min(last_digit, 0))

    def only(self, keep: np.ndarray | slice) -> "Timing":
        return replace(self, seconds=self.seconds[keep], clock=None if self.clock is None else self.clock[keep])

    def show(self, seconds: float) -> str:
        """A moment of the record, as its clock would show it."""
        if self.clock is None:
            return f"{seconds:.10g} s"
        row = max(int(np.searchsorted(self.seconds, seconds, "right")) - 1, 0)
        moment = np.datetime64(int(self.clock[row]) + round((seconds - self.seconds[row]) * SECOND), "us")
        date, time = str(moment).rstrip("0").rstrip(".").split("T")
        return f"{date} {time}" if self.dated else time

    @property
    def span(self) -> str:
        return f"{self.show(self.seconds[0])} to {self.show(self.seconds[-1])}"
