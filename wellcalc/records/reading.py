"""Reading the files that a study names. The readers are imported on use, since most forecasts name no file."""

from dataclasses import replace
from typing import TypeVar

from ..log import Log
from ..model.study import Study
from ..model.wells import Pumping


def read_files(study: Study, log: Log, with_data: bool) -> Study:
    """The study with its rate files' steps, its series, and the displacement of a slug event.

    Measurements are read if `with_data`, or if the times or a slug's displacement must come from them.
    """
    study = with_rates(study, log)
    are_needed = with_data or not study.times.stated or not study.is_driven
    if not are_needed or not study.has_data:
        return study
    from .series import read_all

    all_series = read_all(study)
    test = study.test
    for series in all_series:
        log.extend(series.log)
        if series.in_well and not study.is_driven and not study.site.is_field:
            test = replace(test, displacement=series.initial_displacement)
    return replace(study, test=test, series=tuple(all_series))


def with_rates(study: Study, log: Log) -> Study:
    """With the steps in its files of rates."""
    study = replace(study, test=_with_steps(study.test, study, log))
    if study.site.is_field:
        study = study.with_site(wells=tuple(_with_steps(well, study, log) for well in study.site.wells))
    return study


Pump = TypeVar("Pump", bound=Pumping)


def _with_steps(pump: Pump, study: Study, log: Log) -> Pump:
    if pump.steps_file is None:
        return pump
    from .rates import read_steps

    steps, file_log = read_steps(study, pump)
    log.extend(file_log)
    return replace(pump, steps=steps)
