"""Kinema's side of the inverse kinematics workload."""

import statistics
import time
from typing import Any

import numpy as np
import numpy_peer as shared

import kinema as km

START_ANGLE = 0.1


def ik(n: int, method: str = "fabrik") -> dict[str, Any]:
    """Only the call is timed. The peers' own kinematics then judges the hinge angles of its result."""
    axes, frames = np.array(shared.ik_axes(n), float), [np.array([0.0, 0, 0, 1])]
    for turn in km.axis_angle(axes, START_ANGLE):
        frames.append(km.rotations.multiply(frames[-1], turn))
    bones = km.rotations.rotate(frames[1:], (shared.IK_LINK, 0, 0))
    joints, hinges = np.vstack([np.zeros(3), bones.cumsum(axis=0)]), km.rotations.rotate(frames[1:], axes)

    # A first pass collects the targets, so that the calls can be timed without the conversion to angles.
    targets: list[Any] = []
    shared.run_ik(n, lambda target, start: targets.append(target) or start)
    results, times = [], []
    for target in targets:
        start = time.perf_counter()
        results.append(km.solve_ik(joints, target, method, hinges, 0.9e-3 * n * shared.IK_LINK))
        times.append(1000 * (time.perf_counter() - start))

    def angles(_target: Any, _start: Any) -> Any:
        world = np.vstack([frames[0], results.pop(0).rotations[:-1]])
        turns = km.rotations.to_rotation_vector(km.rotations.multiply(km.rotations.inverse(world[:-1]), world[1:]))
        return START_ANGLE + (turns * hinges).sum(axis=1)

    success_rate = shared.run_ik(n, angles)["success_rate"]
    return {"median_ms": statistics.median(times[5:]), "success_rate": success_rate, "method": method}
