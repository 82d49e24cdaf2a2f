"""The keys of a `data` table, which says where measurements are and how to read them."""

from ...kinds import READINGS, Nature
from ...units import ANY, TIME, VELOCITY, Range
from ..values import Key, choice, clock, deferred, event, flag, number, numbers, text, unit, window

DATA = [
    Key("file", text, "The path of the table or logger file, relative to the scenario."),
    Key("times", deferred, "In place of `file`: a list of the readings' elapsed times."),
    Key("values", deferred, "The reading at each of `times`."),
    Key("window", window, "`[from, to]`: the times that count, ends included.", TIME, ANY),
    Key("exclude", numbers, "Times of readings to leave out, or ranges `[from, to]`.", TIME, ANY, takes_ranges=True),
    Key("shifts", deferred, "`[[time, amount], ...]`: the sensor then read too much by that length, or by `auto`."),
    Key("weight", number, "The weight of this series' squared residuals in a fit."),
    Key("reading", choice, "What the values are, if the header does not say.", choices=READINGS),
    Key("sheet", text, "The workbook's sheet."),
    Key("rows", deferred, "`[first, last]`: the lines of the file, from 1, that hold the readings."),
    Key("where", deferred, "`{ COLUMN = VALUE }`: the rows of one well in a long table."),
    Key("column", text, "The name or number of the column that holds the readings."),
    Key("time_column", text, "The name or number of the column that holds the times."),
    Key("unit", text, "The unit of `values`, or of a file that does not say."),
    Key("time_unit", unit, "The unit of `times`, or of a file's elapsed times if it does not say.", TIME),
    Key(
        "time_offset", number, "Added to elapsed times.", TIME, ANY, nature=Nature.MOVES_CLOCK | Nature.ALWAYS_POSSIBLE
    ),
    Key("date_order", choice, "The order of day, month and year.", choices=("dmy", "mdy", "ymd")),
    Key("decimal", choice, "The decimal mark, if numbers such as 1,234 leave it open.", choices=("point", "comma")),
    Key("start", clock, "The clock time of t = 0."),
    Key("stop", clock, "The clock time at which the series ends."),
    Key(
        "event",
        event,
        "The number of the slug event to use, or `all` for a test of each.",
        range=Range('1 or more, or "all"', 1),
    ),
    Key("static", deferred, "The undisturbed reading: a value, a `[from, to]` to average, or `auto`."),
    Key("barometer", text, "The path of a barometer's file."),
    Key("barometer_column", text, "The barometer's `column`."),
    Key("barometer_unit", text, "The barometer's `unit`."),
    Key("vented", flag, "The reading is already free of air pressure. Absent: only if the file shows it."),
    Key(
        "barometric_efficiency",
        number,
        "The fall in level per rise in air pressure.",
        range=Range("from 0 to 1", 0, 1),
        scale=lambda c: 1,
        nature=Nature.MOVES_LEVEL | Nature.ALWAYS_POSSIBLE,
    ),
    Key(
        "density",
        number,
        "Of the water in kg/m³, to turn a pressure into a level.",
        range=Range("from 900 to 1400 (kg/m3)", 900, 1400),
    ),
    Key(
        "trend",
        number,
        "The background rise in level per time.",
        VELOCITY,
        ANY,
        scale=lambda c: c.peak / c.time(1),
        nature=Nature.MOVES_LEVEL | Nature.ALWAYS_POSSIBLE,
    ),
    Key("dips", text, "The path of a file of manual readings, to which the logger's level and drift are tied."),
    Key(
        "background", deferred, "`[from, to]`: a time at rest, which shows the trend, air response and tides to remove."
    ),
    Key("jacob_correction", flag, "Replace s by s - s²/2b, for an unconfined aquifer's thinning."),
    Key("thin", flag, "Thin a dense record evenly in log time."),
]
# Those that are options of `record` too.
OF_A_RECORD = [key for key in DATA if key.name not in ("file", "times", "values", "weight")]
