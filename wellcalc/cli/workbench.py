"""The command that opens the workbench."""

import json
import os
import shlex
import threading
import warnings
from collections.abc import Mapping
from pathlib import Path

import click

from ..errors import INVALID_OPTION, UNREADABLE_FILE, InputError, WellcalcWarning
from .flags import FILE
from .messages import CommandLine

_NEW_SCENARIO = "scenario.toml"
_KEYS = {"as_given": "fit", "robust": "fit", "at": "decision", "limit": "decision", "safety": "decision"}  # by table
_CONTROLS = {"compare": "“Compare models”", "from": "“From”", "to": "“To”"}
_SCREENS = {"fit": "the match’s “Fit”", "record": "the screen Record", "classic": "the screen Lines"}


class OnThePage(CommandLine):
    """An option is named by the key or the control that does its work, and else as on the command line."""

    def option(self, name: str, value: object) -> str:
        if name == "limit" and isinstance(value, Mapping):  # each has a box of its own
            return "the limit " + ", ".join(f"{place} = {limit}" for place, limit in value.items())
        if name not in _KEYS:
            return _CONTROLS.get(name) or super().option(name, value)
        key = f"{_KEYS[name]}.{name}"
        return key if value is None else f"{key} = {json.dumps(value, default=str)}"

    def command(self, name: str) -> str:
        return _SCREENS.get(name) or super().command(name)

    def whole_call(self, name: str, scenario: str, options: Mapping[str, object]) -> str:
        words = ["wellcalc", name, scenario]
        for option, value in options.items():
            flag = CommandLine().option(option, None)
            for item in value if isinstance(value, list) else [value]:
                words += [flag] if item is True else [flag, str(item)]
        return shlex.join(words)


@click.command("open")
@click.argument("files", nargs=-1, type=FILE, metavar="[SCENARIO | DATA FILES]")
@click.option("--port", type=click.IntRange(0, 65535), default=0, metavar="NUMBER", help="Default: any that is free.")
@click.option("--no-browser", is_flag=True, help="Only print the address.")
def open_(files: tuple[Path, ...], port: int, no_browser: bool) -> None:
    """The workbench: describe a test, mark its record, drag the curve and make the report, in your browser.

    Every action is an edit of the scenario's file, from which the other commands give the same numbers. With no
    SCENARIO it is scenario.toml, in this folder or in that of the first data file. It need not exist yet.

    \b
    Examples:
      wellcalc open
      wellcalc open test.toml
      wellcalc open pw1_logger.csv ow1.xle
    """
    import webbrowser

    from ..workbench.bench import Bench
    from ..workbench.server import Server

    scenario, data_files = _chosen(files)
    os.chdir(scenario.parent)  # so that messages and reports name the files as the scenario does
    warnings.simplefilter("ignore", WellcalcWarning)  # the page shows them
    server = Server(Bench(Path(scenario.name), data_files, OnThePage()), port)
    click.echo(server.address)
    click.echo(f"The workbench for {scenario} is at that address. Press Ctrl+C here to close it.", err=True)
    if not no_browser:  # some browsers return only once they are closed
        threading.Thread(target=webbrowser.open, args=(server.address,), daemon=True).start()
    server.run()


def _chosen(files: tuple[Path, ...]) -> tuple[Path, list[Path]]:
    """The scenario and the data files, as whole paths."""
    scenarios = [file / _NEW_SCENARIO if file.is_dir() else file for file in files if _is_scenario(file)]
    data_files = [file.absolute() for file in files if not _is_scenario(file)]
    if len(scenarios) > 1:
        raise InputError("The workbench opens one scenario.", "Open each on its own.", kind=INVALID_OPTION)
    for file in data_files:
        if not file.is_file():
            raise InputError("There is no such file.", "Check the path.", kind=UNREADABLE_FILE, file=str(file))
    scenario = scenarios[0] if scenarios else (data_files[0].parent if data_files else Path()) / _NEW_SCENARIO
    if not scenario.parent.is_dir():
        raise InputError(f"The folder {scenario.parent} does not exist.", "Create it.", kind=UNREADABLE_FILE)
    return scenario.absolute(), data_files


def _is_scenario(file: Path) -> bool:
    return file.suffix.lower() == ".toml" or file.is_dir()
