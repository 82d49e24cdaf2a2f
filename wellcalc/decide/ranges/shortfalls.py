"""Where a fitted model falls short of the last readings, so that a yield from it would pass what its test showed."""

import numpy as np

from ...checks.yields import clear_shortfall
from ...estimate.fitting.result import Fit
from ...kinds import CONSTANT_HEAD, SLUG
from ...model.series import Series
from ...model.study import Study
from ...response.request import Request
from ...response.simulate import simulate
from ...response.wetted import Slab, level_for
from ..yields.question import Shortfall

_IN_EARNEST = 0.5  # of the strongest rate: a shortfall at less pumping than this is not scaled up; by judgement


def shortfalls_of(fit: Fit, stop: float) -> dict[str, Shortfall]:
    """By the name of the place, for pumping that lasts until the time `stop`."""
    if fit.solved.test_type == SLUG:
        return {}
    shortfalls = {
        series.name: _shortfall(fit.solved, series, model, stop)
        for series, model in zip(fit.series, fit.modelled, strict=True)
        if series.kind == "drawdown"
    }
    return {name: shortfall for name, shortfall in shortfalls.items() if shortfall}


def _shortfall(tested: Study, series: Series, model: np.ndarray, stop: float) -> Shortfall | None:
    """The largest for its rate, of those where the pumping ends, where the model is deepest, and at the stop."""
    by_well = _rates(tested, series.times)
    number = tested.site.number_of(series.name)
    is_own = series.in_well and bool(by_well[:, number].any())
    rates = by_well[:, number] if is_own else by_well.sum(axis=1)
    rows = np.flatnonzero((np.abs(rates) > _IN_EARNEST * np.abs(rates).max()) & (series.times > 0))
    if not len(rows):
        return None
    signs = np.sign(rates[rows])
    readings = signs * _uncorrected(series, series.values[rows])
    modelled = signs * _uncorrected(series, model[rows])
    by_the_stop = int(np.searchsorted(series.times[rows], stop, side="right")) - 1
    shortfalls = [
        Shortfall(amount, float(abs(rates[rows[last]])), float(series.times[rows[last]]), is_own)
        for last in sorted({len(rows) - 1, int(modelled.argmax()), by_the_stop})
        if (amount := clear_shortfall(readings, modelled, last))
    ]
    return max(shortfalls, key=lambda shortfall: shortfall.drawdown / shortfall.rate, default=None)


def _rates(tested: Study, times: np.ndarray) -> np.ndarray:
    """[time, well]. That of a well whose head is held is the model's."""
    if tested.test_type != CONSTANT_HEAD:
        return np.column_stack([schedule.rate_at(times) for schedule in tested.schedules])
    response = simulate(tested, times, Request(inflow=True))
    inflow = response.values[:, response.columns.inflow]
    # Only the late flow counts: the first is many times larger, and gives next to no drawdown.
    latest = inflow[times <= tested.shut_in][-1:]
    return np.where((times <= tested.shut_in)[:, None], latest if len(latest) else 0.0, 0.0)


def _uncorrected(series: Series, values: np.ndarray) -> np.ndarray:
    """A limit is on the true drawdown, so Jacob's correction is undone."""
    b = series.thickness
    return level_for([Slab(0.0, b, 1 / b)], values) if b else values
