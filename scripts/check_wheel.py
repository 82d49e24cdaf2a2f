"""Build the wheel, install it outside the checkout, and drag a curve in the workbench that it serves.

Usage: python scripts/check_wheel.py
The libraries are those of this environment. Chromium must be installed.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def main() -> None:
    sys.path.append(str(ROOT / "tests" / "workbench"))
    from workbench_driver import Browser

    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        subprocess.run(
            [sys.executable, "-m", "pip", "install", "-q", "--no-deps", "--target", folder / "lib", ROOT], check=True
        )
        job = shutil.copytree(ROOT / "configs" / "tutorial", folder / "job")
        installed = {"cwd": job, "env": os.environ | {"PYTHONPATH": str(folder / "lib")}, "text": True}
        source = subprocess.check_output(
            [sys.executable, "-c", "import wellcalc; print(wellcalc.__file__)"], **installed
        )
        assert Path(source.strip()).is_relative_to(folder), source

        command = [sys.executable, "-m", "wellcalc", "open", "pumping.toml", "--no-browser"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, **installed) as server, Browser() as browser:
            try:
                tab = browser.tab(server.stdout.readline().strip())
                tab.drag((10, 0.3), (20, 0.4))
                tab.press("Save")
            finally:
                server.terminate()
        assert not tab.faults, tab.faults
        assert "conductivity" in tomllib.loads((job / "pumping.toml").read_text(encoding="utf-8"))["aquifer"]
    print("The workbench runs from the wheel.")


if __name__ == "__main__":
    main()
