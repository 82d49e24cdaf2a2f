"""The appendix on the wells and the ground: the sketches, and every input with its unit."""

import math
from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from ...kinds import MONTHS
from ...model.study import Study
from ...model.wells import Pumping
from ...records.series import FileSeries
from ...scenario.listing import Entry, site_entries
from ...units import RATE, TIME
from .. import typeset, words
from ..plan_plot import has_plan, plan_figure
from .analysis import named
from .document import Block, Bullets, Picture, Table, blocks
from .findings import Findings, Model, Tested
from .sketch import section_caption, section_figure
from .tables import folded, grid
from .wording import for_client

_MOST_LISTED = 5  # keys of a list's entries that fit side by side, besides the name
_MOST_STEPS = 400
_LISTS = {"layer": "Layers", "well": "Wells", "observation": "Observations", "boundary": "Boundaries"}


class _Cell(NamedTuple):
    table: str  # the caption of the one that it belongs in
    row: str
    header: str
    text: str


def section(found: Findings) -> list[Block]:
    given = [list(_entries(each, several=len(found.models) > 1)) for each in found.models]
    shared = set.intersection(*({(entry.label, text) for entry, text in each} for each in given))
    rows, cells, tested = [], [], {each.stated.well.name for each in found.models}
    for model, entries in zip(found.models, given, strict=True):
        for entry, text in entries:
            if not entry.owner and (entry.label, text) in shared and not _of_one_test(found, entry):
                rows.append((named(entry.label), text, _unit(entry)))
            else:
                cells.append(_cell(model, entry, text, tested))
    return blocks(
        _pictures(found),
        grid("Inputs.", ["Quantity", "Value", "Unit"], dict.fromkeys(rows), numeric=[1]),
        (_listed(cells, caption) for caption in (*_LISTS.values(), "Tests")),
        (_steps(model, pump) for model in found.models for pump in model.stated.pumps if pump.steps),
        _months(found),
        Bullets(for_client((note for model in found.models for note in _about_rate_files(model)), found.study)),
    )


def _of_one_test(found: Findings, entry: Entry) -> bool:
    return len(found.models) > 1 and entry.label.startswith(("well.", "test."))


def _about_rate_files(model: Model) -> list[str]:
    series = model.read.series if isinstance(model, Tested) else ()
    of_series = {note for each in series if isinstance(each, FileSeries) for note in each.log.notes}
    return [note for note in model.reading.notes if note not in of_series]


def _whole_site(found: Findings) -> Study:
    """With every well that is tested, and every other place that is read."""
    studies = [each.prepared[0] for each in found.models]
    if len(studies) == 1:
        return studies[0]
    wells = {each.well.name: each.well for each in studies}
    others = {
        place.name: replace(place, x=study.site.position(place).real, y=study.site.position(place).imag)
        for study in studies
        for place in study.site.observations
        if place.name not in wells
    }
    # A boundary that is placed by its distance stays where the first test has it.
    return studies[0].with_site(wells=tuple(wells.values()), observations=tuple(others.values()))


def _pictures(found: Findings) -> list[Picture]:
    study, model, remark = _whole_site(found), found.models[0], ""
    if any(each.undetermined(line.origin.table) for each in found.models for line in each.stated.site.boundaries):
        # A boundary that the data do not place must not be drawn as if they did.
        study, remark = study.with_site(boundaries=()), " The boundaries are left out, as the data do not place them."
    placed = (*model.stated.site.observations, *model.stated.site.boundaries)
    if any(each.gives("distance") and not each.gives("azimuth") for each in placed):
        remark += " Where no azimuth is given, an observation is taken to lie toward +y, and a boundary toward +x."
    pictures = [Picture(section_caption(study), partial(section_figure, study))]
    if has_plan(study):
        pictures.append(Picture(f"Plan, to scale.{remark}", partial(plan_figure, study)))
    return pictures


def _entries(model: Model, several: bool) -> list[tuple[Entry, str]]:
    """Each with its value as text. Among `several` tests, the estimates are left to each test's own tables."""
    entries = [each for each in site_entries(model.stated) if not (several and model.fitted(each.label))]
    return [(each, _value(model, each)) for each in entries]


def _unit(entry: Entry) -> str:
    return typeset.unit(words.in_readers_unit(entry.label, entry.unit)[1])


def _value(model: Model, entry: Entry) -> str:
    fitted, factor = bool(model.fitted(entry.label)), words.in_readers_unit(entry.label, entry.unit)[0]

    def text(value: Any) -> str:
        if isinstance(value, list) and entry.label.endswith("screen"):
            return (", " if isinstance(value[0], list) else " to ").join(map(text, value))
        if isinstance(value, list):
            return ", ".join(f"({text(each)})" if isinstance(each, list) else text(each) for each in value)
        if isinstance(value, float):
            return typeset.number(value * factor, 4) if fitted else typeset.stated(value * factor)
        return ("no", "yes")[value] if isinstance(value, bool) else str(value)

    if not fitted:
        return text(entry.value)
    return f"{text(entry.value)} ({'not determined' if model.undetermined(entry.label) else 'fitted'})"


def _cell(model: Model, entry: Entry, text: str, tested: Collection[str]) -> _Cell:
    """A well that is `tested` is listed among the wells, also where another test observes it."""
    table = entry.label.partition(".")[0]
    table = "well" if table == "observation" and entry.owner in tested else table
    header = typeset.with_unit(typeset.capital(entry.words), _unit(entry))
    if entry.owner or table == "well":
        return _Cell(_LISTS[table], entry.owner or model.stated.well.name, header, text)
    return _Cell(
        "Tests", model.name, typeset.with_unit(typeset.capital(words.name_of(entry.label)), _unit(entry)), text
    )


def _listed(cells: Sequence[_Cell], caption: str) -> list[Table]:
    """A row per layer, well, observation, boundary or test. Where tests differ about one, each value is given."""
    texts: dict[str, dict[str, list[str]]] = {}
    for cell in (each for each in cells if each.table == caption):
        texts.setdefault(cell.row, {}).setdefault(cell.header, []).append(cell.text)
    headers, tables = list(dict.fromkeys(header for row in texts.values() for header in row)), []
    width = _MOST_LISTED if len(headers) > _MOST_LISTED + 1 else max(len(headers), 1)
    for start in range(0, len(headers), width):
        part = headers[start : start + width]
        rows = [[name, *(" or ".join(dict.fromkeys(row.get(h, ()))) for h in part)] for name, row in texts.items()]
        title = f"{caption}, continued." if start else f"{caption}."
        tables.append(grid(title, ["Name", *part], rows, range(1, len(part) + 1)))
    return tables


def _months(found: Findings) -> Table:
    unit, columns = found.study.units[RATE], {}
    for model in found.models:
        for well, pump in zip(model.stated.site.wells, model.stated.pumps, strict=False):
            if pump.monthly_rates:
                name = model.name if found.is_site else words.place_name(model.stated, well.name)
                columns[name] = [typeset.number(rate / unit.size, 4) for rate in pump.monthly_rates]
    caption = typeset.with_unit("Monthly rates", unit.label)
    caption += ". Each month is a twelfth of the year, and the first starts at t = 0."
    months = [str(month + 1) for month in range(MONTHS)]
    return grid(caption, ["Month", *months], ([name, *rates] for name, rates in columns.items()), range(1, MONTHS + 1))


def _steps(model: Model, pump: Pumping) -> Table:
    study, steps = model.stated, pump.steps or ()
    clock, unit, stride = study.units[TIME], study.units[RATE], math.ceil(len(steps) / _MOST_STEPS)
    rows = [(typeset.stated(start / clock.size), typeset.stated(rate / unit.size)) for start, rate in steps[::stride]]
    caption = typeset.capital(words.name_of(pump.label("steps")))
    caption += f", from “{pump.steps_file}”" if pump.steps_file else ""
    caption += f" (one in {stride} of {len(steps):,} steps)" if stride > 1 else ""
    headers = [typeset.with_unit("From", clock.label), typeset.with_unit("Rate", unit.label)]
    return folded(f"{caption}: each rate holds from its time on.", headers, rows, 5)
