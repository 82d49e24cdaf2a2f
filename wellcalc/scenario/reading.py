"""Reading a scenario's TOML from a file or from standard input."""

import io
import re
import sys
from pathlib import Path

import tomli

from ..errors import INVALID_VALUE, TOO_LARGE, UNREADABLE_FILE, InputError
from ..frontend import command
from .document import Scenario
from .sites import scenario_from
from .text import as_text

MAX_BYTES = 10_000_000
_BACKSLASH = "In double quotes a backslash begins an escape, such as \\t for a tab. Write / in a path in place of \\."
# A tab or a line end may be part of a name, so those are told of only if the file is not found.
_ESCAPE_IN_PATH = re.compile(
    r"""(?m)^[^#\n]*\b(?:data|file|barometer|dips|logo)\s*=\s*("[^"\n]*?(?<!\\)\\[bfre][^"\n]*")"""
)


def read_scenario(path: str) -> Scenario:
    """`path` is a file, or - for standard input."""
    source = "<stdin>" if path == "-" else path
    try:
        if path == "-":
            content = sys.stdin.buffer.read(MAX_BYTES + 1)
        else:
            with open(path, "rb") as file:
                content = file.read(MAX_BYTES + 1)
    except OSError as error:
        advice = f"Check the path, or write a starter with {command('init')}."
        raise InputError(f"It cannot be read ({error.strerror}).", advice, kind=UNREADABLE_FILE, file=source) from None
    if len(content) > MAX_BYTES:
        advice = "Put long rate histories and readings in files of their own."
        raise InputError("It passes the limit of 10 MB for a scenario.", advice, kind=TOO_LARGE, file=source)
    text = text_of(content)
    if text is None:
        advice = "A scenario is TOML, saved as UTF-8."
        raise InputError("It is not a text file.", advice, kind=UNREADABLE_FILE, file=source)
    return parse_scenario(text, source, Path() if path == "-" else Path(path).parent)


def text_of(content: bytes) -> str | None:
    """With its own line ends; None if it is no text."""
    text = as_text(io.BytesIO(content), newline="")
    return None if text is None else text.read()


def parse_scenario(text: str, source: str, folder: Path) -> Scenario:
    try:
        tree = tomli.loads(re.sub(r"\r(?!\n)", "\n", text))
    except tomli.TOMLDecodeError as error:
        line = error.doc.split("\n")[error.lineno - 1].strip()
        raise InputError(
            f"`{line[:100]}` is not valid TOML ({error.msg}).",
            _syntax_advice(line, error.msg),
            kind=UNREADABLE_FILE,
            file=source,
            place=f"line {error.lineno}",
        ) from None
    except (RecursionError, ValueError):
        raise InputError(
            "It holds a value that is too long or too deeply nested.", "Simplify it.", kind=TOO_LARGE, file=source
        ) from None
    if "\\" in text and (path := _ESCAPE_IN_PATH.search(text)):
        raise InputError(
            f"The path {path[1][:100]} holds a control character.", _BACKSLASH, kind=INVALID_VALUE, file=source
        )
    return scenario_from(tree, source, folder, text)


def _syntax_advice(line: str, complaint: str) -> str:
    if re.search("[“”‘’]", line):
        return 'Use straight quotes ("), not curly ones.'
    if line.startswith("```"):
        return "Remove this line, which belongs to the page that the scenario was copied from."
    if "\xa0" in line:
        return "Replace the non-breaking space in this line, which word processors put in, with a plain one."
    if "overwrite" in complaint or "twice" in complaint:
        return "Give each key and table once. Repeated tables take double brackets, as in [[observation]]."
    if "\\" in line:
        return _BACKSLASH
    if re.search(r"=\s*-?\d+,\d", line):
        return "Use a decimal point, and no thousands separator."
    if re.search(r"=\s*-?\.\d", line):
        return "Put a 0 before the decimal point."
    return 'Write key = value, with text and any value that has a unit in quotes, as in radius = "6 in".'
