"""The results of several runs as one."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..log import Log, merged_lines
from ..result import Column, Result, check_size, shown
from ..scenario.document import Scenario

TEST = "test"  # the heading of the names of a site's tests


class Run(NamedTuple):
    scenario: Scenario
    labels: list[Column]  # of one row each: what tells this run from the others

    @property
    def label(self) -> str:
        """A test goes by its name alone."""
        return ", ".join(
            each.values[0] if each.name == TEST else f"{each.name} = {shown(each.values[0], 6)} {each.unit}".rstrip()
            for each in self.labels
        )


@dataclass(kw_only=True, repr=False)
class Sweep(Result):
    """The runs' tables under each other, led by a column for each label. A column that a run lacks is left empty."""

    parts: list[tuple[str, Result]]
    leading: int  # how many columns tell the runs apart

    @property
    def runs(self) -> list[tuple[str, Result]]:
        return self.parts

    def document(self) -> Any:
        return self.parts[0][1].document_of_runs(super().document(), self.parts)

    def readable(self) -> list[Result]:
        return self.parts[0][1].readable_runs(self, self.leading)

    def beside_csv(self) -> list[str]:
        return merged_lines([(label, each.beside_csv()) for label, each in self.parts])


def stack(runs: Sequence[Run], results: Sequence[Result]) -> Sweep:
    blocks = []
    for run, result in zip(runs, results, strict=True):
        own = result.stackable()
        repeated = [each._replace(values=np.repeat(each.values, len(own[0].values))) for each in run.labels]
        blocks.append({(each.name, each.unit): each.values for each in repeated + own})
    leading = dict.fromkeys((each.name, each.unit) for run in runs for each in run.labels)
    empty = [np.full(len(next(iter(block.values()))), None) for block in blocks]
    headers = dict.fromkeys(itertools.chain(leading, *blocks))
    check_size(sum(map(len, empty)), len(headers), runs[0].scenario.source)  # a run's gaps count too
    columns = [
        Column(*header, np.concatenate([block.get(header, gap) for block, gap in zip(blocks, empty, strict=True)]))
        for header in headers
    ]
    parts = [(run.label, result) for run, result in zip(runs, results, strict=True)]
    estimates = [each.error_estimate for each in results if each.error_estimate is not None]
    sites = [run.scenario.study.part_of for run in runs]
    titles = {site.title if site else result.title for site, result in zip(sites, results, strict=True)}
    return Sweep(
        columns,
        title=titles.pop() if len(titles) == 1 else "",
        solver=", ".join(dict.fromkeys(each.solver for each in results if each.solver)),
        method="; ".join(dict.fromkeys(each.method for each in results if each.method)),
        log=Log.of_parts([(label, each.log) for label, each in parts]),
        error_estimate=max(estimates) if len(estimates) == len(results) else None,
        parts=parts,
        leading=len(leading),
    )
