"""The whole report: first what a reader needs, then the audit trail as appendices."""

import datetime
import re

from ...kinds import CONSTANT_RATE
from ...log import count
from ...units import LENGTH
from . import analysis, assumptions, forecasts, inputs, measurements, provenance, site, statistics
from .document import Bullets, Document, Logo, Paragraph, Section, Strong, blocks
from .findings import Findings, Provenance
from .wording import for_client

_FOOT = 0.3048
_NO_WARNING = {  # by whether there are tests
    True: "The checks on the data and the model raised no warning. Any about a straight line is given beside it.",
    False: "The checks on the inputs and the results raised no warning.",
}


def compose(found: Findings, origin: Provenance, logo: Logo | None) -> Document:
    study, project = found.study, found.study.project
    appendices = {
        "Wells, ground and inputs": inputs.section(found),
        "Measurements and corrections": measurements.section(found),
        "Diagnosis": measurements.diagnosis(found),
        "The fit in detail": statistics.section(found),
        "The forecast in detail": forecasts.details(found),
        "Model and assumptions": assumptions.section(found),
        "Files and scenario": provenance.section(found, origin),
        "Readings": measurements.readings(found),
    }
    sections = [each for each in _main_part(found) if each.blocks]
    trail = [Section(title, body, appendix=True) for title, body in appendices.items() if body]
    trail[0].new_page = True
    sections[0].blocks.append(_contents(trail))
    if project.analyst:
        signed = Paragraph(Strong(f"Analysed by {project.analyst}"), f"\n\nSignature {'_' * 36}    Date {'_' * 16}")
        next(each for each in reversed(sections) if each.title != site.PAGES).blocks.append(signed)
    title = (study.part_of.title if found.is_site and study.part_of else study.title) or project.name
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
        kind=_kind(found),
        title=title or ("Aquifer test" if found.tests else "Forecast"),
        particulars=[(name, value) for name, value in particulars.items() if value],
        logo=logo,
        author=project.analyst,
        letter_paper=study.units[LENGTH].size in (_FOOT, _FOOT / 12),
        sections=sections + trail,
    )


def _kind(found: Findings) -> str:
    if found.is_site:
        return f"Site report: {'joint analysis' if found.joint else 'analysis'} of {count(len(found.tests), 'test')}"
    kind = found.models[0].prepared[0].test_type
    if found.tests and (forecast := found.forecast) and (forecast.depletion or forecast.study.schedule.repeats):
        return "Water-right report: a test, and the effects of pumping"
    if found.tests:
        return f"Analysis of a {'pumping' if kind == CONSTANT_RATE else kind} test"
    return "Water-right report: the effects of pumping" if kind == CONSTANT_RATE else f"Forecast of a {kind} test"


def _main_part(found: Findings) -> list[Section]:
    """The result, the analyst's judgement, the evidence, and then the decision."""
    if found.is_site:
        result, evidence = site.joint(found) if found.joint else site.summary(found), site.pages(found)
    elif found.tests:
        result, evidence = analysis.summary(found.tests[0]), analysis.sections(found.tests[0])
    else:
        result, evidence = blocks("There are no measurements. All results follow from the properties as given."), []
    warnings = for_client(found.warnings, found.study)
    cautions = Bullets(warnings, "Warnings") if warnings else _NO_WARNING[bool(found.tests)]
    remarks = [" ".join(each.split()) for each in re.split(r"\n\s*\n", found.study.project.notes)]
    decision = forecasts.sections(found)
    if found.is_site and decision:
        decision[0].new_page = True
    return [
        Section("Summary", blocks(result, forecasts.summary(found), cautions)),
        Section("The analyst's remarks", blocks(remarks)),
        *evidence,
        *decision,
    ]


def _contents(trail: list[Section]) -> Paragraph:
    listed = [part for each in trail for part in (each, f", {each.title.lower()}; ")]
    return Paragraph("The appendices let a reader check each step: ", *listed[:-1], f", {trail[-1].title.lower()}.")
