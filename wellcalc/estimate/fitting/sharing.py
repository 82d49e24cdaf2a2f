"""Which keys a joint fit estimates, and which tests share each: the ground's all, and a well's those made in it."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from ...findings import NOTE, Code
from ...frontend import option
from ...log import Log
from ...model.study import Study
from ...scenario.listing import in_one_test, site_label
from ...scenario.parameters import Parameter, parameters_of
from ...words import name_of
from .fit import labels_unless_asked
from .usual import ALL, about_usual_keys, free_and_held

SHARED_KEY = Code(
    "shared-key",
    NOTE,
    "A joint fit gives one value to a key that the tests state differently.",
    "Free it for one test alone to give that test its own.",
)


class Shares(NamedTuple):
    """One test's parameters, by their labels in the site."""

    free: dict[str, Parameter]
    held: dict[str, Parameter]


def shares_of(
    studies: Sequence[Study], free: Sequence[str], fix: Sequence[str], log: Log, further: Sequence[str] = ()
) -> list[Shares]:
    """The free keys are `free`, else the studies' own, else the usual ones, with any `further`.

    Those in `fix` keep their values.
    """
    owners_of = _owners_of_labels(studies, free, fix)
    labels = list(dict.fromkeys([*owners_of, *further]))
    # A well's own key is tried only on the tests that the well took part in.
    by_place: dict[str, list[str]] = {}
    for label in labels:
        by_place.setdefault(owners_of.get(label, ""), []).append(label)
    order = {label: number for number, label in enumerate(labels)}
    shares = []
    for study in studies:
        its_labels = [label for place in {"", *_places_in(study)} for label in by_place.get(place, ())]
        shares.append(_shares(study, sorted(its_labels, key=order.__getitem__), fix))
    sharing: dict[str, list[tuple[Study, Parameter]]] = {label: [] for label in labels}
    for study, share in zip(studies, shares, strict=True):
        for label, parameter in share.free.items():
            sharing[label].append((study, parameter))
    if not free and not any(study.fit.free for study in studies) and ALL not in fix:
        log.add(about_usual_keys([label for label, owners in sharing.items() if owners]))
    for label, owners in sharing.items():
        if len({parameter.given(study) for study, parameter in owners}) > 1:
            text = f"The {name_of(label)} is shared, so the tests' own values of it served only as starts."
            advice = f"{option('free', in_one_test(owners[0][0], label))} would give that test one of its own."
            log.add(SHARED_KEY.found(text, advice, key=label))
    return shares


def _owners_of_labels(studies: Sequence[Study], free: Sequence[str], fix: Sequence[str]) -> dict[str, str]:
    """The site's label of each free key, with the name of the tested well if the key is that well's; else ""."""
    # An observation in any test tells a well's skin from the aquifer's storage, as one in the well's own test would.
    observed = [series for study in studies for series in study.series if series.at_observation][:1]
    owners: dict[str, str] = {}
    for study in studies:
        with_observed = replace(study, series=(*study.series, *observed))
        for asked in free or study.fit.free or labels_unless_asked(with_observed, fix):
            for parameter in parameters_of(study, [asked], Log()):
                is_the_wells = study.part_of and parameter.path.startswith("well.") and not study.site.is_field
                owner = study.part_of.well if study.part_of and is_the_wells else ""
                owners.setdefault(site_label(study, parameter.label, asked), owner)
    return owners


def _places_in(study: Study) -> list[str]:
    return [study.part_of.well if study.part_of else "", *(place.name for place in study.site.places)]


def _shares(study: Study, labels: Sequence[str], fix: Sequence[str]) -> Shares:
    """Where a key is free for all and also for this test alone, the latter counts."""
    by_path: dict[str, str] = {}
    for label in sorted(labels, key=lambda label: label.startswith("test.")):
        by_path |= {parameter.path: label for parameter in parameters_of(study, [label], Log())}
    free, held = free_and_held(study, list(by_path.values()), fix, Log())
    return Shares(
        free={by_path[parameter.path]: parameter for parameter in free},
        held={site_label(study, parameter.label): parameter for parameter in held},
    )
