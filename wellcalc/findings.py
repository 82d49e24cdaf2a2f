"""What wellcalc has to say about an input or a result, as data. A front end picks the fields that it shows."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import Any, Self


class Severity(StrEnum):
    NOTE = "note"  # what was read, assumed or adjusted
    WARNING = "warning"  # what may make the result wrong
    ERROR = "error"  # why there is no result


NOTE, WARNING, ERROR = Severity.NOTE, Severity.WARNING, Severity.ERROR


@dataclass(frozen=True)
class Subject:
    """What a finding is about. A field is None where it does not apply."""

    test: str | None = None  # the name of one of a site's tests
    series: str | None = None  # the name of a well or an observation, or "inflow"
    key: str | None = None  # a dotted key of the scenario
    span: tuple[float, float] | None = None  # in seconds since the test began
    file: str | None = None


@dataclass(frozen=True)
class Code:
    """A kind of finding. It is declared beside the check that finds it, and the manual lists them all."""

    name: str  # stable, for programs
    severity: Severity
    meaning: str  # for the manual: what a finding of this kind says
    action: str = ""  # for the manual: what to do. It is also the advice where many findings are merged
    heading: str = ""  # leads the cases of merged findings, as in "These readings lie off course: ...; ..."
    routine: bool = False  # it counts what was read, or repeats what the user asked for, and tells of no guess
    explains_others: bool = False  # it may be the cause of the other findings, so it is told first
    assumes: bool = False  # it tells of a usual value that stands in for one that was neither given nor found

    def found(
        self,
        text: str,
        advice: str = "",
        *,
        case: str = "",
        remedy: Mapping[str, Any] | None = None,
        figures: Mapping[str, Any] | None = None,
        **subject: Any,
    ) -> "Finding":
        """One finding of this kind. The further keywords are the fields of its `Subject`."""
        return Finding(self, text, advice, Subject(**subject), remedy, figures or {}, case)


@dataclass(frozen=True, repr=False)
class Finding:
    kind: Code
    text: str  # what was found, in whole sentences that are fit for a client: no key, flag or advice
    advice: str = ""  # what the analyst should do, with the keys and options to use
    subject: Subject = Subject()
    # The change that follows the advice: dotted keys and their values, as `load` takes them.
    remedy: Mapping[str, Any] | None = field(default=None, compare=False)
    figures: Mapping[str, Any] = field(default_factory=dict, compare=False)  # the numbers and names in the text; in SI
    case: str = field(default="", compare=False)  # this one in a few words, to follow its kind's heading
    labels: tuple[str, ...] = ()  # whose it is, among several methods, runs or files; the widest comes first
    parts: tuple["Finding", ...] = field(default=(), compare=False)  # those that were merged into it

    @property
    def code(self) -> str:
        return self.kind.name

    @property
    def severity(self) -> Severity:
        return self.kind.severity

    @property
    def sentence(self) -> str:
        """All that the analyst is told, on one line."""
        return " ".join(filter(None, [": ".join([*self.labels, self.text]), self.advice]))

    def led_by(self, label: str) -> Self:
        return replace(self, labels=(label, *self.labels)) if label else self

    def about(self, **subject: Any) -> Self:
        """With these fields of its subject."""
        return replace(self, subject=replace(self.subject, **subject))

    def to_data(self) -> dict[str, Any]:
        """For JSON."""
        return {
            "code": self.code,
            "severity": self.severity.value,
            "subject": dict(vars(self.subject)),
            "text": self.text,
            "advice": self.advice,
            "remedy": self.remedy and dict(self.remedy),
            "figures": dict(self.figures),
            "parts": [part.to_data() for part in self.parts],
        }

    def __repr__(self) -> str:
        return f"<{self.severity} {self.code}: {self.sentence}>"
