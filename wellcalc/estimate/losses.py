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
    drawdowns: np.ndarray,
    aquifer_losses: np.ndarray,
    title: str,
) -> Result:
    """From values in SI. The well loss is what the aquifer loss leaves of the drawdown."""
    efficiency = [100 * loss / s if s else None for loss, s in zip(aquifer_losses, drawdowns, strict=True)]
    capacity = [rate / s if s else None for rate, s in zip(rates, drawdowns, strict=True)]
    columns = [
        cells("step", steps),
        column("rate", rates, units[RATE]),
        column("time", times, units[TIME]),
        column("drawdown", drawdowns, units[LENGTH]),
        column("aquifer_loss", aquifer_losses, units[LENGTH]),
        column("well_loss", drawdowns - aquifer_losses, units[LENGTH]),
        cells("efficiency", efficiency, "%"),
        column("specific_capacity", capacity, units.specific_capacity()),
    ]
    return Result(columns, title)
