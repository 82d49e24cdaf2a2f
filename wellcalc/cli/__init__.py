"""The wellcalc command: flags in, one call of the API, output out. numpy is imported only when a command runs."""

import atexit
import gc
import os
from collections.abc import Iterator
from contextlib import contextmanager

import click

from .. import __version__
from ..errors import TOO_LARGE, ComputationError, WellcalcError
from ..output.figures import plot_findings
from . import decisions, estimates, forecasts
from .completion import completion
from .dewatering import dewater
from .messages import ReaderLeft, say
from .workbench import open_

_COMMANDS = [
    open_,
    *(forecasts.init, forecasts.drawdown, forecasts.flux, forecasts.depletion, forecasts.steady),
    *(estimates.record, estimates.diagnose, estimates.classic, estimates.fit, estimates.summary),
    *(decisions.plan, decisions.yield_, dewater, decisions.map_, decisions.report, forecasts.solvers),
    *(forecasts.schema, completion),
]


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)

    def invoke(self, ctx: click.Context) -> None:
        try:
            with _within_memory(), plot_findings() as about_plots:
                super().invoke(ctx)
            for warning in about_plots.warnings:
                say("Warning", warning)
        except WellcalcError as error:
            say("Error", str(error))
            raise SystemExit(error.exit_code) from error
        except ReaderLeft:
            ctx.exit(0)


@contextmanager
def _within_memory() -> Iterator[None]:
    try:
        yield
    except MemoryError:
        advice = "Ask for fewer times or points, or a looser solver.tolerance."
        raise ComputationError("The memory ran out.", advice, kind=TOO_LARGE) from None


@click.group(
    cls=_Commands,
    commands=_COMMANDS,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)
@click.version_option(__version__, prog_name="wellcalc")
def main() -> None:
    """Aquifer-test calculator: drawdown, flux and aquifer properties from a TOML scenario.

    \b
    Examples:
      wellcalc open scenario.toml
      wellcalc flux --constant-head
      wellcalc init -o scenario.toml
      wellcalc drawdown scenario.toml --plot drawdown.png
      wellcalc drawdown -T 100 -S 1e-4 -Q 500 -r 30 -t "1 h",1,10
    """
    # The matrices are small, so threads cost more than they gain.
    os.environ.setdefault("OMP_NUM_THREADS", "1")
    # Plots go to files. A notebook names a backend of its own here, which need not be installed beside wellcalc.
    os.environ.pop("MPLBACKEND", None)
    # Searching numpy's and scipy's objects for cycles, as they load and again at exit, takes a tenth of a short run.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
