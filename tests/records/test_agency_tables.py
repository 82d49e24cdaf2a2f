"""Synthetic tables laid out as agencies and data systems publish them: codes, legends, metadata and time zones."""

import pytest
from record_samples import about, listed, refused, save, series_of, steps_in, table
from told import findings, warned

import wellcalc

NO_LEVEL = ("unreadable-file", "column")
FALLING = [12.0, 11.62, 11.41, 11.33, 11.27, 11.2]
MINUTES = [0, 1, 2, 5, 10, 20]
AIR = [10.2, 10.21, 10.22, 10.23, 10.24, 10.25]


def columns(**named):
    """Headings that are no names in Python are given through a dict."""
    return table(
        ",".join(f'"{name}"' for name in named), *(",".join(map(str, row)) for row in zip(*named.values(), strict=True))
    )


@pytest.mark.parametrize("air_first", [False, True])
@pytest.mark.parametrize(
    "air",
    [
        *("Baro[m]", "PBaro (m)", "Barologger (m)", "Air pressure (m)", "P_atm (m)", "Patm [m]", "BP_m", "Baro"),
        *("Luftdruck [m]", "Luchtdruk (m)", "Pression atmosphérique (m)", "Presión del aire (m)", "Lufttryck (m)"),
    ],
)
def test_air_pressure_is_never_taken_for_a_well_that_has_only_a_name(tmp_path, air, air_first):
    pair = [("OB7[m]", FALLING), (air, AIR)][:: -1 if air_first else 1]
    text = columns(**{"time [min]": MINUTES}, **dict(pair))
    assert listed(tmp_path, text).values == FALLING
    assert listed(tmp_path, text, "--reading", "level", "--static", "auto").values[-1] == pytest.approx(0.8)
    assert series_of(tmp_path, text, reading="level").values[-1] == pytest.approx(0.8)


def test_a_well_without_a_unit_is_preferred_to_air_pressure_too(tmp_path):
    text = columns(**{"time [min]": MINUTES, "Baro [m]": AIR, "Barossa 2": FALLING})
    assert listed(tmp_path, text, "--unit", "m").values == FALLING


def test_a_well_and_its_barometer_may_share_a_file(tmp_path):
    total = [round(level + air, 6) for level, air in zip(FALLING, AIR, strict=True)]
    text = columns(**{"time [min]": MINUTES, "Baro [m]": AIR, "OB7 [m]": total})
    result = listed(tmp_path, text, "--reading", "level", "--barometer", tmp_path / "synthetic.txt")
    assert result.values == pytest.approx(FALLING)


@pytest.mark.parametrize("flags", [["--static", "auto"], ["--reading", "level"], ["--events"]])
@pytest.mark.parametrize(
    "text",
    [
        columns(**{"time [min]": MINUTES, "Baro [m]": AIR}),
        "Device,BaroTROLL\n\n" + columns(**{"time [min]": MINUTES, "Pressure (m)": AIR}),
        "[Logger settings]\nInstrument type =Baro-Diver\n\n" + columns(**{"time [min]": MINUTES, "Pressure[m]": AIR}),
    ],
    ids=["heading", "In-Situ", "Diver"],
)
def test_air_pressure_alone_is_listed_but_gives_no_drawdown(tmp_path, text, flags):
    assert listed(tmp_path, text).heading == "air pressure [m]"
    stated = "--reading" in flags
    assert about(refused(tmp_path, text, *flags)) == (
        ("invalid-value", "reading") if stated else ("unreadable-file", "barometer")
    )


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        *((name, [3, 3, 1, 3, 2, 3]) for name in ("Quality Code", "Level flag", "Approval level", "Qualität", "WL_cd")),
        *((name, [4711] * 6) for name in ("site_no", "Station ID", "Serial number", "Messstellennummer", "Site")),
        *((name, range(7, 13)) for name in ("RECORD", "Seq", "Lp.", "")),
        ("Kod", ["000000412"] * 6),
    ],
)
def test_counters_site_numbers_and_quality_codes_are_no_readings(tmp_path, heading, cells):
    text = columns(**{heading: cells, "time [min]": MINUTES, "OB7": FALLING})
    assert listed(tmp_path, text, "--unit", "m").values == FALLING
    if heading not in ("Lp.", "", "Kod"):
        assert about(refused(tmp_path, columns(**{"time [min]": MINUTES, heading: cells}), "--unit", "m")) == NO_LEVEL


@pytest.mark.parametrize("code", [-7999, -6999, 7999, -2147483648, 2147483647, -32768, 99999, -99.99, "Eqp"])
def test_a_loggers_code_for_a_failed_reading_is_a_gap(tmp_path, code):
    result = listed(tmp_path, columns(**{"time [s]": range(5), "level [m]": [code, 5.1, code, 5.0, 4.7]}))
    assert (result.times, result.values) == ([1, 3, 4], [5.1, 5.0, 4.7])


@pytest.mark.parametrize("levels", [[-7950, -7999, -8030], [7000, 7600, 7999], [9990, 9990, 9999], [-99, -98, -97]])
def test_a_reading_that_happens_to_equal_such_a_code_is_kept(tmp_path, levels):
    assert listed(tmp_path, columns(**{"time [s]": range(3), "level [mm]": levels})).values == levels


def usgs(legend, heading, *rows):
    head = [f"agency_cd site_no datetime tz_cd {heading} {heading}_cd", "5s 15s 20d 6s 14n 10s"]
    lines = [*head, *(f"USGS 000000000000001 {row} A" for row in rows)]
    return table("# synthetic", *legend, "#", *(line.replace(" ", "\t").replace("~", " ") for line in lines))


@pytest.mark.parametrize(
    ("legend", "heading", "printed"),
    [
        (["#  12345  72019   Depth to water level, feet below land surface"], "12345_72019", "depth-to-water [ft]"),
        (["#  7  62611  00003  Groundwater level above NAVD 1988, feet (Mean)"], "7_62611_00003", "level [ft]"),
        (["#  7  62613   Groundwater level above NAVD 1988, meters"], "7_62613", "level [m]"),
        (["#  7  00060   Discharge, cubic feet per second"], "7_00060", "discharge [ft3/second]"),
        (["#  7  00025   Barometric pressure, millimeters of mercury"], "7_00025", "air pressure [mmHg]"),
        ([], "7_72019", "depth-to-water [ft]"),
    ],
)
def test_a_usgs_download_keeps_time_across_the_change_of_clocks(tmp_path, legend, heading, printed):
    rows = [
        "2023-11-05~01:30 EDT 21.4",
        "2023-11-05~01:00 EST 21.5",
        "2023-11-05~01:30 EST Eqp",
        "2023-11-05~02:00 EST 21.7",
    ]
    result = listed(tmp_path, usgs(legend, heading, *rows))
    assert (result.heading, result.times, result.values) == (printed, [0, 1800, 5400], [21.4, 21.5, 21.7])
    assert not warned(result.json)


def test_a_usgs_temperature_is_no_level(tmp_path):
    text = usgs(["#  7  00010   Temperature, water, degrees Celsius"], "7_00010", "2023-11-05~01:30 EDT 11.4")
    assert about(refused(tmp_path, text, "--unit", "m")) == NO_LEVEL


def test_usgs_field_measurements(tmp_path):
    lines = ["agency_cd,site_no,lev_dt,lev_tm,lev_tz_cd,lev_va,sl_lev_va", "5s,15s,10d,5d,5s,12s,12s"]
    lines += ["USGS,01,1974-05-16,09:00,UTC,4.87,", "USGS,01,1974-05-17,10:00,UTC,4.61,"]
    result = listed(tmp_path, table(*lines).replace(",", "\t"))
    assert (result.heading, result.times, result.values) == ("depth-to-water [ft]", [0, 90_000], [4.87, 4.61])


@pytest.mark.parametrize(
    ("above", "heading", "printed"),
    [
        (["#parametertype_name;Grondwaterstand t.o.v. NAP", "#ts_unitsymbol;m+NAP", "#rows;2"], "Value", "level [m]"),
        (["#stationparameter_name;Abstich", "#ts_unitsymbol;cm"], "Wert", "depth-to-water [cm]"),
        (["Parameter: Wasserstand", "Einheit: m ü. NHN"], "Messwert", "level [m]"),
        (["Parameter;Barometric pressure", "Units;hPa"], "Value", "air pressure [hPa]"),
        (["Coordinate units: m", "Level units: ft"], "Water level", "level [ft]"),
        (["Unité = m NGF"], "Niveau", "level [m]"),
        (["# W2: depth to water in feet"], "W2", "depth-to-water [ft]"),
    ],
)
def test_the_lines_above_a_table_may_give_its_unit_and_meaning(tmp_path, above, heading, printed):
    rows = ["2023-04-18T09:00:00.000+01:00;7.5;102;200", "2023-04-18T10:00:00.000+01:00;7.49;102;200"]
    result = listed(tmp_path, table(*above, f"#Timestamp;{heading};Interpolation Type;Quality Code", *rows))
    assert (result.heading, result.times, result.values) == (printed, [0, 3600], [7.5, 7.49])


@pytest.mark.parametrize("above", [["Elevation units: ft"], ["Unit: m", "Unit: ft"], ["Level: about 12 m"]])
def test_a_unit_that_may_be_of_something_else_is_not_taken(tmp_path, above):
    assert about(refused(tmp_path, table(*above, "time [s],Level", "1,5", "2,6"))) == ("ambiguous-file", "unit")


def test_a_column_may_give_the_unit_but_not_several(tmp_path):
    lines = ["time [s],Parameter,Value,Unit", "1,Water level,5.5,ft", "2,Water level,5.4,ft"]
    assert listed(tmp_path, table(*lines)).heading == "level [ft]"
    error = refused(tmp_path, table(*lines, "2,Temperature,9.5,C"))
    assert error.remedy == {"where": {"parameter": "Water level"}} and 'line 4: "Temperature"' in str(error)


DINO = [
    "Locatie,Filternummer,Maaiveld (cm t.o.v. NAP),Datum maaiveld gemeten,Startdatum,Bovenkant filter (cm t.o.v. NAP)",
    "B1,001,300,14-01-2001,14-01-2001,-900",
    "B1,001,310,14-01-2001,14-03-2001,-890",
    "",
    "Locatie,Filternummer,Peildatum,Stand (cm t.o.v. MP),Stand (cm t.o.v NAP),Opmerking",
    *(f"B1,001,{13 + day}-01-2001,{150 + 5 * day},{200 - 5 * day}," for day in range(4)),
]


@pytest.mark.parametrize("column", ["Stand (cm t.o.v. MP)", "Stand (cm t.o.v NAP)"])
def test_readings_below_a_table_of_metadata(tmp_path, column):
    result = listed(tmp_path, table(*DINO), "--column", column, "--static", "auto")
    assert (result.heading, result.times[-1], result.values) == ("drawdown [cm]", 3 * 86400, [0, 5, 10, 15])


@pytest.mark.parametrize(
    "facts",
    [
        ["Well,Date drilled,Screen top (m AOD),Rest level (m bgl)", "A,2001-01-14,12,5"],
        ["Well,Date drilled,Screen top (m AOD),Rest level (m bgl)", "A,2001-01-14,12,5", "B,2003-05-14,17,6"],
    ],
)
def test_readings_below_a_list_of_wells(tmp_path, facts):
    assert (
        listed(tmp_path, table(*facts, "") + columns(**{"time [min]": MINUTES, "Level [m]": FALLING})).values == FALLING
    )


@pytest.mark.parametrize(
    ("heading", "litres"),
    [
        *((name, 4.54609) for name in ("Flow (gpm, imperial)", "Flow (Imp. gal/min)", "Q (UK gpm)", "Rate gpm (UK)")),
        *((name, 4.54609) for name in ("Q_imp_gpm", "Imperial gallons per minute", "Q (igpm)")),
        *((name, 3.785411784) for name in ("Flow (gpm, US)", "Flow (US gal/min)", "Impeller flow (gpm)")),
    ],
)
def test_gallons_are_imperial_wherever_the_heading_says_so(tmp_path, heading, litres):
    scenario = {"test": {"steps": str(save(tmp_path, table(f'time [min],"{heading}"', "0,60", "9,0")))}}
    assert steps_in(wellcalc.load(scenario))[0][0] == pytest.approx((0, litres / 1000))


def test_a_is_a_year_only_as_the_unit_of_a_time(tmp_path):
    assert listed(tmp_path, table("t [a],Level (A) [m]", "0,5", "2,6")).times == [0, 2 * 365.25 * 86400]
    assert about(refused(tmp_path, table("Time A,Level [m]", "0,5", "2,6"))) == ("ambiguous-file", "time_unit")


KNOWN_TO_THE_USER = {"unit": "m", "time_unit": "min"}  # which no file of bare numbers can show


def following_advice(folder, text, **keys):
    """Run again with the remedy of each error or warning, until there is none."""
    path = save(folder, text)
    given = len(keys)
    for _ in range(5):
        try:
            result = wellcalc.record(path, **keys)
        except wellcalc.InputError as error:
            for part in error.finding.parts or [error.finding]:
                keys |= part.remedy or {part.subject.key: KNOWN_TO_THE_USER[part.subject.key]}
            continue
        if not warned(result):
            assert len(keys) > given or "column" in keys
            return result
        for warning in findings(result):
            keys |= warning.remedy or {}
    pytest.fail(f"the remedies lead nowhere: {keys}")


DRAWDOWN = [round(12 - level, 6) for level in FALLING]
DEPTHS = [round(30 + each, 6) for each in DRAWDOWN]
HECTOPASCALS = [round(98.0665 * each, 2) for each in AIR]


@pytest.mark.parametrize(
    "named",
    [
        {"time [min]": MINUTES, "OB7 [m]": FALLING, "Baro [m]": AIR},
        {"time [min]": MINUTES, "OB7 [m]": DEPTHS},
        {"time [min]": MINUTES, "OB7 [m]": DRAWDOWN},
        {"time [min]": MINUTES, "Depth [m]": FALLING},
        {"time [min]": MINUTES, "Depth [m]": DEPTHS},
        {"time [min]": MINUTES, "Water level [m]": DEPTHS},
        {"time [min]": MINUTES, "Depth to water [m]": FALLING},
        {"time [min]": MINUTES, "Pressure [hPa]": HECTOPASCALS, "OB7 [m]": FALLING},
        {"time [min]": MINUTES, "P1 [hPa]": HECTOPASCALS, "P2 [kPa]": [round(9.80665 * each, 6) for each in FALLING]},
        {"time [min]": MINUTES, "Typ": [102] * 6, "Jakosc": [1, 1, 2, 1, 1, 1], "Poziom": FALLING},
        {"Lp.": range(1, 7), "Poziom [m]": FALLING, "Czas": MINUTES},
        {"time [min]": MINUTES, "level [mm]": ["1.400", "1.020", 810, 730, 670, 600]},
    ],
    ids=lambda named: ",".join(named),
)
def test_following_the_advice_gives_the_right_drawdown(tmp_path, named):
    result = following_advice(tmp_path, columns(**named).replace(",", ";"), static="auto")
    metres = result["drawdown"] / (1000 if "level [mm]" in named else 1)
    assert (result["time"].tolist(), metres) == ([60 * each for each in MINUTES], pytest.approx(DRAWDOWN, abs=1e-6))


def test_following_the_advice_on_a_table_of_several_datums(tmp_path):
    error = refused(tmp_path, table(*DINO))
    assert (about(error), error.remedy) == (("ambiguous-file", "column"), None) and "--column 4" in error.advice
    assert following_advice(tmp_path, table(*DINO), static="auto", column=4)["drawdown"] == pytest.approx(
        [0, 5, 10, 15]
    )


@pytest.mark.parametrize("per_metre", [98.0665, 9.80665, 1.4223343, 1])
def test_following_the_advice_on_a_barometers_unit(tmp_path, per_metre):
    air = save(tmp_path, columns(**{"time [min]": MINUTES, "Baro": [each * per_metre for each in AIR]}), "air.csv")
    text = columns(**{"time [min]": MINUTES, "level [m]": [a + b for a, b in zip(FALLING, AIR, strict=True)]})
    assert following_advice(tmp_path, text, barometer=air)["level"] == pytest.approx(FALLING, abs=1e-5)


@pytest.mark.parametrize(
    "lines",
    [["time [s],Temperature (C),Rain (mm)", "1,9.5,0", "2,9.6,1"], ["Time (hrs),Level (m)", "0900,1", "0930,2"]],
)
def test_no_value_is_suggested_where_none_is_likely_to_be_right(tmp_path, lines):
    error = refused(tmp_path, table(*lines))
    flag = f"--{error.subject.key.replace('_', '-')}"
    assert error.remedy is None and flag in error.advice and f"{flag} " not in error.advice


@pytest.mark.parametrize(
    "lines",
    [
        ["time [s],OW1 [m],OW2 [m]", "1,0.5,0.7", "2,0.6,0.8"],
        ["date,level [m]", "01/03/2021,5.5", "01/04/2021,5.4"],
        ["time,level", "1,5.5", "2,5.4"],
    ],
)
def test_an_example_that_the_file_does_not_support_is_no_remedy(tmp_path, lines):
    error = refused(tmp_path, table(*lines))
    assert (error.code, error.remedy) == ("ambiguous-file", None)
