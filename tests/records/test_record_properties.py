"""Seeded properties: a record in any dialect reads back, and a damaged file gives an answer or exit 2."""

import math
import os
import random

import numpy as np
import openpyxl
import pytest
from long_records import natural, saved, theis, weather
from record_samples import LOGGERS, clock_table, listed, moments, refused, run, save, slug

import wellcalc

SEEDS = range(int(os.environ.get("WELLCALC_SEEDS", 8)))
CLOCKS = ("%Y-%m-%d %H:%M:%S", "%Y-%m-%dT%H:%M:%S", "%d/%m/%Y %H:%M:%S", "%m/%d/%y %I:%M:%S %p", "%d-%b-%Y %H:%M:%S")
APART = ("%d.%m.%Y|%H:%M:%S", "%m/%d/%Y|%I:%M:%S %p", "%Y/%m/%d|%H:%M:%S")
APART += ("%Y_%m_%d|%H:%M:%S", "%Y%m%d|%H%M%S", "%Y%m%d|%H:%M:%S", "%Y-%m-%d|%H%M%S")
CLOCKS += ("%Y%m%d%H%M%S", "%Y%m%dT%H%M%S")
FIELDS = ("%Y|%m|%d|%H|%M|%S", "%Y|%b|%d|%H|%M|%S")
NAMES = {1: ["Timestamp"], 2: ["Date", "Time"], 6: ["Year", "Month", "Day", "Hour", "Minute", "Second"]}
# Columns that lie beside the readings and are none: the name, the unit, and the cell of each row.
BESIDE = [
    ("Baro", "m", lambda row: f"{10 + row % 3}"),
    ("Luftdruck", "hPa", lambda row: f"{1013 - row}"),
    ("Record", "", lambda row: f"{row + 1}"),
    ("site_no", "", lambda row: "04711"),
    ("Quality", "", lambda row: f"{200 + row % 2}"),
]


def random_table(rng):
    """A file's bytes, and the seconds, values and unit that were written into it."""
    delimiter = rng.choice([",", ";", "\t", " ", ", "])
    quote = '"' if delimiter != " " and rng.random() < 0.3 else ""
    comma = rng.random() < 0.5 and (quote or "," not in delimiter)
    seconds = [0]
    for _ in range(rng.randint(3, 30)):
        seconds.append(seconds[-1] + 30 * rng.randint(1, 400))
    values = [round(rng.uniform(-5, 2000), 2) for _ in seconds]
    style = rng.choice(["{:.2f}", "{:g}", "{:.6e}", "{:.4f}"])

    def number(value, form=style):
        return form.format(value).replace(".", "," if comma else ".")

    unit = rng.choice(["m", "ft", "cm"])
    columns = [(rng.choice(["Drawdown", "level", "Depth to water", "head", "OB7"]), unit, [number(v) for v in values])]
    clock = rng.choice([None, None, rng.choice(CLOCKS), rng.choice(APART), rng.choice(FIELDS)])
    if clock is None:
        time_unit, size = rng.choice([("s", 1), ("sec", 1), ("min", 60), ("minutes", 60)])
        times = [(rng.choice(["Time", "Elapsed time"]), time_unit, [number(t / size, "{:.10g}") for t in seconds])]
    else:
        names = NAMES[clock.count("|") + 1]
        times = [
            (n, "", [t.strftime(f) for t in moments(seconds)]) for n, f in zip(names, clock.split("|"), strict=True)
        ]
        if "%H:" in clock and "%Y" in clock[:2] and rng.random() < 0.5:  # the clock goes back an hour on the third row
            local = moments([each - 3600 * (row > 1) for row, each in enumerate(seconds)])
            times = [(n, "", [t.strftime(f) for t in local]) for n, f in zip(names, clock.split("|"), strict=True)]
            times.append(("tz", "", ["EST" if row > 1 else "EDT" for row in range(len(seconds))]))
    for name, its_unit, cell in rng.sample(BESIDE, rng.choice([0, 0, 1, 2])):
        columns.insert(rng.randint(0, 1), (name, its_unit, [cell(row) for row in range(len(seconds))]))
    if rng.random() < 0.5:
        columns.append(("Temperature", "°C", [number(rng.uniform(5, 20), "{:.1f}") for _ in seconds]))
        rng.shuffle(columns)
    columns = times + columns if rng.random() < 0.8 else columns + times
    case, form = rng.choice([str, str.upper, str.lower]), rng.choice(["{} [{}]", "{} ({})", "{}({})", None])
    if form is None and delimiter != " ":
        head = [[case(name) for name, _, _ in columns], [unit for _, unit, _ in columns]]
    else:
        head = [[case((form or "{} [{}]").format(name, unit) if unit else name) for name, unit, _ in columns]]
    pad = delimiter * rng.choice([0, 0, 2])
    rows = [*head, *zip(*(cells for _, _, cells in columns), strict=True)]
    lines = [delimiter.join(quote + cell + quote for cell in row) + pad for row in rows]
    for _ in range(rng.randint(0, 3)):
        lines.insert(rng.randint(len(head), len(lines)), rng.choice(["", "  ", "# checked 2 times", delimiter * 2]))
    lines[:0] = rng.choice([[], ["Synthetic test – well 3", ""], [f"Site:{delimiter}synthetic", f"Rate:{delimiter}5"]])
    text = "".join(line + rng.choice(["\n", "\r\n"]) for line in lines)
    return text.encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"])), seconds, values, unit


@pytest.mark.parametrize("seed", SEEDS)
def test_a_record_in_any_dialect_reads_back(tmp_path, seed):
    rng = random.Random(seed)
    for _ in range(50):
        content, seconds, values, unit = random_table(rng)
        result = listed(tmp_path, content)
        assert (result.times, result.values, result.heading.split()[-1]) == (seconds, values, f"[{unit}]"), content


def random_series(rng, name, unit):
    """Its lines, and the seconds and values on them."""
    size = {"s": 1, "min": 60}[unit]
    times = sorted(rng.sample(range(1, 500), rng.randint(3, 12)))
    values = [round(rng.uniform(1, 90), 2) for _ in times]
    return [[name, time, value] for time, value in zip(times, values, strict=True)], [size * t for t in times], values


def written(rng, rows):
    delimiter = rng.choice([",", ";", "\t"])
    text = "".join(delimiter.join(map(str, row)) + "\n" for row in rows)
    return text.replace(".", ",") if delimiter == ";" else text


@pytest.mark.parametrize("seed", SEEDS)
def test_where_gives_each_well_of_a_long_table_back(tmp_path, seed):
    rng = random.Random(seed)
    for _ in range(10):
        heading, names = rng.choice(
            [("Well", ["OW1", "OW10", "PW"]), ("r (m)", [5, 12.5, 125]), ("Site no", [7, 70, 8])]
        )
        wells = {name: random_series(rng, name, "min") for name in rng.sample(names, rng.randint(2, 3))}
        rows = [row for lines, _, _ in wells.values() for row in lines]
        if rng.random() < 0.5:
            rows.sort(key=lambda row: row[1])
        first = rows[0][0]
        order = rng.sample(range(3), 3)
        rows = [[row[column] for column in order] for row in [[heading, "time (min)", "level (m)"], *rows]]
        rows.insert(rng.randint(1, len(rows)), rng.choice([[], ["# checked"], rows[0]]))
        text = written(rng, rng.choice([[], [["Synthetic test"], []]]) + rows)
        for name, (_, seconds, values) in wells.items():
            result = listed(tmp_path, text, "--where", f"{heading}={name}")
            assert (result.times, result.values) == (seconds, values), text
        by_remedy = wellcalc.record(save(tmp_path, text), **refused(tmp_path, text).remedy)
        assert by_remedy["level"].tolist() == wells[first][2], text


@pytest.mark.parametrize("seed", SEEDS)
def test_rows_give_any_stretch_of_any_block_back(tmp_path, seed):
    rng = random.Random(seed)
    for _ in range(10):
        rows = []
        blocks = []
        unit = None
        for number in range(rng.randint(1, 4)):
            rows += rng.choice([[], [[]], [[f"Part {number}"]], [[], ["Synthetic", "part"]]])
            if unit is None or rng.random() < 0.5:
                unit = rng.choice(["s", "min"])
                rows += rng.choice([[[f"time ({unit})", "level (m)"]], [["Time", "Level"], [unit, "m"]]])
            lines, seconds, values = random_series(rng, "", unit)
            blocks.append((len(rows) + 1, seconds, values))
            rows += [line[1:] for line in lines]
        text = written(rng, rows)
        for top, seconds, values in blocks:
            first, last = sorted(rng.choices(range(len(values)), k=2))
            result = listed(tmp_path, text, "--rows", f"{top + first},{top + last}")
            assert (result.times, result.values) == (seconds[first : last + 1], values[first : last + 1]), text


@pytest.mark.parametrize("seed", SEEDS)
def test_any_mix_of_faults_is_mended_by_its_keys(tmp_path, seed):
    rng = np.random.default_rng(seed)
    for _ in range(3):
        days = np.arange(-rng.integers(5, 20), 2, rng.choice([10, 30, 60]) / 1440).round(8)
        has_background, has_dips, has_shift, has_gap = rng.random(4) < 0.6
        drawdown = theis(days, rng.uniform(0.02, 0.5))
        air = weather(days, rng)
        level = (
            20 - drawdown + has_background * natural(days, air, *rng.uniform([-0.01, 0, 0, 0], [0.01, 0.8, 5, 0.02]))
        )
        logged = level + rng.normal(0, 0.0005, len(days))
        heading, sign, size = [("level [m]", 1, 1), ("depth to water [ft]", -1, 0.3048)][rng.integers(2)]
        keys = {"vented": True, "static": "auto", "time_unit": "d"}
        if has_background:
            keys |= {"background": [days[0], 0], "barometer": saved(tmp_path, "air.csv", days, air, "air pressure [m]")}
        if has_dips:
            logged += rng.uniform(-5, 5) + rng.choice([-1, 1]) * rng.uniform(0.003, 0.02) * days
            dipped = np.linspace(0, len(days) - 1, rng.integers(3, 8)).astype(int)
            keys["dips"] = saved(tmp_path, "dips.csv", days[dipped], 30 - level[dipped], "depth to water [m]")
        if has_shift:
            time, amount = rng.uniform([-4, -0.5], [1.9, 0.5])
            logged += amount * (days > time)
            keys["shifts"] = [[time, f"{sign * amount} m"]]
        kept = days >= 0
        if has_gap:
            logged[(days > 0.51) & (days < 0.61)] -= 0.4
            keys["exclude"] = [[0.51, 0.61]]
            kept &= (days < 0.51) | (days > 0.61)
        result = wellcalc.record(saved(tmp_path, "well.csv", days, sign * logged / size, heading), **keys)
        in_metres = result["drawdown"] * (1 if has_dips else size)
        assert in_metres == pytest.approx(drawdown[kept], abs=0.005), keys
        assert not result.warnings, keys


@pytest.mark.parametrize("seed", SEEDS)
def test_all_events_are_each_event_in_turn(tmp_path, seed):
    rng = np.random.default_rng(seed)
    seconds = np.arange(1500.0)
    sizes = rng.uniform(0.2, 1, rng.integers(1, 5)) * rng.choice([-1, 1])
    text = clock_table(seconds, 10 + sum(slug(seconds, 50 + 350 * at, size) for at, size in enumerate(sizes)))
    together = listed(tmp_path, text, "--event", "all")
    apart = [listed(tmp_path, text, "--event", number) for number in range(1, len(sizes) + 1)]
    assert together.values == [value for event in apart for value in event.values]
    assert [event.values[0] for event in apart] == pytest.approx(-sizes, abs=1e-4)


def mutate(content, rng):
    at, size = rng.randrange(len(content)), rng.choice([1, 1, 2, 10, 200])
    filler = rng.choice([rng.randbytes(size), bytes(rng.choices(b'0129,;.:/-e"#<> \t\n', k=size))])
    return rng.choice(
        [
            content[: at + 1],
            content[at:],
            content[:at] + content[at + size :] or content,
            content[:at] + filler + content[at:],
            content[:at] + filler + content[at + size :],
            content[: at + size] + content[at:],
        ]
    )


@pytest.mark.parametrize("seed", SEEDS)
def test_a_damaged_file_gives_an_answer_or_exit_2(tmp_path, seed):
    rng = random.Random(seed)
    levels = [10.0] * 5 + [10 + 0.7**at for at in range(10)]
    rows = list(zip(moments(range(15)), levels, strict=True))
    book = openpyxl.Workbook()
    for row in [("synthetic time", "level (m)"), *rows]:
        book.active.append(row)
    book.save(tmp_path / "synthetic.xlsx")
    originals = [*(write(rows).encode() for write in LOGGERS), (tmp_path / "synthetic.xlsx").read_bytes()]
    flags = [[], [], ["--events"], ["--event", "1"], ["--start", "09:05:04", "--static", "auto"]]
    flags += [["--rows", "4,14"], ["--where", "3=9.5"]]
    flags += [["--event", "all"], ["--background", "0,10"], ["--dips", tmp_path / "synthetic.xlsx"]]
    flags += [["--shifts", "7,auto"], ["--exclude", "[[2,4]]"]]
    for _ in range(150):
        content = rng.choice([rng.choice(originals), random_table(rng)[0]])
        for _ in range(rng.randint(1, 4)):
            content = mutate(content, rng)
        path = save(tmp_path, content)
        result = run(path, *rng.choice(flags))
        assert path.read_bytes() == content
        if result.code:
            assert result.code == 2 and "synthetic." in result.said, content
        else:
            assert all(map(math.isfinite, result.values)), content
            assert "event" in result.columns or result.times == sorted(result.times), content
