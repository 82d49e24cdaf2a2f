"""The section on the well and the aquifer: the sketches, and every input with its unit."""

from collections.abc import Sequence

from ...model.study import Study
from ...model.wells import Pumping
from ...records.series import FileSeries
from ...result import Result, column
from ...scenario.listing import Entry, site_entries
from ...units import RATE, TIME
from ..plan_plot import plan_figure
from .findings import Findings
from .markup import Html, bullets, grid, join, number, picture, tabulated
from .sketch import section_figure

_MOST_LISTED = 4  # keys of a list's entries that fit side by side, besides the name
_LISTS = {"well": "Wells", "observation": "Observations", "boundary": "Boundaries"}


def section(found: Findings) -> Html:
    study, (solved, _) = found.stated, found.model
    entries = list(site_entries(study))
    rows = [(each.label, _value(found, each), each.unit, each.meaning) for each in entries if not each.owner]
    remark = ""
    if any(found.undetermined(each.origin.table) for each in study.site.boundaries):
        # A boundary that the data do not place must not be drawn as if they did.
        solved, remark = solved.with_site(boundaries=()), " The boundaries are left out, as the data do not place them."
    placed = (*study.site.observations, *study.site.boundaries)
    if any(each.gives("distance") and not each.gives("azimuth") for each in placed):
        remark += " Where no azimuth is given, an observation is taken to lie toward +y, and a boundary toward +x."
    plan = plan_figure(solved)
    of_series = {note for each in found.read.series if isinstance(each, FileSeries) for note in each.log.notes}
    return join(
        picture(*section_figure(solved)),
        plan and picture(plan, f"Plan, to scale.{remark}"),
        grid(["key", "value", "unit", "meaning"], rows, "Inputs", numeric=[1]),
        (_listed(found, entries, *each) for each in _LISTS.items()),
        (_steps(study, pump) for pump in study.pumps if pump.steps),
        bullets(note for note in found.reading.notes if note not in of_series),  # what was said of the rate files
    )


def _value(found: Findings, entry: Entry) -> str:
    fitted = bool(found.fitted(entry.label))

    def text(value: object) -> str:
        if isinstance(value, list):
            parts = [f"({text(each)})" if isinstance(each, list) else text(each) for each in value]
            return (" to " if entry.label.endswith("screen") else ", ").join(parts)
        return number(value, 4 if fitted else 10)

    if not fitted:
        return text(entry.value)
    return f"{text(entry.value)} ({'not determined' if found.undetermined(entry.label) else 'fitted'})"


def _listed(found: Findings, entries: Sequence[Entry], table: str, caption: str) -> Html:
    """A row per well, observation or boundary."""
    cells: dict[str, dict[str, str]] = {}
    for entry in entries:
        if entry.owner and entry.label.startswith(f"{table}."):
            header = f"{entry.words} [{entry.unit}]" if entry.unit else entry.words
            cells.setdefault(entry.owner, {})[header] = _value(found, entry)
    headers, tables = list(dict.fromkeys(header for row in cells.values() for header in row)), []
    width = _MOST_LISTED if len(headers) > _MOST_LISTED + 2 else max(len(headers), 1)
    for start in range(0, len(headers), width):
        part = headers[start : start + width]
        rows = [[name, *map(row.get, part)] for name, row in cells.items()]
        tables.append(
            grid(["name", *part], rows, f"{caption}, continued" if start else caption, range(1, len(part) + 1))
        )
    return join(tables)


def _steps(study: Study, pump: Pumping) -> Html:
    starts, rates = zip(*pump.steps or (), strict=True)
    table = Result([column("time", starts, study.units[TIME]), column("rate", rates, study.units[RATE])])
    origin = f', from "{pump.steps_file}"' if pump.steps_file else ""
    return tabulated(table, f"{pump.label('steps')}{origin}: each rate holds from its time on")
