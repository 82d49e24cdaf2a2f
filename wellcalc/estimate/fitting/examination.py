"""Holding a finished fit against its readings: stray readings, a wrong time of change, and misfit that matters."""

import contextlib
import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...errors import WellcalcError
from ...frontend import option, progress
from ...model.series import Series
from ...scenario.parameters import change_times
from ...units import TIME
from ..strays import about_strays, strays_among_readings, strays_in
from ..timing import about_changes
from .result import Fit
from .search import explore, move_change, refine, with_one_more
from .verdicts import CHECK

# Published fits of good records miss by up to about this share of a series' largest reading over a third of it.
_MATTERS = 0.08
_PARTS = ("early on", "midway", "late")
_MOST_CHANGES = 6  # whose times are each set free in turn
_MOST_NAMED = 3


def examine(fit: Fit) -> None:
    """Add the warnings to the fit's log. Each cause is looked for before the misfit that it would explain."""
    study = fit.solved
    free_time = any(each.is_change_time or each.name == "time_offset" for each in fit.misfit.parameters)
    timing = [] if free_time else [line for each in study.series for line in about_changes(study, each)]
    marks = [_strays(fit, each, model) for each, model in zip(study.series, fit.modelled, strict=True)]
    astray, misses = any(each.any() for each in marks), _misses(fit, marks)
    if (timing or astray or misses) and not free_time:
        timing = _better_time_of_change(fit) or timing
    if timing:
        fit.log.warn(*timing[:_MOST_NAMED])
    elif astray:
        fit.log.warn(*about_strays(study, fit.misfit.series, marks, _effect_of(fit, marks)))
    else:
        fit.log.warn(*misses)


def _strays(fit: Fit, series: Series, model: np.ndarray) -> np.ndarray:
    """Its residual gives a stray reading away. Where strays have wrecked the fit, the readings themselves do."""
    size = float(np.quantile(np.abs(series.values), 0.9))
    marked = strays_in(np.arange(len(model), dtype=float), series.values - model, size)
    return marked | strays_among_readings(fit.solved, series) if marked.any() or fit.rmse_share > _MATTERS else marked


def _effect_of(fit: Fit, marks: Sequence[np.ndarray]) -> str:
    """A sentence on the estimates without the marked readings."""
    misfit = fit.misfit
    kept = tuple(each.only(~marked) for each, marked in zip(misfit.series, marks, strict=True))
    if not misfit.parameters or sum(len(each.times) for each in kept) <= len(misfit.parameters):
        return ""
    cleaned = refine(explore(replace(misfit.study, series=kept), misfit.parameters))
    study, changes = cleaned.misfit.study_at(cleaned.best.x), []
    for each in misfit.parameters:
        before, after = fit.parameters[each.label], (each.given(study) or 0.0) / each.unit(study).size
        if abs(after - before.value) > 0.01 * abs(after) and (before.interval or each.key.role):
            changes.append(f"{each.label} is {after:.4g} {before.unit}".rstrip() + f", not {before.value:.4g}")
    if not changes:
        return "Leaving that out moves no estimate by 1 %. "
    return f"With that left out, as {option('robust', True)} would do, {'; '.join(changes[:_MOST_NAMED])}. "


def _better_time_of_change(fit: Fit) -> list[str]:
    """A warning, if moving one change of rate takes away three quarters of the sum of squares."""
    misfit, last = fit.misfit, max(each.times[-1] for each in fit.series)
    study, found = misfit.study_at(fit.x), []
    candidates = [each for each in change_times(study) if 0 < (each.given(study) or 0) < 1.5 * last]
    for moved in candidates if len(candidates) <= _MOST_CHANGES and misfit.freedom > 3 else ():
        progress(f"testing {moved.label} against the readings")
        with contextlib.suppress(WellcalcError):  # the fit itself stands, whatever becomes of this trial
            trial = with_one_more(fit.minimum, moved)
            best = move_change(trial)
            found.append((best.cost, moved, trial.misfit.parameters[-1].value(best.x[-1])))
    if not found or min(cost for cost, _, _ in found) > fit.minimum.best.cost / 4:
        return []
    cost, moved, better = min(found, key=lambda each: each[0])
    said, shown = (study.units.show(time, TIME) for time in (moved.given(study) or 0.0, better))
    return [
        f"The level shows that the pump changed at about {shown}, and not at {said} as {moved.label} says: that takes "
        f"{1 - math.sqrt(cost / fit.minimum.best.cost):.0%} off the misfit. Correct that time, or set it free."
    ]


def _misses(fit: Fit, strays: Sequence[np.ndarray]) -> list[str]:
    """Where the model lies to one side of the readings, by more than their scatter and by enough to matter."""
    if fit.rmse_share > 0.5:
        return [f"The model explains little of these readings. Check their sign: drawdown is positive down. {CHECK}"]
    study, found = fit.solved, []
    largest = max(
        float(np.abs(each.values).max()) for each in fit.series if each.is_discharge == fit.series[0].is_discharge
    )
    for series, model, astray in zip(fit.series, fit.modelled, strays, strict=True):
        times, misses = series.times[~astray], (series.values - model)[~astray]
        # A faint series beside strong ones has next to no say in the fit, so its size counts as a tenth of theirs.
        size = max(
            float(np.abs(series.values[~astray]).max()),
            0.1 * largest * (series.is_discharge == fit.series[0].is_discharge),
        )
        scatter = 1.05 * float(np.median(np.abs(np.diff(misses)))) if len(misses) > 1 else 0.0
        parts = np.array_split(np.arange(len(times)), min(len(_PARTS), max(len(times) // 3, 1)))
        means = [float(misses[rows].mean()) for rows in parts]
        worst = int(np.abs(means).argmax())
        share, rows = abs(means[worst]) / size, parts[worst]
        if share > _MATTERS and abs(means[worst]) > 3 * scatter / math.sqrt(len(rows)):
            when = f"{_PARTS[worst]}, " if len(parts) == len(_PARTS) else ""
            span = " to ".join(study.units.show(time, TIME) for time in times[rows[[0, -1]]])
            side = "too small" if means[worst] * series.values[np.abs(series.values).argmax()] > 0 else "too large"
            found.append(
                (share, f"in {series.name} {when}from {span}, it is {side} by {share:.0%} of the largest reading")
            )
    if not found:
        return []
    places = "; ".join(text for _, text in sorted(found, reverse=True)[:_MOST_NAMED])
    return [f"The model misses the readings: {places}. Look at the plot, and try other models."]
