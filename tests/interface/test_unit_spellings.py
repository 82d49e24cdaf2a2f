"""Units as people write them, against their legal definitions."""

import pytest
from command_line import QUICK, assert_refused, columns, run, theis

FOOT, GALLON = 0.3048, 231 * 0.0254**3


@pytest.mark.parametrize(
    ("unit", "size"),
    [
        *((spelling, 1) for spelling in ("m3/d", "m^3/day", "m³/d", "m3 / d", "m3 d-1")),
        ("m3/h", 24),
        ("m3/yr", 1 / 365.25),
        ("L/s", 86.4),
        ("l/min", 1.44),
        ("ML/d", 1000),
        ("mL/s", 0.0864),
        ("ft3/d", FOOT**3),
        ("cfs", 86400 * FOOT**3),
        ("gpm", 1440 * GALLON),
        ("gal/min", 1440 * GALLON),
        ("gpd", GALLON),
        ("MGD", 1e6 * GALLON),
        ("igal/h", 24 * 4.54609e-3),
        *((spelling, 43560 * FOOT**3) for spelling in ("acre-ft/d", "ac-ft/d", "acre feet/day", "ac·ft/d")),
        *((spelling, 1) for spelling in ("kL/d", "kl/day", "KLD")),
        *((spelling, 1000) for spelling in ("MLD", "Mld", "Ml/d")),
        ("Mgal/d", 1e6 * GALLON),
        ("US gal/d", GALLON),
        *((spelling, 1440 * 4.54609e-3) for spelling in ("igpm", "imperial gpm", "Imp. gal/min", "UK gallons/min")),
        ("imgd", 4546.09),
        *((spelling, 1 / 365.25) for spelling in ("m3/a", "m3/yrs")),
    ],
)
def test_a_rate_is_converted_to_cubic_metres_a_day(unit, size):
    found = columns(run("flux", *QUICK[:4], "-Q", f"1 {unit}", "-t", 1))
    assert found["inflow [m3/d]"] == pytest.approx([size], rel=1e-9)


@pytest.mark.parametrize(
    "distance", ["30480 mm", "3048cm", "0.03048 km", "1200 in", "100 ft", "3.048e7 \u00b5m", "3.048e7 \u03bcm"]
)
def test_a_value_carries_its_own_unit(distance):
    found = columns(
        run("drawdown", *QUICK, "-T", f"{100 * FOOT / GALLON} gpd/ft", "-r", distance, "-t", "144 min,24 h")
    )
    assert list(found.values())[1] == pytest.approx(theis(30.48), rel=1e-7)


def test_results_are_printed_in_the_scenarios_units():
    flags = ["-T", "100 m2/d", "-S", 1e-4, "-Q", "500 m3/d", "-r", 100, "-t", 24]
    flags += ["--set", "units.length=ft", "--set", "units.time=h", "--set", "units.rate=gpm"]
    assert columns(run("drawdown", *flags)) == {"time [h]": [24], "r100 [ft]": pytest.approx(theis(30.48, [1]) / FOOT)}
    assert columns(run("flux", *flags)) == {
        "time [h]": [24],
        "inflow [gpm]": pytest.approx([500 / 1440 / GALLON]),
        "volume [ft3]": pytest.approx([500 / FOOT**3]),
    }


def test_a_million_cubic_metres_is_not_taken_for_a_cubic_millimetre():
    assert_refused(run("flux", *QUICK[:4], "-Q", "1 Mm3/yr", "-t", 1), "Mm", code="invalid-value", key="test.rate")


@pytest.mark.parametrize("distance", ["1,500", "1 500", "2 1/2 in", "5 ft 6 in", "21 1 m", "30 m2"])
def test_a_number_that_could_be_misread_is_refused(distance):
    result = run("drawdown", *QUICK, "--set", f"observation.1.distance={distance}", "-t", 1)
    assert_refused(result, distance, code="invalid-value", key="observation.OW1.distance")
