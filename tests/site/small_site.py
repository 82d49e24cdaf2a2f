"""A site whose readings follow Theis's formula, computed here."""

import numpy as np
from scipy.special import exp1

TIMES = np.geomspace(0.01, 2, 20)  # days
SITE = """\
# A comment that must survive.
title = "Two wells"

[aquifer]
thickness = 10

[[well]]
name = "A"
x = 100
y = 200

[[well]]
name = "B"
x = 130
y = 240

[[observation]]
name = "P.1"
x = 100
y = 220

[[test]]
name = "first"
well = "A"
rate = 500
readings = { B = "first_b.csv", "P.1" = "first_p.csv" }

[[test]]
name = "second one"
well = "B"
rate = 300
readings = { A = { file = "second_a.csv" } }
"""


def theis(rate, distance, times=TIMES, T=200.0, S=2e-4):
    return rate / (4 * np.pi * T) * exp1(distance**2 * S / (4 * T * np.asarray(times)))


def write_readings(path, times, values, header="time [d],drawdown [m]"):
    np.savetxt(path, np.column_stack((times, values)), "%.12g", ",", header=header, comments="")


def write_site(folder, text=SITE, second_T=200.0):
    """T is 200 m2/d and S is 2e-4, unless the second test is given a T of its own."""
    write_readings(folder / "first_b.csv", TIMES, theis(500, 50))
    write_readings(folder / "first_p.csv", TIMES, theis(500, 20))
    write_readings(folder / "second_a.csv", TIMES, theis(300, 50, T=second_T))
    (folder / "site.toml").write_text(text)
    return folder / "site.toml"
