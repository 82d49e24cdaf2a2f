"""Trying each explanation of a misfit: stray readings, a slipped sensor, a wrong time of change, or another model.

`checks` ranks them. What is beyond doubt becomes a mend, and the rest a warning.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...checks.jumps import Jump, about_jump, jumps_in
from ...checks.mends import LeftOut, Mend, Slip
from ...checks.misfit import about_misfit, about_slow_drainage, misses_in
from ...checks.ranking import Hypothesis, chi_square, likeliest
from ...checks.strays import Marks, about_strays, between_sound_ones, strays_among_readings
from ...checks.timing import about_better_time, about_changes, near_any
from ...findings import Finding
from ...kinds import FULL, Nature
from ...model.series import Series
from ...model.study import Study
from .minimum import EXPLAINS, Minimum, explains, is_scatter
from .outliers import Outliers, find_outliers, without
from .result import Fit
from .retiming import Retimed, better_time
from .rivals import Rivals

_DECISIVE = 9.0  # a time that divides the sum of squares by this is right, even if it leaves more than scatter
_SLIGHT = 3e-3  # an rmse, as a share of the readings' size, that slow drainage could hardly better; by judgement
_MOST_NAMED = 3  # estimates that stray readings move


class Explanation(NamedTuple):
    findings: list[Finding]  # what is told if nothing is mended
    mends: Sequence[Mend] = ()  # of one kind, since the evidence for another is sound only after these


def explain_misfit(fit: Fit) -> Explanation:
    """The likeliest cause of what the fit leaves unexplained. With none, it is the model that misses the readings."""
    outliers = find_outliers(fit.minimum, fit.solved, fit.series, fit.modelled)
    kept, model = _without_outliers(fit, outliers)
    rivals = Rivals(outliers.refitted, fit.solved, kept)
    jumps = [
        (series, rivals.with_lead(series, jump))
        for series, values in zip(kept, model, strict=True)
        for jump in jumps_in(fit.solved, series, values)
    ]
    in_doubt = bool(outliers.number or jumps or any(miss.is_large for miss in misses_in(kept, model)))
    of_time, retimed = _wrong_time(fit, outliers, in_doubt)
    of_strays = _stray_readings(fit, outliers)
    of_model = _richer_model(fit) if retimed or of_strays else []
    best = likeliest([*of_time, *of_strays, *of_model, *_slips(fit, rivals, jumps, outliers)])

    wrong_times = [finding for hypothesis in of_time if hypothesis in best for finding in hypothesis.findings]
    plain = _plainly_stray(fit, outliers.marks, wrong_times, are_the_only_cause=best == of_strays, rivals=of_model)
    strays = of_strays[0].findings if of_strays and (of_strays[0] in best or any(map(np.any, plain))) else []
    if wrong_times:  # a level jumps at a change that comes when none is expected
        jumps = []
    findings = [*wrong_times, *strays, *(about_jump(fit.solved, series, jump) for series, jump in jumps)]
    if not wrong_times and not jumps:
        findings += about_model(outliers.refitted, fit.solved, kept, model)

    mends: list[Mend] = [
        LeftOut(s.only(marked)) for s, marked in zip(fit.start.series, plain, strict=True) if marked.any()
    ]
    if not mends and retimed and best == of_time and _is_decisive(fit, retimed):
        mends = [retimed.mend]
    return Explanation(findings, mends or [Slip(series, jump) for series, jump in jumps if jump.is_slip])


def _without_outliers(fit: Fit, outliers: Outliers) -> tuple[Sequence[Series], Sequence[np.ndarray]]:
    """The other readings, and the model that was fitted to them."""
    if not outliers.number:
        return fit.series, fit.modelled
    misfit = outliers.refitted.misfit
    _, series, model = outliers.refitted.beside(misfit.study)
    return misfit.from_best_statics(model, series), model


def _richer_model(fit: Fit) -> list[Hypothesis]:
    rivals = Rivals(fit.minimum, fit.solved, fit.series)
    misfits = [rivals.chi_square(lack.residuals) for lack in rivals.lacks]
    return [Hypothesis(min(misfits), 1, ())] if misfits else []


def about_model(
    minimum: Minimum, solved: Study, series: Sequence[Series], model: Sequence[np.ndarray]
) -> list[Finding]:
    """Where it misses the readings, and what it lacks if that would explain the misfit."""
    misses = misses_in(series, model)
    rivals = Rivals(minimum, solved, series)
    lacks = [lack for lack in rivals.lacks if explains(minimum, lack.residuals)] if misses else []
    hypotheses = [Hypothesis(rivals.chi_square(lack.residuals), 1, ()) for lack in lacks]
    best = likeliest(hypotheses)
    causes = [lack.cause for lack, hypothesis in zip(lacks, hypotheses, strict=True) if hypothesis in best]
    findings = about_misfit(solved, misses, causes, minimum.rmse_share)
    if drains_slowly(minimum, solved, series):
        findings.append(about_slow_drainage(solved))
    return findings


def drains_slowly(minimum: Minimum, solved: Study, series: Sequence[Series]) -> bool:
    """Whether a specific yield is fitted with instant drainage, and slower drainage would explain the misfit."""
    ground, misfit = solved.site.ground, minimum.misfit
    drains_at_once = (
        ground.unconfined
        and ground.has_depth
        and ground.flows[0] == FULL
        and not (ground.drainage_constants or ground.unsaturated)
    )
    is_fitted = any(parameter.has(Nature.SPECIFIC_YIELD) for parameter in misfit.parameters)
    is_observed = any(series.at_observation for series in solved.series)
    is_missed = minimum.rmse_share > _SLIGHT and not is_scatter(minimum.best.residuals)
    if not (drains_at_once and is_fitted and is_observed and is_missed):
        return False
    return explains(minimum, Rivals(minimum, solved, series).with_slow_drainage())


def _slips(fit: Fit, rivals: Rivals, jumps: Sequence[tuple[Series, Jump]], outliers: Outliers) -> list[Hypothesis]:
    if not jumps:
        return []
    left = rivals.without_slips(jumps)
    return [Hypothesis(chi_square(float(left @ left), fit.freedom), outliers.number + len(jumps), ())]


def _plainly_stray(
    fit: Fit, marks: Marks, wrong_times: Sequence[Finding], are_the_only_cause: bool, rivals: Sequence[Hypothesis]
) -> Marks:
    """Those that also lie off the readings' own course, between sound ones. At an end, no other cause may tie."""
    plain = []
    for series, marked in zip(fit.series, marks, strict=True):
        if marked.any() and not (are_the_only_cause and rivals):
            confirmed = marked & strays_among_readings(fit.solved, series)
            marked = confirmed if are_the_only_cause else between_sound_ones(fit.solved, series, confirmed)
        plain.append(marked & ~near_any(series, wrong_times))
    return plain


def _stray_readings(fit: Fit, outliers: Outliers) -> list[Hypothesis]:
    if not outliers.number:
        return []
    refitted = outliers.refitted
    changes = changes_of_estimates(fit, refitted.misfit.study_at(refitted.best.x))
    effect = f"With that left out, {changes}." if changes else "Leaving that out moves no estimate by 1 %."
    findings = about_strays(fit.solved, fit.start.series, outliers.marks, effect if fit.free else "")
    return [Hypothesis(chi_square(refitted.best.sum_of_squares, fit.freedom), outliers.number, findings)]


def changes_of_estimates(fit: Fit, other: Study) -> str:
    """A clause on how another study's values differ from the estimates; empty if none does by 1 %."""
    changes = []
    for parameter in fit.free:
        estimate = fit.parameters[parameter.label]
        if (given := parameter.given(other)) is None or parameter.is_timing:
            continue
        value = given / parameter.unit(other).size
        if abs(value - estimate.value) > 0.01 * abs(value) and (estimate.interval or parameter.key.role):
            clause = f"the {parameter.in_words} would be {value:.4g} {estimate.unit}".rstrip()
            changes.append(f"{clause}, not {estimate.value:.4g}")
    return "; ".join(changes[:_MOST_NAMED])


def _wrong_time(fit: Fit, outliers: Outliers, in_doubt: bool) -> tuple[list[Hypothesis], Retimed | None]:
    """With the time that a search finds; or else as a sudden move of the level shows it."""
    if any(parameter.is_timing for parameter in fit.free):
        return [], None
    moves = about_changes(fit.solved, fit.series)
    if retimed := better_time(fit, outliers.refitted.best, in_doubt or bool(moves)):
        change, stated, time = retimed.mend
        finding = about_better_time(fit.study, change.label, stated, time, is_mended=False)
        return [
            Hypothesis(chi_square(float(retimed.residuals @ retimed.residuals), fit.freedom), 1, [finding])
        ], retimed
    left_by_strays = outliers.refitted.best.sum_of_squares
    if moves and left_by_strays < fit.minimum.best.sum_of_squares / EXPLAINS:
        moves = about_changes(fit.solved, without(fit.solved, outliers.marks).series)
    # What such a time would leave is unknown, so it is credited with all that the stray readings explain.
    return [Hypothesis(chi_square(left_by_strays, fit.freedom), 1, moves)] if moves else [], None


def _is_decisive(fit: Fit, retimed: Retimed) -> bool:
    """A time can mimic some of a model's faults, but then it leaves others."""
    left = retimed.residuals
    return is_scatter(left) or _DECISIVE * float(left @ left) < fit.minimum.best.sum_of_squares
