"""Reading values that were typed on the command line."""

import re
from collections.abc import Iterable
from typing import Any

import click

from ..errors import INVALID_OPTION, InputError
from ..typed import parse_list, parse_value

_LIST_KEYS: tuple[str, ...] = ("screen", "values", "drainage_constant", "window", "exclude", "rows", "free", "static")
_LIST_KEYS += ("also_free", "undetermined", "head_range", "lines", "background")
_TEXT_KEYS = ("title", "name", "file", "sheet", "barometer", "dips", "column", "time_column", "barometer_column")


def split_assignment(flag: str, text: str, example: str) -> tuple[str, str]:
    match = re.fullmatch(r"""((?:"[^"]*"|'[^']*'|[^=])+)=(.*)""", text, re.S)
    if match is None:
        raise InputError(f"{flag} {text}: the = is missing.", f"Write it like {flag} {example}.", kind=INVALID_OPTION)
    return match[1].strip(), match[2]


def parse_setting(key: str, text: str) -> Any:
    """The value for a key. A list may be written without its brackets."""
    name = key.rpartition(".")[2]
    if name in _TEXT_KEYS and text.strip() and text.strip()[0] not in "\"'":
        return text
    if name == "where" and text.strip() and not isinstance(parse_value(text), dict):
        return _conditions(key, text.strip("{ }").split(","))
    if name == "shifts" and (parts := parse_list(text)):  # the brackets round a lone pair may be left out too
        while len(parts) == 1 and isinstance(parts[0], list):
            parts = parts[0]
        return parts if any(isinstance(part, list) for part in parts) else [parts]
    if name in _LIST_KEYS and len(parts := parse_list(text)) > 1:
        return parts
    return parse_value(text)


def _conditions(flag: str, texts: Iterable[str]) -> dict[str, str]:
    """Each COLUMN=VALUE. The value stays text, since a well may be called 007."""
    conditions = {}
    for text in texts:
        column, value = (part.strip(" \"'") for part in split_assignment(flag, text, "well=OW1"))
        if column in conditions:
            raise InputError(f"{flag} {text}: {column} is named twice.", "Give it once.", kind=INVALID_OPTION)
        conditions[column] = value
    return conditions


def as_conditions(context: click.Context, option: click.Parameter, texts: tuple[str, ...]) -> dict[str, str] | None:
    """An option's callback: each COLUMN=VALUE, or None if the flag is absent."""
    return _conditions(option.opts[0], texts) or None


def as_shifts(context: click.Context, option: click.Parameter, text: str | None) -> Any:
    """An option's callback: pairs of time and amount."""
    return None if text is None else parse_setting("shifts", text)


def as_value(context: click.Context, option: click.Parameter, text: str | None) -> Any:
    """An option's callback: one value, or None if the flag is absent."""
    if text is not None and not text.strip():
        raise InputError(
            f"{option.opts[0]}: the value is missing.", "Give one, or leave the flag out.", kind=INVALID_OPTION
        )
    return None if text is None else parse_value(text)


def as_list(context: click.Context, option: click.Parameter, text: str | None) -> list[Any] | None:
    """An option's callback: values between commas."""
    return None if text is None else parse_list(text)


def as_settings(context: click.Context, option: click.Parameter, texts: tuple[str, ...]) -> dict[str, Any]:
    """An option's callback: each KEY=VALUE."""
    typed = (split_assignment(option.opts[0], text, "aquifer.anisotropy=0.1") for text in texts)
    return {key: parse_setting(key, text) for key, text in typed}


def as_sweeps(context: click.Context, option: click.Parameter, texts: tuple[str, ...]) -> dict[str, list[Any]]:
    """An option's callback: each KEY=V1,V2."""
    swept: dict[str, list[Any]] = {}
    for text in texts:
        key, values = split_assignment("--sweep", text, "aquifer.anisotropy=0.01,0.1,1")
        if key in swept:
            raise InputError(
                f"--sweep {text}: {key} is swept twice.",
                "Give each key once, with its values between commas.",
                kind=INVALID_OPTION,
                key=key,
            )
        swept[key] = parse_list(values)
    return swept


def as_drawdowns(context: click.Context, option: click.Parameter, texts: tuple[str, ...]) -> dict[str, Any]:
    """An option's callback: each NAME=DRAWDOWN. Only a limit may be a name alone."""
    flag = option.opts[0]
    drawdowns = {}
    for text in texts:
        name, equals, value = text.rpartition("=") if "=" in text else (text, "", "")
        name = name.strip()
        if not value.strip() and (equals or flag != "--limit"):
            raise InputError(
                f"{flag} {text}: the drawdown is missing.", f"Write it like {flag} OW1=2.5.", kind=INVALID_OPTION
            )
        if name in drawdowns:
            raise InputError(f"{flag} {text}: {name} is named twice.", "Give it once.", kind=INVALID_OPTION)
        drawdowns[name] = parse_value(value)
    return drawdowns


def as_values(context: click.Context, option: click.Parameter, text: str | None) -> Any:
    """An option's callback: one value, or several between commas."""
    parts = parse_list(text or "")
    return parts if len(parts) > 1 else as_value(context, option, text)
