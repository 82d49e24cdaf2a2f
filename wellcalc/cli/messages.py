"""Notes, warnings, errors and progress on stderr."""

import errno
import io
import os
import stat
import sys
import textwrap
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, Any, TextIO

import click

from ..frontend import Frontend
from ..log import Log
from ..words import count

if TYPE_CHECKING:
    from rich.console import Console

_STYLES = {"Warning": "bold yellow", "Error": "bold red"}
_FLAGS = {"output": "-o", "raster": "-o FILE.asc", "distances": "-r"}  # the options whose flags have other names
_MOST_ON_FILES = 16  # notes that tell of guesses; a test with three loggers has about a dozen
_PATIENCE = 1.0  # seconds before a bar appears
_LOG_INTERVAL = 5.0  # seconds between lines when stderr is not a terminal


def terminal_width(stream: TextIO) -> int | None:
    """None if the stream is no terminal."""
    try:
        return (os.get_terminal_size(stream.fileno()).columns or 80) if stream.isatty() else None
    except (OSError, ValueError):
        return None


class ReaderLeft(Exception):
    """The other end of a pipe has what it wants, as with `| head`."""


@contextmanager
def writing_to(stream: TextIO) -> Iterator[None]:
    """Raise ReaderLeft if the stream is a pipe that was closed, which Windows reports as an invalid argument."""
    try:
        yield
    except OSError as error:
        if not isinstance(error, BrokenPipeError) and (error.errno != errno.EINVAL or _is_file(stream)):
            raise
        with suppress(io.UnsupportedOperation):  # Python would complain again while flushing at exit
            number = stream.fileno()
            os.dup2(os.open(os.devnull, os.O_WRONLY), number)
        raise ReaderLeft from None


def _is_file(stream: TextIO) -> bool:
    try:
        return stat.S_ISREG(os.fstat(stream.fileno()).st_mode)
    except io.UnsupportedOperation:
        return False


def console(stream: TextIO) -> "Console":
    """All colour goes through rich, which knows whether a terminal takes escape codes or calls to Windows."""
    from rich.console import Console

    return Console(file=stream, highlight=False, color_system=None if os.environ.get("NO_COLOR") else "auto")


def say(kind: str, text: str) -> None:
    """`kind` is a word such as Note. On a terminal the text is wrapped between words; in a log it is one line."""
    text = f"{kind}: {text}"
    if width := terminal_width(sys.stderr):
        wrapper = textwrap.TextWrapper(width, subsequent_indent="  ", break_long_words=False, break_on_hyphens=False)
        text = "\n".join(map(wrapper.fill, text.splitlines()))
    # The result may still be wanted when the messages are not.
    with suppress(ReaderLeft), writing_to(sys.stderr):
        if width and kind in _STYLES:
            terminal = console(sys.stderr)
            terminal.out(f"{kind}:", style=_STYLES[kind], end="")
            terminal.out(text[len(kind) + 1 :])
        elif width and sys.stdout.isatty():  # notes are dimmed to set off the table
            console(sys.stderr).out(text, style="dim")
        else:
            click.echo(text, err=True)


def one_by_one(log: Log) -> list[str]:
    """Not merged. What several tests have in common stands once."""
    return list(dict.fromkeys(finding.sentence for finding in log.entries))


def brief_notes(notes: Log) -> list[str]:
    """With one line in place of the routine notes on files; or of all on files, if they would fill the screen."""
    on_files = notes.where(lambda note: note.subject.file is not None)
    routine = on_files.where(lambda note: note.kind.routine)
    are_many = len(one_by_one(on_files.without(routine))) > _MOST_ON_FILES
    hidden = on_files if are_many else routine
    hidden_count = len(one_by_one(hidden))
    if hidden_count < 2:
        return notes.notes
    about = "notes on how they were read, and what was assumed" if are_many else "routine notes"
    return [f"{_what_was_read(on_files)}-v lists {hidden_count} {about}.", *notes.without(hidden).notes]


def _what_was_read(on_files: Log) -> str:
    """From the notes that count a file's readings, which say in their figures how many and of what."""
    reads = [note for note in on_files.entries if {"readings", "what"} <= note.figures.keys()]
    distinct = {(note.subject.file, note.subject.series, note.text): note for note in reads}.values()
    if not distinct:
        return ""
    files = [note.subject.file for note in distinct]
    readings = [note.figures["readings"] for note in distinct]
    kinds = [note.figures["what"] for note in distinct]
    source = files[0] if len(set(files)) == 1 else count(len(set(files)), "file")
    return f"Read {count(sum(readings), 'reading')} {' and '.join(dict.fromkeys(kinds))} from {source}. "


class CommandLine(Frontend):
    """Options are flags."""

    def __init__(self, call: str = "") -> None:
        self.call = call

    def option(self, name: str, value: object) -> str:
        flag = _FLAGS.get(name, f"--{name.replace('_', '-')}")
        if isinstance(value, bool):
            return flag if value else f"--no-{flag[2:]}"
        return flag if value is None else f"{flag} {_typed(value)}"

    def command(self, name: str) -> str:
        return f"`wellcalc {name}`"


class ProgressDisplay:
    """Progress on stderr, once a run has proved long: a bar on a terminal, and in a log a line now and then."""

    def __init__(self) -> None:
        self._silent_since = time.monotonic()
        self._bar: Any = None

    def show(self, task: str, share: float | None) -> None:
        waited = time.monotonic() - self._silent_since
        if waited < _PATIENCE:
            return
        if sys.stderr.isatty():
            self._move_bar(task, share)
        elif waited > _LOG_INTERVAL:
            say("Working", task if share is None else f"{task}, {share:.0%}")
            self._silent_since = time.monotonic()

    def _move_bar(self, task: str, share: float | None) -> None:
        if self._bar is None:
            from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

            columns = TextColumn("{task.description}", markup=False), BarColumn(), TimeElapsedColumn()
            self._bar = Progress(*columns, console=console(sys.stderr), transient=True, redirect_stdout=False)
            self._bar.add_task(task, total=None)
            self._bar.start()
        total = None if share is None else 1  # a bar without a total pulses
        self._bar.update(self._bar.task_ids[0], description=task, completed=share or 0, total=total)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.stop()


def _typed(value: object) -> str:
    if isinstance(value, Mapping):
        return ",".join(f"{name}={_typed(entry)}" for name, entry in value.items())
    if isinstance(value, list | tuple):
        return ",".join(map(_typed, value))
    text = f"{value:.10g}" if isinstance(value, float) else str(value)
    return f'"{text}"' if " " in text else text
