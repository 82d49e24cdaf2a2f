"""A section through the wells and the aquifer. Depths are to scale, and distances are not."""

from typing import Any

from matplotlib.figure import Figure

from ...model.ground import Ground
from ...model.study import Study
from ...model.wells import Bore
from ...units import LENGTH
from ..figures import literal, new_figure

_MOST_WELLS, _MOST_OBSERVATIONS = 4, 20
_SKY, _COVER, _FLOOR = -0.3, -0.16, 1.08  # as shares of the thickness, down from the aquifer's top
WATER, WALL = "#1f6fb5", "#333333"


def section_figure(study: Study) -> tuple[Figure, str]:
    """The figure and its caption."""
    site, show = study.site, study.units.show
    ground, unit = site.ground, study.units[LENGTH]
    wells, points = site.wells[:_MOST_WELLS], sorted(site.observations, key=site.distance)[:_MOST_OBSERVATIONS]
    figure, (axes,) = new_figure()
    figure.set_size_inches(7.6, 3.9)
    count = len(wells) + len(points)
    places = [(index + 0.7) / (count + 0.4) * 0.76 for index in range(count)]
    _ground(axes, ground)
    for x, bore in zip(places, site.bores[: len(wells)], strict=False):
        _well(axes, x, bore, ground.thickness)
    for x, point in zip(places[len(wells) :], points, strict=True):
        _observation(axes, x, *(depth / ground.thickness for depth in site.interval(point)))
    names = [_short(each.name) for each in wells] + [_short(each.name) for each in points]
    details = [f"radius {show(w.radius, LENGTH)}" if w.radius else "line source" for w in wells]
    details += [f"at {site.distance(each) / unit.size:.4g} {unit.label}" for each in points]
    labels = [(", " if count > 6 else "\n").join(pair) for pair in zip(names, details, strict=True)]
    axes.set_xticks(places, labels, fontsize="small" if count < 7 else "x-small", rotation=90 if count > 6 else 0)
    axes.grid(False)
    axes.tick_params(axis="x", top=True, labeltop=True, bottom=False, labelbottom=False, length=0)
    axes.spines[["top", "right", "bottom"]].set_visible(False)
    axes.set(xlim=(0, 1), ylim=(_FLOOR, _SKY), yticks=[])
    if ground.has_depth:
        shares = [0.0, 1.0]
        ends = [*site.interval(wells[0]), *(end for each in points for end in site.interval(each))]
        for depth in (end / ground.thickness for end in ends):
            shares += [depth] if min(abs(depth - each) for each in shares) > 0.06 else []
        axes.set_yticks(shares, [f"{(ground.top + each * ground.thickness) / unit.size:.5g}" for each in shares])
        axes.set_ylabel(f"depth [{unit.label}]")
    caption = "Section as modelled. " + (
        "Depths within the aquifer are to scale, and distances are not."
        if ground.has_depth
        else "No thickness is given, so flow is horizontal and nothing is to scale."
    )
    if site.is_field and points:
        caption += " Distances are from the nearest well."
    if count < len(site.wells) + len(site.observations):
        caption += f" It shows {len(wells)} of the wells and the nearest {len(points)} observations."
    return figure, caption


def _short(name: str) -> str:
    return literal(name if len(name) <= 18 else f"{name[:17]}…")


def _ground(axes: Any, ground: Ground) -> None:
    label = {"x": 0.985, "ha": "right", "va": "center", "fontsize": "small"}
    label["bbox"] = {"facecolor": "white", "edgecolor": "none", "alpha": 0.85, "pad": 1.5}
    tight = {"facecolor": "#d9d4cc", "edgecolor": "#a39a8c", "linewidth": 0}
    axes.axhspan(
        0, 1, facecolor="#dcecf8", edgecolor="#a9c8e2", linewidth=0, hatch="+" if ground.matrix_storativity else ""
    )
    axes.axhspan(1, _FLOOR, hatch="////", **tight)
    axes.text(y=(1 + _FLOOR) / 2, s="impermeable base", **label)
    kind = "unconfined" if ground.unconfined else "leaky" if ground.leaky else "confined"
    axes.text(y=0.5, s=f"{kind} aquifer" + ("\nof double porosity" if ground.matrix_storativity else ""), **label)
    if ground.unconfined:
        axes.axhspan(_COVER, 0, facecolor="#f5efe0", linewidth=0)
        axes.axhline(0, color=WATER, linewidth=1.4)
        axes.plot(0.8, -0.022, "v", color=WATER)
        axes.text(y=-0.06, s="water table", **label)
    else:
        axes.axhspan(_COVER, 0, hatch="--" if ground.leaky else "////", **tight)
        axes.text(y=_COVER / 2, s="aquitard" if ground.leaky else "impermeable top", **label)
    if ground.leaky:
        axes.axhline(_COVER, color=WATER, linewidth=1.4)
        axes.text(y=_COVER - 0.05, s="fixed head", **label)


def _well(axes: Any, x: float, bore: Bore, thickness: float) -> None:
    top, bottom, half = bore.top / thickness, bore.bottom / thickness, 0.011 if bore.radius else 0.004
    if bore.skin:
        axes.fill_between([x - 2.6 * half, x + 2.6 * half], 0, 1, facecolor="#c9b37e", linewidth=0)
    sides, look = [x - half, x + half], {"facecolor": "white", "edgecolor": WALL, "zorder": 3}
    axes.fill_between(sides, _SKY + 0.03, top, **look)
    axes.fill_between(sides, top, bottom, hatch="-----", **look)


def _observation(axes: Any, x: float, top: float, bottom: float) -> None:
    axes.plot([x, x], [_SKY + 0.03, top], color=WALL, linewidth=1)
    if bottom - top < 0.02:
        axes.plot(x, (top + bottom) / 2, "o", color=WATER, markersize=5)
    else:
        axes.plot([x, x], [top, bottom], color=WATER, linewidth=4, solid_capstyle="butt")
