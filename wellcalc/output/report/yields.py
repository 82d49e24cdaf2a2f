"""A yield: the answer for the summary, and the section that shows what sets it."""

import math
from dataclasses import replace

import numpy as np

from ...decide.yields.answer import Yield
from ...decide.yields.question import REACH
from ...decide.yields.search import describe
from ...result import Result, cells
from ...units import RATE, TIME
from .. import typeset, words
from ..yield_plot import yield_figure
from .document import Block, Bullets, Paragraph, Picture, Strong, Table, blocks
from .findings import Findings
from .pumping import amount, listed, moment, span
from .tables import cell, grid, range_of, tabulated
from .wording import for_client


def answer(result: Yield) -> list[Block]:
    study, end = result.study, float(result.solution.scaled.times[-1])
    period = f"over {span(study, end)}" if math.isfinite(end) else "in the steady state"
    shares, binding, unit = result.solution.scaled.shares, result.solution.binding, study.units[RATE].label
    rows = [
        (words.place_name(study, name), Strong(cell(float(result["rate"][row]))), range_of(result, row))
        for row, name in enumerate(result["name"])
    ]
    headers = [typeset.with_unit(each, unit) for each in ("Largest rate" if shares.varies else "Rate", "95 % range")]
    table = grid(f"Yield {period}.", ["Well", *headers], rows, numeric=[1, 2])
    what = "The least rate that reaches the targets" if any(each.kind == REACH for each in binding) else "The yield"
    rate = amount(study, result.solution.rate * shares.in_all, RATE)
    remark = " in all" if np.count_nonzero(shares.weights) > 1 else ""
    remark += " at the height of the schedule" if shares.varies else ""
    remark += ", besides the wells that keep their own pumping" if shares.held else ""
    set_by = [f" It is set by {listed([describe(shares, each) for each in binding])}."] if binding else []
    return [
        Paragraph(f"{what} {period} is ", Strong(rate), remark, " (", table, ").", *for_client(set_by, study)),
        table,
    ]


def section(found: Findings) -> list[Block]:
    if not (result := found.rate):
        return []
    picture = Picture(
        "What this yield does, beside what is asked.", lambda: yield_figure([("", replace(result, title=""))])
    )
    notes = for_client(found.own_notes(result), found.study)
    return blocks(Bullets(notes), (_places(result, table) for table in result.tables.values()), picture)


def _places(result: Yield, table: Result) -> list[Table]:
    study = result.study
    texts = {
        "name": [words.place_name(study, each) for each in table["name"]],
        "time": [moment(study, each * study.units[TIME].size) for each in table["time"].tolist()],
    }
    columns = [cells(each.name, texts[each.name]) if each.name in texts else each for each in table.columns]
    return tabulated(Result(columns), table.title)
