"""How deep the pump must hang, from the lowest level that is expected in the well. Depths count from the datum."""

import math
from typing import NamedTuple

from ...result import LOW
from ...units import LENGTH, RATE
from ..yields.answer import Yield
from ..yields.question import LIMIT
from .figures import Figure

SUBMERGENCE = 3.0  # m of water over the intake: the ten feet that are customary against vortices and cavitation


class Setting(NamedTuple):
    """In SI."""

    rate: float  # that it is for
    static: float
    lowest: float  # the level at that rate, in the worst ground within the range
    shallowest: float  # for the intake; a whole number of the scenario's unit of length
    screen_top: float | None  # None if it is not known to lie below the static level
    stated: float | None  # the scenario's own depth of the pump


def safe_end(by_model: Yield) -> float:
    """The low end of a lone well's range, or else its rate."""
    low = by_model[LOW][0] if LOW in by_model.units else None
    return by_model.solution.rate if low is None else float(low) * by_model.study.units[RATE].size


def pump_setting(by_model: Yield, rate: float, on_the_line: float = 0.0) -> Setting | None:
    """For a `rate` of up to the low end of the range; None if the static level is not known.

    At that low end, the worst ground takes the level as far as the fitted ground does at the yield itself. The late
    line's drawdown at the `rate` counts if that is more.
    """
    study, solution = by_model.study, by_model.solution
    site, well, unit = study.site, study.well, study.units[LENGTH].size
    static = site.static_depth(well)
    if static is None or rate <= 0:
        return None
    own_limits = [target for target in by_model.targets if target.column == 0 and target.kind == LIMIT]
    shortfall = max((solution.shares.shortfall(target, solution.rate) for target in own_limits), default=0.0)
    drawdown = max((float(solution.effect(0).max()) + shortfall) * rate / safe_end(by_model), on_the_line)
    top = site.ground.top
    lowest = top + static + drawdown
    screen_top, _ = site.interval(well)
    return Setting(
        rate=rate,
        static=top + static,
        lowest=lowest,
        shallowest=math.ceil(round((lowest + SUBMERGENCE) / unit, 3)) * unit,
        screen_top=top + screen_top if screen_top > static else None,
        stated=well.pump_depth,
    )


def setting_figures(setting: Setting, by_model: Yield) -> list[Figure]:
    units = by_model.study.units
    is_in_screen = setting.screen_top is not None and setting.shallowest > setting.screen_top
    remark = "below the screen's top" if is_in_screen else None
    return [
        Figure("recommended_rate", "Recommended rate", setting.rate, units[RATE]),
        Figure("static_level", "Depth of the static level", setting.static, units[LENGTH]),
        Figure("lowest_level", "Depth of the lowest level expected", setting.lowest, units[LENGTH]),
        Figure("shallowest_intake", "Least depth of the pump's intake", setting.shallowest, units[LENGTH], remark),
    ]
