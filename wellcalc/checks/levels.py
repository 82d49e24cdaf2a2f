"""Levels that fall so far that the model no longer holds: an aquifer that thins or runs dry, and screens that drain.

`drawdowns` is the largest drawdown (m) in each well, and then at any other points.
"""

from collections.abc import Sequence

import numpy as np

from ..findings import WARNING, Code, Finding
from ..frontend import command, option
from ..model.study import Study
from ..units import LENGTH

# The share of a saturated thickness by which a water table may fall. The choice is judgement; at this fall, Jacob's
# correction s^2/2b is an eighth of the drawdown s.
LARGE_FALL = 0.25

_CANNOT_LAST = "These rates cannot be kept up, so the other drawdowns are overstated."

AQUIFER_THINS = Code(
    "aquifer-thins",
    WARNING,
    "The drawdown passes a quarter of an unconfined aquifer's thickness, which the model keeps fixed.",
    "Allow for thinning, or pump less.",
)
THINNING_IGNORED = Code(
    "thinning-ignored",
    WARNING,
    "The readings are corrected for thinning, but the forecast does not allow for it.",
    "Allow for thinning.",
)
TOP_LAYER_THINS = Code(
    "top-layer-thins",
    WARNING,
    "Over wells in deeper layers, the water table falls by more than a quarter of the top layer's thickness.",
    "Pump less, or take the result as rough.",
)
AQUIFER_RUNS_DRY = Code(
    "aquifer-runs-dry",
    WARNING,
    "With thinning allowed for, the aquifer would run dry at some places, where no drawdown is then given.",
    "Find the yield, with thinning allowed for.",
    heading=f"{_CANNOT_LAST} The aquifer would run dry, and no drawdown is given, at",
)
WELL_RUNS_DRY = Code(
    "well-runs-dry",
    WARNING,
    "The level in a well falls below the bottom of its screen.",
    "Pump less, or check the static level and the screen.",
    heading="These wells would run dry, as the level falls to a depth below the screen's bottom",
)
SCREEN_EXPOSED = Code(
    "screen-exposed",
    WARNING,
    "The level in a well falls below the top of its screen, which the model keeps wet.",
    "Pump less, or check the static level and the screen.",
    heading="The model keeps the whole screen wet, but in these wells the level falls to a depth below its top",
)


def is_large_fall(study: Study, fall: float) -> bool:
    """For the layer that holds the water table."""
    return fall > LARGE_FALL * _saturated_thickness(study)


def _saturated_thickness(study: Study) -> float:
    return study.site.ground.faces[1]


def check_fixed_thickness(study: Study, drawdowns: np.ndarray, offer_thinning: bool = False) -> list[Finding]:
    """Of a result that keeps the aquifer at its full thickness. `offer_thinning` if the user could ask otherwise."""
    site = study.site
    ground = site.ground
    could_thin = offer_thinning and ground.can_thin
    if ground.has_several_layers:  # only a well in the top layer tells how far the water table falls
        in_top_layer = [0 in site.layers_tapped(well) for well in site.wells]
        drawdowns = drawdowns[: len(site.wells)][in_top_layer]
    fall = float(drawdowns.max(initial=0))
    if not (could_thin or (ground.unconfined and ground.has_depth)) or not is_large_fall(study, fall):
        return []
    thickness = _saturated_thickness(study)
    return [
        AQUIFER_THINS.found(
            f"The drawdown reaches {study.units.show(fall, LENGTH)}, more than a quarter of the unconfined aquifer's "
            f"thickness of {study.units.show(thickness, LENGTH)}. The model keeps the thickness fixed, so it "
            "understates such drawdowns.",
            _add_thinning() if could_thin else "",
            figures={"drawdown": fall, "thickness": thickness},
        )
    ]


def check_corrected_readings(study: Study) -> list[Finding]:
    """Of a forecast that keeps the aquifer at its full thickness."""
    if not any(owner.data and owner.data.jacob_correction for owner in study.data_owners):
        return []
    text = "The readings are corrected for thinning, so the model understates drawdown."
    return [THINNING_IGNORED.found(text, _add_thinning())]


def _add_thinning() -> str:
    return f"Add {option('thinning', True)} to allow for that."


def check_top_layer(study: Study, fall: float) -> list[Finding]:
    """`fall` is that of the water table beside the wells that draw on lower layers only."""
    if not is_large_fall(study, fall):
        return []
    thickness = _saturated_thickness(study)
    return [
        TOP_LAYER_THINS.found(
            f"The water table falls by about {study.units.show(fall, LENGTH)}, more than a quarter of the "
            f"{study.units.show(thickness, LENGTH)} of the layer {study.site.ground.layers[0].name}. The model keeps "
            "every layer's thickness fixed, and lets none run dry.",
            figures={"drawdown": fall, "thickness": thickness},
        )
    ]


def check_dry_places(study: Study, is_dry: Sequence[bool]) -> list[Finding]:
    """`is_dry` says of each well, and then of any observations, whether the thinning aquifer runs dry there."""
    return [
        _runs_dry(study.called(place.name)).about(series=place.name)
        for place, dry in zip(study.site.places, is_dry, strict=False)
        if dry
    ]


def check_dry_points(dry_points: int) -> list[Finding]:
    """Of a map."""
    return [_runs_dry(f"{dry_points:,} of the map's points", points=dry_points)] if dry_points else []


def _runs_dry(where: str, **figures: int) -> Finding:
    return AQUIFER_RUNS_DRY.found(
        f"The aquifer would run dry at {where}, where no drawdown is then given. {_CANNOT_LAST}",
        f"Find rates that can be kept up with {command('yield')} and {option('thinning', True)}.",
        case=where,
        figures=figures,
    )


def check_screens(study: Study, drawdowns: np.ndarray) -> list[Finding]:
    """Of each well whose static level is known."""
    site = study.site
    findings = []
    for well, bore, drawdown in zip(site.wells, site.bores, drawdowns, strict=False):
        static = site.static_depth(well)
        if static is None or not well.has_level or not site.ground.has_depth or drawdown <= 0:
            continue
        level = static + float(drawdown)
        # The screen as it is built, not the whole layer that it taps; but no water enters it in an aquitard.
        top, bottom = site.interval(well)
        bottom = min(bottom, bore.bottom)
        # A screen across the water table is meant to drain, so it is allowed the same share as the aquifer.
        allowance = LARGE_FALL * min(bore.length, bottom - top) if static >= top else 0.0
        if level > bottom:
            findings.append(_falls_below(WELL_RUNS_DRY, study, well.name, level, "bottom", bottom, "It would run dry."))
        elif level > top + allowance:
            stays_wet = "The model keeps the whole screen wet."
            findings.append(_falls_below(SCREEN_EXPOSED, study, well.name, level, "top", top, stays_wet))
    return findings


def _falls_below(code: Code, study: Study, name: str, level: float, end: str, depth: float, outcome: str) -> Finding:
    """The `level` and the `depth` of that `end` of the screen count from the ground's top."""
    datum = study.site.ground.top
    level_shown = study.units.show(datum + level, LENGTH)
    end_shown = study.units.show(datum + depth, LENGTH)
    called = study.called(name)
    return code.found(
        f"The level in {called} falls to a depth of {level_shown}, below the screen's {end} at {end_shown}. {outcome}",
        case=f"{called} to {level_shown}, below {end_shown}",
        series=name,
        figures={"level": datum + level, end: datum + depth},
    )
