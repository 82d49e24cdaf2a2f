"""Stream depletion, and drawdown beside a leaky bed, against closed forms and the balance of water."""

import numpy as np
import pytest
import told
from grounds import CLAY, CONDUCTANCE, CREEK, DISTANCE, GRAVEL, LOWER, RIVER, SAND, SILT, UPPER, VALLEY, Q, S, T
from known_answers import DEFAULT, INF, assert_within, drawdown, invert, stepped, theis
from scipy.integrate import quad
from scipy.special import erfc, erfcx, exp1, ive

import wellcalc

TIMES = np.geomspace(1, 1e4, 9)
WEST_WALL = {"type": "no-flow", "distance": 600, "azimuth": 270}
EAST_WALL = {"type": "no-flow", "distance": 400, "azimuth": 90}


def depletion(scenario, times, settings=None, **options):
    table = wellcalc.depletion(wellcalc.load(scenario, {"times.values": list(times), **(settings or {})}), **options)
    assert "tolerance-missed" not in told.warned(table)
    return table


def glover(rate, t):
    return rate * erfc(np.sqrt(S * DISTANCE**2 / (4 * T * np.maximum(t, 1e-30))))


def hunt(rate, t):
    """Hunt's (1999) depletion, with its exponential and erfc joined so that neither overflows."""
    t = np.maximum(t, 1e-30)
    a, b = np.sqrt(S * DISTANCE**2 / (4 * T * t)), np.sqrt(CONDUCTANCE**2 * t / (4 * S * T))
    return rate * (erfc(a) - np.exp(-(a**2)) * erfcx(a + b))


def hunt_drawdown(x, y, t):
    """Hunt's (1999) drawdown: Theis's, less a row of images that fades away beyond the stream."""

    def image(theta):
        across = DISTANCE + abs(x - DISTANCE) + 2 * T * theta / CONDUCTANCE
        return np.exp(-theta) * exp1((across**2 + y**2) * S / (4 * T * t))

    return theis(Q, T, S, np.hypot(x, y), t) - Q / (4 * np.pi * T) * quad(image, 0, 60, epsabs=0, epsrel=1e-11)[0]


@pytest.mark.parametrize(
    ("boundary", "exact", "method"), [(RIVER, glover, "Glover-Balmer"), (CREEK, hunt, "Hunt (1999)")]
)
def test_depletion_and_its_volume_follow_the_closed_forms(boundary, exact, method):
    table = depletion(VALLEY | {"boundary": [boundary]}, TIMES)
    assert_within(table["depletion"], exact(Q, TIMES))
    assert_within(table["volume"], [quad(lambda t: exact(Q, t), 0, end, epsrel=1e-11, limit=200)[0] for end in TIMES])
    assert table.method == method


def test_the_example_of_the_usgs_program_strmdepl08_holds():
    site = {
        "units": {"length": "ft", "rate": "cfs"},
        "aquifer": {"transmissivity": 1000, "storativity": 0.1},
        "test": {"rate": 0.557},
        "boundary": [{"type": "stream", "distance": 500, "conductance": 20}],
    }
    np.testing.assert_allclose(depletion(site, [10, 20, 28])["depletion"], [0.1055, 0.1942, 0.2378], atol=5e-5)


def test_drawdown_on_both_banks_and_under_the_bed_is_hunts():
    places = [(120, 40), (350, 0), (DISTANCE, 300), (-500, -900)]
    table = drawdown(VALLEY | {"observation": [{"x": x, "y": y} for x, y in places]}, TIMES)
    for number, place in enumerate(places, 1):
        assert_within(table[f"OW{number}"], [hunt_drawdown(*place, t) for t in TIMES])


def test_the_well_itself_feels_the_stream():
    level = drawdown(VALLEY | {"well": {"radius": 1e-3}}, TIMES)["well"]
    assert_within(level, [hunt_drawdown(0, 1e-3, t) for t in TIMES])


def test_a_map_beside_a_stream_that_runs_askew_is_hunts():
    table = wellcalc.drawdown_map(
        VALLEY | {"boundary": [CREEK | {"azimuth": 60}]}, at=200, extent=(-610, 900, -610, 900), spacing=25
    )
    turned = (table["x"] + 1j * table["y"])[::97] * np.exp(-1j * np.pi / 6)
    assert_within(table["drawdown"][::97].astype(float), [hunt_drawdown(z.real, z.imag, 200) for z in turned])


def test_a_map_of_a_well_field_in_a_valley_agrees_with_observations():
    wells = [{"x": 0, "y": 0, "rate": 300}, {"x": 330, "y": 200, "steps": [[20, 500], [70, 0]]}]
    site = VALLEY | {
        "well": wells,
        "test": {},
        "boundary": [CREEK, WEST_WALL, EAST_WALL, CREEK | {"name": "ditch", "azimuth": 270}],
    }
    table = wellcalc.drawdown_map(site, at=90, extent=(-595, 395, -495, 495), spacing=15)
    points = [{"x": x, "y": y} for x, y in zip(table["x"][::211], table["y"][::211], strict=True)]
    listed = drawdown(site | {"observation": points}, [90])
    assert_within(table["drawdown"][::211].astype(float), [listed[name][0] for name in listed.keys()[1:]])


def test_a_very_open_bed_in_a_flat_aquifer_acts_as_a_constant_head():
    site = VALLEY | {"boundary": [CREEK | {"conductance": 1e10}], "observation": [{"x": 100, "y": 50}]}
    assert_within(depletion(site, TIMES)["depletion"], glover(Q, TIMES))
    image = theis(Q, T, S, np.hypot(100, 50), TIMES) - theis(Q, T, S, np.hypot(400, 50), TIMES)
    assert_within(drawdown(site, TIMES)["OW1"], image)


@pytest.mark.parametrize("resistance", [None, 3000], ids=["confined", "leaky"])
def test_depletion_leakage_and_storage_add_up_to_what_is_pumped(resistance):
    """The drawdown is integrated over a valley."""
    nodes, weights = np.polynomial.legendre.leggauss(12)
    unit, widths = (nodes + 1) / 2, weights / 2
    # Both coordinates are crowded towards the well, where the drawdown grows as a logarithm.
    x = np.concatenate([-600 * unit**3, DISTANCE * unit**3, DISTANCE + 150 * unit])
    dx = np.concatenate([600 * 3 * unit**2 * widths, DISTANCE * 3 * unit**2 * widths, 150 * widths])
    y = np.concatenate([300 * unit**3, 300 + 3200 * unit**2])
    dy = np.concatenate([300 * 3 * unit**2 * widths, 3200 * 2 * unit * widths])
    site = VALLEY | {"boundary": [CREEK, WEST_WALL, EAST_WALL]}
    site |= {"aquitard": {"resistance": resistance}} if resistance else {}
    times = 100 * np.array([0.999, 1, 1.001])
    table = drawdown(site | {"observation": [{"x": each, "y": row} for row in y for each in x]}, times)
    cone = 2 * np.outer(dy, dx).ravel() @ np.array([table[name] for name in table.keys()[1:]])
    stored, leaked = S * (cone[2] - cone[0]) / (times[2] - times[0]), cone[1] / resistance if resistance else 0
    assert depletion(site, times)["depletion"][1] + leaked + stored == pytest.approx(Q, rel=1e-4)


def test_leakage_leaves_a_stream_its_steady_share():
    """G = exp(-d / B) B / 2T for a leakage factor B, and the share is G(d) / (1 / conductance + G(0))."""
    B = np.sqrt(T * 2000)
    share = np.exp(-DISTANCE / B) / (1 + 2 * T / (CONDUCTANCE * B))
    table = depletion(VALLEY | {"aquitard": {"resistance": 2000}}, [INF])
    assert_within(table["depletion"], [Q * share])
    assert table["volume"][0] == INF


def test_two_streams_share_the_steady_depletion_as_resistances_in_parallel():
    ditch = {"name": "ditch", "type": "stream", "distance": 100, "azimuth": 270, "conductance": 0.5}
    east, west = DISTANCE / T + 1 / CONDUCTANCE, 100 / T + 1 / 0.5
    for walls in ([], [WEST_WALL, EAST_WALL]):
        table = depletion(VALLEY | {"boundary": [CREEK, *walls, ditch]}, [INF])
        assert_within(
            [table[name][0] for name in ("depletion", "creek", "ditch")],
            Q * np.array([east + west, west, east]) / (east + west),
        )


def test_the_steady_drawdown_beside_a_stream_is_the_limit_of_hunts():
    def images(theta):
        return np.exp(-theta) * np.log(
            ((2 * DISTANCE - 120 + 2 * T * theta / CONDUCTANCE) ** 2 + 40**2) / (120**2 + 40**2)
        )

    table = wellcalc.steady(VALLEY | {"observation": [{"x": 120, "y": 40}]})
    assert table["drawdown"][1] == pytest.approx(Q / (4 * np.pi * T) * quad(images, 0, 60)[0], rel=1e-7)


def test_a_valley_comes_to_its_steady_drawdown():
    site = VALLEY | {
        "boundary": [CREEK, WEST_WALL, EAST_WALL],
        "well": {"radius": 0.1},
        "observation": [{"x": -300, "y": 80}],
    }
    table = drawdown(site, [3e4, INF])
    assert_within([table["well"][1], table["OW1"][1]], [table["well"][0], table["OW1"][0]], 1e-6)


def test_two_rivers_that_meet_share_the_depletion_by_their_angles():
    """In the end each takes the angle that the other subtends; on the way, all that no wall's image leaves."""
    north = {"name": "north", "type": "constant-head", "distance": 600, "azimuth": 0}
    table = depletion(VALLEY | {"boundary": [RIVER, north]}, [*TIMES, INF])
    unfelt = (1 - glover(1, TIMES)) * (1 - erfc(600 * np.sqrt(S / (4 * T * TIMES))))
    assert_within(table["depletion"][:-1], Q * (1 - unfelt))
    assert table["river"][-1] == pytest.approx(Q * 2 / np.pi * np.arctan(600 / DISTANCE), rel=1e-7)


def test_a_lake_all_round_gives_what_the_mean_value_theorem_says():
    def transform(p):
        z = np.sqrt(p * S / T) * 500
        return Q / p * np.exp(-z.real) / ive(0, z)

    lake = VALLEY | {"boundary": [{"type": "constant-head", "radius": 500}]}
    assert_within(depletion(lake, TIMES)["depletion"], invert(transform, TIMES))


def test_anisotropy_acts_through_the_transmissivity_across_the_stream():
    ellipse = {"transmissivity": T / 2, "storativity": S, "horizontal_anisotropy": 0.25, "azimuth": 90}
    assert_within(depletion(VALLEY | {"aquifer": ellipse}, TIMES)["depletion"], hunt(Q, TIMES))


def test_a_river_beside_a_partial_screen_in_a_closed_aquifer_loses_what_glover_gives():
    """Summed over depth the flow is horizontal, whatever the screen. Two equal layers are one aquifer."""
    layer = {"thickness": 10, "conductivity": T / 20, "anisotropy": 0.01, "specific_storage": S / 20}
    site = {"layer": [layer, layer], "well": {"screen": [13, 18]}, "test": {"rate": Q}, "boundary": [RIVER]}
    assert_within(depletion(site, TIMES)["depletion"], glover(Q, TIMES), DEFAULT)


def test_one_full_layer_beside_a_stream_agrees_with_the_same_ground_as_an_aquifer():
    sand = {key: value for key, value in SAND.items() if key != "name"} | {"specific_yield": 0.2}
    site = {"well": {"radius": 0.1, "screen": [7, 12]}, "test": {"rate": 200}, "boundary": [CREEK | {"distance": 30}]}
    site |= {"observation": [{"x": 45, "y": 10, "depth": 3}], "solver": {"tolerance": 1e-3}}
    as_layer, as_aquifer = site | {"layer": [sand]}, site | {"aquifer": sand}
    assert_within(depletion(as_layer, [3, 30])["depletion"], depletion(as_aquifer, [3, 30])["depletion"], 1e-3)
    assert_within(drawdown(as_layer, [3])["OW1"], drawdown(as_aquifer, [3])["OW1"], 1e-3)


@pytest.mark.parametrize("layers", [[UPPER, CLAY, LOWER], [SAND | {"specific_yield": 0.2}, SILT, GRAVEL]])
def test_in_the_end_the_stream_gives_back_all_that_was_pumped_from_any_layer(layers):
    site = {
        "layer": layers,
        "well": {"layer": layers[2]["name"]},
        "test": {"rate": Q, "duration": 90},
        "boundary": [CREEK],
    }
    table = depletion(site, [INF])
    assert (table["depletion"][0], table["volume"][0]) == (0, pytest.approx(90 * Q, rel=DEFAULT))


def test_default_times_follow_the_depletion_after_the_pump_stops():
    table = wellcalc.depletion(VALLEY | {"test": {"rate": Q, "duration": 30}})
    assert_within(table["depletion"], stepped(hunt, [[0, Q], [30, 0]], table["time"]))
    assert table["time"][table["depletion"].argmax()] > 30 and table["volume"][-1] > 0.8 * 30 * Q


def test_the_peak_of_depletion_comes_after_the_pump_stops():
    fine = np.linspace(30, 60, 30001)
    exact = stepped(hunt, [[0, Q], [30, 0]], fine)
    table = wellcalc.depletion(VALLEY | {"test": {"rate": Q, "duration": 30}}, peak=True)
    assert table["name"].tolist() == ["depletion"] and table["peak"][0] == pytest.approx(exact.max(), rel=1e-5)
    assert table["time"][0] == pytest.approx(fine[exact.argmax()], abs=0.1)


def test_each_period_has_its_volume_and_its_share_of_what_was_pumped():
    season = {"steps": [[120, Q], [270, 0]], "repeat": 365, "duration": 730}
    table = depletion(VALLEY | {"test": season}, [1000], per=365)
    steps = [[120, Q], [270, 0], [485, Q], [635, 0]]
    lost = [
        quad(lambda t: stepped(hunt, steps, t), year * 365, year * 365 + 365, points=year * 365 + np.array([120, 270]))[
            0
        ]
        for year in range(3)
    ]
    assert table["to"].tolist() == [365, 730, 1095] and table["pumped"] == pytest.approx([150 * Q, 150 * Q, 0])
    assert_within(table["volume"], lost, 1e-6)
    assert table["share"].tolist() == [pytest.approx(lost[0] / (150 * Q)), pytest.approx(lost[1] / (150 * Q)), None]


@pytest.mark.parametrize("spacing", [15, 400])
def test_many_wells_along_a_stream_draw_down_the_sum_of_what_each_does_alone(spacing):
    """Close together they take the straight contour, and far apart the wedge. Each alone is abreast of itself."""
    wells = [{"name": f"W{n}", "x": -10 * n, "y": spacing * n, "rate": 100 + 30 * n} for n in range(5)]
    site = {
        "aquifer": {"transmissivity": 400, "storativity": 0.05},
        "boundary": [{"type": "stream", "line": [[120, 0], [120, 1]], "conductance": 3}],
        "observation": [{"name": f"P{n}", "x": 50 * n - 25, "y": spacing * (n - 0.5)} for n in range(6)],
        "times": {"values": [1, 30, 1000]},
    }
    together = wellcalc.drawdown(site | {"well": wells})
    alone = [wellcalc.drawdown(site | {"well": [well]}) for well in wells]
    for name in (place["name"] for place in site["observation"]):
        summed = sum(table[name] for table in alone)
        assert together[name] == pytest.approx(summed, rel=2e-7, abs=2e-9 * summed.max())


def test_a_map_resolves_the_layers_beside_a_distant_stream():
    sand = {"conductivity": 20, "specific_storage": 1e-5, "flow": "horizontal"}
    clay = {"thickness": 1, "vertical_conductivity": 0.2, "specific_storage": 1e-5, "flow": "vertical"}
    site = {
        "layer": [sand | {"thickness": 5, "specific_yield": 0.1, "thinning": False}, clay, sand | {"thickness": 10}],
        "well": {"radius": 0.1, "screen": [6, 16]},
        "test": {"rate": 300},
        "boundary": [{"type": "stream", "distance": 1500, "conductance": 20}],
    }
    grid = wellcalc.drawdown_map(site, at=7000, extent=[-40, 2400, -40, 40], spacing=8, depth=12)
    beside = np.flatnonzero((np.abs(grid["x"] - 1500) < 30) & (grid["y"] == 0))
    points = [{"name": f"P{row}", "x": grid["x"][row], "y": 0, "depth": 12} for row in beside]
    alone = wellcalc.drawdown(site | {"observation": points, "times": {"values": [7000]}})
    assert len(points) > 5
    assert list(grid["drawdown"][beside]) == pytest.approx([alone[point["name"]][0] for point in points], rel=2e-7)
