"""Every scenario key, declared once. Checking, settings, sweeps, fits, the starter and the key reference read this."""

from functools import cache, lru_cache

from ...kinds import CONSTANT_HEAD, CONSTANT_RATE, ONE_TIME_METHODS, SLUG
from ...units import LENGTH, NOT_NEGATIVE, RATE, TIME, TRANSMISSIVITY, VELOCITY, VOLUME, Range
from ..values import Key, choice, deferred, flag, integer, number, text, texts, times, unit, word
from .data import DATA
from .decision import DECISION
from .excavation import EXCAVATION
from .ground import AQUIFER, AQUITARD, BOUNDARY, MATRIX, UNSATURATED
from .layers import LAYER
from .presentation import LINE_WINDOWS, REPORT
from .site import PROJECT
from .wells import OBSERVATION, SKIN, TEST, WELL

_TABLES = {
    "": [Key("title", text, "Printed above tables and plots.")],
    "project": PROJECT,
    "units": [
        Key("length", unit, "The unit of bare lengths, and of printed ones. Default m.", LENGTH),
        Key("time", unit, "Likewise for times. Default d.", TIME),
        Key("rate", unit, "Default length³/time.", RATE),
        Key("conductivity", unit, "Default length/time.", VELOCITY),
        Key("transmissivity", unit, "Default conductivity × length.", TRANSMISSIVITY),
        Key("volume", unit, "Default length³.", VOLUME),
    ],
    "aquifer": AQUIFER,
    "aquifer.matrix": MATRIX,
    "aquifer.unsaturated": UNSATURATED,
    "aquitard": AQUITARD,
    "layer": LAYER,
    "layer.unsaturated": UNSATURATED,
    "boundary": BOUNDARY,
    "well": WELL,
    "well.skin": SKIN,
    "test": TEST,
    "observation": OBSERVATION,
    "excavation": EXCAVATION,
    "times": [
        Key("values", times, "A list; 0 is allowed, and `inf` is the steady state.", TIME, NOT_NEGATIVE),
        Key("start", number, "The first time.", TIME, NOT_NEGATIVE),
        Key("stop", number, "The last time.", TIME),
        Key(
            "count", integer, "How many times.", range=Range("from 1 to the limit of 10 million output values", 1, 1e7)
        ),
        Key("spacing", choice, "Of the times.", choices=("log", "linear")),
    ],
    "solver": [
        Key("name", word, "A solver's name, or `auto` for the cheapest that is exact."),
        Key(
            "tolerance",
            number,
            "The largest error, as a share of |value| + 1 % of its column's largest.",
            range=Range("from 1e-14 to 0.1", 1e-14, 0.1),
        ),
        Key(
            "segments",
            integer,
            "Perina and Lee's equal screen segments, in place of the converged answer.",
            range=Range("from 1 to 200", 1, 200),
        ),
        Key(
            "inversion",
            choice,
            "The papers' Laplace inversions are cross-checks, and promise no accuracy.",
            choices=("auto", "stehfest", "de-hoog"),
        ),
    ],
    "fit": [
        Key("free", texts, "The keys to estimate. Absent: the usual ones for the model."),
        Key("also_free", texts, "Keys to estimate besides the usual ones, where `free` is absent."),
        Key("undetermined", texts, "Keys that a saved fit left open. A forecast needs a value for each."),
        Key("bounds", deferred, 'A table of `"key" = [low, high]`.'),
        Key("residuals", choice, "Differences of values, or of their logs.", choices=("linear", "log")),
        Key("robust", flag, "Pass over readings that lie far off the model."),
        Key("as_given", flag, "Take every reading and time as written, and mend none."),
        Key(
            "errors",
            choice,
            "Whether intervals allow for correlated errors and for those of a static level, or are the textbook's.",
            choices=("correlated", "independent"),
        ),
    ],
    "decision": DECISION,
    "classic": [],
    **LINE_WINDOWS,
    "report": REPORT,
}
DATA_TABLES = ("well.data", "test.data", "observation.data")

_TABLES |= dict.fromkeys((*DATA_TABLES, "data"), DATA)  # [data] holds defaults for the others

TABLES = {name: {key.name: key for key in keys} for name, keys in _TABLES.items()}
LISTS = ("layer", "boundary", "observation", "well")  # written [[name]]; a lone well is written [well]

# Within one entry, the groups that "|" separates exclude each other.
_ALTERNATIVES = {
    "aquifer": [
        "conductivity | transmissivity",
        "specific_storage | storativity",
        "anisotropy | vertical_conductivity",
    ],
    "aquitard": ["resistance | leakance | thickness conductivity"],
    "layer": [
        "conductivity | transmissivity",
        "specific_storage | storativity",
        "anisotropy | vertical_conductivity | resistance",
    ],
    "boundary": ["radius | line | distance azimuth | face"],
    "well": ["screen | layer", "rate | steps repeat | monthly_rates"],
    "test": ["rate | steps repeat | monthly_rates", "displacement | volume"],
    "observation": [
        "distance azimuth | x y",
        "depth | screen | layer",
        "lag | radius casing_radius skin_radius skin_conductivity",
    ],
    **{table: ["file | times values"] for table in DATA_TABLES},
    **{f"classic.{name}": ["from to | at"] for name in ONE_TIME_METHODS},
    "times": ["values | start stop count spacing"],
}
RIVALS = {
    (table, name): [rival for other in entry.split("|") if other != group for rival in other.split()]
    for table, entries in _ALTERNATIVES.items()
    for entry in entries
    for group in entry.split("|")
    for name in group.split()
}

TEST_KEYS = {
    CONSTANT_RATE: ("rate", "steps", "repeat", "monthly_rates", "duration"),
    CONSTANT_HEAD: ("drawdown", "duration", "data"),
    SLUG: ("displacement", "volume"),
}


@cache
def subtables(table: str) -> list[str]:
    """The names of the tables directly inside one."""
    return [name.rpartition(".")[2] for name in TABLES if name and name.rpartition(".")[0] == table]


@lru_cache(maxsize=1024)
def pattern(path: str) -> str:
    """A path without its list numbers: observation.2.depth is an observation.depth."""
    return ".".join(part for part in path.split(".") if not part.isdigit())


@lru_cache(maxsize=1024)
def declaration(path: str) -> Key:
    table, _, name = pattern(path).rpartition(".")
    return TABLES[table][name]
