"""The decision: what pumping will do, and the yield."""

import math
from dataclasses import replace

import numpy as np

from ...decide.yields.answer import Yield
from ...decide.yields.question import REACH
from ...decide.yields.search import describe
from ...forecast.times import requested_times
from ...kinds import CONSTANT_RATE, SLUG, YEAR
from ...model.study import Study
from ...result import HIGH, LOW, Result, cells
from ...units import LENGTH, RATE, TIME, VOLUME
from .. import typeset, words
from ..curves import drawdown_figure, flux_figure
from ..map_plot import map_figure
from ..peak_plot import peak_figure
from ..yield_plot import yield_figure
from . import pumping
from .document import Block, Bullets, Paragraph, Picture, Section, Strong, Table, blocks
from .findings import Findings, Forecast
from .tables import DIGITS, cell, grid, tabulated
from .volumes import yearly_table
from .wording import for_client


def summary(found: Findings) -> list[Block]:
    """The answers alone."""
    parts: list[object] = [_changes(found)]
    if (forecast := found.forecast) and not forecast.at_yield:
        table, study = _peaks(forecast), forecast.study
        method = f"Method: {forecast.drawdown.method}. "
        parts += [Paragraph(f"{pumping.driving(study)} {method}", table, " gives the largest change in level."), table]
    if found.rate:
        parts += _yield(found.rate)
        if forecast and not forecast.at_yield:
            parts.append("The forecast in this report is of the pumping as it is stated above, and not of this yield.")
    return blocks(parts)


def _changes(found: Findings) -> str:
    said = [
        f"leaves out the {words.name_of(key)}"
        if value is None
        else f"takes the {words.name_of(key)} as {typeset.prose(value)}"
        for key, value in found.changes
    ]
    return f"Unlike the test, what follows {pumping.listed(said)}." if said else ""


def _end(study: Study) -> float:
    """The last time that is finite."""
    times = requested_times(study)
    return float(times[np.isfinite(times)].max(initial=0))


def _peaks(forecast: Forecast) -> Table:
    """The true peaks, which seldom fall on one of the table's times."""
    study, table, peaks = forecast.study, forecast.drawdown, forecast.peaks
    site, unit, clock = study.site, study.units[LENGTH], study.units[TIME]
    last, rows = int(table["time"].argmax()), []

    def level(value: float | None) -> str:
        return "dry" if value is None else typeset.number(float(value), DIGITS, zeros=True)

    for row, name in enumerate(peaks["name"]):
        place = site.places[site.number_of(name)]
        distance = None if place in site.wells else site.distance(place) / unit.size
        when = "" if peaks["time"][row] is None else _when(study, float(peaks["time"][row]) * clock.size)
        peak = Strong(level(peaks["peak"][row]))
        rows.append((words.place_name(study, name), distance, peak, _range(peaks, row), when, level(table[name][last])))
    what = "displacement" if study.test_type == SLUG else "drawdown"
    end = float(table["time"][last]) * clock.size
    final = f"After {pumping.span(study, end)}" if math.isfinite(end) else "In the steady state"
    headers = [typeset.with_unit(each, unit.label) for each in ("Distance", f"Largest {what}", "95 % range", final)]
    caption = f"The largest {what} at any moment, and the last. A negative value is a rise."
    caption += " Distances are from the nearest well." if site.is_field and bool(site.observations) else ""
    return grid(caption, ["Place", *headers[:3], "When", headers[3]], rows, numeric=range(1, 6))


def _range(result: Result, row: int) -> str:
    """Empty if there is none. An upper end is missing where the ground may run dry."""
    low, high = (result[key][row] if key in result.units else None for key in (LOW, HIGH))
    return "" if low is None else f"{cell(float(low))} to {'dry' if high is None else cell(float(high))}"


def _yield(result: Yield) -> list[Block]:
    study, end = result.study, float(result.solution.scaled.times[-1])
    period = f"over {pumping.span(study, end)}" if math.isfinite(end) else "in the steady state"
    shares, binding = result.solution.scaled.shares, result.solution.binding
    what = "The least rate that reaches the targets" if any(each.kind == REACH for each in binding) else "The yield"
    rate = pumping.amount(study, result.solution.rate * (shares.weights.clip(0).sum() or shares.weights.sum()), RATE)
    set_by = (
        for_client([f" It is set by {pumping.listed([describe(shares, each) for each in binding])}."], study)
        if binding
        else []
    )
    remark = (" in all" if np.count_nonzero(shares.weights) > 1 else "") + (
        " at the height of the schedule" if shares.varies else ""
    )
    remark += ", besides the wells that keep their own pumping" if shares.held else ""
    unit, rows = study.units[RATE].label, []
    for row, name in enumerate(result["name"]):
        rows.append((words.place_name(study, name), Strong(cell(float(result["rate"][row]))), _range(result, row)))
    headers = [
        "Well",
        typeset.with_unit("Largest rate" if shares.varies else "Rate", unit),
        typeset.with_unit("95 % range", unit),
    ]
    table = grid(f"Yield {period}.", headers, rows, numeric=[1, 2])
    return [
        Paragraph(f"{what} {period} is ", Strong(rate), remark, " (", table, ").", *set_by),
        table,
    ]


def sections(found: Findings) -> list[Section]:
    """A forecast of the yield comes after the yield."""
    effects, rate = [], []
    if forecast := found.forecast:
        at_yield = " at this yield" if forecast.at_yield else ""
        effects.append(Section(f"Pumping{at_yield}", _pumping(forecast)))
        effects.append(Section(f"Drawdown{at_yield}", _drawdown(found, forecast)))
    if result := found.rate:
        picture = Picture(
            "Drawdown against time at this yield.", lambda: yield_figure([("", replace(result, title=""))])
        )
        rate.append(Section("Yield", blocks(Bullets(_notes(found, result)), _points(result), picture)))
    return [each for each in (rate + effects if forecast and forecast.at_yield else effects + rate) if each.blocks]


def _notes(found: Findings, result: Result) -> list[str]:
    """Those that no other section gives."""
    said = {line for fit in (*(test.fit for test in found.tests), found.joint) if fit for line in fit.notes}
    own = [line for line in found.models[0].own_notes(result.notes) if line not in said]
    return for_client([line for line in own if not line.startswith("Fitted to")], found.study)


def _points(result: Yield) -> list[Table]:
    points, study = result.tables["points"], result.study
    texts = {
        "name": [words.place_name(study, each) for each in points["name"]],
        "time": [_when(study, each * study.units[TIME].size) for each in points["time"]],
    }
    columns = [cells(each.name, texts[each.name]) if each.name in texts else each for each in points.columns]
    return tabulated(Result(columns), "Each place at this rate, beside what is asked of it")


def _when(study: Study, time: float) -> str:
    if not math.isfinite(time):
        return "in the end"
    said = pumping.span(study, time)
    return said + (f" (year {math.ceil(time / YEAR)})" if time > 2 * YEAR and (not said.endswith("yr")) else "")


def _pumping(forecast: Forecast) -> list[Block]:
    study, end = forecast.study, _end(forecast.study)
    if flux := forecast.flux:
        caption = "Inflow from the aquifer, and its running total."
        return [Picture(caption, lambda: flux_figure([("", replace(flux, title=""))]))]
    if study.test_type != CONSTANT_RATE or not end:
        return []
    total = float(study.schedule.volume_at(np.array([end]))[0])
    text = f"{pumping.driving(study)} " if forecast.at_yield else ""
    text += f"In {pumping.span(study, end)} the net volume pumped is {pumping.amount(study, total, VOLUME)}."
    return blocks(text, pumping.schedule_picture(study, end), yearly_table(study, end))


def _drawdown(found: Findings, forecast: Forecast) -> list[Block]:
    table, plan = replace(forecast.drawdown, title="", measured={}), forecast.map
    caption = "The change in level against time, positive where it falls."
    if forecast.at_yield:  # the yield has its own
        pictures = []
    elif found.tests or table.study.test_type != CONSTANT_RATE or not table.study.schedule.varies:
        pictures = [Picture(caption, lambda: drawdown_figure([("", table)]))]  # with any ranges
    else:
        pictures = [Picture(caption, lambda: peak_figure([("", replace(forecast.peaks, title=""))]))]
    if plan:
        where = " at a neighbour" if plan.study.site.observations else ""
        caption = f"{typeset.prose(plan.caption)}, which is the moment of the largest peak{where}."
        pictures.append(Picture(caption, lambda: map_figure([("", replace(plan, title=""))], tallest=4.4)))
    notes = dict.fromkeys(line for each in forecast.results for line in _notes(found, each))
    return blocks(Bullets(list(notes)), pictures, forecast.no_map and f"There is no map: {forecast.no_map}")


def details(found: Findings) -> list[Block]:
    if not (forecast := found.forecast) or forecast.at_yield:
        return []
    table, headers = forecast.drawdown, []
    for each in table.columns[1:]:
        name, _, end = each.name.rpartition(" ") if each.name.endswith((LOW, HIGH)) else (each.name, "", "")
        headers.append({LOW: "95 % low", HIGH: "95 % high"}.get(end) or words.place_name(forecast.study, name))
    caption = f"{typeset.with_unit('Drawdown', table.columns[1].unit)}, positive where the level falls"
    return blocks(
        tabulated(table, caption, [typeset.header(table.columns[0].header), *headers]),
        forecast.flux and tabulated(forecast.flux, "Inflow from the aquifer, and its running total"),
    )
