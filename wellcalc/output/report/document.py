"""A report as blocks that know no file format. All text in them is plain, so a user's words can be nothing else."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from ..figures import Figure

_SHORT = 16  # rows of a table that is kept on one page


class Strong(str):
    """Text in bold."""


class Code(str):
    """Text in a typewriter's letters."""


@dataclass(eq=False)
class Table:
    caption: str
    headers: Sequence[str]
    rows: Sequence[Sequence[str]]
    numeric: Collection[int] = ()  # the columns that are set flush right
    dense: bool = False  # in small print
    parts: int = 1  # that stand side by side, each with the same headers

    @property
    def is_short(self) -> bool:
        return len(self.rows) < _SHORT

    def starts_part(self, column: int) -> bool:
        return column > 0 and column % (len(self.headers) // self.parts) == 0


@dataclass(eq=False)
class Picture:
    caption: str
    draw: Callable[[], Figure]  # called when it is written, so that a long report holds one figure at a time


class Subheading(NamedTuple):
    text: str
    new_page: bool = False


class Paragraph:
    """A table, picture or section among its parts stands for its number, as in "Table 2"."""

    def __init__(self, *parts: "str | Table | Picture | Section") -> None:
        self.parts = parts


class Bullets(NamedTuple):
    lines: Sequence[str]
    alert: str = ""  # the title of a box round them


class Listing(NamedTuple):
    """Lines as they were typed."""

    text: str


Block = Subheading | Paragraph | Bullets | Listing | Table | Picture


@dataclass(eq=False)
class Section:
    title: str
    blocks: list[Block] = field(default_factory=list)
    appendix: bool = False
    new_page: bool = False


class Logo(NamedTuple):
    png: bytes
    aspect: float  # its width over its height


@dataclass(kw_only=True)
class Document:
    kind: str  # above the title
    title: str
    particulars: Sequence[tuple[str, str]]  # the title block, such as the client
    logo: Logo | None
    author: str
    letter_paper: bool  # in place of A4
    sections: Sequence[Section]

    @cached_property
    def labels(self) -> dict[Section | Table | Picture, str]:
        """Such as "Section 2", "Appendix B" and "Figure 3"."""
        found, counts = dict[Section | Table | Picture, str](), Counter[str]()
        for section in self.sections:
            for each in (section, *section.blocks):
                if isinstance(each, Section | Table | Picture):
                    word = "Appendix" if each is section and section.appendix else _WORDS[type(each)]
                    counts[word] += 1
                    found[each] = f"{word} {chr(ord('A') + counts[word] - 1) if word == 'Appendix' else counts[word]}"
        return found

    def heading(self, section: Section) -> str:
        label = self.labels[section]
        return f"{label}. {section.title}" if section.appendix else f"{label.split()[1]} {section.title}"


_WORDS = {Section: "Section", Table: "Table", Picture: "Figure"}


def blocks(*parts: Any) -> list[Block]:
    """Parts are blocks, text for a paragraph, iterables of parts, or None. What is empty is left out."""
    return list(_flattened(parts))


def _flattened(parts: Iterable[Any]) -> Iterator[Block]:
    for part in filter(None, parts):
        if isinstance(part, str):
            yield Paragraph(part)
        elif not isinstance(part, Block):
            yield from _flattened(part)
        elif not (isinstance(part, Bullets) and not part.lines) and not (isinstance(part, Table) and not part.rows):
            yield part
