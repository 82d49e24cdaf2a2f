"""Synthetic exports in the layouts of Seametrics, of older Solinst software and of the USGS's water-data service."""

import pytest
from record_samples import listed, raised, save, table
from told import finding, warned

import wellcalc

CALIBRATION = [
    "Advanced Calibration Data",
    ",Temperature,Cal Date, Tm, Tzs, Tb",
    ",Pressure,Cal Date,m2,m1,m0,b2,b1,b0",
    ",Temperature,unknown,0.000000,0.00,0.000000",
    ",Pressure,14-Feb-19 10:02:11,0.000001,-0.000100,1.001000,0.000010,0.000300,0.100000",
    "",
    "Field Calibration Data",
    ",Temperature,Cal Date,Slope,Offset",
    ",Pressure,Cal Date,Slope,Offset",
    ",Temperature(degC),3-Jan-24 08:00:00,1.000000,0.000",
    ",Pressure(psi),3-Jan-24 08:10:00,1.002000,0.010",
    "",
]


@pytest.mark.parametrize("rows", [2, 6])
@pytest.mark.parametrize("calibration", [CALIBRATION, CALIBRATION[6:], []], ids=["both", "field", "none"])
@pytest.mark.parametrize(("unit", "printed"), [("psi", "psi"), ("m H2O", "m"), ("Ft H2O", "ft")])
@pytest.mark.parametrize(("sensor", "holds_air"), [("30 psia", True), ("15 psig", False)])
def test_seametrics(tmp_path, calibration, unit, printed, sensor, holds_air, rows):
    facts = ["SensorSN,1", "Sensor Type,PT2X", "Sensor Name,synthetic", f"# Records,{rows}"]
    facts += [f"Statistical Data,,Pressure({unit}),Temperature(degC)", f",Sensor Range,{sensor},-40 - +125 degC"]
    facts += [",Minimum,16.5,11.00", ",Maximum,21.5,11.00", ",Mean,19.0,11.00"]
    readings = [f"{row + 1},6-May-24 09:00:0{row}.5,{21.5 - row},11.00" for row in range(rows)]
    result = listed(
        tmp_path, table(*calibration, *facts, f"Rec #,Date/Time,Pressure({unit}),Temperature(degC)", *readings)
    )
    assert (result.heading, result.times) == (f"pressure [{printed}]", list(range(rows)))
    assert (result.values, warned(result.json)) == ([21.5 - row for row in range(rows)], set())
    assert finding(result.json, "air-reference").figures["holds_air"] is holds_air


@pytest.mark.parametrize(
    ("settings", "unit"),
    [
        (["Offset", "0.00      cm", "Range", "500.00    cm", "Altitude", "20        m"], "cm"),
        (["Range", "16.40 ft", "Altitude", "20 m"], "ft"),
        (["Offset: -1.500 m"], "m"),
    ],
)
def test_a_solinst_unit_that_stands_only_beside_a_setting(tmp_path, settings, unit):
    above = ["Serial Number", "1", "Project ID", "synthetic", "Channel 1", "Identification", "LEVEL", *settings]
    above += ["Channel 2", "Identification", "TEMPERATURE", "Offset", "0.00 Deg C"]
    rows = [",Date,Time,100 ms,LEVEL,TEMPERATURE", "1,2015-03-20,10:00:00,0,12.4,9", "2,2015-03-20,10:10:00,0,11.9,9"]
    result = listed(tmp_path, table(*above, *rows))
    assert (result.heading, result.values) == (f"level [{unit}]", [12.4, 11.9])


def water_data(*series, time="2025-05-01 {:02}:00:00+00:00"):
    """Each series is a site, a parameter's code, a unit and the value at noon, from which it rises by 1 an hour."""
    head = "x,y,id,time_series_id,monitoring_location_id,parameter_code,statistic_id,time,value,unit_of_measure,"
    rows = [
        f"-85.6,40.6,a{hour}f,e{site}c{code},USGS-{site},{code},00011,{time.format(hour)},{value + hour - 12},{unit},"
        f"Approved,,2025-08-2{hour % 3} 03:12:11.123456+00:00"
        for hour in (14, 12, 15, 13)
        for site, code, unit, value in series
    ]
    return table(head + "approval_status,qualifier,last_modified", *rows)


@pytest.mark.parametrize(
    ("code", "unit", "printed"),
    [
        ("72019", "ft", "depth-to-water [ft]"),
        ("62611", "ft", "level [ft]"),
        ("00060", "ft^3/s", "discharge [cfs]"),
        ("60", "ft^3/s", "discharge [cfs]"),
        ("62613", "m", "reading [m]"),
    ],
)
@pytest.mark.parametrize(("time", "step"), [("2025-05-01T{:02}:00:00Z", 3600), ("2025-05-{:02}", 86400)])
def test_usgs_water_data_in_no_order(tmp_path, code, unit, printed, time, step):
    result = listed(tmp_path, water_data(("01", code, unit, 20.5), time=time))
    assert (result.heading, result.times) == (printed, [0, step, 2 * step, 3 * step])
    assert (result.values, warned(result.json)) == ([20.5, 21.5, 22.5, 23.5], set())


@pytest.mark.parametrize("other", [("02", "72019", "ft", 70.5), ("01", "62611", "ft", 70.5)])
def test_usgs_water_data_of_several_sites_or_parameters(tmp_path, other):
    path = save(tmp_path, water_data(("01", "72019", "ft", 20.5), other))
    result = wellcalc.record(path, **raised(wellcalc.record, path).remedy)
    assert result["depth-to-water"].tolist() == [20.5, 21.5, 22.5, 23.5]
    where = {"monitoring_location_id": f"USGS-{other[0]}", "parameter_code": other[1]}
    result = wellcalc.record(path, where=where)
    assert result["level" if other[1] == "62611" else "depth-to-water"].tolist() == [70.5, 71.5, 72.5, 73.5]
