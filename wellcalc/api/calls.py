"""What every public function begins and ends with: the scenarios that it names, and the warnings that it issues."""

import functools
import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ParamSpec, TypedDict, TypeVar

from ..errors import INVALID_OPTION, InputError
from ..findings import NOTE, WARNING, Code
from ..frontend import command, issue_warning, new_call, option
from ..log import Log
from ..result import Result
from ..scenario.document import Scenario, plain
from ..scenario.reading import read_scenario
from ..scenario.settings import describe_aquifer, observed_at, thinning_set
from ..scenario.sites import scenario_from
from ..scenario.templates import type_curve_tree
from .arguments import checked
from .slug_events import with_each_slug
from .values import listed

Source = Scenario | Mapping[str, Any] | str | os.PathLike[str]
Sources = Source | Sequence[Source]
AnyResult = TypeVar("AnyResult", bound=Result)
Arguments = ParamSpec("Arguments")

_DEFAULT_FILE = "scenario.toml"

DEFAULT_SCENARIO = Code(
    "default-scenario",
    NOTE,
    f"No scenario was named, so the working folder's {_DEFAULT_FILE} was read.",
    "Name the scenario, if another is meant.",
)
TYPE_CURVE = Code(
    "type-curve",
    NOTE,
    "There is no scenario, so the result is the test's dimensionless type curve.",
    "Start a scenario, or give the aquifer's properties.",
)


class Changes(TypedDict, total=False):
    """The keywords of every function that takes a scenario."""

    set: Mapping[str, Any]  # dotted keys and their values; None removes a key
    sweep: Mapping[str, Sequence[Any]]  # dotted keys, and the values for which to repeat the run
    distances: Sequence[float | str]  # of further observations
    test: str | Sequence[str | int]  # the names of those of a site's tests to use
    thinning: bool | None  # sets `aquifer.thinning`, or the first layer's; None leaves it


@dataclass(frozen=True, kw_only=True)
class Call:
    """What a function is asked to work on."""

    scenarios: list[Scenario]  # with the call's changes; a site is one scenario
    set_keys: list[str]  # those that the call gives a value
    sweeps: dict[str, list[Any]]
    picks_tests: bool
    is_type_curve: bool
    files: list[Path]  # that the scenarios name as they were written, which no result may replace
    log: Log

    @property
    def is_of_one_scenario(self) -> bool:
        return len(self.scenarios) == 1 and not self.sweeps

    def refuse_several_scenarios(self, **options: object) -> None:
        """For options that serve one scenario, with all its tests."""
        if (used := names_used(options)) and not self.is_of_one_scenario:
            raise InputError(
                f"{option(used[0])} takes one scenario and no {option('sweep')}.",
                "Run each on its own.",
                kind=INVALID_OPTION,
            )


def call_on(
    sources: Sources,
    *,
    may_be_type_curve: bool = False,
    set: Mapping[str, Any] | None = None,
    sweep: Mapping[str, Sequence[Any]] | None = None,
    distances: Sequence[float | str] = (),
    test: str | Sequence[str | int] = (),
    thinning: bool | None = None,
) -> Call:
    """An empty list of sources stands for the default file, or else the settings alone, or else the type curve."""
    settings = dict(set or {})
    sweeps = {key: _swept_values(key, values) for key, values in (sweep or {}).items()}
    picked = list(dict.fromkeys(map(str, listed(test))))
    log = Log()
    is_type_curve = False
    if not isinstance(sources, list | tuple):
        written = [scenario_of(sources)]
    elif sources:
        written = [scenario_of(source) for source in sources]
    elif not describe_aquifer(settings) and Path(_DEFAULT_FILE).exists():
        log.add(DEFAULT_SCENARIO.found(f"The scenario is ./{_DEFAULT_FILE}."))
        written = [read_scenario(_DEFAULT_FILE)]
    elif (tree := type_curve_tree(settings)) is None:
        written = [Scenario({}, "command line", Path())]
    elif may_be_type_curve:
        advice = f"To describe a real well, start a scenario with {command('init')}, or set the aquifer's properties."
        log.add(TYPE_CURVE.found("With no scenario, this is the dimensionless type curve.", advice))
        written = [Scenario(tree, "type curve", Path())]
        is_type_curve = True
    else:
        raise InputError(
            f"No scenario is named, and there is no ./{_DEFAULT_FILE}.",
            f"Give its path, or start one with {command('init')}.",
        )
    return Call(
        scenarios=[
            with_each_slug(scenario, observed_at(scenario, listed(distances)) | settings, picked).with_settings(
                thinning_set(scenario, thinning)
            )
            for scenario in written
        ],
        set_keys=[key for key, value in settings.items() if value is not None],
        sweeps=sweeps,
        picks_tests=bool(picked),
        is_type_curve=is_type_curve,
        files=[path for scenario in written for path in scenario.files],
        log=log,
    )


def _swept_values(key: str, given: Any) -> list[Any]:
    values = [plain(value) for value in listed(given)]
    if not values:
        raise InputError(
            f"{option('sweep', key)}: there are no values.", "Give at least one.", kind=INVALID_OPTION, key=key
        )
    return values


def scenario_of(source: object) -> Scenario:
    if isinstance(source, Scenario):
        return source
    if isinstance(source, Mapping):
        return scenario_from(plain(source), "scenario", Path())
    if isinstance(source, str | os.PathLike):
        return read_scenario(os.fspath(source))
    raise InputError(f"A scenario is a path or a dict, not {type(source).__name__}.")


def names_used(options: Mapping[str, object]) -> list[str]:
    return [name for name, value in options.items() if value]


def public(function: Callable[Arguments, AnyResult]) -> Callable[Arguments, AnyResult]:
    """Its arguments are checked, its progress starts afresh, and its warnings are issued at the caller's line."""
    checked_function = checked(function)

    @functools.wraps(function)
    def call(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> AnyResult:
        with new_call():
            result = checked_function(*arguments, **keywords)
        for finding in result.log.only(WARNING).findings:
            issue_warning(finding, stacklevel=2)
        return result

    return call
