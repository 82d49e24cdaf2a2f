"""Theis's solution, summed over every step of every cycle, in metres and days. It shares nothing with wellcalc."""

import numpy as np
from scipy.optimize import minimize_scalar
from scipy.special import exp1

T, S = 400.0, 0.12
AQUIFER = {"transmissivity": T, "storativity": S}
SEASON = {"steps": [[120, 1500], [270, 0]], "repeat": 365.25}
DAY = {"steps": [[0, 1500], [0.4, 0]], "repeat": 1}
MONTHS = [0, 0, 100, 400, 900, 1500, 1400, 1100, 500, 100, 0, 50]


def written_out(pump, end):
    """The starts and rates of all steps up to `end`."""
    steps, period = pump.get("steps") or [[0, pump.get("rate")]], pump.get("repeat")
    if "monthly_rates" in pump:
        steps, period = [[365.25 * month / 12, rate] for month, rate in enumerate(pump["monthly_rates"])], 365.25
    if period:
        one = steps if steps[0][0] == 0 else [[0, 0], *steps]
        steps = [[turn * period + start, rate] for turn in range(int(end / period) + 1) for start, rate in one]
    if duration := pump.get("duration"):
        steps = [*(step for step in steps if step[0] < duration), [duration, 0]]
    return np.array(steps, float).T


def drawdown(wells, x, y, end):
    """As a function of times up to `end`."""
    parts = [(*written_out(each, end), np.hypot(x - each.get("x", 0), y - each.get("y", 0))) for each in wells]

    def at(times):
        total = 0.0
        for starts, rates, r in parts:
            lags = np.maximum(np.asarray(times, float)[..., None] - starts, 1e-30)
            total = total + exp1(r**2 * S / (4 * T * lags)) @ np.diff(rates, prepend=0) / (4 * np.pi * T)
        return total

    return at


def peak(wells, x, y, end, per_step=12):
    """The largest drawdown and its time: from a look into every step, and a search in the most likely gaps."""
    curve = drawdown(wells, x, y, end)
    edges = np.unique(np.concatenate([[0, end], *(written_out(each, end)[0] for each in wells)]))
    edges = edges[edges <= end]
    times = np.append(edges[:-1, None] + np.outer(np.diff(edges), np.linspace(0, 1, per_step + 1)[:-1] ** 3), end)
    values = curve(times)
    found = [(values.max(), times[values.argmax()])]
    for row in np.argsort(values)[-8:]:
        for low, high in ((times[max(row - 1, 0)], times[row]), (times[row], times[min(row + 1, len(times) - 1)])):
            best = minimize_scalar(
                lambda lag, low=low: -curve(low + lag), bounds=(0, high - low), options={"xatol": 1e-9}
            )
            found.append((-best.fun, low + best.x))
    return max(found)


def scenario(wells, x, y, times):
    """Line sources: a lone one if it has no name."""
    pumping = {"well": wells} if "name" in wells[0] else {"test": wells[0]}
    return {"aquifer": AQUIFER, "observation": [{"x": x, "y": y}], "times": {"values": list(times)}, **pumping}
