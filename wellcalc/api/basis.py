"""The fit on which a forecast rests. Every forecast with a range, in a command or in a report, gets its fit here."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, NamedTuple

from ..errors import INVALID_OPTION, InputError
from ..findings import NOTE, WARNING, Code
from ..frontend import option
from ..log import Log
from ..model.study import Study
from ..records.reading import read_files
from ..scenario.document import Scenario
from ..scenario.saving import rewritten
from ..scenario.settings import about_pumping, dropped_durations, split_units
from ..words import in_a_row
from .calls import call_on
from .fitting import FitRequest
from .runs import Runs, tests_with_readings

if TYPE_CHECKING:
    from ..decide.ranges.fitted import Fitted
    from ..estimate.fitting.joint_result import JointFit
    from ..estimate.fitting.result import Fit

JOINT_BASIS = Code("joint-basis", NOTE, "The forecast rests on one fit to several tests of the site.")
LONE_BASIS = Code(
    "lone-basis",
    WARNING,
    "A site's tests cannot be fitted together, so a forecast knows nothing of the others.",
    "Mend the error that it quotes.",
)


class Departures(NamedTuple):
    """How a forecast differs from its test."""

    settings: Mapping[str, Any]  # by dotted key
    own_keys: Sequence[str]  # in which it keeps its own value, though the fit has estimated one
    dropped_stops: Sequence[str]  # the keys of the test's durations, which do not hold for other pumping
    units: Mapping[str, Any]  # settings that change only how the result is printed


def departures_from(test: Scenario, changes: Mapping[str, Any], swept_keys: Sequence[str] = ()) -> Departures:
    """`changes` are the settings that the fit does not see. Of the swept keys, it does not see those of the pumping."""
    units, settings = split_units(changes)
    own_keys = [*settings, *filter(about_pumping, swept_keys)]
    stops = [key for key in dropped_durations(test, own_keys) if key not in own_keys]
    return Departures(dict.fromkeys(stops) | settings, own_keys, stops, units)


class Outlook(NamedTuple):
    """What is to be forecast."""

    scenario: Scenario
    study: Study  # with its files read, and without any estimates
    fitted: "Fitted | None" = None  # which puts those in


class SiteFit(NamedTuple):
    runs: Runs  # the tests that took part
    joint: "JointFit"


@dataclass(frozen=True)
class Basis:
    """A test's fit, and the model that was fitted. A fit may choose another than the scenario's, or assume a value."""

    scenario: Scenario  # of that model
    study: Study  # the same, with its files read
    fit: "Fit"
    site: SiteFit | None = None  # if the fit is this test's part of a joint one

    @property
    def log(self) -> Log:
        """Which tests a joint fit is to."""
        if self.site is None:
            return Log()
        names = [fit.study.test_name for fit in self.site.joint.fits]
        together = JOINT_BASIS.found(f"The fit is to {in_a_row(names)} together.", figures={"tests": names})
        return self.site.runs.log + Log([together])

    def outlook(self, departures: Departures, swept: Mapping[str, Any], reading: Log) -> Outlook:
        """The forecast goes on from the fitted model. `reading` takes what is found in its files."""
        from ..decide.ranges.fitted import Fitted

        scenario = self.scenario.with_settings(departures.settings).with_settings(swept)
        tested = forecast = self.study
        if departures.settings or swept:  # both are read alike, so that they differ only where the settings say so
            tested = read_files(self.scenario.study, Log(), with_data=False)
            forecast = read_files(scenario.study, reading, with_data=False)
        units = scenario.with_settings(departures.units).study.units
        return Outlook(scenario, forecast, Fitted(self.fit, tested, forecast, departures.own_keys, units))


def basis_of(
    test: Scenario,
    study: Study,
    request: FitRequest,
    set_keys: Sequence[str],
    swept: Mapping[str, Any],
    to_forecast: bool = True,
) -> Basis:
    """`study` is that of the `test`, with its readings. It has the `swept` values, and the fit holds them.

    A fit `to_forecast` from takes in all the tests of a site, unless the request says otherwise.
    """
    log = Log()
    site = None
    if request.joint:
        site = _fit_site(_tests_beside(test, request, swept), request, set_keys, swept, to_forecast)
    elif request.joint is None and to_forecast and study.part_of and study.series and not request.compare:
        site = _fit_site_if_possible(test, request, set_keys, swept, log)
    if site:
        fit = _part_of(site.joint, study)
        fitted = fit.start.site  # a joint fit knows only the places that were read
        model = study.with_site(ground=fitted.ground, boundaries=fitted.boundaries)
    else:
        fit = request.fit(study, set_keys, swept, to_forecast)
        fit.log.extend(log)
        model = replace(fit.start, fit=study.fit)  # how it was fitted is no part of the model
    return Basis(rewritten(test, study, model), model, fit, site)


def _tests_beside(test: Scenario, request: FitRequest, swept: Mapping[str, Any]) -> Runs:
    """All those of its site that have readings."""
    return tests_with_readings(call_on(test.whole(), set=swept), request.only)


def _fit_site(
    runs: Runs, request: FitRequest, set_keys: Sequence[str], swept: Mapping[str, Any], to_forecast: bool
) -> SiteFit:
    return SiteFit(runs, request.fit_jointly(runs, set_keys, swept, to_forecast))


def _fit_site_if_possible(
    test: Scenario, request: FitRequest, set_keys: Sequence[str], swept: Mapping[str, Any], log: Log
) -> SiteFit | None:
    """None if the test is the only one, or if a fault in another keeps it alone. That is then told."""
    try:
        runs = _tests_beside(test, request, swept)
        return _fit_site(runs, request, set_keys, swept, to_forecast=True) if len(runs.tests) > 1 else None
    except InputError as error:
        text = "The forecast rests on its own test alone, since the site's tests cannot be fitted together."
        log.add(LONE_BASIS.found(text, f"{error} With {option('joint', False)}, only this test is tried."))
        return None


def _part_of(joint: "JointFit", study: Study) -> "Fit":
    """One test at the joint estimates, with the findings and the misfit of them all."""
    fits = {fit.study.test_name: fit for fit in joint.fits}
    if study.test_name not in fits:
        why = f"{option('only')} leaves out all its readings." if study.has_data else "it has no readings."
        raise study.refusal(why, f"Pick a test that is fitted: {', '.join(fits)}.", kind=INVALID_OPTION)
    return replace(
        fits[study.test_name], log=joint.log, points=joint.points, rmse=joint.rmse, rmse_unit=joint.rmse_unit
    )
