"""Numbers, units and keys as a reader sees them."""

import numpy as np
import pytest

from wellcalc.estimate.estimates import Estimate
from wellcalc.output import typeset, words
from wellcalc.words import name_of

PLAIN = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻−", "0123456789--", ",")


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (48123.0, "48,100"),
        (200.0, "200"),
        (999.7, "1000"),
        (0.00099996, "0.001"),
        (3.582e-4, "3.58 × 10⁻⁴"),
        (-2.5e9, "−2.5 × 10⁹"),
        (0.0, "0"),
        (float("inf"), "∞"),
    ],
)
def test_a_number_has_three_digits_and_no_e(value, text):
    assert typeset.number(value) == text


def test_any_number_reads_back_as_itself_to_its_digits():
    for value in np.random.default_rng(1).choice([-1, 1], 500) * np.geomspace(1e-14, 1e14, 500):
        text = typeset.number(value, 4, zeros=True)
        assert float(text.translate(PLAIN).replace(" × 10", "e")) == pytest.approx(value, rel=5e-4)


def test_an_input_keeps_the_digits_that_were_typed_and_loses_those_of_a_conversion():
    values = 1211.844156, 0.0762, 512345.67, 1e-5, 1234567.1 / 0.3048, 0.1 * 3
    assert list(map(typeset.stated, values)) == ["1211.8", "0.0762", "512,345.67", "1 × 10⁻⁵", "4,050,417", "0.3"]


@pytest.mark.parametrize(
    ("label", "text"),
    [("ft2/d", "ft²/d"), ("m^3/day", "m³/day"), ("1/m", "m⁻¹"), ("m/(L/s)^2", "m/(L/s)²"), ("m/(gpm)^2.35",) * 2],
)
def test_a_unit_has_raised_powers(label, text):
    assert typeset.unit(label) == text


def test_a_sentence_has_its_numbers_set_and_its_names_left_alone():
    said = "The level in m2 and 3e-05.csv, S is 3.659e-05 and T is 4.81e+04 ft2/d."
    assert typeset.prose(said, []) == "The level in m2 and 3e-05.csv, S is 3.659 × 10⁻⁵ and T is 48,100 ft²/d."


@pytest.mark.parametrize("name", ["1e-05", "m2/d", "MW 5 m3", "run 2.5e+03/a_b.m3", "7 1/d"])
def test_a_name_that_looks_like_a_number_or_a_unit_stays_as_it_was_written(name):
    said = f"The level in {name} gives 3e-05 and 2 ft2/d."
    assert typeset.prose(said, ["3", "e", name]) == f"The level in {name} gives 3 × 10⁻⁵ and 2 ft²/d."


def test_what_a_sentence_quotes_from_a_file_stays_as_it_was_written():
    assert typeset.prose('Took "flow in m3/h" for 2 m3/h.', []) == 'Took "flow in m3/h" for 2 m³/h.'


@pytest.mark.parametrize(
    ("key", "name"),
    [
        ("well.casing_radius", "casing radius of the well"),
        ("aquifer.specific_yield", "specific yield"),
        ("well.B.skin.radius", "radius of the skin round B"),
        ("observation.OW1.5.data.trend", "trend of the readings of OW1.5"),
        ("boundary.1.distance", "distance of boundary 1"),
        ("test.steps.3.1", "start of step 3"),
    ],
)
def test_a_key_is_put_in_words(key, name):
    assert name_of(key) == name


def test_a_resistance_reads_in_days_and_an_open_value_has_no_number():
    assert words.equation("aquitard.resistance", Estimate(1440e3, "min", 1, (1e6, 2e6))) == "c = 1000 d"
    assert (
        words.equation("aquitard.leakance", Estimate(1e-4, "1/h", 1, (1, 2)))
        == "leakance of the aquitard = 0.00240 d⁻¹"
    )
    assert words.equation("aquifer.storativity", Estimate(0.3, "")) == "S not determined"
