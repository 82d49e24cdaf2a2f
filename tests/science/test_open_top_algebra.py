"""Functions of diag(d) + a v v^T, against dense matrices from numpy's eigenvectors."""

import numpy as np
import pytest

from wellcalc.numerics.secular import RankOneUpdate

D, V = np.arange(12.0) ** 2, np.append(1, np.full(11, np.sqrt(2)))  # of cosines
X = np.random.default_rng(0).normal(size=(12, 3)) + 0j


def dense_root(a: complex) -> np.ndarray:
    values, vectors = np.linalg.eig(np.diag(D) + a * np.outer(V, V))
    return vectors * np.sqrt(values + 1j) @ np.linalg.inv(vectors)


def root(a: np.ndarray, has_close_pairs: bool = False):
    found = RankOneUpdate(D, V, has_close_pairs)(a, precision=1e-11)
    return found.function(np.sqrt(found.values + 1j))


@pytest.mark.parametrize("has_close_pairs", [False, True])
def test_a_function_is_that_of_the_dense_matrix(has_close_pairs):
    a = np.array([1e-6, 3, 1e3]) * np.exp(2.5j)
    expected = [dense_root(each) @ x for each, x in zip(a, X.T, strict=True)]
    np.testing.assert_allclose(root(a, has_close_pairs)(X).T, expected, rtol=1e-9)


def test_a_sum_for_two_tops_is_inverted():
    a = np.array([1e-6, 3, 1e2]) * np.exp(2.5j)
    expected = [np.linalg.solve(dense_root(each) + dense_root(7 * each), x) for each, x in zip(a, X.T, strict=True)]
    np.testing.assert_allclose(root(a).plus(root(7 * a)).inverse()(X).T, expected, rtol=1e-9)


def test_a_top_that_acts_as_a_fixed_head_costs_no_digits():
    """Where v^T x = 0, x^T f(A) x tends to that of A's part across v. What is left here is a^(-3/2)."""
    across = np.linalg.svd(V[None])[2][1:].T
    values, vectors = np.linalg.eigh(across.T * D @ across)
    x = across @ X[1:, :1]
    expected = np.sqrt(values + 1j) @ (vectors.T @ X[1:, 0]) ** 2
    np.testing.assert_allclose(x[:, 0] @ root(np.array([1e10j]))(x)[:, 0], expected, rtol=1e-8)
