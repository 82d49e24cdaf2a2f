"""Air pressure is subtracted once. Each synthetic record is built from a known drawdown, which must come back."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from record_samples import BEGIN, clock_table, lev, listed, moments, save, series_of, solinst_csv, xle
from scipy.special import exp1
from told import finding, findings, warned

import wellcalc

T = np.arange(-3600.0, 2 * 86400, 900)
AFTER, STARTED, BE = T >= 0, {"rate": 1, "start": BEGIN}, 0.4
DRAWDOWN = np.where(T > 0, 0.4 * exp1(20 / np.maximum(T, 1)), 0)
WEATHER = 0.1 * np.sin(T / 40_000) + 0.02 * np.sin(T / 6_900)  # m of water
AIR = 10.2 + WEATHER
FREE = 15 - DRAWDOWN - BE * WEATHER  # the water above the sensor
SEALED = FREE + AIR

DIVER = (
    "Data file for DataLogger.\nCOMP.STATUS: Done\nFILENAME : a_compensated.csv\n[Logger settings]\n\n{}END OF DATA\n"
)
MX = "Date Time,Diff Pres (kPa),Abs Pres (kPa),{},Barometric Pressure (kPa)"


def in_situ(device, heading, values, over=""):
    return f"Application:,WinSitu.exe\nDevice,{device}\n\n{over}" + clock_table(T, values, heading)


def hobo_mx(heading):
    rows = (f"{t},1,2,{value:.6f},3\n" for t, value in zip(moments(T), FREE, strict=True))
    return MX.format(heading) + "\n" + "".join(rows)


def solinst(model, values, altitude=""):
    text = xle(list(zip(moments(T), values, strict=True))).replace("<Parameters>", f"<Parameters>{altitude}", 1)
    return text.replace("<Location>", f"<Instrument_type>{model}</Instrument_type><Location>")


def corrected(folder, text, air=None, **keys):
    barometer = save(folder, air or clock_table(T, AIR, "Barometer [m]"), "air.csv")
    return series_of(folder, text, STARTED, **{"barometer": str(barometer), "barometric_efficiency": BE} | keys)


HOLDS, LACKS = True, False  # air pressure
SHOWN, ASSUMED = True, False
# By what must be concluded, and the words that are quoted as its evidence.
RECORDS = {
    (LACKS, SHOWN, "Water head[m]"): DIVER.format(clock_table(T, FREE, "Water head[m]")),
    (LACKS, SHOWN, "Waterkolom[m]"): DIVER.format(clock_table(T, FREE, "Waterkolom[m]")),
    (HOLDS, SHOWN, "Pressure[m]"): DIVER.format(clock_table(T, SEALED, "Pressure[m]")),
    (LACKS, SHOWN, "Vented"): in_situ("Level TROLL 700 Vented", "Depth (m)", FREE),
    (HOLDS, SHOWN, "Non-Vented"): in_situ("Aqua TROLL Non-Vented", "Depth (m)", SEALED),
    (HOLDS, SHOWN, "non vented"): in_situ("non vented", "Level Depth To Water (m)", 40 - SEALED),
    (HOLDS, SHOWN, "Pres(A)"): in_situ("", "Drawdown (m)", 25.2 - SEALED, ",Sensor: Pres(A)\n"),
    (LACKS, SHOWN, "Pres(G)"): in_situ("", "Depth (m)", FREE, "Sensors,Pres(A)\n\n,Sensor: Pres(G)\n,SN#: 1\n"),
    (HOLDS, SHOWN, "Rugged TROLL"): in_situ("Rugged TROLL 100", "Level Surface Elevation (m)", SEALED - 25),
    (LACKS, SHOWN, "BaroMerge"): in_situ("Rugged TROLL\nFile Name,a-BaroMerge.wsl", "Depth (m)", FREE, ",Pres(A)\n"),
    (LACKS, SHOWN, "Water Level (m)"): hobo_mx("Water Level (m)"),
    (LACKS, SHOWN, "Depth (m)"): hobo_mx("Depth (m)"),
    (LACKS, SHOWN, "Baro corrected"): clock_table(T, FREE, "Baro corrected level (m)"),
    (LACKS, SHOWN, "compensated"): clock_table(T, FREE, "level_compensated_m"),
    (HOLDS, SHOWN, "Uncompensated"): clock_table(T, SEALED, "Uncompensated level (m)"),
    (LACKS, SHOWN, "kompensiert"): clock_table(T, FREE, "Wasserstand kompensiert [m]"),
    (HOLDS, SHOWN, "Vented: No"): "# Vented: No\n" + clock_table(T, 40 - SEALED, "DTW (m)"),
    (HOLDS, SHOWN, "not compensated"): "# not compensated\n" + clock_table(T, SEALED),
    (HOLDS, ASSUMED, ""): "# temperature compensated\n" + clock_table(T, SEALED),
    (LACKS, ASSUMED, "datum"): clock_table(T, FREE + 100, "Level (m AOD)"),
    (LACKS, ASSUMED, "depth to water"): clock_table(T, 40 - FREE, "DTW (m)"),
}


@pytest.mark.parametrize("conclusion", RECORDS, ids=str)
def test_the_file_shows_whether_its_readings_hold_air_pressure(tmp_path, conclusion):
    series = corrected(tmp_path, RECORDS[conclusion])
    assert_allclose(series.values, DRAWDOWN[AFTER], atol=3e-6)
    holds_air, settled, quoted = conclusion
    figures = finding(series.log, "air-reference").figures
    assert (series.log.warnings, figures["holds_air"], figures["settled"]) == ([], holds_air, settled)
    assert quoted in figures["evidence"]


def test_the_report_shows_the_reference_and_its_evidence(tmp_path):
    data = save(tmp_path, in_situ("Level TROLL 700 Vented", "Depth (m)", FREE))
    scenario = {"test": {"rate": 500, "start": BEGIN}, "observation": [{"distance": 30, "data": str(data)}]}
    note = finding(wellcalc.fit(scenario), "air-reference")
    assert (
        not note.figures["holds_air"] and note.figures["evidence"].partition('"')[0] in wellcalc.report(scenario).text
    )


def test_the_users_word_outranks_the_files(tmp_path):
    series = corrected(tmp_path, in_situ("Level TROLL 700 Vented", "Depth (m)", SEALED), vented=False)
    assert_allclose(series.values, DRAWDOWN[AFTER], atol=3e-6)


HIGH = '<Altitude Val="1652" Unit="m"/>'  # where the air is 2 m of water lighter, which a Gold adds back


@pytest.mark.parametrize(
    ("well", "air", "raw"),
    [
        (solinst("LT_Gold", SEALED - 9.5), None, 15.7),
        (solinst("LT_Jr", SEALED - 9.5), None, 15.7),
        (solinst("LTC_EDGE", SEALED - 9.5), None, 15.7),
        (solinst("L5_LTC", SEALED), None, 25.2),
        (solinst("LT_EDGE_JR", SEALED), None, 25.2),
        (solinst("LT_Gold", SEALED - 9.5), solinst("LT_Gold", AIR - 9.5), 15.7),
        (solinst("LT_EDGE", SEALED), solinst("LT_Gold", AIR - 9.5), 25.2),
        (solinst("LT_Gold", SEALED - 9.5), clock_table(T, AIR - 9.5, "Baro [m]"), 15.7),
        (clock_table(T, SEALED - 9.5), solinst("LT_Gold", AIR - 9.5), 15.7),
        (solinst("LT_Gold", SEALED - 9.5, HIGH), clock_table(T, AIR - 2, "Baro [m]"), 15.7),
    ],
    ids=range(10),
)
@pytest.mark.parametrize("compensated", [False, True])
def test_a_levelogger_gold_or_junior_reads_from_950_cm(tmp_path, well, air, raw, compensated):
    series = corrected(tmp_path, well, air, static=15 if compensated else raw)
    assert_allclose(series.values, DRAWDOWN[AFTER], atol=2e-4)  # the files have four decimals
    assert series.log.warnings == []


def with_offset(write, values, metres, written):
    text = write(list(zip(moments(T), values + metres, strict=True)))
    text = text.replace('Val="0" Unit="ft"', 'Val="{}" Unit="{}"'.format(*written.split()), 1)
    return text.replace("Offset: 0,000 m", f"Offset: {written}").replace(
        "Unit =m\n", f"Unit =m\n  Reference ={written}\n"
    )


@pytest.mark.parametrize("write", [xle, solinst_csv, lev])
@pytest.mark.parametrize(("metres", "written"), [(-20, "-20.0000 m"), (-30.48, "-100 ft"), (-16.5, "-1650,0 cm")])
@pytest.mark.parametrize("static", [None, 25.2, 15], ids=["auto", "as read", "as compensated"])
def test_a_solinst_offset_does_not_lift_the_sensor_out_of_the_water(tmp_path, write, metres, written, static):
    keys = {"static": static + metres} if static else {}
    series = corrected(tmp_path, with_offset(write, SEALED, metres, written), **keys)
    assert_allclose(series.values, DRAWDOWN[AFTER], atol=2e-4)
    assert series.log.warnings == []


def test_a_barologgers_offset_is_no_part_of_the_air(tmp_path):
    series = corrected(tmp_path, solinst("LT_EDGE", SEALED), with_offset(xle, AIR, 20, "20 m"), static=15)
    assert_allclose(series.values, DRAWDOWN[AFTER], atol=2e-4)
    assert series.log.warnings == []


def test_an_offset_does_not_hide_that_a_file_was_compensated_before(tmp_path):
    text = with_offset(xle, FREE - 12, 150, "150 m")
    warning = finding(corrected(tmp_path, text).log, "wrong-air-reference")
    assert warning.figures["out_of_water"]
    assert_allclose(
        corrected(tmp_path, text, vented=warning.remedy["well.data.vented"]).values, DRAWDOWN[AFTER], atol=2e-4
    )


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        (solinst("LT_EDGE", 1.025 * (15 - DRAWDOWN) + AIR - BE * WEATHER), {"density": 1025}),
        (clock_table(T, 1.025 * (15 - DRAWDOWN) + AIR - BE * WEATHER), {"density": 1025}),
        (DIVER.format(clock_table(T, 1.025 * (15 - DRAWDOWN) - BE * WEATHER, "Water head[m]")), {"density": 1025}),
        (in_situ("Vented", "Drawdown (m)", 1.025 * DRAWDOWN + BE * WEATHER), {"density": 1025}),
        (clock_table(T, 20 + DRAWDOWN + BE * WEATHER / 1.025, "DTW (m)"), {"density": 1025}),
        *(
            (
                in_situ(
                    "Non-Vented\nSpecific Gravity:,1.025", "Depth (m)", 15 - DRAWDOWN + (AIR - BE * WEATHER) / 1.025
                ),
                keys,
            )
            for keys in ({}, {"density": 1025})
        ),
    ],
    ids=["Solinst", "table", "Diver", "a logger's drawdown", "dips", "set in the logger", "set twice"],
)
def test_salt_water_stands_lower_than_a_pressure_in_metres_of_fresh_water(tmp_path, text, keys):
    assert_allclose(corrected(tmp_path, text, **keys).values, DRAWDOWN[AFTER], atol=2e-4)


def test_a_density_that_changes_nothing_is_warned_of(tmp_path):
    text = clock_table(T, 1.025 * (15 - DRAWDOWN))
    warning = finding(series_of(tmp_path, text, STARTED, density=1025).log, "density-unused")
    assert warning.remedy == {"well.data.reading": "pressure"}
    assert_allclose(
        series_of(tmp_path, text, STARTED, density=1025, reading="pressure").values, DRAWDOWN[AFTER], atol=2e-6
    )


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("stated", [0, BE])
@pytest.mark.parametrize(
    ("heading", "readings", "vented"),
    [
        ("level [m]", FREE, True),
        ("depth to water [m]", 40 - SEALED, False),
        ("level [m]", SEALED, None),
        ("depth to water [m]", 40 - FREE, None),
    ],
    ids=["free level", "sealed depth", "sealed level", "free depth"],
)
def test_where_the_file_is_silent_the_response_to_the_air_shows_a_wrong_guess(
    tmp_path, heading, readings, vented, stated, seed
):
    noise = np.random.default_rng(seed).normal(0, 0.001, (2, len(T)))
    text, air = clock_table(T, readings + noise[0], heading), clock_table(T, AIR + noise[1], "Baro [m]")
    doubts = findings(corrected(tmp_path, text, air, barometric_efficiency=stated).log, "wrong-air-reference")
    remedies = [doubt.remedy for doubt in doubts if not doubt.figures["out_of_water"]]
    assert remedies == ([] if vented is None else [{"well.data.vented": vented}])
    if vented is not None:
        series = corrected(tmp_path, text, air, vented=vented)
        assert_allclose(series.values, DRAWDOWN[AFTER], atol=0.006)
        assert series.log.warnings == []


def test_a_drawdown_that_is_all_weather_is_warned_of(tmp_path):
    hours = np.arange(5) * 21_600
    air = save(tmp_path, clock_table(hours, 10.3 + hours / 432_000, "Baro [m]"), "air.csv")
    text = clock_table(hours, 18 - 0.5 * hours / 432_000)
    result = listed(tmp_path, text, "--barometer", air, "--barometric-efficiency", 0.5)
    assert finding(result.json, "wrong-air-reference").remedy == {"vented": True}


def test_a_noisy_barometer_in_calm_weather_proves_nothing(tmp_path):
    air = clock_table(T, 10.2 + np.random.default_rng(1).normal(0, 0.005, len(T)), "Baro [m]")
    assert corrected(tmp_path, clock_table(T, 25.2 - DRAWDOWN), air, barometric_efficiency=0).log.warnings == []


def test_record_warns_of_a_level_that_runs_the_wrong_way_but_not_of_one_at_rest(tmp_path):
    result = listed(tmp_path, clock_table(T, 8 + DRAWDOWN), "--static", "auto")
    assert finding(result.json, "wrong-direction").remedy == {"reading": "depth-to-water"}
    assert not warned(listed(tmp_path, clock_table(T, 8 + 0.001 * (T > 0)), "--static", "auto").json)
