"""What the pumping will do: to the levels, and to the streams."""

import math
from dataclasses import replace

import numpy as np

from ...forecast.depletion import TOTAL
from ...forecast.peaks import PeakTable
from ...forecast.tables import Drawdowns
from ...kinds import CONSTANT_RATE, SLUG
from ...model.study import Study
from ...result import HIGH, LOW, Result
from ...units import LENGTH, RATE, TIME, VOLUME
from .. import typeset, words
from ..curves import drawdown_figure, flux_figure
from ..depletion_plot import depletion_figure
from ..map_plot import map_figure
from ..peak_plot import peak_figure
from . import yields
from .document import Block, Bullets, Paragraph, Picture, Section, Strong, blocks
from .findings import Depletion, Findings, Forecast
from .pumping import amount, driving, listed, moment, schedule_picture, span
from .tables import DIGITS, grid, range_of, tabulated
from .volumes import yearly_table
from .wording import for_client


def summary(found: Findings) -> list[Block]:
    """The answers alone."""
    forecast, rate = found.forecast, found.rate and yields.answer(found.rate)
    if not forecast:
        return blocks(_changes(found), rate)
    losses = forecast.depletion and _largest_losses(forecast, forecast.depletion)
    if forecast.at_yield:
        return blocks(_changes(found), rate, losses)
    levels = forecast.levels and _largest_levels(forecast.study, *forecast.levels)
    apart = rate and "The forecast in this report is of the pumping as it is stated above, and not of this yield."
    return blocks(_changes(found), driving(forecast.study), levels, losses, rate, apart)


def _changes(found: Findings) -> str:
    said = [
        f"takes the {words.name_of(key)} as {typeset.prose(value)}" if value else f"leaves out the {words.name_of(key)}"
        for key, value in found.changes
    ]
    return f"Unlike the test, what follows {listed(said)}." if said else ""


def _size(value: float | None) -> str:
    return "dry" if value is None else typeset.number(float(value), DIGITS, zeros=True)


def _peak_cells(peaks: PeakTable, row: int, history: Result) -> list[str]:
    """Its size, its range, its time, and the value at the last time."""
    time, last = peaks["time"][row], history[peaks["name"][row]][history["time"].argmax()]
    when = "" if time is None else moment(peaks.study, float(time) * peaks.study.units[TIME].size)
    return [Strong(_size(peaks["peak"][row])), range_of(peaks, row), when, _size(last)]


def _peak_headers(peaks: PeakTable, what: str) -> list[str]:
    final = f"After {span(peaks.study, peaks.end)}" if math.isfinite(peaks.end) else "In the steady state"
    largest, spread, last = (
        typeset.with_unit(each, peaks.units["peak"]) for each in (f"Largest {what}", "95 % range", final)
    )
    return [largest, spread, "When", last]


def _largest_levels(study: Study, history: Drawdowns, peaks: PeakTable) -> list[Block]:
    """The true peaks, which seldom fall on one of the table's times."""
    site, unit, rows = study.site, study.units[LENGTH], []
    for row, name in enumerate(peaks["name"]):
        place = site.places[site.number_of(name)]
        distance = None if place in site.wells else site.distance(place) / unit.size
        rows.append([words.place_name(study, name), distance, *_peak_cells(peaks, row, history)])
    what = "displacement" if study.test_type == SLUG else "drawdown"
    caption = f"The largest {what} at any moment, and the last. A negative value is a rise."
    caption += " Distances are from the nearest well." if site.is_field and site.observations else ""
    headers = ["Place", typeset.with_unit("Distance", unit.label), *_peak_headers(peaks, what)]
    table = grid(caption, headers, rows, numeric=range(1, 6))
    return [Paragraph(table, f" gives the largest change in level at each place. Method: {history.method}."), table]


def _largest_losses(forecast: Forecast, depletion: Depletion) -> list[Block]:
    study, history, peaks = forecast.study, depletion.history, depletion.peaks
    waters = [each.called for each in study.site.waters]
    names = ["All together", *waters] if len(waters) > 1 else waters
    rows = [[name, *_peak_cells(peaks, row, history)] for row, name in enumerate(names)]
    caption = "The largest rate at which water is drawn from a stream or a fixed head, and the last."
    table = grid(caption, ["Water", *_peak_headers(peaks, TOTAL)], rows, numeric=range(1, 5))
    lead = "At this yield, the" if forecast.at_yield else "The"
    largest = Strong(amount(study, float(peaks["peak"][0]) * study.units[RATE].size, RATE))
    parts = f"{lead} depletion of {listed(waters)} reaches ", largest, " (", table, f"). Method: {history.method}."
    return [Paragraph(*parts), table]


def sections(found: Findings) -> list[Section]:
    """A forecast of the yield comes after the yield."""
    effects, rate = [], [Section("Yield", yields.section(found))]
    if forecast := found.forecast:
        bodies = {
            "Pumping": _pumping(forecast),
            "Drawdown": _drawdown(found, forecast),
            "Depletion": _depletion(found, forecast),
        }
        effects = [
            Section(f"{title} at this yield" if forecast.at_yield else title, body) for title, body in bodies.items()
        ]
    return [each for each in (rate + effects if forecast and forecast.at_yield else effects + rate) if each.blocks]


def _pumping(forecast: Forecast) -> list[Block]:
    study, end = forecast.study, forecast.end
    if flux := forecast.flux:
        caption = "Inflow from the aquifer, and its running total."
        return [Picture(caption, lambda: flux_figure([("", replace(flux, title=""))]))]
    if study.test_type != CONSTANT_RATE or not end:
        return []
    total = amount(study, float(study.schedule.volume_at(np.array([end]))[0]), VOLUME)
    text = f"{driving(study)} " if forecast.at_yield else ""
    text += f"In {span(study, end)} the net volume pumped is {total}."
    return blocks(text, schedule_picture(study, end), None if forecast.depletion else yearly_table(forecast))


def _drawdown(found: Findings, forecast: Forecast) -> list[Block]:
    study, plan, parts = forecast.study, forecast.map, list[object]()
    if forecast.levels and not forecast.at_yield:  # a yield has its own picture
        history, peaks = forecast.levels
        caption = "The change in level against time, positive where it falls."
        parts.append(Bullets(for_client([*found.own_notes(history), *found.own_notes(peaks)], study)))
        if found.tests or study.test_type != CONSTANT_RATE or not study.schedule.varies:
            parts.append(Picture(caption, lambda: drawdown_figure([("", replace(history, title="", measured={}))])))
        else:
            parts.append(Picture(caption, lambda: peak_figure([("", replace(peaks, title=""))])))
    if plan:
        caption = typeset.prose(plan.caption)
        if forecast.levels:
            caption += (
                f", which is the moment of the largest peak{' at an observation' if study.site.observations else ''}"
            )
        parts.append(Picture(f"{caption}.", lambda: map_figure([("", replace(plan, title=""))], tallest=4.4)))
    return blocks(parts, for_client(forecast.omissions, study))


def _depletion(found: Findings, forecast: Forecast) -> list[Block]:
    if not (depletion := forecast.depletion):
        return []
    history = replace(depletion.history, title="")
    text = (
        "Depletion is the water that a stream loses, or no longer gains, because of the pumping. It lags behind the "
        "pumping, and goes on after the pump stops."
    )
    if found.tests and LOW not in depletion.peaks.units:
        text += " It is given for the fitted values, without a range."
    picture = Picture("Pumping and depletion against time.", lambda: depletion_figure([("", history)]))
    return blocks(text, picture, yearly_table(forecast))


def details(found: Findings) -> list[Block]:
    if not (forecast := found.forecast) or forecast.at_yield:
        return []
    parts = []
    if forecast.levels:
        history = forecast.levels[0]
        caption = f"{typeset.with_unit('Drawdown', history.columns[1].unit)}, positive where the level falls"
        parts += tabulated(history, caption, _headers(forecast.study, history, with_units=False))
    if forecast.depletion:
        losses = forecast.depletion.history
        parts += tabulated(
            losses, "Depletion, and its running total", _headers(forecast.study, losses, with_units=True)
        )
    return blocks(parts, forecast.flux and tabulated(forecast.flux, "Inflow from the aquifer, and its running total"))


def _headers(study: Study, table: Result, with_units: bool) -> list[str]:
    """Of a table against time, whose other columns bear the user's names."""
    found = [typeset.header(table.columns[0].header)]
    for each in table.columns[1:]:
        name = {LOW: "95 % low", HIGH: "95 % high"}.get(each.name.rpartition(" ")[2])
        name = name or {TOTAL: "Depletion", "volume": "Volume"}.get(each.name)
        found.append(typeset.with_unit(name or words.place_name(study, each.name), each.unit if with_units else ""))
    return found
