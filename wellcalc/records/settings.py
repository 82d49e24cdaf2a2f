"""What the user has said about a file, and what is said back about it."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..findings import NOTE, Code, Finding
from ..frontend import option
from ..log import Log
from ..model.data import DataFile
from ..model.study import Study
from ..units import UnitSystem


@dataclass(frozen=True, kw_only=True)
class Settings(DataFile):
    """A scenario's data table, or the options of `record` that mirror one."""

    units: UnitSystem
    folder: Path = Path()
    aliases: Mapping[str, str] = field(default_factory=dict)  # the key that stands in for another; "" if none does

    @classmethod
    def of(cls, data: DataFile, study: Study) -> "Settings":
        return cls(**vars(data), units=study.units, folder=study.folder)

    @property
    def in_scenario(self) -> bool:
        return bool(self.origin.table)

    def name(self, key: str) -> str:
        """A key as this user would spell it."""
        key = self.aliases.get(key) or key
        return self.label(key) if self.in_scenario else option(key)

    def example(self, key: str, value: object) -> str:
        """A key with a value, ready to be typed."""
        if self.in_scenario:
            return f"{self.name(key)} = {json.dumps(value, ensure_ascii=False, default=str)}"
        return option(self.aliases.get(key) or key, value)

    def remedy(self, key: str, value: object, in_file: str = "Say which in the file's header") -> str:
        """A sentence that names the option that settles a doubt, with the likeliest value unless that is None."""
        if self.aliases.get(key) == "":
            return f"{in_file}."
        if value is None:
            return f"{in_file}, or settle it with {self.name(key)}."
        return f"Settle it with {self.name(key)}, such as {self.example(key, value)}."


@dataclass
class FileLog(Log):
    """What was read, skipped, assumed and corrected, and what looks wrong. Each sentence names the file."""

    source: str = ""

    def add(self, *findings: Finding) -> None:
        super().add(*(each if each.subject.file else self.of_file(each) for each in findings))

    def of_file(self, finding: Finding) -> Finding:
        return finding.about(file=self.source).led_by(self.source)

    def fault(self, text: str, place: str = "") -> InputError:
        return InputError(text, file=self.source, place=place)


ROUTINE = Code("uncoded-routine", NOTE, "", routine=True)  # TRANSITION
Routine: Any = ROUTINE.found
