"""What a shell offers when Tab is pressed. click completes the commands, the flags and their choices by itself."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import click
from click.shell_completion import CompletionItem, get_completion_class

from ..scenario.keys import LISTS, TABLES
from ..scenario.text import as_text

_MOST_BYTES = 10_000_000  # as for any scenario


def files(context: click.Context, flag: click.Parameter, typed: str) -> list[CompletionItem]:
    return [CompletionItem(typed, type="file")]


def keys(context: click.Context, flag: click.Parameter, typed: str) -> list[str]:
    """The dotted keys, with the names of the layers, wells and observations in the scenario that is named."""
    tree = _scenario(context)

    def every_key() -> Iterator[str]:
        for table, declared in TABLES.items():
            outer, _, inner = table.partition(".")
            names = _names(tree, outer) or (["1"] if outer in LISTS and outer != "well" else [""])
            for owner in (".".join(filter(None, [outer, name, inner])) for name in names):
                yield from (f"{owner}.{key}".lstrip(".") for key in declared)

    return [key for key in every_key() if key.startswith(typed)]


def tests(context: click.Context, flag: click.Parameter, typed: str) -> list[str]:
    return [name for name in _names(_scenario(context), "test") if name.startswith(typed)]


def _names(tree: dict[str, Any], table: str) -> list[str]:
    entries = tree.get(table)
    if not isinstance(entries, list):
        return []
    return [str(entry["name"]) for entry in entries if isinstance(entry, dict) and "name" in entry]


def _scenario(context: click.Context) -> dict[str, Any]:
    """Empty unless one that can be read is named. While a flag lacks its value, click leaves the name among `args`."""
    import tomli

    named = context.params.get("scenario") or context.args
    path = Path(named if isinstance(named, str) else next(iter(named), ""))
    try:
        if not path.is_file() or path.stat().st_size > _MOST_BYTES:
            return {}
        with path.open("rb") as file:
            text = as_text(file)
            return tomli.loads(text.read()) if text else {}
    except (OSError, ValueError, RecursionError):
        return {}


@click.command("completion")
@click.argument("shell", type=click.Choice(["bash", "zsh", "fish"]))
@click.pass_context
def completion(context: click.Context, shell: str) -> None:
    """The script with which a shell completes commands, flags and keys.

    Add the line for your shell to its start-up file.

    \b
    Examples:
      eval "$(wellcalc completion bash)"     in ~/.bashrc
      eval "$(wellcalc completion zsh)"      in ~/.zshrc
      wellcalc completion fish | source      in ~/.config/fish/config.fish
    """
    writer = get_completion_class(shell)
    assert writer
    click.echo(writer(context.find_root().command, {}, "wellcalc", "_WELLCALC_COMPLETE").source())
