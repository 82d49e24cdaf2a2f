"""With a lone well as the pattern: how many wells, where, and the scenario that is saved."""

import tomllib

import numpy as np
import pytest
from pits import RECTANGLE, RIVER, U_SHAPE, T, circle, everywhere, pairs, pit, places_of, theis, within
from scipy.special import exp1
from told import codes

import wellcalc
from wellcalc.numerics.polygons import self_crossing, triangles_of


@pytest.mark.parametrize(("corners", "offset"), [(RECTANGLE, None), (U_SHAPE, 5)], ids=["rectangle", "concave"])
def test_the_wells_stand_outside_the_outline_and_dry_all_of_it(corners, offset):
    scenario = pit(corners, None, boundary=[RIVER], max_rate=504)
    result = wellcalc.dewater(scenario, at=20, set={"excavation.offset": offset})
    wells, sides = places_of(result), np.linspace(corners, np.roll(corners, -1), 3000).ravel()
    assert np.abs(wells[:, None] - sides).min(axis=1) == pytest.approx(offset or 2, abs=2e-3)
    assert not within(corners, wells).any() and 0 < result["rate"].min() <= result["rate"].max() <= 504
    assert 4 <= (theis(everywhere(corners), wells, 20, 150) @ result["rate"]).min() < 4.002
    assert result.rows <= np.ceil(result.total / 504) + 1


@pytest.mark.parametrize("max_rate", [None, 25])
def test_round_a_circle_they_pump_little_more_than_a_ring_by_theis(max_rate):
    """No rates on that ring can need less, since the centre feels them all alike."""
    result = wellcalc.dewater(pit(circle(28, 24), None, max_rate=max_rate), at=20)
    ring = 4 * 4 * np.pi * T / exp1(30**2 * 2e-4 / (4 * T * 20))
    assert 0.997 * ring < result.total < 1.11 * ring
    assert result.rows <= (np.ceil(1.03 * ring / max_rate) if max_rate else 3)


def test_no_well_stands_in_a_river_or_on_a_piezometer_and_a_limit_on_the_pattern_holds_for_each():
    barrier, piezometer = {"type": "no-flow", "distance": 31}, {"name": "DW1", "x": -32, "y": 0}
    result = wellcalc.dewater(
        pit(places=None, boundary=[barrier], observation=[piezometer]), at=20, limit={"well": 4.5}
    )
    wells = places_of(result)
    in_wells = theis(wells + 0.02j, wells, 20) + theis(wells, 62 - wells.conj(), 20)
    assert wells.real.max() < 31 and "DW1" not in result["name"]
    assert (in_wells @ result["rate"]).max() <= 4.501
    with pytest.raises(wellcalc.InputError) as raised:
        wellcalc.dewater(pit(places=None), at=20, limit={"DW2": 5})
    assert raised.value.code == "unknown-key"


def test_more_wells_do_not_help_past_a_neighbours_limit():
    scenario = pit(places=None, observation=[{"name": "house", "x": 0, "y": 60}])
    with pytest.raises(wellcalc.InputError) as raised:
        wellcalc.dewater(scenario, at=20, limit={"house": 1})
    assert raised.value.code == "target-out-of-reach" and 1 < raised.value.finding.figures["drawdown"] < 1.4
    assert wellcalc.dewater(scenario, at=20, limit={"house": 1}, set=raised.value.remedy).rows


def test_with_no_well_at_all_the_radius_is_assumed():
    scenario = pit(places=None)
    del scenario["well"]
    assert {"radius-assumed", "wells-placed", "well-without-limit"} <= codes(wellcalc.dewater(scenario, at=20))


TESTED_WELL = f"""# Distances count from the well.
[aquifer]
transmissivity = "200 m2/d"  # from the test
storativity = 2e-4
[well]
x = 500040
y = 5400000
radius = 0.1
max_rate = 900
[test]
rate = 300
duration = 1
[[boundary]]
type = "constant-head"
distance = 110
[[observation]]
name = "house"
distance = 80
[excavation]
outline = {pairs(RECTANGLE + 500000 + 5400000j)}
drawdown = 4
"""
AS_A_SITE = TESTED_WELL.replace("[well]", '[[well]]\nname = "PW"').replace("[test]", "[[test]]")


@pytest.mark.parametrize("text", [TESTED_WELL, AS_A_SITE], ids=["one test", "a site"])
def test_the_saved_field_has_the_river_and_the_house_where_they_were(text, tmp_path):
    source, saved = tmp_path / "pit.toml", tmp_path / "wells.toml"
    source.write_text(text)
    result = wellcalc.dewater(source, at=20, save=saved)
    wells = places_of(result) - (500000 + 5400000j)
    assert 4 <= (theis(everywhere(RECTANGLE), wells, 20, 150) @ result["rate"]).min() < 4.002
    at_house = wellcalc.drawdown(saved, set={"times.values": 20})["house"]
    assert at_house == pytest.approx(theis([40 + 80j], wells, 20, 150) @ result["rate"], rel=1e-5)
    assert wellcalc.dewater(saved, at=20).total == pytest.approx(result.total, rel=2e-4)
    assert '"200 m2/d"  # from the test' in saved.read_text() and "test" not in tomllib.loads(saved.read_text())
    with pytest.raises(wellcalc.InputError, match="pit.toml"):
        wellcalc.dewater(source, at=20, save=source)
    assert source.read_text() == text


@pytest.mark.parametrize("seed", range(6))
def test_the_triangles_fill_a_jagged_outline_and_nothing_else(seed):
    """Corners on a grid give many that lie in line. The area is the shoelace formula's."""
    rng = np.random.default_rng(seed)
    heights = rng.integers(1, 6, 15)
    corners = np.array([0, 15, *(x + 1j * heights[n] for n in reversed(range(15)) for x in (n + 1, n))])
    corners = corners[corners != np.roll(corners, 1)] * np.exp(1j * seed) + 512345.6 + 5412345.6j
    a, b, c = triangles_of(corners, 0.7).T
    areas = ((b - a).conj() * (c - a)).imag / 2
    assert self_crossing(corners) is None and areas.min() > 0 and areas.sum() == pytest.approx(heights.sum(), rel=1e-7)
    assert within(corners, (a + b + c) / 3).all()
