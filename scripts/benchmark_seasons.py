"""CPU time of 7,300 daily cycles beside that of one. Run alone, or through benchmark.py."""

import os
import sys
import time
import tomllib
from pathlib import Path

os.environ.update(dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1"))

import wellcalc

CASE = Path(__file__).parent.parent / "tests" / "seasons" / "day-and-night.toml"
ONE_CYCLE = {"test.repeat": None, "times.values": [0.1, 0.3, 0.4, 0.45, 0.9, 1]}
MOST = 3  # times the time of one cycle


def best_time(changes: dict, peak: bool) -> float:
    """Each lap changes the transmissivity."""
    case, spent = tomllib.loads(CASE.read_text()), []
    for lap in range(30):
        scenario = wellcalc.load(case, changes | {"aquifer.transmissivity": 400 + lap})
        started = time.process_time()
        wellcalc.drawdown(scenario, peak=peak)
        spent.append(time.process_time() - started)
    return min(spent)


def main() -> int:
    missed = False
    for work, peak in (("day-and-night", False), ("day-and-night, --peak", True)):
        many, one = best_time({}, peak), best_time(ONE_CYCLE, peak)
        figures = f"{1000 * many:7.1f} ms | one cycle {1000 * one:.1f} ms | {many / one:.1f} x (at most {MOST})"
        print(f"{work:<40} {figures}{'   TARGET MISSED' * (many > MOST * one)}", flush=True)
        missed |= many > MOST * one
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
