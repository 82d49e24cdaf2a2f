"""The points from which a search starts: the study's own values, and physically possible guesses."""

import itertools
from collections.abc import Iterable, Sequence

import numpy as np

from ...errors import MISSING_KEY, InputError
from ...kinds import STORES, TRANSMITS, Nature
from ...model.study import Study
from ...scenario.clues import MOST_STORAGE, Clues
from ...scenario.parameters import Parameter, with_values
from ...solvers.selection import prepare
from .matching import USUAL_SPECIFIC_STORAGE, Match, first_estimates

_SPREAD_STARTS = 24
_NOMINAL = Match(transmissivity=1e-3, storativity=1e-4)  # until the readings give better ones
_LIKELIEST = 0.5  # the share of the way through a key's plausible values


def starts(study: Study, parameters: Sequence[Parameter]) -> tuple[list[Parameter], list[np.ndarray]]:
    """The parameters with their scales, and points: first the study's own, if it gives any value, then guesses."""
    given = [parameter.given(study) for parameter in parameters]
    bare = study  # no guess may lean on the value of a free key, which may be absurd
    for parameter in parameters:
        if parameter.logarithmic and not parameter.has(Nature.PLACES_LAYERS):
            bare = parameter.removed(bare)

    def guessed(match: Match, shares: Sequence[float]) -> list[float]:
        clues = [Clues(bare, *match, share) for share in shares]
        return list(map(_guess, parameters, clues, given))

    def with_given(guesses: list[float]) -> list[float]:
        return [guess if value is None else value for guess, value in zip(guesses, given, strict=True)]

    likeliest = [_LIKELIEST] * len(parameters)
    spread = [] if all(parameter.has_one_minimum for parameter in parameters) else _latin_hypercube(len(parameters))
    nominal = (guessed(_NOMINAL, shares) for shares in [likeliest, *spread])
    possible = _first_possible(study, parameters, itertools.chain([with_given(guessed(_NOMINAL, likeliest))], nominal))
    matches = _matches(possible, parameters)
    points = list(map(guessed, itertools.cycle(matches), [likeliest] * len(matches) + spread))
    if any(value is not None for value in given):
        points.insert(0, with_given(points[0]))
    scaled = [
        free if free.logarithmic else free._replace(scale=free.natural_scale(Clues(study, *_NOMINAL), start))
        for free, start in zip(parameters, points[0], strict=True)
    ]
    return scaled, [np.array(list(map(Parameter.coordinate, scaled, values))).clip(-1e9) for values in points]


def _latin_hypercube(keys: int) -> list[list[float]]:
    """Shares by start and key. Each key takes every one of its shares once."""
    evenly = (np.arange(_SPREAD_STARTS)[:, None] + 0.5) / _SPREAD_STARTS
    return np.random.default_rng(0).permuted(np.tile(evenly, keys), axis=0).tolist()


def _guess(parameter: Parameter, clues: Clues, given: float | None) -> float:
    """A guess, or a value near the study's own where that places something or no guess can be made."""
    may_be_anywhere = parameter.logarithmic or parameter.has(Nature.SKIN_FACTOR | Nature.DIRECTION | Nature.AXIS)
    if (given is None or may_be_anywhere) and (guess := parameter.guess(clues)) is not None:
        if guess or parameter.logarithmic or clues.share == _LIKELIEST:
            return guess
        given = guess
    if given is None:
        text = f"{parameter.label} is free, but cannot be guessed."
        raise clues.study.refusal(text, "Give it a rough value.", kind=MISSING_KEY, key=parameter.label)
    if parameter.logarithmic:
        return given * 2 ** (clues.share - _LIKELIEST)
    return given + 2 * (clues.share - _LIKELIEST) * parameter.natural_scale(clues, given)


def _first_possible(study: Study, parameters: Sequence[Parameter], trials: Iterable[list[float]]) -> Study:
    errors = []
    for values in trials:
        try:
            return prepare(with_values(study, parameters, values))
        except InputError as error:
            errors.append(error)
    raise errors[0]


def _matches(study: Study, parameters: Sequence[Parameter]) -> list[Match]:
    """Likely values of T and S. One that is not free keeps the study's."""
    ground = study.site.ground
    like_theis = study.solver.name in ("theis", "wang-yeh-2008") and not study.site.outline.bounded
    is_plain = like_theis and not ground.matrix_storativity and all(free.has_one_minimum for free in parameters)
    matches = first_estimates(study, several=not is_plain)
    # Under a water table the match may have caught the specific yield, so the elastic storage is tried too.
    if ground.unconfined and not ground.has_depth:
        matches += [Match(T, S / 100) for T, S in matches]
    elif ground.unconfined:
        matches += [Match(T, min(S, USUAL_SPECIFIC_STORAGE * ground.thickness)) for T, S in matches[::2]]
    roles = {parameter.key.role for parameter in parameters}
    if not ground.takes_aquifer_keys:  # there is no one T or S to keep
        roles |= {TRANSMITS, STORES}
    return [
        Match(
            T if TRANSMITS in roles else ground.transmissivity,
            min(S, MOST_STORAGE) if STORES in roles else ground.storativity,
        )
        for T, S in matches
    ]
