"""Why a yield that keeps its limits may still be unsafe."""

from collections.abc import Mapping, Sequence

import numpy as np

from ..findings import WARNING, Code, Finding
from ..frontend import option
from ..kinds import CONSTANT_RATE
from ..model.study import Study
from ..units import LENGTH, RATE

BEYOND_TESTED_RATE = 1.2  # times the largest rate tested, from which an unknown well loss matters; by judgement
BEYOND_TESTED_SPELL = 10  # times the length of the test's pumping, from which that cannot be meant; by judgement
# A model falls clearly short of a reading by this many standard deviations of the noise, and this share of the reading.
# The first is seldom reached by chance. The second covers readings that are rounded, or whose noise is slow.
CLEAR_SHORTFALL, LEAST_SHORTFALL = 4.0, 0.005
_MEDIAN_BEND = 0.6745 * 6**0.5  # the median size of a second difference, in standard deviations of normal noise

YIELD_DRIES_WELL = Code(
    "yield-dries-well",
    WARNING,
    "A well or an observation would run dry before any limit binds, so the yield leaves nothing in reserve.",
    "Give it a limit of its own.",
    heading="The rate leaves nothing in reserve. Before any limit binds, it dries",
)
WELL_WITHOUT_LIMIT = Code(
    "well-without-limit",
    WARNING,
    "Nothing limits the level in a pumped well, and the scenario does not say how far it may fall.",
    "Check that the well allows that drawdown, or give it a limit.",
)
ABOVE_MAX_RATE = Code(
    "above-max-rate",
    WARNING,
    "A yield is more than a well's pump can give.",
    "Pump no more than the pump's largest rate, or take a larger pump.",
    heading="The yield is more than the pump can give in",
)
TARGET_AT_DEPTH = Code(
    "target-at-depth",
    WARNING,
    "A drawdown is reached by the head at depth, while the water table may stand higher.",
    "Put the observation at the water table's depth.",
    heading="The water table may stand higher than is asked, since the target is met by the head at depth at",
)
WELL_LOSSES_UNKNOWN = Code(
    "well-losses-unknown",
    WARNING,
    "A limit is set in a well that has no readings, skin or well loss, so the yield is too high.",
    "Add the well's readings, or give its skin factor and well-loss coefficient.",
    heading="A real well draws down more than one with no skin and no well loss, and the range does not allow for "
    "that. These are taken to have none, since no reading comes from them",
)
YIELD_BEYOND_TESTED_RATE = Code(
    "yield-beyond-tested-rate",
    WARNING,
    "A limit is set in a well whose well loss is unknown, and the yield is over 1.2 times the largest rate tested.",
    "Give the well-loss coefficient, from a step test.",
    heading="Well loss grows faster than the rate, and the range does not allow for that. The yield passes the largest "
    "rate that was tested in",
)
SCHEDULE_OF_THE_TEST = Code(
    "schedule-of-the-test",
    WARNING,
    "The pumping that a yield scales is the test's own, so the rate is that of one short spell.",
    "Give the forecast its seasons, or ask for a constant rate.",
)
LIMIT_WITHIN_RANGE = Code(
    "limit-within-range",
    WARNING,
    "Within the 95 % range, a limit may bind before every drawdown is reached.",
    "Add or move wells, allow more time, or ease the limit.",
    heading="Within the range, these may bind before every target is reached",
)


def clear_shortfall(readings: np.ndarray, modelled: np.ndarray, last: int) -> float:
    """By how much (m) the model falls short of the readings that end at the row `last`; 0 unless that is clear.

    The noise is judged from one reading to the next, so that no misfit counts as noise. Tukey's rule for the end of a
    running median follows a misfit that grows, but no lone stray reading.
    """
    if last < 2:
        return 0.0
    residuals = readings - modelled
    noise = np.median(np.abs(np.diff(residuals, 2))) / _MEDIAN_BEND
    earlier, before, latest = residuals[last - 2 : last + 1]
    shortfall = float(np.median([latest, before, 2 * before - earlier]))
    return shortfall if shortfall > max(CLEAR_SHORTFALL * noise, LEAST_SHORTFALL * abs(readings[last])) else 0.0


def check_reserve(study: Study, running_dry: Sequence[str]) -> list[Finding]:
    """`running_dry` names the places that set the rate by running dry, where no limit binds with them."""
    return [
        YIELD_DRIES_WELL.found(
            f"Before any limit binds, {study.called(name)} would run dry. The rate is the one at which it does, and "
            "leaves nothing in reserve.",
            f"Give it a {option('limit')} of its own.",
            case=study.called(name),
            series=name,
        )
        for name in running_dry
    ]


def check_wells_without_limit(study: Study, changes: Mapping[str, float]) -> list[Finding]:
    """`changes` holds, by name, how far the level moves in each pumped well that has no limit. The largest is told."""
    site = study.site
    # Where the static level and the screen are known, `check_screens` judges the level.
    unjudged = [
        well.name
        for well in site.wells
        if well.name in changes and (not site.ground.has_depth or site.static_depth(well) is None)
    ]
    if not unjudged:
        return []
    name = max(unjudged, key=changes.__getitem__)
    return [
        WELL_WITHOUT_LIMIT.found(
            f"No limit is set in {study.called(name)}, where the level moves by "
            f"{study.units.show(changes[name], LENGTH)}.",
            f"Check that the well allows it, or add {option('limit', {name: 'DRAWDOWN'})}.",
            series=name,
            figures={"change": changes[name]},
        )
    ]


def check_max_rates(study: Study, rates: np.ndarray) -> list[Finding]:
    """`rates` holds the largest of each well."""
    return [
        ABOVE_MAX_RATE.found(
            f"The yield of {study.called(well.name)} is more than the {study.units.show(well.max_rate, RATE)} that its "
            "pump can give.",
            case=study.called(well.name),
            series=well.name,
            key=well.label("max_rate"),
        )
        for well, rate in zip(study.site.wells, rates, strict=True)
        if 0 < well.max_rate < abs(rate)
    ]


def check_target_depths(study: Study, to_reach: Mapping[str, float]) -> list[Finding]:
    """Of observations that reach deeper than the drawdown asked of them: the head there falls first."""
    site = study.site
    if not site.ground.unconfined:
        return []
    water_table = study.units.show(site.ground.top, LENGTH)
    return [
        TARGET_AT_DEPTH.found(
            f"At {point.name} the target is met by the head at depth, and the water table may stand higher.",
            f"To lower the water table itself, give the observation a depth of {water_table}.",
            case=point.name,
            series=point.name,
            remedy={point.label(name): None for name in ("screen", "layer") if point.gives(name)}
            | {point.label("depth"): f"{site.ground.top!r} m"},
        )
        for point in site.observations
        if 0 < to_reach.get(point.name, 0) < site.interval(point)[1]
    ]


def check_well_losses(study: Study, tested: Study, rates: Mapping[str, float]) -> list[Finding]:
    """Of a yield from a fit to `tested`. `rates` holds, by name, the yield of each well in which a limit is set."""
    read = {series.place.name for series in tested.series}
    findings = []
    for number, well in enumerate(study.site.wells):
        if well.name not in rates or well.gives("loss_coefficient"):
            continue
        name = study.called(well.name)
        loss_key = well.label("loss_coefficient")
        if well.name not in read and not well.gives("skin_factor") and not well.skin:
            findings.append(
                WELL_LOSSES_UNKNOWN.found(
                    f"No reading comes from {name}, so it is taken to have no skin and no well loss. A real well draws "
                    "down more, and the range does not allow for that.",
                    f"Add its data, or give {well.label('skin_factor')} and {loss_key}.",
                    case=name,
                    series=well.name,
                    key=loss_key,
                )
            )
        elif tested.test_type == CONSTANT_RATE and number < len(tested.schedules):
            rate = abs(rates[well.name])
            tested_rate = abs(tested.schedules[number].peak)
            if rate > BEYOND_TESTED_RATE * tested_rate > 0:
                findings.append(
                    YIELD_BEYOND_TESTED_RATE.found(
                        f"The yield is {rate / tested_rate:.2g} times the largest rate at which {name} was tested. "
                        "Well loss grows faster than the rate, and the range does not allow for that.",
                        f"Give {loss_key} from a step test.",
                        case=f"{name}, {rate / tested_rate:.2g} times",
                        series=well.name,
                        key=loss_key,
                        figures={"rate": rate, "tested_rate": tested_rate},
                    )
                )
    return findings


def check_scaled_schedule(study: Study, tested: Study, end: float) -> list[Finding]:
    """Of a yield that scales a schedule up to the time `end`: whether that is still the one of the test, `tested`."""
    stop = study.schedule.stop
    if stop != tested.schedule.stop or end <= BEYOND_TESTED_SPELL * stop:
        return []
    return [
        SCHEDULE_OF_THE_TEST.found(
            f"The pumping that is scaled is the test's own, which stops after {study.units.duration(stop)}. The rate "
            "holds for that long only.",
            f"Give the seasons with {option('forecast')}, or leave out {option('schedule')} for a constant rate.",
            span=(0.0, stop),
        )
    ]


def check_limit_within_range(name: str, limit: str, least_allowed: float, most_needed: float) -> list[Finding]:
    """Within their ranges: the least rate that the `limit` (in words) at `name` allows, and the most that is needed."""
    if least_allowed >= most_needed:
        return []
    return [
        LIMIT_WITHIN_RANGE.found(
            f"Within the range, {limit} may bind before every target is reached.",
            case=limit,
            series=name,
            figures={"least_allowed": least_allowed, "most_needed": most_needed},
        )
    ]
