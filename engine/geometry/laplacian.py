"""The cotangent Laplacian, and smoothing with it."""

import functools
from typing import Any

import numpy as np

from ..core.arrays import Array
from .adjacency import edge_ends, graph


def cotangent_laplacian(positions: Array, triangles: Array) -> Any:
    """The sparse L with (L x)ᵢ = ½ Σⱼ (cot α + cot β)(xᵢ − xⱼ), where α and β face the edge ij."""
    from scipy.sparse import diags

    corners = positions[triangles]
    sides = np.roll(corners, -1, axis=1) - corners
    doubled_areas = np.linalg.norm(np.cross(sides[:, 0], sides[:, 1]), axis=1)
    # The floor keeps the weights of a triangle without area finite.
    doubled_areas = np.maximum(doubled_areas, 1e-8 * (sides**2).sum(axis=(1, 2)) + 1e-300)
    cotangents = -(np.roll(sides, 1, axis=1) * np.roll(sides, -1, axis=1)).sum(axis=2) / doubled_areas[:, None]
    weights = graph(len(positions), *edge_ends(triangles), cotangents.ravel() / 2)
    weights += weights.T
    return (diags(np.ravel(weights.sum(axis=1))) - weights).tocsr()


def smoothed(positions: Array, triangles: Array, fixed: Array, strength: float) -> Array:
    """Move each vertex towards the cotangent mean of its neighbours, by one backward Euler step.

    With D the diagonal of L, the move d solves (D + s L) d = −s L x. That is stable for any strength s,
    even where obtuse triangles make weights negative. On a flat surface L x = 0, so nothing slides.
    """
    from scipy.sparse import diags

    laplacian, result = cotangent_laplacian(positions, triangles), positions.copy()
    free = np.flatnonzero((laplacian.diagonal() > 0) & ~fixed)
    if len(free):
        system = (diags(laplacian.diagonal()) + strength * laplacian).tocsr()[free][:, free]
        result[free] -= solve_definite(system, strength * (laplacian @ positions)[free])
    return result


def solve_definite(matrix: Any, right: Array) -> Array:
    """Solve a sparse, positive definite system. It needs no pivoting, which would spoil the ordering."""
    from scipy.sparse.linalg import splu

    # SuperLU makes many small BLAS calls. On a busy machine, threads that wait for each other slow it severalfold.
    with _thread_pools().limit(limits=1, user_api="blas"):
        factors = splu(matrix.tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
        return np.asarray(factors.solve(right))


@functools.cache
def _thread_pools() -> Any:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()
