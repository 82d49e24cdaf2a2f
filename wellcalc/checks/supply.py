"""What must be said of a supply well's yield by a formula."""

from ..findings import NOTE, WARNING, Code, Finding
from ..frontend import option
from ..model.study import Study
from ..units import LENGTH, RATE
from .yields import BEYOND_TESTED_RATE

LATE_LINE = Code(
    "late-line",
    NOTE,
    "The readings that a yield's late semi-log line goes through, and its slope.",
    "Look at the plot. A window can start the line later, or end it sooner.",
)
LINE_STEEPENS = Code(
    "line-steepens",
    WARNING,
    "The drawdown was still steepening when the test ended, so a yield from its last slope is too high.",
    "Take the low end of the model's range, or test for longer.",
)
FORMULA = Code("yield-formula", NOTE, "What the symbols in a yield's formula stand for. Its figures hold their values.")
CHECK_THE_RULE = Code(
    "check-the-rule",
    NOTE,
    "A yield's formula is as the literature gives it, and no compliance with any rule is claimed.",
    "Check the formula, the design time and the margin against the rule in force.",
)
NO_MARGIN = Code(
    "no-safety-margin",
    WARNING,
    "A yield's formula is used without the safety margin that is customary with it.",
    "Give the margin that the rule in force asks for.",
)
METHOD_LEFT_OUT = Code(
    "yield-method-left-out",
    WARNING,
    "One of several methods gives no yield from these readings.",
    "Run that method alone, to see what it needs.",
)
FORMULA_PASSES_TEST = Code(
    "formula-passes-test",
    WARNING,
    "At a formula's rate, the well would have used all its available drawdown before the test was over.",
    "Do not rely on that method for this well.",
)
FORMULA_BEYOND_TESTED_RATE = Code(
    "formula-beyond-tested-rate",
    WARNING,
    "A formula's yield is over 1.2 times the test's rate, and it does not allow for a well loss that grows faster.",
    "Take the model's yield, with a step test; or test at the higher rate.",
    heading="Well loss grows faster than the rate, and no formula allows for that. These pass the test's rate",
)
OTHER_LIMITS_IGNORED = Code(
    "other-limits-ignored",
    WARNING,
    "A yield's formula knows only the pumped well, so a limit elsewhere does not count in it.",
    "Take the model's yield.",
)


def about_late_line(study: Study, span: tuple[float, float], readings: int, rate: float, slope: float) -> Finding:
    """`slope` is per log cycle."""
    units = study.units
    falls = f"falls by {units.show(slope, LENGTH, digits=4)} in each log cycle" if slope else "is taken as level"
    first, last = units.durations(*span)
    return LATE_LINE.found(
        f"The late semi-log line goes through the {readings:,} readings from {first} to {last}. "
        f"At {units.show(rate, RATE, digits=4)} it {falls}.",
        span=span,
        series=study.well.name,
        figures={"readings": readings, "rate": rate, "per_log_cycle": slope},
    )


def check_steepening(study: Study, excess: float) -> list[Finding]:
    """`excess` is the share by which the later half of a line's readings is clearly steeper than the line."""
    if excess <= 0:
        return []
    text = (
        f"The drawdown was still steepening when the test ended: the last readings fall {excess:.0%} faster than the "
        "late line. A yield from that line is too high."
    )
    return [LINE_STEEPENS.found(text, LINE_STEEPENS.action, series=study.well.name, figures={"excess": excess})]


def about_the_rules(safety: float) -> list[Finding]:
    text = (
        "The formulas are as the literature gives them, and no compliance is claimed: each must be checked against "
        "the rule in force, with its design time and margin."
    )
    if safety:
        return [CHECK_THE_RULE.found(text)]
    unsafe = "No safety margin is taken off the available drawdown, though 30 % is customary with these formulas."
    return [CHECK_THE_RULE.found(text), NO_MARGIN.found(unsafe, f"Add {option('safety', '30%')}.")]


def check_formula_rate(
    study: Study, name: str, title: str, rate: float, tested_rate: float, tested_drawdown: float, available: float
) -> list[Finding]:
    """Of the method of that `name` and `title`. The `tested_drawdown` is that at the end of the test."""
    times = rate / tested_rate
    figures = {"method": name, "rate": rate, "tested_rate": tested_rate}
    if times * tested_drawdown > available:
        reached, limit = (study.units.show(size, LENGTH, digits=3) for size in (times * tested_drawdown, available))
        text = (
            f"{title}: at that rate the test itself would have drawn the well down by {reached} or more, and only "
            f"{limit} is available."
        )
        return [FORMULA_PASSES_TEST.found(text, FORMULA_PASSES_TEST.action, figures=figures)]
    if times <= BEYOND_TESTED_RATE:
        return []
    text = (
        f"{title}: the yield is {times:.1f} times the test's rate. Well loss grows faster than the rate, and the "
        "formula does not allow for that."
    )
    case = f"{title}, {times:.1f} times"
    return [FORMULA_BEYOND_TESTED_RATE.found(text, FORMULA_BEYOND_TESTED_RATE.action, case=case, figures=figures)]
