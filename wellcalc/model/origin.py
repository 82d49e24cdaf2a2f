"""Where a part of the model was written, so that a message can give the file, the key and the value."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Self

from ..errors import INVALID_VALUE, MISSING_KEY, InputError
from ..findings import Code


class Origin(NamedTuple):
    source: str  # the file
    table: str  # as the user would write it, such as observation.OW1
    written: Mapping[str, str]  # each value that was given, in the user's spelling


@dataclass(frozen=True, kw_only=True)
class Described:
    """A table of a scenario. Each method takes the name of one of its fields."""

    origin: Origin = field(default=Origin("scenario", "", {}), compare=False, repr=False)

    def gives(self, name: str) -> bool:
        """Whether the field holds a value of its own, as against its default."""
        return name in self.origin.written or getattr(self, name) != getattr(type(self), name, None)

    def without(self, *names: str) -> Self:
        """A copy in which these fields have their defaults again."""
        written = {name: text for name, text in self.origin.written.items() if name not in names}
        defaults = {name: getattr(type(self), name) for name in names}
        return replace(self, origin=self.origin._replace(written=written), **defaults)

    def label(self, name: str) -> str:
        return f"{self.origin.table}.{name}".strip(".")

    def quote(self, name: str) -> str:
        written = self.origin.written.get(name)
        return self.label(name) if written is None else f"{self.label(name)} = {written}"

    def fault(self, name: str, text: str, advice: str = "", *, kind: Code = INVALID_VALUE) -> InputError:
        """`text` goes on from the key and its value."""
        return InputError(
            f"{self.quote(name)} {text}", advice, kind=kind, file=self.origin.source, key=self.label(name)
        )

    def need(self, name: str, advice: str) -> float:
        """A number that must be given."""
        if not self.gives(name):
            key = self.label(name)
            raise InputError(f"{key} is missing.", advice, kind=MISSING_KEY, file=self.origin.source, key=key)
        return getattr(self, name)
