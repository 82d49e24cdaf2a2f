"""The commands that start a scenario and forecast from it."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

import wellcalc

from ..kinds import TEST_TYPES
from . import flags
from .delivery import Output
from .flags import FILE, subcommand, switch, to_file, valued

if TYPE_CHECKING:
    from ..result import Result


@subcommand(
    "init",
    click.Argument(["file"], type=FILE, required=False),
    to_file("-o --output target", "Write it to this file."),
    switch("--layers", "Describe the ground layer by layer."),
    switch("--site", "Describe several wells and their tests."),
    switch("--force", "Replace the file if it exists."),
    *(click.Option([f"--{test}", "test"], flag_value=test, help=f"Start a {test} test.") for test in TEST_TYPES),
)
def init(output: Output, file: Path | None = None, target: Path | None = None, **keywords: Any) -> "Result":
    """A commented starter scenario that runs as it is.

    It is printed, or written to FILE.

    \b
    Examples:
      wellcalc init -o scenario.toml
      wellcalc init --slug > slug.toml
      wellcalc init --layers -o layers.toml
      wellcalc init --site --slug -o site.toml
    """
    path = target or file
    result = wellcalc.init(None if path == Path("-") else path, **keywords)
    if result.written_to:
        click.echo(f"Wrote {path}. Edit it, then run `wellcalc drawdown {path}`.", err=True)
    return result


@subcommand("drawdown", *flags.SCENARIO, flags.PEAK, flags.DIMENSIONLESS, *flags.RANGE, *flags.OUTPUT)
def drawdown(output: Output, **keywords: Any) -> "Result":
    """Drawdown in the well and at each observation.

    SCENARIO is a TOML file, or - for standard input.

    \b
    Examples:
      wellcalc drawdown scenario.toml --plot drawdown.png
      wellcalc drawdown -T 100 -S 1e-4 -Q 500 -r 30 -t "1 h",1,10
      wellcalc drawdown scenario.toml --sweep aquifer.anisotropy=0.01,0.1,1 -o sweep.csv
      wellcalc drawdown scenario.toml --peak --set "test.duration=1 h"
      wellcalc drawdown test.toml --fit -Q 800 -t "1 yr","20 yr"
    """
    return wellcalc.drawdown(readings=bool(output.plot), **keywords)


@subcommand(
    "flux",
    *flags.SCENARIO,
    switch("--profile", "Give the inflow along the screen, top first."),
    valued("--intervals", "N", "The profile's number of equal pieces. Default 10.", None, type=int),
    flags.DIMENSIONLESS,
    *flags.OUTPUT,
)
def flux(output: Output, profile: bool, **keywords: Any) -> "Result":
    """Flow from the aquifer into the well, and its running total.

    \b
    Examples:
      wellcalc flux --constant-head
      wellcalc flux -T 20 -S 1e-4 --radius 0.1 --drawdown 5 -t "1 min","1 h",1
      wellcalc flux scenario.toml --profile --intervals 8
    """
    return wellcalc.flux(profile=profile or "intervals" in keywords, **keywords)


@subcommand(
    "depletion",
    *flags.SCENARIO,
    valued("--per", "PERIOD", 'Give the volume in each period, such as "1 yr", and its share of what was pumped.'),
    flags.PEAK,
    *flags.RANGE,
    *flags.OUTPUT,
)
def depletion(output: Output, **keywords: Any) -> "Result":
    """What a stream or a river loses to the pumping.

    Gives the rate and its running total. Depletion goes on after the pump stops.

    \b
    Examples:
      wellcalc depletion scenario.toml --plot depletion.png
      wellcalc depletion scenario.toml --per "1 yr" -t "20 yr"
      wellcalc depletion scenario.toml --peak
    """
    return wellcalc.depletion(**keywords)


@subcommand(
    "steady",
    *flags.SCENARIO,
    valued(
        "--within", "VALUE", "The difference that counts: a drawdown with its unit, or dimensionless. Default 1e-5."
    ),
    flags.DIMENSIONLESS,
    *flags.OUTPUT,
)
def steady(output: Output, **keywords: Any) -> "Result":
    """The steady drawdown and rate, and how soon they are reached.

    Also gives when the boundary is first felt, or says why there is no steady state.

    \b
    Examples:
      wellcalc steady scenario.toml
      wellcalc steady scenario.toml --within "1 cm"
    """
    return wellcalc.steady(**keywords)


@subcommand("solvers", *flags.OUTPUT)
def solvers(output: Output) -> "Result":
    """The solvers, what each honours, and its paper.

    \b
    Examples:
      wellcalc solvers
      wellcalc drawdown scenario.toml --sweep solver.name=auto,theis
    """
    return wellcalc.list_solvers()


@subcommand("schema", to_file("-o --output target", "Write it to this file."))
def schema(output: Output, target: Path | None = None) -> "Result":
    """A JSON Schema of scenarios, with which an editor completes and checks keys.

    \b
    Examples:
      wellcalc schema -o wellcalc.schema.json
    """
    return wellcalc.schema(None if target == Path("-") else target)
