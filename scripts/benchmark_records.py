"""Time and peak memory of `wellcalc record` on synthetic records. Run alone, or through benchmark.py."""

import math
import random
import tempfile
import time
from pathlib import Path

from processes import process

SIZES = (100_000, 1_000_000)
MONTH = 30 * 1440  # readings

# What comes before the readings, one reading, and what comes after them.
FORMATS = {
    "table of elapsed times": ("# synthetic\ntime [s],drawdown [m]\n", "{n},{level:.4f}\n", ""),
    "Solinst CSV": (
        "Serial_number:\nsynthetic\nLEVEL\nUNIT: m\nTEMPERATURE\nUNIT: °C\nDate,Time,ms,LEVEL,TEMPERATURE\n",
        "{date},{time},0,{level:.4f},9.125\n",
        "",
    ),
    "Diver .mon": (
        "Data file for DataLogger.\nCOMPANY : synthetic\n[Channel 1]\n  Identification =PRESSURE\n"
        "  Reference level =0.000 m\n[Channel 2]\n  Identification =TEMPERATURE\n[Data]\n",
        "{date} {time}.0      {level:.4f}      9.125\n",
        "END OF DATA FILE OF DATALOGGER FOR WINDOWS\n",
    ),
    "Solinst .xle": (
        "<Body_xle><Location>synthetic</Location>\n<Ch1_data_header><Identification>LEVEL</Identification>"
        "<Unit>m</Unit></Ch1_data_header>\n<Ch2_data_header><Identification>TEMPERATURE</Identification>"
        "<Unit>°C</Unit></Ch2_data_header>\n<Data>\n",
        '<Log id="{n}">\n<Date>{date}</Date>\n<Time>{time}</Time>\n<ms>0</ms>\n<ch1>{level:.4f}</ch1>\n'
        "<ch2>9.125</ch2>\n</Log>\n",
        "</Data></Body_xle>\n",
    ),
    "VuSitu HTML": (
        "<html><table><tr><td>VuSitu, synthetic</td></tr>\n<tr><td>Date Time</td><td>Depth (m)</td></tr>\n",
        '<tr class="data"><td class="dateTime">{date} {time}.057</td><td>{level:.4f}</td></tr>\n',
        "</table></html>\n",
    ),
}


def write(path: Path, name: str, readings: int) -> None:
    """A reading each second."""
    opening, row, closing = FORMATS[name]
    times = [f"{second // 3600:02}:{second // 60 % 60:02}:{second % 60:02}" for second in range(86400)]
    with path.open("w", encoding="utf-8") as file:
        file.write(opening)
        file.writelines(
            row.format(n=n, date=f"2024/05/{13 + n // 86400}", time=times[n % 86400], level=12 - n**0.1)
            for n in range(readings)
        )
        file.write(closing)


def write_month(well: Path, barometer: Path) -> None:
    """A reading each minute, of a level at rest with a trend, a tide and a response to the air."""
    days = [minute / 1440 for minute in range(MONTH)]
    air = [10.2 + 0.1 * math.sin(day) + 0.05 * math.sin(2.7 * day) for day in days]
    noise = random.Random(1)
    levels = [
        25 + 0.002 * day + 0.01 * math.cos(12.14 * day) - 0.4 * head + noise.gauss(0, 0.001)
        for day, head in zip(days, air, strict=True)
    ]
    for path, heading, values in ((well, "level [m]", levels), (barometer, "air pressure [m]", air)):
        rows = (f"{minute},{value:.4f}\n" for minute, value in enumerate(values))
        path.write_text(f"# synthetic\ntime [min],{heading}\n" + "".join(rows), encoding="utf-8")


def measure(path: Path, readings: int, *flags: str) -> tuple[float, float, float]:
    """Seconds, seconds of CPU and peak megabytes, from starting the command to the end of its CSV."""
    result = path.with_name("result.csv")
    began = time.perf_counter()
    cpu, megabytes = process("-m", "wellcalc", "record", path, *flags, "-q", "-o", result)
    seconds = time.perf_counter() - began
    with result.open("rb") as file:
        if (printed := sum(1 for _ in file) - 1) != readings:
            raise SystemExit(f"wellcalc record printed {printed:,} of {readings:,} readings")
    return seconds, cpu, megabytes


def show(what: str, seconds: float, cpu: float, megabytes: float) -> None:
    print(f"{what:<56}{seconds:6.2f} s ({cpu:.2f} s of CPU){megabytes:6.0f} MB", flush=True)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "synthetic")
        for name in FORMATS:
            for readings in SIZES:
                write(path, name, readings)
                show(f"record, {name}, {readings:,} readings", *measure(path, readings))
        barometer = path.with_name("barometer")
        write_month(path, barometer)
        flags = ("--vented", "--barometer", str(barometer))
        show("record, a month by the minute", *measure(path, MONTH, *flags))
        show("record, a month by the minute, with background", *measure(path, MONTH, *flags, "--background", "0,27 d"))


if __name__ == "__main__":
    main()
