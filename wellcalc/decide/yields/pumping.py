"""The drawdown at any rate. Flow is linear in the rate, so the model is solved once and then scaled."""

import math
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...errors import suggest
from ...forecast.depletion import rates_of
from ...forecast.extremes import HEADS
from ...forecast.thinning import thinned, thinning_thickness
from ...frontend import option
from ...kinds import CONSTANT_RATE, VARYING
from ...log import Log
from ...model.cycle import Cycle
from ...model.study import Study
from ...model.wells import Pumping, Well
from ...response.request import Points, Request
from ...response.simulate import Response, simulate
from ...solvers.selection import prepare
from .question import Question, water_named


def _own_rate(study: Study, pump: Pumping, question: Question) -> float | None:
    """The strongest, if it varies. A schedule that is kept has none after its duration."""
    duration = (pump.duration or study.test.duration) if question.schedule and pump.period else None
    return Cycle.of(pump.stated_steps, duration, pump.period).peak if pump.stated_steps else None


def _set_aside(keys: Sequence[str], log: Log, remark: str = "") -> None:
    if keys:
        log.note(f"A yield is a constant rate from t = 0 on, so it sets aside {', '.join(keys)}{remark}.")


def _lone_well(study: Study, question: Question, log: Log) -> Study:
    """The limits say whether it pumps or injects; if they are of both signs, its own rate does."""
    if question.held:
        raise study.refusal(f"{option('hold', question.held[0])} needs a well field. Leave it out.")
    test, rate = study.test, _own_rate(study, study.test, question)
    if question.schedule:
        if not rate:
            raise study.refusal(
                f"{option('schedule')} scales the scenario's own pumping, and it has none. Give test.steps, "
                "test.monthly_rates, or test.rate with test.duration."
            )
        return replace(study, test=test.times_rate(1 / abs(rate)))
    own = math.copysign(1, rate or 1)
    signs = {math.copysign(1, each or 1) for each in (*question.limits.values(), *question.reach.values())} or {1}
    sign = own if own in signs else -own
    if own < 0 < sign:
        log.note("The scenario injects, but the yield pumps. To limit a rise, give it as a negative drawdown.")
    aside = (*VARYING, "duration", "drawdown", "displacement", "volume")
    _set_aside([test.label(name) for name in aside if test.gives(name)], log)
    _offer_schedule([test], log)
    return replace(study, test=replace(test.without(*aside, "data"), type=CONSTANT_RATE, rate=sign))


def _offer_schedule(pumps: Sequence[Pumping], log: Log) -> None:
    if any(pump.period for pump in pumps):
        log.note(f"To scale the pumping as it repeats, add {option('schedule', True)}.")


def _well_field(study: Study, question: Question, log: Log) -> Study:
    names = [well.name for well in study.site.wells]
    for name in question.held:
        if name not in names:
            raise study.refusal(f"{option('hold', name)}: no well has that name. {suggest(name, names)}")
    scaled = [well for well in study.site.wells if well.name not in question.held]
    own = {well.name: _own_rate(study, well, question) for well in scaled}
    shares = _proportions(study, scaled, own, log)
    timing = () if question.schedule else (*VARYING, "duration")
    by_steps = "; a well's largest step gives its share" if any(len(well.stated_steps) > 1 for well in scaled) else ""
    aside = [pump.label(name) for pump in (*scaled, study.test) for name in timing if pump.gives(name)]
    _set_aside(aside, log, by_steps)
    _offer_schedule(() if question.schedule else scaled, log)

    def asked(well: Well) -> Well:
        timed = replace(well, duration=well.duration or study.test.duration)
        if well.name not in shares:
            return timed
        if not question.schedule:
            return replace(well.without(*timing), rate=shares[well.name])
        rate = own[well.name]
        if rate is None:
            return replace(timed, rate=shares[well.name])
        return timed.times_rate(shares[well.name] / (rate or 1))

    return replace(study.with_site(wells=tuple(map(asked, study.site.wells))), test=study.test.without("duration"))


def _proportions(study: Study, wells: Sequence[Well], rates: dict[str, float | None], log: Log) -> dict[str, float]:
    """From the wells' own rates, by name; 1 for the strongest."""
    if not wells:
        raise study.refusal(f"{option('hold')} leaves no well whose rate may change. Hold fewer wells.")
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
    """Wells that pump `weights` times one rate, which is that of the strongest, and wells held at their own.

    Where a scaled well's rate varies, that is its largest.
    """

    stated: Study  # pumping a rate of 1
    study: Study  # the same, prepared
    weights: np.ndarray  # by well; 0 if it is held
    held: list[int]
    thickness: float  # for `thinned`
    depletes: bool  # whether a limit is set on what a stream loses

    @classmethod
    def of(cls, study: Study, question: Question, log: Log) -> "Shares":
        stated = (_well_field if study.site.is_field else _lone_well)(study, question, log)
        study = prepare(stated, log)
        held = [study.site.number_of(name) for name in dict.fromkeys(question.held)]
        weights = np.array([0.0 if number in held else each.peak for number, each in enumerate(study.schedules)])
        depletes = any(water_named(study, name) is not None for name in question.limits)
        return cls(stated, study, weights, held, thinning_thickness(study, question.thinning), depletes)

    def stopped(self, time: float) -> "Shares":
        """With every pump off from that time on."""
        study = self.study
        if not study.site.is_field:
            test = replace(study.test, duration=min(study.test.duration or time, time))
            return self._replace(study=replace(study, test=test))
        wells = tuple(replace(well, duration=min(well.duration or time, time)) for well in study.site.wells)
        return self._replace(study=study.with_site(wells=wells))

    def pumping(self, rate: float) -> Study:
        """The study as it is stated, with the strongest of the scaled wells at `rate`."""
        study = self.stated
        if not study.site.is_field:
            return replace(study, test=study.test.times_rate(rate))
        wells = enumerate(study.site.wells)
        return study.with_site(wells=tuple(well if n in self.held else well.times_rate(rate) for n, well in wells))

    @property
    def varies(self) -> bool:
        """Whether a scaled well's rate does."""
        return any(each.varies for number, each in enumerate(self.study.schedules) if number not in self.held)

    @property
    def in_all(self) -> float:
        """The scaled wells' rate over the strongest one's. Where some pump and some inject, it is the former's."""
        return float(self.weights.clip(0).sum() or self.weights.sum())

    def parts(self) -> list[Study]:
        """Without well loss: the scaled wells at unit rate, then the held ones if there are any."""

        def part(running: Collection[int]) -> Study:
            wells = [replace(well, loss_coefficient=0.0) for well in self.study.site.wells]
            for number in set(range(len(wells))) - set(running):
                wells[number] = replace(wells[number].without(*VARYING), rate=0.0)
            return self.study.with_site(wells=tuple(wells))

        scaled = part([number for number in range(len(self.weights)) if number not in self.held])
        return [scaled, part(self.held)] if self.held else [scaled]


class Scaled:
    """Drawdown and depletion at some times for any rate. `like` lends its resolution, to compare two models."""

    def __init__(self, shares: Shares, times: np.ndarray, like: "Scaled | None" = None) -> None:
        self.shares, self.times, site = shares, times, shares.study.site
        request = Request(Points.of(site, site.observations), depletion=shares.depletes)
        self.responses: list[Response] = [
            simulate(part, times, request, like.responses[number].resolution if like else None)
            for number, part in enumerate(shares.parts())
        ]
        self._per_rate, *held = (np.hstack([HEADS.read(each), rates_of(each)]) for each in self.responses)
        self._from_held = held[0] if held else np.zeros_like(self._per_rate)
        self._own_rates = [each.rate_at(times) for each in shares.study.schedules]

    def effect(self, rate: float, column: int) -> np.ndarray:
        """By time, in one of `Target`'s columns, when the strongest of the scaled wells pumps `rate`."""
        shares, site = self.shares, self.shares.study.site
        linear = rate * self._per_rate[:, column] + self._from_held[:, column]
        if column >= len(site.places):
            return linear
        in_aquifer = thinned(linear, shares.thickness)
        if column >= len(site.wells):
            return in_aquifer
        return in_aquifer + site.wells[column].loss(self._own_rates[column] * (1 if column in shares.held else rate))
