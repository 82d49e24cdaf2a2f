"""A table as CSV or JSON."""

import json
import math
import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from ..result import Result

_BLOCK = 20_000  # rows at once


def csv_chunks(table: Result, decimal_comma: bool = False) -> Iterator[str]:
    separator = ";" if decimal_comma else ","
    awkward = re.compile(rf'\0[=+\-@\t\r]|["\r\n{separator}]')  # NUL marks the start of each cell

    def text(value: str) -> str:
        if not awkward.search(f"\0{value}"):
            return value
        if value[0] in "=+-@\t\r":
            value = f"'{value}"  # or a spreadsheet would run it as a formula
        return '"' + value.replace('"', '""') + '"' if re.search(rf'["\r\n{separator}]', value) else value

    def number(value: float) -> str:
        return f"{value:.10g}".replace(".", "," if decimal_comma else ".")

    def cell(value: Any) -> str:
        return "" if value is None else text(value) if isinstance(value, str) else number(value)

    yield separator.join(text(each.header) for each in table.columns) + "\n"
    numeric = [each.values.dtype.kind in "fiu" for each in table.columns]
    # Floats go straight through one format string, unless their points must be told from those in text.
    direct = [each and (all(numeric) or not decimal_comma) for each in numeric]
    row = separator.join("%.10g" if each else "%s" for each in direct) + "\n"
    for index in range(0, table.rows, _BLOCK):
        count = min(_BLOCK, table.rows - index)
        flat: list[Any] = [None] * (count * len(direct))
        for place, (each, is_direct) in enumerate(zip(table.columns, direct, strict=True)):
            values = each.values[index : index + count].tolist()
            ready = is_direct or (set(map(type, values)) == {str} and not awkward.search("\0".join(["", *values])))
            flat[place :: len(direct)] = values if ready else map(cell, values)
        block = row * count % tuple(flat)
        yield block.replace(".", ",") if decimal_comma and all(numeric) else block


def json_text(document: Any) -> str:
    """Strict JSON: an unbounded value is null."""

    def clean(value: Any) -> Any:
        if isinstance(value, np.ndarray):
            return value.tolist() if value.dtype.kind == "f" and np.isfinite(value).all() else clean(value.tolist())
        if isinstance(value, dict):
            return {key: clean(each) for key, each in value.items()}
        if isinstance(value, list | tuple):
            return [clean(each) for each in value]
        value = value.item() if isinstance(value, np.generic) else value
        return None if isinstance(value, float) and math.isinf(value) else value

    return json.dumps(clean(document), allow_nan=False, ensure_ascii=False) + "\n"
