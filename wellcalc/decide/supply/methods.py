"""The formulas for a supply well's yield. Each method is one record. All is in SI.

f is 1 less the safety margin, Ha the available drawdown, and Q the test's rate. The formulas are those that the
literature ascribes to each method; no regulator's own text was at hand, so none is claimed to meet a rule.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...errors import INVALID_OPTION, TOO_FEW_READINGS, UNSUITED, InputError, suggest
from ...estimate.classic.method import FEWEST_READINGS
from ...frontend import option
from ...kinds import FARVOLDEN, MODEL, MODIFIED_MOELL, STRAIGHT_LINE, YEAR
from ...log import Log
from ...model.study import Study
from ...response.simulate import simulate
from ...response.thinning import ceilings
from ...solvers.selection import prepare
from ...units import LENGTH, RATE, TRANSMISSIVITY, Dimension
from ..yields.answer import Yield
from ..yields.question import Question
from ..yields.shares import Shares
from .late_line import LateLine
from .long_test import LongTest

MOELL_TIME = 6000.0  # s: 100 minutes
_FARVOLDEN_FACTOR = 0.68  # 4 pi / (8 ln 10): Cooper and Jacob's line over the eight log cycles from 0.1 min to 20 years
_FARVOLDEN_TIME = 20 * YEAR
_SAME_DRAWDOWN = 0.005  # the share by which a correction must change a reading to be worth telling


class Modelled(NamedTuple):
    """A fitted model."""

    tested: Study  # prepared, with the test's own pumping
    forecast: Study

    def drawdowns(self, rate: float, times: np.ndarray) -> np.ndarray:
        """In the well, at a constant rate from t = 0 on; NaN where it would be dry."""
        shares = Shares.of(self.forecast, Question(math.inf, {}, {}), Log())
        study = prepare(shares.pumping(rate))
        values = simulate(study, times).values[:, 0]
        return np.where(values > ceilings(study)[0], np.nan, values)


class Evidence(NamedTuple):
    """All that a method may draw on."""

    test: LongTest
    line: LateLine | None  # None if no method needs it, or the readings are too few
    model: Modelled | None
    by_model: Yield | None
    time: float  # for which the yield must last
    available: float  # Ha
    share: float  # f

    @property
    def study(self) -> Study:
        return self.test.study

    def shown(self, value: float, dimension: Dimension) -> str:
        return self.study.units.show(value, dimension, digits=4)

    @property
    def usable_shown(self) -> str:
        return f"{self.share:.4g} × {self.shown(self.available, LENGTH)}"


class Working(NamedTuple):
    rate: float
    numbers: str  # the formula, with a number and a unit for each symbol
    symbols: str  # a sentence on those that are the method's own
    terms: dict[str, float]  # by symbol
    time: float  # for which it holds


class YieldMethod(NamedTuple):
    name: str
    title: str
    formula: str
    custom: str  # where it is customary, and with what time and margin
    work: Callable[[Evidence], Working]
    needs_line: bool = False
    needs_model: bool = False


def _by_model(evidence: Evidence) -> Working:
    result = evidence.by_model
    assert result
    study = result.study
    limits = " and ".join(target.in_words(study) for target in result.solution.binding)
    return Working(
        rate=result.solution.rate,
        numbers=f"the rate that just meets {limits}",
        symbols=f"The model ({result.method}) counts the well's own losses at that rate, and every other limit.",
        terms={},
        time=evidence.time,
    )


def _straight_line(evidence: Evidence) -> Working:
    line, time, units = _need_line(evidence), evidence.time, evidence.study.units
    _need_time(evidence, line.first_time, "where the late line starts")
    drawdown = float(line.at(time))
    return _in_proportion(
        evidence,
        drawdown,
        numbers=evidence.shown(drawdown, LENGTH),
        symbols=f"s is the drawdown on the late semi-log line, drawn on to {units.duration(time)}.",
        terms={"s": drawdown},
    )


def _farvolden(evidence: Evidence) -> Working:
    line = _need_line(evidence)
    if not line.is_sloping:
        raise evidence.study.refusal(
            "Late in the test the level does not clearly fall, so its line gives no transmissivity.",
            "Take another method.",
            kind=UNSUITED,
        )
    T, Ha, f = line.transmissivity, evidence.available, evidence.share
    return Working(
        rate=_FARVOLDEN_FACTOR * f * T * Ha,
        numbers=f"{_FARVOLDEN_FACTOR} × {f:.4g} × {evidence.shown(T, TRANSMISSIVITY)} × {evidence.shown(Ha, LENGTH)}",
        symbols="T is from the slope of the late semi-log line. The formula is for 20 years, and leaves out the well's "
        "own losses.",
        terms={"f": f, "Ha": Ha, "T": T},
        time=_FARVOLDEN_TIME,
    )


def _modified_moell(evidence: Evidence) -> Working:
    test, model, study = evidence.test, evidence.model, evidence.study
    assert model
    _need_time(evidence, MOELL_TIME, "from where the model's growth counts")
    measured = test.drawdown_at(test.start + MOELL_TIME)
    if measured is None:
        text = f"{test.series.file.name} has no readings close on either side of 100 min into the test."
        raise study.refusal(text, "Take another method.", kind=TOO_FEW_READINGS, series=test.series.name)
    early, late = model.drawdowns(test.rate, np.array([MOELL_TIME, evidence.time]))
    if math.isnan(late):
        text = f"At the test's rate the model runs dry within {study.units.duration(evidence.time)}."
        raise study.refusal(text, f"Take {option('method', MODEL)}.", kind=UNSUITED)
    # What the test's other rates had added by then is taken out. At one steady rate from rest, that is nothing.
    as_tested = simulate(model.tested, np.array([test.start + MOELL_TIME])).values[0, 0]
    steady = Modelled(model.tested, model.tested).drawdowns(test.rate, np.array([MOELL_TIME]))[0]
    at_100_min = float(measured - (as_tested - steady))
    growth = float(late - early)
    is_corrected = abs(at_100_min - measured) > _SAME_DRAWDOWN * abs(measured)
    corrected = f" ({evidence.shown(measured, LENGTH)}, which the model corrects to the rate Q from rest)"
    return _in_proportion(
        evidence,
        at_100_min + growth,
        numbers=f"({evidence.shown(at_100_min, LENGTH)} + {evidence.shown(growth, LENGTH)})",
        symbols=f"s100 is the drawdown that was measured after 100 min{corrected if is_corrected else ''}. Δs is its "
        f"growth in the fitted model from then to {study.units.duration(evidence.time)}.",
        terms={"s100": at_100_min, "growth": growth},
    )


def _in_proportion(evidence: Evidence, drawdown: float, numbers: str, symbols: str, terms: dict[str, float]) -> Working:
    """f Ha Q / s, for the `drawdown` s that the test's rate would give at the design time."""
    if drawdown <= 0:
        text = "The pumping does not lower the level in these readings, so they give no yield."
        raise evidence.study.refusal(text, "Check that drawdown is positive downward.", kind=UNSUITED)
    Q, Ha, f = evidence.test.rate, evidence.available, evidence.share
    return Working(
        rate=f * Ha * Q / drawdown,
        numbers=f"{evidence.usable_shown} × {evidence.shown(Q, RATE)} / {numbers}",
        symbols=symbols,
        terms={"f": f, "Ha": Ha, "Q": Q, **terms},
        time=evidence.time,
    )


def _need_line(evidence: Evidence) -> LateLine:
    if evidence.line is None:
        series = evidence.test.series
        text = f"A line needs {FEWEST_READINGS} readings at one rate, and {series.file.name} has fewer."
        raise evidence.study.refusal(text, "Check the times.", kind=TOO_FEW_READINGS, series=series.name)
    return evidence.line


def _need_time(evidence: Evidence, earliest: float, why: str) -> None:
    if not earliest < evidence.time < math.inf:
        after = evidence.study.units.duration(earliest)
        raise evidence.study.refusal(
            f"The formula needs a finite design time after {after}, {why}.",
            f"Give one, as in {option('at', '100 d')}.",
            kind=INVALID_OPTION,
        )


_ALBERTA = "Alberta: 20 years and 30 %"
METHODS = {
    method.name: method
    for method in (
        YieldMethod(MODEL, "Fitted model", "", "", _by_model, needs_model=True),
        YieldMethod(
            STRAIGHT_LINE,
            "Straight line",
            "f Ha Q / s",
            "British Columbia: 100 days and 30 %",
            _straight_line,
            needs_line=True,
        ),
        YieldMethod(FARVOLDEN, "Farvolden", "0.68 f T Ha", _ALBERTA, _farvolden, needs_line=True),
        YieldMethod(
            MODIFIED_MOELL, "Modified Moell", "f Ha Q / (s100 + Δs)", _ALBERTA, _modified_moell, needs_model=True
        ),
    )
}


def method_named(name: str) -> YieldMethod:
    if name.lower() not in METHODS:
        raise InputError(
            f"{option('method', name)}: there is no such method.", suggest(name, METHODS), kind=INVALID_OPTION
        )
    return METHODS[name.lower()]
