"""The rates of given wells, against Theis, Dupuit and Hunt, and against a linear programme on a fine grid."""

import numpy as np
import pytest
from pits import (
    AROUND,
    CONFINED,
    RECTANGLE,
    RIVER,
    SAND,
    U_SHAPE,
    S,
    T,
    circle,
    everywhere,
    least_total,
    pairs,
    pit,
    theis,
)
from scipy.optimize import linprog, minimize
from scipy.special import erfc, exp1, k0
from told import codes, finding, warned

import wellcalc

AIM = 1.0002  # times the target


def refusal(scenario, **keywords):
    with pytest.raises(wellcalc.InputError) as raised:
        wellcalc.dewater(scenario, **{"at": 20} | keywords)
    return raised.value


def row(result, name, table="points"):
    return next(cells for cells in result.to_data()[table] if cells["name"] == name)


def test_a_ring_pumps_what_theis_needs_at_its_centre():
    """Early on the centre is the wettest place, and it feels every well alike."""
    result = wellcalc.dewater(pit(circle(20, 16), circle(40, 12), aquifer=CONFINED | {"storativity": 0.2}), at=1)
    assert result.total == pytest.approx(AIM * 4 * 4 * np.pi * T / exp1(40**2 * 0.2 / (4 * T)), rel=2e-4)
    assert result.to_data()["total"] == result.total and result.keys() == ["name", "x", "y", "rate"]


@pytest.mark.parametrize(
    ("corners", "wells"),
    [
        (RECTANGLE, AROUND),
        (U_SHAPE, np.array([-32 + 20j, 32 + 20j, -20 - 32j, 20 - 32j, -8j, 32 - 5j, -32 - 5j])),
        (RECTANGLE, np.array([0, 30 + 12j, -30, 15 - 12j, -15 - 6j, 15 + 3j])),  # within it, and on its outline
        (np.array([-100 - 1j, 100 - 1j, 100 + 1j, -100 + 1j]), np.linspace(-90, 90, 10) + 3j),
    ],
    ids=["rectangle", "concave", "wells within", "trench"],
)
def test_the_whole_pit_is_dry_beside_a_river_and_no_less_pumping_would_do(corners, wells):
    result = wellcalc.dewater(pit(corners, wells, boundary=[RIVER], max_rate=700), at=20)
    in_pit = theis(everywhere(corners), wells, 20, river=150)
    assert 4 <= (in_pit @ result["rate"]).min() < 4.002 and result["rate"].max() <= 700
    assert result.total == pytest.approx(AIM * least_total(in_pit, 4, 700), rel=3e-4)


def test_the_steady_state_under_an_aquitard_is_de_glees():
    scenario = pit() | {"aquitard": {"resistance": 50}}
    in_pit = k0(np.abs(everywhere(RECTANGLE)[:, None] - AROUND) / np.sqrt(T * 50)) / (2 * np.pi * T)
    assert wellcalc.dewater(scenario, at="inf").total == pytest.approx(AIM * least_total(in_pit, 4, 5000), rel=3e-4)
    assert refusal(pit(), at="inf").code == "no-steady-state"


def steady_beside_river(points, wells):
    """[point, well]: Dupuit's (H^2 - h^2) / 2H per unit rate, which for a confined aquifer is the drawdown."""
    points = np.asarray(points)[:, None]
    return np.log(np.abs(points - (300 - wells.conj())) / np.abs(points - wells).clip(0.2)) / (2 * np.pi * T)


def test_under_a_water_table_it_is_dupuits_and_half_of_each_screen_stays_wet():
    wells = 45 * np.cos(angles := np.arange(14) * np.pi / 7) + 25j * np.sin(angles)
    result = wellcalc.dewater(pit(places=wells, drawdown=8.5, aquifer=SAND, boundary=[RIVER], radius=0.2), at="inf")
    in_pit, in_wells = steady_beside_river(everywhere(RECTANGLE), wells), steady_beside_river(wells, wells)
    least = least_total(in_pit, 8.5 - 8.5**2 / 40, 5000, in_wells, np.full(14, 10 - 10**2 / 40))
    assert result.total == pytest.approx(least, rel=1e-3) and result.binding
    assert (20 - np.sqrt(400 - 40 * in_pit @ result["rate"])).min() >= 8.5
    assert (20 - np.sqrt(400 - 40 * in_wells @ result["rate"])).max() <= 10


def test_a_wettest_place_beside_a_drained_screen_is_warned_of():
    scenario = pit(circle(8, 12), circle(10, 6), 6, SAND, [RIVER], radius=0.2)
    assert warned(wellcalc.dewater(scenario, at="inf")) == {"pit-near-seepage-face"}
    assert not warned(wellcalc.dewater(scenario, at="inf", set={"excavation.drawdown": 2}))


@pytest.mark.parametrize(
    ("well", "deepest", "warnings"),
    [
        ({"static_level": -5.0}, 5.0, set()),  # to the screen's top
        ({"static_level": -3.5, "screen": [0, 3]}, 5.0, {"screen-exposed"}),  # to its middle
        ({"static_level": -3.2, "screen": [0, 2]}, 5.0, {"screen-exposed", "screen-nearly-dry"}),
        ({"static_level": -9.0, "pump_depth": -4.0}, 5.0, set()),
    ],
)
def test_no_well_is_drawn_deeper_than_its_screen_or_pump_allows(well, deepest, warnings):
    """The layer's flow is horizontal, so a short screen taps all of it. Unhindered, the levels would fall by 5.5 m."""
    layer = {"thickness": 20, "flow": "horizontal"} | CONFINED
    scenario = pit(boundary=[RIVER], radius=0.15, **well) | {"aquifer": {}, "layer": [layer]}
    result = wellcalc.dewater(scenario, at=20)
    in_pit, in_wells = theis(everywhere(RECTANGLE), AROUND, 20, 150), theis(AROUND + 0.15j, AROUND, 20, 150)
    assert (in_wells @ result["rate"]).max() == pytest.approx(deepest, rel=2e-3)
    assert result.total == pytest.approx(least_total(in_pit, 4, 5000, in_wells, np.full(8, deepest)), rel=3e-3)
    assert warned(result) == warnings


def test_well_loss_counts_against_a_limit_in_the_wells():
    limits = {f"PW{number}": 6 for number in range(1, 9)}
    result = wellcalc.dewater(pit(boundary=[RIVER], radius=0.15, loss_coefficient=1e-5), at=20, limit=limits)
    in_pit = 300 * theis(everywhere(RECTANGLE, 25), AROUND, 20, 150)
    in_wells = 300 * theis(AROUND + 0.15j, AROUND, 20, 150)
    kept = [lambda q: in_pit @ q - 4, lambda q: 6 - in_wells @ q - 1e-5 * (300 * q) ** 2]
    best = minimize(np.sum, np.ones(8), bounds=[(0, None)] * 8, constraints=[{"type": "ineq", "fun": f} for f in kept])
    assert result.total == pytest.approx(300 * best.fun, rel=2e-3)
    assert kept[1](result["rate"] / 300).min() == pytest.approx(0, abs=0.01)


SHAFT, SLOW = circle(3, 8), CONFINED | {"storativity": 0.1}
EAST_AND_WEST = np.array([20, -30 + 0j])  # the first dries the shaft with less, but lies nearer the neighbours


def test_a_neighbours_limit_holds_at_its_peak_long_after_the_stop():
    scenario = pit(SHAFT, EAST_AND_WEST, 2, SLOW, observation=[{"name": "house", "x": 150, "y": 0}])
    after = np.geomspace(0.01, 300, 1000)
    felt = np.vstack([theis([150], EAST_AND_WEST, 2 + t, S=0.1) - theis([150], EAST_AND_WEST, t, S=0.1) for t in after])
    limit = 0.85 * (felt @ wellcalc.dewater(scenario, at=2)["rate"]).max()
    result = wellcalc.dewater(scenario, at=2, limit={"house": limit})
    in_pit, at_house = theis(everywhere(SHAFT), EAST_AND_WEST, 2, S=0.1), felt @ result["rate"]
    assert 1.1 * at_house[0] < 0.999 * limit < at_house.max() <= limit and result.binding == ["house"]
    assert result.total == pytest.approx(least_total(in_pit, 2, 5000, felt, np.full(1000, limit)), rel=2e-3)
    assert row(result, "house")["time [d]"] == pytest.approx(2 + after[at_house.argmax()], rel=0.01)


def test_a_limit_on_a_river_is_glovers_and_holds_after_the_stop():
    scenario = pit(SHAFT, EAST_AND_WEST, 2, SLOW, [RIVER])
    after, to_river = np.geomspace(0.01, 100, 1000)[:, None], 150 - EAST_AND_WEST.real
    lost = erfc(to_river * np.sqrt(0.1 / (4 * T * (2 + after)))) - erfc(to_river * np.sqrt(0.1 / (4 * T * after)))
    limit = 0.85 * (lost @ wellcalc.dewater(scenario, at=2)["rate"]).max()
    result = wellcalc.dewater(scenario, at=2, limit={"river": limit})
    assert 0.999 * limit < (lost @ result["rate"]).max() <= limit
    assert row(result, "river", "streams")["depletion [m3/d]"] == pytest.approx(limit, rel=1e-3)


def test_beside_a_leaky_stream_it_is_hunts():
    """His drawdown is Theis's less a line of images behind the stream."""
    stream = {"type": "stream", "distance": 60, "conductance": 5}
    result = wellcalc.dewater(pit(boundary=[stream]), at=20)
    points = everywhere(RECTANGLE, 30)
    in_pit = theis(points, AROUND, 20)
    for theta, weight in zip(*np.polynomial.laguerre.laggauss(40), strict=True):
        in_pit -= weight * theis(points, 120 - AROUND.conj() + 2 * T * theta / 5, 20)
    assert (in_pit @ result["rate"]).min() == pytest.approx(4 * AIM, rel=3e-4)
    assert result.total == pytest.approx(AIM * least_total(in_pit, 4, 5000), rel=5e-4)


LAYERS = [
    {"name": "sand", "thickness": 8, "conductivity": 5, "specific_yield": 0.2, "flow": "horizontal"},
    {"name": "clay", "thickness": 2, "resistance": 40},
    {"name": "gravel", "thickness": 10, "flow": "horizontal"} | CONFINED,
]


@pytest.mark.parametrize(("named", "lowered"), [({}, 0), ({"excavation.layer": "gravel"}, 1)])
def test_in_layers_it_lowers_the_water_table_or_the_layer_that_is_named(named, lowered):
    """Two aquifers in steady flow: their mean goes as ln r, and their difference as K0."""
    scenario = pit(drawdown=1.5, boundary=[RIVER], layer="gravel") | {"aquifer": {}, "layer": LAYERS}
    result = wellcalc.dewater(scenario, at="inf", set=named, thinning=False)
    points, leakage = everywhere(RECTANGLE)[:, None], np.sqrt(40 * 40 * T / (40 + T))
    near, far = np.abs(points - AROUND), np.abs(points - 300 + AROUND.conj())
    in_pit = (np.log(far / near) + (-1, 40 / T)[lowered] * (k0(near / leakage) - k0(far / leakage))) / (2 * np.pi * 240)
    assert 1.5 <= (in_pit @ result["rate"]).min() < 1.501


def test_under_a_cover_it_is_the_top_of_the_aquifer_that_counts():
    aquifer = {"top": 5, "thickness": 20, "anisotropy": 0.05} | CONFINED
    scenario = pit(aquifer=aquifer, screen=[20, 25])
    rates = wellcalc.dewater(scenario, at=20)["rate"]
    pumped = {f"well.{number}.rate": rate for number, rate in enumerate(rates, 1)}
    grid = {"at": 20, "extent": (-30, 30, -12, 12), "spacing": 3, "set": pumped}
    assert wellcalc.drawdown_map(scenario, depth=5, **grid)["drawdown"].min() == pytest.approx(4 * AIM, rel=2e-4)
    assert wellcalc.drawdown_map(scenario, **grid)["drawdown"].min() > 4.05


def test_a_target_out_of_reach_is_refused_with_the_best_and_its_place():
    scenario = pit(boundary=[RIVER], max_rate=200)
    error = refusal(scenario)
    points = everywhere(RECTANGLE)
    drawdowns = theis(points, AROUND, 20, 150) @ np.full(8, 200)
    figures = error.finding.figures
    assert (error.code, error.subject.key) == ("target-out-of-reach", "excavation.drawdown")
    assert figures["drawdown"] == pytest.approx(drawdowns.min(), rel=2e-3)
    assert abs(theis([complex(figures["x"], figures["y"])], AROUND, 20, 150).sum() * 200 / drawdowns.min() - 1) < 2e-3
    assert 0.97 * 1600 < wellcalc.dewater(scenario, at=20, set=error.remedy).total <= 1600


def test_the_best_within_a_neighbours_limit_is_the_linear_programmes():
    scenario = pit(observation=[{"name": "house", "x": 90, "y": 40}], max_rate=600)
    in_pit, at_house = theis(everywhere(RECTANGLE, 40), AROUND, 20), theis([90 + 40j], AROUND, 20)
    rows = np.block([[-in_pit, np.ones((len(in_pit), 1))], [at_house, 0]])
    best = linprog([0] * 8 + [-1], rows, np.append(np.zeros(len(in_pit)), 2), bounds=(0, 600))
    assert refusal(scenario, limit={"house": 2}).finding.figures["drawdown"] == pytest.approx(-best.fun, rel=3e-3)


@pytest.mark.parametrize(
    ("scenario", "best"),
    [
        (pit(aquifer=SAND, drawdown=25, radius=0.2), (8, 18)),
        (pit(boundary=[RIVER | {"distance": 30}], places=AROUND[[0, 1, 4, 5]]), (0, 1e-6)),
        (pit(places=AROUND + 1e5), (0, 1e-3)),
    ],
    ids=["below the base", "on the river's bank", "wells far off"],
)
def test_what_no_rate_can_reach_is_refused(scenario, best):
    error = refusal(scenario)
    assert error.code == "target-out-of-reach" and best[0] <= error.finding.figures["drawdown"] <= best[1]


@pytest.mark.parametrize(
    ("changes", "code", "key"),
    [
        ({"excavation.outline": pairs(RECTANGLE[[0, 2, 1, 3]])}, "outline-crosses", "excavation.outline"),
        ({"excavation.outline": pairs([0, 10, 20])}, "outline-crosses", "excavation.outline"),
        ({"excavation.outline": pairs([0, 20, 10 + 10j, 20 + 20j, 20j, 10 + 10j])}, "outline-crosses", None),
        ({"excavation.outline": pairs([0, 160, 10j])}, "outline-crosses", "excavation.outline"),
        ({"excavation.outline": pairs([160, 170, 160 + 10j])}, "outline-crosses", "excavation.outline"),
        ({"boundary.1.type": "stream", "boundary.1.conductance": 1, "boundary.1.distance": 9}, "outline-crosses", None),
        ({"excavation.outline": pairs(circle(10, 1001))}, "too-large", "excavation.outline"),
        ({"excavation.outline": [[0, 0], [1, 1], [0, 0]]}, "invalid-value", "excavation.outline"),
        ({"excavation.outline": [0, 0, 1, 1, 2, 0]}, "invalid-value", "excavation.outline"),
        ({"excavation.outline": None}, "missing-key", "excavation.outline"),
        ({"excavation.drawdown": None}, "missing-key", "excavation.drawdown"),
        ({"excavation.drawdown": -1}, "invalid-value", "excavation.drawdown"),
        ({"excavation.layer": "sand"}, "unknown-key", "excavation.layer"),
        ({"well.1.rate": -100}, "unsuited", None),
    ],
)
def test_a_faulty_excavation_is_refused(changes, code, key):
    error = refusal(pit(boundary=[RIVER]), set=changes)
    assert error.code == code and key in (None, error.subject.key)


def test_a_thousand_corners_are_taken_also_as_a_closed_ring():
    corners = circle(10, 1000)
    result = wellcalc.dewater(pit([*corners, corners[0]], np.array([0j])), at=20)
    assert result.total == pytest.approx(AIM * 4 / theis([10], np.zeros(1), 20)[0, 0], rel=1e-4)


def test_feet_a_maps_grid_and_the_order_of_the_corners_change_nothing():
    foot, origin = 0.3048, 2_345_678.9 + 13_456_789.1j

    def on_grid(points):
        return np.asarray(points) / foot + origin

    river = {"type": "constant-head", "line": pairs(on_grid([150, 150 + 100j]))}
    aquifer = {"transmissivity": "200 m2/d", "storativity": S}
    scenario = pit(on_grid(RECTANGLE[[0, 3, 2, 1, 0]]), on_grid(AROUND), "4 m", aquifer, [river], max_rate="500 m3/d")
    result = wellcalc.dewater(scenario | {"units": {"length": "ft", "rate": "gpm"}}, at=20)
    least = least_total(theis(everywhere(RECTANGLE), AROUND, 20, 150), 4, 500)
    assert result.total * 5.450993 == pytest.approx(AIM * least, rel=3e-4)
    assert result["x"] == pytest.approx(on_grid(AROUND).real, abs=1e-6)
    by_distance = scenario | {"units": {"length": "ft"}, "boundary": [RIVER | {"azimuth": 270}]}
    assert refusal(by_distance).subject.key == "boundary.river.distance"


def test_idle_wells_rates_that_are_set_aside_and_unlimited_wells_are_told_of():
    result = wellcalc.dewater(pit(rate=100, max_rate=None), at=20)
    assert finding(result, "wells-idle").figures["wells"] == ["PW7"] and result["rate"][6] == 0
    assert "rates-set-aside" in codes(result) and warned(result) == {"well-without-limit"}


def test_a_yield_past_the_pumps_largest_rate_is_warned_of():
    scenario = {"aquifer": CONFINED, "well": {"radius": 0.1, "max_rate": 500}}
    assert warned(wellcalc.safe_yield(scenario, at=20, limit={"well": 10})) == {"above-max-rate"}
    assert not warned(wellcalc.safe_yield(scenario, at=20, limit={"well": 2}))
