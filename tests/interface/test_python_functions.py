"""Each command's function. The readings are synthetic."""

import pickle
import re
import shutil
from pathlib import Path

import numpy as np
import pytest
from command_line import theis
from matplotlib.figure import Figure
from scipy.special import exp1
from told import finding

import wellcalc

ROOT = Path(__file__).parents[2]
PUMPING, SLUG = (ROOT / "configs" / "tutorial" / name for name in ("pumping.toml", "slug.toml"))
SITE = {
    "aquifer": {"transmissivity": 100, "storativity": 1e-4},
    "well": {"radius": 0.001},
    "test": {"rate": 500},
    "observation": [{"name": "OW1", "distance": 30}],
    "times": {"values": [0.1, 1]},
}


def test_the_manuals_job_runs_and_prints_what_it_says(tmp_path, monkeypatch, capsys):
    shutil.copytree(PUMPING.parent, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    code = "".join(re.findall(r"```python\n(.*?)```", (ROOT / "docs" / "python.md").read_text(encoding="utf-8"), re.S))
    exec(code, names := {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"(?m)^ *print.*  # (.*)$", code)
    true_yield = 12 * 4 * np.pi * 250 / exp1(0.15**2 * 2e-4 / (4 * 250 * 7305)) / 86.4
    assert names["answer"]["low_95"][0] < true_yield < names["answer"]["high_95"][0]
    assert "wellcalc.report(" in Path("report.html").read_text(encoding="utf-8") and Path("fit.png").exists()


CALLS = {
    "record": lambda: wellcalc.record(PUMPING.with_name("ow1.csv")),
    "drawdown": lambda: wellcalc.drawdown(SITE, sweep={"test.rate": [1, 2]}),
    "flux": lambda: wellcalc.flux(SITE),
    "diagnose": lambda: wellcalc.diagnose(PUMPING, only="OW1"),
    "classic": lambda: wellcalc.classic(SLUG, "hvorslev"),
    "fit": lambda: wellcalc.fit(PUMPING, to="1 h"),
    "yield": lambda: wellcalc.safe_yield(SITE, at=1, limit={"OW1": "1 m"}),
    "map": lambda: wellcalc.drawdown_map(SITE, at=1, extent=(-50, 50, -50, 50), spacing=10),
}


@pytest.mark.parametrize("name", CALLS)
def test_a_result_is_a_table_that_draws_prints_and_pickles(name):
    result = CALLS[name]()
    assert isinstance(result.plot(), Figure)
    assert len({len(values) for values in dict(result).values()}) == 1
    assert result._repr_html_().count("<tr>") > 1 and len(repr(result).splitlines()) > 1
    assert pickle.loads(pickle.dumps(result)).keys() == result.keys()


def test_settings_sweeps_and_distances_are_keywords():
    result = wellcalc.drawdown(
        SITE, set={"times.values": 1}, sweep={"aquifer.transmissivity": (100, 200)}, distances=[50]
    )
    assert result["aquifer.transmissivity"].tolist() == [100, 200]
    assert result["r50"] == pytest.approx([theis(50, 1), theis(50, 1, T=200)], rel=1e-7)
    assert [label for label, _ in result.runs] == [f"aquifer.transmissivity = {T} m2/d" for T in (100, 200)]
    assert result.runs[1][1].run_labels == (("aquifer.transmissivity", 200, "m2/d"),)


def test_a_yield_and_a_map_agree_with_theis(tmp_path):
    rate = wellcalc.safe_yield(SITE, at="24 h", limit={"OW1": 2}, safety="50%", save=tmp_path / "pumped.toml")["rate"]
    peak = max(theis(30, 1 + lag) - theis(30, lag) for lag in np.geomspace(1e-5, 1e-2, 500))  # just after the stop
    assert rate == pytest.approx([500 / peak], rel=1e-7)
    found = wellcalc.drawdown_map(tmp_path / "pumped.toml", at=1, extent=(30, 60, 0, 0), spacing=30)
    assert found["drawdown"] == pytest.approx([theis(30, 1) / peak, theis(60, 1) / peak], rel=1e-6)


def test_a_forecast_goes_on_from_the_model_that_was_fitted_with_what_the_fit_assumed():
    """A slug test hardly feels the specific yield, so the fit holds one that the scenario does not give."""
    unconfined = wellcalc.load(SLUG, {"aquifer.type": "unconfined"})
    fit = wellcalc.fit(unconfined)
    assert "aquifer.specific_yield" in fit.fixed
    forecast = wellcalc.drawdown(unconfined, fit=True, set={"times.values": [10, 30]})["well"]
    assert forecast == pytest.approx(wellcalc.drawdown(fit.scenario, set={"times.values": [10, 30]})["well"], rel=1e-4)


def test_a_call_tells_which_of_its_settings_the_fit_did_not_take_as_given():
    result = wellcalc.drawdown(PUMPING, fit=True, set={"aquifer.transmissivity": 9, "test.rate": 5, "times.values": 9})
    codes = ("given-value-is-fitted", "forecast-pumping", "forecast-outlasts-test")
    keys = [finding(result, code).subject.key for code in codes]
    assert keys == ["aquifer.transmissivity", "test.rate", "test.duration"]


def test_a_starter_and_the_solvers_are_results(tmp_path):
    assert wellcalc.init(tmp_path / "new.toml", test="slug").text == (tmp_path / "new.toml").read_text(encoding="utf-8")
    assert "theis" in wellcalc.list_solvers()["name"]
    with pytest.raises(wellcalc.InputError) as raised:
        wellcalc.list_solvers().plot()
    assert raised.value.code == "unsuited"


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: wellcalc.diagnose(PUMPING, from_=9, to=1), ["`from_=9`", "`to=1`"]),
        (lambda: wellcalc.classic(PUMPING, "cooper-jacob", at=5), ["`at`", "distance-drawdown"]),
        (lambda: wellcalc.classic(SLUG, "cooper-jacob"), ["`wellcalc.fit`"]),
        (lambda: wellcalc.safe_yield(SITE, at=1, limit="OW1"), ["limit={'OW1': 'DRAWDOWN'}"]),
        (lambda: wellcalc.safe_yield(SITE, at=np.inf, limit={"OW1": 1}), ["`at=inf`"]),
        (lambda: wellcalc.drawdown_map(SITE, at=1, thinning=True), ["`thinning`"]),
        (lambda: wellcalc.drawdown(SITE, only="OW1"), ["`only`", "`fit=True`"]),
        (lambda: wellcalc.record(PUMPING.with_name("ow1.csv"), unit="ft"), ["`unit='ft'`"]),
    ],
)
def test_an_error_names_the_keyword_and_no_flag(call, words):
    with pytest.raises(wellcalc.InputError) as raised:
        call()
    assert all(word in str(raised.value) for word in words) and "--" not in str(raised.value)


@pytest.mark.parametrize(
    "call",
    [
        lambda: wellcalc.drawdown(SITE, dimensionles=True),
        lambda: wellcalc.diagnose(PUMPING, free="aquifer.storativity"),
        lambda: wellcalc.drawdown(PUMPING, fit=True, compare=True),
        lambda: wellcalc.record(PUMPING.with_name("ow1.csv"), statik=0),
    ],
)
def test_a_keyword_that_a_function_lacks_is_not_ignored(call):
    with pytest.raises(TypeError, match="unexpected keyword"):
        call()
