"""The readings that can inform a fit."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...checks.timing import recovery_timed_from_stop
from ...errors import TOO_FEW_READINGS, InputError
from ...findings import NOTE, Code
from ...kinds import CONSTANT_RATE, SLUG
from ...log import Log
from ...model.series import Series
from ...model.study import Study
from ...scenario.parameters import Parameter
from ...words import count

UNUSABLE_READINGS = Code(
    "unusable-readings", NOTE, "Readings at t = 0, or with no logarithm where one is needed, are left out of the fit."
)


def with_usable_readings(study: Study, parameters: Sequence[Parameter], log: Log, alone: bool = True) -> Study:
    """Unless the test is fitted `alone`, it may have fewer readings than parameters."""
    study = replace(study, series=_usable(study, len(parameters) if alone else 0, log))
    rates_are_stated = study.test_type != CONSTANT_RATE or all(pump.has_rates for pump in study.pumps)
    if rates_are_stated and not any(parameter.is_timing for parameter in parameters):
        for series in study.series:
            if refusal := recovery_timed_from_stop(study, series):
                raise refusal
    return study


def _usable(study: Study, free_keys: int, log: Log) -> tuple[Series, ...]:
    """At t = 0 only a slug's displacement tells anything."""
    logarithmic = study.fit.residuals == "log"
    kept = []
    for series in study.series:
        is_usable = (series.times > 0) | (study.test_type == SLUG and series.in_well)
        if logarithmic:
            is_usable &= series.values * np.sign(np.median(series.values)) > 0
        if is_usable.any():
            kept.append(series.only(is_usable))
    total = sum(len(series.times) for series in study.series)
    usable = sum(len(series.times) for series in kept)
    left_out = ""
    if usable < total:
        why = "at t = 0, or of zero or the wrong sign for log residuals" if logarithmic else "at t = 0"
        left_out = f"{total - usable} of {total} readings {'is' if total - usable == 1 else 'are'} left out ({why})."
        log.add(UNUSABLE_READINGS.found(left_out, figures={"left_out": total - usable, "total": total}))
    files = ", ".join(dict.fromkeys(str(series.file) for series in study.series))
    if usable <= free_keys:
        text = (
            f"{count(usable, 'usable reading')}, but {free_keys + 1} are needed to estimate {count(free_keys, 'key')} "
            f"with an uncertainty. {left_out}"
        )
        advice = "Add readings, widen the window or free fewer keys."
        raise InputError(text.strip(), advice, kind=TOO_FEW_READINGS, file=files)
    if not any(series.values.any() and series.times[-1] > 0 for series in kept):
        text = "The readings show no response, so there is nothing to fit."
        raise InputError(text, "Check the column and window.", kind=TOO_FEW_READINGS, file=files)
    return tuple(kept)
