"""The appendix that lets a reader trace and repeat the analysis."""

import hashlib
from pathlib import Path

from ...errors import InputError
from .document import Block, Bullets, Code, Listing, Subheading, blocks
from .findings import Findings, Provenance
from .tables import grid


def section(found: Findings, origin: Provenance) -> list[Block]:
    stage = ", before the fit" if found.tests else ""
    rows = [(str(path), *_fingerprint(path)) for path in origin.files]
    return blocks(
        f"This report was made by wellcalc {origin.version} with the command",
        Listing(origin.call),
        grid("The files that were read.", ["File", "Bytes", "SHA-256"], rows),
        found.warnings and [Subheading("The warnings, as the analyst was given them"), Bullets(found.warnings)],
        Subheading("The scenario"),
        f"As it was run, with any changes that the command made{stage}.",
        Listing(origin.scenario),
    )


def _fingerprint(path: Path) -> tuple[int | None, str]:
    if not path.is_file():
        return None, "none: this is a stream, and cannot be read twice"
    try:
        with open(path, "rb") as file:
            return path.stat().st_size, Code(hashlib.file_digest(file, "sha256").hexdigest())
    except OSError as error:
        raise InputError(f"{path}: cannot be read for its checksum ({error.strerror}). Check the file.") from None
