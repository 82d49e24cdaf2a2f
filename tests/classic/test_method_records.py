"""A straight-line method is one record and one function. The readings are synthetic, in metres and seconds."""

import math
from functools import partial

import numpy as np
import pytest
from synthetic_readings import analysed

import wellcalc
from wellcalc.cli import main
from wellcalc.estimate.classic.method import Method
from wellcalc.estimate.classic.methods import METHODS
from wellcalc.estimate.classic.slug import decay_line
from wellcalc.estimate.classic.slug_well import Intake

LAG, TIMES = 50.0, np.arange(0.0, 200, 2)
SLUG = {
    "units": {"time": "s"},
    "aquifer": {"thickness": 20},
    "well": {"radius": 0.1, "casing_radius": 0.05, "screen": [8, 10]},
    "test": {"displacement": 0.5},
}
CONDUCTIVITY = 0.05**2 * math.log(10 / 0.1) / (2 * 2 * LAG)  # by the made-up method below


def ten_metre_intake(study, log, heads):
    return Intake(lambda radius: math.log(10 / radius), study.well.casing_radius, (0, math.inf))


TEN_METRES = Method(
    name="ten-metres",
    title="Thiem to 10 m",
    analyse=partial(decay_line, intake_of=ten_metre_intake),
    test_type="slug",
    has_readings=lambda study: True,
    head_range=(0.4, 0.6),
)


@pytest.fixture
def with_a_new_method():
    METHODS.append(TEN_METRES)
    yield
    METHODS.remove(TEN_METRES)


def of_the_slug(function, *arguments):
    readings = {"well": (TIMES, 0.5 * np.exp(-TIMES / LAG))}
    return analysed(function, SLUG, readings, *arguments, header="time [s],displacement [m]")


def test_a_new_method_has_its_own_conductivity_title_and_window(with_a_new_method):
    line = of_the_slug(wellcalc.classic, "ten-metres")
    assert line["aquifer.conductivity"] == pytest.approx(CONDUCTIVITY)
    assert (line.solver, line.method) == ("ten-metres", "Thiem to 10 m")
    # H/H0 passes 0.6 at 25.5 s, and 0.4 at 45.8 s.
    assert (line.facts["window_from"].value, line.facts["window_to"].value) == (26, 44)


def test_a_new_method_joins_the_summary_and_its_plot(with_a_new_method):
    table = of_the_slug(wellcalc.summary)
    assert dict(zip(table["method"], table["conductivity"], strict=True))["ten-metres"] == pytest.approx(CONDUCTIVITY)
    (axes,) = table.plot().axes
    assert "Thiem to 10 m" in axes.get_legend_handles_labels()[1]


def test_the_command_offers_and_describes_just_these_methods():
    """It lists them itself, since its help must show without loading numpy."""
    command = main.commands["classic"]
    (flag,) = (parameter for parameter in command.params if parameter.name == "method")
    assert list(flag.type.choices) == [method.name for method in METHODS]
    described = {line.split()[0]: line for line in command.help.splitlines() if line.strip()}
    for method in METHODS:
        assert all(f"{end:.2f}" in described[method.name] for end in method.head_range or ())
        assert method.name in described
