"""Synthetic sites in metres and days, Theis's solution, and running the command on them."""

import csv
import io
import json

import numpy as np
import tomlkit
from click.testing import CliRunner
from scipy.special import exp1

from wellcalc.cli import main

T, S, RADIUS = 200.0, 2e-4, 0.1
AQUIFER = {"transmissivity": T, "storativity": S}
THEIS = {"solver": {"name": "theis"}}
LONE = THEIS | {
    "aquifer": AQUIFER,
    "well": {"radius": RADIUS},
    "test": {"rate": 500},
    "observation": [{"name": "OW1", "distance": 80}],
}
# Theis's solution under a water table, as Jacob's correction is used in practice.
SHALLOW = LONE | {"aquifer": {"transmissivity": T, "storativity": 0.2, "thickness": 20}}
RIVER = {"boundary": [{"type": "constant-head", "distance": 150}]}


def theis(r, t, T=T, S=S):
    """Per unit rate; 0 before the start."""
    return np.where(np.greater(t, 0), exp1(np.square(r) * S / (4 * T * np.maximum(t, 1e-30))), 0) / (4 * np.pi * T)


def field(*wells, **others):
    """Each well is its name, x, y and further keys."""
    entries = [{"name": name, "x": x, "y": y, "radius": RADIUS} | keys for name, x, y, keys in wells]
    return THEIS | {"aquifer": AQUIFER, "well": entries} | others


def run(command, site, *arguments, code=0):
    """`site` is a path, or a dict that goes in on standard input."""
    text = tomlkit.dumps(site) if isinstance(site, dict) else None
    typed = [command, "-" if text else site, *arguments]
    result = CliRunner().invoke(main, list(map(str, typed)), input=text, catch_exceptions=False)
    assert result.exit_code == code, result.stderr
    return result


def columns(result):
    """The CSV by column name, without units. Empty cells are NaN."""
    header, *rows = csv.reader(io.StringIO(result.stdout))
    return {
        name.partition(" [")[0]: cells if name == "name" else np.array([float(each or "nan") for each in cells])
        for name, cells in zip(header, zip(*rows, strict=True), strict=True)
    }


def document(command, site, *arguments):
    """What the command prints as JSON."""
    return json.loads(run(command, site, *arguments, "--format", "json").stdout)


def rates(site, *arguments):
    return columns(run("yield", site, *arguments))["rate"]
