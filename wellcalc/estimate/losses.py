"""How the drawdown in each step of a step test divides between aquifer and well."""

from collections.abc import Sequence

import numpy as np

from ..result import Result, cells, column
from ..units import LENGTH, RATE, TIME, UnitSystem


def losses_table(
    units: UnitSystem,
    steps: Sequence[int],
    rates: np.ndarray,
    times: np.ndarray,
    total: np.ndarray,
    aquifer: np.ndarray,
    title: str,
) -> Result:
    """From values in SI. The well loss is what `aquifer` leaves of the `total` drawdown."""
    efficiency = [100 * part / whole if whole else None for part, whole in zip(aquifer, total, strict=True)]
    capacity = [rate / whole if whole else None for rate, whole in zip(rates, total, strict=True)]
    columns = [
        cells("step", steps),
        column("rate", rates, units[RATE]),
        column("time", times, units[TIME]),
        column("drawdown", total, units[LENGTH]),
        column("aquifer_loss", aquifer, units[LENGTH]),
        column("well_loss", total - aquifer, units[LENGTH]),
        cells("efficiency", efficiency, "%"),
        column("specific_capacity", capacity, units.specific_capacity()),
    ]
    return Result(columns, title)
