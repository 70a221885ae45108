"""A network of springs as an ordinary differential equation: M x″ = F(x, x′).

A state is an (n, 6) array with a linear and an angular part for each node. Positions count from
the start of the step, so they are a shift and a turn.
"""

from typing import NamedTuple

from ...core.arrays import Array, Record, record
from ...maths import mat
from ...maths.rotations import quat
from ...maths.vec import UP, ZERO, Vec3, add, along, cross, dot, length, load, same, scale, store, sub
from ...native.jit import inline, subroutine

NODE = record(
    body="i8",  # 0 for an end that springs cannot move
    center="3f8",
    inverse_mass="f8",
    inverse_inertia="(3,3)f8",
    outside="6f8",  # the acceleration that it would have without springs
    stiffness="f8",  # the sums over its springs, per unit of the mass that each one meets
    damping="f8",
)

# One spring, between two nodes.
EDGE = record(
    row="i8",
    node="2i8",
    arm="(2,3)f8",  # from each centre of mass to the spring's end, at the start of the step
    stiffness="f8",
    damping="f8",
    rest="f8",
    lever="(2,3)f8",  # these three are as of the latest `spring_forces`
    direction="3f8",
    taut="f8",  # the share of the stiffness that also resists a sideways move
)


class Network(NamedTuple):
    nodes: Array
    edges: Array


@inline
def linear(state: Array, node: int) -> Vec3:
    return state[node, 0], state[node, 1], state[node, 2]


@inline
def angular(state: Array, node: int) -> Vec3:
    return state[node, 3], state[node, 4], state[node, 5]


@inline
def put(state: Array, node: int, first: Vec3, second: Vec3) -> None:
    state[node, 0], state[node, 1], state[node, 2] = first
    state[node, 3], state[node, 4], state[node, 5] = second


@subroutine
def combine(out: Array, a: Array, b: Array, s: float) -> None:
    """out = a + s b."""
    for node in range(len(out)):
        for k in range(6):
            out[node, k] = a[node, k] + s * b[node, k]


@subroutine
def scaled(out: Array, a: Array, s: float) -> None:
    for node in range(len(out)):
        for k in range(6):
            out[node, k] = s * a[node, k]


@subroutine
def clear(out: Array) -> None:
    for node in range(len(out)):
        put(out, node, ZERO, ZERO)


@subroutine
def relative_motion(edge: Record, motion: Array) -> Vec3:
    """The motion of the second end relative to the first."""
    a, b = edge.node[0], edge.node[1]
    first = add(linear(motion, a), cross(angular(motion, a), load(edge.lever[0])))
    return sub(add(linear(motion, b), cross(angular(motion, b), load(edge.lever[1]))), first)


@subroutine
def pull(forces: Array, edge: Record, force: Vec3) -> None:
    """Add `force` to the first end, and its opposite to the second."""
    for end in range(2):
        node, share = edge.node[end], scale(force, 1.0 - 2 * end)
        torque = cross(load(edge.lever[end]), share)
        put(forces, node, add(linear(forces, node), share), add(angular(forces, node), torque))


@subroutine
def spring_forces(network: Network, x: Array, v: Array, forces: Array) -> None:
    """Hooke's law with a dashpot: the tension is k (|d| − rest) + c d|d|/dt."""
    clear(forces)
    for edge in network.edges:
        span = ZERO
        for end in range(2):
            node, lever = edge.node[end], load(edge.arm[end])
            if not same(lever, ZERO):
                lever = quat.rotate(quat.from_turn(angular(x, node)), lever)
            store(edge.lever[end], lever)
            span = sub(add(add(load(network.nodes[node].center), linear(x, node)), lever), span)
        size = length(span)
        # Ends that coincide may part in any direction.
        direction = scale(span, 1 / size) if size > 1e-100 else UP
        store(edge.direction, direction)
        edge.taut = max(1 - edge.rest / max(size, 1e-100), 0.0)
        tension = edge.stiffness * (size - edge.rest) + edge.damping * dot(relative_motion(edge, v), direction)
        pull(forces, edge, scale(direction, tension))


@subroutine
def respond(network: Network, forces: Array, out: Array, outside: float) -> None:
    """out = M⁻¹ forces, plus a share of the acceleration that comes from outside."""
    for index in range(len(network.nodes)):
        node = network.nodes[index]
        push = scale(linear(forces, index), node.inverse_mass)
        twist = mat.apply(mat.load(node.inverse_inertia), angular(forces, index))
        put(out, index, along(push, load(node.outside), outside), along(twist, load(node.outside[3:]), outside))
