"""Drawdowns and yields from a fit, with their 95 % ranges."""

import math
from dataclasses import replace

import numpy as np

from ...forecast.scales import scales_of
from ...forecast.tables import Drawdowns, measured_drawdowns, result_of, simulate_drawdown
from ...forecast.times import requested_times
from ...frontend import command
from ...kinds import CONSTANT_RATE
from ...log import Log
from ...model.study import Study
from ...response.simulate import Resolution, simulate
from ...result import column, range_columns
from ...solvers.selection import prepare
from ...units import LENGTH, RATE, TIME
from ..yields.answer import Yield, find_yield
from ..yields.pumping import Scaled, Shares
from ..yields.question import LIMIT, REACH, Question
from ..yields.search import describe, own_rate
from .fitted import Fitted

_BEYOND = 1.2  # times the largest rate tested, from which an unknown well loss is worth a warning


def ranged_drawdown(fitted: Fitted) -> Drawdowns:
    """Like `drawdown_table`, with the range's two ends after each well and observation."""
    study = prepare(fitted.study, log := Log() + fitted.log)
    site, times, length = study.site, requested_times(study), study.units[LENGTH]
    response = simulate_drawdown(study, times, 3)

    def heads(varied: Study, fixed: Resolution | None = None) -> np.ndarray:
        return simulate(prepare(varied), times, fixed=fixed).values[:, site.gauged]

    centre, rates = response.values[:, site.gauged], np.concatenate([each.rates for each in study.schedules])
    one_signed = rates.min() * rates.max() >= 0 and not study.column_length
    spread = fitted.spread(centre, lambda near: heads(near, response.resolution), heads, one_signed)
    columns, unknown = [column("time", times, study.units[TIME])], spread.unknown()
    for number, place in enumerate(site.gauged):
        name = site.places[place].name
        columns.append(column(name, centre[:, number], length))
        columns += range_columns(name, spread.low[:, number], spread.high[:, number], unknown[:, number], length)
    table = result_of(study, response, columns, log)
    table.log.warn(*fitted.warnings(spread, times.max()))
    # The readings are shown only beside the test that gave them.
    tested = fitted.fit.solved
    alike = (replace(tested.site, observations=()), tested.test) == (replace(site, observations=()), study.test)
    measured = measured_drawdowns(study.series if alike else (), scales_of(study, False, log))
    return Drawdowns(**vars(table), study=study, measured=measured)


def ranged_yield(fitted: Fitted, question: Question) -> Yield:
    """Each target's own rate gets a range, since within it another target may come to bind."""
    found = find_yield(fitted.study, question)
    found.log = fitted.log + found.log
    scaled, unit = found.solution.scaled, found.study.units[RATE]
    rates = {each: rate for each in found.targets if 0 < (rate := own_rate(scaled, each)) < math.inf}
    reaching, shares = bool(question.reach), scaled.shares
    deciding = np.array([(each.kind == REACH) == reaching for each in rates], bool)
    centre = np.array(list(rates.values()))

    def answer(own: np.ndarray) -> float:
        return float(own[deciding].max() if reaching else own[deciding].min())

    if not deciding.any() or not math.isclose(answer(centre), found.solution.rate, rel_tol=1e-5):
        found.log.note(f"The held wells decide this rate, so it gets no range. {command('drawdown')} can give one.")
        found.columns += range_columns("", shares.weights, shares.weights, np.ones(found.rows, bool), unit)
        return found

    def own_rates(study: Study, like: Scaled | None = None) -> np.ndarray:
        varied = Scaled(Shares.of(study, question, Log()), scaled.times, like=like)
        return np.array([own_rate(varied, each) for each in rates])

    def far(study: Study) -> np.ndarray:
        """The answer itself comes last, so that a key drives it only by way of a target that binds."""
        own = own_rates(study)
        return np.append(own, answer(own))[None]

    def near(study: Study) -> np.ndarray:
        return np.append(own_rates(study, scaled).clip(0, 2 * centre), 0)[None]

    spread = fitted.spread(np.append(centre, answer(centre))[None], near, far, True)
    spread = spread._replace(drivers={key: driven for key, driven in spread.drivers.items() if driven[0, -1]})
    low, high = spread.low[0, :-1], spread.high[0, :-1]
    unknown = np.array(
        [bool(spread.drivers) or not spread.estimated or index in shares.held for index in range(found.rows)]
    )
    least, most = np.sort(np.outer([0, 0] if spread.drivers else [answer(low), answer(high)], shares.weights), axis=0)
    found.columns += range_columns("", least, most, unknown, unit)
    found.log.warn(*_about_the_well(fitted, found), *fitted.warnings(spread, scaled.times[-1]))
    tight = [each for each, rate in zip(rates, low, strict=True) if each.kind != REACH and rate < answer(high)]
    if reaching and tight:
        found.log.warn(f"Within the range, {describe(shares, tight[0])} may bind before every target is reached.")
    return found


def _about_the_well(fitted: Fitted, found: Yield) -> list[str]:
    """Where a limit is set in a pumped well whose own losses the test did not measure."""
    site, tested, warnings = fitted.study.site, fitted.fit.solved, []
    read, limited = (
        {each.place.name for each in tested.series},
        {each.name for each in found.targets if each.kind == LIMIT},
    )
    for number, well in enumerate(site.wells):
        if well.name not in limited or well.gives("loss_coefficient"):
            continue
        name, loss = site.called(well), well.label("loss_coefficient")
        if well.name not in read and not well.gives("skin_factor") and not well.skin:
            warnings.append(
                f"No reading comes from {name}, so it is taken to have no skin and no well loss. A real well draws "
                f"down more, and the range does not allow for that. Add its data, or give "
                f"{well.label('skin_factor')} and {loss}."
            )
        elif tested.test_type == CONSTANT_RATE and number < len(tested.schedules):
            most, rate = (
                abs(tested.schedules[number].peak),
                abs(found.solution.rate * found.solution.scaled.shares.weights[number]),
            )
            if rate > _BEYOND * most > 0:
                warnings.append(
                    f"The yield is {rate / most:.2g} times the largest rate at which {name} was tested. Well loss "
                    f"grows faster than the rate, and the range does not allow for that. Give {loss} from a step test."
                )
    return warnings
