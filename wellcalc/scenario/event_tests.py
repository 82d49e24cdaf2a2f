"""Writing out a test for each slug event in a record."""

from collections.abc import Mapping

from .document import Scenario
from .paths import Tree, joined, listed, names_in
from .sites import SiteScenario, scenario_from


def with_test_for_each(scenario: Scenario, counts: Mapping[str, int]) -> Scenario:
    """A site in which each of these tests has made way for that many, called "NAME, event 1" and so on."""
    tree = scenario.tree if isinstance(scenario, SiteScenario) else as_site(scenario.tree)
    old_names = names_in(tree, "test") if isinstance(scenario, SiteScenario) else list(counts)
    picked = scenario.picked if isinstance(scenario, SiteScenario) else ()
    wells = names_in(tree, "well")
    tests = []
    events = {}
    new_names: dict[str, list[str]] = {}
    for name, test in zip(old_names, tree["test"], strict=True):
        if name not in counts:
            tests.append(test | {"name": name})
            continue
        for number in range(1, counts[name] + 1):
            new_name = ", ".join(filter(None, [name, f"event {number}"]))
            new_names.setdefault(name, []).append(new_name)
            tests.append(test | {"name": new_name})
            events[joined(["test", new_name, "readings", str(test.get("well", wells[0])), "event"])] = number
    site = scenario_from(tree | {"test": tests}, scenario.source, scenario.folder, scenario.text).with_settings(events)
    return site.picking([new_name for name in picked for new_name in new_names.get(name, [name])])


def as_site(tree: Tree) -> Tree:
    """A scenario of one test in one well, with its readings moved into a [[test]]."""
    places = {"well": [{"name": "well", **tree["well"]}], "observation": listed(tree.get("observation", []))}
    readings: Tree = {}
    site = dict(tree)
    for table, entries in places.items():
        readings |= {
            name: entry["data"] for name, entry in zip(names_in(places, table), entries, strict=True) if "data" in entry
        }
        if entries:
            site[table] = [{key: value for key, value in entry.items() if key != "data"} for entry in entries]
    return site | {"test": [{**tree.get("test", {}), "readings": readings}]}
