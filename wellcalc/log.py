"""What the user should be told about a result."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Self


class Read(NamedTuple):
    file: str
    readings: int
    what: str  # such as "of drawdown in m"


class FileNote(str):
    """A note on how one file of readings was taken."""

    read: Read | None

    def __new__(cls, text: str, read: Read | None = None) -> Self:
        note = super().__new__(cls, text)
        note.read = read
        return note


class Routine(FileNote):
    """One that counts what was read, or repeats what the user asked for. It tells of no guess or assumption."""


def led_by(label: str, line: str) -> str:
    """A note keeps its kind."""
    text = f"{label}: {line}" if label else line
    return type(line)(text, line.read) if isinstance(line, FileNote) else text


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

    def about(self, label: str) -> "Log":
        """With each sentence led by a label, unless that is empty."""
        return Log(*([led_by(label, line) for line in lines] for lines in vars(self).values()))

    @staticmethod
    def of_parts(parts: Sequence[tuple[str, "Log"]]) -> "Log":
        """The labelled logs of several runs as one."""
        return Log(*(merged([(label, getattr(log, kind)) for label, log in parts]) for kind in vars(Log())))


def merged(said: Sequence[tuple[str, Sequence[str]]]) -> list[str]:
    """Each line once, led by the labels of those who say it, unless all of several do."""
    sayers: dict[str, list[str]] = {}
    for label, lines in said:
        for line in dict.fromkeys(lines):
            sayers.setdefault(line, []).append(label)
    common = [line for line, labels in sayers.items() if len(labels) == len(said) > 1]
    return common + [led_by("; ".join(labels), line) for line, labels in sayers.items() if line not in common]


def _add(kept: list[str], sentences: Iterable[str]) -> None:
    kept[:] = dict.fromkeys([*kept, *sentences])


def count(number: int, noun: str) -> str:
    """Such as "1 reading" and "1,200 readings"."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
