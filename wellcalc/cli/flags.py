"""The flags that commands share. A flag's name is that of its keyword in the API."""

import shlex
import warnings
from collections.abc import Callable
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click
from click import Argument, Option

from ..errors import INVALID_OPTION, InputError, WellcalcWarning
from ..frontend import using, watching
from ..kinds import TEST_TYPES
from ..output.figures import AXES
from . import completion
from .delivery import Output
from .messages import CommandLine, ProgressDisplay
from .values import as_drawdowns, as_settings, as_sweeps, as_value, parse_setting

if TYPE_CHECKING:
    from ..result import Result

FILE = click.Path(path_type=Path, readable=False)

_QUICK = {
    "-T": "aquifer.transmissivity",
    "-S": "aquifer.storativity",
    "-K": "aquifer.conductivity",
    "-b": "aquifer.thickness",
    "-Q": "test.rate",
    "--drawdown": "test.drawdown",
    "--displacement": "test.displacement",
    "--radius": "well.radius",
    "--casing-radius": "well.casing_radius",
    "--screen": "well.screen",
    "-t": "times.values",
    "--solver": "solver.name",
}
_METAVARS = {"--screen": "TOP,BOTTOM", "-t": "T1,T2,...", "--solver": "NAME"}


def switch(flag: str, help: str) -> Option:
    return Option([flag], is_flag=True, help=help)


def valued(flag: str, metavar: str, help: str, parse: Callable[..., Any] | None = as_value, **others: Any) -> Option:
    """`flag` may be followed by the name of its keyword."""
    return Option(flag.split(), metavar=metavar, help=help, callback=parse, **others)


def repeated(flag: str, metavar: str, help: str, parse: Callable[..., Any] | None = None) -> Option:
    completed = completion.keys if metavar.startswith("KEY") else completion.tests if flag == "--test" else None
    return valued(flag, metavar, help, parse, multiple=True, shell_complete=completed)


def to_file(flag: str, help: str) -> Option:
    return valued(flag, "FILE", help, None, type=FILE)


SETTINGS = [
    repeated("--test", "NAME", "Use only this one of a site's tests; repeatable."),
    repeated("--set", "KEY=VALUE", "Set a dotted key; KEY= removes it.", as_settings),
    *(switch(f"--{test}", f"Make it a {test} test.") for test in TEST_TYPES),
    *(
        valued(f"{flag} {key.replace('.', '_')}", _METAVARS.get(flag, "VALUE"), f"Set {key}.", None)
        for flag, key in _QUICK.items()
    ),
    Option(
        ["--thinning/--no-thinning"],
        default=None,
        help="Whether the aquifer thins as it drains. Default: under a water table, unless a solver is named.",
    ),
    repeated("-r distances", "DISTANCE", "Add an observation; repeatable."),
]
_SWEEP = repeated("--sweep", "KEY=V1,V2", "Repeat the run for each value.", as_sweeps)
ONE_SCENARIO = Argument(["scenario"], required=False, shell_complete=completion.files)
SEVERAL_SCENARIOS = Argument(["scenario"], nargs=-1, shell_complete=completion.files)
SCENARIO = [ONE_SCENARIO, _SWEEP, *SETTINGS]
SCENARIOS = [SEVERAL_SCENARIOS, _SWEEP, *SETTINGS]
DIMENSIONLESS = switch("--dimensionless", "Print the papers' dimensionless quantities.")
WINDOW = [
    valued("--from from_", "TIME", "Use no reading before this time."),
    valued("--to", "TIME", "Use no reading after this time."),
    repeated("--only", "NAME", "Use only this series; repeatable."),
    switch("--as-given", "Take every reading and time as written, and mend none."),
]
KEYS = [
    repeated("--free", "KEY", "A key to estimate, in place of fit.free; repeatable."),
    repeated("--fix", "KEY", "Hold this key at the scenario's value, or `all`; repeatable."),
]
FITTING = [
    *KEYS,
    switch("--robust", "Pass over readings that lie far off the model, and list them."),
    *WINDOW,
]
JOINT = switch("--joint", "Fit all the tests of a site together, with one set of properties.")
JOINT_BASIS = Option(
    ["--joint/--no-joint"],
    default=None,
    help="Whether all the tests of a site are fitted together. Default: for a yield or a forecast.",
)
COMPARE = switch("--compare", "Fit the models that suit the test, rank them by AICc, and go on with the best.")
FORECAST = repeated("--forecast", "KEY=VALUE", "Like --set, but after the fit; repeatable.", as_settings)
RANGE = [
    switch("--fit", "Fit the data first, and give a 95 % range. Flags for times and pumping touch only the forecast."),
    JOINT_BASIS,
    FORECAST,
    *FITTING,
]
PEAK = switch("--peak", "Give each column's true largest value up to the last time, and when.")
LIMITS = [
    repeated(
        "--limit",
        "NAME=DRAWDOWN",
        "Never passed; negative for a rise. A well's NAME alone: its available drawdown. For a stream's NAME, the "
        "largest rate that it may lose. Repeatable.",
        as_drawdowns,
    ),
    repeated("--reach", "NAME=DRAWDOWN", "To be reached by then; repeatable.", as_drawdowns),
    valued("--safety", "SHARE", "Take this share off each limit, as 0.3 or 30%."),
]
TARGETS = [
    *LIMITS,
    repeated("--hold", "NAME", "A well that keeps its own pumping; repeatable."),
    switch("--schedule", "Scale the scenario's own steps and seasons, in place of a constant rate."),
]
QUIET = Option(["-q", "--quiet"], is_flag=True, help="Show warnings only: no notes and no progress.")
OUTPUT = [
    Option(
        ["--format"],
        type=click.Choice(["table", "csv", "json"], case_sensitive=False),
        help="Default: a table on a terminal, CSV in a pipe, by extension with -o.",
    ),
    to_file("-o --output path", "Write the result to this file."),
    switch("--decimal-comma", "Write CSV with ; between cells and , in numbers."),
    to_file("--plot", "Draw the result as .png, .svg or .pdf."),
    Option(["--axes"], type=click.Choice(list(AXES), case_sensitive=False), help="Of a --plot against time."),
    Option(["-v", "--verbose"], is_flag=True, help="Show every note, and the solver, its error and the time."),
    QUIET,
]


class Subcommand(click.Command):
    """Its function gets the output flags as `output` and the others that were given as keywords, and calls the API."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        ctx.meta["typed"] = shlex.join(["wellcalc", str(self.name), *args])
        return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> None:
        flags = dict(ctx.params)
        output = Output(**{name: flags.pop(name) for name in Output.__annotations__ if name in flags})
        if "scenario" in flags:
            named = flags["scenario"]
            flags["scenario"] = [named] if isinstance(named, str) else list(named or ())
            flags["set"] = _quick_settings(flags) | flags["set"]
        given = {name: value for name, value in flags.items() if value is not None and value not in ((), {})}
        with using(CommandLine(ctx.meta["typed"])), warnings.catch_warnings():
            warnings.simplefilter("ignore", WellcalcWarning)  # they are delivered with the result
            output.check(others=[flags.get("save"), flags.get("residuals")])
            with closing(ProgressDisplay()) as display, watching(progress=None if output.quiet else display.show):
                result = self.callback(output, **given)  # type: ignore[misc]
            output.deliver(result, in_brief="scenario" in flags)  # `record` is there to tell of its file


def subcommand(name: str, *flags: click.Parameter) -> Callable[[Callable[..., "Result"]], click.Command]:
    return lambda function: Subcommand(name, callback=function, params=list(flags), help=function.__doc__)


def _quick_settings(flags: dict[str, Any]) -> dict[str, Any]:
    """Take the quick flags out, and return the dotted keys that they set."""
    tests = [test for test in TEST_TYPES if flags.pop(test.replace("-", "_"))]
    if len(tests) > 1:
        raise InputError(f"--{tests[0]} and --{tests[1]} exclude each other.", "Give one.", kind=INVALID_OPTION)
    typed = {key: flags.pop(key.replace(".", "_")) for key in _QUICK.values()}
    if typed[_QUICK["-T"]] is not None and typed[_QUICK["-K"]] is not None:
        raise InputError("-T and -K exclude each other.", "Give -T, or -K with the thickness -b.", kind=INVALID_OPTION)
    settings = {key: parse_setting(key, text) for key, text in typed.items() if text is not None}
    return {"test.type": tests[0]} | settings if tests else settings
