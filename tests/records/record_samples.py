"""Synthetic files in the makers' formats, and ways to run them. No real export is copied here."""

import csv
import datetime
import json
from typing import NamedTuple

import numpy as np
import pytest
from click.testing import CliRunner

import wellcalc
from wellcalc.cli import main
from wellcalc.records.rates import read_steps
from wellcalc.records.series import read_all

BEGIN = datetime.datetime(2021, 3, 25, 9, 5)


class Listed(NamedTuple):
    code: int
    columns: dict
    said: str
    error: wellcalc.WellcalcError | None
    arguments: list

    @property
    def json(self):
        """The same call's JSON, which holds its findings."""
        return json.loads(CliRunner().invoke(main, [*self.arguments, "--format", "json"]).stdout)

    @property
    def heading(self):
        return list(self.columns)[-1]

    @property
    def times(self):
        return [float(cell) for cell in self.columns["time [s]"]]

    @property
    def values(self):
        return [float(cell) for cell in self.columns[self.heading]]


def save(folder, content, name="synthetic.txt"):
    path = folder / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def table(*lines):
    return "\n".join(lines) + "\n"


def run(path, *flags):
    arguments = ["record", str(path), *map(str, flags)]
    result = CliRunner().invoke(main, arguments, catch_exceptions=False)
    header, *rows = list(csv.reader(result.stdout.splitlines())) or [[]]
    columns = {name: [row[at] for row in rows] for at, name in enumerate(header)}
    return Listed(result.exit_code, columns, result.stderr, result.exception and result.exception.__cause__, arguments)


def listed(folder, content, *flags):
    result = run(save(folder, content), *flags)
    assert result.code == 0, result.said
    return result


def refused(folder, content, *flags):
    """The error with which `record` ends."""
    result = run(save(folder, content), *flags)
    assert (result.code, result.columns) == (2, {})
    return result.error


def about(error):
    """An error's code, and the key that it is about."""
    return error.code, error.subject.key


def raised(function, *arguments, **keywords):
    with pytest.raises(wellcalc.InputError) as caught:
        function(*arguments, **keywords)
    return caught.value


def assert_unreadable(error, *quoted):
    """No key would help, and the message quotes these lines and cells."""
    assert about(error) == ("unreadable-file", None), error
    assert [text for text in quoted if text not in str(error)] == [], error


def series_of(folder, content, test=None, tables=None, **data):
    """The pumped well's series, in a scenario whose bare numbers are metres and minutes."""
    tree = {"units": {"time": "min"}, "test": {"rate": 1} if test is None else test}
    tree["well"] = {"data": {"file": str(save(folder, content)), **data}}
    return read_all(wellcalc.load(tree | (tables or {})).study)[0]


def steps_in(scenario):
    """Those of the test's rate file, and what was said on reading it."""
    return read_steps(scenario.study, scenario.study.test)


def moments(seconds):
    return [BEGIN + datetime.timedelta(seconds=float(each)) for each in seconds]


def clock_table(seconds, values, heading="level [m]"):
    rows = (f"{moment.isoformat(' ')},{value:.6f}\n" for moment, value in zip(moments(seconds), values, strict=True))
    return f"Date Time,{heading}\n" + "".join(rows)


def slug(seconds, at, size, decay=20.0):
    """The rise in level from a slug."""
    return np.where(seconds >= at, size * np.exp(-np.abs(seconds - at) / decay), 0)


def xle(rows):
    channels = "".join(
        f"<Ch{at}_data_header><Identification>{name}</Identification><Unit>{unit}</Unit>"
        f'<Parameters><Offset Val="0" Unit="ft"/></Parameters></Ch{at}_data_header>\n'
        for at, name, unit in ((1, "LEVEL", "m"), (2, "TEMPERATURE", "°C"))
    )
    logs = "".join(
        f'<Log id="{at}">\n <Date>{t:%Y/%m/%d}</Date>\n <Time>{t:%H:%M:%S}</Time>\n <ms>{t.microsecond // 1000}</ms>\n'
        f" <ch1>{value:.4f}</ch1>\n <ch2>9.500</ch2>\n</Log>\n"
        for at, (t, value) in enumerate(rows, 1)
    )
    return (
        f'<?xml version="1.0" ?>\n<Body_xle>\n<Location>synthetic, Müller</Location>\n{channels}'
        f"<Data>\n{logs}</Data>\n</Body_xle>\n"
    )


def solinst_csv(rows):
    lines = (f"{t:%Y/%m/%d;%I:%M:%S %p};{t.microsecond // 1000};{value:.4f};9,500\n" for t, value in rows)
    return (
        "Serial_number:\n1\nLocation:\nsynthetic\nLEVEL\nUNIT: m\nOffset: 0,000 m\nTEMPERATURE\nUNIT: °C\n"
        "Date;Time;ms;LEVEL;TEMPERATURE\n" + "".join(lines).replace(".", ",")
    )


def _datalogger(channels, table):
    return (
        f"Data file for DataLogger.\n{'=' * 30}\nCOMPANY    : synthetic\nDATE       : 04/13/21\n{channels}\n{table}"
        "END OF DATA FILE OF DATALOGGER FOR WINDOWS\n"
    )


def _blank_rows(rows):
    return f"[Data]\n{len(rows) + 7}\n" + "".join(f"{t:%Y/%m/%d %H:%M:%S}.0  {v:10.4f}   9.500\n" for t, v in rows)


def lev(rows):
    return _datalogger(
        "[Instrument info]\n[Channel 1]\n  Identification =LEVEL\n[Channel 2]\n  Identification =LEVEL\n"
        "[CHANNEL 1 from data header]\n  Identification =LEVEL\n  Unit =m\n"
        "[CHANNEL 2 from data header]\n  Identification =TEMPERATURE\n  Unit =Deg C",
        _blank_rows(rows),
    )


_DIVER = (
    "[Logger settings]\n[Channel 1]\n  Identification =PRESSURE\n  Reference level =4.000   m\n"
    "[Channel 2]\n  Identification =TEMPERATURE\n  Reference level =-20.000   °C"
)


def mon(rows):
    return _datalogger(_DIVER, _blank_rows(rows))


def diver_csv(rows):
    lines = "".join(f"{t:%Y/%m/%d %H:%M:%S},{value:.4f},9.500\n" for t, value in rows)
    return _datalogger(_DIVER, f"\nDate/time,Pressure[m],Temperature[°C]\n{lines}")


def win_situ(rows, sensor="Pres(A)"):
    """As a spreadsheet saves it: padded, and with the seconds cut off the clock."""
    lines = "".join(
        f"{t.month}/{t.day}/{t.year} {t.hour}:{t:%M},{(t - rows[0][0]).total_seconds():g},9.5,99.1,{value:.4f},\n"
        for t, value in rows
    )
    return (
        "Application:,WinSitu.exe,,,,\nSite,synthetic,,,,\nDevice Comm Cfg,9600,8,None,1,\n,,,,,\nLog Notes:,,,,,\n"
        "Date and Time,Note,,,,\n3/1/2021 8:00,Started,,,,\n3/2/2021 8:00,Stopped,,,,\n,,,,,\nRecord Count,99,,,,\n"
        f" ,1,4711,Pressure/Temp,,\n,,,,,\n,,Sensor: {sensor},Sensor: {sensor},,\n,Elapsed Time,SN#: 4711,SN#: 4711,,\n"
        f"Date and Time,Seconds   ,Temperature (C)   ,Pressure (kPa)   ,Depth (m)   ,\n{lines}"
    ).replace("\n", "\r\n")


def vusitu(rows):
    lines = "".join(
        f'<tr class="data"><td>{t.isoformat(" ", "milliseconds")}</td><td>99.1</td><td>{value:.4f}</td></tr>\n'
        for t, value in rows
    )
    return (
        "<!DOCTYPE html>\n<html><body><table>\n<tr><td><span>Location</span> = <span>synthetic</span></td></tr>\n"
        '<tr isi-data-table="">\n<td>Date Time</td>\n<td>Pressure (kPa) (4711)</td>\n<td>Depth&nbsp;(m) (4711)</td>\n'
        f"</tr>\n{lines}</table></body></html>\n"
    )


def hobo(rows):
    lines = "".join(f"{at},{t:%m/%d/%y %I:%M:%S %p},14.7,14.1,{value:.4f},\n" for at, (t, value) in enumerate(rows, 1))
    return (
        '"Plot Title: synthetic"\n"#","Date Time, GMT-04:00","Abs Pres, psi (LGR S/N: 1)",'
        '"Abs Pres Barom., psi (LGR S/N: 2)","Sensor Depth, meters (LGR S/N: 1)","End Of File (LGR S/N: 1)"\n'
        f"{lines}{len(rows) + 1},{rows[-1][0]:%m/%d/%y %I:%M:%S %p},,,,Logged\n"
    )


LOGGERS = (xle, solinst_csv, lev, mon, diver_csv, win_situ, vusitu, hobo)
