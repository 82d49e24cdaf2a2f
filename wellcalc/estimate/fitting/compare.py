"""Fitting the models that suit a test, and ranking them by Akaike's corrected information criterion."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import compress
from typing import NamedTuple

from ...checks.strays import strays_among_readings
from ...errors import InputError, WellcalcError
from ...frontend import option, working_on
from ...kinds import CONSTANT_RATE, FIXED_HEAD, NO_FLOW, SLUG, STORES, TRANSMITS
from ...log import Log
from ...model.boundaries import Boundary
from ...model.ground import Matrix
from ...model.origin import Origin
from ...model.plausibility import too_much
from ...model.study import Study
from ...result import Result, cells
from ...scenario import features
from ...scenario.parameters import Parameter, parameters_of, written_bounds
from ...units import LENGTH
from ..diagnosis.diagnose import shows_flow_dimension
from .conclusion import aicc, conclude
from .fit import finish, with_usable_readings
from .result import Fit
from .search import Minimum, explore, refine, restart
from .suspects import without
from .usual import ALL, basic_labels, free_and_held, shows_directions, usual_labels
from .verdicts import doubts_that_count

# What tells one model from another, with the boundaries and the solver. All else that a study says holds for them all.
_MODEL_FEATURES = (
    features.WATER_TABLE,
    features.DRAINAGE,
    features.DOUBLE_POROSITY,
    features.LEAKAGE,
    features.INERTIA,
    features.DIMENSION,
    features.ELLIPSE,
)
_TIE = 3.0  # in AICc: by chance, a needless key gains more than this in one test out of 40
_FEWEST_INDEPENDENT = 6  # readings that any record is worth, so that a key which takes a third off the rmse wins
_RANKING_TOLERANCES = 3e-4, 1e-2  # the solver's, while models are ranked; the first is below any real noise
_WIDEST_CASING = 2.0  # times the borehole's radius, as a pump chamber above the screen may be
_MOST_ANISOTROPY = 10.0


class Candidate(NamedTuple):
    name: str
    study: Study
    free: list[str]


class Ranked(NamedTuple):
    name: str
    fit: Fit  # a quick one
    rough: Minimum
    held: list[Parameter]
    log: Log
    objection: str | None  # why it may not come first
    given: bool  # whether it is the study's own model
    score: float = 0.0  # its AICc, allowing for correlated errors

    @property
    def size(self) -> int:
        return len(self.fit.misfit.parameters)


def compare_models(study: Study, free: Sequence[str], fix: Sequence[str]) -> Fit:
    """The best fit, with the ranking among its tables and as its columns."""
    if ALL in fix:
        raise InputError(
            f"{option('fix', ALL)} leaves nothing to compare. Leave out one of it and {option('compare')}."
        )
    log, plain = Log(), _plain(study)
    own = parameters_of(study, free or study.fit.free or usual_labels(study), Log())
    shared = _shared_labels(plain, own)
    candidates = [
        each._replace(free=list(dict.fromkeys(shared + each.free))) for each in _candidates(study, plain, shared, log)
    ]
    if {each.label for each in own} - set(shared) or (plain.site, plain.solver) != (study.site, study.solver):
        candidates.append(Candidate("as given", study, [each.label for each in own]))
    fits: dict[str, Ranked] = {}
    for number, candidate in enumerate(candidates):
        try:
            with working_on(candidate.name, number / len(candidates)):
                found = _tried(candidate, fix, shared)
        except WellcalcError as error:
            if not number:
                raise
            log.note(f"The {candidate.name} model is left out. {error}")
            continue
        twins = (name for name, each in fits.items() if candidate.name == "as given" and _same(each.fit, found.fit))
        name = next(twins, candidate.name)
        fits[name] = found._replace(name=name)
    while True:
        ranked = _in_order(list(fits.values()), said := Log())
        first = ranked[0]
        said.note(f"The estimates are those of the best model, {first.name}.")
        said.warn(*_about_lost_waters(study, first))
        best = finish(_with_all_readings(first.rough, study), first.held, log + said + first.log)
        objection = _objection(best, shared, first.given)
        if first.objection or not objection:
            break
        fits[first.name] = first._replace(objection=objection)  # it came to light only at full accuracy
    best.model, best.tables = first.name, {"models": _ranking(ranked), **best.tables}
    best.columns = best.tables["models"].columns
    return best


def _about_lost_waters(study: Study, first: Ranked) -> list[str]:
    """A river on the map is there whether or not a short test feels it, and is what a water right turns on."""
    kept = {each.type for each in first.fit.solved.site.waters}
    placed = [each for each in study.site.waters if each.distance or each.line or each.radius]
    if not (lost := [each.called for each in placed if each.type not in kept]):
        return []
    return [
        f"The best model, {first.name}, leaves out {', '.join(lost)}, which these readings do not call for. Longer "
        "pumping may still draw on that water, yet no forecast or saved scenario from this model has it. For "
        f"depletion, fit without {option('compare')}."
    ]


def _with_all_readings(rough: Minimum, study: Study) -> Minimum:
    """Robust fits are ranked without the plainly stray readings, and the best then decides about them all."""
    if not study.fit.robust:
        return rough
    return restart(rough, with_usable_readings(replace(rough.misfit.study, series=study.series), [], Log()))


def _tried(candidate: Candidate, fix: Sequence[str], shared: Sequence[str]) -> Ranked:
    log = Log()
    parameters, held = free_and_held(candidate.study, candidate.free, fix, log)
    study = with_usable_readings(candidate.study, parameters, log)
    if study.fit.robust:
        study = without(study, [strays_among_readings(study, each) for each in study.series])
    rough = explore(study, parameters)
    # The solver need only be much more accurate than this model is.
    tolerance = 0.1 * rough.rmse_share
    rough = refine(rough, min(max(tolerance, _RANKING_TOLERANCES[0]), _RANKING_TOLERANCES[1]))
    fit = conclude(rough, held, Log(), thorough=False)
    given = candidate.name == "as given"
    return Ranked(candidate.name, fit, rough, held, log, _objection(fit, shared, given), given)


def _objection(fit: Fit, shared: Sequence[str], given: bool) -> str | None:
    """What is impossible or implausible in a model. One that the user has `given` is judged by its properties alone."""
    site, ground, show = fit.solved.site, fit.solved.site.ground, fit.solved.units.show
    added = {each.name: each for each in fit.misfit.parameters if each.label not in shared and not given}
    undetermined = list(compress(fit.misfit.parameters, fit.uncertainty.undetermined))
    for doubt in doubts_that_count(fit.solved, undetermined):
        return doubt.clause
    if "casing_radius" in added and fit.solved.well.casing_radius > _WIDEST_CASING * fit.solved.well.radius:
        return f"its casing, of radius {show(fit.solved.well.casing_radius, LENGTH)}, is much wider than the borehole"
    if "anisotropy" in added and ground.material.anisotropy > _MOST_ANISOTROPY:
        return f"its vertical conductivity is {ground.material.anisotropy:.2g} times the horizontal"
    if ground.aquitard and (doubts := too_much("storativity", "aquitard's storativity", ground.aquitard.storativity)):
        return doubts[0].clause
    if "distance" in added:
        boundary, read = site.plan_boundaries[0], [each.place for each in fit.series if each.at_observation]
        where = f"its boundary is {show(boundary.distance, LENGTH)} from the well"
        if not boundary.gives("azimuth") and boundary.distance < max(map(site.distance, read), default=0):
            return f"{where}, nearer than an observation, and only an assumed direction places it there"
        if boundary.type == FIXED_HEAD and boundary.distance < ground.top:
            return f"{where}, but the aquifer lies deeper than that, out of a river's reach"
    return None


def _in_order(models: list[Ranked], log: Log) -> list[Ranked]:
    """By AICc, but within a tie the simplest comes first, and those with an objection come last."""
    usual = [each.name for each in models]  # from the commonest explanation on
    # The closest fit leaves the least of any model's fault in its residuals, so it shows the errors best.
    closest = min((each.fit for each in models), key=lambda fit: fit.aicc)
    inflation = closest.uncertainty.inflation if closest.uncertainty.correlated else 1.0
    inflation = max(min(inflation, closest.points / _FEWEST_INDEPENDENT), 1.0)
    if inflation > 1.05:
        log.note(f"The residuals are correlated, so gaps in misfit count {inflation:.2g} times less in the ranking.")
    models = [each._replace(score=aicc(each.fit.minimum, inflation)) for each in models]
    models.sort(key=lambda each: (each.objection is not None, each.score))
    rivals = [each for each in models if each.score < models[0].score + _TIE]
    tied = [each for each in rivals if (each.objection is None) == (models[0].objection is None)]
    first = min(tied, key=lambda each: (each.size, not each.given, usual.index(each.name)))
    tied_names = {each.name for each in tied}
    set_aside = [each for each in rivals if each.name not in tied_names and each.score < first.score]
    for each in set_aside:
        remark = f"The {each.name} model fits closely, but is ranked last: {each.objection}."
        if each.size < first.size:
            log.warn(f"{remark} It has fewer keys than {first.name}, which may therefore only mimic something else.")
        else:
            log.note(remark)
    if larger := [each.name for each in tied if each.size > first.size]:
        log.note(
            f"With more keys, {', '.join(larger)} fit no better than chance would allow, so the simpler model wins."
        )
    if alike := [each.name for each in tied if each.size == first.size and each is not first]:
        log.warn(f"The data do not choose between {first.name} and {', '.join(alike)}: let the geology decide.")
    return [first, *(each for each in models if each is not first)]


def _same(one: Fit, other: Fit) -> bool:
    return one.parameters.keys() == other.parameters.keys() and math.isclose(one.rmse, other.rmse, rel_tol=1e-3)


def _plain(study: Study) -> Study:
    """Confined, or with its layers as they are, and unbounded. The bounds on one boundary need not suit another."""
    plain = features.without(study, _features_compared(study))[0]
    faces = [_numbered(each, number) for number, each in enumerate(study.site.face_boundaries, 1)]
    ground = replace(plain.site.ground, aquifer=plain.site.ground.aquifer.without("type"))
    bounds = {label: ends for label, ends in written_bounds(study).items() if not label.startswith("boundary")}
    options = replace(study.fit, bounds=bounds) if bounds else study.fit.without("bounds")
    plain = plain.with_site(ground=ground, boundaries=tuple(faces))
    return replace(plain, solver=study.solver.without("name"), fit=options)


def _numbered(boundary: Boundary, number: int) -> Boundary:
    """For another place in the list, if it goes by its number."""
    if not boundary.name.isdigit():
        return boundary
    return replace(boundary, name="", origin=boundary.origin._replace(table=f"boundary.{number}"))


def _features_compared(study: Study) -> Sequence[str]:
    """A borehole log settles what the ground is, and leaves open only what the well and the boundaries add."""
    return (features.INERTIA,) if study.site.ground.layer_names else _MODEL_FEATURES


def _shared_labels(plain: Study, own: Sequence[Parameter]) -> list[str]:
    """The keys that are free in every model: the user's that belong to none of them, and always T and S."""
    shared = [each for each in own if not each.belongs_to(*_features_compared(plain)) and not each.places_a_boundary]
    if plain.site.ground.layer_names:
        return [each.label for each in shared] or basic_labels(plain)
    if any(each.name == "specific_yield" for each in own):
        shared = [each for each in shared if each.label not in ("aquifer.anisotropy", "aquifer.vertical_conductivity")]
    roles = {each.key.role for each in shared}
    basic = [label for label, role in zip(basic_labels(plain), (TRANSMITS, STORES), strict=True) if role not in roles]
    return [each.label for each in shared] + basic


def _candidates(study: Study, plain: Study, shared: list[str], log: Log) -> Iterator[Candidate]:
    """From the commonest explanation on."""
    test, well, ground = study.test_type, study.well, plain.site.ground
    lone_well, one_aquifer = well.radius > 0 and not study.site.is_field, not ground.layer_names
    yield Candidate("confined" if one_aquifer else "layered", plain, [])
    if lone_well and test == CONSTANT_RATE and not well.casing_radius:
        yield Candidate("with casing storage", plain, ["well.casing_radius"])
    if lone_well and not all(each.at_observation for each in study.series) and "well.skin_factor" not in shared:
        yield Candidate("with skin", plain, ["well.skin_factor"])
    if not ground.has_depth:
        log.note("Unconfined and double-porosity models need aquifer.thickness, and are left out.")
    elif one_aquifer:
        vertical = [] if test == SLUG or "aquifer.vertical_conductivity" in shared else ["aquifer.anisotropy"]
        yield Candidate("unconfined", plain, ["aquifer.specific_yield", *vertical])
    if test == SLUG:
        yield Candidate("oscillating", plain, ["well.column_length"])
        return
    if one_aquifer:
        yield Candidate("leaky", plain, ["aquitard.resistance"])
        yield Candidate("leaky with aquitard storage", plain, ["aquitard.resistance", "aquitard.storativity"])
    yield from _with_a_boundary(study, plain)
    if one_aquifer:
        yield from _rarer_aquifers(study, plain)


def _with_a_boundary(study: Study, plain: Study) -> Iterator[Candidate]:
    faces = plain.site.boundaries
    origin = Origin(study.origin.source, f"boundary.{len(faces) + 1}", {})
    given = next(iter(study.site.plan_boundaries), Boundary(origin=origin))
    given = given.without("name", "radius", "line", "distance", "conductance")
    for kind in (NO_FLOW, FIXED_HEAD):
        boundary = replace(given, type=kind, origin=given.origin._replace(table=origin.table))
        bounded = plain.with_site(boundaries=(*faces, boundary))
        yield Candidate(f"{kind} boundary", bounded, [boundary.label("distance")])


def _rarer_aquifers(study: Study, plain: Study) -> Iterator[Candidate]:
    """Each only where the readings could show it."""
    ground = plain.site.ground
    if ground.has_depth:
        # Only the slabs' conductivity over their size squared matters, so any size will do.
        stated = study.site.ground.aquifer.matrix or Matrix()
        slabs = replace(ground.aquifer, matrix=Matrix(block_size=stated.block_size or 1.0))
        free = ["aquifer.matrix.specific_storage", "aquifer.matrix.conductivity"]
        yield Candidate("double porosity", plain.with_site(ground=replace(ground, aquifer=slabs)), free)
    if not plain.site.partially_screened and shows_flow_dimension(plain):
        yield Candidate("flow dimension", plain, ["aquifer.flow_dimension"])
    if shows_directions(plain):
        yield Candidate("horizontal anisotropy", plain, ["aquifer.horizontal_anisotropy", "aquifer.azimuth"])


def _ranking(ranked: Sequence[Ranked]) -> Result:
    """A model with an objection has no weight."""
    names, fits = [each.name for each in ranked], [each.fit for each in ranked]
    counted = [(each.objection is None) == (ranked[0].objection is None) for each in ranked]
    least = min(each.score for each in compress(ranked, counted))
    gaps = [each.score - least for each in ranked]
    likelihoods = [math.exp(-gap / 2) if counts else 0.0 for gap, counts in zip(gaps, counted, strict=True)]
    columns = [
        cells("model", names),
        cells("free", [each.size for each in ranked]),
        cells("rmse", [each.rmse for each in fits], fits[0].rmse_unit),
        cells("delta_aicc", [round(gap, 2) for gap in gaps]),
        cells("weight", [round(each / sum(likelihoods), 3) for each in likelihoods]),
    ]
    site = fits[0].solved.site
    tapped = [site.ground.stated_layer(each) for each in site.layers_tapped(site.wells[0])]
    table = tapped[0].origin.table if site.ground.layer_names and len(tapped) == 1 else "aquifer"
    for key, name in ((f"{table}.transmissivity", "T"), (f"{table}.storativity", "S")):
        found = [(each.derived | each.parameters).get(key) for each in fits]
        values = [each.value if each and each.interval else None for each in found]
        columns.append(cells(name, values, found[0].unit if found[0] else ""))
    open_keys = [[each.label for each in compress(fit.misfit.parameters, fit.uncertainty.undetermined)] for fit in fits]
    columns.append(cells("not_determined", [", ".join(each) or None for each in open_keys]))
    return Result([*columns, cells("objection", [each.objection for each in ranked])], "Models, best first", digits=3)
