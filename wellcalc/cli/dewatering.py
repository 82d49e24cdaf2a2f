"""The command that dries an excavation."""

from typing import TYPE_CHECKING, Any

import wellcalc

from . import flags
from .delivery import Output
from .flags import subcommand, to_file, valued

if TYPE_CHECKING:
    from ..result import Result


@subcommand(
    "dewater",
    valued("--at", "TIME", "When the excavation must be dry; inf for the steady state."),
    *(flag for flag in flags.TARGETS if flag.name in ("limit", "safety")),
    to_file("--save", "Write the scenario with these wells and rates, for map and drawdown."),
    *flags.RANGE,
    *flags.SCENARIO,
    *flags.OUTPUT,
)
def dewater(output: Output, **keywords: Any) -> "Result":
    """The least pumping that lowers the whole of an excavation.

    SCENARIO has an [excavation], with its outline and the drawdown to reach. With [[well]] tables, the result is their
    rates, within each one's max_rate and screen. With a lone [well] as the pattern, it is also how many wells are
    needed, and where. --plot draws the map.

    \b
    Examples:
      wellcalc dewater pit.toml --at "30 d" --plot pit.png
      wellcalc dewater pit.toml --at "30 d" --limit house=0.5 --save wells.toml
      wellcalc dewater test.toml --fit --at "30 d"
    """
    return wellcalc.dewater(**keywords)
