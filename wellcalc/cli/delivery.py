"""Sending a result where the output flags say."""

import os
import sys
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from ..errors import InputError
from ..output.figures import plot_format, render
from ..output.files import check_target, write_file
from .messages import say, terminal_width

if TYPE_CHECKING:
    from ..result import Result

_FILE_WIDTH = 160  # of a table that goes to a file or a pipe


@dataclass
class Output:
    format: str | None = None
    path: Path | None = None
    decimal_comma: bool = False
    plot: Path | None = None
    verbose: bool = False
    quiet: bool = False

    def __post_init__(self) -> None:
        self.path = None if self.path == Path("-") else self.path

    def check(self, inputs: Sequence[Path] = (), others: Iterable[Path | None] = ()) -> None:
        """Refuse to write over an input, or two results to one file. `others` are a command's further results."""
        if (
            self.path
            and self.path.suffix.lower() in (".xlsx", ".xls", ".ods", ".png", ".svg", ".pdf")
            and not self.format
        ):
            raise InputError(f"-o {self.path}: results are written as .csv, .json or .txt, and pictures with --plot.")
        if self.plot:
            plot_format(self.plot)
        targets = [path for path in (*others, self.path, self.plot) if path]
        for number, path in enumerate(targets):
            check_target(path, inputs)
            if any(path.resolve() == other.resolve() for other in targets[:number]):
                raise InputError(f"{path}: is named for two results, and one would be lost. Give each its own file.")

    @property
    def chosen_format(self) -> str:
        if self.format:
            return self.format
        if self.path:
            return {".json": "json", ".txt": "table"}.get(self.path.suffix.lower(), "csv")
        return "table" if sys.stdout.isatty() and not self.decimal_comma else "csv"

    def deliver(self, result: "Result") -> None:
        """The plot, the notes and the result. Warnings come last, where they are seen."""
        self.check(result.files)
        if self.plot:
            write_file(self.plot, [render(result.plot(), plot_format(self.plot))])
        notes = result.notes + (result.beside_csv() if self.chosen_format == "csv" else [])
        for line in ([] if self.quiet else notes) + (result.log.details if self.verbose else []):
            say("Note", line)
        try:
            if result.written_to:
                return
            chunks = self._chunks(result) if result.text is None else [result.text]
            if self.path:
                write_file(self.path, chunks)
            else:
                _write_stdout(chunks)
        finally:
            for line in result.warnings:
                say("Warning", line)

    def _chunks(self, result: "Result") -> Iterator[str]:
        from ..output.terminal import table_chunks
        from ..output.text import csv_chunks, json_text

        if self.chosen_format == "json":
            yield json_text(result.document())
        elif self.chosen_format == "csv":
            yield from csv_chunks(result, self.decimal_comma)
        else:
            width = None if self.path else terminal_width(sys.stdout)
            styled = bool(width) and not os.environ.get("NO_COLOR")
            for number, table in enumerate(result.readable()):
                yield "\n" if number else ""
                yield from table_chunks(table, width or _FILE_WIDTH, styled, abridged=not (self.format or self.path))


def _write_stdout(chunks: Iterable[str]) -> None:
    """As UTF-8, whatever the locale."""
    try:
        for chunk in chunks:
            sys.stdout.buffer.write(chunk.encode())
        sys.stdout.buffer.flush()
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"The result cannot be written ({error.strerror}). Send it elsewhere with -o.") from None
