"""From properties to a yield and a map."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, Unpack

from ..decide.yields.answer import Yield, find_yield
from ..decide.yields.question import Question, water_named
from ..errors import InputError
from ..forecast.maps.views import Map, View, plan_map, section_map
from ..frontend import option
from ..model.study import Study
from ..output.files import check_target, write_file
from ..output.map_plot import map_figure
from ..output.map_raster import raster_chunks
from ..output.yield_plot import yield_figure
from ..scenario.document import Scenario
from ..scenario.saving import rewritten
from ..units import LENGTH, POSITIVE, RATE
from .files import Target, save_scenario
from .fitting import FitRequest, Fitting, Forecasts, refuse_fit_keywords
from .runs import Changes, Runs, Sources, public
from .values import Value, in_si, lengths_of, listed, moment_of, share_of

if TYPE_CHECKING:
    from ..decide.ranges.fitted import Fitted

Limits = Mapping[str, Value | None] | str | Sequence[str]


class Asked(NamedTuple):
    """What a yield must achieve, as the user wrote it."""

    at: Any = None
    limit: Any = None
    reach: Any = None
    safety: Any = 0
    hold: Any = None
    thinning: bool = False
    schedule: bool = False

    def question(self, study: Study) -> Question:
        if self.at is None:
            raise InputError(
                f"A yield needs {option('at')}, the time for which the pumping lasts. Add it, as in "
                f"{option('at', '20 yr')}."
            )

        def amount(kind: str, name: str, value: Any) -> float:
            is_loss = water_named(study, name) is not None
            found = in_si(kind, value, study.units[RATE if is_loss else LENGTH], whole={name: value})
            if not found:
                raise InputError(
                    f"{option(kind, {name: value})}: any pumping is felt everywhere, however little, so 0 gives no "
                    f"rate. Give the smallest {'loss' if is_loss else 'drawdown'} that matters."
                )
            return found

        limits, reach = _by_name(self.limit), _by_name(self.reach)
        return Question(
            time=moment_of(study, self.at),
            limits={name: None if value is None else amount("limit", name, value) for name, value in limits.items()},
            reach={name: amount("reach", name, value) for name, value in reach.items()},
            safety=share_of("safety", self.safety),
            held=listed(self.hold),
            thinning=self.thinning,
            schedule=self.schedule,
        )


def _by_name(given: Limits | None) -> Mapping[str, Any]:
    return given if isinstance(given, Mapping) else dict.fromkeys(listed(given))


@public
def safe_yield(
    scenario: Sources,
    *,
    at: Value,
    limit: Limits | None = None,
    reach: Mapping[str, Value] | None = None,
    safety: Value = 0,
    hold: str | Sequence[str] | None = None,
    thinning: bool = False,
    schedule: bool = False,
    save: Target | None = None,
    fit: bool = False,
    forecast: Mapping[str, Any] | None = None,
    **keywords: Unpack[Fitting],
) -> Yield:
    """The largest constant rate that keeps each `limit` on drawdown until the time `at`: a row per well.

    A limit on a stream's or a constant-head boundary's name is the largest rate that it may lose.
    With `reach`, the smallest that gives those drawdowns. A limit of None is a well's available drawdown, `safety`
    is the share to take off each, and the wells in `hold` keep their own pumping. `save` names a file for the
    scenario with these rates. With `schedule`, the scenario's own steps and cycles are scaled, and each rate is the
    largest of them. With `fit`, the data are fitted first, and the rates get a 95 % range.
    """
    asked = Asked(at, limit, reach, safety, hold, thinning, schedule)
    request, changes = FitRequest.split(keywords, Fitting)
    forecasts = Forecasts(scenario, request, forecast or {}, changes) if fit else None
    runs = forecasts.runs if forecasts else Runs(scenario, **changes)
    runs.refuse_several(save=save)

    def answer(scenario: Scenario, study: Study, fitted: "Fitted | None" = None) -> Yield:
        if fitted:
            from ..decide.ranges.forecasts import ranged_yield

        found = ranged_yield(fitted, asked.question(study)) if fitted else find_yield(study, asked.question(study))
        if save:
            save_scenario(
                rewritten(scenario, study, replace(found.pumped(), units=study.units)),
                Path(save),
                runs.files + scenario.files,
            )
        return found

    if forecasts:
        return forecasts.each(answer, yield_figure)
    refuse_fit_keywords(request, forecast)
    return runs.each(answer, yield_figure)


@public
def drawdown_map(
    scenario: Sources,
    *,
    at: Value | None = None,
    extent: Sequence[Value] | None = None,
    spacing: Value | None = None,
    depth: Value | Sequence[Value] | None = None,
    layer: str | None = None,
    section: bool = False,
    along: Sequence[Value] | None = None,
    thinning: bool = False,
    raster: Target | None = None,
    **changes: Unpack[Changes],
) -> Map:
    """The drawdown at one time on a grid: the columns x, y and drawdown, or for a section distance, depth and drawdown.

    `extent` is (xmin, xmax, ymin, ymax), `along` a section's (x1, y1, x2, y2), and `depth` one depth or the two between
    which to take the mean; `layer` names a layer instead. `raster` names a file for an ESRI ASCII raster, which then
    takes the table's place.
    """
    section = section or along is not None
    for name, given in (("extent", extent), ("depth", depth), ("layer", layer), ("raster", raster)):
        if section and given is not None:
            raise InputError(f"{option(name)} is for a plan. A section takes {option('along')}, and gives a table.")
    runs = Runs(scenario, **changes)
    runs.refuse_several(raster=raster)

    def mapped(_: Scenario, study: Study) -> Map:
        edges = lengths_of(study, "extent", extent, "XMIN,XMAX,YMIN,YMAX")
        if edges and (edges[0] > edges[1] or edges[2] > edges[3]):
            raise InputError(f"{option('extent', extent)}: a minimum passes its maximum. Write XMIN,XMAX,YMIN,YMAX.")
        ends = lengths_of(study, "along", along, "X1,Y1,X2,Y2")
        if ends and ends[:2] == ends[2:]:
            raise InputError(f"{option('along', along)}: the two ends are one point. Move one.")
        view = View(
            time=None if at is None else moment_of(study, at),
            extent=edges,
            spacing=None if spacing is None else in_si("spacing", spacing, study.units[LENGTH], POSITIVE),
            depth=lengths_of(study, "depth", depth, "DEPTH", "TOP,BOTTOM"),
            layer=layer,
            along=ends,
            thinning=thinning,
            raster=raster is not None,
        )
        return (section_map if section else plan_map)(study, view)

    result = runs.each(mapped, map_figure)
    if raster:
        result.written_to = Path(raster)
        check_target(result.written_to, result.files)
        write_file(result.written_to, raster_chunks(result))
    return result
