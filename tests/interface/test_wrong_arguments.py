"""An argument of the wrong type gets one of wellcalc's own errors, and one of a kindred type just works."""

import inspect
import itertools

import numpy as np
import pytest

import wellcalc
from wellcalc import InputError

SITE = {
    "aquifer": {"transmissivity": 100, "storativity": 2e-4},
    "test": {"rate": 500},
    "observation": [{"distance": 30}],
    "times": {"values": [1]},
}
NEEDED = {"scenario": SITE, "source": SITE, "file": "a.csv", "method": "hvorslev", "noise": 1, "at": 1}
FUNCTIONS = [name for name in wellcalc.__all__ if name.islower() and name != "list_solvers"]


@pytest.mark.parametrize("name", FUNCTIONS)
def test_no_argument_takes_an_arbitrary_object(name):
    function = getattr(wellcalc, name)
    parameters = inspect.signature(function).parameters
    named = [key for key, parameter in parameters.items() if parameter.kind is not parameter.VAR_KEYWORD]
    needed = {key: NEEDED[key] for key in named if parameters[key].default is inspect.Parameter.empty}
    for key, wrong in itertools.product(named + ["set", "sweep", "test"] * ("scenario" in named), [object(), [[1j]]]):
        with pytest.raises(InputError) as caught:
            function(**needed | {key: wrong})
        assert caught.value.code == "invalid-option" and f"`{key}" in caught.value.text


@pytest.mark.parametrize(
    "function, keywords, code",
    [
        (wellcalc.safe_yield, {"at": 1, "limit": 0.1}, "invalid-option"),
        (wellcalc.fit, {"fix": True}, "invalid-option"),
        (wellcalc.fit, {"save": "a\0b"}, "invalid-option"),
        (wellcalc.drawdown, {"peak": "no"}, "invalid-option"),
        (wellcalc.drawdown, {"sweep": {"test.rate": range(10**9)}}, "too-large"),
        (wellcalc.drawdown, {"distances": itertools.count(1)}, "too-large"),
        (wellcalc.drawdown, {"set": {"times.values": range(10**30)}}, "too-large"),
    ],
)
def test_a_likely_slip_is_refused(function, keywords, code):
    with pytest.raises(InputError) as caught:
        function(SITE, **keywords)
    assert caught.value.code == code


def test_numpys_values_other_collections_and_none_are_taken():
    plain = wellcalc.drawdown(SITE, sweep={"test.rate": [1, 2]}, distances=[50], peak=True)
    kindred = wellcalc.drawdown(
        SITE, sweep={"test.rate": np.arange(1, 3)}, distances=np.int8(50), peak=np.True_, set=None
    )
    assert kindred.to_data() == plain.to_data()
