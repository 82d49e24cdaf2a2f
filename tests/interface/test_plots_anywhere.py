"""Plots come out whatever the user's notebook or matplotlib settings are."""

import io
import os

import matplotlib
import PIL.Image
from command_line import QUICK, process

import wellcalc

SITE = {
    "aquifer": {"transmissivity": 100, "storativity": 2e-4},
    "test": {"rate": 500},
    "observation": [{"name": "50% #1_$", "distance": 30}],
}


def test_a_notebook_is_offered_the_picture():
    picture = PIL.Image.open(io.BytesIO(wellcalc.drawdown(SITE).plot()._repr_png_()))
    assert picture.format == "PNG" and picture.convert("L").getextrema() == (0, 255)


def test_the_command_plots_under_a_notebooks_backend_and_tex(tmp_path):
    (tmp_path / "matplotlibrc").write_text("text.usetex: True\n")
    environment = os.environ | {"MPLBACKEND": "module://matplotlib_inline.backend_inline"}
    done = process("drawdown", *QUICK, "-r", 30, "--plot", "a.png", cwd=tmp_path, env=environment)
    assert done.returncode == 0 and (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")


def test_tex_changes_neither_a_figure_nor_a_report():
    def saved():
        wellcalc.drawdown(SITE).plot().savefig(buffer := io.BytesIO(), bbox_inches="tight")
        return buffer.getvalue()

    plain = saved()
    with matplotlib.rc_context({"text.usetex": True, "text.parse_math": False}):
        assert saved() == plain
        assert "image/svg+xml" in wellcalc.report(SITE).text
        assert matplotlib.rcParams["text.usetex"]
