"""Redraw the manual's pictures of the workbench, by using it in Chromium on the tutorial's synthetic tests.

Usage: python scripts/workbench_pictures.py
"""

import io
import os
import shutil
import sys
import tempfile
import warnings
from pathlib import Path

from PIL import Image

import wellcalc

ROOT = Path(__file__).resolve().parent.parent
FOLDER = ROOT / "docs" / "pictures"
PICTURES = ("workbench-match", "workbench-describe", "workbench-record", "workbench-decide")
COLOURS = 200  # which keep a picture under 60 kB
LOGGER_TEST = """title = "PW-2 (synthetic data)"
[units]
time = "min"
rate = "L/s"
[well]
name = "PW-2"
radius = 0.15
data = "pw2_logger.csv"
[test]
rate = 10
start = "2024-05-17 09:30"
"""


def keep(tab, name: str) -> None:
    tab.page.mouse.move(0, 0)
    tab.page.evaluate("document.activeElement.blur()")
    picture = Image.open(io.BytesIO(tab.page.screenshot())).convert("RGB")
    path = FOLDER / f"{name}.png"
    picture.quantize(COLOURS, Image.Quantize.MEDIANCUT, dither=Image.Dither.NONE).save(path, optimize=True)
    print(path.relative_to(ROOT))


def main() -> None:
    sys.path.append(str(ROOT / "tests" / "workbench"))
    from workbench_driver import Browser, Running

    warnings.simplefilter("ignore", wellcalc.WellcalcWarning)
    with tempfile.TemporaryDirectory() as folder, Browser() as browser:
        for name in ("pumping.toml", "ow1.csv", "ow2.csv", "pw2_logger.csv"):
            shutil.copy(ROOT / "configs" / "tutorial" / name, folder)
        os.chdir(folder)
        tab = browser.tab(Running("pumping.toml").address)
        tab.choose("Type of aquifer", "leaky")
        tab.go("Describe")
        keep(tab, "workbench-describe")
        tab.go("Match")
        tab.press("Fit")
        keep(tab, "workbench-match")
        tab.go("Decide")
        tab.fill({"decision.at": "20 yr", "limit of OW2": "1.5"})
        tab.press("Find the yield")
        keep(tab, "workbench-decide")

        Path("pw2.toml").write_text(LOGGER_TEST)
        tab = browser.tab(Running("pw2.toml").address)
        tab.go("Record")
        keep(tab, "workbench-record")
        os.chdir(ROOT)


if __name__ == "__main__":
    main()
