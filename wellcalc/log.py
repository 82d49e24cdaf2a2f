"""What the user should be told about a result."""

from collections.abc import Iterable
from dataclasses import dataclass, field


@dataclass
class Log:
    """Sentences, each kept once."""

    notes: list[str] = field(default_factory=list)  # what was read, assumed or adjusted
    warnings: list[str] = field(default_factory=list)  # what may make the result wrong
    details: list[str] = field(default_factory=list)  # how it was solved

    def note(self, *sentences: str) -> None:
        _add(self.notes, sentences)

    def warn(self, *sentences: str) -> None:
        _add(self.warnings, sentences)

    def extend(self, other: "Log") -> None:
        _add(self.notes, other.notes)
        _add(self.warnings, other.warnings)
        _add(self.details, other.details)

    def __add__(self, other: "Log") -> "Log":
        both = Log()
        both.extend(self)
        both.extend(other)
        return both


def _add(kept: list[str], sentences: Iterable[str]) -> None:
    kept[:] = dict.fromkeys([*kept, *sentences])


def count(number: int, noun: str) -> str:
    """Such as "1 reading" and "1,200 readings"."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
