"""Which keys a joint fit estimates, and which tests share each: the ground's all, and a well's those made in it."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from ...frontend import option
from ...log import Log
from ...model.study import Study
from ...scenario.listing import in_one_test, site_label
from ...scenario.parameters import Parameter, parameters_of
from .usual import ALL, free_and_held, usual_labels


class Shares(NamedTuple):
    """One test's parameters, by their labels in the site."""

    free: dict[str, Parameter]
    held: dict[str, Parameter]


def shares_of(studies: Sequence[Study], free: Sequence[str], fix: Sequence[str], log: Log) -> list[Shares]:
    """The free keys are `free`, else the studies' own, else the usual ones; but those in `fix` keep their values."""
    labels = _site_labels(studies, free)
    if not free and not any(study.fit.free for study in studies) and ALL not in fix:
        log.note(f"No free keys are given, so the usual ones for these tests are: {', '.join(labels)}.")
    found = [_shares(study, labels, fix) for study in studies]
    for label in labels:
        owners = [
            (study, shares.free[label]) for study, shares in zip(studies, found, strict=True) if label in shares.free
        ]
        if len({each.given(study) for study, each in owners}) > 1:
            own = option("free", in_one_test(owners[0][0], label))
            log.note(
                f"{label} is shared, so the tests' own values of it served only as starts. {own} would give that "
                "test one of its own."
            )
    return found


def _site_labels(studies: Sequence[Study], free: Sequence[str]) -> list[str]:
    # An observation in any test tells a well's skin from the aquifer's storage, as one in the well's own test would.
    observed, found = [each for study in studies for each in study.series if each.at_observation][:1], []
    for study in studies:
        for label in free or study.fit.free or usual_labels(replace(study, series=(*study.series, *observed))):
            for each in parameters_of(study, [label], Log()):
                found.append(site_label(study, each.label, label))
    return list(dict.fromkeys(found))


def _shares(study: Study, labels: Sequence[str], fix: Sequence[str]) -> Shares:
    """Where a key is free for all and also for this test alone, the latter counts."""
    by_path: dict[str, str] = {}
    for label in sorted(labels, key=lambda label: label.startswith("test.")):
        by_path |= {each.path: label for each in parameters_of(study, [label], Log())}
    free, held = free_and_held(study, list(by_path.values()), fix, Log())
    return Shares({by_path[each.path]: each for each in free}, {site_label(study, each.label): each for each in held})
