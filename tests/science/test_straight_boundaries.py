"""Rivers and barriers, against image wells and the steady states that conformal maps and series give."""

import itertools

import numpy as np
import pytest
import told
from known_answers import DEFAULT, INF, assert_within, drawdown, flux, full_screen, invert, partial_screen, theis

import wellcalc

T, S, Q, R_W, R_C = 200.0, 1e-3, 600.0, 0.15, 0.1
RIVER, BARRIER = "constant-head", "no-flow"
SIGN = {RIVER: -1, BARRIER: 1}
SIDES = {"east": (90, 100), "west": (270, 60), "north": (0, 150), "south": (180, 45)}  # azimuth and distance
POINTS = [30 + 0j, 5j, -55 - 40j, 99 + 149j]
TIMES = np.geomspace(1e-4, 3, 10)
LAYOUTS = [
    dict(zip(sides, kinds, strict=True))
    for sides in (["east"], ["east", "north"], ["east", "west"], ["east", "west", "south"], SIDES)
    for kinds in itertools.product(SIGN, repeat=len(sides))
]


def label(layout):
    return ",".join(f"{side}:{kind}" for side, kind in layout.items())


def scenario(layout, points=POINTS):
    return {
        "aquifer": {"transmissivity": T, "storativity": S},
        "test": {"rate": Q},
        "boundary": [
            {"type": kind, "azimuth": SIDES[side][0], "distance": SIDES[side][1]} for side, kind in layout.items()
        ],
        "observation": [{"x": point.real, "y": point.imag} for point in points],
    }


def images(layout, reflections=80):
    """Places x + iy and signs, the well first, by mirroring it back and forth between the walls."""

    def along(*sides):
        walls = [
            (way * SIDES[side][1], SIGN[layout[side]])
            for way, side in zip((1, -1), sides, strict=True)
            if side in layout
        ]
        found = [(0, 1)]
        for first in range(len(walls)):
            place, sign = 0, 1
            for count in range(reflections if len(walls) == 2 else 1):
                wall, flip = walls[(first + count) % len(walls)]
                place, sign = 2 * wall - place, sign * flip
                found.append((place, sign))
        return np.array(found).T

    (x, x_signs), (y, y_signs) = along("east", "west"), along("north", "south")
    return (x[:, None] + 1j * y).ravel(), np.outer(x_signs, y_signs).ravel()


@pytest.mark.parametrize("layout", LAYOUTS, ids=label)
def test_every_layout_of_rivers_and_barriers_is_theis_summed_over_the_images(layout):
    table, (places, signs) = drawdown(scenario(layout), TIMES), images(layout, 55)
    for number, point in enumerate(POINTS, 1):
        assert_within(table[f"OW{number}"], theis(Q, T, S, np.abs(places - point), TIMES[:, None]) @ signs)


@pytest.mark.parametrize("layout", [{"east": RIVER}, {"east": RIVER, "north": BARRIER}], ids=label)
def test_the_steady_state_by_a_river_is_thiem_summed_over_the_images(layout):
    table, (places, signs) = wellcalc.steady(scenario(layout) | {"well": {"radius": R_W}}), images(layout)
    distances = np.maximum(np.abs(places - np.array([0, *POINTS])[:, None]), R_W)
    assert_within(table["drawdown"], -Q / (2 * np.pi * T) * np.log(distances) @ signs)
    assert table["rate"][0] == pytest.approx(Q)


def between_rivers(point, source):
    """The steady drawdown between rivers at x = -60 and 100, by mapping the strip onto a half-plane."""
    w, w0 = np.exp(1j * np.pi * (point + 60) / 160), np.exp(1j * np.pi * (source + 60) / 160)
    return Q / (2 * np.pi * T) * np.log(np.abs((w - np.conj(w0)) / (w - w0)))


@pytest.mark.parametrize(
    "ends", [{}, {"south": RIVER}, {"south": BARRIER}, {"south": BARRIER, "north": RIVER}], ids=label
)
def test_the_steady_state_between_two_rivers_follows_the_conformal_map(ends):
    table, (places, signs) = drawdown(scenario({"east": RIVER, "west": RIVER} | ends), [INF]), images(ends, 12)
    for number, point in enumerate(POINTS, 1):
        assert_within(table[f"OW{number}"], between_rivers(point, places) @ signs)


def test_a_valley_that_ends_at_a_lake_carries_all_the_water_along_it():
    # Far up the valley the water stands still, lowered by the mean loss between the well and the lake.
    table = drawdown(scenario({"east": BARRIER, "west": BARRIER, "south": RIVER}, [20 + 2000j]), [INF])
    assert_within(table["OW1"], Q * 45 / (T * 160))


def test_a_closed_rectangle_yields_what_is_pumped_from_its_storage():
    closed, area = scenario(dict.fromkeys(SIDES, BARRIER)), 160 * 195
    pumping, stopped = drawdown(closed, [10, 1000]), drawdown(closed, [30, INF], {"test.duration": 2})
    for name in ("OW1", "OW2", "OW3", "OW4"):
        assert_within(np.diff(pumping[name]), Q * 990 / (S * area))
        assert_within(stopped[name], [Q * 2 / (S * area)] * 2)


def test_a_closed_rectangle_under_a_water_table_yields_its_specific_yield_too():
    settings = {"aquifer.thickness": 20, "aquifer.specific_yield": 0.1, "test.duration": 2}
    settings |= {"well.radius": R_W, "well.casing_radius": 1, "well.screen": [5, 12], "well.inflow": "uniform-flux"}
    table = drawdown(scenario(dict.fromkeys(SIDES, BARRIER), POINTS[:1]), [INF], settings)
    level = Q * 2 / ((S + 0.1) * 160 * 195 + np.pi)
    assert_within([table["well"][0], table["OW1"][0]], [level, level], DEFAULT)


def test_the_storage_of_a_skin_ring_counts_in_a_closed_rectangle_or_a_warning_says_that_it_does_not():
    settings = {"aquifer.thickness": 20, "test.duration": 2, "well.radius": R_W}
    settings |= {"well.skin.radius": 2, "well.skin.specific_storage": 100 * S / 20}
    table = drawdown(scenario(dict.fromkeys(SIDES, BARRIER), []), [INF], settings)
    level = Q * 2 / (S * (160 * 195 + 99 * np.pi * (2**2 - R_W**2)))
    assert "crowded-well" in told.warned(table) or table["well"] == pytest.approx([level], rel=DEFAULT)


def test_a_point_on_the_river_is_not_drawn_down():
    for layout in ({"east": RIVER}, {"east": RIVER, "west": BARRIER}, dict.fromkeys(SIDES, RIVER)):
        assert drawdown(scenario(layout, [100 + 20j]), [*TIMES, INF])["OW1"].tolist() == [0] * 11


def test_turning_and_shifting_the_site_to_map_coordinates_changes_nothing():
    layout = {"east": RIVER, "west": BARRIER, "south": BARRIER}
    places, signs = images(layout)

    def mapped(point):
        moved = point * np.exp(0.7j) + 512_345 + 5_432_100j
        return [moved.real, moved.imag]

    lines = [(100 - 500j, 100 + 500j), (-60 - 500j, -60 + 500j), (500 - 45j, -500 - 45j)]
    site = scenario({}, [complex(*mapped(POINTS[2]))]) | {
        "well": dict(zip("xy", mapped(0), strict=True)),
        "boundary": [
            {"type": kind, "line": [mapped(end) for end in line]}
            for kind, line in zip(layout.values(), lines, strict=True)
        ],
    }
    assert_within(drawdown(site, TIMES)["OW1"], theis(Q, T, S, np.abs(places - POINTS[2]), TIMES[:, None]) @ signs)


@pytest.mark.parametrize(
    "layout", [{"east": RIVER}, {"east": BARRIER, "south": RIVER}, {"east": BARRIER, "west": BARRIER}], ids=label
)
@pytest.mark.parametrize("test", [{"rate": Q}, {"drawdown": 3}, {"displacement": 3}], ids=lambda test: next(iter(test)))
def test_images_enter_the_wells_own_condition_in_every_test(layout, test):
    (places, signs), area = images(layout, 120), np.pi * R_C**2

    def felt(p, point):
        return full_screen(p[:, None], T, S, np.maximum(np.abs(places - point), R_W), R_W) @ signs

    def inflow(p):
        if "drawdown" in test:
            return 3 / (p * felt(p, 0))
        return (Q / p if "rate" in test else 3 * area) / (1 + area * p * felt(p, 0))

    site, times = scenario(layout) | {"well": {"radius": R_W, "casing_radius": R_C}, "test": test}, TIMES[::3]
    assert_within(flux(site, times)["inflow"], invert(inflow, times))
    assert_within(drawdown(site, times)["OW1"], invert(lambda p: inflow(p) * felt(p, POINTS[0]), times))


@pytest.mark.parametrize("layout", [{"south": BARRIER}, {"east": RIVER, "west": BARRIER}], ids=label)
def test_the_images_of_a_partial_screen_carry_its_vertical_flow(layout):
    aquifer = {"thickness": 80, "conductivity": 2.5, "anisotropy": 0.05, "specific_storage": 1e-5}
    site = scenario(layout) | {"aquifer": aquifer, "observation": [{"x": -40, "y": -30, "depth": 15}]}
    times, (places, signs) = [0.003, 0.03, 0.3], images(layout, 25)

    def transform(p):
        distances = np.abs(places + 40 + 30j)
        return Q / p * (signs @ [partial_screen(p, aquifer, (10, 30), r, (15, 15), 0, 40) for r in distances])

    assert_within(drawdown(site, times, {"well.screen": [10, 30]})["OW1"], invert(transform, times), DEFAULT)
