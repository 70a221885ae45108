"""Inverse kinematics on plain points, without a world."""

import functools
import math
import threading
from typing import Any, NamedTuple

import numpy as np

from ...core import checks
from ...core.arrays import Array
from ...core.checks import VectorLike
from .jacobian import Scratch, scratch_for
from .jobs import JOB, MAX_ITERATIONS, METHODS
from .points import HIGH, JOINT, LOW, PARENT, WIDTH, SolveOptions, read_points, write_points
from .rig import GOAL, MAX_TARGETS, NODE
from .solver import solve

MAX_JOINTS = 1024
_NO_POLE = (math.nan, math.nan, math.nan)


class _Solution(NamedTuple):
    joints: Array
    error: float
    """The distance from the tip to its target. Of several, the largest."""
    iterations: int
    reached: bool


class IKResult(_Solution):
    """It unpacks as `joints, error, iterations, reached`."""

    rotations: Array
    """For each joint, the quaternion by which its bone has turned in the world from the given pose."""


def solve_ik(
    joints: Any,
    target: VectorLike | dict[int, VectorLike],
    method: str = "fabrik",
    hinges: Any = None,
    tolerance: float = 1e-3,
    *,
    limits: Any = None,
    cones: Any = None,
    pole: VectorLike | None = None,
    parents: Any = None,
    max_iterations: int = 500,
    rescue: bool = True,
) -> IKResult:
    """Turn a chain of (k, 3) `joints`, root first, so that its tip reaches `target`. The root stays put.

    `method` is "fabrik", "ccd", "dls", "pinv" or "two_bone". `hinges` has an axis for each bone, in the
    given pose. `limits` are the hinges' (low, high), and `cones` how far other bones may swing, in radians
    from that pose: one for all, or one for each bone. In all three lists, None leaves a bone out.

    The chain bends towards a `pole`. For a tree, give each joint's parent, and `target` as {joint: point}.
    `rescue=False` gives the textbook method, which gets no help when it is slow or stuck.
    """
    points = _floats("joints", joints)
    if points.shape[1:] != (3,) or not 2 <= len(points) <= MAX_JOINTS:
        raise ValueError(f"joints must have the shape (k, 3), with k from 2 to {MAX_JOINTS}, not {points.shape}")
    count = len(points)
    number = METHODS.index(checks.choice("method", method, METHODS))
    tolerance = checks.number("tolerance", tolerance, 0)
    max_iterations = checks.integer("max_iterations", max_iterations, 0, MAX_ITERATIONS)
    table, targets = _limit_table(count, hinges, limits, cones), _targets(count, target)
    if parents is not None:
        table[:, PARENT] = _parents(count, parents)
    if method == "two_bone" and (count != 3 or table[2, PARENT] != 1 or targets[:, JOINT].tolist() != [2]):
        raise ValueError(f'joints must be a chain of 3 with one target at its tip for "two_bone"; there are {count}')
    if pole is not None and len(targets) > 1:
        raise ValueError(f"pole needs a single target, not {len(targets)}")
    side = _NO_POLE if pole is None else checks.vector("pole", pole)

    jobs, rig, goals, scratch = _workspace(count, len(targets), threading.get_ident())
    options = SolveOptions(number, tolerance, max_iterations, bool(rescue))
    read_points(points, table, targets, side, options, jobs, rig, goals)
    solve(jobs, rig, goals, scratch)
    rotations = np.empty((count, 4))
    error, iterations = write_points(points, rotations, targets, jobs, rig)
    result = IKResult(points, error, iterations, error <= tolerance)
    result.rotations = rotations
    return result


@functools.lru_cache(16)
def _workspace(nodes: int, goals: int, thread: int) -> tuple[Array, Array, Array, Scratch]:
    """Nothing in it carries over from one call to the next. Each thread has its own."""
    return np.empty(1, JOB), np.empty(nodes, NODE), np.empty(goals, GOAL), scratch_for(nodes, goals)


def _floats(name: str, value: Any) -> Array:
    """A checked copy. On so few numbers, numpy's reductions would take as long as the solve."""
    try:
        array = np.asarray(value)
        fine = array.dtype.kind in "fi" and array.size < 200 and sum(map(abs, array.ravel().tolist())) <= checks.LARGEST
    except ValueError:
        fine = False
    return (array if fine else checks.finite_array(name, value)).astype(np.float64, "C")


def _targets(count: int, target: Any) -> Array:
    if isinstance(target, np.ndarray):
        target = target.tolist()
    if not isinstance(target, dict):
        return np.array([(*checks.vector("target", target), count - 1.0)])
    checks.integer("the number of points in target", len(target), 1, MAX_TARGETS)
    joints = [checks.integer("a joint in target", joint, 1, count - 1) for joint in target]
    return np.array([(*checks.vector(f"target[{joint}]", target[joint]), joint) for joint in joints])


def _parents(count: int, parents: Any) -> Array:
    array = checks.finite_array("parents", parents)
    if array.shape != (count,) or array.dtype.kind != "i" or array[0] != -1:
        raise checks.refuse("parents", f"{count} whole numbers that start with -1, for the root", parents)
    if array[1:].min() < 0 or (array >= np.arange(count)).any():
        raise checks.refuse("parents", "such that every joint but the root has an earlier one", parents)
    return array


@functools.lru_cache(64)
def _free_chain(count: int) -> Array:
    table = np.zeros((count, WIDTH))
    table[:, LOW], table[:, HIGH], table[:, PARENT] = -math.pi, math.pi, np.arange(-1, count - 1)
    return table


def _limit_table(count: int, hinges: Any, limits: Any, cones: Any) -> Array:
    table = _free_chain(count).copy()
    hinged: Any = False
    if hinges is not None:
        table[:-1, :3] = axes = _per_bone("hinges", hinges, count - 1, (3,))
        # The NaN of a joint that is no hinge counts as true here, and as no axis in the kernel.
        if not all(map(any, axes.tolist())):
            raise checks.refuse("hinges", "axes of non-zero length, or None for a free joint", hinges)
    if limits is None and cones is None:
        return table
    if hinges is not None:
        hinged = ~np.isnan(table[:-1, 0])
    if limits is not None:
        ranges = _per_bone("limits", limits, count - 1, (2,))
        given = ~np.isnan(ranges[:, 0])
        if (ranges[:, 0] > ranges[:, 1]).any() or (np.abs(ranges) > math.tau).any():
            raise checks.refuse("limits", "(low, high) in radians, with the lower first and within ±2π", limits)
        if _misplaced(ranges, given, hinged):
            raise ValueError("limits are for hinges; give hinges an axis for each limited bone, or use cones")
        table[:-1][given & hinged, LOW : HIGH + 1] = ranges[given & hinged]
    if cones is not None:
        angles = _per_bone("cones", cones, count - 1, ())
        given, free = ~np.isnan(angles), np.logical_not(hinged)
        if (angles < 0).any() or (angles > math.pi).any():
            raise checks.refuse("cones", "angles from 0 to π", cones)
        if _misplaced(angles, given, free):
            raise ValueError("cones are for bones that are no hinges; use limits for those")
        table[:-1][given & free, HIGH] = angles[given & free]
    return table


def _misplaced(values: Array, given: Array, fitting: Any) -> bool:
    """One value for all needs some bone that it fits. In a list, each must fit its own."""
    return not np.any(fitting) if values.strides[0] == 0 else bool((given & np.logical_not(fitting)).any())


def _per_bone(name: str, value: Any, bones: int, shape: tuple[int, ...]) -> Array:
    """One row for each bone, with NaN for None. A single value is repeated, with a stride of 0."""
    missing = [k for k, item in enumerate(value) if item is None] if isinstance(value, list | tuple) else []
    if missing:
        value = [np.zeros(shape) if item is None else item for item in value]
    array = _floats(name, value)
    if array.shape == shape and not missing:
        return np.broadcast_to(array, (bones, *shape))
    if array.shape != (bones, *shape):
        raise ValueError(f"{name} must have the shape {(bones, *shape)}, with a row for each bone, not {array.shape}")
    if missing:
        array[missing] = np.nan
    return array
