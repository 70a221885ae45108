"""Many problems side by side in three arrays, so that one call of a kernel works on them all."""

import numpy as np

from ...core.arrays import Array, Record, record
from ...native.jit import inline

METHODS = ("fabrik", "ccd", "dls", "pinv", "two_bone")
FABRIK, CCD, DLS, PINV, TWO_BONE, LOOK_AT = range(len(METHODS) + 1)
MAX_ITERATIONS = 10_000

JOB = record(
    first_node=np.int64,
    nodes=np.int64,
    first_goal=np.int64,
    goals=np.int64,
    method=np.int64,
    tolerance=np.float64,
    max_iterations=np.int64,
    rescue=np.int64,
    resumed=np.int64,  # Whether it starts from the latest frame's solution.
    pole=(np.float64, 3),  # From the root; zero is no pole. For LOOK_AT, it is the head's own up.
    reach=np.float64,
    limited=np.int64,
    too_far=np.int64,
    open=np.int64,  # Whether it is left for an iterative solver.
    error=np.float64,
    iterations=np.int64,
)


@inline
def parts_of(job: Record, nodes: Array, goals: Array) -> tuple[Array, Array]:
    return nodes[job.first_node : job.first_node + job.nodes], goals[job.first_goal : job.first_goal + job.goals]
