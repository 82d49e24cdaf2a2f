"""Time the workbench in Chromium on synthetic tests: dragging a curve, and zooming a million readings.

Usage: python scripts/benchmark_workbench.py
The times are by the clock, since that is what a user feels. Run it on an idle machine.
"""

import os

os.environ.setdefault("OMP_NUM_THREADS", "1")  # as the command does

import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

import wellcalc

sys.path.append(str(Path(__file__).resolve().parent.parent / "tests" / "workbench"))
from workbench_driver import Browser, Running, Tab, chromium_path

TIMES = np.geomspace(0.5, 3000, 100).round(3).tolist()  # min
TEST = """[units]
time = "min"
rate = "L/s"
conductivity = "m/d"
[test]
rate = 12
[well]
radius = 0.15
casing_radius = 0.1
"""
AQUIFER = "[aquifer]\nthickness = 30\nconductivity = 15\nspecific_storage = 2e-5\n"
LAYERS = """[[layer]]
thickness = 12
conductivity = 8
specific_storage = 1e-5
specific_yield = 0.2
[[layer]]
thickness = 4
resistance = "1000 d"
[[layer]]
thickness = 14
conductivity = 60
specific_storage = 5e-6
"""
GROUNDS = {
    "leaky aquifer": AQUIFER + '[aquitard]\nresistance = "900 d"\n',
    "unconfined, partly screened": "screen = [20, 28]\n" + AQUIFER + "specific_yield = 0.2\nanisotropy = 0.2\n",
    "three layers, partly screened": "screen = [20, 28]\n" + LAYERS,
}
SECONDS = 4  # of each gesture

# A hand that moves in every frame. It gives the frames that the page drew in a second, and the times of its requests.
GESTURE = """async ([seconds, view]) => {
  const plot = document.querySelector(".plot"), { left, top } = plot.getBoundingClientRect();
  performance.clearResourceTimings();
  performance.setResourceTimingBufferSize(10000);
  const start = performance.now();
  let frames = 0;
  for (let elapsed = 0; elapsed < seconds; elapsed = (performance.now() - start) / 1000, frames++) {
    const turn = 2 * Math.PI * elapsed / seconds, at = { clientX: left + 400, clientY: top + 200 };
    const circling = { clientX: at.clientX + 90 * Math.sin(turn), clientY: at.clientY + 30 * Math.cos(turn) };
    plot.dispatchEvent(
      view === "match"
        ? new PointerEvent("pointermove", circling)
        : new WheelEvent("wheel", { ...at, deltaY: turn < Math.PI ? -20 : 20 }),
    );
    await new Promise(requestAnimationFrame);
  }
  const requests = performance.getEntriesByType("resource").filter(({ name }) => name.endsWith(`view/${view}`));
  return [frames / seconds, requests.map(({ duration }) => duration)];
}"""
LAST_ANSWER = 'performance.getEntriesByType("resource").findLast(({ name }) => name.endsWith("view/match")).duration'


def matched_test(folder: Path, ground: str) -> Path:
    """With two observations of 100 readings each, which the model itself gives."""
    path = folder / "match.toml"
    places = {name: f'[[observation]]\nname = "{name}"\ndistance = {name[1:]}\ndepth = 24\n' for name in ("r25", "r70")}
    path.write_text(TEST + ground + "".join(places.values()))
    model = wellcalc.drawdown(path, set={"times.values": TIMES})
    readings = {
        name: f'data = {{ times = {TIMES}, values = {model[name].round(3).tolist()}, unit = "m" }}\n' for name in places
    }
    path.write_text(TEST + ground + "".join(places[name] + readings[name] for name in places))
    return path


def long_record(folder: Path) -> Path:
    seconds = np.arange(1_000_000)
    levels = 20 - 0.3 * np.log1p((seconds - 86400).clip(0)) + np.random.default_rng(0).normal(0, 2e-3, len(seconds))
    np.savetxt(folder / "long.csv", np.c_[seconds, levels], "%d,%.4f", header="time [s],level [m]", comments="")
    (folder / "long.toml").write_text(TEST + 'data = { file = "long.csv", time_offset = "-1 d", vented = true }\n')
    return folder / "long.toml"


def report(name: str, tab: Tab, view: str, then: Callable[[], str] = str) -> None:
    frames, requests = tab.page.evaluate(GESTURE, [SECONDS, view])
    print(
        f"| {name} | {frames:.0f} | {np.median(requests):.0f} | {np.quantile(requests, 0.95):.0f} | {then()} |",
        flush=True,
    )


def letting_go(tab: Tab) -> str:
    """The time of the answer that follows, which has the scenario's own tolerance."""
    tab.page.mouse.up()
    tab.rest()
    return f"{tab.page.evaluate(LAST_ANSWER):.0f}"


def main() -> None:
    if not chromium_path():
        print("The workbench is not timed, since Chromium is not installed.")
        return
    warnings.simplefilter("ignore", wellcalc.WellcalcWarning)
    print("| gesture | frames a second | answer, median [ms] | 95 % within [ms] | on letting go [ms] |")
    print("| --- " * 5 + "|")
    with Browser() as browser:
        for name, ground in GROUNDS.items():
            with tempfile.TemporaryDirectory() as folder:
                server = Running(matched_test(Path(folder), ground))
                tab = browser.tab(server.address)
                tab.page.mouse.move(400, 300)
                tab.page.mouse.down()
                report(f"drag: {name}", tab, "match", partial(letting_go, tab))
                tab.page.close()
                server.stop()
        with tempfile.TemporaryDirectory() as folder:
            server = Running(long_record(Path(folder)))
            started = time.perf_counter()
            tab = browser.tab(f"{server.address}#record")
            opened = time.perf_counter() - started
            report("zoom: a million readings", tab, "trace")
            print(f"\nThe million readings are on view {opened:.1f} s after the page is opened.")
            tab.page.close()
            server.stop()


if __name__ == "__main__":
    main()
