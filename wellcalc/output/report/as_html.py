"""A report as one HTML page. Text can only be text in it: whatever `_tag` did not make is escaped."""

import base64
import html
from collections.abc import Sequence
from importlib.resources import files
from typing import Any

import numpy as np

from ..figures import render
from .document import Block, Bullets, Code, Document, Listing, Paragraph, Picture, Section, Strong, Subheading, Table

_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"  # the page may load and run nothing
_VOID = ("img", "meta")
_MOST_VECTOR_POINTS = 20_000


class _Html(str):
    """Finished markup."""


def html_of(document: Document) -> str:
    head = _tag(
        "head",
        _tag("meta", charset="utf-8"),
        _tag("meta", http_equiv="Content-Security-Policy", content=_POLICY),
        _tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
        _tag("title", document.title),
        _tag("style", _Html(files(__package__).joinpath("style.css").read_text(encoding="utf-8"))),
    )
    links = (_tag("a", document.heading(each), href=f"#{_anchor(document, each)}") for each in document.sections)
    sections = (("\n", _section(document, each)) for each in document.sections)
    body = _tag("body", _title_block(document), _tag("nav", links), sections)
    return f"<!DOCTYPE html>\n{_tag('html', head, body, lang='en')}\n"


def _title_block(document: Document) -> _Html:
    logo = document.logo and _tag("img", src=_embedded(document.logo.png, "image/png"), alt="Logo")
    particulars = (_tag("div", _tag("dt", name), _tag("dd", value)) for name, value in document.particulars)
    return _tag("header", logo, _tag("p", document.kind), _tag("h1", document.title), _tag("dl", particulars))


def _section(document: Document, section: Section) -> _Html:
    heading = _tag("h2", document.heading(section), class_="new-page" if section.new_page else "")
    return _tag("section", heading, (_block(document, each) for each in section.blocks), id=_anchor(document, section))


def _anchor(document: Document, target: Section | Table | Picture) -> str:
    return document.labels[target].lower().replace(" ", "-")


def _block(document: Document, block: Block) -> _Html:
    match block:
        case Subheading(text, new_page):
            return _tag("h3", text, class_="new-page" if new_page else "")
        case Paragraph():
            parts = (
                each if isinstance(each, str) else _tag("a", document.labels[each], href=f"#{_anchor(document, each)}")
                for each in block.parts
            )
            return _tag("p", parts)
        case Bullets(lines, alert):
            listed = _tag("ul", (_tag("li", line) for line in lines))
            return _tag("div", _tag("h4", alert), listed, class_="alert") if alert else listed
        case Listing(text):
            return _tag("pre", text)
        case Table():
            return _table(document, block)
        case Picture():
            return _picture(document, block)


def _caption(document: Document, block: Table | Picture) -> _Html:
    return _join(Strong(f"{document.labels[block]}."), f" {block.caption}")


def _table(document: Document, table: Table) -> _Html:
    looks = [
        (("number" if at in table.numeric else "") + (" part" if table.starts_part(at) else ""))
        for at in range(len(table.headers))
    ]

    def line(kind: str, cells: Sequence[str]) -> _Html:
        return _tag("tr", (_tag(kind, text, class_=look) for text, look in zip(cells, looks, strict=True)))

    head, body = _tag("thead", line("th", table.headers)), _tag("tbody", (line("td", row) for row in table.rows))
    whole = _tag("table", _tag("caption", _caption(document, table)), head, body)
    classes = "table" + (" short" if table.is_short else "") + (" dense" if table.dense else "")
    return _tag("div", whole, class_=classes, id=_anchor(document, table))


def _picture(document: Document, picture: Picture) -> _Html:
    """As vectors, which print sharply, unless the points are very many. An image can run no script."""
    figure = picture.draw()
    points = sum(np.size(line.get_xdata()) for axes in figure.axes for line in axes.lines)
    kind, medium = ("svg", "image/svg+xml") if points < _MOST_VECTOR_POINTS else ("png", "image/png")
    image = _tag("img", src=_embedded(render(figure, kind), medium), alt=picture.caption)
    return _tag("figure", image, _tag("figcaption", _caption(document, picture)), id=_anchor(document, picture))


def _embedded(content: bytes, medium: str) -> str:
    return f"data:{medium};base64,{base64.b64encode(content).decode()}"


def _join(*parts: Any) -> _Html:
    """Parts are markup, text, iterables of parts, or None."""

    def one(part: Any) -> str:
        if isinstance(part, _Html):
            return part
        if isinstance(part, Strong | Code):
            return _tag("strong" if isinstance(part, Strong) else "code", part[:])
        if isinstance(part, str):
            return html.escape(part).encode(errors="replace").decode()  # a file's name need not be valid Unicode
        return "" if part is None else _join(*part)

    return _Html("".join(map(one, parts)))


def _tag(name: str, /, *children: Any, **attributes: str) -> _Html:
    """In an attribute's name, a final _ is dropped and any other becomes a hyphen."""
    listed = "".join(f' {key.rstrip("_").replace("_", "-")}="{_join(v)}"' for key, v in attributes.items() if v)
    return _Html(f"<{name}{listed}>" + ("" if name in _VOID else f"{_join(children)}</{name}>"))
