"""Ranges past the end of a test. The truths are sums of Theis's wells and images, and Hantush's integral."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import told
from decision_sites import RADIUS, S, T, columns, document, run, theis
from scipy.integrate import quad
from scipy.optimize import least_squares
from scipy.special import erfc, gamma, gammaincc
from scipy.stats import t as student

import wellcalc
from wellcalc.digits import supported

pytestmark = pytest.mark.filterwarnings("ignore::wellcalc.WellcalcWarning")

ROOT = Path(__file__).parents[2]
TIMES, RATE, DISTANCE, NOISE, YEARS = np.geomspace(0.002, 1, 30), 500.0, 40.0, 0.005, 7305.0
CONFINED = {"aquifer": {"type": "confined"}}


def one_day(folder, exact, **tables):
    """A synthetic test whose piezometer, toward +y, has these exact drawdowns."""
    readings = exact + np.random.default_rng(2).normal(0, NOISE, len(TIMES))
    np.savetxt(folder / "ow.csv", np.c_[TIMES, readings], delimiter=",", header="time [d],drawdown [m]", comments="")
    observation = [{"name": "OW", "distance": DISTANCE, "data": str(folder / "ow.csv")}]
    return {"test": {"rate": RATE}, "observation": observation, "fit": {"errors": "independent"}} | tables, readings


def beside(line, times, sign=1, T=T, S=S):
    """With a barrier at that distance toward +x, or a river if `sign` is -1."""
    return RATE * (theis(DISTANCE, times, T, S) + sign * theis(np.hypot(2 * line, DISTANCE), times, T, S))


def hantush(resistance, times):
    def integral(time):
        leak, u = DISTANCE**2 / (4 * T * resistance), DISTANCE**2 * S / (4 * T * time)
        return quad(lambda z: np.exp(-np.exp(z) - leak * np.exp(-z)), np.log(u), 5)[0]

    return RATE / (4 * np.pi * T) * np.vectorize(integral)(times)


def later(site, times=(YEARS,), **keywords):
    return wellcalc.drawdown(site, fit=True, set={"times.values": list(times)}, **keywords)


def unseen(result):
    return {row["ground"]: row for row in result.tables["unseen"].by_row()}


def holds(result, truth, name="OW", row=-1):
    return result[f"{name} low_95"][row] <= truth <= result[f"{name} high_95"][row]


@pytest.mark.parametrize(("ground", "sign"), [("one barrier", 1), ("a river", -1)])
def test_a_boundary_is_put_where_a_refit_just_passes_the_95_percent_level(tmp_path, ground, sign):
    site, readings = one_day(tmp_path, RATE * theis(DISTANCE, TIMES), **CONFINED)

    def refit(line):
        return least_squares(lambda x: beside(line, TIMES, sign, *np.exp(x)) - readings, np.log([T, S]))

    row = unseen(later(site))[ground]
    line, allowed = row["distance [m]"], refit(1e7).cost * (1 + student.ppf(0.975, 28) ** 2 / 28)
    assert refit(1.1 * line).cost < allowed < refit(0.85 * line).cost
    assert row["OW [m]"] == pytest.approx(beside(line, YEARS, sign, *np.exp(refit(line).x)), rel=0.01)


def test_two_barriers_are_shown_but_lie_outside_the_range(tmp_path):
    result = later(one_day(tmp_path, RATE * theis(DISTANCE, TIMES), **CONFINED)[0], times=[1, YEARS])
    corner = unseen(result)["two barriers at right angles"]
    images = 2 * corner["distance [m]"] * np.array([1, 1, np.sqrt(2)])
    assert corner["OW [m]"] == pytest.approx(RATE * theis([DISTANCE, *images], YEARS).sum(), rel=0.02)
    assert corner["in_range"] == "no" and corner["OW [m]"] > result["OW high_95"][1]
    assert result["OW high_95"][0] - result["OW low_95"][0] < 3 * NOISE


def test_a_yield_in_a_field_with_seasons_allows_for_a_barrier_that_the_test_missed(tmp_path):
    site, _ = one_day(tmp_path, beside(2500, TIMES), **CONFINED)
    del site["test"]
    site["well"] = [{"name": "A", "x": 0, "y": 0, "rate": RATE}, {"name": "B", "x": -300, "y": 0, "rate": 0}]
    summer = [[100, 1], [250, 0]]
    seasons = {f"well.{name}.{key}": value for name in "AB" for key, value in (("steps", summer), ("repeat", 365))}
    result = wellcalc.safe_yield(site, fit=True, at=1825, limit={"OW": 2}, schedule=True, forecast=seasons)
    sources = np.hypot([0, 300, 5000, 5300], DISTANCE)[:, None]
    since_stop = 365.0 * np.arange(5)
    true_yield = 2 / (theis(sources, since_stop + 150) - theis(sources, since_stop)).sum()
    assert result["low_95"][0] < true_yield < 0.85 * result["rate"][0]
    assert told.finding(result, "safe-end").figures["rate"] * 86400 == pytest.approx(2 * result["low_95"][0], rel=0.05)


def test_the_safe_end_of_a_rate_to_reach_is_the_high_one_and_allows_for_a_river(tmp_path):
    site, _ = one_day(tmp_path, beside(2500, TIMES, sign=-1), **CONFINED)
    result = wellcalc.safe_yield(site, fit=True, at=365, reach={"OW": 2})
    needed = 2 * RATE / beside(2500, 365, sign=-1)
    assert (
        1.2 * result["rate"][0]
        < needed
        < result["high_95"][0]
        <= told.finding(result, "safe-end").figures["rate"] * 86400
    )


def test_a_level_that_has_steadied_may_fall_again_when_its_source_gives_out(tmp_path):
    """Late in Boulton's solution the drawdown is Theis's, with the source's storage added."""
    site, _ = one_day(tmp_path, hantush(2000, TIMES), aquifer={"type": "leaky"})
    result = later(site)
    assert result["OW"][0] == pytest.approx(hantush(2000, YEARS), rel=0.01)
    assert holds(result, RATE * theis(DISTANCE, YEARS, S=S + 0.1))  # which drains in 200 days
    assert holds(result, hantush(2000, YEARS))
    steady = wellcalc.safe_yield(site, fit=True, at=np.inf, limit={"OW": 2})
    assert "recharge that gives out" not in unseen(steady) and not told.warned(steady)
    assert holds(later(site, times=[YEARS, np.inf]), RATE * theis(DISTANCE, YEARS, S=S + 0.1), row=0)


def test_a_model_that_fits_about_as_well_is_in_the_range(tmp_path):
    """The leak is so faint that the readings hardly tell it from none, yet in years it stops the drawdown."""
    result = later(one_day(tmp_path, hantush(400_000, TIMES))[0])
    (other,) = {"confined", "leaky"} - {told.finding(result, "model-chosen").figures["model"]}
    assert unseen(result)[f"the {other} model"]["in_range"] == "yes"
    assert holds(result, hantush(400_000, YEARS)) and holds(result, RATE * theis(DISTANCE, YEARS))


def test_the_range_starts_from_the_last_readings_where_the_model_misses_them(tmp_path):
    site, readings = one_day(tmp_path, beside(300, TIMES), **CONFINED)
    result = later(site, times=[1.01, 30])
    assert result["OW"][0] < readings[-1] - 10 * NOISE
    assert holds(result, beside(300, 1.01), row=0) and holds(result, beside(300, 30))


def test_flow_of_another_dimension_gets_the_boundaries_of_radial_flow(tmp_path):
    """Barker's (1988) line source for n = 1.9, in 10 m of rock."""
    n, u = 1.9, DISTANCE**2 * S / (4 * T * TIMES)
    exact = RATE * DISTANCE ** (2 - n) / (4 * np.pi ** (n / 2) * T * 10 ** (2 - n)) * upper_gamma(n / 2 - 1, u)
    result = later(one_day(tmp_path, exact, aquifer={"type": "confined", "thickness": 10, "flow_dimension": n})[0])
    assert result["OW low_95"][0] < 0.8 * result["OW"][0] < 0.8**2 * result["OW high_95"][0]


def upper_gamma(a, u):
    """For a between -1 and 0, by the recurrence."""
    return (gammaincc(a + 1, u) * gamma(a + 1) - u**a * np.exp(-u)) / a


def test_no_unseen_boundary_cuts_off_a_neighbour(tmp_path):
    site, _ = one_day(tmp_path, RATE * theis(DISTANCE, TIMES), **CONFINED)
    site["observation"] += [{"distance": 8000, "azimuth": azimuth} for azimuth in range(0, 360, 60)]
    result = later(site)
    assert unseen(result)["one barrier"]["distance [m]"] == pytest.approx(8000 * np.cos(np.pi / 6), rel=0.1)
    assert not told.warned(result)


def test_the_range_at_a_far_neighbour_allows_for_a_barrier_right_behind_it(tmp_path):
    site, _ = one_day(tmp_path, RATE * theis(DISTANCE, TIMES), **CONFINED)
    site["observation"].append({"name": "farm", "x": -3000, "y": 0})
    result = later(site, times=[100])
    assert "one barrier behind farm" in unseen(result)
    assert holds(result, RATE * theis([3000, 3600], 100).sum(), "farm")


def test_a_rivers_loss_allows_for_a_barrier_across_from_it(tmp_path):
    """Between the two, the share that the river gives is the series of Glover's solution over the images."""
    river = {"name": "river", "type": "constant-head", "distance": 3000, "azimuth": 90}
    site, _ = one_day(tmp_path, beside(3000, TIMES, sign=-1), boundary=[river])
    result = wellcalc.depletion(site, fit=True, set={"times.values": [100]})
    images = 2 * 6000 * np.arange(50)
    shares = erfc((images[:, None] + [3000, 9000]) * np.sqrt(S / (4 * T * 100))).sum(axis=1)
    loss = RATE * shares @ (-1.0) ** np.arange(50)
    assert 1.1 * result["depletion"][0] < loss and holds(result, loss, "depletion")


def test_a_storage_that_is_held_widens_the_range_at_a_neighbour(tmp_path):
    site, _ = one_day(tmp_path, RATE * (theis(RADIUS, TIMES, S=2e-5) + 3 / (2 * np.pi * T)), **CONFINED)
    site["well"] = {"radius": RADIUS, "data": site["observation"][0].pop("data")}
    result = later(site, times=[0.5])
    assert holds(result, RATE * theis(DISTANCE, 0.5, S=2e-5)) and holds(result, RATE * theis(DISTANCE, 0.5, S=5e-4))
    assert result["well high_95"][0] - result["well low_95"][0] < 0.02


def test_the_figure_has_the_readings_and_a_band_that_widens_to_the_design_time(tmp_path):
    site, readings = one_day(tmp_path, RATE * theis(DISTANCE, TIMES), **CONFINED)
    result = wellcalc.safe_yield(site, fit=True, at=YEARS, limit={"OW": 2})
    (panel, *_) = result.plot().axes
    (dots,) = (line for line in panel.lines if len(line.get_xdata()) == len(TIMES))
    assert dots.get_ydata() == pytest.approx(readings * result["rate"][0] / RATE, abs=1e-3)
    times, levels = panel.collections[0].get_paths()[0].vertices.T
    assert times.max() == pytest.approx(YEARS) and np.ptp(levels[times == 1]) < 3 * NOISE
    assert levels.min() > 0 and levels.max() == pytest.approx(2 * result["rate"][0] / result["low_95"][0], rel=0.01)


@pytest.mark.parametrize(
    ("exact", "shown"),
    [
        ((10.054, 7.6312, 13.877), (10.1, 7.6, 13.9)),
        ((10.054, 10.0501, 10.0579), (10.054, 10.0501, 10.0579)),
        ((1065.4, 801.6, 1492.4), (1070, 800, 1500)),
        ((-0.1347, -4.658, 0.0), (-0.13, -4.7, 0.0)),
        ((3.14159, 2.71828, None), (3.14, 2.71, None)),
        ((3.14159, None, None), (3.14159, None, None)),
    ],
)
def test_a_range_is_shown_to_two_digits_of_its_width_and_rounded_outward(exact, shown):
    assert supported(*exact) == shown


def test_only_a_person_gets_rounded_numbers(tmp_path):
    asked = (
        "yield",
        one_day(tmp_path, RATE * theis(DISTANCE, TIMES), **CONFINED)[0],
        "--fit",
        "--limit=OW=2",
        "--at=7305",
    )
    (rate,) = columns(run(*asked))["rate"]
    assert rate != round(rate, 2) and document(*asked)["unseen"][0]["rate [m3/d]"] == pytest.approx(rate)
    assert f" {round(rate, -1):.0f} " in run(*asked, "--format", "table").stdout


def test_a_plan_says_how_long_to_pump_for_a_yield_within_a_share():
    """A barrier that first shows at tau adds W(tau/t) to the well function; tau is a few tests long."""
    site = {"aquifer": {"transmissivity": T, "storativity": S}, "test": {"rate": RATE}}
    site |= {"observation": [{"name": "OW", "distance": DISTANCE}], "times": {"values": TIMES.tolist()}}
    result = wellcalc.plan(site, noise=NOISE, within="15%", at=365, limit={"OW": 2})
    days = told.finding(result, "duration-for-yield").figures["duration"] / 86400

    def gap(tau):
        return 1 - theis(DISTANCE, 365) / theis([DISTANCE, np.sqrt(4 * T * tau / S)], 365).sum()

    assert days > 1 and gap(5 * days) < 0.15 < gap(days)
    table = result.tables["yields"]
    assert table["rate"] == pytest.approx(2 / theis(DISTANCE, 365), rel=1e-3)
    assert [duration >= days for duration in table["duration"]] == [gap <= 15 for gap in table["to_safe_end"]]
    hopeless = wellcalc.plan(site, noise=NOISE, within="0.5%", at=YEARS, limit={"OW": 2})
    assert told.finding(hopeless, "duration-for-yield").figures["duration"] is None


def test_the_range_holds_in_seeded_tests_of_ground_that_no_scenario_tells_of():
    script = [sys.executable, ROOT / "scripts" / "unseen_coverage.py", "--tests", "1", "--least", "0.9"]
    finished = subprocess.run(script, capture_output=True, text=True)
    assert finished.returncode == 0, finished.stdout + finished.stderr
