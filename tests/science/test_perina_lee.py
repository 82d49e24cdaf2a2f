"""Perina and Lee (2006), section 4: how far uniform flux is from ten segments at one head. Metres and minutes.

The cases are those of their tables 1 and 2, but the percentages below are not the printed ones: they come from a
solution that was computed independently of wellcalc. The print is within 0.9 of them at the water table and 0.5
below it, except that it has 28.0 for 18.26.
"""

import numpy as np
import pytest
from known_answers import drawdown

TIMES, DEPTHS = np.geomspace(1, 1e6, 241), (0, 25, 50, 75, 100)


def scenario(screen, distance, anisotropy):
    return {
        "units": {"time": "min"},
        "aquifer": {
            "thickness": 100,
            "conductivity": 0.01,
            "anisotropy": anisotropy,
            "specific_storage": 1e-4,
            "specific_yield": 0.25,
        },
        "well": {"radius": 0.15, "casing_radius": 0.15, "screen": screen},
        "test": {"rate": 1},
        "observation": [{"name": f"z{depth}", "distance": distance, "depth": depth} for depth in DEPTHS],
        "solver": {"name": "perina-lee-2006"},
    }


def extreme(values, reference, floor):
    """The largest (reference - values)/reference in per cent, where the reference is above `floor` of its largest."""
    counted = reference > floor * reference.max()
    return max(100 * (reference - values)[counted] / reference[counted], key=abs)


@pytest.mark.parametrize(
    ("screen", "distance", "anisotropy", "floor", "extremes"),
    [
        ([0, 100], 10, 0.1, 1e-6, [18.72, 2.42, -4.35, -6.60, -7.26]),
        ([0, 100], 25, 0.1, 1e-6, [12.88, 2.17, -4.08, -6.26, -6.90]),
        ([0, 100], 50, 0.1, 1e-6, [6.76, 1.67, -3.84, -5.86, -6.46]),
        ([0, 100], 10, 0.01, 1e-6, [18.26, 2.19, -3.70, -5.67, -6.24]),
        ([0, 100], 10, 1, 1e-6, [13.38, 2.44, -5.17, -7.77, -8.53]),
        ([0, 25], 10, 0.1, 0.01, [8.72, 5.09, -3.40, -3.53, -3.55]),
    ],
)
def test_uniform_flux_departs_from_ten_segments_as_recomputed(screen, distance, anisotropy, floor, extremes):
    # The tables list (NUF - UF)/NUF, the opposite of their captions.
    well = scenario(screen, distance, anisotropy)
    segments, uniform = drawdown(well, TIMES, {"solver.segments": 10}), drawdown(well, TIMES, {"solver.segments": 1})
    found = [extreme(uniform[f"z{depth}"], segments[f"z{depth}"], floor) for depth in DEPTHS]
    assert found == pytest.approx(extremes, abs=0.05)


@pytest.mark.parametrize(("anisotropy", "gaps"), [(0.1, {"well": 0.7, "z0": 4.7}), (0.01, {"z0": 15.5})])
def test_ten_segments_are_not_converged(anisotropy, gaps):
    well = scenario([0, 100], 10, anisotropy)
    segments, converged = drawdown(well, TIMES, {"solver.segments": 10}), drawdown(well, TIMES)
    found = {name: abs(extreme(segments[name], converged[name], 1e-6)) for name in gaps}
    assert found == pytest.approx(gaps, abs=0.1)
