"""The appendix that lets a reader trace and repeat the analysis."""

import hashlib
from pathlib import Path

from ...errors import UNREADABLE_FILE, InputError
from .contents import Contents, Provenance
from .document import Block, Bullets, Subheading, Text, Typed, blocks
from .tables import grid


def section(contents: Contents, origin: Provenance) -> list[Block]:
    stage = ", before the fit" if contents.tests else ""
    rows = [(str(path), *_fingerprint(path)) for path in origin.files]
    warnings = contents.warnings.warnings
    return blocks(
        f"This report was made by wellcalc {origin.version} with the command",
        Typed(origin.call),
        grid("The files that were read.", ["File", "Bytes", "SHA-256"], rows),
        warnings and [Subheading("The warnings, as the analyst was given them"), Bullets(warnings)],
        Subheading("The scenario"),
        f"As it was run, with any changes that the command made{stage}.",
        Typed(origin.scenario),
    )


def _fingerprint(path: Path) -> tuple[int | None, Text]:
    if not path.is_file():
        return None, "none: this is a stream, and cannot be read twice"
    try:
        with open(path, "rb") as file:
            return path.stat().st_size, Typed(hashlib.file_digest(file, "sha256").hexdigest())
    except OSError as error:
        text = f"It cannot be read for its checksum ({error.strerror})."
        raise InputError(text, "Check the file.", kind=UNREADABLE_FILE, file=str(path)) from None
