"""The whole report: first what a reader needs, then the audit trail as appendices."""

import datetime
import re

from ...kinds import CONSTANT_RATE
from ...units import LENGTH
from ...words import count
from .. import words
from . import (
    analysis,
    assumptions,
    dewatering,
    forecasts,
    givens,
    inputs,
    measurements,
    provenance,
    site,
    statistics,
    supply,
)
from .contents import Contents, Provenance
from .document import Bullets, Document, Image, Paragraph, Section, Strong, blocks

_FOOT = 0.3048
_NO_WARNING = {  # by whether there are tests
    True: "The checks on the data and the model raised no warning.",
    False: "The checks on the inputs and the results raised no warning.",
}


def compose(contents: Contents, origin: Provenance, logo: Image | None) -> Document:
    study = contents.study
    project = study.project
    appendices = {
        "Wells, ground and inputs": inputs.section(contents),
        "Measurements and corrections": measurements.section(contents),
        "Diagnosis": measurements.diagnosis(contents),
        "The fit in detail": statistics.section(contents),
        "The forecast in detail": forecasts.details(contents),
        "Model and assumptions": assumptions.section(contents),
        "Files and scenario": provenance.section(contents, origin),
        "Readings": measurements.readings(contents),
    }
    sections = [section for section in _main_part(contents) if section.blocks]
    trail = [Section(title, body, appendix=True) for title, body in appendices.items() if body]
    trail[0].new_page = True
    sections[0].blocks.append(_list_of(trail))
    if project.analyst:
        signed = Paragraph(Strong(f"Analysed by {project.analyst}"), f"\n\nSignature {'_' * 36}    Date {'_' * 16}")
        sections[-2 if sections[-1].title == site.TESTS else -1].blocks.append(signed)
    title = (study.part_of.title if contents.is_site and study.part_of else study.title) or project.name
    particulars = {
        "Project": project.name if project.name != title else "",
        "Project number": project.number,
        "Client": project.client,
        "Location": project.location,
        "Analyst": project.analyst,
        "Date": str(project.date or datetime.date.today()),
        "Calculated with": f"wellcalc {origin.version}",
    }
    return Document(
        kind=_kind(contents),
        title=title or ("Aquifer test" if contents.tests else "Forecast"),
        particulars=[(name, value) for name, value in particulars.items() if value],
        logo=logo,
        author=project.analyst,
        letter_paper=study.units[LENGTH].size in (_FOOT, _FOOT / 12),
        sections=sections + trail,
    )


def _kind(contents: Contents) -> str:
    if contents.dewatering:
        return "Dewatering of an excavation"
    if contents.is_site:
        work = "joint analysis" if contents.joint else "analysis"
        return f"Site report: {work} of {count(len(contents.tests), 'test')}"
    kind = contents.models[0].prepared[0].test_type
    if contents.tests and (forecast := contents.forecast) and (forecast.depletion or forecast.study.schedule.repeats):
        return "Water-right report: a test, and the effects of pumping"
    if contents.tests:
        return f"Analysis of a {'pumping' if kind == CONSTANT_RATE else kind} test"
    return "Water-right report: the effects of pumping" if kind == CONSTANT_RATE else f"Forecast of a {kind} test"


def _main_part(contents: Contents) -> list[Section]:
    """The result, the analyst's judgement, the evidence, and then the decision."""
    if contents.is_site:
        result, evidence = site.joint(contents) if contents.joint else site.summary(contents), site.pages(contents)
    elif contents.tests:
        result, evidence = analysis.summary(contents.tests[0]), analysis.sections(contents.tests[0])
    else:
        result, evidence = blocks("There are no measurements. All results follow from the properties as given."), []
    left_out = words.told(contents.left_out, contents.study)
    warnings = words.told(contents.warnings, *contents.studies)
    all_clear = _NO_WARNING[bool(contents.tests)]
    if any(log.entries for test in contents.tests for log in test.line_warnings.values()):
        all_clear += " Any about a straight line is given beside it."
    cautions = Bullets(warnings, "Warnings") if warnings else all_clear
    remarks = [" ".join(paragraph.split()) for paragraph in re.split(r"\n\s*\n", contents.study.project.notes)]
    decision = [*supply.sections(contents), *dewatering.sections(contents), *forecasts.sections(contents)]
    if contents.is_site and decision:
        decision[0].new_page = True
    return [
        Section(
            "Summary",
            blocks(
                result,
                left_out,
                dewatering.summary(contents),
                forecasts.summary(contents),
                givens.summary(contents),
                cautions,
            ),
        ),
        Section("The analyst's remarks", blocks(remarks)),
        *evidence,
        *decision,
    ]


def _list_of(trail: list[Section]) -> Paragraph:
    listed = [part for section in trail for part in (section, f", {section.title.lower()}; ")]
    return Paragraph("The appendices let a reader check each step: ", *listed[:-1], f", {trail[-1].title.lower()}.")
