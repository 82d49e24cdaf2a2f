"""What a call's settings are about. A setting is a dotted key with a value as the user wrote it."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

from . import fields
from .document import Scenario
from .keys import TABLES
from .paths import names_in

AS_GIVEN = {"fit.as_given": True}
_DRIVE = re.compile(r"(test|well\.\d+)\.(rate|steps|repeat|monthly_rates|drawdown|displacement|volume)\b")


def describe_aquifer(settings: Iterable[str]) -> bool:
    """Whether they give its T, K, S or Ss, and so can stand in for a scenario."""
    return any(f"aquifer.{key.name}" in settings for key in TABLES["aquifer"].values() if key.role)


def observed_at(scenario: Scenario, distances: Iterable[Any]) -> dict[str, Any]:
    """Settings that add an observation at each distance, named like r30."""
    settings = {}
    for number, distance in enumerate(distances, len(names_in(scenario.tree, "observation")) + 1):
        settings[f"observation.{number}.name"] = f"r{distance}".replace(" ", "")
        settings[f"observation.{number}.distance"] = distance
    return settings


def thinning_set(scenario: Scenario, thinning: bool | None) -> dict[str, bool]:
    """The setting that turns thinning on or off; none for None."""
    return {} if thinning is None else {scenario.study.site.ground.layers[0].label("thinning"): thinning}


def about_pumping(key: str) -> bool:
    names = "type|rate|steps|repeat|monthly_rates|duration|drawdown|displacement|volume"
    return bool(re.fullmatch(rf"(test|(test|well)\..+)\.({names})[.\d]*", key))


def dropped_durations(tested: Scenario, keys: Iterable[str]) -> dict[str, None]:
    """Settings to go with new values of `keys`. A new rate or schedule is a whole one, and outlasts the test's end."""
    paths = [tested.path(key) for key in keys if not re.search(r"\.\d+$", key)]
    durations = [f"{match[1]}.duration" for path in paths if (match := _DRIVE.match(path))]
    return {fields.label_of(tested.study, path): None for path in durations if fields.is_given(tested.study, path)}


def split_units(settings: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    """The settings of units, and the others."""
    units = {key: value for key, value in settings.items() if key.strip().startswith("units.")}
    return units, {key: value for key, value in settings.items() if key not in units}
