"""Each peak, marked on the curve that it tops."""

from collections.abc import Sequence

from ..forecast.peaks import PeakTable
from . import typeset, words
from .curves import finished, level_panels
from .figures import Figure, line_look, literal, only_run


def peak_figure(runs: Sequence[tuple[str, PeakTable]], axes: str | None = None) -> Figure:
    table = only_run(runs, "table of peaks")
    study = table.study
    time, *curves = table.history().columns
    wells = {well.name for well in study.site.wells}
    figure, panels = level_panels(study, time, curves, wells, axes)
    for place, (curve, peak, when) in enumerate(zip(curves, table["peak"], table["time"], strict=True)):
        panel = panels[0 if curve.name in wells else -1]
        look = line_look(place)
        panel.plot(time.values, curve.values, label=literal(words.place_name(study, curve.name)), **look)
        if peak is not None:
            panel.plot(when, peak, "o", color=look["color"], fillstyle="none", clip_on=False)
    panels[-1].plot([], [], "o", color="0.3", fillstyle="none", label="peak")
    for panel in panels:
        panel.set_ylabel(typeset.with_unit(table.watched.quantity.capitalize(), table.units["peak"]))
    return finished(figure, panels, runs)
