"""A measured rate that wanders is one stage, and the regimes are those of a steady one. The records are synthetic."""

import numpy as np
import pytest
from scipy.signal import lfilter
from scipy.special import exp1

import wellcalc
from wellcalc.model.schedule import Schedule

HOURS = 72
EARLY = [1, 2, 3, 4, 5, 7, 10, 15, 20, 25, 30, 40, 50]
MINUTES = np.array([*EARLY, *range(60, 60 * HOURS + 1, 30), *(60 * HOURS + np.array([*EARLY, *range(60, 2800, 120)]))])


def wandering(seed, count=HOURS):
    """About 1, with a standard deviation of 4 %."""
    return 1 + lfilter([1], [1, -0.8], np.random.default_rng(seed).normal(0, 0.025, count))


def stage_starts(rates):
    return Schedule.of(tuple(enumerate(map(float, rates)))).stages().starts.tolist()


@pytest.mark.parametrize("seed", range(5))
def test_a_wandering_rate_has_a_stage_for_each_true_step(seed):
    assert stage_starts([*wandering(seed), 0]) == [0, HOURS]
    assert stage_starts(wandering(seed) * np.repeat([1, 2, 0, 3], 18)) == [0, 18, 36, 54]


@pytest.mark.parametrize(
    ("rates", "starts"),
    [
        ([100, 108, 116, 125, 134, 144], [0, 1, 2, 3, 4, 5]),
        ([100, 102, 99, 0], [0, 3]),
        ([100, 115, 130, 115, 100], [0, 1, 2, 3, 4]),
        ([100, 115, 130, 128, 145, 143, 160], [0, 1, 2, 4, 6]),
        ([15, 15, 16, 15, 15, 14, 15, 15, 0], [0, 8]),  # a meter that flickers by one division
        ([100, 0] * 5, list(range(10))),
        ([100, 50] * 5, list(range(10))),
        (100 + 8 * np.sin(np.arange(500) / 20), [0]),
    ],
)
def test_stated_steps_are_stages_and_a_slow_swell_is_none(rates, starts):
    assert stage_starts(rates) == starts


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("response", "regimes", "dimension"),
    [
        (lambda t: 5 * t**0.2 - 2, ["non-radial flow"], 1.6),  # t^(1 - n/2), after Barker (1988)
        (lambda t: 12 - 5 * t**-0.2, ["non-radial flow"], 2.4),
        (lambda t: exp1(0.004 / t), ["radial flow"], None),
        (lambda t: exp1(0.004 / t) + exp1(300 / t), ["radial flow", "barrier"], None),
    ],
)
def test_pumping_and_recovery_show_the_grounds_own_regimes(response, regimes, dimension, seed):
    starts = 60.0 * np.arange(HOURS + 1)
    rates = np.append(np.round(1.5 * wandering(seed), 2), 0)
    lags = MINUTES[:, None] - starts
    drawdown = np.where(lags > 0, response(lags.clip(1)), 0) @ np.diff(rates, prepend=0) / 2
    scenario = {
        "units": {"time": "min", "rate": "L/s"},
        "well": {"radius": 0.076, "data": {"times": MINUTES, "values": drawdown.round(2)}},
        "test": {"steps": np.column_stack([starts, rates]).tolist()},
    }
    stages = wellcalc.diagnose(wellcalc.load(scenario)).stages
    assert [(stage.label, [regime.name for regime in found]) for stage, found in stages] == [
        ("pumping", regimes),
        ("recovery", regimes),
    ]
    assert stages[0].regimes[0].flow_dimension == dimension
