"""HTML in which text can only be text: whatever `tag` did not make is escaped."""

import base64
import html
import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from ...result import Result, shown
from ..figures import render

DIGITS = 4
_VOID = ("img", "meta")
_MOST_VECTOR_POINTS = 20_000
_MOST_ROWS, _MOST_COLUMNS = 200, 7


class Html(str):
    """Finished markup."""


def join(*parts: Any) -> Html:
    """Parts are markup, text, lists of parts, or None."""

    def one(part: Any) -> str:
        if isinstance(part, Html):
            return part
        if isinstance(part, str):
            return html.escape(part).encode(errors="replace").decode()  # a file's name need not be valid Unicode
        return "" if part is None else join(*part)

    return Html("".join(map(one, parts)))


def tag(name: str, /, *children: Any, **attributes: str) -> Html:
    """In an attribute's name, a final _ is dropped and any other becomes a hyphen."""
    listed = "".join(f' {key.rstrip("_").replace("_", "-")}="{join(v)}"' for key, v in attributes.items() if v)
    return Html(f"<{name}{listed}>" + ("" if name in _VOID else f"{join(children)}</{name}>"))


def bullets(lines: Iterable[Any]) -> Html | None:
    items = [tag("li", line) for line in lines]
    return tag("ul", items) if items else None


def number(value: Any, digits: int = DIGITS) -> str:
    if not isinstance(value, float):
        return shown(value)
    return "∞" if value == math.inf else shown(float(f"{value:.{digits}g}"), max(digits, 5))


def grid(headers: Sequence[str], rows: Iterable[Sequence[Any]], caption: str = "", numeric: Iterable[int] = ()) -> Html:
    """Columns that hold numbers, and those in `numeric`, are set flush right. Empty ones are left out."""
    rows = list(rows)
    kept = [index for index in range(len(headers)) if any(row[index] not in (None, "") for row in rows)]
    right = {*numeric, *(index for index in kept if any(isinstance(row[index], int | float) for row in rows))}

    def line(kind: str, cells: Sequence[Any]) -> Html:
        texts = [each if isinstance(each, str) else number(each) for each in cells]
        return tag("tr", (tag(kind, texts[index], class_="number" if index in right else "") for index in kept))

    head, body = tag("thead", line("th", headers)), tag("tbody", (line("td", row) for row in rows))
    whole = tag("table", tag("caption", caption) if caption else None, head, body)
    return tag("div", whole, class_="table short" if len(rows) < 16 else "table")


def tabulated(table: Result, caption: str, labels: Sequence[str] = ()) -> Html:
    """A wide table is cut into several that share its first column, and a long one is thinned, saying so.

    `labels` replace the headers, which are otherwise the columns' own.
    """
    rows = sorted({*range(0, table.rows, math.ceil(table.rows / _MOST_ROWS)), table.rows - 1})
    caption += f" ({len(rows)} of {table.rows:,} rows)" if len(rows) < table.rows else ""
    headers, columns = list(labels) or [c.header for c in table.columns], [c.values.tolist() for c in table.columns]
    if table.columns[0].name == "time":
        columns[0] = [number(each, 7) for each in columns[0]]
    width, parts = _MOST_COLUMNS - 1 if len(columns) > _MOST_COLUMNS + 2 else len(columns), []
    for start in range(1, len(columns), width):
        own = [0, *range(start, min(start + width, len(columns)))]
        cells = [[columns[index][row] for index in own] for row in rows]
        title = caption if start == 1 else f"{caption}, continued"
        parts.append(
            grid([headers[index] for index in own], cells, title, [0] if table.columns[0].name == "time" else [])
        )
    return join(parts)


def worded(table: Result) -> list[str]:
    """The headers of a table whose columns the program names, as a reader would write them."""
    return [
        each.header.replace("_", " ").replace("delta aicc", "ΔAICc").replace("rmse", "RMSE") for each in table.columns
    ]


def picture(figure: Figure, caption: str) -> Html:
    """As vectors, which print sharply, unless the points are very many. An image can run no script."""
    points = sum(np.size(line.get_xdata()) for axes in figure.axes for line in axes.lines)
    kind, medium = ("svg", "image/svg+xml") if points < _MOST_VECTOR_POINTS else ("png", "image/png")
    source = f"data:{medium};base64,{base64.b64encode(render(figure, kind)).decode()}"
    return tag("figure", tag("img", src=source, alt=caption), tag("figcaption", caption))
