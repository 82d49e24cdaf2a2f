"""The answers in tests/cases come from an independent spectral-element solver, refined until converged."""

from functools import partial
from pathlib import Path

import numpy as np
import pytest
import told

import wellcalc

ANSWERS = sorted((Path(__file__).parent / "cases").glob("*/*.csv"))
COMMANDS = {
    "drawdown": wellcalc.drawdown,
    "flux": wellcalc.flux,
    "depletion": wellcalc.depletion,
    "profile": partial(wellcalc.flux, profile=True, intervals=8),
}


@pytest.mark.parametrize("answer", ANSWERS, ids=lambda path: path.stem)
def test_a_reference_case_is_met_within_its_tolerance(answer):
    name, kind, _ = answer.name.rsplit(".", 2)
    lines = answer.read_text().splitlines()
    tolerance = float(lines[0].split()[2])
    header, *rows = [line.split(",") for line in lines if not line.startswith("#")]

    table = COMMANDS[kind](answer.with_name(f"{name}.toml"), thinning=False)

    assert [column.header for column in table.columns] == header
    assert "tolerance-missed" not in told.warned(table)
    for column, expected in zip(table.columns, np.array(rows, float).T, strict=True):
        floor = 0 if column.name == "time" else 0.01 * np.abs(expected).max()
        np.testing.assert_allclose(column.values, expected, rtol=tolerance, atol=tolerance * floor)
