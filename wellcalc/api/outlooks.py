"""The runs of a command that forecasts: from the scenario's own properties, or from a fit to its readings."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from ..errors import INVALID_OPTION, InputError
from ..findings import NOTE, Code, Finding
from ..frontend import option, step
from ..log import Log
from ..scenario.document import Scenario
from ..scenario.settings import about_pumping
from ..scenario.site_findings import log_in_site
from ..words import name_of
from .basis import Basis, Departures, Outlook, basis_of, departures_from
from .calls import AnyResult, Sources, call_on
from .fitting import FitRequest, Fitting
from .runs import Draw, Run, Runs, every_test, forecast_runs

FORECAST_PUMPING = Code(
    "forecast-pumping",
    NOTE,
    "A change to the pumping holds for the forecast alone, since the readings were made with the test's own.",
    "To correct the test's pumping, change the scenario itself.",
    heading="The fit keeps the test's pumping, and these are the forecast's alone",
)
FORECAST_OUTLASTS_TEST = Code(
    "forecast-outlasts-test",
    NOTE,
    "The forecast has pumping of its own, which does not stop when the test's did.",
    "Give the forecast a duration, if its pumping stops.",
)


@dataclass(frozen=True)
class Outlooks:
    """Each run is forecast from the properties that its scenario gives."""

    runs: Runs

    def each(self, compute: Callable[[Outlook], AnyResult], draw: Draw, with_data: bool = False) -> AnyResult:
        """One run's result, or those of several stacked."""

        def forecast(run: Run) -> AnyResult:
            study, reading = run.read(with_data)
            return run.finished(compute(Outlook(run.scenario, study)), reading)

        return self.runs.stacked(forecast, draw)


@dataclass(frozen=True)
class FittedOutlooks(Outlooks):
    """Each run is forecast from a fit. Runs that differ only in their pumping share one."""

    test: Scenario
    request: FitRequest
    departures: Departures

    def each(self, compute: Callable[[Outlook], AnyResult], draw: Draw, with_data: bool = True) -> AnyResult:
        fitted: dict[str, tuple[Basis, Log]] = {}

        def forecast(run: Run) -> AnyResult:
            of_test = {key: value for key, value in run.swept.items() if not about_pumping(key)}
            if repr(of_test) not in fitted:
                with step("the fit", 0, 2):
                    fitted[repr(of_test)] = self._fit(of_test)
            basis, test_reading = fitted[repr(of_test)]
            with step("the forecast", 1, 2):
                reading = Log()
                result = compute(basis.outlook(self.departures, run.swept, reading))
            return run.finished(result, reading + test_reading + basis.log, of_whole_site=basis.log + basis.fit.log)

        return self.runs.stacked(forecast, draw)

    def _fit(self, swept: Mapping[str, Any]) -> tuple[Basis, Log]:
        """With what was found on reading the test's files, unless a joint fit tells that itself."""
        run = Run(self.test.with_settings(swept), swept, labels=())
        study, reading = run.read(with_data=True)
        basis = basis_of(run.scenario, study, self.request, self.runs.call.set_keys, swept)
        return basis, Log() if basis.site else reading


def outlooks_of(
    sources: Sources,
    keywords: Mapping[str, Any],
    fit: bool,
    forecast: Mapping[str, Any] | None,
    may_be_type_curve: bool = False,
    pick: Callable[[Runs], Runs] | None = None,
) -> Outlooks:
    """From a function's arguments. `keywords` are those of `Fitting`, and `forecast` sets keys after the fit.

    `pick` may choose the one of a site's tests from which a fitted forecast goes on.
    """
    request, changes = FitRequest.split(keywords, Fitting)
    if fit:
        return _from_a_fit(sources, request, forecast or {}, changes, pick)
    if idle := request.options_used() + (["forecast"] if forecast else []):
        raise InputError(
            f"{option(idle[0])} goes with {option('fit', True)}.", "Add that, or leave it out.", kind=INVALID_OPTION
        )
    return Outlooks(forecast_runs(call_on(sources, may_be_type_curve=may_be_type_curve, **changes)))


def _from_a_fit(
    sources: Sources,
    request: FitRequest,
    forecast: Mapping[str, Any],
    changes: Mapping[str, Any],
    pick: Callable[[Runs], Runs] | None,
) -> FittedOutlooks:
    """The scenario's pumping is the test's, so the call's changes to it are the forecast's."""
    settings = changes.get("set") or {}
    pumping = {key: value for key, value in settings.items() if about_pumping(key)}
    others = {key: value for key, value in settings.items() if key not in pumping}
    call = call_on(sources, **{**changes, "set": others})
    if len(call.scenarios) > 1:
        raise InputError(f"{option('fit', True)} takes one scenario.", "Run each on its own.", kind=INVALID_OPTION)
    runs = pick(every_test(call)) if pick else every_test(call)
    runs.refuse_several_tests(fit=True)
    (test,) = runs.tests
    if not test.study.is_driven:  # then those changes are what describes the test
        test = test.with_settings(pumping)
        pumping = {}
    departures = departures_from(test, {**pumping, **forecast}, list(call.sweeps))
    notes = _about_pumping([*pumping, *filter(about_pumping, call.sweeps)], departures.dropped_stops)
    runs = replace(
        runs,
        call=replace(call, files=call.files + test.files),
        tests=[test.with_settings(departures.settings)],
        log=runs.log + log_in_site(test.study, Log(notes)),
    )
    return FittedOutlooks(runs, test, request, departures)


def _about_pumping(own_keys: Sequence[str], dropped_stops: Sequence[str]) -> list[Finding]:
    not_fitted = [
        FORECAST_PUMPING.found(
            f"The fit keeps the test's pumping; the {name_of(key)} that was given is the forecast's alone.",
            case=f"the {name_of(key)}",
            key=key,
        )
        for key in own_keys
    ]
    outlasting = [
        FORECAST_OUTLASTS_TEST.found(
            "The forecast's pumping does not stop when the test's did.",
            f"To stop it, give the forecast {key}.",
            key=key,
        )
        for key in dropped_stops
    ]
    return not_fitted + outlasting
