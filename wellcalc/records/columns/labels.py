"""What a column's heading says: what it measures, and in which unit."""

import re
import unicodedata
from enum import StrEnum
from functools import lru_cache
from typing import NamedTuple

from ...errors import InputError
from ...kinds import MONTHS
from ...units import GALLONS, GRAVITY, LENGTH, RATE, TIME, Dimension, Unit, parse_unit


class Role(StrEnum):
    """What a column holds. Where the key `reading` can say the same, the value is its word."""

    UNKNOWN = ""  # and so false
    DRAWDOWN = "drawdown"
    DISPLACEMENT = "displacement"
    RECOVERY = "recovery"
    DEPTH_TO_WATER = "depth-to-water"
    LEVEL = "level"
    PRESSURE = "pressure"
    DISCHARGE = "discharge"
    DEPTH = "depth"  # of the water or of the sensor
    AIR = "air"  # its pressure
    TIME = "time"
    MILLISECONDS = "ms"
    OTHER = "other"  # such as a temperature or a quality code
    # Among the columns of one table, an unknown heading may be a well's name.
    NAME_AND_LENGTH = "a name and a length"
    NAME_ALONE = "a name"


CHANGES = (Role.DRAWDOWN, Role.DISPLACEMENT, Role.RECOVERY)  # readings that count from the static level
LEVELS = (Role.DEPTH_TO_WATER, Role.LEVEL, Role.PRESSURE)  # those that still lack it
GAUGED = (*CHANGES, *LEVELS, Role.DEPTH, Role.AIR)

# wellcalc has no unit of mass. A pressure's size is that of the column of water, at 1000 kg/m3, that exerts it.
PRESSURE = Dimension(-1, -2)
_PASCALS = {"Pa": 1.0, "hPa": 100.0, "kPa": 1e3, "MPa": 1e6, "mbar": 100.0, "bar": 1e5, "dbar": 1e4, "atm": 101325.0}
_PASCALS |= {"psi": 6894.757293168, "mmHg": 133.322387415, "cmHg": 1333.22387415, "inHg": 3386.388640341}
_PRESSURES = {name.lower(): Unit(name, size / (1000 * GRAVITY), PRESSURE) for name, size in _PASCALS.items()}
_PRESSURES |= {"psig": _PRESSURES["psi"], "psia": _PRESSURES["psi"], "mb": _PRESSURES["mbar"]}
_PRESSURE_WORDS = {"milli": "m", "centi": "c", "hecto": "h", "kilo": "k", "pascals?": "pa", "bars": "bar"}
_PRESSURE_WORDS |= {"met(?:er|re)s?": "m", "inch(?:es)?": "in", "(?:of)?(?:mercury|hg)": "hg", "torr": "mmhg"}

# Datums, without their full stops. "m u. GOK" is German for metres below ground, and "m-mv" Dutch.
_BELOW = r"b(?:g[ls]?|toc|mp|ls|rp|d)|below\b.*|from (?:the )?(?:top|toc|ground|surface)\b.*|[- ]mv"
_BELOW += r"|u(?:nter)? ?(?:[gpr]ok|mp|gelande)|(?:onder|beneden|sous|bajo)\b.*"
_ABOVE = (
    r"a(?:m?sl|od|hd)|above\b.*|msl|nap|ngvd ?\d*|navd ?\d*|taw|ngf|(?:[uü](?:ber)? ?)?nh?n|snm|slm|[uü] ?m|[oö] ?h"
)
_EITHER_WAY = r"tov (?:mp|mv|meetpunt|maaiveld)"  # "relative to" the casing or the ground, in Dutch
_LENGTH_WITH_DATUM = re.compile(
    r"(mm|cm|m|ft|feet|in|inches|met(?:er|re)s)"
    rf"(?: ?\+ ?| tov | ?)(?:h2o|w[cs]|(?:of )?water|{_BELOW}|{_ABOVE}|{_EITHER_WAY})"
)
_SHORT = {"feet": "ft", "foot": "ft", "meter": "m", "metre": "m", "centimeter": "cm", "centimetre": "cm", "inch": "in"}
_SHORT |= {"inches": "in", "millimeter": "mm", "millimetre": "mm", "cumec": "m3/s", "cmd": "m3/d", "cmh": "m3/h"}
_SPELT_OUT = {r" per ": "/", r"^cubic (?:feet|foot)": "ft3", r"^cubic met(?:er|re)s?": "m3"}
_SPELT_OUT |= {r"^(m3|ft3|l|gal) (?=[a-z]+$)": r"\1/"}
_MONTH = "month|mo|mon|mth|monat|maand|mois|mes"
PER_MONTH = "/month"  # ends the label of such a rate, whose size is for a twelfth of a year
_FOREIGN_UNIT = re.compile(r"°|\bdeg(?:rees?)? ?[cf]?\b|[(\[][cf][)\]]|s/cm|μs|%")
_IMPERIAL = re.compile(
    r"(?i)[(\[] ?(?:imp(?:erial)?|uk|british)\.? ?[)\]]|,? ?(?<![a-z])(?:imp(?:erial)?|uk|british)(?![a-z])\.?"
)

ELAPSED = r"elapsed|\bsince\b|\bduration\b|^et$|^dt$"
# Counters, site numbers and quality codes, however the rest of the name runs: "Level flag" is no level.
_CODE = re.compile(
    r"(?:^|(?<!date)(?<!day)(?<!time) )(?:no|nr|num|number|id|cd|codes?|flags?|q[ac]|quality|qualifiers?|status|"
    r"grade|type|count(?:er)?|index|seq\w*|serial|sn)$|nummer|numero|kwaliteit|qualita|qualite|calidad|"
    r"^(?:approval|quality|record)\b|^(?:site|station|well|bore(?:hole)?|location|logger|sensor|channel)$"
)
# The first pattern that is found in a name gives its role.
_ROLES = {
    Role.OTHER: r"\btemp(?:erat\w*)?\b(?! co)|conduct|salin|batt|volt|\bph\b|\btds\b|oxygen|density|derivative|"
    r"^static\b|^initial|normali[sz]ed|\bratio\b|^t t$|^h h ?[0o]$|^(?:log|sqrt|ln) |totali[sz]er|"
    r"^time ?zone$|^tz$|interval|offset|(?:total|well|screen|pump|casing) depth|"
    r"^(?:available|allowable|max\w*|incremental|specific) draw ?down|"
    r"^(?:casing|toc|top of casing|ground|ground surface|datum|river|stream|tide) (?:height|level|elev|stage)|"
    r"\brain|precip|neerslag|niederschlag|humid|\bwind\b|^(?:maaiveld|meetpunt)|coord|^(?:east|north)ing|^l\w+itude|"
    r"^(?:no|nr|n|id|index|record|rec|row|reading no|sample|scan|step)$|^(?:notes?|remarks?|comments?)$",
    Role.MILLISECONDS: r"^(?:\d+ ?)?(?:ms|msec|millis(?:ec(?:ond)?s?)?)$",
    Role.AIR: r"^(?!.*(?:compens|kompens|correct|corrig|korrig|\bcomp\b|\bcorr\b|adjust|minus|air ?line|air ?lift)).*"
    r"(?:\b[ph]?baro(?:m\w*|log\w*|troll|diver|pres\w*)?\d*\b|\batmos|\b[ph]?air\b|\b[ph] ?(?:atmo?|amb)\b|"
    r"\b(?:atmo?|ambient) pres|\bluft|\blucht|\baire\b|^bp\b|\b(?:mslp|qfe|qnh)\b|气压|気圧|атмосф)",
    Role.TIME: rf"{ELAPSED}|time|\bdate|\bclock\b|^t$|^start$|^epoch$|zeit|^datum|[a-z]datum$|\btijd|\btemps\b|tiempo|"
    r"\btempo\b|fecha|\bheure|\bhora\b| (?:dt|tm)$|^(?:yyyy?|yy)$|^(?:jahr|jaar|annee|ano|anno)$|^yyyymmdd|^hhmm",
    Role.DRAWDOWN: r"draw ?down|^dd$|^ddn$|^s$|^s ?(?:w|obs)$|absenkung|rabattement|abatimiento|verlaging",
    Role.RECOVERY: r"recovery",
    Role.DISPLACEMENT: r"displacement|^disp$",
    Role.DISCHARGE: r"discharge|\bflow|inflow|\brate\b|^q$|pumpage|volume|yield|debit|caudal|debiet",
    Role.DEPTH_TO_WATER: r"(?:depth|distance) ?to ?(?:ground ?)?(?:water|wl|level)|\bdtw\b|abstich|flurabstand|"
    rf"\b(?:m|ft)?(?:{_BELOW})(?:\s|$)",
    Role.LEVEL: r"level|\blvl\b|\bhead\b|elev|\bstage\b|^g?wl$|^h$|sensor depth|submergence|water column|height|"
    r"wasserstand|wasserspiegel|niveau|nivel|livello|waterstand|waterkolom|wassersaule|stijghoogte|^stand$",
    Role.PRESSURE: r"\bpres|pressure|druck|druk",
    Role.DEPTH: r"\bdepth",
}
_ROLE_PATTERNS = {role: re.compile(pattern) for role, pattern in _ROLES.items()}
_DIMENSIONS = {Role.TIME: (TIME,), Role.DISCHARGE: (RATE,), Role.UNKNOWN: (TIME, LENGTH, PRESSURE, RATE)}
ROLES_BY_DIMENSION = {TIME: Role.TIME, RATE: Role.DISCHARGE, PRESSURE: Role.PRESSURE}  # a length leaves it open
_MULTIPLIER = re.compile(r"(?:\bx|[×*]) ?10|10\^|1e-?\d|\b(?:hundreds|thousands|millions)\b")


class Label(NamedTuple):
    """A heading."""

    text: str
    name: str  # in lower-case words, without the unit
    role: Role
    unit: Unit | None
    legend: str = ""  # what the file says elsewhere of this column
    above: str = ""  # the words over a heading that does not tell its column from the others


@lru_cache(maxsize=1024)
def find_unit(text: str) -> Unit | None:
    """The unit of time, length, pressure or rate that a text spells, if it spells one."""
    text = unicodedata.normalize("NFKC", text).strip(" ()[].").replace("_", " ")
    plain = text.lower()
    if not re.match(r"[a-zμ]", plain) or len(plain) > 60 or plain in ("a", "um"):  # more often a grade, or a word
        return None
    pressure = re.sub(r"[ .]", "", plain)
    for words, short in _PRESSURE_WORDS.items():
        pressure = re.sub(words, short, pressure)
    if pressure in _PRESSURES:
        return _PRESSURES[pressure]
    if volume := re.fullmatch(rf"(.+?) ?(?:/| per ) ?(?:{_MONTH})", text, re.I):
        yearly = find_unit(f"{volume[1]}/yr")
        return yearly and yearly._replace(label=f"{volume[1]}{PER_MONTH}", size=yearly.size * MONTHS)
    if datum := _LENGTH_WITH_DATUM.fullmatch(plain.replace(".", "")):
        text = plain = datum[1]
    text = _SHORT.get(plain) or _SHORT.get(plain.removesuffix("s")) or text
    for words, short in _SPELT_OUT.items():
        text = re.sub(words, short, text, flags=re.I)
    try:
        unit = parse_unit(text)
    except InputError:
        return None
    if unit.dimension == LENGTH and not text.isalpha():
        return None
    if unit.dimension in (LENGTH, TIME):
        return unit._replace(label=text.lower())
    return unit if unit.dimension == RATE else None


@lru_cache(maxsize=1024)
def read_label(text: str) -> Label:
    text = " ".join(text[:200].split()).lstrip("#%/! ")
    plain = _with_usual_units(unicodedata.normalize("NFKC", text))
    name, unit = _name_and_unit(plain)
    role = _qualified(_role(name), name, _words(plain.replace(".", "")))
    if _MULTIPLIER.search(plain):
        unit = None
    if (_FOREIGN_UNIT.search(plain.lower()) and role is not Role.AIR) or (not unit and _CODE.search(name)):
        role = Role.OTHER
    elif "volume" in name and not unit:
        role = Role.OTHER  # a meter's total, or what it gained
    elif unit and not role:
        role = ROLES_BY_DIMENSION.get(unit.dimension, Role.UNKNOWN)
    return Label(text, name, role, unit)


def _with_usual_units(heading: str) -> str:
    """With igpm for "gpm, imperial", [yr] for a time in [a], and [m3/month] for a monthly volume in [m3]."""
    if re.search(r"(?i)monthly|per month", heading):
        heading = re.sub(r"(?<=[(\[])[^])]+", _per_month, heading)
    if re.search(GALLONS, heading, re.I):
        heading, is_imperial = _IMPERIAL.subn("", heading)
        if is_imperial:
            heading = re.sub(rf"(?i)(?<![a-z])(?={GALLONS})", "i", heading)
    if _role(_words(heading[:-3])) is Role.TIME:
        heading = re.sub(r"[(\[]a[)\]]$", "[yr]", heading)
    return heading


def _per_month(volume: re.Match[str]) -> str:
    rate = find_unit(volume[0] + PER_MONTH)
    return rate.label if rate else volume[0]


def _name_and_unit(heading: str) -> tuple[str, Unit | None]:
    """By the first way of splitting the heading that gives a unit which suits the name."""
    bracketed = [square or curved for square, curved in re.findall(r"\[([^]]*)\]|\(([^)]*)\)", heading)]
    outside = re.sub(r"\[[^]]*\]|\([^)]*\)", " ", heading).strip()
    splits = [(outside, part) for inside in bracketed for part in (inside, inside.partition(",")[0])]
    # time_min, Level in m, "Abs Pres, psi" and t/min; but in "drawdown at 30 m" the unit is the distance's.
    for gap in re.finditer(r"(?:[ _,/]+in)?[ _,/]+", outside):
        if gap[0].startswith(", ") or not re.search(r"(?:^|[ =_])(?:[\d.]+|per)$", outside[: gap.start()]):
            splits.append((outside[: gap.start()], outside[gap.end() :]))
    if len(outside) > 2:
        splits.append(("", outside))  # Seconds, Feet
    for before, after in splits:
        unit = find_unit(after)
        role = _role(_words(before))
        ends_a_name = not role and len(after) == 1 and after != "m" and outside.endswith(after)  # as in "Well D"
        if unit and not ends_a_name and unit.dimension in _DIMENSIONS.get(role, (LENGTH, PRESSURE)):
            return _words(before), unit
    return _words(outside), None


def is_code(label: Label) -> bool:
    """Whether a heading is that of a counter, a site's number or a quality code."""
    return not label.unit and _CODE.search(label.name) is not None


def names_datum(text: str) -> bool:
    """Whether a heading counts upward from a datum."""
    return re.search(rf"\b(?:c?m|ft)? ?(?:{_ABOVE})(?:\s|$)", _words(text.replace(".", ""))) is not None


def milliseconds(label: Label) -> int:
    """What 1 stands for in a column of parts of a second, which may be headed "100 ms"."""
    return int(re.sub(r"\D", "", label.name) or 1)


def _qualified(role: Role, name: str, heading: str) -> Role:
    """A name's role, given the rest of the heading. Words that contradict each other leave it open."""
    below_datum = _ROLE_PATTERNS[Role.DEPTH_TO_WATER].search(heading)
    above_datum = names_datum(heading)
    if role in CHANGES:
        from_rest = re.search(r"\b(?:static|swl|rwl|rest|initial)\b", heading)
        is_a_phase = re.search(r"(?:down|recovery) (?:water )?(?:level|depth|wl)", name)  # "Recovery level" is a level
        return Role.UNKNOWN if is_a_phase or ((below_datum or above_datum) and not from_rest) else role
    if role not in (Role.UNKNOWN, Role.LEVEL, Role.DEPTH, Role.DEPTH_TO_WATER):
        return role
    if re.search(r"\b(?:change|delta|diff\w*|rise|fall|drop|decline|loss|lowering)\b", name):
        return Role.UNKNOWN  # which way is positive?
    if below_datum:
        return Role.DEPTH_TO_WATER  # Level (m bgl)
    if above_datum:
        return Role.LEVEL
    if re.search(_EITHER_WAY, heading) or re.search(r"(?<!sensor )\bdepth", name):
        return Role.DEPTH  # Water level depth
    return role


def _words(text: str) -> str:
    """In lower case and without accents. WaterLevel is two."""
    text = unicodedata.normalize("NFKD", re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", text))
    unaccented = "".join(letter for letter in text if not unicodedata.combining(letter))
    return " ".join(re.findall(r"[^\W_]+", unaccented.lower()))


def _role(name: str) -> Role:
    return next((role for role, pattern in _ROLE_PATTERNS.items() if pattern.search(name)), Role.UNKNOWN)
