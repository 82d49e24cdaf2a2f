"""Readings with ordinary blemishes never give a wrong estimate in silence. All are synthetic, from Theis's formula."""

import numpy as np
import pytest
from scipy.signal import lfilter
from synthetic_tests import S, T, theis, write
from told import finding, findings, warned

import wellcalc

MINUTES = np.round(np.geomspace(1, 1440, 30), 1)
NOISE = 0.005 * np.random.default_rng(3).standard_normal(30)


def observed(folder, values, minutes=MINUTES, header="time [min],drawdown [m]", **settings):
    data = write(folder / "ow1.csv", minutes, values, header)
    scenario = {"units": {"time": "min"}, "test": {"rate": "500 m3/d"}, "observation": [{"distance": 30, "data": data}]}
    return wellcalc.load(scenario, settings)


def transmissivity(result):
    """In m2/d."""
    estimate = result.parameters[T]
    return estimate.value * {"m2/d": 1, "m2/min": 1440}[estimate.unit]


@pytest.mark.parametrize("factor", [0, 10, 0.1, -1])
@pytest.mark.parametrize("row", [4, 15, 29])
def test_one_bad_reading_is_named_with_the_key_that_drops_it(tmp_path, row, factor):
    values = theis(MINUTES / 1440) + NOISE
    values[row] *= factor
    scenario, cure = observed(tmp_path, values), {"observation.OW1.data.exclude": [MINUTES[row]]}
    for result in (wellcalc.fit(scenario), wellcalc.diagnose(scenario)):
        assert finding(result, "stray-reading").remedy == cure
    cured = wellcalc.fit(scenario, set=cure)
    assert cured.warnings == [] and transmissivity(cured) == pytest.approx(100, rel=0.01)


def test_a_robust_fit_passes_over_outliers_and_lists_them(tmp_path):
    values = theis(MINUTES / 1440) + NOISE
    values[[7, 20, 29]] = 0, 10 * values[20], values[29] + 0.3
    for fit in (
        wellcalc.fit(observed(tmp_path, values), robust=True),
        wellcalc.fit(observed(tmp_path, values, **{"fit.robust": True})),
    ):
        assert transmissivity(fit) == pytest.approx(100, rel=0.01) and fit.warnings == []
        assert list(fit.tables["discounted"]["time"]) == pytest.approx(MINUTES[[7, 20, 29]])


def test_a_robust_fit_of_clean_readings_agrees_with_the_plain_one(tmp_path):
    scenario = observed(tmp_path, theis(MINUTES / 1440) + NOISE)
    assert wellcalc.fit(scenario, robust=True)[T] == pytest.approx(wellcalc.fit(scenario)[T], rel=2e-3)


def pumped_well(folder, stop, stated):
    """The pump stops after `stop` minutes. The times are written in days, to six decimals."""
    minutes = np.concatenate([[1, 2, 3, 5, 7, 10, 15, 20, 25, 30, 35, 40], 40 + np.array([1, 2, 3, 5, 7, 10, 15, 30])])
    values = theis(minutes / 1440, r=0.15) - theis((minutes - stop) / 1440, r=0.15)
    well = {"radius": 0.15, "data": write(folder / "well.csv", np.round(minutes / 1440, 6), np.round(values, 3))}
    return {"well": well, "test": {"rate": 500, "duration": f"{stated} min"}}


def test_a_time_that_is_rounded_past_the_stop_belongs_to_the_stop(tmp_path):
    scenario = pumped_well(tmp_path, 40, 40)
    fit, line = wellcalc.fit(scenario), wellcalc.classic(scenario, "theis-recovery")
    assert (fit[T], line[T]) == pytest.approx((100, 100), rel=0.01) and fit.warnings == []


def test_a_stop_at_another_time_than_is_stated_is_warned_of_with_that_time(tmp_path):
    scenario = pumped_well(tmp_path, 27, 40)
    assert finding(wellcalc.fit(scenario), "wrong-change-time").figures["time"] == pytest.approx(27 * 60, abs=4)
    span = finding(wellcalc.diagnose(scenario), "wrong-change-time").subject.span
    assert span == pytest.approx((25 * 60, 30 * 60), abs=0.1)


@pytest.mark.parametrize("test", [{"rate": 500, "duration": 1}, {"steps": [[0, 500], [1, 0]]}])
def test_a_recovery_that_is_timed_from_the_stop_is_refused_however_the_stop_is_written(tmp_path, test):
    since = np.geomspace(1e-3, 0.9, 20)
    data = write(tmp_path / "a.csv", since, theis(1 + since) - theis(since))
    with pytest.raises(wellcalc.InputError) as refused:
        wellcalc.fit(scenario := {"test": test, "observation": [{"distance": 30, "data": data}]})
    assert refused.value.code == "recovery-clock"
    assert wellcalc.fit(scenario, set=refused.value.remedy)[T] == pytest.approx(100, rel=1e-3)


def test_a_misfit_that_matters_is_placed_and_a_slight_one_is_not_warned_of(tmp_path):
    days = MINUTES / 1440
    river = wellcalc.fit(observed(tmp_path, theis(days) - theis(days, r=400) + NOISE))
    assert finding(river, "model-misses").subject.series == "OW1"
    assert wellcalc.fit(observed(tmp_path, theis(days) + 0.02 * np.sin(np.log(days)))).warnings == []


def holds(fit):
    low, high = fit.parameters[S].interval
    return low < 1e-4 < high


def test_the_intervals_allow_for_one_noisy_static_reading(tmp_path):
    minutes, random = np.append(0, MINUTES), np.random.default_rng(0)
    depths = (10 + theis(minutes / 1440) + random.normal(0, 0.01, 31) for _ in range(60))
    fits = [wellcalc.fit(observed(tmp_path, each, minutes, "time [min],depth to water [m]")) for each in depths]
    assert sum(map(holds, fits)) >= 53


def test_the_intervals_allow_for_correlated_errors_unless_the_textbooks_are_asked_for(tmp_path):
    errors = lfilter([0.01], [1, -0.75], np.random.default_rng(0).standard_normal((60, 60)))[:, 30:]
    held = np.zeros(2)
    for each in errors:
        scenario = observed(tmp_path, theis(MINUTES / 1440) + each)
        wide, narrow = wellcalc.fit(scenario), wellcalc.fit(scenario, set={"fit.errors": "independent"})
        assert wide.parameters[S].standard_error == pytest.approx(narrow.parameters[S].standard_error)
        held += holds(wide), holds(narrow)
    assert held[0] >= 50 and held[1] < 40


def test_a_level_that_still_falls_just_after_the_pump_stops_is_no_stray_but_a_zero_there_is(tmp_path):
    times = np.arange(1, 49) / 8
    drawdowns = theis(times, S=0.02) - theis(times - 2.99, S=0.02)
    site = {"test": {"rate": 500, "duration": 2.99}, "observation": [{"distance": 30, "data": tmp_path / "ow.csv"}]}
    for values, count in ((drawdowns, 0), (np.where(times == 3, 0, drawdowns), 1)):
        write(tmp_path / "ow.csv", times, values)
        assert [each.figures["times"] for each in findings(wellcalc.diagnose(site), "stray-reading")] == [
            [3 * 86400]
        ] * count


def test_the_search_for_a_better_time_never_moves_a_step_past_its_neighbour(tmp_path):
    """That would make the model overflow, and the tests turn any such warning into an error."""
    steps, times = [[0, 200], [0.1, 400], [0.2, 700], [0.3, 900]], np.linspace(0.002, 0.4, 120)
    jumps = np.diff([rate for _, rate in steps], prepend=0)
    drawdowns = sum(theis(times - start, r=0.2, Q=jump) for (start, _), jump in zip(steps, jumps, strict=True))
    drawdowns[[40, 41, 61]] -= 1.5
    site = {"test": {"steps": steps}, "well": {"radius": 0.2, "data": write(tmp_path / "well.csv", times, drawdowns)}}
    assert len(finding(wellcalc.fit(site), "stray-reading").figures["times"]) > 1


def with_recovery(folder, stop, stated, distance, factors=None):
    """The pump stops after `stop` minutes. `factors` spoil the readings, by row. Row 14 is at the stated stop."""
    pumping = np.round(np.geomspace(1, stated, 15), 2)
    minutes = np.concatenate([pumping, stated + pumping])
    values = theis(minutes / 1440, r=distance) - theis((minutes - stop) / 1440, r=distance) + NOISE / 2
    for row, factor in (factors or {}).items():
        values[row] *= factor
    data = write(folder / "ow1.csv", minutes, values, "time [min],drawdown [m]")
    test = {"rate": "500 m3/d", "duration": stated}
    return {"units": {"time": "min"}, "test": test, "observation": [{"distance": distance, "data": data}]}, minutes


@pytest.mark.parametrize("factor", [0, 10])
@pytest.mark.parametrize("row", [13, 14, 15, 16, 29])
def test_a_bad_reading_beside_the_stop_or_at_the_end_is_named_alone(tmp_path, row, factor):
    scenario, minutes = with_recovery(tmp_path, 480, 480, 30, {row: factor})
    fit = wellcalc.fit(scenario)
    assert fit.findings[0].remedy == {"observation.OW1.data.exclude": [pytest.approx(minutes[row])]}
    assert "wrong-change-time" not in warned(fit)
    robust = wellcalc.fit(scenario, robust=True)
    assert transmissivity(robust) == pytest.approx(100, rel=0.01)
    assert list(robust.tables["discounted"]["time"]) == pytest.approx([minutes[row]])


@pytest.mark.parametrize(("stop", "stated", "distance"), [(479.5, 480, 10), (483, 480, 60), (41.5, 40, 60)])
def test_a_stop_that_is_slightly_off_is_found_from_a_piezometer(tmp_path, stop, stated, distance):
    first = wellcalc.fit(with_recovery(tmp_path, stop, stated, distance)[0]).findings[0]
    assert first.remedy == {"test.duration": pytest.approx(stop, abs=0.2)}
