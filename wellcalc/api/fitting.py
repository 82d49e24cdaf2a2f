"""The keywords of a fit, and forecasts that are made from one."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from ..errors import InputError
from ..estimate.window import Window, series_in
from ..frontend import option
from ..log import Log
from ..model.study import Study
from ..records.reading import read_files
from ..scenario.document import Scenario
from ..scenario.settings import about_pumping, dropped_durations, split_units
from .runs import Analyses, Changes, Found, Runs, Sources
from .values import Value, listed, time_of

if TYPE_CHECKING:
    from ..decide.ranges.fitted import Fitted
    from ..estimate.fitting.joint_result import JointFit
    from ..estimate.fitting.result import Fit


class Readings(Changes, total=False):
    """The keywords of every function that works on measurements."""

    only: str | Sequence[str]  # the series to use
    from_: Value | None
    to: Value | None


class Fitting(Readings, total=False):
    """The keywords of every function that can fit."""

    free: str | Sequence[str] | None  # the keys to estimate
    fix: str | Sequence[str] | None  # keys to hold at the scenario's values, or "all"
    robust: bool  # pass over outliers
    joint: bool  # fit all the tests of a site together


@dataclass(frozen=True)
class FitRequest:
    """Which readings count, and what is fitted to them."""

    free: Any = None
    only: Any = None
    from_: Any = None
    to: Any = None
    fix: Any = None
    robust: bool = False
    compare: bool = False
    joint: bool = False

    @classmethod
    def split(cls, keywords: Mapping[str, Any], kind: type, **named: Any) -> tuple["FitRequest", dict[str, Any]]:
        """The request, and the keywords that are left. `kind` declares the keywords that the function takes."""
        own = {
            name: value
            for name, value in keywords.items()
            if name in kind.__annotations__.keys() - Changes.__annotations__
        }
        return cls(**own, **named), {name: value for name, value in keywords.items() if name not in own}

    def given(self) -> list[str]:
        """The options that were used."""
        return [name.rstrip("_") for name, value in vars(self).items() if value is not False and listed(value)]

    def window(self, study: Study) -> Window:
        first, last = time_of(study, "from", self.from_), time_of(study, "to", self.to)
        if first is not None and last is not None and first > last:
            raise InputError(
                f"{option('from', self.from_)} comes after {option('to', self.to)}. Swap them, or check their units."
            )
        only = listed(self.only)
        if site := study.part_of:  # a name may be that of another test's series
            elsewhere = {*site.wells, *site.observations, "inflow"} - {each.name for each in study.series}
            only = [name for name in only if name not in elsewhere] or only
        return Window(only, first, last)

    def fit(self, study: Study, swept: Iterable[str] = (), settings: Iterable[str] = ()) -> "Fit":
        """`swept` keys are held, or each run would give the same answer. `settings` are the keys that the call set."""
        from ..estimate.fitting.compare import compare_models
        from ..estimate.fitting.fit import fit_study

        if self.joint:
            raise InputError(f"{option('joint', True)} has no place here, where each test is fitted alone.")
        study = self._narrowed(study)
        fit = (compare_models if self.compare else fit_study)(study, listed(self.free), [*listed(self.fix), *swept])
        fit.log.note(*_about_starts([fit], settings))
        return fit

    def fit_jointly(self, runs: Analyses, swept: Iterable[str] = ()) -> "JointFit":
        """One fit to all the tests of the site that `runs` holds."""
        from ..estimate.fitting.joint import fit_jointly

        runs.refuse_several_files(joint=True)
        if self.compare:
            raise InputError(f"{option('joint', True)} fits one model. Compare models on one test, and state the best.")
        if runs.scenarios[0].study.part_of is None:
            raise InputError(
                f"{runs.scenarios[0].source}: {option('joint', True)} fits the [[test]] tables of a site together, and "
                "this scenario has none. Leave it out."
            )
        read = runs.collect(lambda _, study, log: (study, log), with_data=True)
        fit = fit_jointly([self._narrowed(study) for study, _ in read], listed(self.free), [*listed(self.fix), *swept])
        fit.log = Log.of_parts([(study.test_name, log) for study, log in read]) + fit.log
        fit.log.note(*_about_starts(fit.fits, runs.settings))
        return fit

    def _narrowed(self, study: Study) -> Study:
        study = replace(study, series=tuple(series_in(study, self.window(study))))
        return replace(study, fit=replace(study.fit, robust=True)) if self.robust else study


def _about_starts(fits: Sequence["Fit"], settings: Iterable[str]) -> list[str]:
    return [
        f"{key} is fitted, so the value given served only as a start. {option('fix', key)} holds it."
        for key in settings
        if any(each.is_among(fit.study, [key]) for fit in fits for each in fit.misfit.parameters)
    ]


def refuse_fit_keywords(request: FitRequest, forecast: Mapping[str, Any] | None) -> None:
    for name in [*request.given(), *(["forecast"] if forecast else [])]:
        raise InputError(f"{option(name)} goes with {option('fit', True)}. Add that, or leave it out.")


class Forecasts:
    """Runs that are forecast from a fit. The scenario's pumping is the test's, so changes to it are the forecast's."""

    def __init__(
        self, sources: Sources, request: FitRequest, forecast: Mapping[str, Any], changes: dict[str, Any]
    ) -> None:
        settings = changes.get("set") or {}
        pumping = {key: value for key, value in settings.items() if about_pumping(key)}
        others = {key: value for key, value in settings.items() if key not in pumping}
        changes = changes | {"set": others}
        self.runs = runs = Runs(sources, **changes)
        if len(runs.named) > 1:
            raise InputError(f"{option('fit', True)} takes one scenario. Run each on its own.")
        runs.refuse_several_tests(fit=True)
        tested = runs.scenarios[0]
        if not tested.study.is_driven:  # then the changes are what describes the test
            tested, pumping = tested.with_settings(pumping), {}
        if own := [*pumping, *filter(about_pumping, runs.sweeps)]:
            runs.log.note(f"The fit keeps the test's pumping; {', '.join(own)} is the forecast's alone.")
        self._printing, forecast = split_units(forecast)
        self._own = [*own, *forecast]
        if stops := {key: None for key in dropped_durations(tested, self._own) if key not in self._own}:
            runs.log.note(f"The forecast's pumping does not stop at the test's {', '.join(stops)}.")
        runs.scenarios = [tested.with_settings({**stops, **pumping, **forecast})]
        runs.files += tested.files
        self._tested, self._request, self._fits = tested, request, dict[str, tuple[Study, "Fit"]]()

    def each(self, compute: Callable[[Scenario, Study, "Fitted"], Found], draw: Callable[[Any], Any]) -> Found:
        return self.runs.each(lambda scenario, study: compute(scenario, study, self._fitted(scenario, study)), draw)

    def _fitted(self, scenario: Scenario, forecast: Study) -> "Fitted":
        """Runs that share a test share its fit."""
        from ..decide.ranges.fitted import Fitted

        shared = {key: scenario.as_given(key) for key in self.runs.sweeps if not about_pumping(key)}
        if repr(shared) not in self._fits:
            tested = read_files(self._tested.with_settings(shared).study, log := Log(), with_data=True)
            if self._request.joint:
                fit = self._part_of_joint_fit(tested.test_name, shared)
            else:
                fit = self._request.fit(tested, shared, self.runs.settings)
                fit.log = log + fit.log
            self._fits[repr(shared)] = tested, fit
        tested, fit = self._fits[repr(shared)]
        return Fitted(fit, tested, forecast, self._own, scenario.with_settings(self._printing).study.units)

    def _part_of_joint_fit(self, test: str, swept: Mapping[str, Any]) -> "Fit":
        """All the site's tests are fitted, and the one that is picked gives the forecast its well."""
        runs = Analyses(self._tested.whole(), set=swept).reading(self._request.only)
        runs.settings = self.runs.settings
        joint = self._request.fit_jointly(runs, swept)
        fits = dict(joint.runs)
        if test not in fits:
            raise self._tested.study.refusal(f"it has no readings. Pick a test that has: {', '.join(fits)}.")
        fit = replace(fits[test], log=runs.log + joint.log, points=joint.points, rmse=joint.rmse)
        fit.rmse_unit = joint.rmse_unit
        fit.log.note(f"The fit is to {', '.join(fits)} together.")
        return fit
