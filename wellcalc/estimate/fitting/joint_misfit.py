"""The misfit of several tests at once, as a function of the keys that they share and of each one's own."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from ...frontend import check_cancelled
from ...model.study import Study
from ...scenario.parameters import Parameter
from ...units import Unit
from .misfit import Misfit, Trial, discharge_scale

if TYPE_CHECKING:
    from scipy.sparse import csc_array

_MOST_DENSE_KEYS = 40  # the time for a dense Jacobian grows as the cube of the number of tests, and shows from here


class JointMisfit(Misfit):
    """The rows of each test's own misfit, one test after another. A reading counts as it would in a single test.

    `parameters` bear the site's labels. Test n has those with the indices `columns[n]`, in the order of its own.
    """

    def __init__(self, tests: Sequence[Misfit], parameters: Sequence[Parameter], columns: Sequence[np.ndarray]) -> None:
        self._tests = tests
        self.parameters = list(parameters)
        self.columns = columns
        self._tests_with_key: list[list[int]] = [[] for _ in parameters]
        for number, its_columns in enumerate(columns):
            for index in its_columns:
                self._tests_with_key[index].append(number)
        self.study = tests[0].study
        self.logarithmic = tests[0].logarithmic
        self.series = tuple(series for test in tests for series in test.series)
        self.spans: list[slice] = []  # of each test's rows
        self.rows = []
        self.open_statics = []
        scale = discharge_scale(self.series)
        first_row = 0
        for test in tests:
            test.scale_discharges(scale)
            self.spans.append(slice(first_row, first_row + test.count))
            self.open_statics += [len(self.rows) + number for number in test.open_statics]
            self.rows += [first_row + rows for rows in test.rows]
            first_row += test.count
        self.times = np.concatenate([test.times for test in tests])
        self.is_at_rest = np.concatenate([test.is_at_rest for test in tests])
        self.weights = np.concatenate([test.weights for test in tests])
        self.points = sum(test.points for test in tests)

    @property
    def tests(self) -> Sequence[Misfit]:
        return self._tests

    @property
    def is_sparse(self) -> bool:
        return len(self.parameters) > _MOST_DENSE_KEYS

    @property
    def size(self) -> float:
        return math.sqrt(sum(test.size**2 * test.points for test in self.tests) / self.points)

    @property
    def has_mesh(self) -> bool:
        return any(test.has_mesh for test in self.tests)

    def _by_test(self, x: np.ndarray) -> list[tuple[Misfit, np.ndarray]]:
        return [(test, x[columns]) for test, columns in zip(self.tests, self.columns, strict=True)]

    def study_at(self, x: np.ndarray) -> Study:
        raise NotImplementedError("Each of the tests has a study of its own.")

    def units_at(self, x: np.ndarray) -> list[Unit]:
        by_index: dict[int, Unit] = {}
        for test, columns in zip(self.tests, self.columns, strict=True):
            by_index |= dict(zip(columns.tolist(), test.units_at(x[columns]), strict=True))
        return [by_index[index] for index in range(len(x))]

    def possible(self, x: np.ndarray, moved: int | None = None) -> bool:
        numbers = range(len(self.tests)) if moved is None else self._tests_with_key[moved]
        return all(self.tests[number].possible(x[self.columns[number]]) for number in numbers)

    def resolve(self, x: np.ndarray, tolerance: float | None = None) -> Trial:
        return Trial(x, np.concatenate([test.resolve(its_x, tolerance).residuals for test, its_x in self._by_test(x)]))

    def __call__(self, x: np.ndarray) -> np.ndarray:
        return np.concatenate([test(its_x) for test, its_x in self._by_test(x)])

    def jacobian(
        self, x: np.ndarray, residuals: np.ndarray, moving: np.ndarray | None = None, central: bool = False
    ) -> np.ndarray:
        jacobian = np.zeros((len(residuals), len(x)))
        for block, columns, span in zip(
            self._blocks(x, residuals, moving, central), self.columns, self.spans, strict=True
        ):
            jacobian[span, columns] = block
        return jacobian

    def sparse_jacobian(
        self, x: np.ndarray, residuals: np.ndarray, moving: np.ndarray | None = None, central: bool = False
    ) -> "csc_array":
        from scipy.sparse import csc_array

        values = np.concatenate([block.ravel() for block in self._blocks(x, residuals, moving, central)])
        places = [
            np.meshgrid(np.r_[span], columns, indexing="ij")
            for span, columns in zip(self.spans, self.columns, strict=True)
        ]
        rows, columns = (np.concatenate([place[axis].ravel() for place in places]) for axis in (0, 1))
        return csc_array((values, (rows, columns)), shape=(len(residuals), len(x)))

    def _blocks(
        self, x: np.ndarray, residuals: np.ndarray, moving: np.ndarray | None, central: bool
    ) -> list[np.ndarray]:
        """Each test's own Jacobian. It is run only for its own keys."""
        check_cancelled()
        return [
            test.jacobian(x[columns], residuals[span], None if moving is None else moving[columns], central)
            for test, columns, span in zip(self.tests, self.columns, self.spans, strict=True)
        ]
