"""The one rule that chooses among rival explanations of a misfit, such as stray readings or a wrong time of change.

Each has a score as in Akaike's criterion: the misfit that it leaves, as a chi-square, and a price for each number that
it takes from the readings. To leave a reading out costs one such number, as does a time of change.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

from ..findings import Finding

# These three are by judgement. With them, a lone stray reading and a wrong time tie unless one leaves less than about
# three quarters of the other's sum of squares.
_PRICE = 10.0  # of a number, in chi-square: three standard deviations, since the best of many places was picked
_TIE = 9.0  # scores closer than this do not tell two causes apart
_MOST_INDEPENDENT = 30  # readings that a record is worth, since the errors of neighbours are alike

UNEXPLAINED_SIGN = 10 * _PRICE  # the chi-square that stands for a plain sign of a fault, where there is no model


class Hypothesis(NamedTuple):
    misfit: float  # what it leaves, as a chi-square
    parameters: int  # the numbers that it takes from the readings
    findings: Sequence[Finding]  # what is told if it is the likeliest

    @property
    def score(self) -> float:
        return self.misfit + _PRICE * self.parameters


def chi_square(sum_of_squares: float, freedom: int) -> float:
    """n ln(SSR), which is the chi-square of residuals of unknown variance, but for a constant."""
    return min(freedom, _MOST_INDEPENDENT) * math.log(max(sum_of_squares, 1e-300))


def likeliest(hypotheses: Sequence[Hypothesis]) -> list[Hypothesis]:
    """The best, and any that tie with it, in the order in which they were given."""
    best = min((hypothesis.score for hypothesis in hypotheses), default=0.0)
    return [hypothesis for hypothesis in hypotheses if hypothesis.score < best + _TIE]
