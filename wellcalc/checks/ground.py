"""Properties of the ground that a forecast takes, though real ground seldom or never has them."""

from ..findings import NOTE, WARNING, Code, Finding
from ..model.study import Study
from ..units import VELOCITY
from .plausibility import UNUSUAL, doubts_about

LEAST_CONDUCTANCE = 1e-11  # m/s: that of a stream 1 m wide on 1 m of the tightest clay

_CHECK_THE_VALUE = "Check the value and its unit."

IMPLAUSIBLE_GROUND = Code(
    "implausible-ground",
    WARNING,
    "A forecast rests on a storage or a conductivity that real ground cannot have.",
    _CHECK_THE_VALUE,
    heading="The ground has properties that real ground does not",
)
UNUSUAL_GROUND = Code(
    "unusual-ground", NOTE, "A forecast rests on a property that only rare ground has.", _CHECK_THE_VALUE
)
TIGHT_STREAM_BED = Code(
    "tight-stream-bed",
    WARNING,
    "A stream's conductance is less than that of a bed of clay, so the stream loses next to nothing.",
    "Check its unit, and that a fit did not leave it open.",
    heading="These streams lose next to nothing, as their conductance is less than a bed of clay has",
)


def check_properties(study: Study) -> list[Finding]:
    return [
        (UNUSUAL_GROUND if doubt.verdict == UNUSUAL else IMPLAUSIBLE_GROUND).found(
            f"A property of the ground is {doubt.verdict}: {doubt.clause}.",
            _CHECK_THE_VALUE,
            case=doubt.clause,
            figures={"property": doubt.property, "verdict": doubt.verdict},
        )
        for doubt in doubts_about(study.site.ground)
    ]


def check_stream_beds(study: Study) -> list[Finding]:
    findings = []
    for stream in study.site.streams:
        if stream.conductance >= LEAST_CONDUCTANCE:
            continue
        conductance = study.units.show(stream.conductance, VELOCITY)
        findings.append(
            TIGHT_STREAM_BED.found(
                f"The conductance of {stream.called} is {conductance}, less than a bed of clay has, so the stream "
                "loses next to nothing.",
                TIGHT_STREAM_BED.action,
                case=f"{stream.called}, with {conductance}",
                key=stream.label("conductance"),
                figures={"conductance": stream.conductance},
            )
        )
    return findings
