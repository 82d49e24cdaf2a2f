"""The name by which reviewers know a solution, whichever solver evaluates it."""

from ..kinds import CONSTANT_HEAD, CONSTANT_RATE, HORIZONTAL, SLUG, VERTICAL
from ..model.study import Study
from .selection import is_horizontal

_OWN_NAMES = {"mishra-2012": "Mishra-Vesselinov-Neuman", "fen-yeh-2012": "Fen-Yeh", "barker": "Barker"}


def method_of(study: Study) -> str:
    """Of a study that is prepared. Where it goes beyond the named solution, the name says how."""
    site = study.site
    by_test = {SLUG: _slug, CONSTANT_HEAD: _flowing, CONSTANT_RATE: _pumped}[study.test_type]
    name = _OWN_NAMES.get(study.solver.name) or (_layered if site.is_layered else by_test)(study)
    if site.ground.unconfined and not site.ground.has_depth and study.test_type != CONSTANT_RATE:
        name = f"{name} with Boulton's delayed yield"
    if site.ground.stretch.ratio != 1:
        name = "Papadopulos (anisotropy)" if name == "Theis" else f"{name} with horizontal anisotropy"
    if site.outline.streams:
        return _beside_streams(study, name)
    kinds = ["constant-head" if each.fixed_head else "no-flow" for each in site.outline.lines]
    if circle := site.outline.circle:
        return f"{name}, with a circular {'constant-head' if circle.fixed_head else 'no-flow'} boundary"
    if len(kinds) == 1:
        return f"{name}, with a {kinds[0]} boundary"
    return f"{name}, with {len(kinds)} boundaries" if kinds else name


def depletion_method_of(study: Study) -> str:
    """As `method_of`, but one river beside a plain aquifer has the name of its depletion formula."""
    name = method_of(study)
    return "Glover-Balmer" if name == "Theis, with a constant-head boundary" else name


def _beside_streams(study: Study, name: str) -> str:
    """`name` is that of the solution without them."""
    site, ground = study.site, study.site.ground
    if len(site.plan_boundaries) == 1 and study.test_type == CONSTANT_RATE:
        stores = any(each.flow == VERTICAL and each.storativity for each in ground.strata)
        if name == "Theis":
            return "Hunt (1999)"
        plain = not stores and not _has_casing(study)
        if name == "Boulton" or (name.startswith("Cooley-Case") and plain):
            return "Hunt (2003)"
        if _pumps_one_of_two(study) and plain and not ground.drainage_constants:
            return "Ward-Lough"
    streams = "a leaky stream" if len(site.streams) == 1 else f"{len(site.streams)} leaky streams"
    walls = {0: "", 1: " and a boundary"}.get(len(site.walls), f" and {len(site.walls)} boundaries")
    return f"{name}, with {streams}{walls}"


def _has_casing(study: Study) -> bool:
    return any(well.casing_radius for well in study.site.wells)


def _pumps_one_of_two(study: Study) -> bool:
    """Whether an aquitard parts two aquifers, which no well joins."""
    site = study.site
    apart = all(len(site.layers_tapped(well)) == 1 for well in site.wells)
    return apart and site.ground.flows == (HORIZONTAL, VERTICAL, HORIZONTAL)


def _layered(study: Study) -> str:
    ground = study.site.ground
    if not is_horizontal(study):
        return "Layers (full flow)"
    aquifers, has_top = ground.flows.count(HORIZONTAL), ground.unconfined or bool(ground.fixed_faces)
    casing = " with casing storage" if _has_casing(study) else ""
    if study.test_type == CONSTANT_RATE and aquifers == 1:
        if ground.flows == (VERTICAL, HORIZONTAL) and ground.unconfined:
            return f"Cooley-Case (water-table aquitard){casing}"
        if any(each.flow == VERTICAL and each.storativity for each in ground.strata) and not ground.unconfined:
            return f"Hantush (aquitard storage){casing}"
        if not ground.unconfined and ground.fixed_faces:
            return f"Hantush-Jacob{casing}"
        if not ground.unconfined:
            return "Papadopulos-Cooper" if casing else "Theis"
    if study.test_type == CONSTANT_RATE and _pumps_one_of_two(study) and not has_top:
        return f"Neuman-Witherspoon{casing}"
    return "Hemker-Maas (aquifers and aquitards)"


def _pumped(study: Study) -> str:
    site, ground = study.site, study.site.ground
    stores = _has_casing(study)
    if ground.matrix_storativity:
        return "Moench (double porosity)"
    if any(well.skin for well in site.wells):
        return "Perina-Lee"
    if ground.unconfined and not ground.has_depth:
        return "Boulton with casing storage" if stores else "Boulton"
    if ground.unconfined:
        return "Moench" if stores or ground.drainage_constants else "Neuman"
    if ground.aquitard:
        name = "Hantush (aquitard storage)" if ground.aquitard.storativity else "Hantush-Jacob"
        return f"{name} with casing storage" if stores else name
    if site.partially_screened:
        return "Dougherty-Babu" if stores else "Theis-Hantush (partial penetration)"
    return "Papadopulos-Cooper" if stores else "Theis"


def _flowing(study: Study) -> str:
    ground = study.site.ground
    if (ground.unconfined and ground.has_depth) or ground.matrix_storativity or study.well.skin:
        return "Perina-Lee"
    if ground.leaky:
        return "Hantush (constant head)"
    return "Chang-Yeh" if study.site.partially_screened else "Jacob-Lohman"


def _slug(study: Study) -> str:
    plain = is_horizontal(study) and not study.well.skin
    if study.column_length:
        return "Kipp" if plain else "Butler-Zhan"
    return "Cooper-Bredehoeft-Papadopulos" if plain else "KGS"
