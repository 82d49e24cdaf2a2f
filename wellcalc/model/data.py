"""Where measurements are, and how to read them."""

import datetime
from dataclasses import dataclass
from typing import Any

from ..units import Unit
from .origin import Described

Clock = datetime.date | datetime.time | str  # text is read once the order of day and month is known


@dataclass(frozen=True, kw_only=True)
class DataFile(Described):
    file: str = ""
    times: list[float] | None = None  # with `values`, in place of a file; as written, since other keys give the units
    values: list[float] | None = None
    window: tuple[float, float] | None = None
    exclude: tuple[Any, ...] = ()  # each is a time, or a pair of them for a range
    shifts: Any = ()  # as written, [[time, amount], ...], since a time may be by the clock
    weight: float = 1.0
    reading: str | None = None
    sheet: str | None = None
    rows: object = None  # as written
    where: object = None
    column: str | None = None
    time_column: str | None = None
    unit: str | None = None
    time_unit: Unit | None = None
    time_offset: float = 0.0
    date_order: str | None = None
    decimal: str | None = None
    start: Clock | None = None
    stop: Clock | None = None
    event: int | str | None = None
    static: float | str | list[float | Clock] | None = None  # as written, since its unit is the file's
    barometer: str | None = None
    barometer_column: str | None = None
    barometer_unit: str | None = None
    vented: bool | None = None
    barometric_efficiency: float = 0.0
    density: float = 1000.0
    dips: str | None = None
    background: object = None  # as written, [from, to], since a time may be by the clock
    trend: float = 0.0
    jacob_correction: bool = False
    thin: bool = True

    @property
    def has_arrays(self) -> bool:
        return self.times is not None or self.values is not None
