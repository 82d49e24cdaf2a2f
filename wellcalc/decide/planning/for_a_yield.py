"""How long a test must last for the safe end of a yield's range to lie within a share of that yield."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...estimate.fitting.expected import expected_fit
from ...estimate.modelled import modelled
from ...findings import NOTE, Code, Finding
from ...frontend import progress
from ...log import Log
from ...model.study import Study
from ...result import HIGH, LOW, Result, cells, column
from ...solvers.selection import prepare
from ...units import RATE, TIME
from ..ranges.fitted import Fitted
from ..ranges.yields import ranged_yield
from ..yields.question import Question
from .design import Design
from .trials import duration_of, round_durations, stretched

DURATION_FOR_YIELD = Code(
    "duration-for-yield",
    NOTE,
    "How long the planned test must last for the safe end of a yield's range to lie within a share of the yield.",
)


class YieldTrial(NamedTuple):
    """What a test of some duration would give, in all the wells together."""

    duration: float
    rate: float
    low: float
    high: float
    gap: float  # from the rate to the safe end of its range, as a share of the rate


def yield_table(design: Design, question: Question, within: float | None, log: Log) -> Result:
    """A row for the planned duration, and for each that was tried in the search for one that is `within` the share."""
    planned = duration_of(design)
    durations = [duration for duration in round_durations(design) if stretched(design.study, duration / planned)]
    trials = {planned: _trial(design, question, planned)}
    if within is not None:
        # A longer test sees farther, so the gap only shrinks, and a bisection finds the shortest that serves.
        failing, serving = -1, len(durations)
        tried = durations.index(planned) if planned in durations else len(durations) // 2
        while serving - failing > 1:
            duration = durations[tried]
            trials[duration] = trials.get(duration) or _trial(design, question, duration)
            failing, serving = (failing, tried) if trials[duration].gap <= within else (tried, serving)
            tried = (failing + serving) // 2
        shortest = trials[durations[serving]] if serving < len(durations) else None
        log.add(_about_duration(design.study, within, shortest, trials[planned], trials[max(trials)]))
    rows = sorted(trials.values())
    units = design.study.units
    columns = [
        column("duration", [trial.duration for trial in rows], units[TIME]),
        column("rate", [trial.rate for trial in rows], units[RATE]),
        column(LOW, [trial.low for trial in rows], units[RATE]),
        column(HIGH, [trial.high for trial in rows], units[RATE]),
        cells("to_safe_end", [100 * trial.gap for trial in rows], "%"),
    ]
    return Result(columns, "The yield that a test of each duration would give", digits=3)


def _trial(design: Design, question: Question, duration: float) -> YieldTrial:
    progress("finding the yield's range for other durations")
    study = stretched(design.study, duration / duration_of(design)) or design.study
    exact = modelled(prepare(study), study.series)[0]
    series = tuple(replace(planned, values=values) for planned, values in zip(study.series, exact, strict=True))
    study = replace(study, series=series)
    fit = expected_fit(study, design.values, design.held, design.noise, Log())
    answer = ranged_yield(Fitted(fit, study, study, kept=(), units=study.units), question)
    shares = answer.solution.shares
    strongest = int(np.abs(shares.weights).argmax())
    in_all = study.units[RATE].size * shares.in_all / shares.weights[strongest]
    rate, *ends = (float(in_all * answer[name][strongest]) for name in ("rate", LOW, HIGH))
    safe_end = (max if question.reach else min)(ends, key=abs)
    return YieldTrial(duration, rate, min(ends), max(ends), abs(safe_end / rate - 1))


def _about_duration(
    study: Study, within: float, shortest: YieldTrial | None, planned: YieldTrial, longest: YieldTrial
) -> Finding:
    shown = study.units.duration
    goal = f"the safe end of the yield's range within {100 * within:g} % of the yield"
    as_planned = f"The planned {shown(planned.duration)} would leave {100 * planned.gap:.0f} %."
    if shortest:
        text = f"Pump for {shown(shortest.duration)} to have {goal}. {as_planned}"
        return DURATION_FOR_YIELD.found(text, figures={"duration": shortest.duration, "planned_gap": planned.gap})
    return DURATION_FOR_YIELD.found(
        f"No duration up to {shown(longest.duration)} brings {goal}: that long a test leaves "
        f"{100 * longest.gap:.0f} %. {as_planned}",
        "Allow a larger share, or plan on the safe end and watch the levels once the well is in use.",
        figures={"duration": None, "planned_gap": planned.gap},
    )
