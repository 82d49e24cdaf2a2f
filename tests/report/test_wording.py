"""A warning keeps its finding in a report, and loses the advice that was meant for the analyst."""

import pytest

import wellcalc
from wellcalc.output.report.wording import for_client

STUDY = wellcalc.load({"well": {"name": "PW-1"}}).study


@pytest.mark.parametrize(
    ("said", "printed"),
    [
        (
            "aquifer.specific_yield is not determined by the data: very different values fit as well. Do not use its "
            "value; fix it, or leave it out of the model.",
            "The specific yield is not determined by the data: very different values fit as well. Do not use its "
            "value.",
        ),
        (
            "The reading of well at 0.07 d lies far off. With that left out, as --robust would do, aquifer.storativity "
            "is 3.659e-05, not 2.553e-05. Check well.csv, or drop it with well.data.exclude = [0.07].",
            "The reading of PW-1 at 0.07 d lies far off. With that left out, as a robust fit would do, the storativity "
            "is 3.659 × 10⁻⁵, not 2.553 × 10⁻⁵.",
        ),
        (
            "The window holds the 33 of 50 readings for which u < 0.05; `from_` overrides it.",
            "The window holds the 33 of 50 readings for which u < 0.05.",
        ),
        (
            "The line is bent. Suspect a late start or inertia, and compare with `wellcalc fit`.",
            "The line is bent. Suspect a late start or inertia.",
        ),
        (
            "well.csv: times count from the first reading. If the test began later, give test.start.",
            "well.csv: times count from the first reading.",
        ),
        ("The static reading is 14.2 m; well.data.static overrides it.", "The static reading is 14.2 m."),
        ("--safety takes 30 % off each limit.", "The safety margin takes 30 % off each limit."),
        ("The data cannot tell A from B: Set 2 is short.",) * 2,
    ],
)
def test_the_finding_stays_whole(said, printed):
    assert for_client([said], STUDY) == [printed]


def test_a_key_is_put_into_words_though_a_name_in_it_has_a_blank():
    layers, creek = [{"name": "upper sand", "thickness": 5}], [{"name": "Dry Creek", "type": "stream", "distance": 50}]
    study = wellcalc.load({"layer": layers, "boundary": creek}).study
    said = "The data cannot tell layer.upper sand.conductivity from boundary.Dry Creek.conductance."
    printed = "The data cannot tell the hydraulic conductivity of layer upper sand from the conductance of Dry Creek."
    assert for_client([said], study) == [printed]
