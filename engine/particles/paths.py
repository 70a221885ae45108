"""Paths that users give as a function of age."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

from ..core import checks
from ..core.arrays import Array
from ..maths import portable
from ..maths.affine import Affine
from .flight import FIELD_FLOW
from .pool import MOMENT, POSITION, Pool

Path: TypeAlias = Callable[[Array], Any]


def sample_path(path: Path, ages: Array) -> Array:
    """(n, 3), from a function that returns that, or a tuple of x, y and z."""
    name, points = "the result of ParticleEmitter.path", path(ages)
    if isinstance(points, tuple):
        parts = [checks.finite_array(name, part) for part in points]
        if len(parts) == 3 and all(part.shape in ((), ages.shape) for part in parts):
            return np.stack([np.broadcast_to(part, ages.shape) for part in parts], axis=1).astype(np.float64)
    elif (array := checks.finite_array(name, points)).shape == (len(ages), 3):
        return array.astype(np.float64)
    raise checks.refuse(name, "an (n, 3) array for n ages, or a tuple (x, y, z) of arrays and numbers", points)


def path_start(path: Path, pose: Affine) -> Array:
    """The offset at which particles are born, in the world."""
    return np.asarray(portable.matmul(pose[0], sample_path(path, np.zeros(1))[0]))


def follow_path(pool: Pool, fields: Array, path: Path, pose: Affine, newest: int, dt: float) -> None:
    """Carry each particle along this step's chord of the path. Those from `newest` on were born in the step."""
    if pool.count:
        ages = pool.ages()
        lived = np.where(ages > dt - MOMENT, dt, np.maximum(ages, 1e-9))
        chords = sample_path(path, ages) - sample_path(path, np.maximum(ages - lived, 0))
        fields[FIELD_FLOW : FIELD_FLOW + 3] += portable.matmul(pose[0], chords.T) / lived
        pool.vectors(POSITION)[newest:] += path_start(path, pose)
