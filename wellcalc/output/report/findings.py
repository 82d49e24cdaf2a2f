"""All that a report tells."""

from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from ...decide.yields.answer import Yield
from ...estimate.diagnosis.diagnose import Diagnosis
from ...estimate.fitting.result import Fit
from ...forecast.tables import Curves, Drawdowns
from ...log import Log
from ...model.study import Study
from ...result import Result
from ...solvers.selection import prepare


class Provenance(NamedTuple):
    """What lets a reader trace and repeat it."""

    version: str
    call: str  # the command, or the call in Python
    files: list[Path]  # that were read
    scenario: str  # as TOML


@dataclass(kw_only=True)
class Findings:
    read: Study  # before any window or fit
    stated: Study  # with the fitted values
    reading: Log = field(default_factory=Log)  # what was said on reading its files
    fit: Fit | None = None
    diagnosis: Diagnosis | str | None = None  # or why there is none
    drawdown: Drawdowns | None = None
    peaks: Result | None = None
    flux: Curves | None = None
    rate: Yield | None = None
    changes: str = ""  # the settings that hold for the yield and the forecast alone

    @cached_property
    def model(self) -> tuple[Study, Log]:
        """The study as it was solved, and the notes on what was adjusted for that."""
        only_yield = self.rate if not self.fit and not self.drawdown else None
        log = Log()
        return only_yield.study if only_yield else prepare(self.stated, log), log

    @property
    def warnings(self) -> list[str]:
        """About the data and the results. The diagnosis's own bear on no result, and stay with it."""
        results = [each for each in (self.fit, self.drawdown, self.flux, self.rate) if each]
        return sum((each.log for each in results), self.reading).warnings

    def own_notes(self, notes: list[str]) -> list[str]:
        """Those of a result's notes that the section on the model does not give."""
        return [line for line in notes if line not in self.model[1].notes]

    @property
    def _free(self) -> list[str]:
        return [each.label for each in self.fit.misfit.parameters] if self.fit else []

    def fitted(self, label: str) -> list[str]:
        """The free keys at or inside a label."""
        return [key for key in self._free if f"{key}.".startswith(f"{label}.")]

    def undetermined(self, label: str) -> bool:
        return any(self.fit and self.fit.parameters[key].interval is None for key in self.fitted(label))
