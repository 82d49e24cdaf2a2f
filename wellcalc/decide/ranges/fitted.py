"""Carrying a fit's joint uncertainty into a 95 % range for anything that is forecast from it."""

import math
from collections.abc import Callable, Collection
from dataclasses import replace
from itertools import compress
from typing import NamedTuple

import numpy as np

from ...errors import WellcalcError
from ...estimate.fitting.descent import descend
from ...estimate.fitting.result import Fit
from ...estimate.fitting.uncertainty import gradient_of
from ...frontend import progress
from ...log import Log
from ...model.study import Study
from ...scenario.parameters import Parameter, with_values
from ...units import LENGTH, TIME, UnitSystem, to_digits

_FAR = 10  # times the test's length
_DRIVEN = 0.1  # the change, as a share of |value| + 1 % of the largest, from which an open key drives a forecast
_BISECTIONS = 4

Forecaster = Callable[[Study], np.ndarray]


class Spread(NamedTuple):
    low: np.ndarray
    high: np.ndarray
    drivers: dict[str, np.ndarray]  # by open key: the values that it drives, and which so have no range
    estimated: bool  # whether any key was; the user's own values give no range

    def unknown(self) -> np.ndarray:
        return np.any([np.full(self.low.shape, not self.estimated), *self.drivers.values()], axis=0)

    def within(self, most: np.ndarray | float) -> "Spread":
        """Cut off at a size that cannot be passed, which a linearised range does not know of."""
        return self._replace(low=self.low.clip(-most, most), high=self.high.clip(-most, most))


class Fitted:
    """A fit, and the study that is forecast with it.

    That may differ from the tested one in any way. Where it does, and for the labels in `kept`, it has its own values.
    Its results are printed in `units`.
    """

    def __init__(self, fit: Fit, tested: Study, forecast: Study, kept: Collection[str], units: UnitSystem) -> None:
        self.fit, self._forecast = fit, replace(forecast, series=tuple(fit.series), units=units)
        own = [
            each for each in fit.misfit.parameters if each.differs(tested, forecast) or each.is_among(forecast, kept)
        ]
        self._used = [each not in own for each in fit.misfit.parameters]
        self.parameters = list(compress(fit.misfit.parameters, self._used))  # whose estimates the forecast takes
        estimates = ", ".join(f"{key} = {each.value:.4g} {each.unit}".rstrip() for key, each in fit.parameters.items())
        self.log = Log(list(fit.log.entries))
        self.log.note(f"Fitted to {fit.points} readings, rmse {fit.rmse:.3g} {fit.rmse_unit}: {estimates}.")
        if own:
            self.log.note(f"The forecast has its own {', '.join(each.label for each in own)}, in place of the fitted.")
        self.study = self._study_at(fit.x)

    def _study_at(self, x: np.ndarray) -> Study:
        return with_values(self._forecast, self.parameters, map(Parameter.value, self.parameters, x[self._used]))

    def spread(self, centre: np.ndarray, near: Forecaster, far: Forecaster, one_signed: bool) -> Spread:
        """The range of `centre`, [row, column], by linearising in the search's coordinates, with Student's t.

        Both forecasters give values like `centre`; `near` must be smooth in the keys, and `far` good for any values.
        Values that are `one_signed` by nature are linearised in their logs.
        """
        fit, uncertainty = self.fit, self.fit.uncertainty
        progress("carrying the uncertainty into the forecast")
        gradients = gradient_of(lambda x: near(self._study_at(x)).ravel(), fit.x, fit.box)
        half = uncertainty.margin(gradients).reshape(centre.shape)
        if one_signed:
            factor = np.exp(np.divide(half, np.abs(centre), out=np.zeros_like(half), where=centre != 0).clip(0, 30))
            low, high = np.sort([centre / factor, centre * factor], axis=0)
        else:
            low, high = centre - half * (centre != 0), centre + half * (centre != 0)
        # Where the data leave a key open, the slope at its estimate says little: try the values that fit as well.
        drivers, measure = {}, np.abs(centre) + 0.01 * np.abs(centre).max(axis=0)
        for index in np.flatnonzero(uncertainty.undetermined).tolist():
            key = fit.misfit.parameters[index].label
            progress(f"testing whether {key} drives the forecast")
            extremes = [self._study_at(self._farthest(index, side[index])) for side in (fit.box.low, fit.box.high)]
            try:
                ends = np.array([far(each) for each in extremes])
            except WellcalcError:
                drivers[key] = np.ones(centre.shape, bool)  # the data allow a model that gives no forecast at all
                continue
            low, high = np.minimum(low, ends.min(axis=0)), np.maximum(high, ends.max(axis=0))
            if (driven := np.abs(ends - centre).max(axis=0) > _DRIVEN * measure).any():
                drivers[key] = driven
        return Spread(low, high, drivers, estimated=bool(len(fit.x)))

    def _farthest(self, index: int, end: float) -> np.ndarray:
        """The coordinates nearest to `end` in key `index`, the others fitted anew, that the 95 % level accepts."""
        fit = self.fit
        misfit, axes = fit.misfit, fit.uncertainty.axes
        allowed = fit.uncertainty.allowed_cost(misfit, fit.minimum.best)
        trend = axes @ axes[index] / (axes[index] @ axes[index])
        good, stride, refused = fit.x, math.copysign(1, end - fit.x[index]), 0
        # Outward in growing strides, since values beyond a gap may fit again; then back, in shrinking ones.
        while refused < _BISECTIONS and good[index] != end:
            tried = good[index] + stride if abs(stride) < abs(end - good[index]) else end
            starts = [fit.box.inside(good + trend * (tried - good[index])), good.copy()]
            for x in starts:
                x[index] = tried
            best = min((descend(misfit, fit.box, x, 1, 1, held=index) for x in starts), key=lambda each: each.cost)
            if best.cost > allowed:
                best = descend(misfit, fit.box, best.x, 1e-3, 8, held=index)
            refused += bool(refused) or best.cost > allowed
            stride = (tried - good[index]) * (0.5 if refused else 1.5)
            good = best.x if best.cost <= allowed else good
        return good

    def warnings(self, spread: Spread, latest: float) -> list[str]:
        """About a forecast up to the time `latest`."""
        found = [
            f"The data leave {key} open, and it drives this forecast: values that fit the test as well give a very "
            "different answer. No range is given where it does. Fix the key from other evidence, or test for longer."
            for key in spread.drivers
        ]
        tested = max(each.times[-1] for each in self.fit.series)
        if latest > _FAR * tested * (1 + 1e-9):
            site, show, length = self.fit.solved.site, self.study.units.show, self.study.units[LENGTH]
            felt = site.ground.distance_felt(tested, site.layers_tapped(site.wells[0]))
            felt = to_digits(felt / length.size, 2) * length.size
            reach = "the steady state" if math.isinf(latest) else f"{latest / tested:,.0f} times as long"
            found.append(
                f"The forecast reaches far past the test: the readings end at {show(tested, TIME)}, and it runs to "
                f"{reach}. The test felt the aquifer to some {show(felt, LENGTH)}. The range does not "
                "cover an unseen boundary farther out, and one barrier can double the later growth of the drawdown."
            )
        return found
