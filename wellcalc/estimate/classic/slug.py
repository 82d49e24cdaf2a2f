"""A slug test's line through ln H against time. With the basic time lag T0 = -1 / slope,

    K = rc^2 F / (2 L T0)

for a screen of length L and a casing of radius rc, in SI. The methods differ in their `Intake`, which gives rc and the
shape factor F = ln(Re / rw). In anisotropic ground rw becomes rw sqrt(Kz / Kr) (Zlotnik 1994).
"""

import math
from collections.abc import Callable

import numpy as np

from ...errors import INVALID_VALUE, TOO_FEW_READINGS, UNSUITED
from ...findings import WARNING, Code
from ...frontend import command, option
from ...log import Log
from ...model.series import Series
from ...model.study import Study
from ...scenario.features import INERTIA, mentions
from ...units import LENGTH, NUMBER, TIME, VELOCITY
from ..drained_pack import drained
from ..regression import LARGEST_EXPONENT, Regression, regress
from ..window import Window, named_series
from .chart import Axis, Chart, Trace, name_in_figure
from .head_window import decaying_readings, run_between, widened
from .method import FEWEST_READINGS, Line, Method, fact
from .readings import no_level_in_well
from .slug_well import Intake, check_well, within_its_layer
from .validity import check_straightness

LINE_IGNORES_INERTIA = Code(
    "line-ignores-inertia",
    WARNING,
    "A slug test's level overshoots or oscillates, so a straight line's K is not to be trusted.",
    "Check the static level, or fit the length of the water column.",
)
READINGS_EXCEED_SLUG = Code(
    "readings-exceed-slug",
    WARNING,
    "A slug test's readings go well beyond its initial displacement.",
    "Check the displacement, and the units.",
    heading="The readings go beyond the initial displacement",
)
LINE_MISSES_DISPLACEMENT = Code(
    "line-misses-displacement",
    WARNING,
    "A slug test's line meets t = 0 far from H/H0 = 1, so the record is not one straight line.",
    "Compare with a fit of the whole curve.",
    heading="The record is not the single straight line that the method assumes. A start below H/H0 = 1 points to "
    "storage, a draining filter pack or a smaller slug, and one above to a late start or inertia. The line starts at",
)

# These are judgement.
_OVERSHOOT = -0.05  # H/H0. The level overshoots if more readings lie below this than may be stray:
_STRAY_READINGS = 2  # so many,
_STRAY_SHARE = 0.02  # and this share of them all
_HIGHEST_HEAD = 1.25  # H/H0
_NEAR_ONE = (0.5, 1.5)  # the H/H0 at which the line may meet t = 0
_CHART_REACH = 3  # times the window's end

_PASSES = 60  # of the iteration for an anisotropy, far more than it takes to settle


def decay_line(
    method: Method, study: Study, window: Window, log: Log, intake_of: Callable[[Study, Log, np.ndarray], Intake]
) -> Line:
    """`intake_of` gets the study with its one layer, the log, and the H/H0 in the window."""
    displacement = study.initial_head
    study = _with_one_screen(method, study, log)
    series = next((series for series in named_series(study, window.only) if series.in_well), None)
    if series is None:
        raise no_level_in_well(study, f"{method.title} needs the level in the tested well.")
    if not displacement:
        key = study.test.label("displacement")
        advice = f"Give {key}, or check the readings."
        raise study.refusal("The slug's displacement is 0.", advice, kind=INVALID_VALUE, key=key)
    times = series.times
    sign = np.sign(series.values[np.abs(series.values).argmax()])
    heads = sign * series.values / abs(displacement)

    study, since = drained(study, series, log)
    second_start = study.head / displacement  # the H/H0 that is left once any filter pack has drained
    if since and window.first is None:
        head_range = _head_range(method, window, log, heads[times >= since], second_start)
        window = window._replace(first=since)
    else:
        head_range = _head_range(method, window, log, heads, second_start)
    used = _window(study, series, heads, window, head_range)
    line = _line_through(study, series, heads, used)
    _check_readings(study, log, heads, line, second_start)
    check_straightness(log, line, -times[used], np.zeros(used.sum(), int))

    intake = intake_of(study, log, heads[used])
    top, bottom = study.site.interval(study.well)
    length = bottom - top

    def conductivity_per_shape_factor(slope: float) -> float:
        return intake.casing_radius**2 * slope / (2 * length)

    def conductivity(slope: float) -> float:
        factor = conductivity_per_shape_factor(slope)
        return factor * intake.shape_factor(_isotropic_radius(study, intake, factor))

    radius = _isotropic_radius(study, intake, conductivity_per_shape_factor(line.slope))
    check_well(study, log, intake, slenderness=length / radius)

    fitted = np.exp((line.intercepts[0] - line.slope * times).clip(-LARGEST_EXPONENT, LARGEST_EXPONENT))
    low, high = head_range or (heads[used].min(), heads[used].max())
    return Line(
        parameters={"aquifer.conductivity": line.of_slope(conductivity, study.units[VELOCITY])},
        times=times[used],
        residuals=displacement * (heads - fitted)[used],
        charts=[_chart(study, series, heads, used, fitted)._replace(band=head_range)],
        facts={
            "head_ratio_low": fact(study, low, NUMBER),
            "head_ratio_high": fact(study, high, NUMBER),
            "basic_time_lag": fact(study, 1 / line.slope, TIME),
            "shape_factor": fact(study, intake.shape_factor(radius), NUMBER),
            "effective_casing_radius": fact(study, intake.casing_radius, LENGTH),
        },
    )


def _with_one_screen(method: Method, study: Study, log: Log) -> Study:
    site = study.site
    site.ground.need_depth(f"{method.title} needs it, to know the screen's length and position.")
    if len(site.ground.tapped(site.screens(study.well))) != 1:
        text = f"{method.title} is for one screen within one layer."
        raise study.refusal(text, f"For this well, use {command('fit')}.", kind=UNSUITED)
    return within_its_layer(study, log)


def _head_range(
    method: Method, window: Window, log: Log, heads: np.ndarray, start: float
) -> tuple[float, float] | None:
    """The one that is asked for, or else the method's own, as shares of `start`. A window in time replaces that."""
    if window.head_range or window.first is not None or window.last is not None:
        return window.head_range
    decaying = heads[decaying_readings(heads)]
    if not method.head_range or not len(decaying):
        return None
    low, high = method.head_range
    return widened(log, decaying, (start * low, start * high))


def _window(
    study: Study, series: Series, heads: np.ndarray, window: Window, head_range: tuple[float, float] | None
) -> np.ndarray:
    """Marks the readings to use."""
    indices = decaying_readings(heads)
    if head_range:
        indices = indices[run_between(heads[indices], *head_range)]
    used = np.zeros(len(heads), bool)
    used[indices] = True
    used &= window.holds(series.times)
    if used.sum() < FEWEST_READINGS:
        raise study.refusal(
            f"The window holds {used.sum()} usable readings of {series.file.name}, and {FEWEST_READINGS} are needed. "
            f"The record runs from H/H0 = {heads.max():.3g} to {heads.min():.3g} and ends at "
            f"{study.units.show(series.times[-1], TIME)}.",
            f"Widen {option('head_range')}, {option('from')} or {option('to')}.",
            kind=TOO_FEW_READINGS,
            series=series.name,
        )
    return used


def _line_through(study: Study, series: Series, heads: np.ndarray, used: np.ndarray) -> Regression:
    """Its slope is the rate of decay, 1 / T0."""
    line = regress(-series.times[used], np.log(heads[used]))
    if line is None or line.slope <= 0:
        raise study.refusal(
            f"The level in {series.file.name} does not return towards rest within the window, so the line gives no "
            "conductivity.",
            "Check the static level, and widen the window.",
            series=series.name,
        )
    if study.fit.errors == "independent":
        return line
    # The usual window holds few readings by design, and the shape factor errs by more than any margin for that.
    return line.allowing_for_correlation(series.times[used], np.zeros(used.sum()), wary_of_few=False)


def _isotropic_radius(study: Study, intake: Intake, conductivity_per_shape_factor: float) -> float:
    """rw sqrt(Kz / Kr). If Kz is given, Kr is itself the unknown, but barely moves the shape factor: so iterate."""
    (aquifer,) = study.site.ground.layers
    if not aquifer.vertical_conductivity:
        return study.well.radius * math.sqrt(aquifer.anisotropy)
    radius = study.well.radius
    for _ in range(_PASSES):
        conductivity = conductivity_per_shape_factor * intake.shape_factor(radius)
        radius = study.well.radius * math.sqrt(aquifer.vertical_conductivity / conductivity)
    return radius


def _check_readings(study: Study, log: Log, heads: np.ndarray, line: Regression, second_start: float) -> None:
    """Only the first that applies is told, since it explains the later ones."""
    overshoots = np.sum(heads[heads.argmax() :] < _OVERSHOOT) > _STRAY_READINGS + _STRAY_SHARE * len(heads)
    head_at_start = math.exp(min(line.intercepts[0], LARGEST_EXPONENT))
    if overshoots or mentions(study, INERTIA):
        log.add(
            LINE_IGNORES_INERTIA.found(
                "The level overshoots or oscillates, and the method ignores the water's inertia, so its K is not to "
                "be trusted.",
                f"Check the static level, or use {command('fit')} with {study.well.label('column_length')}.",
            )
        )
    elif heads.max() > _HIGHEST_HEAD:
        key = study.test.label("displacement")
        log.add(
            READINGS_EXCEED_SLUG.found(
                f"The readings reach {heads.max():.3g} times the initial displacement.",
                f"Check {key}, and the units.",
                case=f"they reach {heads.max():.3g} times it",
                key=key,
                figures={"highest": float(heads.max())},
            )
        )
    elif not _NEAR_ONE[0] < head_at_start / second_start < _NEAR_ONE[1]:
        cause = "storage, a draining filter pack or a smaller slug" if head_at_start < 1 else "a late start or inertia"
        log.add(
            LINE_MISSES_DISPLACEMENT.found(
                f"The line meets t = 0 at H/H0 = {head_at_start:.2g}, not near 1, so the record is not the single "
                f"straight line that the method assumes. That points to {cause}.",
                f"Compare with {command('fit')}.",
                case=f"{head_at_start:.2g}",
                figures={"head_at_start": head_at_start},
            )
        )


def _chart(study: Study, series: Series, heads: np.ndarray, used: np.ndarray, fitted: np.ndarray) -> Chart:
    unit = study.units[TIME]
    shown = (heads > 0) & (series.times <= _CHART_REACH * series.times[used].max())
    times = series.times[shown]
    trace = Trace(name_in_figure(series), times / unit.size, heads[shown], used[shown], fitted[shown], times)
    return Chart(Axis("time", unit.label), Axis("H/H₀", is_logarithmic=True), [trace])
