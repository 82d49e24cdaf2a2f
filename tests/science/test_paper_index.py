"""The table in docs/solvers.md that leads from a paper's equation to its function and its test."""

import pkgutil
import re
from pathlib import Path

import pytest

HERE = Path(__file__).parent
PAGE = (HERE.parents[1] / "docs" / "solvers.md").read_text(encoding="utf-8")
SECTION = PAGE.split("## From paper to code")[1].split("\n## ")[0]
ROWS = [[cell.strip() for cell in line.split("|")[1:-1]] for line in SECTION.splitlines() if line.startswith("|")][2:]


@pytest.mark.parametrize("module", ["perina_lee", "chang_yeh", "mishra", "fen_yeh", "wang_yeh"])
def test_each_papers_module_is_in_the_table(module):
    assert any(f"`solvers.{module}." in functions for _, _, functions, _ in ROWS)


@pytest.mark.parametrize(("functions", "test"), [row[2:] for row in ROWS], ids=[row[1] for row in ROWS])
def test_a_row_names_functions_and_a_test_that_exist(functions, test):
    for name in functions.split(", "):
        assert callable(pkgutil.resolve_name("wellcalc." + name.strip("`")))
    file, name = test.strip("`").split("::")
    assert re.search(rf"^def {name}\(", (HERE / file).read_text(encoding="utf-8"), re.MULTILINE)
