"""What every file format is turned into: rows of text cells, a chunk at a time."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

CHUNK = 2000  # rows; a table's header must lie within the first chunk
MAX_BYTES = 500_000_000
BLANKS = " "  # as a delimiter, any run of them

Row = Sequence[str]


class Chunk(NamedTuple):
    numbers: np.ndarray  # of each row in the file
    rows: list[Row]

    @classmethod
    def starting_at(cls, number: int, rows: list[Row]) -> "Chunk":
        return cls(np.arange(number, number + len(rows)), rows)


@dataclass
class Sheet:
    """A file's rows. They are read as they are asked for, so a long file is never held whole."""

    chunks: Iterator[Chunk]
    noun: str = "line"  # what a row's number counts
    delimiter: str = ""  # empty if the format has cells of its own
    opening: str = ""  # the text with which the file begins
    about: str = ""  # what it says of itself outside its rows
    closing: str = "\n"  # the text with which it ends, once every chunk has been read
