"""What a column's heading says: what it measures, and in which unit."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from ...errors import InputError
from ...units import GALLONS, GRAVITY, LENGTH, RATE, TIME, Dimension, Unit, parse_unit

# wellcalc has no unit of mass. A pressure's size is that of the column of water, at 1000 kg/m3, that exerts it.
PRESSURE = Dimension(-1, -2)
_PASCALS = {"Pa": 1.0, "hPa": 100.0, "kPa": 1e3, "MPa": 1e6, "mbar": 100.0, "bar": 1e5, "dbar": 1e4, "atm": 101325.0}
_PASCALS |= {"psi": 6894.757293168, "mmHg": 133.322387415, "cmHg": 1333.22387415, "inHg": 3386.388640341}
_PRESSURES = {name.lower(): Unit(name, size / (1000 * GRAVITY), PRESSURE) for name, size in _PASCALS.items()}
_PRESSURES |= {"psig": _PRESSURES["psi"], "psia": _PRESSURES["psi"], "mb": _PRESSURES["mbar"]}
_PRESSURES |= {"millibar": _PRESSURES["mbar"], "millibars": _PRESSURES["mbar"]}
_PRESSURES |= {"millimetersofmercury": _PRESSURES["mmhg"], "inchesofmercury": _PRESSURES["inhg"]}

# Datums, without their full stops. "m u. GOK" is German for metres below ground, and "m-mv" Dutch.
_BELOW = r"b(?:g[ls]?|toc|mp|ls|rp|d)|below\b.*|from (?:the )?(?:top|toc|ground|surface)\b.*|[- ]mv"
_BELOW += r"|u(?:nter)? ?(?:[gpr]ok|mp|gelande)|(?:onder|beneden|sous|bajo)\b.*"
_ABOVE = (
    r"a(?:m?sl|od|hd)|above\b.*|msl|nap|ngvd ?\d*|navd ?\d*|taw|ngf|(?:[uü](?:ber)? ?)?nh?n|snm|slm|[uü] ?m|[oö] ?h"
)
_EITHER_WAY = r"tov (?:mp|mv|meetpunt|maaiveld)"  # "relative to" the casing or the ground, in Dutch
_LENGTH_WITH_DATUM = re.compile(
    rf"(mm|cm|m|ft|feet|in|met(?:er|re)s)(?: ?\+ ?| tov | ?)(?:h2o|w[cs]|(?:of )?water|{_BELOW}|{_ABOVE}|{_EITHER_WAY})"
)
_SHORT = {"feet": "ft", "foot": "ft", "meter": "m", "metre": "m", "centimeter": "cm", "centimetre": "cm", "inch": "in"}
_SHORT |= {"inches": "in", "millimeter": "mm", "millimetre": "mm", "cumec": "m3/s", "cmd": "m3/d", "cmh": "m3/h"}
_SPELT_OUT = {r" per ": "/", r"^cubic (?:feet|foot)": "ft3", r"^cubic met(?:er|re)s?": "m3"}
_SPELT_OUT |= {r"^(m3|ft3|l|gal) (?=[a-z]+$)": r"\1/"}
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
    "other": r"\btemp(?:erat\w*)?\b(?! co)|conduct|salin|batt|volt|\bph\b|\btds\b|oxygen|density|derivative|"
    r"^static\b|^initial|normali[sz]ed|\bratio\b|^t t$|^h h ?[0o]$|^(?:log|sqrt|ln) |totali[sz]er|volume|"
    r"^time ?zone$|^tz$|interval|offset|(?:total|well|screen|pump|casing) depth|"
    r"^(?:available|allowable|max\w*|incremental|specific) draw ?down|"
    r"^(?:casing|toc|top of casing|ground|ground surface|datum|river|stream|tide) (?:height|level|elev|stage)|"
    r"\brain|precip|neerslag|niederschlag|humid|\bwind\b|^(?:maaiveld|meetpunt)|coord|^(?:east|north)ing|^l\w+itude|"
    r"^(?:no|nr|n|id|index|record|rec|row|reading no|sample|scan|step)$|^(?:notes?|remarks?|comments?)$",
    "ms": r"^(?:\d+ ?)?(?:ms|msec|millis(?:ec(?:ond)?s?)?)$",
    "air": r"^(?!.*(?:compens|kompens|correct|corrig|korrig|\bcomp\b|\bcorr\b|adjust|minus|air ?line|air ?lift)).*"
    r"(?:\b[ph]?baro(?:m\w*|log\w*|troll|diver|pres\w*)?\d*\b|\batmos|\b[ph]?air\b|\b[ph] ?(?:atmo?|amb)\b|"
    r"\b(?:atmo?|ambient) pres|\bluft|\blucht|\baire\b|^bp\b|\b(?:mslp|qfe|qnh)\b|气压|気圧|атмосф)",
    "time": rf"{ELAPSED}|time|\bdate|\bclock\b|^t$|^start$|^epoch$|zeit|^datum|[a-z]datum$|\btijd|\btemps\b|tiempo|"
    r"\btempo\b|fecha|\bheure|\bhora\b| (?:dt|tm)$|^(?:yyyy?|yy)$|^(?:jahr|jaar|annee|ano|anno)$|^yyyymmdd|^hhmm",
    "drawdown": r"draw ?down|^dd$|^ddn$|^s$|^s ?(?:w|obs)$|absenkung|rabattement|abatimiento|verlaging",
    "recovery": r"recovery",
    "displacement": r"displacement|^disp$",
    "discharge": r"discharge|\bflow|inflow|\brate\b|^q$|pumpage|yield|debit|caudal|debiet",
    "depth-to-water": r"(?:depth|distance) ?to ?(?:ground ?)?(?:water|wl|level)|\bdtw\b|abstich|flurabstand|"
    rf"\b(?:m|ft)?(?:{_BELOW})(?:\s|$)",
    "level": r"level|\blvl\b|\bhead\b|elev|\bstage\b|^g?wl$|^h$|sensor depth|submergence|water column|height|"
    r"wasserstand|wasserspiegel|niveau|nivel|livello|waterstand|waterkolom|wassersaule|stijghoogte|^stand$",
    "pressure": r"\bpres|pressure|druck|druk",
    "depth": r"\bdepth",
}
_ROLE_PATTERNS = {role: re.compile(pattern) for role, pattern in _ROLES.items()}
_DIMENSIONS = {"time": (TIME,), "discharge": (RATE,), "": (TIME, LENGTH, PRESSURE, RATE)}


class Label(NamedTuple):
    """A heading. `role` is one of `_ROLES`, or empty if the name is not known."""

    text: str
    name: str  # in lower-case words, without the unit
    role: str
    unit: Unit | None
    legend: str = ""  # what the file says elsewhere of this column


@lru_cache(maxsize=1024)
def find_unit(text: str) -> Unit | None:
    """The unit of time, length, pressure or rate that a text spells, if it spells one."""
    text = unicodedata.normalize("NFKC", text).strip(" ()[].").replace("_", " ")
    plain = text.lower()
    if not re.match(r"[a-zμ]", plain) or len(plain) > 60 or plain in ("a", "um"):  # more often a grade, or a word
        return None
    if plain.replace(" ", "") in _PRESSURES:
        return _PRESSURES[plain.replace(" ", "")]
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
    plain = unicodedata.normalize("NFKC", text)
    if re.search(GALLONS, plain, re.I):
        plain, imperial = _IMPERIAL.subn("", plain)
        plain = re.sub(rf"(?i)(?<![a-z])(?={GALLONS})", "i", plain) if imperial else plain
    plain = re.sub(r"[(\[]a[)\]]$", "[yr]", plain) if _role(_words(plain[:-3])) == "time" else plain
    brackets = [next(filter(None, found), "") for found in re.findall(r"\[([^]]*)\]|\(([^)]*)\)", plain)]
    outside = re.sub(r"\[[^]]*\]|\([^)]*\)", " ", plain).strip()
    choices = [(outside, part) for inside in brackets for part in (inside, *inside.split(",")[:1])]
    # time_min, Level in m, "Abs Pres, psi" and t/min; but in "drawdown at 30 m" the unit is the distance's.
    for gap in re.finditer(r"(?:[ _,/]+in)?[ _,/]+", outside):
        if gap[0].startswith(", ") or not re.search(r"(?:^|[ =_])(?:[\d.]+|per)$", outside[: gap.start()]):
            choices.append((outside[: gap.start()], outside[gap.end() :]))
    if len(outside) > 2:
        choices.append(("", outside))  # Seconds, Feet
    name, unit = _words(outside), None
    for before, after in choices:
        found, role = find_unit(after), _role(_words(before))
        known = role or after != outside[-len(after) :] or len(after) > 1 or after == "m"  # Well D is no time in days
        if found and known and found.dimension in _DIMENSIONS.get(role, (LENGTH, PRESSURE)):
            name, unit = _words(before), found
            break
    role = _qualified(_role(name), name, _words(plain.replace(".", "")))
    if re.search(r"(?:\bx|[×*]) ?10|10\^|1e-?\d|\b(?:hundreds|thousands|millions)\b", plain):
        unit = None  # a multiplier
    if (_FOREIGN_UNIT.search(plain.lower()) and role != "air") or (not unit and _CODE.search(name)):
        role = "other"
    elif unit and not role:
        role = {TIME: "time", RATE: "discharge", PRESSURE: "pressure"}.get(unit.dimension, "")
    return Label(text, name, role, unit)


def names_datum(text: str) -> bool:
    """Whether a heading counts upward from a datum."""
    return re.search(rf"\b(?:c?m|ft)? ?(?:{_ABOVE})(?:\s|$)", _words(text.replace(".", ""))) is not None


def milliseconds(label: Label) -> int:
    """What 1 stands for in a column of parts of a second, which may be headed "100 ms"."""
    return int(re.sub(r"\D", "", label.name) or 1)


def _qualified(role: str, name: str, whole: str) -> str:
    """A name's role, given the rest of the heading. Words that contradict each other leave it open."""
    below = _ROLE_PATTERNS["depth-to-water"].search(whole)
    above = names_datum(whole)
    if role in ("drawdown", "recovery", "displacement"):
        from_rest = re.search(r"\b(?:static|swl|rwl|rest|initial)\b", whole)
        phase = re.search(r"(?:down|recovery) (?:water )?(?:level|depth|wl)", name)  # "Recovery level" is a level
        return "" if phase or ((below or above) and not from_rest) else role
    if role not in ("", "level", "depth", "depth-to-water"):
        return role
    if re.search(r"\b(?:change|delta|diff\w*|rise|fall|drop|decline|loss|lowering)\b", name):
        return ""  # which way is positive?
    if below:
        return "depth-to-water"  # Level (m bgl)
    if above:
        return "level"
    if re.search(_EITHER_WAY, whole):
        return "depth"
    return "depth" if re.search(r"(?<!sensor )\bdepth", name) else role  # Water level depth


def _words(text: str) -> str:
    text = unicodedata.normalize("NFKD", re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", text))
    return " ".join(re.findall(r"[^\W_]+", "".join(each for each in text if not unicodedata.combining(each)).lower()))


def _role(name: str) -> str:
    return next((role for role, pattern in _ROLE_PATTERNS.items() if pattern.search(name)), "")
