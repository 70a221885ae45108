"""Integrates each connected network of springs on its own, and hands the outcome to the rigid bodies."""

import math
from typing import Annotated, NamedTuple

from ...core.arrays import Array, Float64s3D, Int32s, Int64s, Record
from ...maths import mat
from ...maths.vec import ZERO, Vec3, along, length, load, scale, store, sub
from ...native.jit import inline, kernel, subroutine
from ..body_record import BODY
from ..dynamics.bodies import ANGULAR, LINEAR
from ..dynamics.islands import join
from .implicit import finish
from .integrators import IMPLICIT_EULER, SPARE_STATES, Equation, advance
from .spring_network import (
    EDGE,
    NODE,
    Network,
    angular,
    clear,
    combine,
    linear,
    put,
    relative_motion,
    respond,
    scaled,
    spring_forces,
)
from .springs import ENDS, Springs

ACCURATE_PHASE, STABLE_PHASE = 0.1, 0.8
"""Radians of the fastest vibration in one substep. The first errs in the period by 0.04%."""
ACCURATE_SUBSTEPS, MAX_SUBSTEPS = 32, 1024
RUNAWAY_SPEED = 1e4
"""A spring whose ends part faster than this, in m/s, has become unstable."""
_POSITIONS, _VELOCITIES, _FIRST_SPARE = range(3)
STATES = _FIRST_SPARE + SPARE_STATES


class StepSettings(NamedTuple):
    integrator: int
    substeps: int
    """With 0, each network takes as many as its stiffness needs."""
    dt: float


class Scratch(NamedTuple):
    """Sized for the largest possible network."""

    nodes: Annotated[Array, NODE]
    edges: Annotated[Array, EDGE]
    states: Float64s3D
    node_of: Int64s
    """For each body, its node in its network, or -1."""


@kernel
def label_networks(
    placed: Annotated[Array, ENDS], bodies: Annotated[Array, BODY], island: Int32s, labels: Int64s
) -> None:
    """Give springs that share dynamic bodies the same label. Those that move nothing get 0."""
    for body in range(len(bodies)):
        island[body] = body
    for ends in placed:
        if ends.live and bodies[ends.body[0]].dynamic and bodies[ends.body[1]].dynamic:
            join(island, ends.body[0], ends.body[1])
    # A body's parent has a lower number, so one pass in order reaches every root.
    for body in range(len(bodies)):
        island[body] = island[island[body]]
    for row in range(len(placed)):
        labels[row] = 0
        for body in placed[row].body:
            if placed[row].live and bodies[body].dynamic:
                labels[row] = island[body]


@subroutine
def _start_node(node: Record, body: Record, index: int, point: Vec3) -> None:
    """An anchor is a node at `point` that does not move. A kinematic body keeps its velocity."""
    node.body = index if body.dynamic else 0
    # Damping has already scaled the other forces, and springs must balance those exactly.
    node.inverse_mass, node.stiffness, node.damping = body.inverse_mass * body.response[LINEAR], 0.0, 0.0
    store(node.center, load(body.center) if index else point)
    mat.store(node.inverse_inertia, mat.scale(mat.load(body.inverse_inertia), body.response[ANGULAR]))
    store(node.outside, load(body.acceleration))
    store(node.outside[3:], load(body.spin_acceleration))


@subroutine
def _gather(rows: Array, placed: Array, springs: Springs, bodies: Array, scratch: Scratch) -> Network:
    count = 0
    for place in range(len(rows)):
        row, edge = rows[place], scratch.edges[place]
        edge.row, edge.rest = row, springs.rest_length[row]
        edge.stiffness, edge.damping = springs.stiffness[row], springs.damping[row]
        for end in range(2):
            index, point = placed[row].body[end], load(placed[row].point[end])
            body = bodies[index]
            if not body.dynamic or scratch.node_of[index] < 0:
                _start_node(scratch.nodes[count], body, index, point)
                put(scratch.states[_VELOCITIES], count, load(body.velocity), load(body.spin))
                scratch.node_of[index] = count
                count += 1
            edge.node[end] = scratch.node_of[index]
            store(edge.arm[end], sub(point, load(scratch.nodes[edge.node[end]].center)))
    return Network(scratch.nodes[:count], scratch.edges[: len(rows)])


@subroutine
def _fastest_rate(network: Network, placed: Array) -> float:
    """A bound on ω plus the damping rate. ω² is at most the largest sum of k/m over a spring's two nodes."""
    for edge in network.edges:
        points = placed[edge.row].point
        tension = edge.stiffness * abs(length(sub(load(points[1]), load(points[0]))) - edge.rest)
        for end in range(2):
            node, arm = network.nodes[edge.node[end]], length(load(edge.arm[end]))
            turning = node.inverse_inertia[0, 0] + node.inverse_inertia[1, 1] + node.inverse_inertia[2, 2]
            inverse_effective_mass = node.inverse_mass + arm * arm * turning
            # Tension also swings a body about its arm, as gravity swings a pendulum.
            node.stiffness += edge.stiffness * inverse_effective_mass + tension * arm * turning
            node.damping += edge.damping * inverse_effective_mass
    rate = 0.0
    for edge in network.edges:
        a, b = network.nodes[edge.node[0]], network.nodes[edge.node[1]]
        rate = max(rate, math.sqrt(a.stiffness + b.stiffness) + a.damping + b.damping)
    return rate


@inline
def _plan(integrator: int, phase: float) -> tuple[int, int]:
    """The integrator and the substeps for a step in which the fastest vibration turns by `phase`."""
    if integrator >= IMPLICIT_EULER:
        return integrator, 1
    if not phase < STABLE_PHASE * MAX_SUBSTEPS:
        return IMPLICIT_EULER, 4
    return integrator, 1 + int(max(min(phase / ACCURATE_PHASE, ACCURATE_SUBSTEPS - 1.0), phase / STABLE_PHASE))


@inline
def _hand_over(network: Network, x: Array, v: Array, bodies: Array, dt: float) -> None:
    """A free body ends at v + a dt and moves by (v − late) dt + a dt²/2. Solve these for a and late."""
    for index in range(len(x)):
        if network.nodes[index].body:
            body = bodies[network.nodes[index].body]
            gain, twist = sub(linear(v, index), load(body.velocity)), sub(angular(v, index), load(body.spin))
            store(body.acceleration, scale(gain, 1 / dt))
            store(body.spin_acceleration, scale(twist, 1 / dt))
            store(body.late_velocity, along(along(load(body.velocity), gain, 0.5), linear(x, index), -1 / dt))
            store(body.late_spin, along(along(load(body.spin), twist, 0.5), angular(x, index), -1 / dt))


@inline
def _runaway(network: Network, v: Array) -> int:
    """The row of a spring whose ends fly apart, or -1. An infinite or undefined speed counts."""
    for edge in network.edges:
        if not length(relative_motion(edge, v)) < RUNAWAY_SPEED:
            return int(edge.row)
    return -1


@inline
def _halt(network: Network, springs: Springs, bodies: Array) -> None:
    for edge in network.edges:
        springs.enabled[edge.row] = False
    for node in network.nodes:
        store(bodies[node.body].velocity, ZERO)
        store(bodies[node.body].spin, ZERO)


@kernel
def integrate_networks(
    order: Int64s,
    labels: Int64s,
    placed: Annotated[Array, ENDS],
    springs: Springs,
    bodies: Annotated[Array, BODY],
    scratch: Scratch,
    settings: StepSettings,
    unstable_rows: Int64s,
) -> int:
    """`order` sorts the springs by label. Returns how many networks blew up, and lists a spring of each."""
    integrator, substeps, dt = settings
    first, failures = 0, 0
    for stop in range(1, len(order) + 1):
        if stop < len(order) and labels[order[stop]] == labels[order[first]]:
            continue
        rows, first = order[first:stop], stop
        if not labels[rows[0]]:
            continue
        network = _gather(rows, placed, springs, bodies, scratch)
        x, v = scratch.states[_POSITIONS][: len(network.nodes)], scratch.states[_VELOCITIES][: len(network.nodes)]
        clear(x)
        method, count = (integrator, substeps) if substeps else _plan(integrator, _fastest_rate(network, placed) * dt)
        equation = Equation(network, spring_forces, respond, finish, combine, scaled)
        advance(method, equation, x, v, scratch.states[_FIRST_SPARE:], dt / count, count)
        row = _runaway(network, v)
        if row >= 0:
            _halt(network, springs, bodies)
            unstable_rows[failures] = row
            failures += 1
        else:
            _hand_over(network, x, v, bodies, dt)
    return failures
