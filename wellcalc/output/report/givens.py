"""The values on which a result rests, though no reading showed them. They stand in the report's summary."""

from collections.abc import Iterator

from ...estimate.estimates import Estimate, for_readers
from ...log import Log
from ...scenario.listing import site_entries
from ...solvers.traits import Trait, traits_of
from ...words import in_a_row, name_of
from .. import typeset, words
from .contents import Contents, Model, Tested
from .document import Block, Bullets, blocks


def summary(contents: Contents) -> list[Block]:
    """What the tests of a site have in common is said once."""
    models_by_value: dict[str, list[str]] = {}
    for model in contents.models:
        for value in _values(model):
            models_by_value.setdefault(value, []).append(f"“{model.name}”")
    values = [
        value if len(names) == len(contents.models) else f"{value} in {in_a_row(names)}"
        for value, names in models_by_value.items()
    ]
    logs = [(model.name if len(contents.models) > 1 else "", _assumptions(model)) for model in contents.models]
    lines = words.told(Log.of_parts(logs), *contents.studies)
    if values:
        lines.insert(0, f"The results rest on values that are assumed, and not estimated: {'; '.join(values)}.")
    return blocks(Bullets(lines, "Assumed values"))


def _assumptions(model: Model) -> Log:
    log = model.prepared[1] + (model.fit.log if isinstance(model, Tested) else Log())
    return log.where(lambda finding: finding.kind.assumes)


def _values(model: Model) -> Iterator[str]:
    study = model.prepared[0]
    told = {finding.subject.key for finding in _assumptions(model).entries}
    for entry in site_entries(study):
        if entry.is_property and entry.label not in told and not model.fitted(entry.label):
            numbers = entry.value if isinstance(entry.value, list) else [entry.value]
            shown = [for_readers(entry.label, Estimate(number, entry.unit)) for number in numbers]
            amounts = in_a_row([typeset.stated(estimate.value) for estimate in shown])
            yield f"{name_of(entry.label)} {amounts} {typeset.unit(shown[0].unit)}".rstrip()
    ground = study.site.ground
    feels_anisotropy = traits_of(study) & (Trait.PARTIAL | Trait.WATER_TABLE | Trait.VERTICAL_FLOW)
    if feels_anisotropy and ground.takes_aquifer_keys and not ground.states_anisotropy:
        yield "a vertical conductivity equal to the horizontal"
