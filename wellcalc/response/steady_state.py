"""Whether a test ever stops changing."""

from ..errors import InputError
from ..findings import ERROR, Code
from ..kinds import CONSTANT_HEAD, CONSTANT_RATE
from ..model.study import Study

NO_STEADY_STATE = Code(
    "no-steady-state",
    ERROR,
    "The steady state is asked for, but the test never settles, or its steady state is not computed.",
    "Give a finite time, or add what recharges the aquifer.",
)

_NOT_COMPUTED = "the steady state of balanced wells between parallel barriers is not computed"


def why_never_steady(study: Study) -> str | None:
    """A remark for a table's cell on why there is no steady state to give; None if there is one."""
    if cause := _cause_of_endless_change(study):
        return f"no steady state: {cause}"
    return _NOT_COMPUTED if _is_balanced_between_barriers(study) else None


def need_steady_state(study: Study, asked_by: str, key: str | None = None) -> None:
    """`asked_by` quotes the option, or the `key`, that gives an endless time."""

    def refusal(reason: str) -> InputError:
        text = f"{asked_by} asks for the steady state, but {reason}."
        return study.refusal(text, f"Give a finite time{_other_cure(study)}.", kind=NO_STEADY_STATE, key=key)

    if cause := _cause_of_endless_change(study):
        raise refusal(f"there is no steady state: {cause}")
    if _is_balanced_between_barriers(study):
        raise refusal(_NOT_COMPUTED)


def _cause_of_endless_change(study: Study) -> str | None:
    site, schedule = study.site, study.schedule
    if schedule.repeats_for_ever:
        return "the pumping repeats for ever, so the drawdown keeps rising and falling"
    if site.recharged or not schedule.runs_on:
        return None
    if study.test_type == CONSTANT_HEAD and not site.closed:
        return "nothing recharges the aquifer, so the discharge keeps falling"
    if study.test_type != CONSTANT_RATE or not schedule.rates[-1]:
        return None
    if site.closed:
        return "the aquifer is closed, so the drawdown grows in proportion to time"
    return "nothing recharges the aquifer, so the drawdown keeps growing"


def _is_balanced_between_barriers(study: Study) -> bool:
    """What some wells pump for ever, others inject."""
    site, schedule = study.site, study.schedule
    return site.outline.has_parallel_lines and not site.recharged and schedule.runs_on and not schedule.rates[-1]


def _other_cure(study: Study) -> str:
    """Only what this ground can take."""
    ground = study.site.ground
    if study.schedule.repeats_for_ever:
        return ", or add a duration"
    if ground.flow_dimension != 2:
        return ""
    if ground.takes_aquifer_keys:
        return ", or add an aquitard or a constant-head boundary"
    return ", or add a constant-head boundary, in plan or on a face"
