"""Sparse linear algebra. Random graphs suit iteration, and lattices and small graphs suit LU."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array, eye_array
from scipy.sparse.csgraph import connected_components, dijkstra
from scipy.sparse.linalg import ArpackError, SuperLU, bicgstab, eigs, splu

from numerics.errors import TooLarge, Undefined

_DENSE = 150
_SMALL = 400
_MOST_TO_FACTORISE = 20_000  # nodes


class Perron(NamedTuple):
    """The spectral radius, with its right and left eigenvectors, each of mean 1."""

    radius: float
    right: np.ndarray
    left: np.ndarray


def sources_of(matrix: csr_array) -> np.ndarray:
    return np.repeat(np.arange(matrix.shape[0]), np.diff(matrix.indptr))


def row_sums(matrix: csr_array, entries: np.ndarray) -> np.ndarray:
    return np.bincount(sources_of(matrix), entries, matrix.shape[0]).astype(float)


def with_entries(matrix: csr_array, entries: np.ndarray) -> csr_array:
    changed = csr_array((entries, matrix.indices, matrix.indptr), matrix.shape, copy=True)
    changed.eliminate_zeros()
    return changed


def reachable(matrix: csr_array, starts: range) -> tuple[csr_array, np.ndarray]:
    """The part of the network that avalanches from `starts` can reach, and their place in it."""
    if len(starts) == matrix.shape[0]:
        return matrix, np.asarray(starts)
    nodes = np.flatnonzero(dijkstra(matrix, indices=starts[0], unweighted=True) < np.inf)
    return matrix[nodes][:, nodes], np.searchsorted(nodes, starts)


def solve(matrix: csr_array, right: np.ndarray, shift: float = 1) -> np.ndarray:
    """x with (shift − matrix)·x = right; NaN if there is none."""
    size, unit = len(right), np.abs(right).max()
    if not unit:
        return right
    with suppress(RuntimeError, np.linalg.LinAlgError), np.errstate(all="ignore"):
        if size <= _DENSE:
            return np.linalg.solve(shift * np.eye(size) - matrix.toarray(), right)
        system = shift * eye_array(size, format="csr") - matrix
        if size > _SMALL:
            found, _ = bicgstab(system, right / unit, rtol=1e-14, maxiter=1000)
            if np.abs(system @ found - right / unit).max() <= 1e-12 * np.abs(found).max():
                return found * unit
        return _factorised(system).solve(right)
    return np.full(size, np.nan)


def perron(matrix: csr_array, radius: float) -> Perron:
    """Raises `Undefined` unless one strongly connected component alone has that radius."""
    if not radius:
        raise Undefined("no cycle can be reached, so avalanches are bounded and have no tail")
    right, left = (_eigenvector(side, radius) for side in (matrix, matrix.T.tocsr()))
    shares = np.bincount(connected_components(matrix, connection="strong")[1], right * left)
    if not shares.max() > (1 - 1e-6) * shares.sum():
        raise Undefined(
            "several separate parts of the network have the largest eigenvalue, so it has no"
            " single eigenvector; give a start within one of them"
        )
    return Perron(radius, right, left)


def _eigenvector(matrix: csr_array, radius: float) -> np.ndarray:
    size = matrix.shape[0]
    vector = np.ones(size)
    if size > _SMALL:
        with suppress(ArpackError):
            found = np.abs(eigs(matrix, 1, which="LR", v0=vector, maxiter=60, tol=1e-14)[1][:, 0])
            if np.abs(matrix @ found - radius * found).max() <= 1e-11 * radius * found.max():
                return found / found.mean()
    factors = _factorised(radius * (1 + 1e-11) * eye_array(size, format="csr") - matrix)
    for _ in range(6):
        vector = np.abs(factors.solve(vector))
        vector /= vector.mean()
    return vector


def _factorised(system: csr_array) -> SuperLU:
    size = system.shape[0]
    if size > _MOST_TO_FACTORISE and system.nnz > 2 * size:
        pattern = system.astype(bool)
        if (pattern != pattern.T).nnz or system.nnz > 5 * size:
            raise TooLarge(
                "iteration does not converge on this network, and factorising it is limited to"
                f" {_MOST_TO_FACTORISE:,} nodes, or to an undirected one as sparse as a grid"
            )
    return splu(system.tocsc(), permc_spec="MMD_AT_PLUS_A")
