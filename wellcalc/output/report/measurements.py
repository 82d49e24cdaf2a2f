"""The sections on the data: what was read and corrected, what it shows, and the readings themselves."""

import math
from dataclasses import replace

import numpy as np
from matplotlib.figure import Figure

from ...estimate.diagnosis.names import SHORT
from ...estimate.fitting.result import Fit
from ...kinds import SLUG
from ...records.series import FileSeries
from ...units import TIME
from ..diagnostic_plot import diagnostic_figure
from ..figures import legend, literal, new_figure
from ..record_plot import trace_figure
from .findings import Findings
from .markup import Html, bullets, grid, join, number, picture, tabulated, tag

_MOST_PANELS = 12
_MOST_READINGS = 2000  # of one series


def section(found: Findings) -> Html | None:
    if not (fit := found.fit):
        return None
    time, series = found.stated.units[TIME], [each for each in found.read.series if isinstance(each, FileSeries)]
    used, rows, corrections, drawn = {each.name: each for each in fit.series}, [], list[object](), 0
    for each in series:
        name, kept = each.name, used.get(each.name)
        times = kept.times if kept else np.empty(0)
        span = (times[[0, -1]] / time.size).tolist() if kept else [None, None]
        weight = each.data.weight if any(other.data.weight != 1 for other in series) else None
        rows.append((name, each.kind, len(each.times), len(times), *span, weight))
        lines = [step.removeprefix(f"{each.file}: ") for step in each.log.notes]
        if len(times) < len(each.times):
            lines.append(
                f"The fit leaves out {len(each.times) - len(times):,} of these {len(each.times):,} readings, by the "
                "window or the series that were chosen for it, or as the notes on the fit say."
            )
        if moved := found.fitted(each.data.origin.table):
            lines.append(f"The fit corrects them further by its estimate of {', '.join(moved)}.")
        corrections.append((tag("h3", f"{name}, from {each.file}"), bullets(lines)))
        if each.static is not None and drawn < _MOST_PANELS:
            caption = (
                f"The raw readings in {each.file.name}. The {each.kind} is their distance from the static level, "
                "which moves with any correction for air pressure or trend."
            )
            corrections.append(picture(trace_figure(each.reduced, each.static), caption))
            drawn += 1
    headers = ["series", "reading", "readings", "fitted", f"from [{time.label}]", f"to [{time.label}]", "weight"]
    return join(
        grid(headers, rows, "Series"),
        tag("p", "Every step from the files to the readings follows, in order. No other correction was made."),
        corrections,
    )


def diagnosis(found: Findings) -> Html | None:
    if found.fit and found.fit.solved.test_type == SLUG:
        caption = (
            "Displacement as a share of the initial one. Where storage plays no part, it falls on a straight line."
        )
        return picture(_slug_figure(found.fit), caption)
    if found.diagnosis is None:
        return None
    if isinstance(found.diagnosis, str):
        return tag("p", f"These data allow no diagnosis. {found.diagnosis}")
    stages = [each for each in found.diagnosis.stages if len(each[0].times) > 2]
    telling = sum(any(regime.name != SHORT for regime in regimes) for _, regimes in stages)
    count = min(max(telling, 2), _MOST_PANELS)
    longest = sorted(sorted(range(len(stages)), key=lambda index: -len(stages[index][0].times))[:count])
    drawn = [stages[index] for index in longest]
    caption = "Drawdown and its derivative in log time (Bourdet). A level derivative marks radial flow."
    if len(drawn) < len(stages):
        caption += f" The {len(drawn)} longest of {len(stages)} records are drawn."
    groups = (
        [drawn[index : index + 4] for index in range(0, len(drawn), 4)]
        if len(drawn) > 2
        else [[each] for each in drawn]
    )
    figures = [diagnostic_figure([("", replace(found.diagnosis, title="", stages=each))]) for each in groups]
    for figure in figures if len(drawn) <= 2 else ():
        figure.set_figheight(3.4)
    regimes = found.diagnosis.readable()[1]
    cautions = [line for line in found.diagnosis.warnings if line not in found.warnings]
    return join(
        tag("p", "The flow regimes are read from the data alone, and do not depend on the fitted model."),
        (picture(each, caption) for each in figures),
        tabulated(regimes, "Flow regimes", [c.header.replace("transmissivity", "T") for c in regimes.columns]),
        bullets(found.own_notes(found.diagnosis.notes + cautions)),
    )


def _slug_figure(fit: Fit) -> Figure:
    figure, (axes,) = new_figure()
    figure.set_figheight(3.4)
    study, time = fit.solved, fit.study.units[TIME]
    for index, (each, modelled) in enumerate(zip(fit.series, fit.modelled, strict=True)):
        look = {"color": f"C{index % 10}", "markersize": 3.5, "fillstyle": "none"}
        name = literal(each.name)
        axes.plot(each.times / time.size, each.values / study.head, "o", label=name, **look)
        axes.plot(each.times / time.size, modelled / study.head, linewidth=1.2, **look)
    shares = np.concatenate([each.values for each in fit.series]) / study.head
    if not study.column_length and shares.max() > 0.05:
        axes.set_ylim(max(shares.min() / 1.5, 0.005), 1.2 * max(shares.max(), 1))
        axes.set_yscale("log", nonpositive="mask")
    axes.set(xlabel=f"time [{time.label}]", ylabel="H / H0")
    legend(axes)
    return figure


def readings(found: Findings) -> Html | None:
    if not (fit := found.fit):
        return None
    time, parts = found.stated.units[TIME], []
    for each, modelled in zip(fit.series, fit.modelled, strict=True):
        unit, stride = fit.unit_of(each), math.ceil(len(each.times) / _MOST_READINGS)
        # One number of decimals for a series, enough for five digits of its largest reading.
        decimals = max(4 - math.floor(math.log10(np.abs(each.values).max() / unit.size or 1)), 0)
        values = np.column_stack([each.values, modelled, each.values - modelled])[::stride] / unit.size
        rows = [
            [number(t / time.size, 7), *(f"{value:z.{decimals}f}" for value in row)]
            for t, row in zip(each.times[::stride].tolist(), values.tolist(), strict=True)
        ]
        thinned = f", one in {stride} of {len(each.times):,} readings" if stride > 1 else ""
        headers, half = [f"time [{time.label}]", "reading", "model", "residual"], math.ceil(len(rows) / 2)
        halves = (grid(headers, part, numeric=range(4)) for part in (rows[:half], rows[half:]) if part)
        heading = tag("h3", f"{each.name}: {each.kind} [{unit.label}]{thinned}")
        parts.append((heading, tag("div", halves, class_="readings")))
    return join(tag("p", "The readings that were fitted, after correction. A residual is reading minus model."), parts)
