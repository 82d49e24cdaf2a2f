"""A yield with a limit on what a stream may lose, and that loss's range, against Glover's and Hunt's closed forms."""

import numpy as np
import pytest
import told
from command_line import SCENARIO, assert_refused, columns, run_in
from hunt_sums import hunt, loss, peak_loss
from numpy.testing import assert_allclose
from scipy.integrate import quad
from scipy.special import exp1
from scipy.stats import t as student
from theis_sums import AQUIFER, SEASON, S, T

import wellcalc

CREEK = {"name": "creek", "type": "stream", "distance": 800, "azimuth": 90, "conductance": 3}
RIVER = {"name": "river", "type": "constant-head", "distance": 200, "azimuth": 90}


def test_a_constant_rate_is_held_to_what_the_creek_may_lose():
    result = wellcalc.safe_yield({"aquifer": AQUIFER, "boundary": [CREEK]}, at="20 yr", limit={"creek": "5 L/s"})
    assert result["rate"][0] == pytest.approx(432 / peak_loss({"rate": 1, "duration": 7305}, 7305, 7400)[0], rel=1e-6)
    assert result.binding == ["creek"] and result.warnings == []
    assert result.document()["streams"][0]["depletion [m3/d]"] == pytest.approx(432)


@pytest.mark.parametrize("neighbour, binding", [(5.0, "creek"), (0.05, "OW1")])
def test_the_largest_season_keeps_the_tighter_of_a_creeks_and_a_neighbours_limit(neighbour, binding):
    site = {"aquifer": AQUIFER, "boundary": [CREEK], "test": SEASON, "observation": [{"x": -300, "y": 0}]}
    limits = {"creek": 300, "OW1": neighbour}
    result = wellcalc.safe_yield(site, at="20 yr", limit=limits, schedule=True, safety="10%")
    peak, time = peak_loss(SEASON, 7209.75, 7305)
    streams, rate = result.tables["streams"], result["rate"][0]
    assert result.binding == [binding]
    assert (streams["depletion"][0], streams["time"][0]) == pytest.approx((peak * rate / 1500, time), rel=1e-6)
    assert (rate == pytest.approx(1500 * 270 / peak, rel=1e-6)) == (binding == "creek")
    assert len(result.plot().axes) >= 2


def test_a_held_well_uses_up_part_of_the_rivers_allowance():
    wells = [{"name": "new", "rate": 1}, {"name": "old", "x": -300, "rate": 500}]
    site = {"aquifer": AQUIFER, "boundary": [RIVER], "well": wells}
    pump = {"rate": 1, "duration": 2000}
    times = 2000 + np.geomspace(1e-3, 100, 2000)
    by_old, by_new = ([loss(pump, t, distance=gap, conductance=np.inf) for t in times] for gap in (500, 200))
    result = wellcalc.safe_yield(site, at=2000, limit={"river": 600}, hold="old")
    assert result["rate"][0] == pytest.approx(((600 - 500 * np.array(by_old)) / by_new).min(), rel=1e-6)
    with pytest.raises(wellcalc.InputError, match=f"{500 * max(by_old):.5g} m3/d") as refused:
        wellcalc.safe_yield(site, at=2000, limit={"river": 100}, hold="old")
    assert (refused.value.code, refused.value.subject.series) == ("held-wells-pass-limit", "river")


@pytest.mark.parametrize("name, share", [("river", 0.75), ("boundary 2", 0.25), ("2", 0.25), ("depletion", 1)])
def test_between_two_rivers_each_gives_by_its_nearness_and_both_give_all(name, share):
    site = {"aquifer": AQUIFER, "boundary": [RIVER, {"type": "constant-head", "distance": 600, "azimuth": 270}]}
    result = wellcalc.safe_yield(site, at=np.inf, limit={name: 300})
    assert result["rate"][0] == pytest.approx(300 / share, rel=1e-6)
    assert sorted(result.tables["streams"]["depletion"]) == pytest.approx(np.array([0.25, 0.75, 1]) * 300 / share)


BESIDE = SCENARIO + '[[boundary]]\nname = "river"\ntype = "constant-head"\ndistance = 200\nazimuth = 90\n'


@pytest.mark.parametrize(
    "flags, code, quoted",
    [
        (["--limit", "river"], "invalid-option", ["river=RATE"]),
        (["--limit", "river=3 m"], "invalid-option", ["--limit", "3 m", "m3/d"]),
        (["--limit", "river=0"], "invalid-option", ["--limit river=0", "loss"]),
        (["--limit", "rivre=3"], "unknown-key", ["rivre", "river?"]),
        (["--reach", "river=3"], "invalid-option", ["--reach river", "--limit"]),
        (["--limit", "river=3", "--set", "boundary.1.type=no-flow"], "invalid-option", ["--limit river", "boundary"]),
        (["--limit", "OW1=3", "--set", "boundary.1.name=OW1"], "invalid-option", ["OW1"]),
    ],
)
def test_a_limit_that_does_not_suit_a_stream_is_refused(tmp_path, flags, code, quoted):
    assert_refused(run_in(tmp_path, "--at", 100, *flags, text=BESIDE, command="yield"), *quoted, code=code)


def test_the_command_takes_a_rate_with_its_unit(tmp_path):
    table = columns(run_in(tmp_path, "--at", "inf", "--limit", "river=2 L/s", text=BESIDE, command="yield"))
    assert table["rate [m3/d]"] == pytest.approx([172.8])


DAYS = np.geomspace(0.3, 20, 30)


def beside_river(times, T, S):
    """At 40 m from a well that pumps 1000 m3/d, on the way to a river at 200 m."""
    return 1000 / (4 * np.pi * T) * (exp1(40**2 * S / (4 * T * times)) - exp1(360**2 * S / (4 * T * times)))


@pytest.fixture
def tested(tmp_path):
    """A test beside a river; and linear theory's estimate and half-width for any function of T and S."""
    readings = beside_river(DAYS, T, S) + np.random.default_rng(4).normal(0, 0.004, len(DAYS))
    rows = "".join(f"{t:.12g},{s:.12g}\n" for t, s in zip(DAYS, readings, strict=True))
    (tmp_path / "ow1.csv").write_text("time [d],drawdown [m]\n" + rows)
    site = {"test": {"rate": 1000}, "boundary": [RIVER], "fit": {"errors": "independent"}}
    site["observation"] = [{"x": 40, "y": 0, "data": tmp_path / "ow1.csv"}]
    fit = wellcalc.fit(site)
    best = np.array([fit["aquifer.transmissivity"], fit["aquifer.storativity"]])

    def slopes(of):
        return np.transpose([of(*best * (1 + h)) - of(*best * (1 - h)) for h in 1e-5 * np.eye(2)]) / 2e-5

    jacobian = slopes(lambda T, S: beside_river(DAYS, T, S))
    covariance = np.linalg.inv(jacobian.T @ jacobian) * np.sum((readings - beside_river(DAYS, *best)) ** 2) / 28

    def theory(of):
        return of(*best), student.ppf(0.975, 28) * np.sqrt(slopes(of) @ covariance @ slopes(of))

    return site, theory


def assert_range(result, name, row, centre, half, ends=None):
    low, high = (result[f"{name} {end}" if ends is None else end][row] for end in ("low_95", "high_95"))
    assert result[name][row] == pytest.approx(centre, rel=1e-5)
    assert_allclose([centre - low, high - centre], half, rtol=0.02)


def test_the_ranges_of_a_loss_and_its_volume_are_those_of_linear_theory(tested):
    site, theory = tested
    result = wellcalc.depletion(site, fit=True, set={"times.values": [10, np.inf], "test.rate": 600})

    def rate(time, T, S):
        return 600 * hunt(time, 200, np.inf, T, S)

    assert_range(result, "depletion", 0, *theory(lambda T, S: rate(10, T, S)))
    assert_range(result, "volume", 0, *theory(lambda T, S: quad(rate, 0, 10, args=(T, S))[0]))
    assert [result[f"depletion{end}"][1] for end in ("", " high_95")] == pytest.approx([600] * 2)
    # In the end an unseen river at right angles takes its share, which follows from the angles that the two subtend.
    (unseen,) = (row for row in result.tables["unseen"].by_row() if row["ground"] == "a river")
    share = 2 / np.pi * np.arctan(unseen["distance [m]"] / 200)
    assert result["depletion low_95"][1] == pytest.approx(600 * share, rel=0.02)
    assert result["volume"][1] == np.inf and result["volume low_95"][1] is None


def test_the_ranges_of_a_periods_loss_and_its_share(tested):
    site, theory = tested
    result = wellcalc.depletion(site, fit=True, per=10, set={"times.values": [20]})
    volume, half = theory(lambda T, S: 1000 * quad(hunt, 10, 20, args=(200, np.inf, T, S))[0])
    assert_range(result, "volume", 1, volume, half)
    assert_range(result, "share", 1, volume / 1e4, half / 1e4)


def test_the_ranges_of_a_seasons_peak_loss_and_of_the_yield_that_it_sets(tested):
    site, theory = tested
    season = {"steps": [[1, 1500], [5, 0]], "repeat": 8}  # two of them lie within the test
    seasons = {f"test.{key}": value for key, value in season.items()}
    peak, half = theory(lambda T, S: peak_loss(season, 13, 16.9, distance=200, conductance=np.inf, T=T, S=S)[0])
    result = wellcalc.depletion(site, fit=True, peak=True, set=seasons | {"times.values": [16.9]})
    assert_range(result, "peak", 0, peak, half, ends="bare")
    allowed = wellcalc.safe_yield(site, fit=True, at=16.9, limit={"river": 500}, schedule=True, set=seasons)
    assert_range(allowed, "rate", 0, 1500 * 500 / peak, 1500 * 500 * half / peak**2, ends="bare")


def test_a_range_that_takes_the_bed_as_known_says_so(tested):
    site, _ = tested
    site["boundary"] = [RIVER | {"type": "stream", "conductance": 1e4}]
    result = wellcalc.depletion(site, fit=True, fix="boundary.river.conductance", set={"times.values": [10]})
    assert told.finding(result, "bed-taken-as-exact").subject.key == "boundary.river.conductance"


def test_the_flags_of_a_fit_need_one(tmp_path):
    result = run_in(tmp_path, "--free", "aquifer.thickness", text=BESIDE, command="depletion")
    assert_refused(result, "--fit", code="invalid-option")


def test_a_near_streams_brief_peak_is_found_though_the_only_observation_is_far_off():
    pump, near = {"rate": 1000, "duration": 0.05}, {"distance": 20, "conductance": 30}
    site = {"aquifer": AQUIFER, "boundary": [CREEK | near], "test": pump, "observation": [{"x": -5000, "y": 0}]}
    result = wellcalc.depletion(site | {"times": {"values": [7305]}}, peak=True)
    assert (result["peak"][0], result["time"][0]) == pytest.approx(peak_loss(pump, 0.05, 1, **near), rel=1e-5)
