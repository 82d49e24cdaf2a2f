"""What a reader is shown of an estimate, a place, a run or a finding."""

from collections.abc import Iterable, Iterator

from ..estimate.estimates import Estimate, for_readers
from ..log import Log
from ..model.study import Study
from ..result import Label
from ..words import KeyParts, name_of
from . import typeset

_SYMBOLS = {
    "transmissivity": "T",
    "storativity": "S",
    "conductivity": "K",
    "vertical_conductivity": "Kz",
    "specific_storage": "Ss",
    "specific_yield": "Sy",
    "anisotropy": "Kz/Kr",
    "resistance": "c",
    "leakage_factor": "B",
    "linear_loss": "B",
    "loss_coefficient": "C",
    "loss_exponent": "n",
}
_OBVIOUS = ("aquifer", "aquitard", "well")  # the tables whose symbols need no owner


def symbol_of(label: str, of_any_owner: bool = False) -> str:
    """Such as T or Ss, where custom gives one; else empty. Unless it may be `of_any_owner`, it must be unambiguous."""
    key = KeyParts.of(label)
    if key.name not in _SYMBOLS or key.part or not (of_any_owner or (key.table in _OBVIOUS and not key.owner)):
        return ""
    primed = key.table == "aquitard" and key.name in ("conductivity", "storativity")
    return _SYMBOLS[key.name] + ("′" if primed else "")


def equation(label: str, estimate: Estimate, remark: str = "") -> str:
    """Such as "T = 463 m²/d". A value without an interval gets no number, unless a `remark` says why it has none."""
    key = KeyParts.of(label)
    estimate = for_readers(label, estimate)
    name = symbol_of(label) or name_of(label)
    if key.table in ("layer", "well") and key.owner and symbol_of(label, True):
        name = f"{symbol_of(label, True)} of {key.owner}"
    if remark:
        return f"{name} = {typeset.quantity(estimate.value, estimate.unit, 4)} ({remark})"
    if estimate.interval is None:
        return f"{name} not determined"
    return f"{name} = {typeset.quantity(estimate.value, estimate.unit, zeros=True)}"


def place_name(study: Study, name: str) -> str:
    """A lone well's column is always `well`, but a reader knows it by the name that it was given."""
    return (study.well.stated_name or name) if name == "well" else name


def told(log: Log, *studies: Study) -> list[str]:
    """For a client: a line for each code, with what was found in these studies and without the advice."""
    names = {name for study in studies for name in _names_in(study)}
    names |= {finding.subject.file for finding in log.entries if finding.subject.file}
    return [typeset.prose(finding.text, names) for finding in log.findings]


def prose(text: str, *studies: Study) -> str:
    """One of our sentences about these studies, typeset."""
    return typeset.prose(text, {name for study in studies for name in _names_in(study)})


def _names_in(study: Study) -> Iterator[str]:
    site = study.site
    yield from (part.name for part in (*site.places, *site.boundaries, *site.ground.layers))
    yield from (name for path in study.files for name in (str(path), path.name))
    yield from (study.well.stated_name, study.origin.file)
    if whole := study.part_of:
        yield from (*whole.tests, *whole.wells, *whole.observations)


def run_name(labels: Iterable[Label]) -> str:
    """What tells a run from the others, such as "Kz/Kr = 0.1", with symbols or words for its keys."""
    return ", ".join(map(_label_in_words, labels))


def _label_in_words(label: Label) -> str:
    if not label.is_key:
        return str(label.value)
    name = symbol_of(label.name) or name_of(label.name)
    if label.value is None:
        return f"{name} not given"
    return f"{name} = {typeset.quantity(label.value, label.unit, 6) if isinstance(label.value, float) else label.value}"
