"""Rate steps and recovery, above all at times that fall on a change of rate."""

import numpy as np
import pytest
import told
from known_answers import assert_within, drawdown, flux, stepped, theis
from scipy.integrate import quad

import wellcalc

T, S, R = 100, 1e-4, 30
THEIS = {"aquifer": {"transmissivity": T, "storativity": S}, "observation": [{"distance": R}]}
STEPS = [[0.25, 200], [0.5, 450], [1, -100], [1.5, 0], [2, 300]]


def superposed(steps, times, r=R):
    return stepped(lambda rate, since: theis(rate, T, S, r, since), steps, times)


@pytest.mark.parametrize("test", [{"rate": 500, "duration": 1}, {"steps": [[0, 500], [1, 0]]}])
def test_a_pump_that_stops_at_one_day_gives_two_superposed_theis_curves_at_0_1_and_2_days(test):
    assert drawdown(THEIS | {"test": test}, [0, 1, 2])["OW1"] == pytest.approx([0, 3.1124, 0.2757], abs=5e-5)


@pytest.mark.parametrize("offset", [0, -1e-9, 1e-9, 1e-4])
def test_times_on_and_beside_every_change_of_rate_superpose(offset):
    times = np.array([0.25, 0.5, 1, 1.5, 2, 3]) + offset
    table = drawdown(THEIS | {"test": {"steps": STEPS, "duration": 3}}, times, {"observation.1.distance": 0.1})
    assert_within(table["OW1"], superposed([*STEPS, [3, 0]], times, 0.1))


def test_the_earlier_rate_still_holds_at_the_instant_of_a_change():
    table = flux(THEIS | {"test": {"steps": STEPS, "duration": 3}}, [0, 0.25, 0.5, 1, 1.5, 2, 3, 4])
    assert_within(table["inflow"], [0, 0, 200, 450, -100, 0, 300, 0])
    assert_within(table["volume"], [0, 0, 50, 275, 225, 225, 525, 525])


@pytest.mark.parametrize(("duration", "time"), [("0.1 d", "144 min"), ("1.1 h", "66 min"), ("66 min", "1.1 h")])
def test_a_change_and_a_time_in_different_units_are_the_same_instant(duration, time):
    assert flux(THEIS | {"test": {"rate": 500, "duration": duration}}, [time])["inflow"] == pytest.approx([500])


def test_four_hundred_random_steps_superpose():
    random = np.random.default_rng(1)
    steps = np.column_stack((np.cumsum(random.exponential(0.1, 400)), random.uniform(-200, 900, 400)))
    times = np.concatenate((steps[::7, 0], random.uniform(0, 60, 2000)))
    assert_within(drawdown(THEIS | {"test": {"steps": steps}}, times)["OW1"], superposed(steps, times))


def test_a_short_pulse_is_still_resolved_long_afterwards():
    # So long after, the pulse is an instantaneous source at its mid-time.
    duration, times = 1 / 1440, np.array([100.0, 1000.0])
    since = times - duration / 2
    exact = 500 * duration / (4 * np.pi * T * since) * np.exp(-(R**2) * S / (4 * T * since))
    assert_within(drawdown(THEIS | {"test": {"rate": 500, "duration": duration}}, times)["OW1"], exact)


def test_a_leaky_aquifer_recovers_without_noise_or_overshoot():
    leaky = THEIS | {"aquitard": {"resistance": 100}, "test": {"rate": 500, "duration": 1}}
    level = drawdown(leaky, np.linspace(1, 3, 200))["OW1"]
    assert (level >= 0).all() and (np.diff(level) <= 0).all() and level[-1] == 0


@pytest.mark.parametrize("time", np.linspace(0.05, 0.18, 53).round(4))
def test_the_faint_tail_of_a_leaky_recovery_is_right_or_comes_with_a_warning(time):
    leaky = THEIS | {"aquitard": {"resistance": 100}, "test": {"rate": 500, "duration": 0.01}}
    table = wellcalc.drawdown(leaky | {"times": {"values": [time]}})
    pulses = quad(lambda t: np.exp(-(R**2) * S / (4 * T * t) - t / (100 * S)) / t, time - 0.01, time, epsabs=0)[0]
    warned = "tolerance-missed" in told.warned(table)
    assert warned or table["OW1"] == pytest.approx([500 / (4 * np.pi * T) * pulses], rel=1.01e-7, abs=0)
