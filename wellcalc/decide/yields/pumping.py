"""The drawdown at any constant rate. Flow is linear in the rate, so the model is solved once and then scaled."""

import math
from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...errors import suggest
from ...forecast.thinning import thinned, thinning_thickness
from ...forecast.times import whole_curve
from ...frontend import option
from ...kinds import CONSTANT_RATE
from ...log import Log
from ...model.schedule import Schedule
from ...model.study import Study
from ...model.wells import Pumping, Well
from ...response.simulate import Response, simulate
from ...response.steady_state import need_steady_state
from ...solvers.selection import prepare
from .question import Question

_PER_DECADE = 10  # times at which a peak is first looked for
_MAX_TIMES = 20_000


def _own_rate(pump: Pumping) -> float | None:
    """The strongest, if it has steps."""
    return Schedule.of(pump.steps).peak if pump.steps else pump.rate


def _lone_well(study: Study, question: Question, log: Log) -> Study:
    """The limits say whether it pumps or injects; if they are of both signs, its own rate does."""
    if question.held:
        raise study.refusal(f"{option('hold', question.held[0])} needs a well field. Leave it out.")
    own = math.copysign(1, _own_rate(study.test) or 1)
    signs = {math.copysign(1, each or 1) for each in (*question.limits.values(), *question.reach.values())} or {1}
    sign = own if own in signs else -own
    if own < 0 < sign:
        log.note("The scenario injects, but the yield pumps. To limit a rise, give it as a negative drawdown.")
    aside = ("steps", "duration", "drawdown", "displacement", "volume")
    if given := [study.test.label(name) for name in aside if study.test.gives(name)]:
        log.note(f"A yield is a constant rate from t = 0 on, so it sets aside {', '.join(given)}.")
    return replace(study, test=replace(study.test.without(*aside, "data"), type=CONSTANT_RATE, rate=sign))


def _well_field(study: Study, question: Question, log: Log) -> Study:
    names = [well.name for well in study.site.wells]
    for name in question.held:
        if name not in names:
            raise study.refusal(f"{option('hold', name)}: no well has that name. {suggest(name, names)}")
    scaled = [well for well in study.site.wells if well.name not in question.held]
    rates = _proportions(study, scaled, log)
    aside = [pump.label(name) for pump in (*scaled, study.test) for name in ("steps", "duration") if pump.gives(name)]
    if aside:
        by_steps = "; a well's largest step gives its share" if any(well.steps for well in scaled) else ""
        log.note(f"A yield is a constant rate from t = 0 on, so it sets aside {', '.join(aside)}{by_steps}.")

    def asked(well: Well) -> Well:
        if well.name in rates:
            return replace(well.without("steps", "duration"), rate=rates[well.name])
        return replace(well, duration=well.duration or study.test.duration)

    return replace(study.with_site(wells=tuple(map(asked, study.site.wells))), test=study.test.without("duration"))


def _proportions(study: Study, wells: Sequence[Well], log: Log) -> dict[str, float]:
    """By name; 1 for the strongest."""
    if not wells:
        raise study.refusal(f"{option('hold')} leaves no well whose rate may change. Hold fewer wells.")
    rates = {well.name: _own_rate(well) for well in wells}
    if not any(rates.values()):
        if None not in rates.values():
            raise wells[0].fault("rate", "and every other rate is 0. Give the wells their shares.")
        log.note("The wells that have no rate share the yield equally.")
        return {name: 1.0 if rate is None else 0.0 for name, rate in rates.items()}
    for well in wells:
        if rates[well.name] is None:
            well.need("rate", "Give each well its share of the yield, or give none and they share it equally.")
    if len(wells) > 1:
        log.note("The wells' rates are scaled together, and keep their proportions.")
    strongest = max(abs(rate or 0) for rate in rates.values())
    return {name: (rate or 0) / strongest for name, rate in rates.items()}


class Shares(NamedTuple):
    """Wells that pump `weights` times one rate, which is that of the strongest, and wells held at their own."""

    stated: Study  # pumping a rate of 1
    study: Study  # the same, prepared
    weights: np.ndarray  # by well; 0 if it is held
    held: list[int]
    thickness: float  # for `thinned`

    @classmethod
    def of(cls, study: Study, question: Question, log: Log) -> "Shares":
        stated = (_well_field if study.site.is_field else _lone_well)(study, question, log)
        study = prepare(stated, log)
        held = [study.site.number_of(name) for name in dict.fromkeys(question.held)]
        weights = np.array([0.0 if number in held else each.peak for number, each in enumerate(study.schedules)])
        return cls(stated, study, weights, held, thinning_thickness(study, question.thinning))

    def pumping(self, rate: float) -> Study:
        """The study as it is stated, with the strongest of the scaled wells at `rate`."""
        study, rates = self.stated, (rate * self.weights).tolist()
        if not study.site.is_field:
            return replace(study, test=replace(study.test, rate=rates[0]))
        wells = enumerate(study.site.wells)
        return study.with_site(wells=tuple(w if n in self.held else replace(w, rate=rates[n]) for n, w in wells))

    def parts(self) -> list[Study]:
        """Without well loss: the scaled wells at unit rate, then the held ones if there are any."""

        def part(running: Collection[int]) -> Study:
            wells = [replace(well, loss_coefficient=0.0) for well in self.study.site.wells]
            for number in set(range(len(wells))) - set(running):
                wells[number] = replace(wells[number].without("steps"), rate=0.0)
            return self.study.with_site(wells=tuple(wells))

        scaled = part([number for number in range(len(self.weights)) if number not in self.held])
        return [scaled, part(self.held)] if self.held else [scaled]

    def times(self, end: float) -> np.ndarray:
        """Where a drawdown may peak, up to `end`. If all wells pump alike from t = 0, it only grows."""
        site, ground = self.study.site, self.study.site.ground
        for part in self.parts() if math.isinf(end) else ():
            need_steady_state(part, option("at", math.inf))
        if not self.held and self.weights.min() * self.weights.max() >= 0:
            return np.array([end])
        positions = np.array([site.position(place) for place in site.places])
        gaps = np.abs(positions[:, None] - positions[: len(site.wells)])
        starts = np.append(0.0, self.study.schedule.changes[self.study.schedule.changes < end])
        slowest = 10 * gaps.max() ** 2 * ground.final_storativity / ground.transmissivity
        last = end if math.isfinite(end) else 100 * max(whole_curve(self.parts()[0])[1], slowest, starts[-1])
        # No peak comes before one well is felt at another place.
        first = max(gaps[gaps > 0].min() ** 2 * ground.storativity / (100 * ground.transmissivity), last / 1e13)
        found = [np.array([end])]
        for start, stop in pairwise([*starts, last]):
            shortest = min(first, (stop - start) / 10)
            count = min(math.ceil(_PER_DECADE * math.log10((stop - start) / shortest)), _MAX_TIMES // len(starts) + 2)
            found += [start + np.geomspace(shortest, stop - start, count)[:-1], np.array([stop])]
        return np.unique(np.concatenate(found))


class Scaled:
    """The drawdown at some times for any rate. `like` lends its resolution, for differences between models."""

    def __init__(self, shares: Shares, times: np.ndarray, like: "Scaled | None" = None) -> None:
        self.shares, self.times = shares, times
        self.responses: list[Response] = [
            simulate(part, times, fixed=like.responses[number].resolution if like else None)
            for number, part in enumerate(shares.parts())
        ]
        self._per_rate = self.responses[0].values
        self._from_held = self.responses[1].values if shares.held else np.zeros_like(self._per_rate)
        self._held_rates = {number: shares.study.schedules[number].rate_at(times) for number in shares.held}

    def drawdown(self, rate: float, column: int) -> np.ndarray:
        """By time, in one well or observation, when the strongest of the scaled wells pumps `rate`."""
        shares, wells = self.shares, self.shares.study.site.wells
        in_aquifer = thinned(rate * self._per_rate[:, column] + self._from_held[:, column], shares.thickness)
        if column >= len(wells):
            return in_aquifer
        return in_aquifer + wells[column].loss(self._held_rates.get(column, rate * shares.weights[column]))
