"""Writing a changed study back into its scenario, and that as TOML, with its comments and layout kept."""

import copy
import os
import re
from collections.abc import Iterator
from pathlib import Path, PurePath
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError

from ..errors import InputError
from ..model.study import Study
from . import fields
from .document import Scenario
from .paths import assign, lookup


def rewritten(scenario: Scenario, before: Study, after: Study) -> Scenario:
    """The scenario with the changes that lead from one study to another. All else stays as it was written."""
    old, new, tree = dict(fields.given(before)), dict(fields.given(after)), copy.deepcopy(scenario.tree)
    for path in old:
        if path not in new:
            assign(tree, path, None)
    for path, value in new.items():
        for changed, part in _differences(path, old.get(path), value):
            assign(tree, changed, fields.in_bare_numbers(after, changed, part))
    for table in fields.CLASSES:
        for path in reversed(fields.paths_like(before, table)):
            if fields.get(before, path) and fields.get(after, path) is None:
                assign(tree, path, None)
    tree = {name: table for name, table in tree.items() if table not in ({}, [])}
    return Scenario(tree, scenario.source, scenario.folder, scenario.text)


def _differences(path: str, old: Any, new: Any) -> Iterator[tuple[str, Any]]:
    """Of a list that keeps its length, only the numbers that change."""
    if isinstance(old, tuple) and isinstance(new, tuple) and len(old) == len(new) > 1:
        for number, pair in enumerate(zip(old, new, strict=True), 1):
            yield from _differences(f"{path}.{number}", *pair)
    elif old != new:
        yield path, new


def scenario_text(scenario: Scenario, folder: Path | None = None) -> str:
    """For a file in `folder`, by default the scenario's own. The paths of its data files will hold from there."""
    tree = copy.deepcopy(scenario.tree)
    if folder is not None and folder.resolve() != scenario.folder.resolve():
        for path, name in fields.given(scenario.study):
            if (
                path.endswith((".file", ".barometer", ".steps"))
                and isinstance(name, str)
                and not Path(name).is_absolute()
            ):
                moved = seen_from(folder.resolve(), (scenario.folder / name).resolve())
                short = path.removesuffix(".file")
                assign(tree, short if isinstance(lookup(tree, short), str) else path, moved)
    try:
        document = tomlkit.parse(re.sub(r"\r\n?", "\n", scenario.text))
    except TOMLKitError as error:
        raise InputError(
            f"{scenario.source}: cannot be written back with its comments ({error}). "
            "Keep each inline table on one line, as TOML 1.0 asks."
        ) from None
    _update(document, tree)
    text = tomlkit.dumps(document)
    return text.replace("\n", "\r\n") if "\r\n" in scenario.text else text


def seen_from(folder: PurePath, file: PurePath) -> str:
    """The path that leads from a folder to a file, with / between its parts. Both are absolute."""
    try:
        return type(file)(os.path.relpath(file, folder)).as_posix()
    except ValueError:  # on Windows, no relative path leads to another drive
        return file.as_posix()


def _update(node: Any, wanted: Any) -> None:
    """Change only what differs, so that the rest keeps its spelling."""
    for key in [key for key in node if key not in wanted] if isinstance(wanted, dict) else ():
        del node[key]
    for key, value in wanted.items() if isinstance(wanted, dict) else enumerate(wanted):
        old = node.get(key) if isinstance(node, dict) else node[key]
        alike = isinstance(old, list) and isinstance(value, list) and len(old) == len(value)
        if alike or (isinstance(old, dict) and isinstance(value, dict)):
            _update(old, value)
        elif old != value:
            if isinstance(value, dict) and old is not None:
                inline = tomlkit.inline_table()
                inline.update(value)
                value = inline
            node[key] = _rounded(value)


def _rounded(value: Any) -> Any:
    if isinstance(value, list):
        return [_rounded(each) for each in value]
    if type(value) is dict:
        return {key: _rounded(each) for key, each in value.items()}
    return float(f"{value:.8g}") if isinstance(value, float) and len(repr(value)) > 14 else value
