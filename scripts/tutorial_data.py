"""Write the tutorial's synthetic readings: the model's values for known properties, with seeded noise.

Usage: python scripts/tutorial_data.py
"""

from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
from scipy.integrate import quad
from scipy.special import exp1

import wellcalc

FOLDER = Path(__file__).parent.parent / "configs" / "tutorial"
PUMPING = {"aquifer.conductivity": 15, "aquifer.specific_storage": 2e-5, "aquitard.resistance": "900 d"}
SLUG = {"aquifer.conductivity": 1.2, "aquifer.specific_storage": 1e-4}
SUPPLY = {
    "aquifer.conductivity": 4,
    "aquifer.specific_storage": 3e-5,
    "well.PW-4.skin_factor": 2,
    "well.PW-4.loss_coefficient": 0.04,
}
MINUTES = [0.5, 0.75, 1, 1.5, 2, 3, 4, 5, 7, 10, 15, 20, 30, 40, 50, 70, 100, 150, 200, 300, 400, 500, 700, 1000, 1440]
SECONDS = [1, 2, 3, 4, 6, 8, 10, 12, 15, 20, 25, 30, 35, 40, 45, 50, 60, 70, 80, 90, 100, 120, 140, 160, 180, 210, 240]


def write_logger_file() -> None:
    """A pumped well's level by Theis's formula: T = 250 m2/d, S = 2e-4, a radius of 0.15 m and 10 L/s from 09:30."""
    minutes = np.arange(-10, 241)
    days = np.maximum(minutes, 1e-9) / 1440
    drawdown = 864 / (4 * np.pi * 250) * exp1(0.15**2 * 2e-4 / (4 * 250 * days)) * (minutes > 0)
    levels = np.random.default_rng(1).normal(14.2 - drawdown, 0.003)
    clock = (datetime(2024, 5, 17, 9, 30) + timedelta(minutes=int(each)) for each in minutes)
    rows = [f"{moment:%Y-%m-%d,%H:%M:%S},{level:.3f},9.5" for moment, level in zip(clock, levels, strict=True)]
    lines = ["# Synthetic data, not measurements.", "Date,Time,Level [m],Temperature [C]", *rows, ""]
    (FOLDER / "pw2_logger.csv").write_text("\n".join(lines))


def write_creek_files() -> None:
    """By Hunt's (1999) integral: T = 600 m2/d, S = 0.08, a creek at x = 120 m with 5 m/d, and 25 L/s for three days."""
    T, S, distance, conductance, rate = 600, 0.08, 120, 5, 25 * 86.4

    def drawdown(x: float, y: float, days: float) -> float:
        def theis(across: float) -> float:
            return exp1((across**2 + y**2) * S / (4 * T * days))

        def image(share: float) -> float:
            return np.exp(-share) * theis(distance + abs(x - distance) + 2 * T * share / conductance)

        return rate / (4 * np.pi * T) * (theis(x) - quad(image, 0, np.inf)[0]) if days > 0 else 0.0

    since, random = (
        np.array([0.5, 1, 1.5, 2, 3, 4, 6, 8, 10, 12, 16, 20, 24, 30, 36, 42, 48, 60, 72]),
        np.random.default_rng(2),
    )
    hours = np.append(since, 72 + since)
    for name, x, y in (("near", 45, 0), ("far", 150, 20)):
        exact = [drawdown(x, y, t / 24) - drawdown(x, y, t / 24 - 3) for t in hours]
        rows = [
            f"{t:g},{value + 0.0:.3f}" for t, value in zip(hours, random.normal(exact, 0.003).round(3), strict=True)
        ]
        lines = ["# Synthetic data, not measurements.", "time [h],drawdown [m]", *rows, ""]
        (FOLDER / f"creek_{name}.csv").write_text("\n".join(lines))


def write_supply_files() -> None:
    """A step test, and three days' pumping with its recovery, as depths to water. The rate is noted every few hours."""
    random = np.random.default_rng(3)
    noted = [0, 60, 120, 240, 480, 720, *range(1080, 4320, 360)]
    rates = [[minute, round(random.normal(6, 0.06), 2)] for minute in noted]
    lines = ["# Synthetic data, not measurements.", "time [min],rate [L/s]", *(f"{t},{q}" for t, q in rates), ""]
    (FOLDER / "supply_rates.csv").write_text("\n".join(lines))
    in_a_step = [1, 2, 3, 5, 7, 10, 15, 20, 30, 40, 50, 60]
    long = [*MINUTES[2:-2], 900, *range(1080, 4321, 180)]
    for test, minutes in (
        ("step", [start + t for start in (0, 60, 120, 180) for t in in_a_step]),
        ("long", long + [4320 + t for t in (*MINUTES[2::2], 2160, 2880, 4320)]),
    ):
        settings = SUPPLY | {"times.values": minutes}
        drawdowns = wellcalc.drawdown(FOLDER / "supply.toml", set=settings, test=test)["PW-4"]
        rows = [f"{t:g},{depth:.2f}" for t, depth in zip(minutes, random.normal(12.4 + drawdowns, 0.01), strict=True)]
        lines = ["# Synthetic data, not measurements.", "time [min],depth to water [m]", "0,12.40", *rows, ""]
        (FOLDER / f"supply_{test}.csv").write_text("\n".join(lines))


def main() -> None:
    write_logger_file()
    write_creek_files()
    write_supply_files()
    random = np.random.default_rng(0)
    for name, truth, times, noise, header, files in (
        ("pumping", PUMPING, MINUTES + [1440 + t for t in MINUTES[2::2]], 0.003, "time [min],drawdown", ("OW1", "OW2")),
        ("slug", SLUG, SECONDS, 0.002, "time [s],displacement", ("well",)),
    ):
        table = wellcalc.drawdown(wellcalc.load(FOLDER / f"{name}.toml", truth | {"times.values": times}))
        for column in files:
            rows = [f"{t:g},{value:.3f}" for t, value in zip(times, random.normal(table[column], noise), strict=True)]
            lines = ["# Synthetic data, not measurements.", f"{header} [m]", *rows, ""]
            (FOLDER / f"{'mw3' if column == 'well' else column.lower()}.csv").write_text("\n".join(lines))


if __name__ == "__main__":
    main()
