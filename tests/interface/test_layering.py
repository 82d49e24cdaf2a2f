"""Imports point down the list of layers, never up."""

import ast
import re
from importlib.util import resolve_name
from pathlib import Path

import pytest

import wellcalc

PACKAGE = Path(wellcalc.__file__).parent
LAYERS = ["cli", "workbench", "api", "output", "decide", "estimate", "forecast", "checks", "records", "response"]
LAYERS += ["solvers", "scenario", "model", "numerics", "result", "log", "parallel", "frontend", "units", "words"]
LAYERS += ["kinds", "errors", "findings", "digits", "typed"]
RANK = {name: at for at, name in enumerate(LAYERS)}
ENTRY_POINTS = {"__init__.py": {"api", "errors"}, "__main__.py": {"cli"}}


def imported_layers(path):
    """Counting imports inside functions and those for type checkers."""
    package = ".".join(path.relative_to(PACKAGE.parent).parts[:-1])
    names = []
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            names += [f"{module}.{alias.name}" for alias in node.names]
    return {[*name.split("."), "__init__"][1] for name in names if name.split(".")[0] == "wellcalc"}


@pytest.mark.parametrize("layer", RANK)
def test_a_layer_imports_nothing_from_above(layer):
    allowed = {name for name, rank in RANK.items() if rank >= RANK[layer]}
    paths = [*PACKAGE.glob(f"{layer}.py"), *PACKAGE.glob(f"{layer}/**/*.py")]
    upward = {
        (path.name, name)
        for path in paths
        for name in imported_layers(path) - allowed
        if layer not in ("cli", "api") or name not in ("__init__", "__version__")  # the package's own public face
    }
    assert paths and not upward


@pytest.mark.parametrize("name", ENTRY_POINTS)
def test_an_entry_point_imports_only_what_it_exposes(name):
    assert imported_layers(PACKAGE / name) == ENTRY_POINTS[name]


def test_every_module_belongs_to_a_layer():
    assert {path.relative_to(PACKAGE).parts[0].removesuffix(".py") for path in PACKAGE.rglob("*.py")} == {
        *RANK,
        "__init__",
        "__main__",
    }


def sources(*without):
    paths = [path for path in PACKAGE.rglob("*.py") if path.relative_to(PACKAGE).parts[0] not in without]
    return {str(path.relative_to(PACKAGE)): ast.parse(path.read_text(encoding="utf-8")) for path in paths}


def texts(tree):
    return [node.value for node in ast.walk(tree) if isinstance(node, ast.Constant) and isinstance(node.value, str)]


def test_the_model_imports_only_the_plainest_modules():
    imported = set().union(*map(imported_layers, PACKAGE.glob("model/*.py")))
    assert imported <= {"model", "kinds", "units", "words", "errors", "findings"}


def test_below_the_api_only_the_typed_model_leaves_the_scenario_package():
    """These modules take and give a typed study, and know no document."""
    typed = {"checks", "ground_checks", "features", "parameters", "clues", "listing", "site_findings", "text"}
    reached = {
        (name, module)
        for name, tree in sources("scenario", "api", "cli").items()
        for node in ast.walk(tree)
        if isinstance(node, ast.ImportFrom) and (node.module or "").split(".")[0] == "scenario"
        for module in node.module.split(".")[1:2] or [alias.name for alias in node.names]
    }
    assert reached and {(name, module) for name, module in reached if module not in typed} == set()


def test_nothing_outside_the_scenario_package_reads_a_document_or_a_value_as_written():
    reading = {
        (name, node.attr)
        for name, tree in sources("scenario", "model").items()
        for node in ast.walk(tree)
        if isinstance(node, ast.Attribute) and node.attr in ("tree", "bounds", "written")
    }
    assert reading <= {("estimate/fitting/compare.py", "bounds")}


def test_a_dotted_key_stands_alone_only_as_a_parameters_label():
    key = re.compile(r"(aquifer|aquitard|boundary|well|test|observation|times|solver|fit|units)\.[a-z_.\d]+")
    found = {name for name, tree in sources("scenario", "cli").items() if any(map(key.fullmatch, texts(tree)))}
    assert found and all(name.startswith(("estimate/", "records/")) for name in found), found


def test_only_the_command_line_spells_a_flag():
    flag = re.compile(r"(^|[\s`(])(--[a-z]{2,}|-[oQ] )|`wellcalc [a-z]")
    spelt = {(name, text) for name, tree in sources("cli").items() for text in texts(tree) if flag.search(text)}
    assert spelt == set()


def test_only_the_estimates_read_a_fits_search():
    reading = {
        (name, node.attr)
        for name, tree in sources("estimate", "checks").items()
        for node in ast.walk(tree)
        if isinstance(node, ast.Attribute) and node.attr in ("misfit", "minimum", "uncertainty")
        if getattr(node.value, "id", "") != "np"
    }
    assert reading == set()
