"""Straight lines by one method or several, on each test that a method suits."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple, cast

from ..errors import UNSUITED
from ..estimate.classic.methods import own_window, straight_line, suits
from ..estimate.classic.result import StraightLine
from ..estimate.window import Window
from ..findings import NOTE, Code, Finding
from ..frontend import option, step
from ..log import Log
from ..model.study import Study
from ..output.classic_plot import classic_figure
from ..result import METHOD, Label
from ..scenario.site_findings import errors_in_site
from .runs import Run, Runs
from .sweeps import stack

TEST_UNSUITED_TO_METHOD = Code(
    "test-unsuited-to-method",
    NOTE,
    "A straight-line method does not suit one of a site's tests, so that test has no row for it.",
    "Pick that test alone, to learn what the method lacks there.",
    heading="Left out, since the method does not suit them",
)


class _Attempt(NamedTuple):
    study: Study
    line: StraightLine | None  # None if the method does not suit this one of a site's tests


def straight_lines(runs: Runs, methods: Sequence[str], window_of: Callable[[Study], Window]) -> StraightLine:
    """A row per method and run. A method that suits none of a site's tests is refused."""
    lines = []
    notes = Log()
    for number, method in enumerate(methods):
        leading = (Label(METHOD, method),) if len(methods) > 1 else ()
        with step(method, number, len(methods)):
            attempts = _attempts(runs, method, leading, window_of)
        lines += [(study, line) for study, line in attempts if line is not None]
        unsuited = [_left_out(study.test_name, method) for study, line in attempts if line is None]
        notes.extend(Log(unsuited).led_by(method if leading else ""))
    return replace(runs, log=runs.log + notes).finished(cast(StraightLine, stack(lines)), classic_figure)


def _left_out(test: str, method: str) -> Finding:
    text = f"Left out, since the method does not suit it: {test}."
    return TEST_UNSUITED_TO_METHOD.found(text, case=test, test=test, figures={"method": method})


def _attempts(
    runs: Runs, method: str, leading: tuple[Label, ...], window_of: Callable[[Study], Window]
) -> list[_Attempt]:
    def attempt(run: Run) -> _Attempt:
        study, reading = run.read(with_data=True)
        if study.part_of and not suits(method, study):
            return _Attempt(study, None)
        line = straight_line(study, method, window_of(study).before(own_window(study, method)))
        return _Attempt(study, run._replace(labels=leading + run.labels).finished(line, reading))

    attempts = runs.collect(attempt)
    if all(line is None for _, line in attempts):
        study = attempts[0].study
        with errors_in_site(study):
            straight_line(study, method, window_of(study))  # its own refusal says best what is lacking
            raise study.refusal(f"{method} does not suit it.", f"Choose another {option('method')}.", kind=UNSUITED)
    return attempts
