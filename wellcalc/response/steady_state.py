"""Whether a test ever stops changing."""

from ..kinds import CONSTANT_HEAD, CONSTANT_RATE
from ..model.study import Study


def why_never_steady(study: Study) -> str | None:
    """The reason why there is no steady state to give, as a whole clause; None if there is one."""
    site = study.site
    if study.schedule.repeats_for_ever:
        return "there is no steady state: the pumping repeats for ever, so the drawdown keeps rising and falling"
    if site.recharged:
        return None
    if study.test_type == CONSTANT_HEAD and study.schedule.runs_on and not site.closed:
        return "there is no steady state: nothing recharges the aquifer, so the discharge keeps falling"
    if study.test_type != CONSTANT_RATE or not study.schedule.runs_on:
        return None
    if not study.schedule.rates[-1]:  # what some wells pump, others inject
        walled = site.outline.has_parallel_lines
        return "the steady state of balanced wells between parallel barriers is not computed" if walled else None
    if site.closed:
        return "there is no steady state: the aquifer is closed, so the drawdown grows in proportion to time"
    return "there is no steady state: nothing recharges the aquifer, so the drawdown keeps growing"


def need_steady_state(study: Study, asked_by: str) -> None:
    if reason := why_never_steady(study):
        raise study.refusal(f"{asked_by} asks for the steady state, but {reason}. Give a finite time{_cure(study)}.")


def _cure(study: Study) -> str:
    """Only what this ground can take."""
    ground = study.site.ground
    if study.schedule.repeats_for_ever:
        return ", or add a duration"
    if ground.flow_dimension != 2:
        return ""
    if ground.layer_names:
        return ", or add a constant-head boundary, in plan or on a face"
    return ", or add an aquitard or a constant-head boundary"
