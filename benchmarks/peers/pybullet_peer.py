"""Inverse kinematics on PyBullet."""

from importlib.metadata import version

import numpy as np
import pybullet as pb

from ..workloads import harness
from ..workloads import ik as workload


def ik(n: int, iterations: int = 200, damping: float = 0.01) -> harness.Result:
    pb.connect(pb.DIRECT)
    # The last link is fixed, and marks the tip.
    links, origin, upright = n + 1, (0, 0, 0), (0, 0, 0, 1)
    chain = pb.createMultiBody(
        0,
        linkMasses=[1] * links,
        linkCollisionShapeIndices=[-1] * links,
        linkVisualShapeIndices=[-1] * links,
        linkPositions=[origin] + [(workload.LINK, 0, 0)] * n,
        linkOrientations=[upright] * links,
        linkInertialFramePositions=[origin] * links,
        linkInertialFrameOrientations=[upright] * links,
        linkParentIndices=list(range(links)),
        linkJointTypes=[pb.JOINT_REVOLUTE] * n + [pb.JOINT_FIXED],
        linkJointAxis=workload.axes(links),
    )
    # Solving leaves this pose as it is.
    for joint in range(n):
        pb.resetJointState(chain, joint, workload.START_ANGLE)
    dampings, tolerance = [damping] * n, workload.tolerance(n)

    def solve(target: np.ndarray) -> tuple[float, ...]:
        return pb.calculateInverseKinematics(
            chain, n, target.tolist(), jointDamping=dampings, maxNumIterations=iterations, residualThreshold=tolerance
        )

    return workload.run(n, solve)


if __name__ == "__main__":
    harness.main("PyBullet", version("pybullet"), ik)
