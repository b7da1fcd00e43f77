"""The spectral radius of a sparse non-negative matrix.

Within a strongly connected component it lies between the least and the largest row sum, and
replacing W by D⁻¹WD, for a positive diagonal D, keeps it. Each method here evens out those sums.
"""

from contextlib import suppress

import numpy as np
from scipy.sparse import csr_array, eye_array
from scipy.sparse.csgraph import connected_components, reverse_cuthill_mckee
from scipy.sparse.linalg import ArpackError, eigs, splu

_TOLERANCE = 1e-13
_POWER_STEPS = 60
_SMALL = 400
_CHEAP_FACTORS = 10**8  # operations
_WIDE = 2500


def spectral_radius(weights: csr_array) -> float:
    matrix, starts = _components(weights)
    if not matrix.nnz:
        return 0.0
    unit = matrix.data.max()
    matrix = _power_steps(matrix / unit, starts)
    lower, upper = _bounds(matrix, starts)
    radius, ends = lower.max(), [*starts[1:], matrix.shape[0]]
    for k in np.argsort(-upper):
        if upper[k] <= radius * (1 + _TOLERANCE):
            break
        radius = max(radius, _irreducible(matrix[starts[k] : ends[k], starts[k] : ends[k]]))
    return float(radius * unit)


def _components(weights: csr_array) -> tuple[csr_array, np.ndarray]:
    """The components that hold a cycle, as diagonal blocks, and where each starts."""
    _, component = connected_components(weights, connection="strong")
    edges = weights.tocoo()
    inside = component[edges.row] == component[edges.col]
    matrix = csr_array((edges.data[inside], (edges.row[inside], edges.col[inside])), edges.shape)
    nodes = np.flatnonzero(np.diff(matrix.indptr))
    nodes = nodes[np.argsort(component[nodes], kind="stable")]
    return matrix[nodes][:, nodes], np.flatnonzero(np.diff(component[nodes], prepend=-1))


def _bounds(matrix: csr_array, starts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    sums = matrix.sum(axis=1)
    return np.minimum.reduceat(sums, starts), np.maximum.reduceat(sums, starts)


def _similar(matrix: csr_array, vector: np.ndarray) -> csr_array:
    ratios = vector[matrix.indices] / np.repeat(vector, np.diff(matrix.indptr))
    return csr_array((matrix.data * ratios, matrix.indices, matrix.indptr), matrix.shape)


def _power_steps(matrix: csr_array, starts: np.ndarray) -> csr_array:
    """Damped by a geometric mean, so that periodic components converge too."""
    vector = np.ones(matrix.shape[0])
    sizes = np.diff(starts, append=len(vector))
    for _ in range(_POWER_STEPS):
        image = matrix @ vector
        ratios = image / vector
        if ratios.max() <= np.minimum.reduceat(ratios, starts).max() * (1 + _TOLERANCE):
            break
        vector = np.sqrt(vector) * np.sqrt(image)
        vector /= np.repeat(np.maximum.reduceat(vector, starts), sizes)
        vector = np.maximum(vector, 1e-150)
    return _similar(matrix, vector)


def _irreducible(matrix: csr_array) -> float:
    size = matrix.shape[0]
    if matrix.nnz == size:  # One cycle.
        return float(np.exp(np.log(matrix.data).mean()))
    if size <= _SMALL:
        return _by_inverse_iteration(matrix)
    # Arnoldi is slow on chains and flat lattices, just the graphs that factorise cheaply.
    width = _bandwidth(matrix)
    if size * width**2 > _CHEAP_FACTORS:
        with suppress(ArpackError):
            restarts = 1000 if width > _WIDE else 15
            value, right = _leading(matrix, restarts)
            if right.min() > 1e-9 * right.max():
                return value
            # Nearly orthogonal left and right vectors would mean an ill-conditioned value.
            twin, left = _leading(matrix.T, restarts)
            if left @ right > 1e-4 or abs(twin - value) < 1e-11 * value:
                return value
    return _by_inverse_iteration(matrix)


def _bandwidth(matrix: csr_array) -> int:
    place, edges = np.argsort(reverse_cuthill_mckee(matrix)), matrix.tocoo()
    return int(np.abs(place[edges.row] - place[edges.col]).max())


def _leading(matrix: csr_array, restarts: int) -> tuple[float, np.ndarray]:
    start = np.ones(matrix.shape[0])
    values, vectors = eigs(matrix, 1, which="LR", v0=start, maxiter=restarts, tol=_TOLERANCE)
    return float(values[0].real), np.abs(vectors[:, 0])


def _by_inverse_iteration(matrix: csr_array) -> float:
    """Noda's iteration from above, with trial shifts that raise the lower bound."""
    sums = matrix.sum(axis=1)
    lower, upper, fall = sums.min(), sums.max(), np.inf
    for step in range(400):
        if upper <= lower * (1 + _TOLERANCE):
            break
        shift = upper * (1 + _TOLERANCE / 10)
        if step % 2:
            settled = fall < 1e-7 * upper and step % 8 != 7
            shift = max(upper * (1 - _TOLERANCE / 2) - fall, lower) if settled else 0
            shift = shift or (lower + upper) / 2
        if (vector := _resolvent(matrix, shift)) is None:
            lower = shift
            continue
        matrix = _similar(matrix, vector)
        sums = matrix.sum(axis=1)
        fall = max(upper - sums.max(), 0)
        lower, upper = max(lower, sums.min()), min(upper, shift, sums.max())
    return float(upper)


def _resolvent(matrix: csr_array, shift: float) -> np.ndarray | None:
    """Solve (shift − W)x = 1. Every pivot is positive just when `shift` exceeds the radius."""
    size = matrix.shape[0]
    try:
        factors = splu(
            (shift * eye_array(size) - matrix).tocsc(),
            permc_spec="MMD_AT_PLUS_A",
            diag_pivot_thresh=0,
            options={"SymmetricMode": True},
        )
    except RuntimeError:  # Singular.
        return None
    if not (factors.U.diagonal() > 0).all():
        return None
    return np.clip(np.nan_to_num(factors.solve(np.ones(size)), nan=1e150), 1e-150, 1e150)
