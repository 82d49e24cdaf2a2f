"""The name by which reviewers know a solution, whichever solver evaluates it."""

from ..kinds import CONSTANT_HEAD, SLUG
from ..model.study import Study
from .selection import is_horizontal

_OWN_NAMES = {"mishra-2012": "Mishra-Vesselinov-Neuman", "fen-yeh-2012": "Fen-Yeh"}


def method_of(study: Study) -> str:
    """Of a study that is prepared. Where it goes beyond the named solution, the name says how."""
    site = study.site
    name = _OWN_NAMES.get(study.solver.name) or {SLUG: _slug, CONSTANT_HEAD: _flowing}.get(study.test_type, _pumped)(
        study
    )
    kinds = ["constant-head" if each.fixed_head else "no-flow" for each in site.outline.lines]
    if circle := site.outline.circle:
        return f"{name}, with a circular {'constant-head' if circle.fixed_head else 'no-flow'} boundary"
    if len(kinds) == 1:
        return f"{name}, with a {kinds[0]} boundary"
    return f"{name}, with {len(kinds)} boundaries" if kinds else name


def _pumped(study: Study) -> str:
    site, ground = study.site, study.site.ground
    stores = any(well.casing_radius for well in site.wells)
    if ground.matrix_storativity:
        return "Moench (double porosity)"
    if any(well.skin for well in site.wells):
        return "Perina-Lee"
    if ground.unconfined:
        return "Moench" if stores or ground.aquifer.drainage_constant else "Neuman"
    if ground.aquitard:
        name = "Hantush (aquitard storage)" if ground.aquitard.storativity else "Hantush-Jacob"
        return f"{name} with casing storage" if stores else name
    if site.partially_screened:
        return "Dougherty-Babu" if stores else "Theis-Hantush (partial penetration)"
    return "Papadopulos-Cooper" if stores else "Theis"


def _flowing(study: Study) -> str:
    ground = study.site.ground
    if ground.unconfined or ground.matrix_storativity or study.well.skin:
        return "Perina-Lee"
    if ground.leaky:
        return "Hantush (constant head)"
    return "Chang-Yeh" if study.site.partially_screened else "Jacob-Lohman"


def _slug(study: Study) -> str:
    plain = is_horizontal(study) and not study.well.skin
    if study.column_length:
        return "Kipp" if plain else "Butler-Zhan"
    return "Cooper-Bredehoeft-Papadopulos" if plain else "KGS"
