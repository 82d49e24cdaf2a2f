"""The commands that read measurements and estimate properties from them."""

import re
from typing import TYPE_CHECKING, Any

import click

import wellcalc

from ..kinds import LINE_METHODS
from ..scenario import values
from ..scenario.keys.data import OF_A_RECORD
from . import flags
from .delivery import Output
from .flags import FILE, subcommand, switch, to_file, valued
from .values import as_conditions, as_list, as_shifts, as_value, as_values

if TYPE_CHECKING:
    from ..result import Result

_METAVARS = {"window": "FROM,TO", "exclude": "TIME,...", "start": "CLOCK", "stop": "CLOCK", "barometer": "FILE"}
_METAVARS |= {"static": "VALUE|FROM,TO|auto", "event": "N|all", "time_offset": "TIME", "rows": "FIRST,LAST"}
_METAVARS |= {"dips": "FILE", "background": "FROM,TO"}


def _flag_of(key: values.Key) -> click.Option:
    """The flag that mirrors a key of a data table."""
    name = key.name.replace("_", "-")
    help = re.sub(r"^`.*?`: (.)", lambda form: form[1].upper(), key.help).replace("`", "")  # the metavar shows the form
    if name == "where":
        return flags.repeated("--where", "COLUMN=VALUE", f"{help} Repeatable.", as_conditions)
    if name == "shifts":
        return valued("--shifts", "[TIME,AMOUNT],...", help, as_shifts)
    if key.read is values.flag:
        return click.Option([f"--{name}/--no-{name}"], default=None, help=help)
    if key.choices:
        help += f" One of {', '.join(key.choices)}."
    if key.read in (values.text, values.unit, values.choice, values.clock):
        return valued(f"--{name}", _METAVARS.get(key.name, "NAME"), help, None)
    metavar = _METAVARS.get(key.name, "VALUE")
    return valued(f"--{name}", metavar, help, as_values if "," in metavar else as_value)


@subcommand(
    "record",
    click.Argument(["file"], type=FILE),
    switch("--events", "List the slug tests in the record."),
    *map(_flag_of, OF_A_RECORD),
    valued("--thickness", "LENGTH", "The saturated thickness b, for Jacob's correction."),
    *flags.OUTPUT,
)
def record(output: Output, **keywords: Any) -> "Result":
    """Read a logger's export or a table, and turn it into drawdown.

    FILE is a Solinst, Diver, In-Situ or HOBO export, a text table or a workbook. The flags are the keys of a
    scenario's data table. Bare times are in seconds, or in --time-unit if that is given; a bare --static or shift is
    in the file's unit.

    \b
    Examples:
      wellcalc record PW1.xle --plot record.png
      wellcalc record PW1.xle --start "2024-05-17 09:30" --static auto --barometer baro.xle -o drawdown.csv
      wellcalc record slugs.csv --events
      wellcalc record slugs.csv --event 2
      wellcalc record dips.txt --time-unit min --unit ft --reading depth-to-water --static 10.2
    """
    return wellcalc.record(**keywords)


@subcommand(
    "diagnose",
    *flags.WINDOW,
    valued("--smoothing", "CYCLES", "The derivative's reach in log cycles. Default 0.13.", None, type=float),
    *flags.SCENARIOS,
    *flags.OUTPUT,
)
def diagnose(output: Output, **keywords: Any) -> "Result":
    """The data's log-derivative, and the flow regimes that it shows.

    SCENARIO names the data, and needs no aquifer properties. The regimes are casing storage, radial flow with its T,
    leakage or recharge, a barrier and delayed yield; for a slug test, the shape of its decay. A scenario without data
    has its own forecast diagnosed.

    \b
    Examples:
      wellcalc diagnose test.toml --plot derivative.png
      wellcalc diagnose test.toml --only OW1 --from "1 min" --smoothing 0.3
      wellcalc diagnose test.toml --format json
    """
    return wellcalc.diagnose(**keywords)


@subcommand(
    "classic",
    valued(
        "--method",
        "NAME",
        "See above; repeatable.",
        None,
        required=True,
        multiple=True,
        type=click.Choice(LINE_METHODS, case_sensitive=False),
    ),
    *flags.WINDOW,
    valued("--head-range", "LOW,HIGH", "Slug tests: use the readings with H/H0 in this range.", as_list),
    valued("--at", "TIME", "For a method that takes one time, or one into each step. Default: the latest."),
    *flags.SCENARIOS,
    *flags.OUTPUT,
)
def classic(output: Output, **keywords: Any) -> "Result":
    """Aquifer properties by a straight-line method.

    SCENARIO names the data, and needs no aquifer properties. Several scenarios, or a --sweep, give a row each.
    Times count from the start of the test, in recovery too. The flags overrule a window in [classic.NAME].

    \b
    Methods, and their default windows:
      cooper-jacob        T and S from drawdown against time; u < 0.05
      distance-drawdown   T and S from several observations at one time
      theis-recovery      T from the levels after the pump stops; u < 0.05
      eden-hazel          T and well loss from a step test in the pumped well
      hantush-bierschenk  B and C in s = BQ + CQ^2 from a step test
      specific-capacity   T from one reading in the pumped well, given S
      hvorslev            K from a slug test; H/H0 from 0.15 to 0.25
      bouwer-rice         K from a slug test below a water table; H/H0 from 0.20 to 0.30

    \b
    Examples:
      wellcalc classic test.toml --method cooper-jacob --plot line.png
      wellcalc classic test.toml --method cooper-jacob --only OW1 --from "10 min" --to "6 h"
      wellcalc classic mw1.toml mw2.toml --method bouwer-rice --head-range 0.2,0.5
    """
    return wellcalc.classic(**keywords)


@subcommand(
    "fit",
    *flags.SCENARIOS,
    *flags.FITTING,
    flags.COMPARE,
    flags.JOINT,
    to_file("--save", "Write the scenario with the fitted values, comments kept."),
    to_file("--residuals", "Write each reading, the model and their difference as CSV."),
    *flags.OUTPUT,
)
def fit(output: Output, **keywords: Any) -> "Result":
    """Estimate properties from measurements, with their uncertainty.

    No starting values are needed. A site's tests, several scenarios, or a --sweep, give a row each.

    \b
    Examples:
      wellcalc fit test.toml --plot fit.png --save fitted.toml
      wellcalc fit test.toml --free aquifer.transmissivity --free aquifer.storativity --from "10 min"
      wellcalc fit test.toml --compare
      wellcalc fit site.toml --joint
      wellcalc fit test.toml --fix all -T 250 -S 2e-4 --plot match.png
      wellcalc fit slug.toml --sweep well.data.event=1,2,3
    """
    return wellcalc.fit(decimal_comma=output.decimal_comma, **keywords)


@subcommand("summary", flags.SEVERAL_SCENARIOS, *flags.SETTINGS, *flags.FITTING, *flags.OUTPUT)
def summary(output: Output, **keywords: Any) -> "Result":
    """A site's tests side by side, with geometric means by well.

    Each test is analysed by a fit, and by the straight lines that suit it. SCENARIO is a site with [[test]] tables, or
    several scenarios, which are labelled by their titles. The plot shows the conductivities by well.

    \b
    Examples:
      wellcalc summary site.toml --plot conductivity.png
      wellcalc summary site.toml -o summary.csv
      wellcalc summary mw1.toml mw2.toml mw3.toml
    """
    return wellcalc.summary(**keywords)
