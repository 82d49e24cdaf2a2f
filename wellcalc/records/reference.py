"""What a channel's readings are referenced to, the air or a vacuum, and the evidence for it."""

import re
from dataclasses import dataclass, replace

from ..units import LENGTH, Unit
from .columns.labels import Label, find_unit, names_datum
from .formats.loggers import Header
from .settings import Settings

FRESH = 1000.0  # kg/m3, as in a pressure that is given in metres of water
_THINNING = 1 / 826  # m of water by which the air weighs less per m of altitude, as Solinst reckons it

_NO = r"\W{1,3}(?:no|none|false|off|nein|nee)\b"
_DONE = (
    r"compensated|kompensiert|gecompenseerd|compens[ée]e?\b|compensad[oa]|baro\w*\W?(?:corr|comp|adj)\w*|baro ?merge\w*"
)
_VENTED, _NOT = r"vented|bel[uü]ftet", r"\b(?:no[nt]?|un|nicht|niet|ohne|without|to be|before)[- _]?(?:\w+ly )?"
_RAW = re.compile(rf"(?i)(?:{_NOT}|\bon)(?:{_DONE})|(?:{_DONE}){_NO}")
_COMPENSATED = re.compile(rf"(?i)(?<!temp.)(?<!temperature.)(?<!be )(?<![a-z])(?:{_DONE})")
_SEALED = re.compile(
    rf"(?i){_NOT}(?:{_VENTED})|vented{_NO}|\bpsia\b|Pres\(A\)|\babs(?:olute?|\.)?[ _-]?(?:pres|dru|sens)\w*"
)
_OPEN = re.compile(rf"(?i)(?<![a-z])(?:{_VENTED})|\bpsig\b|Pres\(G\)|\bga(?:u)?ged?[ _-]?(?:pres|sens)\w*")
# These say enough in a heading, but could be about anything in the lines above it.
_SEALED_WORD = re.compile(r"(?i)(?<![a-z])(?:abs|absolute?)(?![a-z]).*(?:pa|bar|psi)|(?:pres|dru).*(?<![a-z])abs")
_OPEN_WORD = re.compile(r"(?i)(?<![a-z])(?:gauge|gage)(?![a-z])|\bdiff(?:erential|\.)? ?pres")


@dataclass(frozen=True)
class Reference:
    holds_air: bool  # the readings rise with air pressure, as a sealed sensor's do
    evidence: str  # a clause that says why
    settled: bool = True  # by the user or the file; else it is only what such readings usually are
    zero: float | None = 0.0  # the pressure (m of water) at which a sealed sensor reads 0; None if it was set to a dip
    density: float | None = None  # by which the instrument turned pressure into level; None for a true level

    def __str__(self) -> str:
        verb = ("include" if self.holds_air else "are free of") if self.settled else ""
        verb = verb or ("are taken to include" if self.holds_air else "are taken to be free of")
        return f"its readings {verb} air pressure, since {self.evidence}."


def reference_of(label: Label, column: int, kind: str, unit: Unit, header: Header, settings: Settings) -> Reference:
    heading, own = f"{label.text} {label.legend}".strip(), header.format
    if settings.vented is not None:
        found = Reference(not settings.vented, f"{settings.example('vented', settings.vented)} says so")
    else:
        found = _stated(heading, column, header) or _usual(heading, kind)
    zero: float | None = 0.0
    if kind not in ("level", "pressure", "air") or re.search(own.set_channel, heading, re.I):
        zero = None
    elif unit.dimension == LENGTH and header.find(own.low_model) and not header.find(r"LT_EDGE|\bL5_"):
        zero = own.low_by - _altitude(header) * _THINNING
    density = None
    if kind == "pressure" or unit.dimension != LENGTH or re.search(r"(?i)h2o|\bc?m ?w[cs]\b|of water\W*$", heading):
        density = FRESH
    elif own.logger:
        density = _density(header) or (FRESH if own.fresh_water else None)
    elif found.holds_air and zero is not None and (found.settled or settings.barometer):
        density = FRESH  # only a pressure can hold the air's
    return replace(found, zero=zero, density=density)


def _stated(heading: str, column: int, header: Header) -> Reference | None:
    """What is said nearest to the column counts. Within one place, compensation outranks the kind of sensor."""
    own = header.format
    if found := _words(heading, "the heading says"):
        return found
    for pattern, holds_air in ((_SEALED_WORD, True), (_OPEN_WORD, False)):
        if pattern.search(heading):
            return Reference(holds_air, f'they are headed "{heading}"')
    if re.search(own.free_channel, heading, re.I):
        return Reference(False, f'{own.maker} files give "{heading}" only after compensation')
    if re.search(own.sealed_channel, heading, re.I):
        return Reference(True, f'{own.maker} files give "{heading}" only before compensation')
    # A file's own name, or its folder's, may be that of another file.
    text = re.sub(r"(?im)^\W*(?:file ?name|location|site|project).*", lambda line: _merged(line[0]), header.text)
    # Rows with no name in their first cell belong to the headings, as In-Situ's "Sensor: Pres(G)" does.
    over = " ".join(row[column] for row in header.rows[-4:] if 0 < column < len(row) and not row[0].strip())
    everywhere = _words(text, "the header says")
    if everywhere and not everywhere.holds_air and _COMPENSATED.search(_RAW.sub("", text)):
        return everywhere
    if found := _words(over, "the lines over its heading say") or everywhere:
        return found
    model = header.find(own.sealed_model)
    return Reference(True, f"a {model[0]} has no vent") if model else None


def _merged(line: str) -> str:
    """In-Situ's software tells of its compensation by adding this word to the file's name."""
    return "BaroMerge" if "baromerge" in line.lower() else ""


def _words(text: str, where: str) -> Reference | None:
    """None if the text says nothing, or names sensors of both kinds."""
    compensated, sealed = _COMPENSATED.search(_RAW.sub("", text)), _SEALED.search(text)
    vented = _OPEN.search(_SEALED.sub("", text))
    if sealed and vented and not compensated:
        return None
    for found, holds_air in ((compensated, False), (sealed, True), (vented, False), (_RAW.search(text), True)):
        if found:
            return Reference(holds_air, f'{where} "{found[0]}"')
    return None


def _usual(heading: str, kind: str) -> Reference:
    if kind not in ("level", "pressure"):
        return Reference(False, f"a {kind.replace('-', ' ')} seldom holds it", settled=False)
    if names_datum(heading) and not re.search(r"(?i)above (?:the )?(?:sensor|logger|transducer|probe|diver)", heading):
        return Reference(False, "a level above a datum seldom holds it", settled=False)
    return Reference(True, "nothing in the file says that they are vented or compensated", settled=False)


def _altitude(header: Header) -> float:
    """The setting (m) for which a logger adds back the air that it lacks."""
    found = header.find(r'Altitude\W+(?:Val=")?(?<!-)(-?\d+(?:[.,]\d+)?)\W*(?:Unit=")?(m|ft|feet)?')
    unit = find_unit(found[2] or "m") if found else None
    return float(found[1].replace(",", ".")) * unit.size if found and unit else 0.0


def _density(header: Header) -> float | None:
    """As the logger was set up, in kg/m3."""
    found = header.find(r"(?:specific gravity|density)[^\d\n]{0,30}(\d+(?:[.,]\d+)?)")
    value = float(found[1].replace(",", ".")) if found else 0.0
    value *= FRESH if value < 2 else 1
    return value if 900 <= value <= 1400 else None
