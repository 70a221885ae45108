"""The polar decomposition, which parts a matrix's rotation from its stretch."""

from typing import Any

import numpy as np

from ...core.arrays import Array
from .. import linalg, portable
from .algebra import slerp
from .conversions import from_matrix, to_matrix
from .inputs import matching, matrices, numbers


def polar(matrix: Any) -> tuple[Array, Array]:
    """A rotation matrix R and a symmetric S, such that the 3×3 part of `matrix` is R S.

    R never mirrors. If the matrix does, S is negative definite.
    """
    left, sizes, right = linalg.svd(matrices("matrix", matrix)[..., :3, :3])
    sign = np.sign(linalg.determinant(portable.matmul(left, right)))[..., None]
    # A flat matrix has no handedness, so its lost axis may point whichever way makes a rotation.
    signs = np.where(sizes[..., 2:] <= 1e-14 * sizes[..., :1], np.where([False, False, True], sign, 1), sign)
    return portable.matmul(left * signs[..., None, :], right), portable.matmul(
        right.mT, right * (sizes * signs)[..., None]
    )


def interpolate_affine(a: Any, b: Any, t: Any) -> Array:
    """Between two 3×3 or 4×4 matrices: the rotation by slerp, the stretch and the translation linearly.

    Unlike a blend of the entries, it does not shrink a shape as it turns.
    """
    a, b, t = matrices("a", a), matrices("b", b), numbers("t", t)
    if a.shape[-1] != b.shape[-1]:
        raise ValueError(f"b must be {a.shape[-1]}×{a.shape[-1]}, as a is, not {b.shape[-1]}×{b.shape[-1]}")
    matching(a=a[..., 0], b=b[..., 0], t=t)
    for name, m in (("a", a), ("b", b)):
        if m.shape[-1] == 4 and not np.allclose(m[..., 3, :], (0, 0, 0, 1), rtol=0, atol=1e-6):
            raise ValueError(f"{name} must be affine, with (0, 0, 0, 1) as its last row")
    (turn_a, stretch_a), (turn_b, stretch_b), share = polar(a), polar(b), t[..., None]
    turn = to_matrix(slerp(from_matrix(turn_a), from_matrix(turn_b), t[..., 0]))
    result: Array = a + share * (b - a)
    result[..., :3, :3] = portable.matmul(turn, stretch_a + share * (stretch_b - stretch_a))
    return result
