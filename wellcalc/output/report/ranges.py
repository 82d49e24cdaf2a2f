"""What a report says about a 95 % range: its safe end, what it covers, and the ground that the test could not see."""

from ...decide.ranges.telling import RANGE_COVERS, SAFE_END
from ...model.study import Study
from ...result import Result
from .. import typeset, words
from .contents import Contents
from .document import Block, Paragraph, Strong, Table, blocks
from .tables import ours, reworded, tabulated


def summary(contents: Contents) -> list[Block]:
    """Each result of a report rests on one fit, so one sentence on the cover serves them all."""
    study = contents.decided
    findings = [finding for result in contents.decisions for finding in result.log.entries]
    safe_ends = [Paragraph(Strong(words.prose(found.text, study))) for found in findings if found.kind == SAFE_END]
    covers = [words.prose(found.text, study) for found in findings if found.kind == RANGE_COVERS]
    has_own_advice = contents.by_method and contents.by_method.setting  # a supply well's also heeds the formulas
    return blocks([] if has_own_advice else safe_ends, covers[:1])


def unseen(study: Study, result: Result) -> list[Table]:
    """Empty unless the result runs past its test."""
    if not (table := result.tables.get("unseen")):
        return []
    names = {place.name: words.place_name(study, place.name) for place in study.site.places}
    in_words = reworded(table, ground=lambda ground: ground[0].upper() + ground[1:])
    headers = ours(table)
    for number, column in enumerate(table.columns):
        if column.name in names:
            headers[number] = typeset.with_unit(names[column.name], column.unit)
    return tabulated(in_words, words.prose(table.title, study), headers)
