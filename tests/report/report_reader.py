"""Running `wellcalc report` on a synthetic test, and reading the page back with an HTML parser."""

import base64
import re
from html.parser import HTMLParser
from pathlib import Path

import numpy as np
from click.testing import CliRunner
from scipy.special import exp1

from wellcalc.cli import main

CONFIGS = Path(__file__).parents[2] / "configs"
MINUTES = np.geomspace(1, 1000, 20)
TEST = """title = "Test"
[units]
time = "min"
rate = "m3/d"
transmissivity = "m2/d"
[test]
rate = 500  # from the meter
[[observation]]
name = "OW1"
distance = "100 ft"
data = { file = "levels.csv", static = 4.0, trend = "0.1 m/d" }
"""


_PLAIN = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻−", "0123456789--", ",*")


def number(text):
    return float(text.translate(_PLAIN).replace(" × 10", "e"))


def theis(days, r=30.48, Q=500):
    return Q / (4 * np.pi * 100) * exp1(r**2 * 1e-4 / (4 * 100 * days))


class Page(HTMLParser):
    def __init__(self, source):
        super().__init__()
        self.tags, self.attributes, self.text, self.rows, self.in_cell = set(), [], "", [], False
        self.ends = []
        self.bullets = {}  # by the title of each section, the lines of all its lists
        self.inside = self.title = ""
        self.feed(source)

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self.inside = tag
        self.attributes += attrs
        self.rows += [[]] if tag == "tr" else []
        if tag in ("td", "th"):
            self.rows[-1].append("")
            self.in_cell = True

    def handle_endtag(self, tag):
        self.inside = ""
        self.ends += [len(self.rows)] if tag == "table" else []
        self.in_cell &= tag not in ("td", "th")

    def handle_data(self, data):
        self.text += data
        if self.inside == "h2":
            self.title = re.sub(r"^(\d+|Appendix \w\.) ", "", data)
            self.bullets[self.title] = []
        if self.inside == "li":
            self.bullets[self.title].append(data)
        if self.in_cell:
            self.rows[-1][-1] += data

    def row(self, first):
        return next(row[1:] for row in self.rows if row[0] == first)

    def table(self, *headers):
        """The rows below those headers, up to the next table."""
        first = next(at for at, row in enumerate(self.rows) if row[: len(headers)] == list(headers))
        return self.rows[first + 1 : min(end for end in self.ends if end > first)]

    def before(self, words):
        return self.text[: self.text.rindex(words)]

    def pictures(self):
        return [
            base64.b64decode(value.partition(",")[2]).decode()
            for name, value in self.attributes
            if name == "src" and "svg" in value[:20]
        ]


def run(*arguments, **options):
    return CliRunner().invoke(main, ["report", *map(str, arguments)], catch_exceptions=False, **options)


def report(*arguments, **options):
    result = run(*arguments, **options)
    assert result.exit_code == 0, result.stderr
    return Page(result.stdout)


def write_test(folder):
    days = MINUTES / 1440
    rows = np.column_stack([MINUTES, 4 + theis(days) - 0.1 * days])
    np.savetxt(folder / "levels.csv", rows, "%.5f", ",", header="time [min],depth to water [m]", comments="")
    (folder / "test.toml").write_text(TEST)
    return folder / "test.toml"
