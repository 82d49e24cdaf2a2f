"""Measuring a whole command, for the benchmarks."""

import subprocess
import sys


def process(*arguments: object) -> tuple[float, float]:
    """A fresh Python's CPU seconds and peak megabytes. A small go-between keeps the caller's own memory out."""
    script = (
        "import resource, subprocess, sys; subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True); "
        "used = resource.getrusage(resource.RUSAGE_CHILDREN); print(used.ru_utime + used.ru_stime, used.ru_maxrss)"
    )
    command = [sys.executable, "-c", script, sys.executable, *map(str, arguments)]
    seconds, peak = subprocess.run(command, capture_output=True, check=True).stdout.split()
    return float(seconds), float(peak) / (1e6 if sys.platform == "darwin" else 1e3)
