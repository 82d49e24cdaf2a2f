"""Running a command over each scenario and swept value."""

import functools
import itertools
import math
import os
import warnings
from collections.abc import Callable, Mapping, Sequence
from contextlib import nullcontext
from pathlib import Path
from typing import Any, ParamSpec, Self, TypedDict, TypeVar, cast

from ..errors import InputError, WellcalcWarning
from ..frontend import command, new_call, option, step
from ..log import Log
from ..model.study import Study
from ..records.reading import read_files
from ..result import MAX_VALUES, Result, cells
from ..scenario.document import Scenario, plain
from ..scenario.listing import swept_value
from ..scenario.reading import read_scenario
from ..scenario.settings import describe_aquifer, observed_at
from ..scenario.sites import scenario_from
from ..scenario.templates import type_curve_tree
from .sweeps import TEST, Run, stack
from .values import listed

Source = Scenario | Mapping[str, Any] | str | os.PathLike[str]
Sources = Source | Sequence[Source]
Found = TypeVar("Found", bound=Result)
Outcome = TypeVar("Outcome")
Arguments = ParamSpec("Arguments")

MAX_RUNS = 10_000
_DEFAULT_FILE = "scenario.toml"


class Changes(TypedDict, total=False):
    """The keywords of every function that takes a scenario."""

    set: Mapping[str, Any]  # dotted keys and their values; None removes a key
    sweep: Mapping[str, Sequence[Any]]  # dotted keys, and the values for which to repeat the run
    distances: Sequence[float | str]  # of further observations
    test: str | Sequence[str]  # the names of those of a site's tests to use


def public(function: Callable[Arguments, Found]) -> Callable[Arguments, Found]:
    """Issue the result's warnings at the caller's line."""

    @functools.wraps(function)
    def call(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Found:
        with new_call():
            result = function(*arguments, **keywords)
        for warning in result.warnings:
            warnings.warn(warning, WellcalcWarning, stacklevel=2)
        return result

    return call


def scenario_of(source: Source) -> Scenario:
    if isinstance(source, Mapping):
        return scenario_from(plain(source), "scenario", Path())
    if isinstance(source, str | os.PathLike):
        return read_scenario(os.fspath(source))
    if not isinstance(source, Scenario):
        raise InputError(f"A scenario is a path or a dict, not {type(source).__name__}.")
    return source


class Runs:
    """The scenarios that a call names, with its changes. An empty list names none, and leaves the choice to this.

    `named` holds them as they were given, and `scenarios` has one for each of their tests.
    """

    def __init__(
        self,
        sources: Sources,
        type_curve: bool = False,
        /,
        *,
        set: Mapping[str, Any] | None = None,
        sweep: Mapping[str, Sequence[Any]] | None = None,
        distances: Sequence[float | str] = (),
        test: str | Sequence[str] = (),
    ) -> None:
        """`type_curve` allows that in place of a scenario."""
        self.log, self.is_type_curve = Log(), False
        self.settings = [key for key, value in (set or {}).items() if value is not None]
        self.sweeps = {key: [plain(each) for each in listed(values)] for key, values in (sweep or {}).items()}
        for key in (key for key, values in self.sweeps.items() if not values):
            raise InputError(f"{option('sweep', key)}: there are no values. Give at least one.")
        named = [
            scenario_of(each) for each in (sources if isinstance(sources, list | tuple) else [cast(Source, sources)])
        ]
        named = named or [self._unnamed(set or {}, type_curve)]
        self.files = [path for each in named for path in each.files]
        picked = list(dict.fromkeys(map(str, listed(test))))
        self.named = [
            each.picking(picked).with_settings(observed_at(each, listed(distances)) | dict(set or {})) for each in named
        ]
        self.scenarios = [test for each in self.named for test in each.tests(self._of_readings)]
        # A site's table of estimates has the same form however many tests it holds, unless one is picked.
        self._by_test = len(self.scenarios) > len(named) or (self._of_readings and not picked)
        if self._of_readings:
            self._pass_over_unread()

    @functools.cached_property
    def _of_readings(self) -> bool:
        return False

    def _pass_over_unread(self) -> None:
        unread = [each for each in self.scenarios if each.study.part_of and not each.study.has_data]
        names = ", ".join(each.study.test_name for each in unread)
        if len(unread) == len(self.scenarios):
            raise InputError(
                f"{unread[0].source}: there are no readings of {names}. Add them to the [[test]], as in "
                f'readings = {{ "{unread[0].study.well.name}" = "file.csv" }}.'
            )
        if unread:
            self.log.note(f"Left out, for want of readings: {names}.")
            self.scenarios = [each for each in self.scenarios if each not in unread]

    def _unnamed(self, settings: Mapping[str, Any], type_curve: bool) -> Scenario:
        """The settings alone, or the default file, or the type curve."""
        if not describe_aquifer(settings) and Path(_DEFAULT_FILE).exists():
            self.log.note(f"Reading ./{_DEFAULT_FILE}.")
            return read_scenario(_DEFAULT_FILE)
        curve = type_curve_tree(settings)
        if curve is None:
            return Scenario({}, "command line", Path())
        if not type_curve:
            raise InputError(
                f"No scenario is named, and there is no ./{_DEFAULT_FILE}. Give its path, or start one with "
                f"{command('init')}."
            )
        self.is_type_curve = True
        self.log.note(
            "With no scenario, this is the dimensionless type curve. To describe a real well, "
            f"start a scenario with {command('init')}, or set the aquifer's properties."
        )
        return Scenario(curve, "type curve", Path())

    def refuse_several(self, **given: object) -> None:
        """For options that serve one run only."""
        self.refuse_several_files(**given)
        self.refuse_several_tests(**given)

    def refuse_several_tests(self, **given: object) -> None:
        """For options that serve one test. The example in the message is a pumping test, if there is one."""
        for name in filter(given.get, given):
            if len(self.scenarios) > 1:
                studies = [each.study for each in self.scenarios]
                example = option("test", ([each for each in studies if each.test.rate] or studies)[0].test_name)
                raise InputError(f"{option(name)} takes one of a site's tests. Pick it, as in {example}.")

    def refuse_several_files(self, **given: object) -> None:
        """For options that serve one scenario, with all its tests."""
        for name in filter(given.get, given):
            if len(self.named) > 1 or self.sweeps:
                raise InputError(f"{option(name)} takes one scenario and no {option('sweep')}. Run each on its own.")

    def each(
        self, compute: Callable[[Scenario, Study], Found], draw: Callable[[Any], Any] | None, with_data: bool = False
    ) -> Found:
        """One run's result, or those of several stacked. `compute` gets each study with its files read."""
        return self.each_way("", {"": compute}, draw, with_data)

    def each_way(
        self,
        heading: str,
        ways: Mapping[str, Callable[[Scenario, Study], Found]],
        draw: Callable[[Any], Any] | None,
        with_data: bool,
        suits: Callable[[str, Study], bool] = lambda name, study: True,
    ) -> Found:
        """Like `each`, for several computations by name. The names lead the rows, under `heading`.

        Each passes over those of a site's tests that it does not suit, and is refused if it `suits` none.
        """
        if not ways:
            raise InputError(f"{option(heading)}: there is none. Give at least one.")
        runs, results, size = list[Run](), list[Result](), 0

        def add(name: str, run: Run, study: Study, log: Log) -> tuple[Scenario, Study] | None:
            """Returns the test if it is passed over."""
            nonlocal size
            if study.part_of and not suits(name, study):
                return run.scenario, study
            runs.append(run._replace(labels=[cells(heading, [name]), *run.labels]) if len(ways) > 1 else run)
            results.append(result := ways[name](run.scenario, study))
            result.log = log + result.log
            if runs[-1].labels:
                columns = result.stackable()
                size += len(columns[0].values) * (len(columns) + len(runs[-1].labels))
            if size > MAX_VALUES:
                raise study.refusal(
                    f"the first {len(runs):,} of {len(ways) * len(self._runs):,} runs already pass the limit of 10 "
                    "million output values. Ask for fewer runs, times or points."
                )
            return None

        for name in ways:
            unsuited = list(filter(None, self.collect(functools.partial(add, name), with_data)))
            if len(unsuited) == len(self._runs):
                ways[name](*unsuited[0])  # its own refusal says best what is lacking
                raise unsuited[0][1].refusal(f"{name} does not suit it. Choose another {option(heading)}.")
            if unsuited:
                names = ", ".join(dict.fromkeys(study.test_name for _, study in unsuited))
                self.log.note(f"Left out, since {name} does not suit them: {names}.")
        whole = stack(runs, results) if runs[0].labels else results[0]
        return cast(Found, self.finished(whole, draw))

    def collect(self, compute: Callable[[Run, Study, Log], Outcome], with_data: bool) -> list[Outcome]:
        """`compute` gets each run, its study with the files read, and what the reading had to say."""
        found, total = [], len(self._runs)
        for number, run in enumerate(self._runs):
            with step(f"run {number + 1} of {total}", number, total) if total > 1 else nullcontext():
                self.files += run.scenario.files
                found.append(compute(run, read_files(run.scenario.study, log := Log(), with_data), log))
        return found

    def finished(self, result: Found, draw: Callable[[Any], Any] | None) -> Found:
        """The result with the call's own notes, the files that were read, and its picture."""
        result.log, result.files, result.draw = self.log + result.log, list(dict.fromkeys(self.files)), draw
        return result

    @functools.cached_property
    def _runs(self) -> list[Run]:
        """Every scenario with every combination of values; the last key varies fastest."""
        if (total := len(self.scenarios) * math.prod(map(len, self.sweeps.values()))) > MAX_RUNS:
            raise InputError(
                f"{option('sweep')} asks for {total:,} runs, past the limit of {MAX_RUNS:,}. Give fewer values."
            )
        runs = []
        for scenario, values in itertools.product(self.scenarios, itertools.product(*self.sweeps.values())):
            settings = dict(zip(self.sweeps, values, strict=True))
            varied = scenario.with_settings(settings)
            labels = [cells("scenario", [scenario.source])] if len(self.named) > 1 else []
            if self._by_test and scenario.study.part_of:
                labels.append(cells(TEST, [scenario.study.test_name]))
            for key, written in settings.items():
                value, unit = swept_value(varied, key, written)
                labels.append(cells(key, [value], unit))
            runs.append(Run(varied, labels))
        return runs


class Analyses(Runs):
    """Runs that work on readings. Of a site they take the tests that have some, and the places that those read."""

    @functools.cached_property
    def _of_readings(self) -> bool:
        return True

    def reading(self, only: str | Sequence[str] | None) -> Self:
        """Without those of a site's tests that have none of the series named, unless no test has one."""

        def has_one(study: Study) -> bool:
            read = [place.name for place in study.site.places if place.data] + ["inflow"] * bool(study.test.data)
            return not study.part_of or any(name in read for name in listed(only))

        kept = [each for each in self.scenarios if has_one(each.study)]
        if listed(only) and kept and len(kept) < len(self.scenarios):
            names = ", ".join(each.study.test_name for each in self.scenarios if each not in kept)
            self.log.note(f"Left out by {option('only')}: {names}.")
            self.scenarios = kept
        return self


class AnalysesOrForecasts(Analyses):
    """Plain runs, if no test has readings."""

    @functools.cached_property
    def _of_readings(self) -> bool:
        return any(test.study.has_data for each in self.named for test in each.tests(only_read=True))
