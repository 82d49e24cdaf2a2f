import numpy as np
from numpy.testing import assert_allclose
from scipy.special import exp1

from wellcalc.estimate.derivative import derivative_by_step, log_derivative, superposition_time
from wellcalc.model.schedule import Schedule


def test_the_derivative_of_the_well_function_is_exp_of_minus_u():
    t = np.geomspace(0.5, 1e4, 200)
    assert_allclose(log_derivative(np.log(t), exp1(1 / t), 0.1)[3:-3], np.exp(-1 / t)[3:-3], rtol=5e-3)


def test_a_parabola_is_differentiated_exactly_on_uneven_points():
    x = np.array([0, 0.4, 1.5, 1.9, 3.0, 5.0])
    assert_allclose(log_derivative(x, x**2)[1:-1], 2 * x[1:-1])


def test_order_repeats_and_a_time_of_zero_do_no_harm():
    x = np.array([3, 1, 1, -np.inf, 2, 0])
    y = np.array([6, 1.5, 2.5, 0, 4, 0])
    assert_allclose(log_derivative(x, y), [2, 2, 2, np.nan, 2, 2])
    assert np.isnan(log_derivative(np.ones(3), np.arange(3))).all()


def test_superposition_time_is_ln_t_and_then_theis_ratio():
    found = superposition_time(Schedule.of([(0, 5), (10, 0)]), np.array([0, 2, 10, 30]))
    assert_allclose(found, [np.nan, np.log(2), np.log(10), np.log(30 / 20)])


def test_radial_flow_gives_q_over_4_pi_t_in_each_step_and_in_recovery():
    steps, t = [(0, 2), (100, 5), (150, 5), (200, 0)], np.arange(5.0, 2000, 5)
    s = sum(dq * exp1(1e-4 / np.maximum(t - start, 1e-30)) for start, dq in [(0, 2), (100, 3), (200, -5)])
    assert_allclose(derivative_by_step(Schedule.of(steps), t, s), np.where(t <= 100, 2, 5), rtol=1e-4)
