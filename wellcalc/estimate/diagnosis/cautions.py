"""Warnings where the regimes cannot be told, or may mislead."""

from collections.abc import Sequence

import numpy as np

from ...checks.timing import recovery_timed_from_stop
from ...findings import WARNING, Code
from ...log import Log
from ...model.series import Series
from ...model.study import Study
from .names import Kind
from .result import DiagnosedStage, rough_transmissivity

REGIMES_UNCLEAR = Code(
    "regimes-unclear",
    WARNING,
    "A series is too noisy or too short for any flow regime to be named.",
    "Widen the window, or rely on another series.",
    heading="The flow regimes cannot be told",
)
LEVEL_AGAINST_PUMPING = Code(
    "level-against-pumping",
    WARNING,
    "A level rises while water is pumped out, or falls while it is injected.",
    "Check that drawdown is positive downward.",
    heading="These levels move against the pumping",
)
DRAWDOWN_LIKE_RECOVERY = Code(
    "drawdown-like-recovery",
    WARNING,
    "A drawdown falls away while the pump runs, as a recovery does whose times count from the stop.",
    "Give the series its time offset, or check the rate and what the readings are.",
)
PLATEAUS_DISAGREE = Code(
    "plateaus-disagree",
    WARNING,
    "The level stretches of the derivative give different transmissivities.",
    "Look at the plot, and trust no one stretch until a model explains them all.",
)
REGIMES_OF_PARTIAL_SCREEN = Code(
    "regimes-of-partial-screen",
    WARNING,
    "Near a partial screen, the derivative can mimic radial flow and leakage.",
    "Fit a model that has the screen.",
)
REGIMES_OF_WELL_FIELD = Code(
    "regimes-of-well-field",
    WARNING,
    "A well field is diagnosed with its total rate, which holds only once every well is felt.",
    "Fit a model that has the wells.",
)

# Both are judgement.
_MOSTLY = 0.9  # the share of a stage's readings that must lie on the wrong side of the static level
_SAME_TRANSMISSIVITY = 1.3  # the factor within which two plateaus agree


def check_clocks(study: Study, log: Log, measured: Sequence[Series]) -> None:
    """A fit or a line refuses such a series. A diagnosis is for looking at it, and so only warns."""
    for series in measured:
        if series.kind == "drawdown" and (error := recovery_timed_from_stop(study, series)):
            log.add(DRAWDOWN_LIKE_RECOVERY.found(error.text, error.advice, remedy=error.remedy, series=series.name))


def check_regimes(study: Study, log: Log, diagnosed: Sequence[DiagnosedStage]) -> None:
    for name in dict.fromkeys(stage.series.name for stage, _ in diagnosed):
        _check_series(study, log, name, [entry for entry in diagnosed if entry.stage.series.name == name])
    regimes = [regime for entry in diagnosed for regime in entry.regimes]
    if transmissivities := [regime.transmissivity for regime in regimes if regime.transmissivity]:
        _check_agreement(study, log, min(transmissivities), max(transmissivities))

    kinds = {regime.kind for regime in regimes}
    if study.site.partially_screened and kinds & {Kind.RADIAL_FLOW, Kind.RECHARGE}:
        log.add(
            REGIMES_OF_PARTIAL_SCREEN.found(
                "The well is partially penetrating. Near it, an early level gives the T of the screened part alone, "
                "and the derivative then falls without any leakage."
            )
        )
    if len(study.site.wells) > 1 and kinds & {Kind.RADIAL_FLOW, Kind.BARRIER}:
        log.add(
            REGIMES_OF_WELL_FIELD.found(
                "The wells' rates are added up. Until every well is felt, T is too high, and each one's arrival looks "
                "like a barrier."
            )
        )


def _check_series(study: Study, log: Log, name: str, diagnosed: Sequence[DiagnosedStage]) -> None:
    kinds = {regime.kind for entry in diagnosed for regime in entry.regimes}
    if not kinds <= {Kind.TOO_NOISY, Kind.TOO_SHORT}:
        return
    place = study.called(name)
    is_noisy = Kind.TOO_NOISY in kinds
    reason = "too noisy" if is_noisy else "too few or too close in log time"
    log.add(
        REGIMES_UNCLEAR.found(
            f"The readings of {place} are {reason} to tell the flow regimes.",
            case=f"the readings of {place} are {reason}",
            series=name,
            figures={"noisy": is_noisy},
        )
    )
    if any(stage.from_rest and np.mean(stage.level_change < 0) > _MOSTLY for stage, _ in diagnosed):
        text = f"The level in {place} moves against the pumping."
        log.add(LEVEL_AGAINST_PUMPING.found(text, LEVEL_AGAINST_PUMPING.action, case=place, series=name))


def _check_agreement(study: Study, log: Log, lowest: float, highest: float) -> None:
    """Of the plateaus' transmissivities."""
    if highest > _SAME_TRANSMISSIVITY * lowest:
        log.add(
            PLATEAUS_DISAGREE.found(
                f"The level stretches disagree: their T runs from {rough_transmissivity(lowest, study.units)} to "
                f"{rough_transmissivity(highest, study.units)}. They cannot all be radial flow in one uniform aquifer.",
                figures={"lowest": lowest, "highest": highest},
            )
        )
