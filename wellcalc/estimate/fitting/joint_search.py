"""The least squares of several tests together. Each test's own minimum gives the starts."""

from collections.abc import Sequence

import numpy as np

from ...errors import INVALID_VALUE
from ...frontend import progress
from ...scenario.parameters import Parameter
from .descent import Box
from .joint_misfit import JointMisfit
from .minimum import ROUGH, Minimum
from .misfit import Misfit, Trial
from .search import with_descent_from
from .sharing import Shares

_MOST_STARTS = 3  # of the tests' own answers, beside the start that takes each key from the test that knows it best
_MOST_TRIED = 8  # of those answers, since each is tried on all the tests
_KNOWN = 1.0  # the rough error of a coordinate, below which a test's own value of it is worth starting from
_NOMINAL_NOISE = 1e-3  # of the readings' size


def together(alone: Sequence[Minimum], shares: Sequence[Shares]) -> JointMisfit:
    """A key keeps the scale that the first of its tests gave it."""
    parameters: dict[str, Parameter] = {}
    indices: dict[str, int] = {}
    tests, columns = [], []
    for minimum, share in zip(alone, shares, strict=True):
        scaled = []
        for label, parameter in zip(share.free, minimum.misfit.parameters, strict=True):
            shared = parameters.setdefault(label, parameter._replace(label=label))
            indices.setdefault(label, len(indices))
            scaled.append(parameter._replace(scale=shared.scale))
        test = Misfit(minimum.misfit.study, scaled, static_is_fitted=bool(scaled))
        test.logarithmic = minimum.misfit.logarithmic
        tests.append(test)
        columns.append(np.array([indices[label] for label in share.free], int))
    return JointMisfit(tests, list(parameters.values()), columns)


def explore_jointly(misfit: JointMisfit, alone: Sequence[Minimum]) -> Minimum:
    """The best of several rough descents, within the bounds that every test allows."""
    shape = len(alone), len(misfit.parameters)  # [test, parameter]; a test knows nothing of another's own keys
    answers = np.full(shape, np.nan)
    errors = np.full(shape, np.inf)
    boxes = np.full((len(Box._fields), *shape), np.nan)
    for number, (minimum, test, columns) in enumerate(zip(alone, misfit.tests, misfit.columns, strict=True)):
        pairs = zip(minimum.misfit.parameters, test.parameters, strict=True)
        rescale = np.array([1.0 if old.logarithmic else old.scale / new.scale for old, new in pairs])
        answers[number, columns] = minimum.best.x * rescale
        errors[number, columns] = _rough_errors(minimum) * rescale
        boxes[:, number, columns] = np.array(minimum.box) * rescale
    box = _common_box(misfit, Box(*boxes))
    best_informed = box.inside(answers[errors.argmin(axis=0), np.arange(shape[1])])
    misfit.resolve(best_informed, ROUGH)
    others = [box.inside(x) for x in np.where(errors < _KNOWN, answers, best_informed)]
    # Of many tests, those that differ most from the first start could lead elsewhere.
    others = sorted(others, key=lambda x: -np.abs(x - best_informed).max(initial=0))[:_MOST_TRIED]
    others.sort(key=lambda x: misfit.trial(x).sum_of_squares)
    minima: list[Trial] = []
    for x in [best_informed, *others[:_MOST_STARTS]]:
        progress(f"fitting the tests together, from start {len(minima) + 1}")
        minima = with_descent_from(x, minima, misfit, box)
    return Minimum(misfit, box, minima[0], [trial.x for trial in minima if trial.converged])


def _common_box(misfit: JointMisfit, by_test: Box) -> Box:
    firm = np.nanmax(by_test.firm_low, axis=0), np.nanmin(by_test.firm_high, axis=0)
    if (is_empty := firm[0] >= firm[1]).any():
        label = misfit.parameters[is_empty.argmax()].label
        text = f"No value of {label} suits all the tests."
        raise misfit.study.refusal(text, "Check its bounds and their geometry.", kind=INVALID_VALUE, key=label)
    return Box(np.nanmin(by_test.low, axis=0).clip(*firm), np.nanmax(by_test.high, axis=0).clip(*firm), *firm)


def _rough_errors(minimum: Minimum) -> np.ndarray:
    """Of each coordinate, for a nominal noise in the readings; 1,000 where they tell nothing."""
    misfit, x = minimum.misfit, minimum.best.x
    jacobian = misfit.jacobian(x, misfit.resolve(x, ROUGH).residuals) / (_NOMINAL_NOISE * misfit.size)
    _, singular, directions = np.linalg.svd(np.vstack((jacobian, 1e-3 * np.eye(len(x)))), full_matrices=False)
    return np.linalg.norm(directions.T / singular, axis=1)
