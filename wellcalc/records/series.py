"""A scenario's measurements, ready to compare with a model."""

import math
import re
from dataclasses import dataclass, replace

import numpy as np

from ..errors import InputError
from ..kinds import SLUG
from ..log import Log, count
from ..model.data import DataFile
from ..model.schedule import Schedule, within
from ..model.series import Series
from ..model.study import Study, Test
from ..model.wells import Place, Well
from ..units import LENGTH, TIME
from .columns.choice import DISCHARGE, LEVEL
from .corrections.reduction import Reduced, level_scale, reduce, warn_of_wrong_way
from .corrections.selection import DENSE, at_changes, thin
from .corrections.start import LEVELS, Context, show_clock
from .record import read_record
from .settings import FileLog, Settings

_MOST_CHANGES = 30  # of rate, at which thinning starts afresh
_MOST_ROUNDED = 1000  # changes of rate at which a rounded time is looked for


@dataclass(frozen=True, kw_only=True, eq=False)
class FileSeries(Series):
    """A series, and how it came from its file."""

    log: Log  # what was read, skipped, assumed and corrected
    reduced: Reduced
    static: np.ndarray | None  # see `static_readings`
    initial_displacement: float | None  # a slug event's, positive if the level is lowered


def read_all(study: Study) -> list[FileSeries]:
    """Every data table's series: the wells', the test's, then the observations'."""
    reader = _Reader(study)
    return [reader.series(owner, owner.data) for owner in study.data_owners if owner.data]


def static_readings(reduced: Reduced, settings: Settings, thickness: float | None) -> np.ndarray | None:
    """What the instrument would have read at `reduced.rows` without the test: static level, air pressure and trend.

    None unless the file's levels were turned into drawdown.
    """
    record, rows = reduced.record, reduced.rows
    if record.kind not in LEVELS or reduced.kind == record.kind:
        return None
    fall = reduced.values[rows] * reduced.unit.size
    if settings.jacob_correction and thickness:
        fall = thickness * (1 - np.sqrt(1 - 2 * fall / thickness))
    return record.values[rows] + fall / level_scale(record, settings)


class _Reader:
    """Reads each file once, since an observation may need the start or the sign that the well's record gives."""

    def __init__(self, study: Study) -> None:
        self.study, test = study, study.test
        self.done: dict[str, tuple[Reduced, FileLog]] = {}
        self.slug_size = test.displacement or test.volume or 0.0
        self.pumped = study.site.is_field or test.has_rates or test.drawdown is not None
        self.well_data = None if study.site.is_field else study.well.data
        has_event = bool(self.well_data and self.well_data.event)
        self.slug = test.type == SLUG if test.type else bool(self.slug_size) or (has_event and not self.pumped)

    def reduced(self, owner: Place | Test, data: DataFile) -> tuple[Reduced, FileLog]:
        if owner.origin.table not in self.done:
            study, is_flow = self.study, isinstance(owner, Test)
            settings, file = Settings.of(data, study), study.folder / data.file
            log = FileLog(source=str(file))
            record = read_record(file, settings, log, DISCHARGE if is_flow else LEVEL)
            if (record.kind == "discharge") != is_flow:
                remedy = "Put it under [well] or an [[observation]]" if is_flow else "Put it under [test]"
                remedy += f", as its data, or choose another column with {data.label('column')}."
                raise data.fault("file", f"holds {record.kind or 'levels'}. {remedy}")
            if record.kind == "air":
                raise data.fault("file", f"holds air pressure. Make it {data.label('barometer')}.")
            if data.event and not self.slug:
                raise data.fault("event", 'is for a slug test. Remove it, or set test.type = "slug".')
            if data.jacob_correction and len(study.site.ground.flows) > 1:
                raise data.fault(
                    "jacob_correction",
                    "is for one unconfined aquifer, and does not hold for several layers. Remove it.",
                )
            context = Context(
                analysed=True,
                slug=self.slug,
                tested_well=isinstance(owner, Well),
                injects=self.direction() < 0,
                start=study.test.start,
                wells_start=lambda: self.wells_start(owner),
                thickness=study.site.ground.stated_layer(0).thickness or None,
            )
            self.done[owner.origin.table] = reduce(record, file, settings, context, log), log
        return self.done[owner.origin.table]

    def tested_well(self, asker: Place | Test) -> Reduced | None:
        """A lone well's record, unless it is the well that asks."""
        if self.well_data is None or isinstance(asker, Well):
            return None
        return self.reduced(self.study.well, self.well_data)[0]

    def wells_start(self, asker: Place | Test) -> str | None:
        well = self.tested_well(asker)
        return None if well is None or well.record.timing.clock is None else show_clock(well.record.timing, well.zero)

    def direction(self) -> float:
        """1 if the test only lowers the level, -1 if it only raises it, and 0 if that is not plain."""
        test = self.study.test
        drives = [*(rate for _, rate in test.stated_steps), test.drawdown or 0]
        return float(max(drives) > 0) - float(min(drives) < 0)

    def schedule(self) -> Schedule:
        """A slug test, or one whose rate is yet to be found, has only its start and any duration."""
        try:
            return self.study.schedule
        except InputError:
            return Schedule.of(((0.0, 1.0),), self.study.test.duration)

    def largest_changes(self, last: float) -> list[float]:
        schedule = self.schedule().until(last)
        sizes = np.abs(schedule.jumps)
        largest = np.argsort(sizes)[-_MOST_CHANGES:]
        starts = schedule.starts[largest[sizes[largest] > 0.05 * sizes.max()]]
        return [*starts.tolist(), schedule.stop]

    def series(self, owner: Place | Test, data: DataFile) -> FileSeries:
        settings, (reduced, log) = Settings.of(data, self.study), self.reduced(owner, data)
        values, rows, kind = reduced.values * reduced.unit.size, reduced.rows, reduced.kind
        orientation = 1.0
        if self.slug and kind in ("drawdown", "displacement"):
            orientation = self.orientation(owner, reduced, values, log)
            kind, values = "displacement", orientation * values + 0.0
            if reduced.event and isinstance(owner, Well):
                log.note(f"the initial displacement is {self.study.units.show(values[reduced.event.peak], LENGTH)}.")
        elif kind == "displacement" and self.pumped:
            kind = "drawdown"
            log.note("took displacement to mean drawdown, as this is no slug test.")
        if kind == "drawdown":
            moves = "moves the wrong way for this test"
            warn_of_wrong_way(reduced.record, self.direction() * values[rows], moves, settings, log)
        times = self.settled_times(reduced, log)
        stop = self.schedule().stop
        since_stop = re.search(r"(?i)stop|shut|\boff\b|recover|t ?['′]", reduced.record.time_heading)
        starts_early = math.isfinite(stop) and not within(times[rows[0]], stop, math.inf)
        if (kind == "recovery" or since_stop) and starts_early and values[rows[0]]:
            offset = settings.example("time_offset", self.study.units.show(stop, TIME))
            log.warn(
                "it has readings from before the pump stops, yet seems to record the recovery. Times count from the "
                f"start of pumping: if these count from its end, set {offset}."
            )
        rows = rows[thin(times[rows], self.largest_changes(times[-1]) if len(rows) > DENSE else [], settings, log)]
        thickness = self.study.site.ground.stated_layer(0).thickness
        whole = Series(
            place=self.study.well if isinstance(owner, Test) else owner,
            kind=kind,
            times=times,
            values=values,
            file=reduced.files[0],
            data=data,
            rise={"recovery": 1.0, "discharge": 0.0}.get(kind, -1.0) * orientation,
            air=np.zeros(len(times)) if reduced.air is None else reduced.air,
            thickness=thickness if data.jacob_correction else 0.0,
        )
        before = reduced.at_rest[times[reduced.at_rest] <= 0]
        counted = replace(whole.only(rows), at_rest=whole.only(before) if len(before) else None)
        return FileSeries(
            **vars(counted),
            log=log,
            reduced=reduced,
            static=static_readings(reduced, settings, thickness),
            initial_displacement=float(values[reduced.event.peak]) if reduced.event else None,
        )

    def settled_times(self, reduced: Reduced, log: FileLog) -> np.ndarray:
        """The times, with none that rounding has put on the wrong side of a change of rate."""
        schedule, timing = self.schedule().until(reduced.times[-1]), reduced.record.timing
        changes = schedule.stages().changes[:_MOST_ROUNDED]
        times = at_changes(reduced.times, reduced.values, reduced.rows, timing, changes, reduced.kind == "recovery")
        moved = np.flatnonzero(np.abs(times - reduced.times) > 1e-9 * np.abs(times))
        if len(moved):
            unit = self.study.units[TIME]
            written, change = reduced.times[moved[0]] / unit.size, times[moved[0]] / unit.size
            others = f"; likewise {count(len(moved) - 1, 'other reading')}" if len(moved) > 1 else ""
            log.note(
                f"took the reading at {written:.8g} {unit.label} for one at the change of rate at {change:.8g} "
                f"{unit.label}, from which it differs only by its rounding{others}."
            )
        return times

    def orientation(self, owner: Place | Test, reduced: Reduced, values: np.ndarray, log: FileLog) -> float:
        """-1 if a slug's readings must be flipped to start with the sign of the test's displacement; else 1."""
        sign = self.slug_size
        if not sign and (well := self.tested_well(owner)) and well.event:
            sign = well.values[well.event.peak]
        first = int(np.searchsorted(reduced.times, 0))
        size = np.abs(values[first : reduced.rows[-1] + 1])
        start = first + int((size >= size.max() / 2).argmax())
        if isinstance(owner, Well) and start > first + 2:
            log.warn(
                f"the displacement builds up only at t = {reduced.times[start]:g} s, but t = 0 must be the slug. "
                "Check the start, or name an event."
            )
        if sign * values[start] >= 0:
            return 1.0
        log.note("reversed the sign of every reading, to start with the sign of the test's displacement.")
        return -1.0
