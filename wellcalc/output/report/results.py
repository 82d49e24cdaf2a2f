"""The sections that give results: the summary, the fit, the forecast and the yield."""

import math
from dataclasses import replace

from ...estimate.estimates import Estimate
from ...estimate.fitting.result import Fit
from ...estimate.fitting.verdicts import about_design
from ...result import HIGH, LOW, Result
from ..curves import drawdown_figure, flux_figure
from ..fit_plot import fit_figure
from ..yield_plot import yield_figure
from .findings import Findings
from .markup import Html, bullets, grid, join, number, picture, tabulated, tag, worded


def summary(found: Findings) -> Html:
    """The answers, and right under them every warning."""
    warnings, parts = found.warnings, list[object]()
    if fit := found.fit:
        text = (
            f"The {fit.method} solution {'was fitted to' if len(fit.x) else 'with the given values was compared with'} "
            f"{fit.points:,} readings in {len(fit.series)} series, and misses them by {fit.rmse:.3g} {fit.rmse_unit} "
            "(root mean square)."
        )
        if len(fit.x):
            text += " The intervals allow for errors in the readings, not for a wrong model or a wrong input."
        parts += [
            _estimates(fit),
            tag("p", " ".join([text, *about_design(fit.solved, fit.misfit.parameters)])),
        ]
    else:
        parts.append(tag("p", "There are no measurements. All results follow from the properties as they are given."))
        parts.append(found.drawdown and found.peaks and _extremes(found.drawdown, found.peaks))
    if found.rate:
        table, end = found.rate, float(found.rate.solution.scaled.times[-1])
        units = found.rate.study.units
        caption = "Yield " + (f"over {units.duration(end)}" if math.isfinite(end) else units.when(end))
        if table.binding:
            caption += f"; set by {', '.join(table.binding)}"
        parts.append(tabulated(table, caption, _with_range(table)))
    box = tag("div", tag("h3", "Warnings"), bullets(warnings), class_="warnings")
    return join(parts, box if warnings else tag("p", "wellcalc's checks raised no warning."))


def _estimates(fit: Fit) -> Html:
    def row(key: str, each: Estimate, kind: str) -> tuple[object, ...]:
        name = key.removeprefix("aquifer.").replace("_", " ").replace(".", " ") if key.startswith("aqui") else key
        if key in fit.fixed:
            return name, tag("strong", number(each.value)), each.unit, None, None, "held"
        if each.interval is None:
            return name, tag("strong", "not determined"), None, None, None, kind
        ends = " to ".join(number(end) for end in each.interval)
        return name, tag("strong", number(each.value)), each.unit, ends, number(each.standard_error, 2), kind

    rows = [row(key, each, "fitted") for key, each in fit.parameters.items()]
    rows += [row(key, each, "derived") for key, each in fit.derived.items()]
    return grid(["", "estimate", "unit", "95 % interval", "standard error", ""], rows, "Estimates", numeric=[1, 3, 4])


def _extremes(table: Result, peaks: Result) -> Html:
    time, *heads = table.columns
    last, unit = time.values.argmax(), heads[0].unit
    rows = [(each.name, peaks["peak"][row], peaks["time"][row], each.values[last]) for row, each in enumerate(heads)]
    headers = [
        "",
        f"largest [{unit}]",
        f"at {time.header}",
        f"at {number(float(time.values[last]))} {time.unit} [{unit}]",
    ]
    return grid(headers, rows, "Drawdown: the largest at any time, and the last")


def _with_range(table: Result) -> list[str]:
    return [each.header.replace(LOW, "95 % low").replace(HIGH, "95 % high") for each in table.columns]


def _method(fit: Fit) -> str:
    if not len(fit.x):
        return "Nothing is estimated: the model has the values that the analyst gave."
    measure = "logarithms of the readings" if fit.misfit.logarithmic else "readings"
    errors = "take the errors as independent"
    if fit.study.fit.errors != "independent":
        errors = "also allow for correlated residuals, and for the error of a static level taken from the readings"
    return (
        f"The estimates minimise the sum of squared differences between the {measure} and the model's, with the "
        "series' weights. Standard errors follow from the model's sensitivities at that minimum and from the scatter "
        f"that is left. The intervals {errors}, and use Student's t for {fit.misfit.freedom:,} degrees of freedom. A "
        "positive value's interval is symmetric in its logarithm. A value that the scatter alone leaves open by more "
        "than a factor of 100 is reported as not determined."
    )


def fit(found: Findings) -> Html | None:
    if not (result := found.fit):
        return None
    figure = fit_figure([("", replace(result, title=""))])
    captions = {
        "series": "Misfit by series",
        "steps": "Steps: aquifer loss, well loss and efficiency at each step's end",
    }
    matrix = result.correlation_table()
    return join(
        tag("p", _method(result)),
        bullets(found.own_notes(result.notes)),
        picture(figure, "Readings (circles) and model (lines), their derivatives in log time, and the residuals."),
        (tabulated(table, captions.get(name, table.title), worded(table)) for name, table in result.tables.items()),
        tabulated(matrix, "Correlations between the estimates") if matrix else None,
    )


def _changes(found: Findings) -> Html | None:
    return tag("p", f"Unlike the test, this has {found.changes}.") if found.changes else None


def _notes(found: Findings, table: Result) -> Html | None:
    return bullets(line for line in found.own_notes(table.notes) if not found.fit or line not in found.fit.notes)


def forecast(found: Findings) -> Html | None:
    parts: list[object] = []
    if table := found.drawdown:
        caption = "Drawdown, positive where the level falls" + (", with its 95 % range" if found.fit else "")
        figure = drawdown_figure([("", replace(table, title="", measured={}))])
        parts += [_changes(found), _notes(found, table), picture(figure, f"{caption}.")]
        parts.append(tabulated(table, caption, _with_range(table)))
    if flux := found.flux:
        caption = "Inflow from the aquifer, and its running total"
        parts += [picture(flux_figure([("", replace(flux, title=""))]), f"{caption}."), tabulated(flux, caption)]
    return join(parts) or None


def rate(found: Findings) -> Html | None:
    if not (result := found.rate):
        return None
    figure = yield_figure([("", replace(result, title=""))])
    return join(
        _changes(found),
        tabulated(result, "Constant rates", _with_range(result)),
        _notes(found, result),
        tabulated(result.tables["points"], "Drawdown at these rates"),
        picture(figure, "Drawdown against time at these rates."),
    )
