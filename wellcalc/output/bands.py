"""A forecast's range as a band, with the readings and the end of the test."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..result import HIGH, LOW, Band
from .figures import reading_look

_SHADE = {"alpha": 0.18, "linewidth": 0}


def draw_band(panel: Any, band: Band, name: str, place: int, colour: str) -> None:
    """Of one curve, which is the `place`th of its figure."""
    time, low, high = (band.table[key].astype(float) for key in ("time", f"{name} {LOW}", f"{name} {HIGH}"))
    panel.fill_between(time, low, high, color=colour, **_SHADE)
    if name in band.readings:
        times, readings = band.readings[name]
        panel.plot(times, readings, **reading_look(place, len(times)) | {"color": colour})


def explain_band(panels: Sequence[Any], band: Band, colour: str = "0.3") -> None:
    """Mark the end of the test, and make the legend's entries."""
    if band.readings:
        label = "readings, scaled to this pumping" if band.is_scaled else "readings"
        panels[-1].plot([], [], label=label, **reading_look(0, 1) | {"color": "0.3"})
    panels[-1].fill_between([], [], [], color=colour, label="95 % range", **_SHADE)
    if band.tested_until < np.max(band.table["time"]):
        for panel in panels:
            label = "end of the test" if panel is panels[-1] else ""
            panel.axvline(band.tested_until, color="0.4", linestyle=":", linewidth=1, label=label)
