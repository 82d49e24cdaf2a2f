"""Synthetic tests whose readings are Theis's own formula, in metres and minutes."""

import csv
import io
from datetime import datetime, timedelta

import numpy as np
from command_line import run
from scipy.special import exp1

T, S, RATE, DISTANCE = 250.0, 2e-4, 800.0, 30.0  # in metres and days
TIMES = np.array([1, 1.5, 2, 3, 5, 7, 10, 15, 20, 30, 50, 70, 100, 150, 200, 300, 500, 700, 1000.0])
SCENARIO = """# A synthetic test.
[units]
time = "min"
rate = "m3/d"
conductivity = "m/d"

[aquifer]
transmissivity = 100   # a guess from the driller's log
storativity = 1e-3

[test]
rate = 800             # by the meter

# The only piezometer:
[[observation]]
name = "OW1"
distance = 30
data = "ow1.csv"
"""
LOGGER_START = datetime(2024, 5, 17, 8, 0)
PUMP_ON, PUMP_OFF, STATIC = 90, 330, 12.5  # minutes into the logger's record, and its level at rest


def theis(minutes, transmissivity=T, storativity=S):
    days = np.maximum(minutes, 1e-9) / 1440
    return RATE / (4 * np.pi * transmissivity) * exp1(DISTANCE**2 * storativity / (4 * transmissivity * days))


def write_test(folder, text=SCENARIO, stray_at=None):
    """The readings have 1 mm of noise, and one may be half a metre off."""
    values = theis(TIMES) + np.random.default_rng(1).normal(0, 1e-3, len(TIMES)) + 0.5 * (stray_at == TIMES)
    rows = [f"{time:g},{value:.4f}" for time, value in zip(TIMES, values, strict=True)]
    (folder / "ow1.csv").write_text("\n".join(["time [min],drawdown [m]", *rows, ""]))
    (folder / "test.toml").write_text(text)
    return folder / "test.toml"


def write_logger(file, dated=True):
    """Eight hours of levels, a minute apart, in which the pump runs for four."""
    minutes = np.arange(481)
    levels = STATIC - theis(minutes - PUMP_ON) + theis(minutes - PUMP_OFF)
    levels += np.random.default_rng(2).normal(0, 1e-3, len(minutes))
    times = [clock(minute) if dated else minute for minute in minutes.tolist()]
    rows = [f"{time},{level:.4f}" for time, level in zip(times, levels, strict=True)]
    file.write_text("\n".join([f"{'date time' if dated else 'time [min]'},compensated level [m]", *rows, ""]))
    return file


def clock(minute):
    return str(LOGGER_START + timedelta(minutes=minute))


def printed(*arguments):
    """What a command prints: its rows by their first cell."""
    result = run(*map(str, arguments))
    assert result.exit_code == 0, result.stderr
    return {next(iter(row.values())): row for row in csv.DictReader(io.StringIO(result.stdout))}
