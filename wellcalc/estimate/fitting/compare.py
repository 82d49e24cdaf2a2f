"""Fitting the models that suit a test, and ranking them by Akaike's corrected information criterion."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from ...errors import WellcalcError
from ...frontend import working_on
from ...kinds import CONSTANT_RATE, SLUG, STORES, TRANSMITS
from ...log import Log
from ...model.boundaries import Boundary
from ...model.ground import Matrix
from ...model.origin import Origin
from ...model.study import Study
from ...result import Result, cells
from ...scenario import features
from ...scenario.parameters import Parameter, parameters_of, written_bounds
from .fit import fit_study
from .result import Fit
from .usual import basic_labels, usual_labels

# What tells one model from another, with the boundaries and the solver. All else that a study says holds for them all.
_MODEL_FEATURES = (
    features.WATER_TABLE,
    features.DRAINAGE,
    features.DOUBLE_POROSITY,
    features.LEAKAGE,
    features.INERTIA,
)


class Candidate(NamedTuple):
    name: str
    study: Study
    free: list[str]


def compare_models(study: Study, free: Sequence[str]) -> Fit:
    """The best fit, with the ranking among its tables and as its columns."""
    log, plain = Log(), _plain(study)
    own = parameters_of(study, free or study.fit.free or usual_labels(study), Log())
    shared = _shared_labels(plain, own)
    candidates = [
        each._replace(free=list(dict.fromkeys(shared + each.free))) for each in _candidates(study, plain, shared, log)
    ]
    if {each.label for each in own} - set(shared) or (plain.site, plain.solver) != (study.site, study.solver):
        candidates.append(Candidate("as given", study, [each.label for each in own]))
    fits: dict[str, Fit] = {}
    for number, (name, trial, labels) in enumerate(candidates):
        try:
            with working_on(name, number / len(candidates)):
                fit = fit_study(trial, labels)
        except WellcalcError as error:
            if not number:
                raise
            log.note(f"The {name} model is left out. {error}")
            continue
        twin = next((other for other, each in fits.items() if _same(each, fit)), None) if name == "as given" else None
        fits[twin or name] = fit
    ranked = sorted(fits.items(), key=lambda pair: pair[1].aicc)
    name, best = ranked[0]
    best.tables = {"models": _ranking(ranked), **best.tables}
    best.columns = best.tables["models"].columns
    log.note(f"The estimates are those of the best model, {name}.")
    best.log = log + best.log
    if close := [other for other, each in ranked[1:] if each.aicc - best.aicc < 2]:
        best.log.warn(f"The data do not choose between {name} and {', '.join(close)}: let the geology decide.")
    return best


def _same(one: Fit, other: Fit) -> bool:
    return one.parameters.keys() == other.parameters.keys() and math.isclose(one.rmse, other.rmse, rel_tol=1e-4)


def _plain(study: Study) -> Study:
    """Confined and unbounded. The bounds on one model's boundary need not suit another's."""
    plain = features.without(study, _MODEL_FEATURES)[0]
    ground = replace(plain.site.ground, aquifer=plain.site.ground.aquifer.without("type"))
    bounds = {label: ends for label, ends in written_bounds(study).items() if not label.startswith("boundary")}
    options = replace(study.fit, bounds=bounds) if bounds else study.fit.without("bounds")
    return replace(plain.with_site(ground=ground, boundaries=()), solver=study.solver.without("name"), fit=options)


def _shared_labels(plain: Study, own: Sequence[Parameter]) -> list[str]:
    """The keys that are free in every model: the user's that belong to none of them, and always T and S."""
    shared = [each for each in own if not each.belongs_to(*_MODEL_FEATURES) and not each.places_a_boundary]
    if any(each.name == "specific_yield" for each in own):
        shared = [each for each in shared if each.label not in ("aquifer.anisotropy", "aquifer.vertical_conductivity")]
    roles = {each.key.role for each in shared}
    basic = [label for label, role in zip(basic_labels(plain), (TRANSMITS, STORES), strict=True) if role not in roles]
    return [each.label for each in shared] + basic


def _candidates(study: Study, plain: Study, shared: list[str], log: Log) -> Iterator[Candidate]:
    test, well, ground = study.test_type, study.well, plain.site.ground
    lone_well = well.radius > 0 and not study.site.is_field
    yield Candidate("confined", plain, [])
    if lone_well and test == CONSTANT_RATE and not well.casing_radius:
        yield Candidate("with casing storage", plain, ["well.casing_radius"])
    if lone_well and not all(each.at_observation for each in study.series) and "well.skin_factor" not in shared:
        yield Candidate("with skin", plain, ["well.skin_factor"])
    if ground.has_depth:
        vertical = [] if test == SLUG or "aquifer.vertical_conductivity" in shared else ["aquifer.anisotropy"]
        yield Candidate("unconfined", plain, ["aquifer.specific_yield", *vertical])
    else:
        log.note("Unconfined and double-porosity models need aquifer.thickness, and are left out.")
    if test == SLUG:
        yield Candidate("oscillating", plain, ["well.column_length"])
        return
    yield Candidate("leaky", plain, ["aquitard.resistance"])
    yield Candidate("leaky with aquitard storage", plain, ["aquitard.resistance", "aquitard.storativity"])
    given = (
        study.site.boundaries[0]
        if study.site.boundaries
        else Boundary(origin=Origin(study.origin.source, "boundary.1", {}))
    )
    for kind in ("no-flow", "constant-head"):
        boundary = replace(given.without("radius", "line", "distance"), type=kind)
        yield Candidate(f"{kind} boundary", plain.with_site(boundaries=(boundary,)), [boundary.label("distance")])
    if ground.has_depth:
        # Only the slabs' conductivity over their size squared matters, so any size will do.
        stated = study.site.ground.aquifer.matrix or Matrix()
        slabs = replace(ground.aquifer, matrix=Matrix(block_size=stated.block_size or 1.0))
        free = ["aquifer.matrix.specific_storage", "aquifer.matrix.conductivity"]
        yield Candidate("double porosity", plain.with_site(ground=replace(ground, aquifer=slabs)), free)


def _ranking(ranked: Sequence[tuple[str, Fit]]) -> Result:
    names, fits = zip(*ranked, strict=True)
    gaps = [each.aicc - fits[0].aicc for each in fits]
    likelihoods = [math.exp(-gap / 2) for gap in gaps]
    columns = [
        cells("model", names),
        cells("free", [len(each.parameters) for each in fits]),
        cells("rmse", [each.rmse for each in fits], fits[0].rmse_unit),
        cells("delta_aicc", [round(gap, 2) for gap in gaps]),
        cells("weight", [round(each / sum(likelihoods), 3) for each in likelihoods]),
    ]
    for key, name in (("aquifer.transmissivity", "T"), ("aquifer.storativity", "S")):
        found = [(each.derived | each.parameters).get(key) for each in fits]
        values = [each.value if each and each.interval else None for each in found]
        columns.append(cells(name, values, found[0].unit if found[0] else ""))
    open_ = [", ".join(key for key, value in each.parameters.items() if value.interval is None) for each in fits]
    return Result([*columns, cells("not_determined", [each or None for each in open_])], "Models, best first", digits=3)
