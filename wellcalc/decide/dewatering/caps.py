"""What keeps the rates down: each well's screen and pump, and the limits that are asked for."""

import math
from collections.abc import Sequence

import numpy as np

from ...model.study import Study
from ...model.wells import Well
from ...response.each_well import response_to_each_well
from ...response.request import Points, Request
from ...response.simulate import Resolution, simulate_linear
from ...response.thinning import Thinning
from ...units import RATE
from ..yields.question import DRY, Target

# The shares of its screen that may drain in each well. The first with which the pit can be dried is taken, since a
# drained screen lets air and sand in, and the model is rough beside it. The last leaves water for the pump.
DRAINED_SHARES: tuple[float, ...] = (0.0, 0.5, 0.9)
_SCAN = np.linspace(0, 1, 33)  # twice over, it brackets a rate to a thousandth, within which an effect is straight
_NUDGE = 1e-6  # of the largest rate, for a slope


def down_to_pump(study: Study, well: Well) -> float:
    """The drawdown at which its pump draws air; inf if that is not known."""
    static = study.site.static_depth(well)
    if static is None or well.pump_depth is None or not well.has_level:
        return math.inf
    if (drawdown := well.pump_depth - study.site.ground.top - static) <= 0:
        raise well.fault("pump_depth", "is not below the static level.", "Check both: they are depths.")
    return drawdown


def _down_the_screen(study: Study, well: Well, drained: float) -> float:
    """The drawdown at which that share of its screen has drained; inf if that is not known."""
    site = study.site
    if not (well.has_level and site.ground.has_depth and (study.thins or site.static_depth(well) is not None)):
        return math.inf
    if (when_dry := site.drawdown_when_dry(well)) <= 0:
        raise well.fault("static_level", "lies below the screen, so the well is dry at rest.", "Check both.")
    top, bottom = site.interval(well)
    return when_dry - (1 - drained) * min(bottom - top, when_dry)


def screen_caps(study: Study, limits: Sequence[Target], drained: float) -> list[Target]:
    """How far each well may be drawn down. One with a limit of its own may drain as much of its screen as any."""
    limited = {limit.column for limit in limits}
    caps = []
    for number, well in enumerate(study.site.wells):
        by_screen = _down_the_screen(study, well, DRAINED_SHARES[-1] if number in limited else drained)
        if math.isfinite(drawdown := min(by_screen, down_to_pump(study, well))):
            caps.append(Target(DRY, well.name, number, drawdown))
    return caps


def is_at_pump(study: Study, cap: Target) -> bool:
    """Whether it is a well's pump that sets it, as against its screen or a limit."""
    return cap.kind == DRY and cap.amount == down_to_pump(study, study.site.wells[cap.column])


def shortfall_at(cap: Target, rates: np.ndarray) -> np.ndarray | float:
    """The drawdown that a fitted model is known to miss there. `rates` go by well, on their first axis."""
    if not (tested := cap.shortfall):
        return 0.0
    causing = rates[cap.column] if tested.is_own and cap.column < len(rates) else rates.sum(axis=0)
    return tested.drawdown * causing / tested.rate


class Gauges:
    """What any rates do at the wells, the observations and the streams, in `Target`'s columns.

    It is of a prepared field whose wells each pump 1 m3/s until the first of the `times`.
    """

    def __init__(
        self, field: Study, times: np.ndarray, limits: Sequence[Target], fixed: Resolution | None = None
    ) -> None:
        site = field.site
        depletes = any(limit.dimension == RATE for limit in limits)
        request = Request(Points.of(site, site.observations), depletion=depletes)
        self._site, self.times = site, times
        self._thinning = Thinning(field, request) if field.thins else None
        request = self._thinning.request if self._thinning else request
        resolution = simulate_linear(field, times, request, fixed).resolution
        self._linear = response_to_each_well(field, times, request, resolution)  # [time, column, well]
        by_stream = self._linear[:, request.columns(site).depletion]
        self._losses = np.concatenate([by_stream.sum(axis=1, keepdims=True), by_stream], axis=1)

    def shares_used(self, cap: Target, rates: np.ndarray) -> np.ndarray:
        """[time, trial]: how much of a cap is taken up by the rates [well, trial]."""
        site, column = self._site, cap.column
        if column >= len(site.places):
            effect = self._losses[:, column - len(site.places)] @ rates
        elif self._thinning:
            effect = self._thinning.level(column, lambda at: self._linear[:, at] @ rates)
        else:
            effect = self._linear[:, column] @ rates
        if column < len(site.wells):
            effect[0] += site.wells[column].loss(rates[column])
        return (effect + shortfall_at(cap, rates)) / cap.amount

    def first_row(self, cap: Target) -> np.ndarray:
        """By well: the share of a cap that 1 m3/s takes up at the stop, without thinning or well loss, which add."""
        places = len(self._site.places)
        effects = self._linear[0, cap.column] if cap.column < places else self._losses[0, cap.column - places]
        return effects / cap.amount

    def tangent(self, cap: Target, rates: np.ndarray, time: int, share: float) -> np.ndarray:
        """A row r, by well, such that r @ rates <= 1 keeps a cap to that `share`, as far as its effect is straight.

        These rates pass it, at the time of that number. They are scaled down until they just keep it, and the row is
        the tangent there (Veinott 1967). Where thinning only bends one linear effect, that is exact.
        """
        low, high = 0.0, 1.0
        for _ in range(2):
            scales = low + (high - low) * _SCAN
            used = self.shares_used(cap, np.outer(rates, scales))[time]
            past = max(int(np.argmax(used >= share)), 1)
            low, high = scales[past - 1 : past + 1]
        keeping = rates * np.interp(share, used[past - 1 : past + 1], [low, high])
        nudged = keeping[:, None] + _NUDGE * keeping.max() * np.eye(len(rates), len(rates) + 1)
        *with_more, as_it_is = self.shares_used(cap, nudged)[time]
        slopes = np.array(with_more) - as_it_is
        return slopes / (slopes @ keeping)
