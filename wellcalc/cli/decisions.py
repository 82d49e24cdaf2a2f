"""The commands that lead to a decision: a yield, a map and a report."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

import wellcalc

from ..errors import INVALID_OPTION, InputError
from ..kinds import YIELD_METHODS
from . import flags
from .delivery import Output
from .flags import subcommand, switch, to_file, valued
from .values import as_list

if TYPE_CHECKING:
    from ..result import Result

_AT = "How long the pumping lasts; inf for the steady state."


@subcommand(
    "yield",
    valued("--at", "TIME", _AT),
    *flags.TARGETS,
    valued(
        "--method",
        "NAME",
        "See above; repeatable.",
        None,
        multiple=True,
        type=click.Choice(YIELD_METHODS, case_sensitive=False),
    ),
    to_file("--save", "Write the scenario with these rates, for map and drawdown."),
    *flags.RANGE,
    *flags.SCENARIO,
    *flags.OUTPUT,
)
def yield_(output: Output, **keywords: Any) -> "Result":
    """The largest constant rate that keeps every limit on drawdown and depletion, also after the pump stops.

    With --reach, the smallest that lowers each point that far. A well field's rates are scaled together, and steps
    and durations are set aside unless --schedule keeps them. With no --limit or --reach, each well's available drawdown
    is its limit.

    --method is model, the default, or a formula on the pumped well's own readings: straight-line, farvolden or
    modified-moell. Check a formula against the rule in force.

    \b
    Examples:
      wellcalc yield scenario.toml --limit well=12 --limit OW1="50 cm" --at "20 yr"
      wellcalc yield test.toml --fit --safety 30% --at "20 yr"
      wellcalc yield test.toml --method straight-line --safety 30% --at "100 d" --plot line.png
      wellcalc yield scenario.toml --schedule --limit OW1=0.5 --limit creek="4 L/s" --at "20 yr"
      wellcalc yield pit.toml --reach centre=4 --at "30 d" --save pumped.toml
    """
    return wellcalc.safe_yield(**keywords)


@subcommand(
    "map",
    valued("--at", "TIME", "inf for the steady state. Default: the last time while pumping."),
    valued("--extent", "XMIN,XMAX,YMIN,YMAX", "The grid, edges included. Default: round the wells.", as_list),
    valued("--spacing", "LENGTH", "Between points. Default: 100 to 300 along the longer side."),
    valued(
        "--depth", "DEPTH", "Or TOP,BOTTOM for a mean. Default: the water table, else the mean over depth.", as_list
    ),
    valued("--layer", "NAME", "In layered ground: the layer to map. Default: the one that is pumped."),
    switch("--section", "Give distance against depth, in place of the plan."),
    valued("--along", "X1,Y1,X2,Y2", "The section's line. Default: eastward, through the first well.", as_list),
    *flags.SCENARIO,
    *flags.OUTPUT,
)
def map_(output: Output, **keywords: Any) -> "Result":
    """Drawdown on a grid, in plan or in section.

    -o FILE.asc writes an ESRI ASCII raster for GIS, and --plot draws labelled contours.

    \b
    Examples:
      wellcalc map scenario.toml --at "30 d" --plot map.png -o map.asc
      wellcalc map scenario.toml --at inf --extent -500,500,-500,500 --spacing 5 -o map.csv
      wellcalc map scenario.toml --at "1 h" --section --plot section.png -o section.csv
    """
    if output.path and output.path.suffix.lower() == ".asc":
        if output.chosen_format != "csv" or output.decimal_comma:
            raise InputError(
                f"-o {output.path}: a raster has a format of its own.",
                "Leave out --format and --decimal-comma.",
                kind=INVALID_OPTION,
            )
        keywords["raster"] = output.path
    return wellcalc.drawdown_map(**keywords)


@subcommand(
    "report",
    flags.ONE_SCENARIO,
    *flags.SETTINGS,
    *flags.FITTING,
    flags.COMPARE,
    flags.JOINT_BASIS,
    valued("--at", "TIME", _AT),
    *flags.TARGETS,
    flags.FORECAST,
    to_file("-o --output target", "Write the report to this .html or .docx file."),
    flags.QUIET,
)
def report(output: Output, target: Path | None = None, **keywords: Any) -> "Result":
    """The whole analysis as one report, in HTML or for Word.

    With data, it gives the fit and the straight lines, for each test of a site; without, it reports the forecast. With
    --at and the limits of `yield`, it adds the yield, or for an [excavation] the dewatering. For a PDF, print the
    file.

    \b
    Examples:
      wellcalc report test.toml -o report.html
      wellcalc report site.toml -o report.docx
      wellcalc report test.toml --compare --from "2 min" -o report.html
      wellcalc report test.toml --limit well=12 --at "20 yr" -o report.html
    """
    path = None if target == Path("-") else target
    if path is None and sys.stdout.isatty():
        raise InputError(
            "The report is a file.", "Name it with -o report.html, or -o report.docx for Word.", kind=INVALID_OPTION
        )
    return wellcalc.report(path=path, **keywords)


@subcommand(
    "plan",
    valued("--noise", "VALUE", 'The standard deviation of a reading, as in "5 mm".', required=True),
    valued("--within", "SHARE", "Find the duration and the distances that give each key within this share, as 10%."),
    valued("--at", "TIME", "Plan for a yield over this time, with the limits below. --within then holds for it too."),
    *flags.LIMITS,
    *flags.KEYS,
    flags.repeated("--only", "NAME", "Read in this well or observation, in place of all observations; repeatable."),
    *flags.SCENARIOS,
    *flags.OUTPUT,
)
def plan(output: Output, **keywords: Any) -> "Result":
    """What a test would tell, before it is made.

    SCENARIO holds guessed properties, and the times at which readings will be taken. The result is what a fit to those
    readings would give, and whether leakage, delayed yield or a boundary would show above the noise.

    \b
    Examples:
      wellcalc plan test.toml --noise "5 mm"
      wellcalc plan test.toml --noise "5 mm" --within 10% --plot plan.png
      wellcalc plan test.toml --noise "5 mm" --within 20% --at "20 yr" --limit well=12
      wellcalc plan test.toml --noise "5 mm" --sweep test.rate=5,10,20
    """
    return wellcalc.plan(**keywords)
