"""Bytes to text, for scenarios and data files alike."""

import io
from functools import partial
from typing import BinaryIO, TextIO

_ENCODINGS = ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252")  # as editors and loggers save text
_SAMPLE_BYTES = 1 << 18
_DOS_END = b"\x1a"  # the mark with which DOS ends a file


def as_text(file: BinaryIO, newline: str | None = None) -> TextIO | None:
    """A file's text, which is decoded as it is read; None if the file is binary. `newline` is as for `open`.

    charset-normalizer was tried too. It starts sooner, but took some short files of valid UTF-8 for another encoding.
    """
    # A long record may have its first degree sign or accent anywhere, and only that part shows the encoding.
    parts = iter(partial(file.read, _SAMPLE_BYTES), b"")
    sample = next((part for part in parts if not part.isascii() or b"\0" in part), None)
    if sample is None:  # most files are plain ASCII, and need not wait a tenth of a second for chardet to load
        file.seek(0)
        return io.TextIOWrapper(file, "ascii", newline=newline)
    import chardet

    # It runs on past `max_bytes`, from which chardet knows that the last character may be cut in two.
    sample = (sample + file.read(4)).rstrip(_DOS_END)
    file.seek(0)
    detected = chardet.detect(sample, max_bytes=_SAMPLE_BYTES + 3, include_encodings=_ENCODINGS, compat_names=False)
    encoding = detected["encoding"]
    return io.TextIOWrapper(file, encoding, "replace", newline) if encoding else None
