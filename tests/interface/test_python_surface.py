"""`import wellcalc`."""

import copy
import warnings

import numpy as np
import pytest
from command_line import SCENARIO, columns, run_in, theis

import wellcalc

SITE = {
    "aquifer": {"transmissivity": 100, "storativity": 1e-4},
    "test": {"rate": 500},
    "observation": [{"name": "OW1", "distance": 30}],
    "times": {"values": [0.1, 1]},
}


def test_the_public_names_are_the_verbs_and_the_errors():
    errors = {"WellcalcError", "InputError", "ComputationError", "WellcalcWarning"}
    verbs = {"load", "init", "record", "drawdown", "flux", "steady", "list_solvers", "diagnose", "classic", "fit"}
    verbs |= {"safe_yield", "drawdown_map", "report", "depletion", "summary", "plan", "schema", "dewater"}
    assert set(wellcalc.__all__) == verbs | errors | {"watching", "Cancelled", "Finding"}
    assert all(getattr(wellcalc, name).__doc__ for name in wellcalc.__all__)
    assert not hasattr(wellcalc, "simulate")


def test_a_path_a_dict_and_a_loaded_scenario_give_arrays_by_name(tmp_path):
    path = tmp_path / "site.toml"
    path.write_text(SCENARIO)
    for source in (path, str(path), wellcalc.load(path), SITE, wellcalc.load(SITE)):
        table = wellcalc.drawdown(source)
        assert isinstance(table["OW1"], np.ndarray) and table["OW1"] == pytest.approx(theis(), rel=1e-7)
        assert (table["time"].tolist(), table.units["OW1"]) == ([0.1, 1], "m")


def test_python_and_the_command_give_the_same_numbers(tmp_path):
    printed = columns(run_in(tmp_path, "--constant-head", "--drawdown", 2, command="flux"))
    table = wellcalc.flux(wellcalc.load(tmp_path / "site.toml", {"test.type": "constant-head", "test.drawdown": 2}))
    assert printed == {f"{name} [{table.units[name]}]": pytest.approx(table[name], rel=1e-9) for name in table}


def test_numpy_values_and_tuples_are_accepted():
    site = SITE | {"times": {"values": np.array([0.1, 1])}, "test": {"steps": ((0, np.float32(500)),)}}
    found = wellcalc.drawdown(wellcalc.load(site, {"observation.OW1.distance": np.int64(50)}))["OW1"]
    assert found == pytest.approx(theis(50), rel=1e-7)


def test_a_loaded_scenario_is_cut_off_from_its_dict_and_from_later_overrides():
    site = copy.deepcopy(SITE)
    scenario = wellcalc.load(site)
    wellcalc.load(scenario, {"test.rate": 1})
    wellcalc.load(site, {"observation.OW1.distance": 1})
    assert site == SITE
    site["observation"][0]["distance"] = 99
    assert wellcalc.drawdown(wellcalc.load(scenario, {"title": "again"}))["OW1"] == pytest.approx(theis(), rel=1e-7)


@pytest.mark.parametrize("source", [42, None, "absent.toml", {"aquifer": {"thickness": -1}}, {"aquifer": 3}])
def test_bad_input_raises_an_input_error_that_is_a_value_error(source):
    with pytest.raises(wellcalc.InputError) as raised:
        wellcalc.load(source)
    assert isinstance(raised.value, ValueError)


@pytest.mark.parametrize("intervals", [0, -3, 2.5, "4"])
def test_a_profile_needs_a_whole_positive_number_of_pieces(intervals):
    with pytest.raises(wellcalc.InputError, match="intervals"):
        wellcalc.flux(wellcalc.load(SITE, {"aquifer.thickness": 20}), profile=True, intervals=intervals)


def test_a_missing_key_is_found_on_solving_and_not_on_loading():
    scenario = wellcalc.load(SITE | {"aquifer": {"storativity": 1e-4}})
    with pytest.raises(wellcalc.InputError) as raised:
        wellcalc.drawdown(scenario)
    assert (raised.value.code, raised.value.subject.key) == ("missing-key", "aquifer.transmissivity")


def test_an_unknown_column_lists_the_known_ones():
    with pytest.raises(KeyError, match="OW1"):
        wellcalc.drawdown(SITE)["well"]


def test_a_caution_is_a_python_warning_at_the_callers_line_and_nothing_is_printed(capsys):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = wellcalc.drawdown(wellcalc.load(SITE, {"aquifer.storativity": 0.7}))
    assert [(each.category, each.filename) for each in caught] == [(wellcalc.WellcalcWarning, __file__)]
    assert capsys.readouterr() == ("", "")
    carried = caught[0].message.finding
    assert isinstance(carried, wellcalc.Finding) and carried in result.findings
    assert (carried.severity, [str(caught[0].message)]) == ("warning", result.warnings)
