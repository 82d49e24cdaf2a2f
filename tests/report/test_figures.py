"""What the figures show, read back from matplotlib's objects. All data are synthetic, from Theis's formula."""

import numpy as np
import pytest
from click.testing import CliRunner
from matplotlib.text import Text
from scipy.special import exp1

import wellcalc
from wellcalc.cli import main
from wellcalc.output.report import drawing

T, S, Q = 48_100.0, 2e-4, 200_000.0  # feet and days
DAYS = np.geomspace(1e-3, 1, 12)


def u(days, r):
    return r**2 * S / (4 * T * days)


def theis(days, r):
    return Q / (4 * np.pi * T) * exp1(u(days, r))


def site(folder, distances=(300,), sign=1, days=DAYS, **tables):
    observations = []
    for r in distances:
        path = folder / f"{r}.csv"
        np.savetxt(path, np.c_[days, sign * theis(days, r)], "%.9g", ",", header="time [d],drawdown [ft]", comments="")
        observations.append({"name": f"P{r}", "distance": r, "data": str(path)})
    known = {"aquifer": {"transmissivity": T, "storativity": S}, "test": {"rate": sign * Q}}
    return {"units": {"length": "ft"}, "observation": observations} | known | tables


def texts(figure):
    figure.draw_without_rendering()
    return "\n".join(each.get_text() for each in figure.findobj(Text) if each.get_visible())


def curves(axes, dashes):
    return [each.get_data() for each in axes.lines if each.get_linestyle() == dashes and len(each.get_xdata()) > 2]


@pytest.fixture(scope="module")
def fit(tmp_path_factory):
    return wellcalc.fit(site(tmp_path_factory.mktemp("figures")))


def test_the_standard_figure_has_the_model_and_its_true_derivative_on_log_log_axes(fit):
    axes = fit.plot().axes[0]
    ((times, model),), ((_, slope),) = curves(axes, "-"), curves(axes, "--")
    assert (axes.get_xscale(), axes.get_yscale()) == ("log", "log") and len(times) > 10 * len(DAYS)
    assert model == pytest.approx(theis(times, 300), rel=1e-4)
    assert slope == pytest.approx(Q / (4 * np.pi * T) * np.exp(-u(times, 300)), rel=5e-3)


def test_it_names_the_method_the_estimates_and_the_misfit_in_the_scenarios_units(fit):
    shown = texts(fit.plot())
    assert all(each in shown for each in ("Theis", "T = 48,100 ft²/d", "S = 2.00 × 10⁻⁴", "RMSE", "Drawdown (ft)"))
    assert "e+0" not in shown and "mathdefault" not in shown and "\n0.01\n" in shown


@pytest.mark.parametrize(("name", "scales"), [("semi-log", ("log", "linear")), ("linear", ("linear", "linear"))])
def test_other_axes_can_be_chosen(fit, name, scales):
    axes = fit.plot(name).axes[0]
    assert (axes.get_xscale(), axes.get_yscale()) == scales


def test_a_short_stretch_of_a_log_axis_still_has_numbers(tmp_path):
    shown = texts(wellcalc.fit(site(tmp_path, days=np.linspace(1.25, 1.85, 6))).plot()).split("\n")
    assert len([each for each in shown if each in ("1.2", "1.4", "1.6", "1.8")]) >= 3


def test_injection_is_drawn_as_a_rise_on_log_axes(tmp_path):
    axes = wellcalc.fit(site(tmp_path, sign=-1)).plot().axes[0]
    assert axes.get_ylabel() == "Rise (ft)" and axes.lines[0].get_ydata() == pytest.approx(theis(DAYS, 300))


def test_readings_that_log_axes_cannot_show_are_counted(tmp_path):
    fit = wellcalc.fit(site(tmp_path, days=np.append([1e-7, 2e-7], DAYS)))
    assert "cannot show 2 readings" in texts(fit.plot()) and "cannot show" not in texts(fit.plot("linear"))


def test_many_series_share_panels_by_distance_and_no_legend_lies_on_any(tmp_path):
    figure = wellcalc.fit(site(tmp_path, (600, 100, 500, 200, 400, 300))).plot()
    figure.draw_without_rendering()
    legends = [each.get_legend() for each in figure.axes if each.get_legend()]
    assert [[text.get_text()[:4] for text in each.texts] for each in legends] == [
        ["P100", "P200", "P300"],
        ["P400", "P500", "P600"],
    ]
    for legend in legends + figure.legends:
        assert not any(
            legend.get_window_extent().overlaps(axes.get_tightbbox(bbox_extra_artists=[])) for axes in figure.axes
        )


def test_a_forecast_at_three_times_is_still_a_smooth_curve_and_the_well_stands_apart(tmp_path):
    scenario = site(tmp_path, (3000,), well={"name": "PW-7", "radius": 0.3}, times={"values": [0.01, 0.1, 1]})
    result = wellcalc.drawdown(scenario)
    figure = result.plot()
    ((times, values),) = curves(figure.axes[1], "-")
    assert len(times) > 100 and values == pytest.approx(theis(times, 3000), rel=1e-3)
    assert "PW-7" in texts(figure) and result.keys() == ["time", "well", "P3000"]


def test_a_well_without_readings_stays_out_of_a_match(tmp_path):
    (axes,) = wellcalc.drawdown(site(tmp_path, well={"radius": 0.3}), readings=True).plot().axes
    assert [text.get_text() for text in axes.get_legend().texts] == ["P300", "readings"]


def test_a_sweeps_runs_go_by_symbols_and_a_log_axis_spans_them_all(tmp_path):
    scenario = site(tmp_path, times={"values": [0.01, 1]})
    (axes,) = wellcalc.drawdown(scenario, sweep={"aquifer.storativity": [2e-5, 2e-3]}).plot("log-log").axes
    assert [text.get_text() for text in axes.get_legend().texts][:2] == ["P300, S = 2 × 10⁻⁵", "P300, S = 0.002"]
    low, high = axes.get_ylim()
    assert all(0 < low < values.min() and values.max() < high for _, values in curves(axes, "-"))


def test_a_test_in_a_figure_goes_by_its_name_as_it_was_written(tmp_path):
    scenario = site(tmp_path)
    readings = {"P300": scenario["observation"][0].pop("data")}
    names = ["1e-05", "aquifer.thickness = 2"]
    scenario |= {"well": [{"name": "PW"}], "test": [{"name": name, "rate": Q, "readings": readings} for name in names]}
    assert set(names) <= set(texts(wellcalc.fit(scenario).plot()).split("\n"))


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["drawdown", "--axes", "linear"], "--plot"),
        (["drawdown", "--axes", "polar", "--plot", "a.png"], "'polar'"),
        (["map", "--at", "1", "--spacing", "500", "--axes", "linear", "--plot", "a.png"], "--axes linear"),
    ],
)
def test_axes_that_cannot_be_had_are_refused(flags, words, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = CliRunner().invoke(main, [*flags, "-T", "100", "-S", "1e-4", "-Q", "500", "-r", "30"])
    assert result.exit_code == 2 and words in result.stderr and not list(tmp_path.iterdir())


def test_python_is_told_the_names_of_the_axes(fit):
    with pytest.raises(wellcalc.InputError, match="log-log") as caught:
        fit.plot("loglog")
    assert caught.value.code == "invalid-option"


def pumped_in_steps(folder, steps, days):
    levels = np.zeros(len(days))
    for (start, rate), before in zip(steps, [0, *(rate for _, rate in steps)], strict=False):
        levels += (rate - before) * theis((days - start).clip(1e-12), 300)
    np.savetxt(path := folder / "P.csv", np.c_[days, levels], "%.9g", ",", header="time [d],drawdown [ft]", comments="")
    scenario = site(folder, test={"steps": [[start, rate * Q] for start, rate in steps]})
    return scenario | {"observation": [{"name": "P", "distance": 300, "data": str(path)}]}


@pytest.mark.parametrize(
    ("steps", "scales"),
    [
        ([(0, 1), (0.3, 0), (0.31, 1)], ["log"]),
        ([(0, 1), (0.002, 0), (0.005, 1.1), (0.4, 0.3), (0.41, 1), (0.6, 0)], ["log", "linear"]),
        ([(0, 1), (0.3, 0), (0.6, 1)], ["linear"]),
        ([(0, 1), (0.3, 0), (0.31, 2)], ["linear"]),
    ],
    ids=["a trip", "two trips and a recovery", "a long rest", "a rest between steps"],
)
def test_a_short_trip_of_the_pump_leaves_the_axes_of_a_constant_rate_test(tmp_path, steps, scales):
    scenario = pumped_in_steps(tmp_path, steps, np.geomspace(1e-3, 1, 40))
    assert [axes.get_yscale() for axes in wellcalc.fit(scenario, fix="all").plot().axes[::2]] == scales
    assert wellcalc.drawdown(scenario).plot().axes[0].get_xscale() == scales[0]


def colours_of_series(figure):
    """By name, the colours that it has in any panel."""
    colours = {}
    for line in (line for axes in figure.axes for line in axes.lines if line.get_label().startswith("P")):
        colours.setdefault(line.get_label().partition(",")[0], set()).add(line.get_color())
    return colours


def test_each_series_has_a_colour_of_its_own_in_every_panel_and_in_a_reports_lines_too(tmp_path, monkeypatch):
    figures = []
    monkeypatch.setattr(drawing, "render", lambda figure, *_: figures.append(figure) or b"")
    wellcalc.report(site(tmp_path, distances=(600, 100, 500, 200, 400, 300)))
    match, lines = map(colours_of_series, figures[:2])
    assert len(figures[0].axes) == 4 and match == lines
    assert sorted(map(len, match.values())) == [1] * 6 and len(set.union(*match.values())) == 6
