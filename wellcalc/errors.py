"""What wellcalc raises and warns with."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any, ClassVar, Self

from .findings import ERROR, Code, Finding, Severity, Subject

INVALID_INPUT = Code(
    "invalid-input", ERROR, "The scenario, a file or an option is at fault in another way.", "Follow the message."
)
INVALID_VALUE = Code("invalid-value", ERROR, "A key has a value that it cannot have.", "Correct that key.")
MISSING_KEY = Code("missing-key", ERROR, "The work needs a key that the scenario does not give.", "Add that key.")
UNKNOWN_KEY = Code("unknown-key", ERROR, "There is no such key or name.", "Check its spelling and its table.")
INVALID_OPTION = Code(
    "invalid-option", ERROR, "An option has a bad value, or does not go with another.", "Correct it, or leave it out."
)
UNREADABLE_FILE = Code(
    "unreadable-file",
    ERROR,
    "A file is missing, damaged, or not what it should be.",
    "Check the path, or save the file again.",
)
AMBIGUOUS_FILE = Code(
    "ambiguous-file",
    ERROR,
    "A file of readings can be read in more than one way.",
    "Give the key that the message names.",
)
UNWRITABLE_FILE = Code(
    "unwritable-file", ERROR, "A file cannot be written, or writing it would lose something.", "Choose another name."
)
TOO_FEW_READINGS = Code(
    "too-few-readings", ERROR, "The readings are too few for this analysis.", "Add readings, or widen the window."
)
UNSUITED = Code(
    "unsuited", ERROR, "The command, method or solver does not suit this test or this ground.", "Choose another."
)
TOO_LARGE = Code("too-large", ERROR, "The work would pass a limit of size.", "Ask for less at a time.")
COMPUTATION_FAILED = Code(
    "computation-failed",
    ERROR,
    "The input was sound, but no trustworthy number came of it.",
    "Check the values and their units, or report it as a fault.",
)


class WellcalcError(Exception):
    """The base of every error that wellcalc raises on purpose. It has the fields of a finding.

    `text` says what is wrong and `advice` how to mend it. The further keywords are the fields of its subject. The
    message begins with the subject's file, and with the `place` in it, such as "line 12".
    """

    exit_code = 1
    usual_kind: ClassVar[Code] = COMPUTATION_FAILED

    def __init__(
        self,
        text: str,
        advice: str = "",
        *,
        kind: Code | None = None,
        remedy: Mapping[str, Any] | None = None,
        place: str = "",
        **subject: Any,
    ) -> None:
        finding = (kind or self.usual_kind).found(text, advice, remedy=remedy, **subject)
        self.finding: Finding = finding.led_by(", ".join(filter(None, [finding.subject.file, place])))
        super().__init__(self.finding.sentence)

    @property
    def code(self) -> str:
        return self.finding.code

    @property
    def severity(self) -> Severity:
        return self.finding.severity

    @property
    def subject(self) -> Subject:
        return self.finding.subject

    @property
    def text(self) -> str:
        return self.finding.text

    @property
    def advice(self) -> str:
        return self.finding.advice

    @property
    def remedy(self) -> Mapping[str, Any] | None:
        return self.finding.remedy

    def within(self, lead: str = "", *, advice: str = "", kind: Code | None = None, **subject: Any) -> Self:
        """The same error as a caller tells it, who knows more: the `lead` to its text, further advice, its subject."""
        known = self.finding.about(**subject)
        told = replace(
            known,
            kind=kind or known.kind,
            text=f"{lead}: {known.text}" if lead else known.text,
            advice=f"{known.advice} {advice}".strip(),
        )
        return self.telling(told if told.labels else told.led_by(told.subject.file or ""))

    @classmethod
    def telling(cls, finding: Finding) -> Self:
        error = cls(finding.sentence)
        error.finding = finding
        return error


class InputError(WellcalcError, ValueError):
    """A scenario, a data file or an argument is at fault. The message says how to mend it."""

    exit_code = 2
    usual_kind = INVALID_INPUT


class ComputationError(WellcalcError, ArithmeticError):
    """The input was sound, but no trustworthy number came of it."""


class WellcalcWarning(UserWarning):
    """A result that is possible but suspect, or less accurate than was asked."""

    finding: Finding


def suggest(word: str, known: Iterable[str], otherwise: str = "") -> str:
    """A sentence that names the known word nearest to a misspelt one. If none is near, it lists them all."""
    from difflib import get_close_matches

    choices = list(known)
    by_lower_case = {choice.lower(): choice for choice in choices}
    if near := get_close_matches(word.lower(), by_lower_case, n=1):
        return f"Did you mean {by_lower_case[near[0]]}?"
    return otherwise or f"Choose from: {', '.join(choices)}."
