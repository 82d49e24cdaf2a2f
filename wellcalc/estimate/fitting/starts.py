"""The points from which a search starts: the study's own values, and physically possible guesses."""

import itertools
from collections.abc import Iterable, Sequence

import numpy as np

from ...errors import InputError
from ...kinds import STORES, TRANSMITS
from ...model.study import Study
from ...scenario.clues import MOST_STORAGE, Clues
from ...scenario.parameters import Parameter, with_values
from ...solvers.selection import prepare
from .matching import first_estimates

_CANDIDATES = 24
_NOMINAL = 1e-3, 1e-4  # T (m2/s) and S, until the readings give better ones


def starts(study: Study, parameters: Sequence[Parameter]) -> tuple[list[Parameter], list[np.ndarray]]:
    """The parameters with their scales, and points: first the study's own, if it gives any value, then guesses."""
    given, bare = [each.given(study) for each in parameters], study
    for each in parameters:  # no guess may lean on the value of a free key, which may be absurd
        bare = each.removed(bare) if each.logarithmic and not each.places_layers else bare

    def guessed(pair: tuple[float, float], shares: Sequence[float]) -> list[float]:
        return [
            _guess(each, Clues(bare, *pair, u), own) for each, u, own in zip(parameters, shares, given, strict=True)
        ]

    def with_given(guesses: list[float]) -> list[float]:
        return [guess if own is None else own for guess, own in zip(guesses, given, strict=True)]

    middle, spread = [0.5] * len(parameters), []
    if not all(each.has_one_minimum for each in parameters):
        # A Latin hypercube: each key takes every one of its shares once.
        evenly = np.tile((np.arange(_CANDIDATES)[:, None] + 0.5) / _CANDIDATES, len(parameters))
        spread = np.random.default_rng(0).permuted(evenly, axis=0).tolist()
    nominal = (guessed(_NOMINAL, shares) for shares in [middle, *spread])
    possible = _first_possible(study, parameters, itertools.chain([with_given(guessed(_NOMINAL, middle))], nominal))
    pairs = _pairs(possible, parameters)
    found = [guessed(pair, shares) for pair, shares in zip(itertools.cycle(pairs), [middle] * len(pairs) + spread)]
    if any(own is not None for own in given):
        found.insert(0, with_given(found[0]))
    scaled = [
        each if each.logarithmic else each._replace(scale=each.natural_scale(Clues(study, *_NOMINAL), start))
        for each, start in zip(parameters, found[0], strict=True)
    ]
    return scaled, [np.array(list(map(Parameter.coordinate, scaled, values))).clip(-1e9) for values in found]


def _guess(parameter: Parameter, clues: Clues, own: float | None) -> float:
    """A guess, or a value near the study's own where that places something or no guess can be made."""
    placed = own is not None and not parameter.logarithmic and parameter.name not in ("skin_factor", "azimuth")
    if not placed and (value := parameter.guess(clues)) is not None:
        if value or parameter.logarithmic or clues.share == 0.5:
            return value
        own = value
    if own is None:
        raise clues.study.refusal(f"{parameter.label} is free, but cannot be guessed. Give it a rough value.")
    if parameter.logarithmic:
        return own * 2 ** (clues.share - 0.5)
    return own + 2 * (clues.share - 0.5) * parameter.natural_scale(clues, own)


def _first_possible(study: Study, parameters: Sequence[Parameter], trials: Iterable[list[float]]) -> Study:
    errors = []
    for values in trials:
        try:
            return prepare(with_values(study, parameters, values))
        except InputError as error:
            errors.append(error)
    raise errors[0]


def _pairs(study: Study, parameters: Sequence[Parameter]) -> list[tuple[float, float]]:
    """Likely values of T and S. One that is not free keeps the study's."""
    ground, roles = study.site.ground, {each.key.role for each in parameters}
    like_theis = study.solver.name in ("theis", "wang-yeh-2008") and not study.site.outline.bounded
    pairs = first_estimates(
        study,
        several=not like_theis
        or bool(ground.matrix_storativity)
        or not all(each.has_one_minimum for each in parameters),
    )
    if ground.unconfined and not ground.has_depth:
        pairs += [(T, S / 100) for T, S in pairs]
    elif ground.unconfined:
        pairs += [(T, min(S, 1e-5 * ground.thickness)) for T, S in pairs[::2]]
    if ground.layer_names:  # there is no one T or S to keep
        roles |= {TRANSMITS, STORES}
    return [
        (
            T if TRANSMITS in roles else ground.transmissivity,
            min(S, MOST_STORAGE) if STORES in roles else ground.storativity,
        )
        for T, S in pairs
    ]
