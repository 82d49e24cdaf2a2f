"""A report as one HTML page. Text can only be text in it: whatever `_tag` did not make is escaped."""

import base64
import html
from collections.abc import Sequence
from importlib.resources import files
from typing import Any, NamedTuple

from .document import Block, Bullets, Document, Paragraph, Picture, Section, Strong, Subheading, Table, Typed

_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"  # the page may load and run nothing
_VOID = ("img", "meta")


class _Html(NamedTuple):
    markup: str


def html_of(document: Document) -> str:
    head = _tag(
        "head",
        _tag("meta", charset="utf-8"),
        _tag("meta", http_equiv="Content-Security-Policy", content=_POLICY),
        _tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
        _tag("title", document.title),
        _tag("style", _Html(files(__package__).joinpath("style.css").read_text(encoding="utf-8"))),
    )
    links = (_tag("a", document.heading(part), href=f"#{_anchor(document, part)}") for part in document.sections)
    sections = (("\n", _section(document, section)) for section in document.sections)
    body = _tag("body", _title_block(document), _tag("nav", links), sections)
    return f"<!DOCTYPE html>\n{_tag('html', head, body, lang='en').markup}\n"


def _title_block(document: Document) -> _Html:
    logo = document.logo and _tag("img", src=_embedded(document.logo.content, document.logo.medium), alt="Logo")
    particulars = (_tag("div", _tag("dt", name), _tag("dd", value)) for name, value in document.particulars)
    return _tag("header", logo, _tag("p", document.kind), _tag("h1", document.title), _tag("dl", particulars))


def _section(document: Document, section: Section) -> _Html:
    heading = _tag("h2", document.heading(section), class_="new-page" if section.new_page else "")
    body = (_block(document, block) for block in section.blocks)
    return _tag("section", heading, body, id=_anchor(document, section))


def _anchor(document: Document, target: Section | Table | Picture) -> str:
    return "-".join(document.labels[target]).lower()


def _block(document: Document, block: Block) -> _Html:
    match block:
        case Subheading(text, new_page):
            return _tag("h3", text, class_="new-page" if new_page else "")
        case Paragraph():
            return _tag("p", (_part(document, part) for part in block.parts))
        case Bullets(lines, alert):
            listed = _tag("ul", (_tag("li", line) for line in lines))
            return _tag("div", _tag("h4", alert), listed, class_="alert") if alert else listed
        case Typed(text):
            return _tag("pre", text)
        case Table():
            return _table(document, block)
        case Picture():
            return _picture(document, block)


def _part(document: Document, part: object) -> object:
    if isinstance(part, Section | Table | Picture):
        return _tag("a", str(document.labels[part]), href=f"#{_anchor(document, part)}")
    return part


def _caption(document: Document, block: Table | Picture) -> _Html:
    return _join(Strong(f"{document.labels[block]}."), f" {block.caption}")


def _table(document: Document, table: Table) -> _Html:
    looks = [
        (("number" if at in table.numeric else "") + (" part" if table.starts_part(at) else ""))
        for at in range(len(table.headers))
    ]

    def line(kind: str, cells: Sequence[object]) -> _Html:
        return _tag("tr", (_tag(kind, text, class_=look) for text, look in zip(cells, looks, strict=True)))

    head = _tag("thead", line("th", table.headers))
    body = _tag("tbody", (line("td", row) for row in table.rows))
    whole = _tag("table", _tag("caption", _caption(document, table)), head, body)
    classes = "table" + (" short" if table.is_short else "") + (" dense" if table.dense else "")
    return _tag("div", whole, class_=classes, id=_anchor(document, table))


def _picture(document: Document, picture: Picture) -> _Html:
    """As an image, which can run no script."""
    content, medium, *_ = document.images[document.labels[picture]]
    image = _tag("img", src=_embedded(content, medium), alt=picture.caption)
    return _tag("figure", image, _tag("figcaption", _caption(document, picture)), id=_anchor(document, picture))


def _embedded(content: bytes, medium: str) -> str:
    return f"data:{medium};base64,{base64.b64encode(content).decode()}"


def _join(*parts: Any) -> _Html:
    """Parts are markup, text, iterables of parts, or None."""

    def one(part: Any) -> str:
        if isinstance(part, _Html):
            return part.markup
        if isinstance(part, Strong | Typed):
            return _tag("strong" if isinstance(part, Strong) else "code", part.text).markup
        if isinstance(part, str):
            return html.escape(part).encode(errors="replace").decode()  # a file's name need not be valid Unicode
        return "" if part is None else _join(*part).markup

    return _Html("".join(map(one, parts)))


def _tag(name: str, /, *children: Any, **attributes: str) -> _Html:
    """In an attribute's name, a final _ is dropped and any other becomes a hyphen."""
    settings = {key.rstrip("_").replace("_", "-"): _join(value).markup for key, value in attributes.items() if value}
    opening = " ".join([name, *(f'{key}="{value}"' for key, value in settings.items())])
    return _Html(f"<{opening}>" if name in _VOID else f"<{opening}>{_join(children).markup}</{name}>")
