"""Naming the stretches of a derivative.

The start of a record is set apart on physical grounds: casing storage, and the time before the cone of depression
has passed an observation. What follows is cut into level stretches, rises and falls, which are named by their order.
"""

import math
from itertools import groupby
from typing import NamedTuple

import numpy as np

from ...kinds import CONSTANT_RATE, LEAKY, UNCONFINED
from ...model.study import Study
from ...scenario.features import DOUBLE_POROSITY, aquifer_type, mentions
from .dimension import power_law
from .names import BARRIER, DELAYED, EARLY, FRACTIONAL, MEANINGS, NOISY, RADIAL, RECHARGE, SHORT, STORAGE, TRANSITION
from .stage import Stage
from .trend import CYCLE, FEWEST, Level, Trend, bins_of, late_turn, levels, line_over, means, trend_of
from .turns import name_turns, turns_of

_MOST_SWINGS = 4  # more than any aquifer's own response has


class Regime(NamedTuple):
    name: str
    first: int  # places among the stage's readings
    last: int
    transmissivity: float | None = None  # m2/s
    caveat: str = ""
    flow_dimension: float | None = None

    @property
    def meaning(self) -> str:
        return f"{MEANINGS[self.name]} {self.caveat}".strip()


def regimes_of(study: Study, stage: Stage, fall_expected: bool = False) -> list[Regime]:
    """In order of time. Readings between two regimes, where nothing can be shown, belong to none."""
    bins, everything = bins_of(np.log(stage.elapsed)), (0, len(stage.times) - 1)
    if bins.max() + 1 < FEWEST or stage.elapsed[-1] < 3 * stage.elapsed[0]:
        return [Regime(SHORT, *everything)]
    trend = trend_of(*(means(bins, each) for each in (np.log(stage.elapsed), stage.x, stage.specific)))
    response = means(bins, stage.change) / abs(stage.jump)
    if np.sum(trend.slope > 4 * trend.error) < 3:
        steady = stage.first and _is_steady(trend)
        return [Regime(RECHARGE, *everything, caveat="The level is steady.") if steady else Regime(NOISY, *everything)]
    names = _start(study, stage, trend, response)
    begin = len(names)
    # Leakage or drainage after casing storage can pass for a power law, and the scenario says which it has.
    explained = aquifer_type(study) in (LEAKY, UNCONFINED) and study.site.ground.flow_dimension == 2
    if stage.first and not explained and (law := power_law(trend, names.count(STORAGE), stage.in_well)):
        stored, first = np.searchsorted(bins, [names.count(STORAGE), law.first]).tolist()
        before = [Regime(STORAGE, 0, stored - 1), Regime(EARLY, stored, first - 1)]
        straight = Regime(FRACTIONAL, first, everything[1], flow_dimension=law.dimension)
        return [*(each for each in before[: 1 if stage.in_well else 2] if each.first <= each.last), straight]
    names += [""] * (len(trend.x) - begin)
    level = levels(trend, begin, len(names) - 1)
    turns = turns_of(trend, level, begin)
    if len(turns) > _MOST_SWINGS:
        return [Regime(NOISY, *everything, caveat="It swings to and fro: check the rate, tides and air pressure.")]
    drains = aquifer_type(study) == UNCONFINED or mentions(study, DOUBLE_POROSITY)
    # In radial flow the drawdown is ln(2.25 T t / r^2 S) times the derivative, plus twice any skin factor.
    sunken = drains | (response > (40 if stage.in_well else 18) * trend.slope)
    name_turns(trend, names, turns, sunken, even=not drains and not study.site.partially_screened)
    radial = [each for each in level if not any(names[each.first : each.last + 1])]
    if radial and not any(names[radial[-1].last :]) and (turn := late_turn(trend, radial[-1], fall_expected)):
        radial[-1], rises = turn
        names[radial[-1].last + 1 :] = [BARRIER if rises else RECHARGE] * (len(names) - radial[-1].last - 1)
    owners: list[str | Level] = list(names)
    for each in radial:
        owners[each.first : each.last + 1] = [each] * (each.last + 1 - each.first)
    found = []
    for owner, places in groupby(range(len(owners)), owners.__getitem__):
        first, last = np.flatnonzero(np.isin(bins, list(places)))[[0, -1]].tolist()
        if isinstance(owner, Level):
            found.append(
                Regime(RADIAL, first, last, 1 / (4 * math.pi * owner.slope), _caveat(trend, names, owner, begin))
            )
        elif owner:
            found.append(Regime(owner, first, last))
    named = max((each.last + 1 for each in found), default=0)
    if named < len(bins) and all(each.name in (STORAGE, EARLY) for each in found):
        rest = slice(bins[named], None)
        blurred = np.median(trend.error[rest]) > 0.05 * np.median(trend.slope[rest])
        found.append(Regime(NOISY if blurred else SHORT, named, len(bins) - 1))
    return found


def _is_steady(trend: Trend) -> bool:
    line = line_over(trend, slice(None))
    return bool(line and abs(line.slope) + 3 * line.slope_error < 0.005 * np.mean(trend.y))


def _start(study: Study, stage: Stage, trend: Trend, response: np.ndarray) -> list[str]:
    """The names of the first bins. `response` is the change in drawdown per change in rate."""
    elapsed, slope = np.exp(trend.clock), np.maximum(trend.slope, 0)
    well = study.well
    area = well.casing_area if study.test_type == CONSTANT_RATE and len(study.site.wells) == 1 else 0.0
    # In a well field, a later change may be another pump's, and a level that only goes on falling has that slope too.
    own_change = stage.first or len(study.site.wells) == 1
    if stage.in_well and own_change and not area and _starts_at_unit_slope(trend, response):
        area = 0.9 * np.min(elapsed[response > 0] / response[response > 0])
    # The casing disturbs the derivative by about 2 A s / (Q t), with s the mean of the drawdowns here and in the well.
    nearer = math.log(max(stage.distance / well.radius, 1)) if well.radius else 0.0
    disturbed = area * (response + nearer * slope) > 0.04 * elapsed
    stored = int(np.flatnonzero(disturbed)[-1]) + 1 if disturbed.any() else 0
    if stage.in_well and stored:
        return [STORAGE] * stored
    # Theis's derivative comes within a tenth of its level when the drawdown is twice that level.
    clear = np.flatnonzero(trend.slope > 4 * trend.error)[0]
    passed = (response > 2.1 * slope) & (np.arange(len(slope)) >= clear)
    arrived = int(passed.argmax()) if passed.any() else len(slope)
    if not (response < 2.1 * slope)[:arrived].any():
        arrived = 0
    return [STORAGE] * stored + [EARLY] * (arrived - stored)


def _starts_at_unit_slope(trend: Trend, response: np.ndarray) -> bool:
    """And leaves it, which a closed aquifer would not."""
    clear = np.flatnonzero((response > 5 * trend.noise) & (trend.slope > 4 * trend.error))[:3]
    if len(clear) < 2 or response[-1] < 2.5 * trend.slope[-1]:
        return False
    return bool(np.polyfit(trend.clock[clear], np.log(response[clear]), 1)[0] > 0.8 and (response > 0).any())


def _caveat(trend: Trend, names: list[str], level: Level, begin: int) -> str:
    following = next(filter(None, names[level.last + 1 :]), "")
    if TRANSITION in names[: level.first]:
        return "It follows a fall: if that came of leakage or a river, T is too high."
    if EARLY in names[begin : level.first]:
        return "The derivative was slow to level. A barrier close by would do that, and T would be twice this."
    if following == DELAYED:
        return "It comes before a dip, so its T is a rough one; trust a later level more."
    if following == TRANSITION:
        return "A lower level follows, so its T is that of the ground near the well or the screen."
    if following == BARRIER and trend.slope[level.last :].max() > 3 * level.slope:
        return "The rise after it is too great for one barrier. If this is the floor of a dip, T is far too high."
    if trend.clock[level.last] - trend.clock[level.first] >= 1.5 * CYCLE:
        return ""
    bias = {RECHARGE: ", and T may be too high", BARRIER: ", and T may be too low"}.get(following, "")
    return f"The stretch is short{bias}."
