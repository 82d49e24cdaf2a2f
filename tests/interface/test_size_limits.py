"""The limits on a result's size count what is printed, and a large result needs little memory beyond itself."""

import tracemalloc

import numpy as np
import pytest
from numpy.testing import assert_allclose

import wellcalc

SITE = {
    "aquifer": {"thickness": 20, "conductivity": 5, "specific_storage": 5e-6},
    "well": {"radius": 0.1},
    "test": {"rate": 500},
    "times": {"start": 0.1, "stop": 1, "count": 1000},
}


def test_a_sweep_may_reach_the_limit_on_output_values_but_not_pass_it():
    # Each run has 1,000 times x 1,000 pieces x (4 columns and the swept key's): 5 million values.
    table = wellcalc.flux(SITE, profile=True, intervals=1000, sweep={"test.rate": [100, 200]})
    assert sum(len(each.values) for each in table.columns) == 10_000_000
    with pytest.raises(wellcalc.InputError) as raised:
        wellcalc.flux(SITE, profile=True, intervals=1000, sweep={"test.rate": [100, 200, 300]})
    assert raised.value.code == "too-large"


def test_a_sweep_counts_each_run_at_its_own_size():
    many = {"start": 0.1, "stop": 1, "count": 6_000_000}
    table = wellcalc.drawdown(SITE | {"times": many}, sweep={"times.count": [2, 3]})
    assert len(table["time"]) == 5


def test_a_profile_of_the_most_pieces_needs_no_matrix_of_pieces_by_depth_modes():
    partial = SITE | {"well": {"radius": 0.1, "screen": [5, 15]}, "times": {"values": [1]}}
    tracemalloc.start()
    try:
        table = wellcalc.flux(partial, profile=True, intervals=10_000, set={"solver.tolerance": 0.01})
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 100e6
    assert_allclose(np.sum(table["inflow"]), 500, rtol=1e-4)
