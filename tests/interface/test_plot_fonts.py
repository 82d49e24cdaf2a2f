"""Names in any script are drawn with a font that has their letters, or warned of once."""

import io
import os
import subprocess
import sys
import tomllib
import warnings

import pytest
from command_line import SCENARIO, edited, run_in
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen

import wellcalc
from wellcalc.output.lettering import CROWDED_PLOT, MISSING_LETTERS

RARE = "\U00013000"  # a hieroglyph, which few machines can draw
NOWHERE = "\U000323af"  # the last of the Chinese letters of Unicode 15, which fewer can


def named(name):
    return edited(('"OW1"', f'"{name}"'), ("A small test", name), text=SCENARIO)


def synthetic_font(path, letter):
    pen = TTGlyphPen(None)
    pen.moveTo((0, 0)), pen.lineTo((500, 700)), pen.lineTo((900, 0)), pen.closePath()
    glyph, font = pen.glyph(), FontBuilder(1000)
    font.setupGlyphOrder([".notdef", "letter"])
    font.setupCharacterMap({ord(letter): "letter"})
    font.setupGlyf({".notdef": glyph, "letter": glyph})
    font.setupHorizontalMetrics({".notdef": (1000, 0), "letter": (1000, 0)})
    font.setupHorizontalHeader(ascent=800, descent=-200)
    font.setupNameTable({"familyName": "A Synthetic Sans", "styleName": "Regular", "psName": "ASyntheticSans"})
    font.setupOS2()
    font.setupPost()
    font.save(path)


@pytest.mark.skipif(sys.platform == "win32", reason="fonts are installed through the registry there")
def test_a_font_that_has_the_letters_is_used_from_python(tmp_path):
    (tmp_path / "fonts").mkdir()
    synthetic_font(tmp_path / "fonts" / "synthetic.ttf", RARE)
    (tmp_path / "site.toml").write_text(named(RARE), encoding="utf-8")
    program = "import wellcalc; f = wellcalc.drawdown('site.toml').plot(); f.savefig('a.pdf'); f.savefig('a.svg')"
    places = {"XDG_DATA_HOME": str(tmp_path), "MPLCONFIGDIR": str(tmp_path)}
    done = subprocess.run([sys.executable, "-c", program], cwd=tmp_path, env=os.environ | places, capture_output=True)
    assert done.returncode == 0 and b"Warning" not in done.stderr, done.stderr
    assert "LastResort" not in (tmp_path / "a.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize("kind", ["png", "svg", "pdf"])
def test_letters_that_no_font_has_are_warned_of_once_in_python(kind):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        wellcalc.drawdown(tomllib.loads(named(NOWHERE))).plot().savefig(io.BytesIO(), format=kind)
    assert [each.category for each in caught] == [wellcalc.WellcalcWarning]
    finding = caught[0].message.finding
    assert (finding.code, finding.figures["letters"], caught[0].filename) == ("missing-letters", [NOWHERE], __file__)


@pytest.mark.parametrize(
    "arguments", [["drawdown", "--plot", "a.png"], ["map", "--at", 1, "--plot", "a.svg"], ["report", "-o", "a.html"]]
)
def test_the_command_warns_of_them_once(tmp_path, arguments):
    result = run_in(tmp_path, *arguments[1:], text=named(NOWHERE), command=arguments[0])
    assert (result.exit_code, result.stderr.count(MISSING_LETTERS.action), "Glyph" in result.stderr) == (0, 1, False)


def test_a_report_tells_of_them_in_its_summary():
    result = wellcalc.report(tomllib.loads(named(NOWHERE)))
    (warning,) = [finding for finding in result.findings if finding.kind is MISSING_LETTERS]
    assert warning.text in result.text[: result.text.index('id="section-2"')]


def test_a_name_too_long_for_the_plot_is_warned_of_in_plain_words(tmp_path):
    flags = [part for distance in range(1, 8) for part in ("-r", distance)]
    result = run_in(tmp_path, "--plot", "a.png", *flags, text=edited(('"OW1"', f'"{"long name " * 30}x"')))
    assert result.exit_code == 0 and result.stderr.count("Warning") == result.stderr.count(CROWDED_PLOT.action) == 1
