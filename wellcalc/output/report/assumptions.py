"""What the solved model takes for granted, in words, and where it is published."""

from collections.abc import Iterator

from ...kinds import CONSTANT_HEAD, CONSTANT_RATE
from ...model.boundaries import Outline
from ...model.study import Study
from ...solvers.methods import method_of
from ...solvers.selection import is_horizontal, problems_of, solver_of
from .findings import Findings
from .markup import Html, bullets, join, tag


def section(found: Findings) -> Html:
    study, log = found.model
    solver, options = solver_of(study), study.solver
    accuracy = (
        f"It is evaluated to a relative tolerance of {options.tolerance:g} or better, unless a warning says otherwise."
        if options.inversion == "auto"
        else f"It is inverted by the {options.inversion} method, which promises no accuracy."
    )
    return join(
        tag(
            "p",
            f"The method is {method_of(study)}. It is evaluated by the solver ",
            tag("code", solver.name),
            f", after {solver.paper}: {solver.model}. {accuracy}",
        ),
        tag("p", "The results hold as far as these assumptions do:"),
        bullets([*_aquifer(study), *_extent(study.site.outline), *_wells(study), *_test(study), *log.notes]),
    )


def _aquifer(study: Study) -> Iterator[str]:
    ground, aquifer = study.site.ground, study.site.ground.aquifer
    yield (
        "The aquifer is level, uniform, of constant thickness and alike in all horizontal directions. Flow obeys "
        "Darcy's law, no water crosses the base, and all is at rest before t = 0."
    )
    if is_horizontal(study):
        yield "Flow is horizontal."
    elif not ground.states_anisotropy:
        yield "Flow has a vertical part. No anisotropy is given, so the vertical conductivity equals the horizontal."
    else:
        yield "Flow has a vertical part, with its own conductivity."
    if ground.unconfined:
        drains = (
            "with a delay (Moench, Garabedian and LeBlanc 2001)"
            if aquifer.drainage_constant
            else "at once (Neuman 1974)"
        )
        yield f"The top is a water table, and the pores above it drain {drains}."
        yield "The drawdown is small beside the saturated thickness, and there is no recharge."
    elif ground.aquitard:
        stores = (
            "stores water (Hantush 1960)" if ground.aquitard.storativity else "stores none (Hantush and Jacob 1955)"
        )
        yield f"Water leaks vertically from a head that stays fixed, through an aquitard that {stores}."
    else:
        yield "The aquifer stays confined: no water crosses its top, and storage is released at once."
    if aquifer.matrix:
        skin = ", through a fracture skin" if aquifer.matrix.skin_factor else ""
        yield f"Fractures carry the flow, and slabs of rock feed them{skin} (Moench 1984)."


def _extent(outline: Outline) -> Iterator[str]:
    kinds = {True: "constant-head", False: "no-flow"}
    if outline.circle:
        yield f"A circular {kinds[outline.circle.fixed_head]} boundary surrounds the well."
    elif outline.lines:
        listed = ", ".join(kinds[line.fixed_head] for line in outline.lines)
        yield (
            f"The boundaries ({listed}) are straight, endless and cut the whole thickness; image wells stand for them. "
            "There are no others."
        )
        if any(line.fixed_head for line in outline.lines):
            yield "A constant-head boundary is in full contact with the aquifer, with no resistance in its bed."
    else:
        yield "The aquifer has no boundary within reach of the pumping."


def _wells(study: Study) -> Iterator[str]:
    site, sentences = study.site, dict[str, list[str]]()
    horizontal = {problem.bore: problem.horizontal for problem in problems_of(study)}
    for well, bore in zip(site.wells, site.bores, strict=True):
        parts = ["has a finite radius" if bore.radius and solver_of(study).finite else "is a line source"]
        parts.append(f"is screened over {'all' if bore.length == site.ground.thickness else 'part'} of the thickness")
        if not horizontal[bore]:
            parts[-1] += f", with uniform {'head' if bore.uniform_head else 'inflow'} along the screen"
        parts.append("stores water in its casing" if bore.casing_area else "stores no water")
        parts.append("has a skin" if well.skin or well.skin_factor else "has no skin")
        if study.test_type == CONSTANT_RATE:
            parts.append("loses a head C Qⁿ" if well.loss_coefficient else "has no turbulent loss")
        sentences.setdefault(f"{'; '.join(parts[:-1])}; and {parts[-1]}.", []).append(well.name)
    for sentence, names in sentences.items():
        some = f"Well {names[0]}" if len(names) == 1 else f"Each of the wells {', '.join(names)}"
        who = "The well" if not site.is_field else "Each well" if len(sentences) == 1 else some
        yield f"{who} {sentence}"
    if lagging := [each.name for each in site.observations if site.lag(each)]:
        yield f"These observations follow the aquifer with a lag: {', '.join(lagging)}."
    if len(lagging) < len(site.observations):
        yield f"{'The other' if lagging else 'The'} observations follow the aquifer without delay."


def _test(study: Study) -> Iterator[str]:
    if study.test_type == CONSTANT_RATE:
        yield "Each rate is exact and steady from its start to the next, and nothing else pumps or moves the levels."
    elif study.test_type == CONSTANT_HEAD:
        yield "The level in the well changes at once at t = 0, and is then held until any shut-in."
    else:
        inertia = "has inertia, but no friction in the casing" if study.column_length else "has no inertia"
        yield f"The slug changes the level at once at t = 0. The water column {inertia}."
