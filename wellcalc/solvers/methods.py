"""The name by which reviewers know a solution, whichever solver evaluates it."""

from enum import Enum

from ..kinds import CONSTANT_HEAD, CONSTANT_RATE, HORIZONTAL, SLUG, VERTICAL
from ..model.study import Study
from .selection import is_horizontal


class Solution(Enum):
    """A published one, without boundaries."""

    THEIS = "Theis"
    PARTIAL_THEIS = "Theis-Hantush (partial penetration)"
    PAPADOPULOS = "Papadopulos (anisotropy)"
    PAPADOPULOS_COOPER = "Papadopulos-Cooper"
    DOUGHERTY_BABU = "Dougherty-Babu"
    HANTUSH_JACOB = "Hantush-Jacob"
    AQUITARD_STORAGE = "Hantush (aquitard storage)"
    BOULTON = "Boulton"
    NEUMAN = "Neuman"
    MOENCH = "Moench"
    DOUBLE_POROSITY = "Moench (double porosity)"
    PERINA_LEE = "Perina-Lee"
    MISHRA = "Mishra-Vesselinov-Neuman"
    FEN_YEH = "Fen-Yeh"
    BARKER = "Barker"
    JACOB_LOHMAN = "Jacob-Lohman"
    LEAKY_CONSTANT_HEAD = "Hantush (constant head)"
    CHANG_YEH = "Chang-Yeh"
    COOPER_SLUG = "Cooper-Bredehoeft-Papadopulos"
    KGS = "KGS"
    KIPP = "Kipp"
    BUTLER_ZHAN = "Butler-Zhan"
    COOLEY_CASE = "Cooley-Case (water-table aquitard)"
    NEUMAN_WITHERSPOON = "Neuman-Witherspoon"
    HEMKER_MAAS = "Hemker-Maas (aquifers and aquitards)"
    FULL_LAYERS = "Layers (full flow)"


_OF_SOLVERS = {"mishra-2012": Solution.MISHRA, "fen-yeh-2012": Solution.FEN_YEH, "barker": Solution.BARKER}
_PUBLISHED_WITHOUT_CASING = (
    Solution.HANTUSH_JACOB,
    Solution.AQUITARD_STORAGE,
    Solution.BOULTON,
    Solution.COOLEY_CASE,
    Solution.NEUMAN_WITHERSPOON,
)


def method_of(study: Study) -> str:
    """Of a study that is prepared. Where it goes beyond the named solution, the name says how."""
    solution, additions = _without_boundaries(study)
    if name := _beside_one_stream(study, solution, additions):
        return name
    name = " with ".join([solution.value, *additions])
    return f"{name}, with {_boundaries(study)}" if study.site.outline.bounded else name


def depletion_method_of(study: Study) -> str:
    """As `method_of`, but one river beside a plain aquifer has the name of its depletion formula."""
    outline = study.site.outline
    one_river = not outline.streams and [line.fixed_head for line in outline.lines] == [True]
    return "Glover-Balmer" if one_river and _without_boundaries(study) == (Solution.THEIS, []) else method_of(study)


def _without_boundaries(study: Study) -> tuple[Solution, list[str]]:
    """The nearest solution, and what the study adds to it."""
    ground = study.site.ground
    by_test = {SLUG: _slug, CONSTANT_HEAD: _flowing, CONSTANT_RATE: _pumped}[study.test_type]
    solution = _OF_SOLVERS.get(study.solver.name) or (_layered if study.site.is_layered else by_test)(study)
    additions = []
    if solution in _PUBLISHED_WITHOUT_CASING and _has_casing(study):
        additions.append("casing storage")
    if ground.unconfined and not ground.has_depth and study.test_type != CONSTANT_RATE:
        additions.append("Boulton's delayed yield")
    if ground.stretch.ratio != 1:
        if solution is Solution.THEIS:
            solution = Solution.PAPADOPULOS
        else:
            additions.append("horizontal anisotropy")
    return solution, additions


def _beside_one_stream(study: Study, solution: Solution, additions: list[str]) -> str | None:
    """The name that the whole has, if it has one."""
    site, ground = study.site, study.site.ground
    if not site.outline.streams or len(site.plan_boundaries) > 1 or study.test_type != CONSTANT_RATE or additions:
        return None
    if solution is Solution.THEIS:
        return "Hunt (1999)"
    plain = not _has_aquitard_storage(study) and not _has_casing(study)
    if solution is Solution.BOULTON or (solution is Solution.COOLEY_CASE and plain):
        return "Hunt (2003)"
    if _pumps_one_of_two(study) and plain and not ground.drainage_constants:
        return "Ward-Lough"
    return None


def _boundaries(study: Study) -> str:
    circle, lines, streams = study.site.outline
    if streams:
        walls = {0: "", 1: " and a boundary"}.get(len(lines), f" and {len(lines)} boundaries")
        return ("a leaky stream" if len(streams) == 1 else f"{len(streams)} leaky streams") + walls
    if len(lines) > 1:
        return f"{len(lines)} boundaries"
    kind = "constant-head" if (circle or lines[0]).fixed_head else "no-flow"
    return f"a circular {kind} boundary" if circle else f"a {kind} boundary"


def _has_casing(study: Study) -> bool:
    return any(well.casing_radius for well in study.site.wells)


def _has_aquitard_storage(study: Study) -> bool:
    """Among its layers."""
    return any(stratum.flow == VERTICAL and stratum.storativity for stratum in study.site.ground.strata)


def _pumps_one_of_two(study: Study) -> bool:
    """Whether an aquitard parts two aquifers, which no well joins."""
    site = study.site
    apart = all(len(site.layers_tapped(well)) == 1 for well in site.wells)
    return apart and site.ground.flows == (HORIZONTAL, VERTICAL, HORIZONTAL)


def _layered(study: Study) -> Solution:
    ground = study.site.ground
    if not is_horizontal(study):
        return Solution.FULL_LAYERS
    if study.test_type != CONSTANT_RATE:
        return Solution.HEMKER_MAAS
    if ground.unconfined:
        return Solution.COOLEY_CASE if ground.flows == (VERTICAL, HORIZONTAL) else Solution.HEMKER_MAAS
    if ground.flows.count(HORIZONTAL) == 1:
        if _has_aquitard_storage(study):
            return Solution.AQUITARD_STORAGE
        if ground.fixed_faces:
            return Solution.HANTUSH_JACOB
        return Solution.PAPADOPULOS_COOPER if _has_casing(study) else Solution.THEIS
    return Solution.NEUMAN_WITHERSPOON if _pumps_one_of_two(study) and not ground.fixed_faces else Solution.HEMKER_MAAS


def _pumped(study: Study) -> Solution:
    site, ground = study.site, study.site.ground
    has_casing = _has_casing(study)
    if ground.matrix_storativity:
        return Solution.DOUBLE_POROSITY
    if any(well.skin for well in site.wells):
        return Solution.PERINA_LEE
    if ground.unconfined and not ground.has_depth:
        return Solution.BOULTON
    if ground.unconfined:
        return Solution.MOENCH if has_casing or ground.drainage_constants else Solution.NEUMAN
    if ground.aquitard:
        return Solution.AQUITARD_STORAGE if ground.aquitard.storativity else Solution.HANTUSH_JACOB
    if site.partially_screened:
        return Solution.DOUGHERTY_BABU if has_casing else Solution.PARTIAL_THEIS
    return Solution.PAPADOPULOS_COOPER if has_casing else Solution.THEIS


def _flowing(study: Study) -> Solution:
    ground = study.site.ground
    if (ground.unconfined and ground.has_depth) or ground.matrix_storativity or study.well.skin:
        return Solution.PERINA_LEE
    if ground.leaky:
        return Solution.LEAKY_CONSTANT_HEAD
    return Solution.CHANG_YEH if study.site.partially_screened else Solution.JACOB_LOHMAN


def _slug(study: Study) -> Solution:
    plain = is_horizontal(study) and not study.well.skin
    if study.column_length:
        return Solution.KIPP if plain else Solution.BUTLER_ZHAN
    return Solution.COOPER_SLUG if plain else Solution.KGS
