"""Kinema's side of the inverse kinematics workload."""

import numpy as np

import kinema as km

from ..workloads import harness
from ..workloads import ik as workload


def ik(n: int, method: str = "fabrik") -> harness.Result:
    axes, frames = np.array(workload.axes(n), float), [np.array([0.0, 0, 0, 1])]
    for turn in km.axis_angle(axes, workload.START_ANGLE):
        frames.append(km.rotations.multiply(frames[-1], turn))
    bones = km.rotations.rotate(frames[1:], (workload.LINK, 0, 0))
    joints, hinges = np.vstack([np.zeros(3), bones.cumsum(axis=0)]), km.rotations.rotate(frames[1:], axes)
    tolerance = workload.tolerance(n)

    def solve(target: np.ndarray) -> km.IKResult:
        return km.solve_ik(joints, target, method, hinges, tolerance)

    def angles_of(solution: km.IKResult) -> np.ndarray:
        world = np.vstack([frames[0], solution.rotations[:-1]])
        turns = km.rotations.to_rotation_vector(km.rotations.multiply(km.rotations.inverse(world[:-1]), world[1:]))
        return workload.START_ANGLE + (turns * hinges).sum(axis=1)

    return workload.run(n, solve, angles_of) | {"method": method}


if __name__ == "__main__":
    harness.main("Kinema", km.__version__, ik)
