"""Each maker's format: how it is recognised, and what its channels mean. Patterns ignore letter case."""

from collections.abc import Mapping
from dataclasses import dataclass, field

_NEVER = "(?!)"  # a pattern that is found in no text


@dataclass(frozen=True)
class Format:
    maker: str = ""
    sign: str = _NEVER  # found in the file's opening or its headings
    logger: bool = True  # a pressure logger's own file: its elapsed times count from its start, not from the test's
    legend: Mapping[str, str] = field(default_factory=dict)  # what a heading stands for
    codes: Mapping[str, str] = field(default_factory=dict)  # what a code of five digits in a column stands for
    in_order: bool = True  # of time; else its rows come as they may
    barometer: str = _NEVER  # above the table: the instrument is made for air
    offset: str = _NEVER  # above the table: the name of a setting that is added to each reading
    free_channel: str = _NEVER  # a heading: air pressure has been taken out
    sealed_channel: str = _NEVER  # a heading: it has not
    sealed_model: str = _NEVER  # above the table: the instrument is only made without a vent
    set_channel: str = _NEVER  # a heading: it was set to a dipped level, so it holds only the changes in air pressure
    low_model: str = _NEVER  # above the table: the instrument's zero is not a vacuum, but `low_by` m of water
    low_by: float = 0.0
    fresh_water: bool = True  # its levels are pressures in metres of fresh water, unless the file states a density
    dates_agree: bool = True  # those above the table are in the same order as those in it


PLAIN = Format(logger=False, fresh_water=False)
_SENSOR_DEPTH = {"depth": "sensor depth"}  # below the water's surface
_USGS_PARAMETERS = {
    "72019": "depth to water [ft]",
    "30210": "depth to water [m]",
    "62610": "level above datum [ft]",
    "62611": "level above datum [ft]",
    "72020": "level above datum [ft]",
    "00065": "gage height [ft]",
    "00060": "discharge [cfs]",
}
FORMATS = (
    # Levelogger User Guide, 1.2.2: the Gold, the Junior and the LTC Edge read from 950 cm, the Edge and the Junior Edge
    # from 0. Only the older ones are told their altitude. A compensated file looks just like a raw one.
    Format(
        "Solinst",
        r"<Body_xle|Levelogger|^\[Instrument info|^\W*Serial_number:|^\W*Serial Number\W*\n\W*\d+\W*\n\W*Project ID",
        barometer=r"(?:type|model)\W.*(?:Barologger|\bM ?1[.,]5\b)|Model_number>\s*M ?1[.,]5\b",
        low_model=r"(?:LTC?|Levelogger|Barologger)[ _](?:Gold|Jr|Junior)(?![ _]?(?:Edge|5))(?<!_LT_Jr)|LeveloggerII|"
        r"LTC[ _](?:Levelogger[ _])?Edge|(?:^\W*|<)Altitude\b",
        low_by=9.5,
        offset=r"(?:^\W*|<)Offset|^ *Reference(?= *=)",
        dates_agree=False,
    ),
    # Diver-Office renames the channel when it compensates.
    Format(
        "Van Essen Diver",
        r"Diver-Office|^\W*\[Logger settings\]",
        barometer=r"Instrument type\W.*Baro",
        free_channel=r"wa(?:t|ss)er ?(?:head|column|level|kolom|stand|s.ule|hoogte)|\(WC\)",
        sealed_channel=r"^(?:pressure|druk|druck|pression)",
        dates_agree=False,
    ),
    # Rugged TROLL manual, "About the Level Reference": a Level is set equal to a reference, and a Depth is not.
    Format(
        "In-Situ",
        r"Win-?Situ|VuSitu|isi-data|(?:Level|Aqua|Rugged|Baro) ?TROLL",
        legend=_SENSOR_DEPTH,
        barometer=r"^\W*Device(?: Model)?\W+(?:Rugged )?Baro ?TROLL",
        sealed_model=r"Rugged TROLL|Level TROLL [134]00",
        set_channel=r"level|elevation",
    ),
    # The software works out a level only by subtracting air pressure, with a density that the user chooses.
    Format(
        "Onset HOBO",
        r"^\W*Plot Title:|LGR S/N|HOBO(?:ware|connect|mobile|link)|\bMX2001|\bDiff(?:erential|\.)? ?Pres",
        legend=_SENSOR_DEPTH,
        free_channel=r"level|depth",
        fresh_water=False,
    ),
    Format(
        "Seametrics",
        r"Seametrics|Aqua4Plus|^\W*Sensor Type\W+(?:[PC]T2X|(?:Level|Baro)SCOUT)",
        barometer=r"^\W*Sensor Type\W+BaroSCOUT",
    ),
    # A column is headed by the number of its series and the code of its parameter.
    Format(
        "USGS",
        r"\bagency_cd\b",
        logger=False,
        fresh_water=False,
        legend={rf"_{code}(?:_\d+)?$": meaning for code, meaning in _USGS_PARAMETERS.items()}
        | {"^lev_va$": _USGS_PARAMETERS["72019"], "^sl_lev_va$": _USGS_PARAMETERS["72020"]},
    ),
    # The water-data service gives a row to each value, with the code of its parameter.
    Format(
        "USGS",
        r"\bmonitoring[_ ]location[_ ]id\b",
        logger=False,
        fresh_water=False,
        codes=_USGS_PARAMETERS,
        in_order=False,
    ),
    Format(
        "DINOloket",
        r"\bFilternummer\W+Peildatum\b",
        logger=False,
        fresh_water=False,
        legend={r"^Stand \(cm t\.?o\.?v\.? M[PV]\)": "depth to water"},
    ),
)
