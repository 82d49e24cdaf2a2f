"""A study's keys and values as rows, for labelling a run and for a report's table of inputs."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from ..errors import InputError
from ..model.study import Study
from . import fields
from .document import Scenario
from .naming import site_key
from .parameters import is_property
from .paths import as_written, joined, split_index

_NOT_OF_THE_SITE = re.compile(
    r"title|excavation\.outline|(project|times|fit|decision|classic|report)\."
    r"|.*\.(steps|monthly_rates|data\..*)$|(well|observation|layer|boundary)[.\d]*name"
)


class Entry(NamedTuple):
    """One key that is given."""

    label: str  # the dotted key
    owner: str  # the name of its well, observation or boundary in a list of them; else empty
    words: str  # the key within its table, such as "skin radius"
    value: Any  # text, or numbers in `unit`, whichever they were written in
    unit: str
    is_property: bool  # whether only a test can tell it


def site_entries(study: Study) -> Iterator[Entry]:
    """The keys that describe the site and the test, but not the data or the steps."""
    names = fields.entries_of(study)
    for path, value in fields.given(study):
        if _NOT_OF_THE_SITE.match(path):
            continue
        table, number, *inner = path.split(".")
        owner = names[table][int(number) - 1] if number.isdigit() else ""
        yield Entry(
            label=fields.label_of(study, path),
            owner=owner,
            words=" ".join(inner or [number]).replace("_", " "),
            value=fields.in_bare_numbers(study, path, value),
            unit=fields.unit_of(study, path).label,
            is_property=is_property(path),
        )


def site_label(study: Study, label: str, asked_as: str = "") -> str:
    """What a site calls a key of one of its tests, such that `load` takes it. A key of the site stays as it is.

    A key that was `asked_as` that of one test's `set` remains so.
    """
    if study.part_of is None:
        return label
    try:
        label = site_key(study.part_of, label)
    except InputError:  # the key that an error is about may be no key at all
        return label
    return in_one_test(study, label) if asked_as.startswith("test.") else label


def in_one_test(study: Study, label: str) -> str:
    """The site's label for a value of a key that holds in this test alone."""
    return label if label.startswith("test.") else f"{joined(['test', study.test_name])}.set.{label}"


def swept_value(scenario: Scenario, key: str, written: Any) -> tuple[Any, str]:
    """What labels a run in a sweep, and its unit: a number in the scenario's unit, or else the value as written."""
    path = scenario.path(key)
    value = fields.get(scenario.study, path) if written is not None else None
    if isinstance(value, tuple) and len(value) == 1:
        value = value[0]
    if isinstance(value, float) and not split_index(path)[0].endswith("steps"):
        unit = fields.unit_of(scenario.study, path)
        return value / unit.size, unit.label
    return written if isinstance(written, str | int | float | None) else as_written(written), ""
