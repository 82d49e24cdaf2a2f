"""What every file format is turned into: rows of text cells, a chunk at a time."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

CHUNK = 2000  # rows; a table's header must lie within the first chunk
MAX_BYTES = 500_000_000

Row = Sequence[str]
Chunk = tuple[np.ndarray, list[Row]]  # each row's number in the file, and the rows


@dataclass
class Sheet:
    """A file's rows. They are read as they are asked for, so a long file is never held whole."""

    chunks: Iterator[Chunk]
    noun: str = "line"  # what a row's number counts
    delimiter: str = ""  # " " for any run of blanks; empty if the format has cells of its own
    opening: str = ""  # the text with which the file begins
    about: str = ""  # what it says of itself outside its rows
    closing: str = "\n"  # and ends, once every chunk has been read
