"""Carrying a fit's joint uncertainty into a 95 % range for anything that is forecast from it."""

import math
from collections.abc import Callable, Collection
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...errors import WellcalcError
from ...estimate.fitting.result import Fit, Values
from ...findings import NOTE, WARNING, Code, Finding
from ...frontend import progress
from ...log import Log
from ...model.study import Study
from ...scenario.parameters import with_values
from ...units import LENGTH, TIME, UnitSystem, to_digits
from ...words import in_a_row, name_of

FITTED_VALUES = Code("fitted-values", NOTE, "The estimates on which a forecast rests.")
FORECAST_OVERRIDES = Code("forecast-overrides", NOTE, "A forecast has its own value of a key that was fitted.")
OPEN_KEY_DRIVES = Code(
    "open-key-drives-forecast",
    WARNING,
    "The readings leave a key open, and the forecast depends on it.",
    "Fix the key from other evidence, or test for longer.",
)
FAR_PAST_TEST = Code(
    "far-past-test",
    WARNING,
    "A forecast runs over ten times as long as the test, and may meet ground that the test did not feel.",
    "Look on the map for boundaries, and add them to the scenario.",
)

_FAR = 10  # times the test's length
_DRIVEN = 0.1  # the change, as a share of |value| + 1 % of the largest, from which an open key drives a forecast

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
        self.fit = fit
        self._forecast = replace(forecast, series=tuple(fit.series), units=units)
        overridden = [free for free in fit.free if free.differs(tested, forecast) or free.is_among(forecast, kept)]
        self.parameters = [free for free in fit.free if free not in overridden]  # whose estimates the forecast takes
        self.study = self._study_with(fit.values)
        self.log = Log([*fit.log.entries, _about_estimates(fit)])
        if overridden:
            text = (
                f"The forecast has its own {in_a_row([free.in_words for free in overridden])}, in place of the fitted."
            )
            self.log.add(FORECAST_OVERRIDES.found(text, figures={"keys": [free.label for free in overridden]}))

    def _study_with(self, values: Values) -> Study:
        return with_values(self._forecast, self.parameters, [values[parameter] for parameter in self.parameters])

    def spread(self, centre: np.ndarray, near: Forecaster, far: Forecaster, one_signed: bool) -> Spread:
        """The range of `centre`, [row, column], by linearising in the fit's parameters, with Student's t.

        Both forecasters give values like `centre`; `near` must be smooth in the keys, and `far` good for any values.
        Values that are `one_signed` by nature are linearised in their logs.
        """
        progress("carrying the uncertainty into the forecast")
        margin = self.fit.margins_of(lambda values: near(self._study_with(values)).ravel()).reshape(centre.shape)
        if one_signed:
            factor = np.exp(np.divide(margin, np.abs(centre), out=np.zeros_like(margin), where=centre != 0).clip(0, 30))
            low, high = np.sort([centre / factor, centre * factor], axis=0)
        else:
            low, high = centre - margin * (centre != 0), centre + margin * (centre != 0)
        # Where the data leave a key open, the derivative at its estimate says little: try the values that fit as well.
        drivers = {}
        measure = np.abs(centre) + 0.01 * np.abs(centre).max(axis=0)
        for parameter in self.fit.undetermined:
            progress(f"testing whether {parameter.label} drives the forecast")
            extremes = [self._study_with(values) for values in self.fit.extremes_of(parameter)]
            try:
                ends = np.array([far(study) for study in extremes])
            except WellcalcError:  # the data allow a model that gives no forecast at all
                drivers[parameter.label] = np.ones(centre.shape, bool)
                continue
            low, high = np.minimum(low, ends.min(axis=0)), np.maximum(high, ends.max(axis=0))
            if (driven := np.abs(ends - centre).max(axis=0) > _DRIVEN * measure).any():
                drivers[parameter.label] = driven
        return Spread(low, high, drivers, estimated=bool(self.fit.free))

    def warnings(self, spread: Spread, latest: float) -> list[Finding]:
        """About a forecast up to the time `latest`."""
        findings = [
            OPEN_KEY_DRIVES.found(
                f"The data leave the {name_of(key)} open, and it drives this forecast: values that fit the test as "
                "well give a very different answer. No range is given where it does.",
                f"Fix {key} from other evidence, or test for longer.",
                key=key,
            )
            for key in spread.drivers
        ]
        tested = float(max(series.times[-1] for series in self.fit.series))
        if latest > _FAR * tested * (1 + 1e-9):
            findings.append(self._about_reach(tested, latest))
        return findings

    def _about_reach(self, tested: float, latest: float) -> Finding:
        site, units = self.fit.solved.site, self.study.units
        felt = site.ground.distance_felt(tested, site.layers_tapped(site.wells[0]))
        felt = to_digits(felt / units[LENGTH].size, 2) * units[LENGTH].size
        reach = "the steady state" if math.isinf(latest) else f"{latest / tested:,.0f} times as long"
        return FAR_PAST_TEST.found(
            f"The forecast reaches far past the test: the readings end at {units.show(tested, TIME)}, and it runs to "
            f"{reach}. The test felt the aquifer to some {units.show(felt, LENGTH)}. The range does not "
            "cover an unseen boundary farther out, and one barrier can double the later growth of the drawdown.",
            figures={"tested": tested, "felt": felt},
        )


def _about_estimates(fit: Fit) -> Finding:
    estimates = [f"{name_of(key)} {value:.4g} {unit}".rstrip() for key, (value, unit, *_) in fit.parameters.items()]
    text = f"Fitted to {fit.points} readings, rmse {fit.rmse:.3g} {fit.rmse_unit}: {', '.join(estimates)}."
    return FITTED_VALUES.found(text, figures={"points": fit.points, "keys": list(fit.parameters)})
