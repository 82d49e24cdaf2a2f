from pathlib import Path

import numpy as np
import pytest
import told
from command_line import assert_refused
from decision_sites import LONE, RADIUS, RIVER, SHALLOW, THEIS, T, columns, document, field, run, theis
from numpy.testing import assert_allclose, assert_array_equal
from scipy.integrate import quad
from scipy.special import erfc

PIT = Path(__file__).parents[2] / "configs" / "dewatering.toml"


def grid(site, flags):
    found = columns(run("map", site, *flags.split()))
    return found["x"], found["y"], found["drawdown"]


def test_a_field_is_the_sum_of_theis_cones_and_a_well_shows_its_own_level_with_its_loss():
    site = field(("A", 0, 0, {"rate": 500, "loss_coefficient": 4e-6}), ("B", 103, 41, {"steps": [[1, -200]]}))
    x, y, drawdown = grid(site, "--at 3 --extent -200,300,-100,150 --spacing 5")
    assert (len(x), x.min(), x.max(), y.min(), y.max()) == (101 * 51, -200, 300, -100, 150)
    r = np.hypot(x, y)
    expected = 500 * theis(r.clip(RADIUS), 3) - 200 * theis(np.hypot(x - 103, y - 41), 2) + (r == 0) * 4e-6 * 500**2
    assert_allclose(drawdown, expected, rtol=1e-7, atol=1e-9 * expected.max())


def test_points_beyond_a_river_and_on_a_line_source_are_empty_and_the_river_is_exactly_zero():
    x, y, drawdown = grid(LONE | RIVER | {"well": {}}, "--at inf --extent -50,200,0,100 --spacing 25")
    empty = (x > 150) | ((x == 0) & (y == 0))
    assert_array_equal(np.isnan(drawdown), empty)
    x, y = x[~empty], y[~empty]
    assert_allclose(drawdown[~empty], 500 / (2 * np.pi * T) * np.log(np.hypot(x - 300, y) / np.hypot(x, y)), rtol=1e-7)


def test_a_circle_holds_thiems_cone_and_nothing_outside():
    site = LONE | {"solver": {}, "boundary": [{"type": "constant-head", "radius": 100}]}
    x, y, drawdown = grid(site, "--at inf")
    r = np.hypot(x, y)
    assert (x.min(), y.max()) == (-100, 100)
    thiem = np.where(r <= 100, 500 / (2 * np.pi * T) * np.log(100 / r.clip(RADIUS)), np.nan)
    assert_allclose(drawdown, thiem, rtol=1e-7, atol=1e-12)


def test_far_points_show_no_noise():
    x, y, drawdown = grid(LONE, "--at 0.001 --extent 0,2000,0,0 --spacing 10")
    assert_allclose(drawdown, 500 * theis(x.clip(RADIUS), 0.001), rtol=1e-7, atol=2e-9)
    assert drawdown.min() == 0 and not drawdown[x > 400].any()


def test_an_edge_counts_though_the_spacing_does_not_divide_the_extent():
    x, y, _ = grid(LONE, "--at 1 --extent 10,35,0,1km --spacing 10")
    assert (sorted(set(x)), y.max()) == ([10, 20, 30, 35], 1000)


def test_a_raster_runs_from_north_to_south_with_points_at_the_cells_centres(tmp_path):
    site = LONE | RIVER | {"well": {"x": 500_000, "y": 6_000_000}}
    extent = "500010,500170,6000000,6000080"
    run("map", site, "--at", 2, "--extent", extent, "--spacing", 40, "-o", tmp_path / "map.asc")
    lines = (tmp_path / "map.asc").read_text().splitlines()
    header = {name.lower(): float(value) for name, value in map(str.split, lines[:6])}
    corner = {"xllcorner": 499_990, "yllcorner": 5_999_980}
    assert header == {"ncols": 5, "nrows": 3, "cellsize": 40, "nodata_value": -9999} | corner
    x, y = np.meshgrid([10, 50, 90, 130, 170], [80, 40, 0])
    expected = np.where(x > 150, -9999, 500 * (theis(np.hypot(x, y), 2) - theis(np.hypot(x - 300, y), 2)))
    assert_allclose(np.loadtxt(lines[6:]), expected, rtol=1e-7)


def test_thinning_gives_dupuits_water_table_and_leaves_what_is_dry_empty():
    line = ["--extent", "0,100,0,0", "--spacing", 4]
    arguments = ("map", SHALLOW | RIVER, "--at", "inf", "-Q", 4000, "--thinning", *line)
    result = run(*arguments)
    x, drawdown = columns(result)["x"], columns(result)["drawdown"]
    squared = 20**2 - 4000 / (np.pi * T / 20) * np.log((300 - x) / x.clip(RADIUS))
    assert 1 < (squared < 0).sum() < len(x)
    assert_allclose(drawdown, 20 - np.sqrt(np.where(squared < 0, np.nan, squared)), rtol=1e-6)
    in_well, on_map = told.findings(document(*arguments), "aquifer-runs-dry")
    assert (in_well.subject.series, on_map.figures["points"]) == ("well", (squared < 0).sum())


def test_a_water_table_that_falls_far_is_not_mapped_at_full_thickness_in_silence():
    far = told.finding(document("map", SHALLOW, "--at", 30, "-Q", 2000, "--spacing", 100), "aquifer-thins")
    assert far.figures == pytest.approx({"drawdown": 2000 * theis(RADIUS, 30, S=0.2), "thickness": 20})
    assert "--thinning" in far.advice
    assert not told.warned(document("map", SHALLOW, "--at", 30, "-Q", 200, "--spacing", 100))


def test_points_within_a_well_enlarged_by_its_skin_factor_are_warned_of():
    site = LONE | {"solver": {}, "well": {"radius": RADIUS, "skin_factor": -4}}  # 5.46 m
    result = document("map", site, "--at", 1, "--extent", "0,9,0,0", "--spacing", 1)
    assert told.finding(result, "inside-enlarged-well").figures == {"points": 5}


def test_a_grid_that_was_chosen_is_told_so_that_it_can_be_asked_for_again():
    chosen = told.finding(document("map", LONE, "--at", 1, "--spacing", 50), "grid-chosen").figures
    x, y, _ = grid(LONE, "--at 1 --spacing 50")
    assert chosen == {"extent": [x.min(), x.max(), y.min(), y.max()], "spacing": 50}


def hantush(r, z, t=0.01, b=20, top=4, bottom=9, K=10, Ss=1e-5, Q=500):
    """A partial screen as a line of point sources, with its images in the roof and the floor."""

    def source(depth):
        shifts = 2 * b * np.arange(-40, 41)
        gaps = np.hypot(r, np.concatenate((z - depth + shifts, z + depth + shifts)))
        return (erfc(gaps / np.sqrt(4 * K * t / Ss)) / gaps).sum()

    return Q / (4 * np.pi * K * (bottom - top)) * quad(source, top, bottom)[0]


PARTIAL = {
    "aquifer": {"top": 30, "thickness": 20, "conductivity": 10, "specific_storage": 1e-5},
    "well": {"screen": [34, 39]},
    "test": {"rate": 500},
}


def test_a_section_follows_the_point_sources_of_a_partial_screen():
    found = columns(run("map", PARTIAL, *["--at", "0.01", "--section", "--along", "3,0,15,0", "--spacing", "4"]))
    assert (found["depth"].min(), found["depth"].max(), found["distance"].max()) == (30, 50, 12)
    expected = [hantush(3 + r, z - 30) for r, z in zip(found["distance"], found["depth"], strict=True)]
    assert_allclose(found["drawdown"], expected, rtol=1e-5)


def test_a_plan_is_at_the_depth_asked_for_or_else_the_mean():
    x, _, drawdown = grid(PARTIAL, "--at 0.01 --extent 2,30,0,0 --spacing 7 --depth 35")
    assert_allclose(drawdown, [hantush(r, 5) for r in x], rtol=1e-5)
    assert_allclose(grid(PARTIAL, "--at 0.01 --extent 2,30,0,0 --spacing 7")[2], 500 * theis(x, 0.01), rtol=1e-5)


def test_the_pit_is_mapped_as_dry_as_its_yield_was_asked_to_make_it(tmp_path):
    pumped, picture = tmp_path / "pumped.toml", tmp_path / "map.svg"
    run("yield", PIT, "--reach", "east=3.5", "--at", "30 d", "--thinning", "--save", pumped)
    flags = ["--at", "30", "--thinning", "--extent", "-60,140,-60,60", "--spacing", "10"]
    found = columns(run("map", pumped, *flags, "--plot", picture))
    assert_allclose(found["drawdown"][(found["x"] == 30) & (found["y"] == 20)], [3.5], rtol=2e-5)
    assert all(words in picture.read_text() for words in ("W6", "constant head", "at the water table"))


@pytest.mark.parametrize(
    ("site", "flags", "code", "quoted"),
    [
        (LONE, "--at 1 --extent 0,1e6,0,1e6 --spacing 0.01", "too-large", ["10 million", "--spacing"]),
        (LONE, "--at 1 --extent 0,10,0", "invalid-option", ["XMIN,XMAX,YMIN,YMAX"]),
        (LONE, "--at 1 --extent 10,0,0,10", "invalid-option", ["--extent 10,0,0,10", "XMIN,XMAX,YMIN,YMAX"]),
        (LONE, "--at 1 --spacing 0", "invalid-option", ["--spacing 0"]),
        (LONE, "", "invalid-option", ["--at"]),
        (LONE, "--at inf", "no-steady-state", ["--at inf"]),
        (LONE, "--at 1 --depth 3", "missing-key", ["aquifer.thickness"]),
        (PARTIAL, "--at 1 --depth 3", "invalid-option", ["--depth", "30 m", "50 m"]),
        (PARTIAL | THEIS, "--at 1 --section --depth 35", "invalid-option", ["--depth", "--along"]),
        (LONE | RIVER, "--at 1 --extent 200,300,0,10", "invalid-option", ["grid", "boundary"]),
    ],
)
def test_a_map_that_cannot_be_made_is_refused_with_the_reason(site, flags, code, quoted):
    assert_refused(run("map", site, *flags.split(), code=2), *quoted, code=code)
