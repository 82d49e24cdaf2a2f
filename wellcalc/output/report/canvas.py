"""A quick canvas for a report's pictures, which repeat most of their text: each piece is measured and drawn once."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg, RendererAgg
from matplotlib.figure import Figure

_MOST_STAMPS = 400  # of up to 150 kB each. The labels that repeat are among the first


@dataclass
class KnownTexts:
    """By the text, its font and the resolution; and the pixels also by its angle and colour."""

    sizes: dict[tuple[Any, ...], tuple[float, float, float]] = field(default_factory=dict)
    pixels: dict[tuple[Any, ...], np.ndarray] = field(default_factory=dict)


class _Renderer(RendererAgg):
    known: KnownTexts

    def get_text_width_height_descent(self, s: str, prop: Any, ismath: Any) -> tuple[float, float, float]:
        key = s, prop.copy(), ismath, self.dpi
        if key not in self.known.sizes:
            self.known.sizes[key] = super().get_text_width_height_descent(s, prop, ismath)
        return self.known.sizes[key]

    def draw_text(
        self, gc: Any, x: float, y: float, s: str, prop: Any, angle: float, ismath: Any = False, mtext: Any = None
    ) -> None:
        """Level or upright text is stamped at the nearest pixel. x and y count from the top left to its baseline."""
        key = s, prop.copy(), self.dpi, angle, gc.get_rgb()
        has_room = key in self.known.pixels or len(self.known.pixels) < _MOST_STAMPS
        if ismath or angle not in (0, 90) or gc.get_alpha() < 1 or not has_room:
            super().draw_text(gc, x, y, s, prop, angle, ismath, mtext)
            return
        length, height, descent = map(math.ceil, self.get_text_width_height_descent(s, prop, ismath))
        margin = height // 2 + 2  # for letters that reach beyond their box
        wide, high = length + 2 * margin, height + 2 * margin
        left, top = margin, margin + height - descent  # of the baseline's start, in the stamp
        if angle:
            wide, high, left, top = high, wide, top, wide - left
        if key not in self.known.pixels:
            stamp = RendererAgg(wide, high, self.dpi)
            ink = stamp.new_gc()
            ink.set_foreground(gc.get_rgb())
            stamp.draw_text(ink, left, top, s, prop, angle, mtext=mtext)
            self.known.pixels[key] = np.array(stamp.buffer_rgba())[::-1]
        self.draw_image(gc, round(x) - left, int(self.height) - (round(y) - top + high), self.known.pixels[key])


class ReportCanvas(FigureCanvasAgg):
    def __init__(self, figure: Figure, known: KnownTexts) -> None:
        super().__init__(figure)
        self._known = known
        self._renderers: dict[tuple[float, ...], _Renderer] = {}

    def get_renderer(self) -> RendererAgg:
        shape = *self.get_width_height(physical=True), self.figure.dpi
        if shape not in self._renderers:
            self._renderers[shape] = _Renderer(*shape)
            self._renderers[shape].known = self._known
        self.renderer = self._renderers[shape]
        return self.renderer
