"""Running an analysis on readings that a test has made."""

import tempfile
from pathlib import Path

import numpy as np

import wellcalc


def analysed(function, scenario, readings, *arguments, header="time [d],drawdown [m]", **keywords):
    """`readings` holds times and values by the key of their owner, such as observation.1."""
    with tempfile.TemporaryDirectory() as folder:
        files = {}
        for owner, columns in readings.items():
            path = Path(folder, f"{owner}.csv")
            np.savetxt(path, np.column_stack(columns), "%.17g", ",", header=header, comments="")
            files |= {f"{owner}.data.file": path, f"{owner}.data.thin": False}
        return function(wellcalc.load(scenario, files), *arguments, **keywords)
