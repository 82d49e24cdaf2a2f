"""Where a map or a section has its points."""

import math
from collections.abc import Sequence

import numpy as np

from ...frontend import option
from ...log import Log
from ...model.study import Study
from ...result import MAX_VALUES
from ...units import LENGTH

_CELLS = 100  # at least, along the longer side of a grid whose spacing is not given
_ROUND = (1, 2, 2.5, 5)
_SLACK = 1e-9  # of a cell
SECTION_DEPTHS = 41


def _round_spacing(study: Study, sides: Sequence[float]) -> float:
    """A round length that divides the sides, if one does."""
    unit = study.units[LENGTH].size
    widest = (max(sides) or unit) / unit / _CELLS
    decade = 10.0 ** math.floor(math.log10(widest) + _SLACK)
    rounds = sorted((unit * decade * power * each for power in (0.1, 1) for each in _ROUND), reverse=True)
    rounds = [each for each in rounds if widest / 3 < each / unit <= widest * (1 + _SLACK)]
    return next((each for each in rounds if all(_divides(each, side) for side in sides)), rounds[0])


def _divides(spacing: float, side: float) -> bool:
    return abs(side / spacing - round(side / spacing)) < 1e-6


def _count(low: float, high: float, spacing: float) -> int:
    cells = (high - low) / spacing
    return 1 + (round(cells) if _divides(spacing, high - low) and round(cells) else math.ceil(cells))


def _axis(low: float, high: float, spacing: float, square: bool) -> np.ndarray:
    """Both edges count. The last interval is the shorter one, unless it must be whole."""
    points = low + spacing * np.arange(_count(low, high, spacing))
    points[np.abs(points) < _SLACK * spacing] = 0
    if not square or _divides(spacing, high - low):
        points[-1] = high
    return points


def _check_count(study: Study, counts: Sequence[int], columns: int) -> None:
    if math.prod(counts) * columns > MAX_VALUES:
        size = " x ".join(f"{count:,}" for count in counts) + " points"
        size += f", with {columns} columns," if columns > 1 else ""
        raise study.refusal(
            f"a grid of {size} passes the limit of 10 million output values. "
            f"Give a wider {option('spacing')} or a smaller area."
        )


def _cone_radius(study: Study, time: float) -> float:
    """How far the cone of depression reaches, unless a boundary ends it."""
    site = study.site
    radii = [site.ground.radius_of_influence(time)]
    radii += [site.outline.circle.radius] if site.outline.circle else []
    radii += [3 * line.clearance(study.well.position) for line in site.outline.lines if line.fixed_head]
    radius = min(radii)
    return max(radius if math.isfinite(radius) else site.ground.thickness, 20 * study.well.effective_radius)


def _default_extent(study: Study, time: float) -> list[float]:
    """A square that shows the wells, the observations, the boundaries that are felt and the steep part of the cone."""
    site, circle, cone = study.site, study.site.outline.circle, _cone_radius(study, time)
    points = np.array([(place.real, place.imag) for place in map(site.position, site.places)])
    wells = points[: len(site.wells)]
    centre = (wells.min(axis=0) + wells.max(axis=0)) / 2
    gaps = [line.clearance(complex(*centre)) for line in site.outline.lines]
    to_any = [abs(line.clearance(complex(*centre))) for line in site.outline.straight]
    size = max([np.abs(points - centre).max(), *(gap for gap in to_any if gap < cone)])
    half = float(np.clip(cone, 1.3 * size, (3 if len(wells) == 1 else 1.6) * size)) if size else cone
    if circle and cone >= circle.radius:
        half = circle.radius
    extent = [centre[0] - half, centre[0] + half, centre[1] - half, centre[1] + half]
    for line, gap in zip(site.outline.lines, gaps, strict=True):
        for axis, component in enumerate((line.normal.real, line.normal.imag)):
            if abs(component) > 1 - 1e-9:  # little is lost to the far side of a boundary that runs along an edge
                extent[2 * axis + (component > 0)] = centre[axis] + component * min(half, gap + 0.1 * half)
    return extent


def _as_typed(study: Study, *lengths: float) -> tuple[float, ...]:
    return tuple(float(f"{each / study.units[LENGTH].size:.10g}") for each in lengths)


def plan_axes(
    study: Study, time: float, extent: Sequence[float] | None, spacing: float | None, raster: bool, log: Log
) -> tuple[np.ndarray, np.ndarray, float]:
    """x, y and the spacing. A `raster` has one value per point, and square cells only."""
    edges = extent or _default_extent(study, time)
    sides = [(edges[0], edges[1]), (edges[2], edges[3])]
    step = spacing or _round_spacing(study, [high - low for low, high in sides])
    if extent is None:
        sides = [
            (step * math.floor(low / step + _SLACK), step * math.ceil(high / step - _SLACK)) for low, high in sides
        ]
    _check_count(study, [_count(*side, step) for side in sides], 1 if raster else 3)
    x, y = (_axis(*side, step, raster) for side in sides)
    if extent is None or spacing is None:
        area, (cell,) = _as_typed(study, x[0], x[-1], y[0], y[-1]), _as_typed(study, step)
        log.note(f"The grid is {option('extent', area)} {option('spacing', cell)}, in {study.units[LENGTH].label}.")
    if not all(_divides(step, high - low) for low, high in sides):
        ending = "the raster runs on to a whole cell" if raster else "the last interval is shorter"
        log.note(f"The spacing does not divide the extent, so {ending}.")
    return x, y, step


def section_axes(
    study: Study, time: float, along: Sequence[float] | None, spacing: float | None, log: Log
) -> tuple[complex, complex, np.ndarray, np.ndarray]:
    """The section's start x + iy, its direction, the distances along it and the depths below the aquifer's top."""
    start, end = (complex(*along[:2]), complex(*along[2:])) if along else _default_line(study, time)
    length = abs(end - start)
    direction, step = (end - start) / length, spacing or _round_spacing(study, [length])
    if along is None:
        length = step * math.ceil(length / step - _SLACK)
        ends = _as_typed(study, start.real, start.imag, start.real + length, start.imag)
        log.note(f"The section runs {option('along', ends)}, in {study.units[LENGTH].label}.")
    faces, even = np.array(study.site.ground.faces), np.linspace(0, study.site.ground.thickness, SECTION_DEPTHS)
    depths = np.union1d(faces, even[np.abs(even[:, None] - faces).min(axis=1) > _SLACK * faces[-1]])
    _check_count(study, [_count(0, length, step), len(depths)], 3)
    return start, direction, _axis(0, length, step, False), depths


def _default_line(study: Study, time: float) -> tuple[complex, complex]:
    """Eastward from a lone well, or through a field's first, as far as flow is felt and has a vertical part."""
    first, ground, circle = study.well, study.site.ground, study.site.outline.circle
    felt = max(3 * math.sqrt(ground.transmissivity * time / ground.storativity), 20 * first.effective_radius)
    reach = min(2 * ground.thickness / math.sqrt(ground.material.anisotropy), felt)
    if len(study.site.wells) > 1:
        eastings = [well.x for well in study.site.wells]
        return complex(min(eastings) - reach, first.y), complex(max(eastings) + reach, first.y)
    return first.position, first.position + (min(reach, circle.radius) if circle else reach)
