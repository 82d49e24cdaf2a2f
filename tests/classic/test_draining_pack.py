"""A slug test whose filter pack drains. The readings are synthetic, in metres and seconds.

They come from two tanks: the casing, which exchanges water with the pack, and the pack, which does with the aquifer.
"""

import math
import tomllib

import numpy as np
import pytest
import told
from scipy.special import kve

import wellcalc

pytestmark = pytest.mark.filterwarnings("ignore::wellcalc.WellcalcWarning")

K, CONDUCTIVITY, THICKNESS, RC, RW = "aquifer.conductivity", 1e-5, 3.0, 0.025, 0.1
TIMES = np.geomspace(0.2, 1500, 70)


def radial(p, storage=1e-5):
    """The inflow per unit drawdown from a confined aquifer."""
    q = RW * np.sqrt(p * storage / CONDUCTIVITY)
    return 2 * np.pi * CONDUCTIVITY * THICKNESS * q * kve(1, q) / kve(0, q)


def hvorslev(p):
    """That of a screen through the aquifer by his method, which knows no storage."""
    return 2 * np.pi * CONDUCTIVITY * THICKNESS / math.log(200)


def heads(inflow, porosity, times=TIMES, pack_lag=2.0):
    """H/H0, by Talbot's inversion."""
    casing, pack = np.pi * RC**2, np.pi * porosity * (RW**2 - RC**2)
    angles = (np.arange(24) + 0.5) * np.pi / 24
    scale = 2 * 24 / (5 * times[:, None])
    p = scale * angles * (1 / np.tan(angles) + 1j)
    slope = 1 + 1j * (angles + (angles / np.tan(angles) - 1) / np.tan(angles))
    beyond_casing = 1 / (pack_lag / casing * bool(porosity) + 1 / (pack * p + inflow(p)))
    transform = casing / (casing * p + beyond_casing)
    return (scale / 24 * np.exp(p * times[:, None]) * transform * slope).real.sum(axis=1)


def slug(values, times=TIMES, size=0.5, noise=0.0005, **well):
    readings = {"times": times, "values": size * values + np.random.default_rng(3).normal(0, noise, len(times))}
    return {
        "units": {"time": "s"},
        "aquifer": {"thickness": THICKNESS},
        "well": {"radius": RW, "casing_radius": RC, "static_level": 0, "data": readings} | well,
        "test": {"displacement": size},
    }


@pytest.mark.parametrize("porosity, size", [(0.1, 0.5), (0.3, 0.5), (0.3, -0.5)])
def test_the_fit_takes_the_second_line_and_finds_the_packs_porosity(porosity, size):
    scenario = slug(heads(radial, porosity), size=size, noise=0.0001)
    fit = wellcalc.fit(scenario)
    assert fit[K] == pytest.approx(CONDUCTIVITY, rel=0.1) and told.warned(fit) == {"double-straight-line"}
    assert fit["well.filter_pack_porosity"] == pytest.approx(porosity, rel=0.1)
    assert wellcalc.fit(scenario, [K, "aquifer.specific_storage"])[K] == pytest.approx(fit[K], rel=1e-3)
    assert "effective casing radius" in fit.method
    assert wellcalc.fit(scenario, as_given=True)[K] != pytest.approx(CONDUCTIVITY, rel=0.3)


@pytest.mark.parametrize(
    "times, settings",
    [
        (TIMES, {}),
        (TIMES, {"well.filter_pack_porosity": 0.3}),
        (TIMES, {"test.displacement": None, "test.type": "slug"}),
        (TIMES, {"test.volume": 0.5 * np.pi * RC**2}),
        (np.arange(20.0, 900, 20), {}),  # the pack has drained before the first reading
    ],
)
def test_the_line_does_too(times, settings):
    line = wellcalc.classic(slug(heads(hvorslev, 0.3, times), times), "hvorslev", set=settings)
    assert line[K] == pytest.approx(CONDUCTIVITY, rel=0.06) and told.warned(line) == {"double-straight-line"}


def test_bouwer_and_rices_line_is_that_of_a_well_with_the_packs_pores_in_its_casing():
    across = {"aquifer.type": "unconfined", "well.screen": [-1, 3], "well.static_level": None}
    radius = math.sqrt(RC**2 + 0.3 * (RW**2 - RC**2))
    wide = slug(np.exp(-TIMES * hvorslev(0) / (np.pi * radius**2)), casing_radius=radius, noise=0)
    expected = wellcalc.classic(wide, "bouwer-rice", set=across)[K]
    assert wellcalc.classic(slug(heads(hvorslev, 0.3)), "bouwer-rice", set=across)[K] == pytest.approx(
        expected, rel=0.06
    )


def test_a_stray_reading_does_not_hide_it():
    values = heads(hvorslev, 0.3)
    values[45] += 0.3
    assert "double-straight-line" in told.codes(wellcalc.classic(slug(values), "hvorslev"))


@pytest.mark.parametrize("storage", [1e-6, 1e-4, 1e-2])
def test_a_clean_test_is_unchanged_however_storage_bends_it(storage):
    scenario = slug(heads(lambda p: radial(p, storage), 0))
    for analyse in (wellcalc.fit, lambda *given, **keywords: wellcalc.classic(*given, "hvorslev", **keywords)):
        assert analyse(scenario)[K] == analyse(scenario, as_given=True)[K]


def test_a_screen_below_the_level_has_no_pack_to_drain():
    assert "double-straight-line" not in told.codes(wellcalc.fit(slug(heads(radial, 0.3), static_level=-5)))


def test_a_saved_fit_keeps_the_casing_and_the_slug_and_forecasts_the_second_line(tmp_path):
    fit = wellcalc.fit(slug(heads(radial, 0.3)), save=tmp_path / "saved.toml")
    saved = tomllib.loads((tmp_path / "saved.toml").read_text())
    assert (saved["well"]["casing_radius"], saved["test"]) == (RC, {"displacement": 0.5})
    assert wellcalc.fit(tmp_path / "saved.toml")[K] == pytest.approx(fit[K], rel=1e-3)
    forecast = wellcalc.drawdown(tmp_path / "saved.toml", set={"times.values": [30, 200]})["well"]
    assert forecast == pytest.approx(0.5 * heads(radial, 0.3, np.array([30, 200])), rel=0.03)


def test_a_sites_joint_fit_summary_and_report_agree():
    alone = slug(heads(radial, 0.3))
    readings = alone["well"].pop("data")
    tests = [{"name": name, "displacement": 0.5, "readings": {"MW": readings}} for name in "ab"]
    site = alone | {"well": [alone["well"] | {"name": "MW"}], "test": tests}
    joint = wellcalc.report(site, joint=True)
    assert joint["value"][0] == pytest.approx(CONDUCTIVITY, rel=0.1) and "double-straight-line" in told.warned(joint)
    table = wellcalc.summary(site)
    assert list(table["conductivity"][table["method"] == "fit"]) == pytest.approx([CONDUCTIVITY] * 4, rel=0.1)
