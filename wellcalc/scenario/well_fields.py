"""Rewriting the scenario of a lone well, or of a site's test, as that of a well field."""

from dataclasses import replace

from ..model.study import Study
from .document import Scenario
from .saving import rewritten
from .sites import SiteScenario


def as_well_field(scenario: Scenario, field: Study) -> Scenario:
    """Its wells and tests give way to the field's. All that the field leaves as it was stays as it is written."""
    if isinstance(scenario, SiteScenario):  # whose other wells are now observations
        tree = dict(scenario.document.in_test(scenario.study.test_name).general)
        tree["observation"] = [{"name": point.name} for point in field.site.observations]
    else:
        tree = {name: table for name, table in scenario.tree.items() if name != "test"}
    tree["well"] = [{"name": well.name} for well in field.site.wells]
    bare = Scenario(tree, scenario.source, scenario.folder, scenario.text)
    return rewritten(bare, bare.study, replace(field, part_of=None))
