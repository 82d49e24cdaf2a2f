"""Two real tests, against the fits that others have published for the same readings and models."""

import pytest
from real_records import FIELD, needs_real_records
from told import finding, warned

import wellcalc

pytestmark = needs_real_records


def test_oude_korendijk_agrees_with_aqtesolv_and_timflow():
    """AQTESOLV, as run by Yang (2020): 66.086 m/d, 2.541e-5 1/m and 0.05006 m. timflow: 66.089 m/d and 2.54e-5 1/m."""
    fit = wellcalc.fit(FIELD / "oude_korendijk" / "test.toml")
    found = fit["aquifer.conductivity"], fit["aquifer.specific_storage"], fit.rmse
    assert found == pytest.approx((66.086, 2.541e-5, 0.05006), rel=5e-4)
    assert (fit.method, fit.points) == ("Theis", 69) and warned(fit) == {"model-misses", "model-lacks"}
    assert "leakage" in finding(fit, "model-lacks").figures["causes"]


def test_dawsonville_agrees_with_timflow():
    """Its initial displacement is that of the slug's volume, which the scenario rounds to 0.56 m."""
    fit = wellcalc.fit(FIELD / "dawsonville" / "test.toml", set={"test.volume": "10.16 L"})
    assert fit.rmse <= 0.004410
    # The two keys all but trade off, so searches stop at slightly different places along their valley.
    for key, published in (("aquifer.conductivity", 0.42091), ("aquifer.specific_storage", 1.7004e-5)):
        assert abs(fit[key] - published) < 0.02 * fit.parameters[key].standard_error
    assert (fit.method, fit.points) == ("Cooper-Bredehoeft-Papadopulos", 22)


def test_a_slugs_first_reading_is_no_stray_just_because_the_next_comes_thirty_times_later():
    scenario = FIELD / "dawsonville" / "test.toml"
    assert "stray-reading" not in warned(wellcalc.classic(scenario, "hvorslev"))
