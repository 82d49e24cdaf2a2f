"""Where a part of the model was written, so that a message can give the file, the key and the value."""

import keyword
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any, NamedTuple, Self, TypeVar

from ..errors import INVALID_VALUE, MISSING_KEY, InputError, WellcalcError
from ..findings import Code

Error = TypeVar("Error", bound=WellcalcError)


@cache
def field_of(name: str) -> str:
    """The field that holds a key or a table: cooper-jacob is in cooper_jacob, and from in from_."""
    return f"{name}_" if keyword.iskeyword(name) else name.replace("-", "_")


class Origin(NamedTuple):
    file: str
    table: str  # as the user would write it, such as observation.OW1
    written: Mapping[str, str]  # each value that was given, in the user's spelling
    test: str = ""  # the one of a site's tests in which it stands

    @property
    def source(self) -> str:
        """What a message begins with."""
        return f'{self.file}, test "{self.test}"' if self.test else self.file

    def label(self, name: str) -> str:
        """The dotted key of one of the table's values."""
        return f"{self.table}.{name}".strip(".")

    def quote(self, name: str) -> str:
        return f"{self.label(name)} = {self.written[name]}" if name in self.written else self.label(name)

    def refusal(self, text: str, advice: str = "", **fields: Any) -> InputError:
        """The further keywords are those of an InputError."""
        return self.claims(InputError(text, advice, **fields))

    def claims(self, error: Error) -> Error:
        """An error as one of this file and test, unless it names a file already."""
        if error.subject.file:
            return error
        return error.telling(error.finding.about(file=self.file, test=self.test or None).led_by(self.source))


@dataclass(frozen=True, kw_only=True)
class Described:
    """A table of a scenario. Each method takes the name of one of its fields."""

    origin: Origin = field(default=Origin("scenario", "", {}), compare=False, repr=False)

    @property
    def stated_keys(self) -> set[str]:
        """Those that the user wrote, and not those that were filled in since."""
        return set(self.origin.written)

    def gives(self, name: str) -> bool:
        """Whether the field holds a value of its own, as against its default."""
        held_in = field_of(name)
        return name in self.origin.written or getattr(self, held_in) != getattr(type(self), held_in, None)

    def without(self, *names: str) -> Self:
        """A copy in which these fields have their defaults again."""
        written = {name: text for name, text in self.origin.written.items() if name not in names}
        defaults = {held_in: getattr(type(self), held_in) for held_in in map(field_of, names)}
        return replace(self, origin=self.origin._replace(written=written), **defaults)

    def label(self, name: str) -> str:
        return self.origin.label(name)

    def quote(self, name: str) -> str:
        return self.origin.quote(name)

    def fault(self, name: str, text: str, advice: str = "", *, kind: Code = INVALID_VALUE) -> InputError:
        """`text` goes on from the key and its value."""
        return self.origin.refusal(f"{self.quote(name)} {text}", advice, kind=kind, key=self.label(name))

    def need(self, name: str, advice: str) -> float:
        """A number that must be given."""
        if not self.gives(name):
            raise self.fault(name, "is missing.", advice, kind=MISSING_KEY)
        return getattr(self, name)
