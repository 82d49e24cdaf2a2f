"""The questions that a well answers about its shape, and the ground about its layers. Answers are worked by hand."""

from dataclasses import dataclass

import numpy as np
import pytest
from grounds import CLAY, LOWER, SAND, TWO_AQUIFERS, UPPER
from pytest import approx

import wellcalc
from wellcalc.checks.plausibility import doubts_about
from wellcalc.model.boundaries import Line
from wellcalc.model.plan import Stretch
from wellcalc.model.segment import Segment
from wellcalc.model.wells import Skin, Well

DAY = 86400
EAST_OF_10 = Line(normal=1, offset=10, fixed_head=False)


@dataclass(frozen=True, kw_only=True)
class Slot(Well):
    """A shape that is given by its segments alone."""

    half: complex = 0j

    def segments(self):
        return (Segment(self.position - self.half, self.position + self.half),)


def ground_of(**tables):
    return wellcalc.load({"test": {"rate": 1}, **tables}).study.site.ground


def test_a_round_well_measures_from_its_axis():
    well = Well(x=1, y=2, radius=0.5, skin=Skin(radius=2))
    assert well.distance_to(4 + 6j) == 5 and well.distance_to_line(EAST_OF_10) == 9
    assert well.contains(np.array([1 + 2j, 1.4 + 2j, 1.5 + 2j, 2 + 2j])).tolist() == [True, True, False, False]
    assert (well.extent, well.point_beside) == (2, 3 + 2j)
    assert well.touches(Well(x=4, y=2, radius=1)) and not well.touches(Well(x=4, y=2, radius=0.9))
    assert Well(x=9.5, radius=0.5).touches_line(EAST_OF_10) and not well.touches_line(EAST_OF_10)


def test_a_line_source_has_no_level_and_holds_only_its_axis():
    well = Well(x=1)
    assert not well.has_level and well.contains(1 + 0j) and not well.contains(1 + 1e-12j)
    assert well.distance_to(well.point_beside) > 0


def test_every_distance_follows_from_a_shapes_segments():
    slot = Slot(radius=0.5, half=6 + 0j)
    assert slot.distance_to(np.array([2 + 3j, 9 + 4j, -10 + 0j])) == approx([3, 5, 4])
    assert slot.contains(5 + 0.4j) and not slot.contains(5 + 0.6j)
    assert slot.extent == 6.5 and not slot.contains(slot.point_beside)
    assert [Slot(x=x, half=6 + 0j).distance_to_line(EAST_OF_10) for x in (0, 7, 20)] == [4, 0, 4]
    assert slot.touches(Well(x=5, y=1, radius=0.5)) and not slot.touches(Well(x=5, y=1.1, radius=0.5))
    assert slot.touches(Slot(x=3, half=4j)) and not slot.touches(Slot(x=7, half=4j))


def test_a_distance_in_the_stretched_plan_is_that_of_papadopulos():
    """For conductivities in the ratio 16, the greater to the north, lengths halve along it and double across it."""
    stretch = Stretch(ratio=1 / 16, azimuth=0)
    assert Well(x=1).distance_to(np.array([1 + 8j, 9 + 0j]), stretch) == approx([4, 16])
    assert Slot(half=6 + 0j).distance_to(7.5 + 8j, stretch) == approx(5)


def test_one_aquifer_and_a_lone_layer_answer_alike_under_their_own_labels():
    keys = {name: value for name, value in SAND.items() if name != "name"}
    for ground, table in (ground_of(aquifer=keys), "aquifer"), (ground_of(layer=[SAND]), "layer.sand"):
        (layer,) = ground.layers
        assert not ground.has_several_layers and (layer.thickness, layer.anisotropy) == (12, 0.1)
        assert ground.basic_labels([0]) == [f"{table}.conductivity", f"{table}.specific_storage"]
        values = {label: value for label, (value, _) in ground.properties().items()}
        assert values[f"{table}.transmissivity"] == approx(96 / DAY)
        assert values[f"{table}.storativity"] == approx(1.2e-3)
        assert values[f"{table}.vertical_conductivity"] == approx(0.8 / DAY)


def test_a_stack_is_first_asked_for_what_it_lacks_or_else_for_the_tapped_layer():
    whole = ground_of(layer=TWO_AQUIFERS["layer"])
    assert whole.basic_labels([2]) == ["layer.lower.transmissivity", "layer.lower.storativity"]
    lacking = ground_of(layer=[UPPER, {"name": "clay", "thickness": 5, "flow": "vertical"}, LOWER])
    assert lacking.basic_labels([2]) == ["layer.clay.resistance"]


def test_a_layer_alone_is_an_aquifer_at_its_own_depth():
    alone = ground_of(layer=[UPPER, CLAY, LOWER]).alone(2)
    assert (alone.top, alone.thickness, alone.aquifer.type) == (15, 20, "confined")
    assert alone.alone(0) is alone


@pytest.mark.parametrize("name", ["sand", "what is this"])
def test_a_doubt_names_its_layer_its_key_and_its_value(name):
    ground = ground_of(layer=[SAND | {"name": name, "specific_storage": 0.05}])
    (doubt,) = doubts_about(ground)
    assert (doubt.key, doubt.value) == (ground.layers[0].label("specific_storage"), approx(0.6))
    assert name in doubt.clause
