"""What a channel's readings are referenced to, the air or a vacuum, and the evidence for it."""

import re
from dataclasses import dataclass, replace

from ..findings import NOTE, Code, Finding
from ..units import LENGTH, Unit, parse_unit
from .columns.labels import Label, Role, find_unit, names_datum
from .formats.loggers import Header
from .settings import Settings

AIR_REFERENCE = Code(
    "air-reference",
    NOTE,
    "Whether a record's readings include air pressure, and the evidence for it.",
    "If that is wrong, state whether the sensor is vented.",
)

FRESH = 1000.0  # kg/m3, as in a pressure that is given in metres of water
_DENSITIES = (900, 1400)  # kg/m3, as for the key
_AIR_PER_ALTITUDE = 1 / 826  # m of water by which the air weighs less per m of altitude, as Solinst reckons it

_NO = r"\W{1,3}(?:no|none|false|off|nein|nee)\b"
_DONE = (
    r"compensated|kompensiert|gecompenseerd|compens[ée]e?\b|compensad[oa]|baro\w*\W?(?:corr|comp|adj)\w*|baro ?merge\w*"
)
_VENTED = r"vented|bel[uü]ftet"
_NOT = r"\b(?:no[nt]?|un|nicht|niet|ohne|without|to be|before)[- _]?(?:\w+ly )?"
_RAW = re.compile(rf"(?i)(?:{_NOT}|\bon)(?:{_DONE})|(?:{_DONE}){_NO}")
_COMPENSATED = re.compile(rf"(?i)(?<!temp.)(?<!temperature.)(?<!be )(?<![a-z])(?:{_DONE})")
_SEALED = re.compile(
    rf"(?i){_NOT}(?:{_VENTED})|vented{_NO}|\bpsia\b|Pres\(A\)|\babs(?:olute?|\.)?[ _-]?(?:pres|dru|sens)\w*"
)
_OPEN = re.compile(rf"(?i)(?<![a-z])(?:{_VENTED})|\bpsig\b|Pres\(G\)|\bga(?:u)?ged?[ _-]?(?:pres|sens)\w*")
# These say enough in a heading, but could be about anything in the lines above it.
_SEALED_WORD = re.compile(r"(?i)(?<![a-z])(?:abs|absolute?)(?![a-z]).*(?:pa|bar|psi)|(?:pres|dru).*(?<![a-z])abs")
_OPEN_WORD = re.compile(r"(?i)(?<![a-z])(?:gauge|gage)(?![a-z])|\bdiff(?:erential|\.)? ?pres")
_WATER_COLUMN = re.compile(r"(?i)h2o|\bc?m ?w[cs]\b|of water\W*$")  # a pressure, though its unit is a length
_SETTING = r'\W+(?:Val=")?(?<!-)(-?\d+(?:[.,]\d+)?)[" \t]*(?:Unit=")?([a-z]*)'  # after its name: a number and a unit
_ROWS_OVER_HEADING = 4  # the last of the header, which may speak of one column


@dataclass(frozen=True)
class Reference:
    holds_air: bool  # the readings rise with air pressure, as a sealed sensor's do
    evidence: str  # a clause that says why
    settled: bool = True  # by the user or the file; else it is only what such readings usually are
    zero: float | None = 0.0  # the pressure (m of water) at which a sealed sensor reads 0; None if it was set to a dip
    offset: float = 0.0  # m of water that the logger was told to add to each reading
    density: float | None = None  # by which the instrument turned pressure into level; None for a true level

    def finding(self, settings: Settings) -> Finding:
        if self.settled:
            verb = "include" if self.holds_air else "are free of"
        else:
            verb = "are taken to include" if self.holds_air else "are taken to be free of"
        figures = {"holds_air": self.holds_air, "settled": self.settled, "evidence": self.evidence}
        text = f"The readings {verb} air pressure, since {self.evidence}."
        return AIR_REFERENCE.found(text, key=settings.key("vented"), figures=figures)


def reference_of(label: Label, column: int, kind: Role, unit: Unit, header: Header, settings: Settings) -> Reference:
    heading = f"{label.text} {label.legend}".strip()
    maker = header.format
    if settings.vented is not None:
        reference = Reference(not settings.vented, "that is stated for this record")
    else:
        reference = _stated(heading, column, header) or _usual(heading, kind)
    zero: float | None = 0.0
    if kind not in (Role.LEVEL, Role.PRESSURE, Role.AIR) or re.search(maker.set_channel, heading, re.I):
        zero = None
    elif unit.dimension == LENGTH and header.find(maker.low_model) and not header.find(r"LT_EDGE|\bL5_"):
        # Such a logger adds back the air that it lacks at the altitude to which it was set.
        zero = maker.low_by - _setting("Altitude", header, parse_unit("m")) * _AIR_PER_ALTITUDE
    density = None
    if kind is Role.PRESSURE or unit.dimension != LENGTH or _WATER_COLUMN.search(heading):
        density = FRESH
    elif maker.logger:
        density = _density(header) or (FRESH if maker.fresh_water else None)
    elif reference.holds_air and zero is not None and (reference.settled or settings.barometer):
        density = FRESH  # only a pressure can hold the air's
    return replace(reference, zero=zero, offset=_setting(maker.offset, header, unit), density=density)


def _stated(heading: str, column: int, header: Header) -> Reference | None:
    """What is said nearest to the column counts. Within one place, compensation outranks the kind of sensor."""
    return _by_heading(heading, header) or _by_lines_above(column, header)


def _by_heading(heading: str, header: Header) -> Reference | None:
    maker = header.format
    if reference := _by_words(heading, "the heading says"):
        return reference
    if _SEALED_WORD.search(heading):
        return Reference(True, f'they are headed "{heading}"')
    if _OPEN_WORD.search(heading):
        return Reference(False, f'they are headed "{heading}"')
    if re.search(maker.free_channel, heading, re.I):
        return Reference(False, f'{maker.maker} files give "{heading}" only after compensation')
    if re.search(maker.sealed_channel, heading, re.I):
        return Reference(True, f'{maker.maker} files give "{heading}" only before compensation')
    return None


def _by_lines_above(column: int, header: Header) -> Reference | None:
    # A file's own name, or its folder's, may be that of another file.
    text = re.sub(r"(?im)^\W*(?:file ?name|location|site|project).*", lambda line: _merged(line[0]), header.text)
    of_the_file = _by_words(text, "the header says")
    if _compensation(text):
        return of_the_file
    # Rows with no name in their first cell belong to the headings, as In-Situ's "Sensor: Pres(G)" does.
    rows = header.rows[-_ROWS_OVER_HEADING:]
    over = " ".join(row[column] for row in rows if 0 < column < len(row) and not row[0].strip())
    if reference := _by_words(over, "the lines over its heading say") or of_the_file:
        return reference
    model = header.find(header.format.sealed_model)
    return Reference(True, f"a {model[0]} has no vent") if model else None


def _merged(line: str) -> str:
    """In-Situ's software tells of its compensation by adding this word to the file's name."""
    return "BaroMerge" if "baromerge" in line.lower() else ""


def _compensation(text: str) -> re.Match[str] | None:
    return _COMPENSATED.search(_RAW.sub("", text))


def _by_words(text: str, where: str) -> Reference | None:
    """None if the text says nothing, or names sensors of both kinds."""
    compensated = _compensation(text)
    sealed = _SEALED.search(text)
    vented = _OPEN.search(_SEALED.sub("", text))
    if sealed and vented and not compensated:
        return None
    for words, holds_air in ((compensated, False), (sealed, True), (vented, False), (_RAW.search(text), True)):
        if words:
            return Reference(holds_air, f'{where} "{words[0]}"')
    return None


def _usual(heading: str, kind: Role) -> Reference:
    if kind not in (Role.LEVEL, Role.PRESSURE):
        return Reference(False, f"a {kind.replace('-', ' ')} seldom holds it", settled=False)
    if names_datum(heading) and not re.search(r"(?i)above (?:the )?(?:sensor|logger|transducer|probe|diver)", heading):
        return Reference(False, "a level above a datum seldom holds it", settled=False)
    return Reference(True, "nothing says that they are vented or compensated", settled=False)


def _setting(name: str, header: Header, usual_unit: Unit) -> float:
    """The first that the header gives by this name, in metres; else 0."""
    setting = header.find(rf"(?:{name}){_SETTING}")
    if setting is None:
        return 0.0
    unit = find_unit(setting[2]) if setting[2] else usual_unit
    return float(setting[1].replace(",", ".")) * unit.size if unit else 0.0


def _density(header: Header) -> float | None:
    """As the logger was set up, in kg/m3."""
    setting = header.find(r"(?:specific gravity|density)[^\d\n]{0,30}(\d+(?:[.,]\d+)?)")
    density = float(setting[1].replace(",", ".")) if setting else 0.0
    if density < 2:  # a specific gravity
        density *= FRESH
    return density if _DENSITIES[0] <= density <= _DENSITIES[1] else None
