"""Why a question has no rate for an answer, and what to do about it."""

import math
from collections.abc import Sequence

from ...errors import InputError
from ...findings import ERROR, Code
from ...frontend import option
from ...model.study import Study
from ...units import LENGTH
from ...words import in_a_row
from .margins import margin, rate_for
from .question import DRY, Target
from .scaling import ScaledResponse

NO_LIMIT_BINDS = Code(
    "no-limit-binds",
    ERROR,
    "No rate is too large: the pumping is not felt where the limits are, or moves the level away from them.",
    "Add a limit in or near a well, or allow more time.",
)
HELD_WELLS_PASS_LIMIT = Code(
    "held-wells-pass-limit",
    ERROR,
    "The wells that keep their own pumping pass a limit by themselves.",
    "Ease the limit, lower their rates, or hold fewer wells.",
)
TARGET_OUT_OF_REACH = Code(
    "target-out-of-reach",
    ERROR,
    "No rate reaches a drawdown: the pumping is not felt there, or the aquifer is not that thick.",
    "Allow more time, move the wells nearer, or ask for less.",
)
TARGETS_CONFLICT = Code(
    "targets-conflict",
    ERROR,
    "The rate that one target needs is more than another allows.",
    "Add or move wells, allow more time, or ease one of them.",
)


def no_limit_binds(study: Study, limits: Sequence[Target]) -> InputError:
    places = in_a_row(list(dict.fromkeys(study.called(limit.name) for limit in limits)), "or")
    return study.refusal(
        f"No limit binds at any rate: the pumping is not felt at {places}, or moves the level away from the limit.",
        f"Add a limit in or near a well, or lengthen {option('at')}. A limit on a rise is a negative drawdown.",
        kind=NO_LIMIT_BINDS,
    )


def why_no_rate(scaled: ScaledResponse, targets: Sequence[Target]) -> InputError:
    """It looks at the limit that allows least, and at the drawdown to reach that needs most."""
    rates = {target: rate_for(scaled, target) for target in targets}
    tightest = min((target for target in targets if target.caps_the_rate), key=rates.__getitem__, default=None)
    hardest = max((target for target in targets if not target.caps_the_rate), key=rates.__getitem__, default=None)
    if tightest and not rates[tightest]:
        return _passed_by_held_wells(scaled, tightest)
    if hardest and math.isinf(rates[hardest]):
        return _not_felt(scaled, hardest)
    if hardest and scaled.shares.study.thins and hardest.amount >= scaled.shares.study.site.ground.thickness:
        return _below_the_base(scaled, hardest)
    if hardest and tightest and rates[tightest] < rates[hardest]:
        return _needs_more_than_allowed(scaled, hardest, rates[hardest], tightest, rates[tightest])
    study = scaled.shares.study
    unmet_at_rest = in_a_row([target.in_words(study) for target in targets if margin(scaled, target, 0) < 0])
    return study.refusal(
        f"The targets cannot all be met: a rate large enough for {unmet_at_rest} breaks another.",
        "Ease one of them.",
        kind=TARGETS_CONFLICT,
    )


def _passed_by_held_wells(scaled: ScaledResponse, limit: Target) -> InputError:
    study = scaled.shares.study
    if limit.kind == DRY:
        text = f"No rate avoids {limit.in_words(study)}: the held wells alone run it dry."
    else:
        effect = study.units.show((1 - margin(scaled, limit, 0)) * limit.amount, limit.dimension)
        text = f"No rate avoids passing {limit.in_words(study)}: the held wells alone give {effect} there."
    return study.refusal(text, HELD_WELLS_PASS_LIMIT.action, kind=HELD_WELLS_PASS_LIMIT, series=limit.name)


def _not_felt(scaled: ScaledResponse, target: Target) -> InputError:
    study = scaled.shares.study
    return study.refusal(
        f"No rate reaches {target.in_words(study)} {study.units.when(scaled.shares.stop)}: the pumping is not felt "
        "there, or moves the level the other way.",
        f"Lengthen {option('at')}, or move the wells nearer.",
        kind=TARGET_OUT_OF_REACH,
        series=target.name,
    )


def _below_the_base(scaled: ScaledResponse, target: Target) -> InputError:
    study = scaled.shares.study
    thickness = study.units.show(study.site.ground.thickness, LENGTH)
    return study.refusal(
        f"Reaching {target.in_words(study)} would run the aquifer dry: it is {thickness} thick.",
        "Ask for less.",
        kind=TARGET_OUT_OF_REACH,
        series=target.name,
    )


def _needs_more_than_allowed(
    scaled: ScaledResponse, target: Target, needed: float, limit: Target, allowed: float
) -> InputError:
    shares = scaled.shares
    study = shares.study
    reached = study.units.show(scaled.effect(allowed, target.column)[scaled.at_stop], LENGTH)
    return study.refusal(
        f"The targets cannot all be met: {target.in_words(study)} needs {shares.total_in_words(needed)}, but "
        f"{limit.in_words(study)} allows only {shares.total_in_words(allowed)}, which gives {reached} at "
        f"{study.called(target.name)}.",
        "Add or move wells, allow more time, or ease one of the two.",
        kind=TARGETS_CONFLICT,
        series=limit.name,
    )
