"""How deep the pump must hang, from the lowest level that is expected in the well. Depths count from the datum."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from ...result import LOW
from ...units import LENGTH, RATE
from ..yields.answer import Yield
from ..yields.question import LIMIT
from .figures import Figure
from .long_test import LongTest

SUBMERGENCE = 3.0  # m of water over the intake: the ten feet that are customary against vortices and cavitation


class Setting(NamedTuple):
    """In SI."""

    rate: float  # that it is for
    static: float
    lowest: float  # the level at that rate, in the worst ground within the range
    shallowest: float  # for the intake; a whole number of the scenario's unit of length
    screen_top: float | None  # None if it is not known to lie below the static level
    stated: float | None  # the scenario's own depth of the pump
    reason: str  # for that rate, to follow "which is"


def _safe_end(by_model: Yield) -> float:
    """The low end of a lone well's range, rounded down as it is shown; or else its rate."""
    low = by_model.to_supported_digits()[LOW][0] if LOW in by_model.units else None
    return by_model.solution.rate if low is None else float(low) * by_model.study.units[RATE].size


def _recommended(by_model: Yield, test: LongTest, formulas: Mapping[str, float]) -> tuple[float, str]:
    """The least rate that anything gives, and why."""
    has_range = LOW in by_model.units and by_model[LOW][0] is not None
    rates = {"the low end of the model's range" if has_range else "the model's yield": _safe_end(by_model)}
    rates |= {f"the least that any method gives ({title})": rate for title, rate in formulas.items()}
    if not by_model.study.well.gives("loss_coefficient"):
        rates["the highest rate tested, since the well loss at a higher one is not known"] = test.study.schedule.peak
    reason = min(rates, key=rates.__getitem__)
    return rates[reason], reason


def pump_setting(
    by_model: Yield, test: LongTest, formulas: Mapping[str, float], line_per_rate: float = 0.0
) -> Setting | None:
    """For the recommended rate; None if there is none, or the static level is not known.

    `formulas` holds their yields by title, and `line_per_rate` is the late line's last drawdown over its rate.
    At the low end of the range, the worst ground takes the level as far as the fitted ground does at the yield itself.
    """
    study, solution = by_model.study, by_model.solution
    site, well, unit = study.site, study.well, study.units[LENGTH].size
    static = site.static_depth(well)
    rate, reason = _recommended(by_model, test, formulas)
    if static is None or rate <= 0:
        return None
    own_limits = [target for target in by_model.targets if target.column == 0 and target.kind == LIMIT]
    shortfall = max((solution.shares.shortfall(target, solution.rate) for target in own_limits), default=0.0)
    drawdown = rate * max((float(solution.effect(0).max()) + shortfall) / _safe_end(by_model), line_per_rate)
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
        reason=reason,
    )


def setting_figures(setting: Setting, by_model: Yield) -> list[Figure]:
    units = by_model.study.units
    is_in_screen = setting.screen_top is not None and setting.shallowest > setting.screen_top
    remark = "below the screen's top" if is_in_screen else None
    return [
        Figure("recommended_rate", "Recommended rate", setting.rate, units[RATE], setting.reason),
        Figure("static_level", "Depth of the static level", setting.static, units[LENGTH]),
        Figure("lowest_level", "Depth of the lowest level expected", setting.lowest, units[LENGTH]),
        Figure("shallowest_intake", "Least depth of the pump's intake", setting.shallowest, units[LENGTH], remark),
    ]
