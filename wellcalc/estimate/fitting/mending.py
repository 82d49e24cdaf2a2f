"""Mending what the readings plainly show to be wrong, and fitting again, until nothing plain is left."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from ...checks.mends import BetterTime, LeftOut, Mend, about_mends, mended
from ...errors import WellcalcError
from ...findings import Finding
from ...model.study import Study
from ...scenario.parameters import Parameter
from .hypotheses import changes_of_estimates, explain_misfit
from .result import Fit

_MOST_ROUNDS = 5  # each mends one kind, and may bring another to light
_MOST_LEFT_OUT = 0.3  # of the readings: where more seem stray, it is not plain which are the sound ones
_SPARE_READINGS = 4  # beyond the number of free keys, which a mend must leave

Refit = Callable[[Study, Sequence[Parameter]], Fit]


def mend(
    first: Fit, study: Study, refit: Refit, fix: Sequence[str] = (), earlier: Sequence[Mend] = ()
) -> tuple[Fit, list[Finding]]:
    """The fit of the mended readings, and the warnings about them and about the misfit that is left.

    `first` is the fit of `study`, in which the `earlier` mends are made already. A time in `fix` stays as it is.
    """
    fit, mends = first, list(earlier)
    for rounds in range(_MOST_ROUNDS + 1):
        explanation = explain_misfit(fit)
        new = [mend for mend in explanation.mends if _is_allowed(mend, fit, fix)]
        left_out = sum(len(mend.readings.times) for mend in new if isinstance(mend, LeftOut))
        leaves_enough = fit.freedom - left_out >= _SPARE_READINGS and left_out <= _MOST_LEFT_OUT * fit.points
        if not new or not leaves_enough or rounds == _MOST_ROUNDS:
            break
        try:
            fit = refit(mended(study, new), [*fit.free, *freed_by(new)])
        except WellcalcError:  # the fit so far stands, and its warnings tell of what is not mended
            break
        study = mended(study, new)
        mends += new
    fit.mends = mends
    told = about_mends(fit.study, mends)
    if told and not earlier and (changes := changes_of_estimates(fit, first.study)):
        told[0] = replace(told[0], text=f"{told[0].text} With everything as given, {changes}.", case="")
    return fit, told + explanation.findings


def freed_by(mends: Sequence[Mend]) -> list[Parameter]:
    return [mend.change for mend in mends if isinstance(mend, BetterTime)]


def _is_allowed(mend: Mend, fit: Fit, fix: Sequence[str]) -> bool:
    """With no key free, the user is holding a model against the readings, and nothing is estimated."""
    is_held = isinstance(mend, BetterTime) and mend.change.is_among(fit.study, fix)
    return bool(fit.free) and not fit.study.fit.as_given and not is_held
