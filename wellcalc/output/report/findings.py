"""All that a report tells."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...decide.ranges.fitted import FITTED_VALUES
from ...decide.yields.answer import Yield
from ...estimate.classic.result import StraightLine
from ...estimate.diagnosis.diagnose import Diagnosis
from ...estimate.fitting.joint_result import JointFit
from ...estimate.fitting.result import Fit
from ...estimate.summary import Summary
from ...forecast.depletion import Depletions
from ...forecast.maps.views import Map
from ...forecast.peaks import PeakTable
from ...forecast.tables import Curves, Drawdowns
from ...forecast.times import requested_times
from ...log import Log
from ...model.study import Study
from ...result import Result
from ...solvers.selection import prepare
from .. import typeset


class Provenance(NamedTuple):
    """What lets a reader trace and repeat it."""

    version: str
    call: str  # the command, or the call in Python
    files: list[Path]  # that were read
    scenario: str  # as TOML


@dataclass(kw_only=True)
class Model:
    """A study as the report's results take it."""

    stated: Study  # with any fitted values
    reading: Log = field(default_factory=Log)  # what was said on reading its files
    solved: Study | None = None  # where the stated one lacks a rate, and so cannot be

    @cached_property
    def prepared(self) -> tuple[Study, Log]:
        """As it was solved, and the notes on what was adjusted for that."""
        log = Log()
        return self.solved or prepare(self.stated, log), log

    @property
    def name(self) -> str:
        return self.stated.test_name

    @property
    def title(self) -> str:
        """Of one of a site's tests."""
        return typeset.capital(self.name) if "test" in self.name.lower() else f"Test “{self.name}”"

    def own_notes(self, notes: Sequence[str]) -> list[str]:
        """Those of a result's notes that the section on the model does not give."""
        return [line for line in notes if line not in self.prepared[1].notes]

    def fitted(self, label: str) -> list[str]:
        """The free keys at or inside a label."""
        return []

    def undetermined(self, label: str) -> bool:
        return False


@dataclass(kw_only=True)
class Tested(Model):
    """A test, and what was made of its readings."""

    read: Study  # before any window or fit
    fit: Fit
    lines: Sequence[StraightLine] = ()
    no_lines: Sequence[str] = ()  # why a straight line that suits the test could not be drawn
    diagnosis: Diagnosis | str | None = None  # or why there is none

    @property
    def warnings(self) -> list[str]:
        """About the data and the fit. Those of the lines and the diagnosis bear on no result, and stay with them."""
        return (self.reading + self.fit.log).warnings

    def fitted(self, label: str) -> list[str]:
        return [each.label for each in self.fit.free if f"{each.label}.".startswith(f"{label}.")]

    def undetermined(self, label: str) -> bool:
        return any(self.fit.parameters[key].interval is None for key in self.fitted(label))


class Depletion(NamedTuple):
    history: Depletions
    peaks: PeakTable
    years: Result | None  # a row for each year, or for each ten or more


@dataclass(kw_only=True)
class Forecast:
    study: Study  # prepared
    levels: tuple[Drawdowns, PeakTable] | None  # None if no place has a level
    depletion: Depletion | None = None
    flux: Curves | None = None
    map: Map | None = None
    omissions: list[str] = field(default_factory=list)  # why a part is missing
    at_yield: bool = False  # whether it pumps the yield, in place of a rate that the user gave

    @property
    def end(self) -> float:
        """The last time that is finite."""
        times = requested_times(self.study)
        return float(times[np.isfinite(times)].max(initial=0))

    @property
    def results(self) -> list[Result]:
        """Those whose warnings count. Of the levels at a yield, the yield's own say it all."""
        if self.at_yield:
            return []
        return [each for each in (*(self.levels or ()), *(self.depletion or ()), self.flux) if each]


@dataclass(kw_only=True)
class Findings:
    models: Sequence[Model]  # each test, or else the one that is forecast
    summary: Summary | None = None  # of a site's tests, each fitted alone
    joint: JointFit | None = None  # or of them all together
    left_out: Sequence[str] = ()  # sentences on those of them that are not analysed
    forecast: Forecast | None = None
    rate: Yield | None = None
    changes: Sequence[tuple[str, str | None]] = ()  # keys of the site that hold for the decision alone

    @property
    def tests(self) -> list[Tested]:
        return [each for each in self.models if isinstance(each, Tested)]

    @property
    def is_site(self) -> bool:
        return bool(self.summary or self.joint)

    @property
    def study(self) -> Study:
        """For what all its studies share, such as the project and the units."""
        return self.models[0].stated

    @property
    def main(self) -> Result:
        """The table that stands for the whole."""
        candidates = (
            self.summary,
            self.joint,
            *(each.fit for each in self.tests),
            self.rate,
            *(self.forecast.results if self.forecast else ()),
        )
        return next(each for each in candidates if isinstance(each, Result))

    def own_notes(self, decision: Result) -> list[str]:
        """Those of a forecast or a yield that no other section gives."""
        said = {line for fit in (*(test.fit for test in self.tests), self.joint) if fit for line in fit.notes}
        notes = decision.log.where(lambda finding: finding.kind != FITTED_VALUES).notes
        return [line for line in self.models[0].own_notes(notes) if line not in said]

    @property
    def warnings(self) -> list[str]:
        """As they were given to the analyst. One that several tests share stands once."""
        if self.joint:
            log = self.joint.log
        elif len(self.tests) > 1:
            log = Log.of_parts([(test.name, test.reading + test.fit.log) for test in self.tests])
        else:
            log = self.models[0].reading + (self.tests[0].fit.log if self.tests else Log())
        decisions = [*(self.forecast.results if self.forecast else ()), *([self.rate] if self.rate else [])]
        return sum((each.log for each in decisions), log).warnings
