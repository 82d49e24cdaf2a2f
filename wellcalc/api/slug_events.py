"""A record with `event = "all"` stands for a test of each slug in it, so its scenario is a site."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from ..kinds import ALL_EVENTS
from ..scenario.document import Scenario
from ..scenario.event_tests import with_test_for_each
from ..scenario.paths import joined
from ..scenario.site_findings import errors_in_site

_NAMES_AN_EVENT = re.compile(r"\bevent \d+\b")


def with_each_slug(scenario: Scenario, settings: Mapping[str, Any], picked: Sequence[str] = ()) -> Scenario:
    """The scenario with its settings, narrowed to the `picked` tests. Both may name the test of one event."""
    if not _with_all_events(scenario) and not any(map(_may_ask_for_all, settings.values())):
        return scenario.picking(picked).with_settings(settings)
    picks_events = any(map(_NAMES_AN_EVENT.search, picked))
    of_events = {key: value for key, value in settings.items() if is_key_of_events(scenario, key)}
    others = {key: value for key, value in settings.items() if key not in of_events}
    scenario = scenario.picking(() if picks_events else picked).with_settings(others)
    if tests := _with_all_events(scenario):
        scenario = with_test_for_each(scenario, {test.study.test_name: _event_count(test) for test in tests})
    return scenario.picking(picked if picks_events else ()).with_settings(of_events)


def is_key_of_events(scenario: Scenario, key: str) -> bool:
    """Whether it is spelt as in the site with a test for each event, as the findings' keys are."""
    study = scenario.study
    names_lone_well = not (study.part_of or study.site.is_field) and key.startswith(
        joined(["well", study.well.stated_name or "well"]) + "."
    )
    return names_lone_well or bool(_NAMES_AN_EVENT.search(key))


def _may_ask_for_all(value: Any) -> bool:
    """Of a setting's value, which may be a whole table."""
    if isinstance(value, Mapping):
        return any(map(_may_ask_for_all, value.values()))
    return isinstance(value, str) and value.strip().lower() == ALL_EVENTS


def _with_all_events(scenario: Scenario) -> list[Scenario]:
    tests = [test for test in scenario.tests(only_read=True) if not test.study.site.is_field]
    return [test for test in tests if test.study.well.data and test.study.well.data.event == ALL_EVENTS]


def _event_count(test: Scenario) -> int:
    from ..records.series import count_events

    with errors_in_site(test.study):
        return count_events(test.study)
