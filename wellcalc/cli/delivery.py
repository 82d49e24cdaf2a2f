"""Sending a result where the output flags say."""

import io
import json
import sys
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from ..errors import INVALID_OPTION, UNWRITABLE_FILE, InputError
from ..findings import NOTE, WARNING
from ..output.figures import plot_format, render
from ..output.files import check_target, write_file
from .messages import brief_notes, console, one_by_one, say, terminal_width, writing_to

if TYPE_CHECKING:
    from ..result import Result

_FILE_WIDTH = 160  # of a table that goes to a file or a pipe
_NOT_FOR_RESULTS = (".xlsx", ".xls", ".ods", ".png", ".svg", ".pdf")


@dataclass
class Output:
    format: str | None = None
    path: Path | None = None
    decimal_comma: bool = False
    plot: Path | None = None
    axes: str | None = None
    verbose: bool = False
    quiet: bool = False

    def __post_init__(self) -> None:
        self.path = None if self.path == Path("-") else self.path

    def check(self, inputs: Sequence[Path] = (), others: Iterable[Path | None] = ()) -> None:
        """Refuse to write over an input, or two results to one file. `others` are a command's further results."""
        if self.path and self.path.suffix.lower() in _NOT_FOR_RESULTS and not self.format:
            raise InputError(
                f"-o {self.path}: results are not written in that format.",
                "End the name in .csv, .json or .txt, or draw a picture with --plot.",
                kind=INVALID_OPTION,
            )
        if self.plot:
            plot_format(self.plot)
        elif self.axes:
            raise InputError(
                f"--axes {self.axes} goes with --plot.", "Add --plot FILE, or leave it out.", kind=INVALID_OPTION
            )
        targets = [path for path in (*others, self.path, self.plot) if path]
        for number, path in enumerate(targets):
            check_target(path, inputs)
            if any(path.resolve() == earlier.resolve() for earlier in targets[:number]):
                raise InputError(
                    "It is named for two results, and one would be lost.",
                    "Give each its own file.",
                    kind=UNWRITABLE_FILE,
                    file=str(path),
                )

    @property
    def chosen_format(self) -> str:
        if self.format:
            return self.format
        if self.path:
            return {".json": "json", ".txt": "table"}.get(self.path.suffix.lower(), "csv")
        return "table" if sys.stdout.isatty() and not self.decimal_comma else "csv"

    def deliver(self, result: "Result", in_brief: bool) -> None:
        """The plot, the notes and the result. Warnings come last, where they are seen.

        `in_brief` gathers the routine notes into a line, unless it is to be verbose.
        """
        self.check(result.files)
        if self.plot:
            write_file(self.plot, [render(result.plot(self.axes), plot_format(self.plot))])
        for note in self._notes(result, in_brief):
            say("Note", note)
        try:
            if not result.written_to:
                self._write(result)
        finally:
            for warning in one_by_one(result.log.only(WARNING)) if self.verbose else result.warnings:
                say("Warning", warning)

    def _notes(self, result: "Result", in_brief: bool) -> list[str]:
        details = result.log.details if self.verbose else []
        if self.quiet:
            return details
        notes = result.log.only(NOTE)
        sentences = brief_notes(notes) if in_brief and not self.verbose else one_by_one(notes)
        return sentences + (result.beside_csv() if self.chosen_format == "csv" else []) + details

    def _write(self, result: "Result") -> None:
        pieces = self._pieces(result)
        if self.path:
            for_excel = self.chosen_format == "csv" and result.text is None
            write_file(self.path, (text for text, _ in pieces), for_excel)
        else:
            _write_stdout(pieces)

    def _pieces(self, result: "Result") -> Iterator[tuple[str, str]]:
        """Text, and the style that it has on a terminal."""
        from ..output.terminal import table_lines
        from ..output.text import csv_chunks

        if result.text is not None:
            yield result.text, ""
        elif self.chosen_format == "json":
            yield json.dumps(result.to_data(), allow_nan=False, ensure_ascii=False) + "\n", ""
        elif self.chosen_format == "csv":
            yield from ((chunk, "") for chunk in csv_chunks(result, self.decimal_comma))
        else:
            width = None if self.path else terminal_width(sys.stdout)
            for number, table in enumerate(result.readable()):
                yield "\n" if number else "", ""
                yield from table_lines(table, width or _FILE_WIDTH, abridged=not (self.format or self.path))


def _write_stdout(pieces: Iterable[tuple[str, str]]) -> None:
    """As UTF-8, whatever the locale."""
    stream = sys.stdout
    try:
        with writing_to(stream):
            for text, style in pieces:
                if style and terminal_width(stream) and isinstance(stream, io.TextIOWrapper):
                    stream.reconfigure(encoding="utf-8")  # which also flushes the lines before this one
                    console(stream).out(text.rstrip("\n"), style=style)
                else:
                    stream.buffer.write(text.encode())
            stream.buffer.flush()
    except OSError as error:
        raise InputError(
            f"The result cannot be written ({error.strerror}).", "Send it elsewhere with -o.", kind=UNWRITABLE_FILE
        ) from None
