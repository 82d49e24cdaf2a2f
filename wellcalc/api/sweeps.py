"""The results of several runs as one."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..log import Log, merged_lines
from ..model.study import Study
from ..result import Column, Result, check_size

Header = tuple[str, str]  # a column's name and unit


@dataclass(kw_only=True, repr=False)
class Sweep(Result):
    """The runs' tables under each other, led by a column for each label. A column that a run lacks is left empty."""

    parts: Sequence[Result]
    leading: int  # how many columns tell the runs apart

    @property
    def runs(self) -> list[tuple[str, Result]]:
        return [(part.run_name, part) for part in self.parts]

    def document(self) -> Any:
        return self.parts[0].document_of_runs(super().document(), self.runs)

    def readable(self) -> list[Result]:
        return self.parts[0].readable_runs(self, self.leading)

    def beside_csv(self) -> list[str]:
        return merged_lines([(part.run_name, part.beside_csv()) for part in self.parts])


def stack(runs: Sequence[tuple[Study, Result]]) -> Result:
    """Each run's study and result. A lone result without labels stays as it is."""
    first_study, first_result = runs[0]
    if not first_result.run_labels:
        return first_result
    results = [result for _, result in runs]
    leading = dict.fromkeys((label.name, label.unit) for result in results for label in result.run_labels)
    titles = {study.part_of.title if study.part_of else result.title for study, result in runs}
    errors = [result.error_estimate for result in results if result.error_estimate is not None]
    return Sweep(
        _stacked_columns(results, list(leading), first_study.origin.source),
        title=titles.pop() if len(titles) == 1 else "",
        solver=", ".join(dict.fromkeys(result.solver for result in results if result.solver)),
        method="; ".join(dict.fromkeys(result.method for result in results if result.method)),
        log=Log.of_parts([(result.run_name, result.log) for result in results]),
        error_estimate=max(errors) if len(errors) == len(results) else None,
        parts=results,
        leading=len(leading),
    )


def stacked_size(result: Result) -> int:
    """How many values a run adds to a stack."""
    if not result.run_labels:
        return 0
    columns = result.stackable()
    return len(columns[0].values) * (len(columns) + len(result.run_labels))


def _stacked_columns(results: Sequence[Result], leading: Sequence[Header], source: str) -> list[Column]:
    blocks = [_labelled_block(result) for result in results]
    row_counts = [len(next(iter(block.values()))) for block in blocks]
    headers = dict.fromkeys(itertools.chain(leading, *blocks))
    check_size(sum(row_counts), len(headers), source)  # a run's gaps count too
    gaps = [np.full(rows, None) for rows in row_counts]
    return [
        Column(*header, np.concatenate([block.get(header, gap) for block, gap in zip(blocks, gaps, strict=True)]))
        for header in headers
    ]


def _labelled_block(result: Result) -> dict[Header, np.ndarray]:
    """A run's columns, with its labels on every row."""
    columns = result.stackable()
    rows = len(columns[0].values)
    block = {(label.name, label.unit): np.full(rows, label.value, object) for label in result.run_labels}
    return block | {(column.name, column.unit): column.values for column in columns}
