"""Finding the rate at which a limit binds or a drawdown is reached."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...errors import InputError
from ...forecast.depletion import TOTAL
from ...forecast.peak_times import peak_times
from ...frontend import option
from ...response.steady_state import need_steady_state
from ...units import LENGTH, RATE
from .pumping import Scaled, Shares
from .question import DRY, LIMIT, REACH, Target

_RATES = np.append(0, np.geomspace(1e-15, 1e6, 85))  # m3/s, between which roots are looked for
_SLACK = 1e-7  # of a target's drawdown; near dryness the level is as steep as a square root


class Solution(NamedTuple):
    rate: float  # of the strongest scaled well
    binding: list[Target]  # several if they tie; none if the held wells alone reach everything
    scaled: Scaled

    def effect(self, column: int) -> np.ndarray:
        """By time, in one of `Target`'s columns."""
        return self.scaled.effect(self.rate, column)


def margin(scaled: Scaled, target: Target, rate: float) -> float:
    """What is left of a limit at the worst time, or the excess over a drawdown to reach, as a share of it."""
    used = scaled.effect(rate, target.column) / target.amount
    return float(used[-1] - 1 if target.kind == REACH else 1 - used.max())


def _roots(scaled: Scaled, target: Target) -> list[float]:
    """The rates at which a target is just met. Opposed wells and well loss can make it more than one."""
    from scipy.optimize import brentq

    met = np.array([margin(scaled, target, rate) >= 0 for rate in _RATES])
    return [
        brentq(
            lambda rate: margin(scaled, target, rate),
            _RATES[index],
            _RATES[index + 1],
            xtol=1e-300,
            rtol=1e-15,
            maxiter=500,
        )
        for index in np.flatnonzero(np.diff(met))
    ]


def own_rate(scaled: Scaled, target: Target) -> float:
    """The largest rate that keeps this limit alone, or the smallest that reaches this drawdown; inf if unbounded."""
    reach = target.kind == REACH
    if margin(scaled, target, _RATES[0 if reach else -1]) >= 0:
        return 0.0 if reach else math.inf
    roots = _roots(scaled, target)
    return min(roots, default=math.inf) if reach else max(roots, default=0.0)


def solve(shares: Shares, targets: Sequence[Target], end: float) -> Solution:
    """The smallest rate that meets all targets if some are to be reached, and otherwise the largest."""
    for part in shares.parts() if math.isinf(end) else ():
        need_steady_state(part, option("at", math.inf))
    tried = np.array([end])

    def with_times(times: np.ndarray) -> Solution:
        nonlocal tried
        tried = np.union1d(tried, times)
        return _best(Scaled(shares, tried), targets)

    def used(times: np.ndarray) -> np.ndarray:
        """What peaks depends on the rate, which falls as worse times are found."""
        found = with_times(times)
        rows = np.searchsorted(tried, times)
        sizes = [found.effect(each.column) / each.amount for each in targets]
        sizes += [np.abs(found.effect(place)) for place in shares.study.site.gauged]  # the table gives these too
        return np.column_stack(sizes)[rows]

    return with_times(peak_times(shares.study, end, used))


def _best(scaled: Scaled, targets: Sequence[Target]) -> Solution:
    reach = any(each.kind == REACH for each in targets)

    def allowed(rate: float) -> bool:
        return all(margin(scaled, each, rate) > -_SLACK for each in targets)

    if not reach and allowed(_RATES[-1]):
        raise InputError(
            f"{scaled.shares.study.origin.source}: no limit binds at any rate: by then the pumping is not felt at "
            f"{', '.join(dict.fromkeys(each.name for each in targets))}, or moves the level away from the limit. "
            f"Add a limit in or near a well, or lengthen {option('at')}. A limit on a rise is a negative drawdown."
        )
    if reach and allowed(0.0):
        return Solution(0.0, [], scaled)
    roots = [(rate, each) for each in targets for rate in _roots(scaled, each)]
    for rate in sorted((rate for rate, _ in roots), reverse=not reach):
        if allowed(rate):
            return Solution(rate, [each for root, each in roots if abs(root - rate) <= 1e-6 * rate], scaled)
    raise InputError(f"{scaled.shares.study.origin.source}: {_conflict(scaled, targets)}")


def describe(shares: Shares, target: Target) -> str:
    amount = shares.study.units.show(target.amount, target.dimension)
    if target.kind == DRY:
        return f"{target.name} running dry (at a drawdown of {amount})"
    if target.dimension == RATE:
        whose = "all the streams together" if target.name == TOTAL else target.name
        return f"the limit of {amount} on the loss from {whose}"
    return f"the {'limit' if target.kind == LIMIT else 'target'} of {amount} at {target.name}"


def total(shares: Shares, rate: float) -> str:
    """The scaled wells' rate in words."""
    shown = shares.study.units.show(rate * shares.in_all, RATE)
    return f"{shown} in all" if np.count_nonzero(shares.weights) > 1 else shown


def _conflict(scaled: Scaled, targets: Sequence[Target]) -> str:
    """Why no rate meets all the targets, and what to do."""
    shares, rates = scaled.shares, {each: own_rate(scaled, each) for each in targets}
    show = shares.study.units.show
    wanted = max((each for each in targets if each.kind == REACH), key=rates.__getitem__, default=None)
    tightest = min((each for each in targets if each.kind != REACH), key=rates.__getitem__, default=None)
    if tightest and not rates[tightest]:
        alone = show((1 - margin(scaled, tightest, 0)) * tightest.amount, tightest.dimension)
        verb, effect = ("avoids", "run it dry") if tightest.kind == DRY else ("avoids passing", f"give {alone} there")
        return (
            f"no rate {verb} {describe(shares, tightest)}: the held wells "
            f"alone {effect}. Ease the limit, lower their rates, or hold fewer wells."
        )
    if wanted and math.isinf(rates[wanted]):
        end = shares.study.units.when(scaled.times[-1])
        return (
            f"no rate reaches {describe(shares, wanted)} {end}: the pumping is not felt "
            f"there, or moves the level the other way. Lengthen {option('at')}, or move the wells nearer."
        )
    if wanted and tightest and wanted.amount >= shares.thickness:
        thickness = show(shares.thickness, LENGTH)
        return f"{describe(shares, wanted)} would run the aquifer dry: it is {thickness} thick. Ask for less."
    if wanted and tightest and rates[tightest] < rates[wanted]:
        gained = show(scaled.effect(rates[tightest], wanted.column)[-1], LENGTH)
        return (
            f"the targets cannot all be met: {describe(shares, wanted)} needs {total(shares, rates[wanted])}, but "
            f"{describe(shares, tightest)} allows only {total(shares, rates[tightest])}"
            f", which gives {gained} at {wanted.name}. Add or move wells, allow more time, or ease one of the two."
        )
    broken = ", ".join(describe(shares, each) for each in targets if margin(scaled, each, 0) < 0)
    return f"the targets cannot all be met: a rate large enough for {broken} breaks another. Ease one of them."
