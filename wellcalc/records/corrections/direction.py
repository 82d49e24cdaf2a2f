"""Which way a record's readings count, and how much water each unit of them stands for."""

import numpy as np

from ...findings import WARNING, Code
from ..columns.labels import Role
from ..record import Record
from ..reference import FRESH
from ..settings import FileLog, Settings

WRONG_DIRECTION = Code(
    "wrong-direction",
    WARNING,
    "The level moves the wrong way for the test, as when a depth to water is taken for a level.",
    "State the kind of reading, and check the static level.",
)

RISING = (Role.LEVEL, Role.PRESSURE, Role.AIR, Role.RECOVERY)  # readings that grow as the water rises
_MOSTLY = 0.5  # of the drawdown's mean size, by which its mean must be negative; judgement


def level_scale(record: Record, settings: Settings) -> float:
    """Metres of rise in level per unit of reading."""
    assumed_density = record.reference.density
    by_density = assumed_density / water_density(record, settings) if assumed_density else 1
    return (1 if record.kind in RISING else -1) * record.unit.size * by_density


def water_density(record: Record, settings: Settings) -> float:
    """The user's, or else the one for which the logger was set up."""
    return settings.density if settings.gives("density") else record.reference.density or FRESH


def need_direction(record: Record, may_be_pumped: bool, settings: Settings, log: FileLog) -> None:
    """Refuse readings that are not the water's, or of which it is not known which way is up."""
    if record.kind is Role.AIR:
        raise log.fault(
            "It holds air pressure, which is no level.",
            f"Give the well's file, and this as {settings.spelt('barometer')}.",
            key=settings.key("barometer"),
        )
    if record.kind not in (Role.UNKNOWN, Role.DEPTH):
        return
    first = record.values[0]
    move = float(record.values[np.abs(record.values - first).argmax()] - first)
    if move < 0:
        likely = Role.LEVEL
    elif not record.kind and abs(first) <= move:  # a first drawdown may be late, but is seldom more than what follows
        likely = Role.DRAWDOWN
    else:
        likely = Role.DEPTH_TO_WATER
    lead = f'"{record.heading}" does not say' if record.heading else "No heading says"
    raise log.ambiguity(
        f"{lead} whether the readings are drawdown, displacement, depth-to-water, level or pressure. They "
        f"{'fall' if move < 0 else 'rise'} from {first:g} to {first + move:g} {record.unit.label}, as a "
        f"{likely.replace('-', ' ')} does under pumping.",
        settings.way_out("reading", likely.value, likely=may_be_pumped),
    )


def check_direction(record: Record, drawdown: np.ndarray, text: str, settings: Settings, log: FileLog) -> None:
    """`drawdown` is signed so that the test should make it positive. `text` is for the warning if it is not."""
    if drawdown.mean() >= -_MOSTLY * np.abs(drawdown).mean():
        return
    other = (Role.DEPTH_TO_WATER if record.kind in RISING else Role.LEVEL).value
    advice = (
        f"If a level is really a depth to water, or the reverse, say so with {settings.example('reading', other)}; "
        f"check {settings.spelt('static')} too."
    )
    # A drawdown with the wrong sign would need a static reading as well.
    remedy = settings.remedy("reading", other) if record.kind in (Role.LEVEL, Role.DEPTH_TO_WATER) else None
    log.add(WRONG_DIRECTION.found(text, advice, key=settings.key("reading"), remedy=remedy))
