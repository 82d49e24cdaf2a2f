"""Write the synthetic readings of the sites in configs/site: the model's values for known properties, with noise.

Usage: python scripts/site_data.py
"""

from pathlib import Path

import numpy as np

import wellcalc

FOLDER = Path(__file__).parent.parent / "configs" / "site"
CONDUCTIVITIES = {"MW-1": 1.2, "MW-2": 3.1, "MW-3": 0.35, "MW-4": 5.4, "MW-5": 0.8, "MW-6": 0.12}  # m/d
SUPPLY = {
    "aquifer.conductivity": 8,
    "aquifer.specific_storage": 2e-5,
    "well.PW-1.skin_factor": 2,
    "well.PW-1.loss_coefficient": 0.004,
}
STEP = [1, 2, 3, 5, 7, 10, 15, 20, 30, 40, 50, 60, 80, 100]  # minutes
LONG = [1, 2, 3, 5, 7, 10, 15, 20, 30, 45, 60, 90, 120, 180, 240, 360, 480, 720, 960, 1440, 2160, 2880]
RANDOM = np.random.default_rng(0)


def write(file: str, header: str, times: np.ndarray, values: np.ndarray, noise: float) -> None:
    rows = [f"{time:.8g},{value:.3f}" for time, value in zip(times, RANDOM.normal(values, noise), strict=True)]
    (FOLDER / file).write_text("\n".join(["# Synthetic data, not measurements.", header, *rows, ""]))


def slug_tests() -> None:
    for number, (well, conductivity) in enumerate(CONDUCTIVITIES.items(), 1):
        times = np.unique(np.round(np.arange(1, 81) * 2 / conductivity, 1))
        for kind in ("falling", "rising"):
            # Repeated tests of one well seldom agree to better than some per cent.
            truth = {"aquifer.conductivity": conductivity * RANDOM.lognormal(0, 0.05), "aquifer.specific_storage": 1e-4}
            table = wellcalc.drawdown(FOLDER / "slugs.toml", test=f"{well} {kind}", set=truth | {"times.values": times})
            write(f"mw{number}_{kind}.csv", "time [s],displacement [m]", times, table[well], 0.001)


def supply_tests() -> None:
    for test, times, files, noise in (
        ("step", [start + t for start in (0, 100, 200, 300) for t in STEP], {"PW-1": "step_pw1.csv"}, 0.005),
        ("long", LONG + [2880 + t for t in LONG[3:-2:2]], {"MW-1": "long_mw1.csv", "P-2": "long_p2.csv"}, 0.005),
        ("slug", np.arange(1, 61) / 500, {"MW-1": "slug_mw1.csv"}, 0.002),
    ):
        table = wellcalc.drawdown(FOLDER / "supply.toml", test=test, set=SUPPLY | {"times.values": times})
        for name, file in files.items():
            header = f"time [min],{'displacement' if test == 'slug' else 'drawdown'} [m]"
            write(file, header, np.array(times), table[name], noise)


if __name__ == "__main__":
    slug_tests()
    supply_tests()
