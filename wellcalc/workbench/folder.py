"""The files that the workbench may read and write."""

import filecmp
import itertools
import os
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from ..errors import UNREADABLE_FILE, UNWRITABLE_FILE, InputError
from ..output.files import write_file

_NO_DATA = (".toml", ".docx", ".pdf", ".svg", ".py", ".md", ".zip", ".json", ".asc")
_MOST_LISTED = 300
_LONGEST_NAME = 200  # bytes; file systems take 255, and a number may be added
# No folder, no hidden file, and none of Windows' devices or forbidden characters.
_BAD_NAME = re.compile(r'(?i)^\.|[\x00-\x1f/\\:*?"<>|]|[. ]$|^(con|prn|aux|nul|com\d|lpt\d)(\.|$)')


class Folder:
    """The scenario's folder, and the files outside it that were named when it was opened. Links are followed first."""

    def __init__(self, path: Path, named: Iterable[Path] = ()) -> None:
        self.path = path
        self._resolved = path.resolve()
        self._named = {_resolved(file) for file in named} - {None}

    def _holds(self, file: Path) -> bool:
        resolved = _resolved(file)
        return resolved is not None and resolved.is_relative_to(self._resolved)

    def allow_reading(self, file: Path) -> None:
        if not self._holds(file) and _resolved(file) not in self._named:
            raise InputError(
                f"{file} lies outside the scenario's folder, so the workbench does not read it.",
                "Add the file to the folder. Or name it in the saved scenario, and open the workbench again.",
                kind=UNREADABLE_FILE,
            )

    def allow_writing(self, file: Path) -> None:
        if not self._holds(file):
            text = f"{file} leads outside the scenario's folder, so the workbench does not write it."
            raise InputError(text, "Remove that link.", kind=UNWRITABLE_FILE)

    def data_files(self, first: Sequence[str] = ()) -> list[str]:
        """Those that may hold readings: the `first`, then the folder's own, then those one folder down."""
        own = _visible(self.path)
        deeper = (file for folder in own if os.path.isdir(folder) and self._holds(folder) for file in _visible(folder))
        files = (
            file
            for file in itertools.chain(own, deeper)
            if file.suffix.lower() not in _NO_DATA and os.path.isfile(file)
        )
        names = [file.relative_to(self.path).as_posix() for file in itertools.islice(files, _MOST_LISTED)]
        return list(dict.fromkeys([*first, *names]))

    def new_file(self, name: str) -> Path:
        """By that name, or with a number if it is taken. So nothing is ever replaced."""
        if not name or _BAD_NAME.search(name) or len(name.encode(errors="replace")) > _LONGEST_NAME:
            raise InputError(f"{name[:80]!r} is no plain name of a file.", "Rename it.", kind=UNWRITABLE_FILE)
        wanted = self.path / name
        numbered = (wanted.with_stem(f"{wanted.stem}-{number}") for number in itertools.count(2))
        return next(file for file in itertools.chain([wanted], numbered) if not os.path.lexists(file))

    def add(self, name: str, chunks: Iterable[bytes]) -> str:
        """Store an upload, unless the folder has that very file. Return its name there."""
        if name.lower().endswith(".toml"):
            raise InputError(
                f"{name[:80]} is a scenario, not a file of readings.", "Open it by itself.", kind=UNWRITABLE_FILE
            )
        target = self.new_file(name)
        write_file(target, chunks, for_excel=False)
        namesake = self.path / name
        if target != namesake and self._holds(namesake) and filecmp.cmp(target, namesake, shallow=False):
            target.unlink()
            return name
        return target.name


def _resolved(file: Path) -> Path | None:
    try:
        return file.resolve()
    except (OSError, RuntimeError, ValueError):  # a loop of links, or a name that no file can have
        return None


def _visible(folder: Path) -> list[Path]:
    try:
        return sorted(file for file in folder.iterdir() if not file.name.startswith((".", "~$")))
    except OSError:
        return []
