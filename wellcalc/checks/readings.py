"""Holding readings against their own course, for an analysis that has no model."""

from collections.abc import Sequence

from ..findings import Finding
from ..model.series import Series
from ..model.study import Study
from .ranking import UNEXPLAINED_SIGN, Hypothesis, likeliest
from .strays import about_strays, strays_among_readings
from .timing import about_changes


def about_readings(study: Study, whole: Sequence[Series], used: Sequence[Series]) -> list[Finding]:
    """A wrong time of change anywhere in the `whole` series, or stray readings among those that are `used`.

    A wrong time makes the readings round it look stray, and a stray reading beside a change looks like a wrong time.
    """
    marks = [strays_among_readings(study, series) for series in used]
    strays = about_strays(study, used, marks)
    wrong_times = about_changes(study, whole)
    if not (strays and wrong_times):
        return wrong_times + strays
    still_wrong = about_changes(study, [series.only(~strays_among_readings(study, series)) for series in whole])
    hypotheses = [
        Hypothesis(misfit=0.0, parameters=1, findings=wrong_times),
        Hypothesis(UNEXPLAINED_SIGN * len(still_wrong), sum(int(marked.sum()) for marked in marks), strays),
    ]
    return [finding for hypothesis in likeliest(hypotheses) for finding in hypothesis.findings]
