"""Slugs that follow too soon on another, or start with a splash. The records are synthetic, and K is in m/d."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from slug_samples import share_left, slug_test, splash
from told import codes, finding, warned

import wellcalc
from wellcalc.records.series import read_all

K = "aquifer.conductivity"
T = np.arange(0, 400, 0.5)
AGES = T - 30.2
CLEAN = 10 + 0.5 * share_left(AGES, 1.5)
NOISY = {
    "a ringing": CLEAN + splash(AGES, 0.3, 1.3, 0.9),
    "a ringing the other way": CLEAN + splash(AGES, -0.8, 2.2, 0.7),
    "one high reading": CLEAN + 0.2 * (T == 30.5),
    "a slow insertion": 10 + 0.5 * np.mean([share_left(AGES - lag, 1.5) for lag in np.linspace(0, 2, 20)], axis=0),
}
MENDS = {"noisy-start", "earlier-slug", "slug-too-soon"}


def in_turn(*sizes, gap=50):
    """The last of several slugs, as a scenario."""
    level = 10 + sum(size * share_left(AGES - number * gap, 1.5) for number, size in enumerate(sizes))
    return slug_test(T, level, event=len(sizes))


def series_of(scenario, as_given=False):
    return read_all(wellcalc.load(scenario, {"fit.as_given": as_given}).study)[0]


@pytest.mark.parametrize("sizes", [(0.5, -0.5), (-0.5, -0.4), (0.6, -0.6, 0.3)])
def test_a_slug_that_follows_too_soon_counts_the_earlier_ones(sizes):
    fit = wellcalc.fit(in_turn(*sizes))
    assert fit[K] == pytest.approx(1.5, rel=0.03)
    assert warned(fit) == {"slug-too-soon"}
    assert finding(fit, "slug-too-soon").figures["counted"] == len(sizes) - 1


def test_the_remedy_for_a_slug_that_came_too_soon_is_the_one_that_began_at_rest():
    scenario = slug_test(T, 10 + 0.5 * share_left(T - 30, 1.5) - 0.5 * share_left(T - 130, 1.5), event=2)
    fit = wellcalc.fit(scenario, set=finding(series_of(scenario).log, "slug-too-soon").remedy)
    assert fit[K] == pytest.approx(1.5, rel=0.03) and not warned(fit)


def test_an_observation_well_counts_the_earlier_slug_too():
    scenario = in_turn(0.5, -0.5)
    truth = {"aquifer.conductivity": 1.5, "aquifer.storativity": 5e-4, "test.displacement": 1, "well.data": None}

    def response(ages):
        times = {"times.values": ages[ages > 0]}
        drawdown = wellcalc.drawdown(scenario, distances=[1], set=truth | times).columns[-1].values
        return np.pad(drawdown, (len(ages) - len(drawdown), 0))

    level = 7 + 0.5 * response(AGES) - 0.5 * response(AGES - 50)
    scenario["observation"] = [{"distance": 1, "data": {"times": T, "values": level, "reading": "level"}}]
    fit = wellcalc.fit(scenario, only="OW1")
    assert (fit[K], fit["aquifer.storativity"]) == pytest.approx((1.5, 5e-4), rel=0.03)


@pytest.mark.parametrize("level", NOISY.values(), ids=NOISY)
def test_a_noisy_start_is_passed_over_and_its_remedy_gives_the_same(level):
    scenario = slug_test(T, level, event=1)
    fit = wellcalc.fit(scenario)
    assert fit[K] == pytest.approx(1.5, rel=0.03)
    assert warned(fit) == {"noisy-start"}
    written = wellcalc.fit(scenario, set=finding(fit, "noisy-start").remedy)
    assert (written[K], written.points) == (pytest.approx(fit[K], rel=1e-3), fit.points)
    assert not warned(written)


@pytest.mark.parametrize("size", [None, 0.5])
@pytest.mark.parametrize("name", ["a ringing", "a slow insertion"])
def test_so_is_that_of_a_table_that_is_timed_from_the_slug(name, size):
    after = AGES > 0
    fit = wellcalc.fit(slug_test(AGES[after], NOISY[name][after] - 10, test={"displacement": size}, reading="drawdown"))
    low, high = fit.to_data()["parameters"][K]["interval"]
    assert low < 1.5 < high < 1.3 * low and warned(fit) == {"noisy-start"}


@pytest.mark.parametrize("scenario", [in_turn(0.5, -0.5), slug_test(T, NOISY["a ringing"], event=1)])
def test_the_straight_lines_and_the_summary_are_those_of_a_clean_slug(scenario):
    clean = wellcalc.classic(slug_test(T, CLEAN, noise=0, event=1), "hvorslev")[K]
    assert wellcalc.classic(scenario, "hvorslev")[K] == pytest.approx(clean, rel=0.05)
    by_method = {row.method: row.conductivity * 86400 for row in wellcalc.summary(scenario).entries}
    assert (by_method["fit"], by_method["hvorslev"]) == pytest.approx((1.5, clean), rel=0.05)


def test_as_given_keeps_every_reading_from_the_peak_on():
    scenario = slug_test(T, NOISY["one high reading"], event=1)
    assert "noisy-start" not in codes(wellcalc.classic(scenario, "hvorslev", as_given=True))
    fit = wellcalc.fit(scenario, as_given=True)
    assert fit.points == (AGES > 0).sum() and "noisy-start" not in codes(fit)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(
    "shape",
    [
        share_left(AGES, 1.5),
        share_left(AGES, 8, 5e-3),
        np.exp(-AGES.clip(0) / 5) * np.cos(AGES),
        np.exp(-AGES.clip(0) / 3) * (1 + AGES / 3),
        0.7 * np.exp(-AGES.clip(0) / 1.5) + 0.3 * np.exp(-AGES / 40),
        np.exp(-AGES / 10) + 0.3 * (T == 45),
    ],
    ids=["storage", "much storage", "an oscillation", "inertia", "a draining filter pack", "a later stray"],
)
def test_a_clean_start_is_left_as_it_is(shape, seed):
    scenario = slug_test(T, 10 + 0.5 * shape * (AGES > 0), seed=seed, event=1)
    series = series_of(scenario)
    assert not codes(series.log) & MENDS and series.slug_lag == 0
    assert_array_equal(series.values, series_of(scenario, as_given=True).values)


def test_a_static_level_that_has_moved_is_not_taken_for_an_earlier_slug():
    ages = AGES.clip(0)
    level = 10 + (AGES > 0) * (0.02 + 0.5 * np.exp(-ages / 10)) - (AGES > 180) * 0.5 * np.exp(-abs(ages - 180) / 10)
    assert series_of(slug_test(T, level, event=2)).earlier_slugs == ()
