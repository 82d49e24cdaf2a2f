"""Finding slug tests in synthetic records, and the sign of a slug's readings."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from record_samples import about, clock_table, listed, raised, refused, series_of, slug
from told import finding, warned

T = np.arange(0.0, 900)
TWO = 10 + slug(T, 100, 0.5) + slug(T, 500, -0.8)
SLUG = {"type": "slug"}


def events(folder, level, seed=0, noise=0.001, seconds=T):
    noisy = level + np.random.default_rng(seed).normal(0, noise, len(seconds))
    return listed(folder, clock_table(seconds, np.round(noisy, 3)), "--events")


@pytest.mark.parametrize("seed", range(10))
def test_slugs_of_any_size_and_speed_are_found(tmp_path, seed):
    rng = np.random.default_rng(seed)
    starts, sizes = [60, 340, 620], rng.uniform(0.2, 1.5, 3) * rng.choice([-1, 1], 3)
    level = 10 + sum(slug(T, at, size, rng.uniform(3, 40)) for at, size in zip(starts, sizes, strict=True))
    found = events(tmp_path, level, seed)
    assert_allclose(found.times, starts, atol=1)
    assert_allclose(found.values, -sizes, atol=0.01)
    assert not warned(found.json)


def test_an_oscillating_slug_is_one_event(tmp_path):
    seconds = T / 10
    found = events(tmp_path, 10 + slug(seconds, 10, 0.3, 5) * np.cos(2 * (seconds - 10)), seconds=seconds)
    assert_allclose([found.times, found.values], [[10], [-0.3]], atol=0.005)


def test_a_slow_pour_starts_at_its_peak_and_is_warned_of(tmp_path):
    found = events(tmp_path, 10 + np.where(T < 112, np.clip((T - 100) / 12, 0, 1), slug(T, 112, 1, 60)))
    assert_allclose([found.times, found.values], [[112], [-1]], atol=0.005)
    assert finding(found.json, "slow-slug").figures["rise"] == 12


def test_a_slug_before_recovery_counts_from_the_true_static_level(tmp_path):
    found = events(tmp_path, 10 + slug(T, 100, 1, 60) + slug(T, 160, 1, 60))
    assert_allclose(found.values, [-1, -1 - np.exp(-1)], atol=0.005)
    assert finding(found.json, "slug-too-soon").figures["event"] == 2


def test_the_slow_tail_of_a_second_slug_is_not_taken_for_the_static_level(tmp_path):
    """Storage makes a slug die away as 1/t. Here 7 % of the first is left when it is pulled out again."""

    def rise(start):
        return (start <= T) / (1 + np.maximum(T - start, 0) / 30)

    found = events(tmp_path, 10 + rise(100) - rise(500))
    assert_allclose(found.values, [-1, 1 - 1 / (1 + 400 / 30)], atol=0.005)
    assert finding(found.json, "slug-too-soon").figures == {"event": 2, "settles": False}


@pytest.mark.parametrize(
    "level",
    [
        10 + 0 * T,
        10 + (T == 300),
        10.0 * (T > 100) * (T < 800),
        10 - 0.3 * np.log(np.maximum(T - 99, 1)) + 0.3 * np.log(np.maximum(T - 499, 1)),
        10 + np.sin(T / 50),
    ],
    ids=["noise", "a stray reading", "a logger put in and taken out", "pumping and recovery", "a tide"],
)
def test_other_moves_are_no_events(tmp_path, level):
    found = events(tmp_path, level)
    assert found.values == [] and "no-slug-event" in warned(found.json)


def test_an_event_gives_its_own_readings_and_displacement(tmp_path):
    series = series_of(tmp_path, clock_table(T, TWO), SLUG, event=1)
    assert (series.kind, series.initial_displacement) == ("displacement", pytest.approx(-0.5))
    assert_allclose(series.times, np.arange(400))
    assert_allclose(series.values, -0.5 * np.exp(-series.times / 20), atol=1e-6)
    second = listed(tmp_path, clock_table(T, 30 - 100 * TWO, "depth to water [cm]"), "--event", "2")
    assert (second.heading, second.times[0], second.values[0]) == ("displacement [cm]", 0, pytest.approx(80))


def test_a_lone_event_is_taken_and_one_of_several_must_be_named(tmp_path):
    assert series_of(tmp_path, clock_table(T[:400], TWO[:400]), SLUG).initial_displacement == pytest.approx(-0.5)
    assert about(raised(series_of, tmp_path, clock_table(T, TWO), SLUG)) == ("ambiguous-file", "well.data.event")
    assert about(refused(tmp_path, clock_table(T, TWO), "--event", "3")) == ("invalid-value", "event")


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("window", [None, ["2 s", "3 s"]])
def test_a_slugs_readings_are_flipped_as_a_whole_and_never_made_absolute(tmp_path, sign, window):
    text = "time [s],displacement [m]\n0,-0.5\n1,-0.1\n2,0.3\n3,-0.05\n"
    series = series_of(tmp_path, text, {"displacement": sign * 0.5}, window=window)
    assert_allclose(series.values, sign * np.array([0.5, 0.1, -0.3, 0.05])[2 if window else 0 :])


def test_the_first_reading_after_a_slug_is_not_taken_for_the_static_level(tmp_path):
    text = "time [s],depth to water [m]\n" + "".join(f"{t},{3 - 0.5 * np.exp(-t / 20):.4f}\n" for t in range(0, 200, 5))
    series = series_of(tmp_path, text, {"displacement": -0.5})
    assert_allclose(series.values, -0.5 * np.exp(-series.times / 20), atol=2e-4)
    assert warned(series.log) == {"doubtful-static"}
