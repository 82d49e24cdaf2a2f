"""Findings, estimates, tables and figures as the page shows them: plain data, with every number already typeset."""

import base64
import math
import threading
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from ...estimate.estimates import Estimate, Estimates, for_readers
from ...findings import Finding
from ...frontend import plot_settings
from ...output import typeset, words
from ...output.figures import Figure, plot_findings, render
from ...result import HIGH, LOW, Result
from ...words import name_of

Data = dict[str, Any]

DRAWING = threading.RLock()  # matplotlib draws in one thread at a time
_MOST_ROWS = 300  # of a table
_HEADINGS = {LOW: "95 % from", HIGH: "to", "rmse": "RMSE", "delta_aicc": "ΔAICc", "rmse_alone": "RMSE alone"}


def numbers(values: np.ndarray) -> list[float | None]:
    """For a plot, where None is a gap."""
    return [float(f"{value:.10g}") if math.isfinite(value) else None for value in np.asarray(values, float).tolist()]


def finding_data(finding: Finding) -> Data:
    """`marks` are the keys that it and its parts are about, and `spans` their series and times in seconds."""
    parts = finding.parts or (finding,)
    subjects = [part.subject for part in parts]
    return {
        "code": finding.code,
        "severity": finding.severity.value,
        "text": ": ".join([*finding.labels, finding.text]) if finding.severity != "error" else _error_text(finding),
        "advice": finding.advice,
        "remedy": _for_json(finding.remedy),
        "marks": list(dict.fromkeys(subject.key for subject in subjects if subject.key)),
        "spans": [numbers(np.array(subject.span)) for subject in subjects if subject.span],
    }


def _error_text(error: Finding) -> str:
    """The scenario's own name need not lead it."""
    labels = [label for label in error.labels if not label.endswith(".toml")]
    return ": ".join([*labels, error.text])


def _for_json(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _for_json(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_for_json, value))
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else str(value)
    return value


def findings_data(findings: Iterable[Finding]) -> list[Data]:
    """Routine notes come last."""
    return [finding_data(finding) for finding in sorted(findings, key=lambda finding: finding.kind.routine)]


def interval_text(low: float, high: float) -> str:
    """With enough digits to show its width."""
    width = abs(high - low) / max(abs(low), abs(high), 1e-300)
    return typeset.interval(low, high, 3 if width > 0.03 else 4 if width > 0.001 else 5)


def estimate_data(label: str, estimate: Estimate, otherwise: str = "", digits: int = 4) -> Data:
    """`otherwise` stands in place of an interval that it lacks."""
    estimate = for_readers(label, estimate)
    return {
        "key": label,
        "name": typeset.capital(name_of(label)) if "." in label else typeset.column_title(label, ""),
        "symbol": words.symbol_of(label) if "." in label else "",
        "value": typeset.number(estimate.value, digits),
        "unit": typeset.unit(estimate.unit),
        "interval": interval_text(*estimate.interval) if estimate.interval else otherwise,
    }


def estimates_data(result: Estimates) -> list[Data]:
    return [
        estimate_data(label, estimate, "held" if label in result.fixed else "no interval")
        for label, estimate in (result.parameters | result.derived).items()
    ]


def table_data(table: Result) -> Data:
    """Columns with nothing in them are left out."""
    columns = [column for column in table.columns if any(cell is not None for cell in column.values[:_MOST_ROWS])]

    def text_of(cell: Any) -> str:
        if isinstance(cell, float):  # a map's coordinate keeps its whole part
            return typeset.number(cell, max(table.digits, len(f"{abs(cell):.0f}") if abs(cell) < 1e7 else 0))
        return "" if cell is None else str(cell)

    return {
        "title": table.title,
        "headings": [typeset.column_title(_HEADINGS.get(column.name, column.name), column.unit) for column in columns],
        "numeric": [not any(isinstance(cell, str) for cell in column.values[:_MOST_ROWS]) for column in columns],
        "rows": [[text_of(column.values[row]) for column in columns] for row in range(min(table.rows, _MOST_ROWS))],
        "more": max(table.rows - _MOST_ROWS, 0),
    }


def picture(draw: Callable[[], Figure]) -> str:
    """As the address of an image, in which no script can run."""
    with DRAWING, plot_settings(), plot_findings():  # the browser has fonts of its own for a name's letters
        content = render(draw(), "svg")
    return f"data:image/svg+xml;base64,{base64.b64encode(content).decode()}"
