"""What is said of a dewatering scheme, or of a target that is out of reach."""

import math
from dataclasses import replace

import numpy as np

from ...checks.pits import check_pit_beside_seepage, check_screens_in_reserve
from ...checks.yields import check_wells_without_limit
from ...errors import InputError
from ...findings import NOTE, Code, Finding
from ...forecast import cautions
from ...frontend import option
from ...log import Log
from ...model.wells import Well
from ...units import LENGTH, RATE
from ...words import count, in_a_row
from ..yields.conflicts import TARGET_OUT_OF_REACH
from ..yields.question import DRY, LIMIT, Target
from .caps import DRAINED_SHARES, is_at_pump
from .field import at_rates, stopped_at
from .layout import EXTRA_PUMPING
from .pit import excavation_of, place_in_words
from .programme import MARGIN, ROUGH_MARGIN
from .search import Scheme

_MOST_NAMES = 8  # that a sentence lists
_FAINT = 1e-3  # of the target: less drawdown than this is as good as none

PIT_DRIED = Code("pit-dried", NOTE, "The total rate that dries an excavation, and where that is hardest.")
WELLS_PLACED = Code(
    "wells-placed",
    NOTE,
    "How many wells were placed round an excavation, and by what rule.",
    "For another layout, save this one and edit its wells.",
)
RATES_CAPPED = Code("rates-capped", NOTE, "The pumps, screens and limits that a dewatering scheme uses to the full.")
WELLS_IDLE = Code("wells-idle", NOTE, "The least pumping leaves some wells idle.")


def binding_caps(scheme: Scheme) -> list[Target]:
    if not scheme.effects:
        return []
    slack = 2 * MARGIN if scheme.pumping.reaches else 2 * ROUGH_MARGIN
    return [cap for cap in scheme.caps if scheme.share_used(cap) > 1 - slack]


def _at_max_rate(scheme: Scheme) -> list[str]:
    """The names of the wells."""
    wells = zip(scheme.field.site.wells, scheme.pumping.rates, strict=True)
    return [well.name for well, rate in wells if well.max_rate and rate > well.max_rate * (1 - MARGIN)]


def _at_screen(scheme: Scheme) -> list[str]:
    return [cap.name for cap in binding_caps(scheme) if cap.kind == DRY and not is_at_pump(scheme.field, cap)]


def _wells(names: list[str], by_name: bool = True) -> str:
    return in_a_row(names) if by_name and len(names) <= _MOST_NAMES else count(len(names), "well")


def _what_binds(scheme: Scheme, by_name: bool = True) -> list[str]:
    """In words, such as "the pump's largest rate in W1 and W2", or else "in 2 wells"."""
    caps, wells = binding_caps(scheme), len(scheme.field.site.wells)
    limits = [cap for cap in caps if cap.kind == LIMIT]
    in_wells = [limit.name for limit in limits if limit.column < wells]
    level = "the top of the screen" if not scheme.drained else "the lowest level that the screen allows"
    by_kind = {
        "the pump's largest rate in": _at_max_rate(scheme),
        "the pump's depth in": [cap.name for cap in caps if is_at_pump(scheme.field, cap)],
        f"{level} in": _at_screen(scheme),
        "the limit in": in_wells,
    }
    phrases = [f"{kind} {_wells(names, by_name)}" for kind, names in by_kind.items() if names]
    return phrases + [limit.in_words(scheme.field) for limit in limits if limit.column >= wells]


def about_the_scheme(scheme: Scheme, is_placed: bool, shown_total: float) -> list[Finding]:
    """`shown_total` is the total rate, to the digits that any range supports."""
    field, pit, pumping = scheme.field, scheme.pit, scheme.pumping
    units = field.units
    hardest = complex(pumping.deciding[0])
    findings = [_wells_placed(scheme)] if is_placed else []
    findings.append(
        PIT_DRIED.found(
            f"The least pumping is {units.show(shown_total, RATE)} in all. It lowers {pit.level} by at least "
            f"{units.show(pit.drawdown, LENGTH)} everywhere within the excavation {units.when(scheme.time)}. That is "
            f"hardest at {place_in_words(field, hardest)}.",
            figures={"rate": pumping.total, "x": hardest.real, "y": hardest.imag},
        )
    )
    if binding := _what_binds(scheme):
        findings.append(RATES_CAPPED.found(f"The rates go up to {'; and to '.join(binding)}."))
    if idle := [well.name for well, rate in zip(field.site.wells, pumping.rates, strict=True) if not rate]:
        findings.append(WELLS_IDLE.found(f"{_wells(idle)} need not pump.", figures={"wells": idle}))
    return findings


def _wells_placed(scheme: Scheme) -> Finding:
    field = scheme.field
    wells, offset = len(field.site.wells), excavation_of(field).offset
    return WELLS_PLACED.found(
        f"The layout has {count(wells, 'well')}, {field.units.show(offset, LENGTH)} outside the outline: the fewest "
        f"found to reach the target with at most {100 * EXTRA_PUMPING:g} % more pumping than a close ring of wells. "
        "None is spare.",
        figures={"wells": wells, "offset": offset},
    )


def judge_scheme(scheme: Scheme, pattern: Well | None, log: Log) -> None:
    """`pattern` is the lone well of which the others are copies, if they are."""
    assert scheme.effects
    field, rates = scheme.field, scheme.pumping.rates
    site = field.site
    drawdowns = scheme.effects.amounts[: len(site.places)]
    cautions.judge_properties(field, log)
    cautions.judge_levels(field, drawdowns, log)
    cautions.judge_top_layer(at_rates(stopped_at(field, scheme.time), rates), [scheme.time], drawdowns.max(), log)
    capped = {cap.column for cap in scheme.caps}
    uncapped = {
        well.name: float(drawdowns[number])
        for number, well in enumerate(site.wells)
        if well.has_level and rates[number] and not well.max_rate and number not in capped
    }
    for finding in check_wells_without_limit(field, uncapped):
        well = pattern or site.wells[site.number_of(finding.subject.series or "")]
        cures = f"{well.label('max_rate')} or {option('limit', {well.name: 'DRAWDOWN'})}"
        log.add(replace(finding, advice=f"Check that the well allows it, or give {cures}."))
    if scheme.drained == DRAINED_SHARES[-1]:
        log.add(*check_screens_in_reserve(_at_screen(scheme)))
    piezometers = scheme.pit.piezometers(field, scheme.pumping.deciding)
    log.add(*check_pit_beside_seepage(field, drawdowns[: len(site.wells)], piezometers))


def out_of_reach(scheme: Scheme, is_placed: bool) -> InputError:
    """With the best that can be reached, and where."""
    field, pit, pumping = scheme.field, scheme.pit, scheme.pumping
    units, wells = field.units, len(field.site.wells)
    hardest = complex(pumping.deciding[0])
    key = excavation_of(field).label("drawdown")
    text = (
        f"{f'Even {wells} wells' if is_placed else 'The wells'} cannot lower {pit.level} by "
        f"{units.show(pit.drawdown, LENGTH)} everywhere within the excavation {units.when(scheme.time)}. "
    )
    remedy = None
    if pumping.least < _FAINT * pit.drawdown:
        text += f"The best is next to nothing at {place_in_words(field, hardest)}, where the pumping is hardly felt."
        advice = "Check the outline against the wells and the boundaries, and the time."
    else:
        best = _rounded_down(pumping.least, units[LENGTH].size)
        text += (
            f"The best that can be reached with them is {units.show(best, LENGTH)}, at "
            f"{place_in_words(field, hardest)}, with {units.show(pumping.total, RATE)} in all."
        )
        if binding := _what_binds(scheme, by_name=not is_placed):
            text += f" The rates then go up to {'; and to '.join(binding)}."
        if field.thins and pit.drawdown >= field.site.ground.thickness:
            text += f" The ground is {units.show(field.site.ground.thickness, LENGTH)} thick."
        advice = _cures(scheme, is_placed)
        remedy = {key: f"{_rounded_down(pumping.least * (1 - 5 * ROUGH_MARGIN), 1.0)!r} m"}
    if field.site.ground.has_several_layers and not pit.depth and 0 not in field.site.layers_tapped(field.well):
        advice += f" To lower the head in a deeper layer instead, name it in {excavation_of(field).label('layer')}."
    figures = {"drawdown": pumping.least, "x": hardest.real, "y": hardest.imag, "rate": pumping.total}
    finding = TARGET_OUT_OF_REACH.found(text, advice, key=key, remedy=remedy, figures=figures)
    return field.origin.claims(InputError.telling(finding))


def _cures(scheme: Scheme, is_placed: bool) -> str:
    caps = binding_caps(scheme)
    cures = {
        "add wells near that place": not is_placed,
        "give larger pumps": _at_max_rate(scheme),
        "hang the pumps deeper": any(is_at_pump(scheme.field, cap) for cap in caps),
        "deepen the screens": _at_screen(scheme),
        f"ease the {option('limit')}": any(cap.kind == LIMIT for cap in caps),
        f"lengthen {option('at')}": math.isfinite(scheme.time),
    }
    return f"{in_a_row(['Ask for less', *(cure for cure, helps in cures.items() if helps)], 'or')}."


def _rounded_down(length: float, unit: float) -> float:
    """To three digits in that unit."""
    last_digit = 10.0 ** (math.floor(math.log10(length / unit)) - 2)
    return float(f"{np.floor(length / unit / last_digit) * last_digit:.3g}") * unit
