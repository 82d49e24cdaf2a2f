"""What the analysis tells the analyst, reworded for the client: the finding stays, and the advice goes.

A note or a warning states its finding first. What follows may tell the analyst what to do, or which option to use.
"""

import re
from collections.abc import Iterable

from ...model.study import Study
from ...scenario.listing import is_key_name
from .. import typeset, words

_VERBS = (
    "add|check|choose|compare|correct|describe|drop|ease|estimate|find|fix|free|give|lengthen|look|remove|rule|say|"
    "set|start|take|try|use|widen"
)
_ADVICE = re.compile(rf"(?:else |or )?(?:{_VERBS})\b(?! of\b)", re.I)
_CONDITIONAL_ADVICE = re.compile(rf"(?:If|To|For) .*, (?:{_VERBS})\b")
_REMEDY = re.compile(r" (?:overrides|would fix|holds) (?:it|this)\.$")  # of a key or an option
_SENTENCE = re.compile(r"(?<=\.) (?=[A-Z`-]|[a-z]+[.-][a-z])")
_CLAUSE = re.compile(r"(;|:|, and|, or) ")
_OPTION = re.compile(r"(?<![\w-])--([a-z][a-z-]+)|`([a-z_]+?)_?(?:=[^`]*)?`")
_COMMAND = re.compile(r"`wellcalc[ .]\w+`")
_TABLE = r"(?<![\w./\\-])(?:aquifer|aquitard|layer|well|test|observation|boundary)\."
_OPTIONS = {
    "robust": "a robust fit",
    "safety": "the safety margin",
    "at": "the time",
    "only": "the choice of series",
    "thinning": "thinning",
}


def for_client(lines: Iterable[str], study: Study) -> list[str]:
    return list(dict.fromkeys(_in_words(_findings(line), study) for line in lines))


def _findings(text: str) -> str:
    first, *others = _SENTENCE.split(text)
    others = [each for each in others if not _CONDITIONAL_ADVICE.match(each) and not _is_advice(_CLAUSE.split(each)[0])]
    return " ".join(map(_before_advice, [first, *others]))


def _is_advice(clause: str) -> bool:
    """An option in the middle of a first clause is part of the finding."""
    return bool(_ADVICE.match(clause) or _OPTION.match(clause) or _COMMAND.search(clause) or _REMEDY.search(clause))


def _before_advice(sentence: str) -> str:
    kept, *rest = _CLAUSE.split(sentence)
    for joint, clause in zip(rest[::2], rest[1::2], strict=True):
        if not clause[:1].isupper() and len(kept.split()) > 2 and _is_advice(clause):  # a mere label is no finding
            return f"{kept}."
        kept += f"{joint} {clause}"
    return kept


def _keys(study: Study) -> re.Pattern[str]:
    """A dotted key. It may hold a blank only within a name that the scenario gives, such as "upper sand"."""
    site, whole = study.site, study.part_of
    names = [each.name for each in site.wells] + [each.name for each in site.observations]
    names += [*site.ground.layer_names, *(each.name for each in site.boundaries)]
    names += [*whole.tests, *whole.wells, *whole.observations] if whole else []
    spaced = "".join(rf"(?<=\.){re.escape(name)}\.|" for name in names if re.search(r"[^\w.-]", name))
    return re.compile(rf'{_TABLE}(?:{spaced}[\w.-]|"[^"]*")*\w')


def _in_words(text: str, study: Study) -> str:
    def key(found: re.Match[str]) -> str:
        name = next(part for part in reversed(found[0].split(".")) if not part.isdigit())
        return f"the {words.name_of(found[0])}" if is_key_name(name) else found[0]  # else a file, such as well.csv

    def option(found: re.Match[str]) -> str:
        name = found[1] or found[2]
        return _OPTIONS.get(name, f"the option “{name}”")

    worded = _OPTION.sub(option, _keys(study).sub(key, text))
    if study.well.name == "well":
        called = study.well.stated_name or "the well"
        worded = re.sub(r"\b(of|in|at) well\b(?![ -]loss|\.\w)", lambda found: f"{found[1]} {called}", worded)
    worded = re.sub(r"(^|\. )the ", r"\1The ", worded)
    return typeset.prose(worded)
