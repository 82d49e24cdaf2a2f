"""The units that results are printed in: the scenario's own, or the papers' dimensionless ones."""

import math
from typing import NamedTuple

from ..kinds import CONSTANT_HEAD, CONSTANT_RATE
from ..log import Log
from ..model.study import Study
from ..units import LENGTH, NUMBER, RATE, TIME, VOLUME, Unit


class Scales(NamedTuple):
    time: Unit
    head: Unit
    rate: Unit
    volume: Unit


def scales_of(study: Study, dimensionless: bool, log: Log) -> Scales:
    units, site, well = study.units, study.site, study.well
    if not dimensionless:
        return Scales(units[TIME], units[LENGTH], units[RATE], units[VOLUME])
    T, S = site.ground.transmissivity, site.ground.storativity
    radius = well.radius or (site.distance(site.observations[0]) if site.observations else 1.0)
    time, time_words = S * radius**2 / T, f"T t/(S {'rw' if well.radius else 'r'}²)"
    if study.test_type == CONSTANT_RATE:
        rate = study.peak_rate
        head, words = rate / (4 * math.pi * T), "drawdown is 4πT s/Q and inflow is q/Q"
    elif study.test_type == CONSTANT_HEAD:
        head, words = study.head, "drawdown is s/sw and inflow is q/(2πK L sw)"
        rate = 2 * math.pi * site.ground.transmissivity_along(site.bores[0].screens) * head
    else:
        time, time_words = well.casing_radius**2 / T, "T t/rc²"
        head, rate, words = study.head, math.pi * T * study.head, "drawdown is H/H0 and inflow is q/(πT H0)"
    if not head:
        raise study.refusal("a test of size 0 has no dimensionless form. Give it a rate or a head.")
    log.note(f"Dimensionless time is {time_words}, {words}.")
    return Scales(*(Unit("-", size, NUMBER) for size in (time, head, rate, rate * time)))
