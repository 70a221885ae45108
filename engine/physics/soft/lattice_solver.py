"""The XPBD and mass-spring solver: moves the particles of one soft body through the substeps of one step.

Lanes are float32 and relative to an origin near the body. A lane holds its `stride`, which is its
velocity times the substep, apart from its position, so that small accelerations are not rounded away.
"""

import math
from typing import Annotated, Any, NamedTuple

import numpy as np

from ...core.arrays import Array, Float32s, Float32s2D, Float64s, Float64s2D, Int32s2D, Int64s, Record, record
from ...maths import mat
from ...maths.vec import ZERO, Vec3, add, along, cross, dot, length, load, scale, store, sub, unit, wide
from ...native.jit import inline, kernel, subroutine
from .lattice import RUN

CONTACT = record(
    lane="i8",
    normal="3f8",
    level="f8",  # the particle stays where normal · position is at least this
    rise="f8",  # how the level changes in each substep
    stride="3f8",  # of the surface
    friction="f8",
    coupled="i8",  # the rigid body, or 0
    arm="3f8",  # from its centre of mass
)

# A rigid body has made its step already. This is what the particles change about that.
COUPLED_BODY = record(
    mass_ratio="f8",  # a particle's mass over its own, or 0 if it does not give way
    inertia_ratio="(3,3)f8",  # likewise for its inertia
    center="3f8",
    stride="3f8",
    spin="3f8",
    shift="3f8",
    turn="3f8",
    pushed="f8",  # the sum of the strides that it has given to particles
)

GRIP = record(lane="i8", target="3f8")


class Lanes(NamedTuple):
    """Each vector is a (3, lanes) array."""

    position: Float32s2D
    stride: Float32s2D
    push: Float32s2D
    """What gravity and the air add to the stride in each substep."""
    mobility: Float32s
    """1, or 0 for a pinned particle and for a lane that holds none."""


class Links(NamedTuple):
    runs: Annotated[Array, RUN]
    rests: Float32s
    compliance: Float64s
    """m / (k h²) for each family, or 0 for one that is off."""
    damping: float
    """c / (k h)."""
    lookahead: float
    """1 for XPBD, which measures a link where its ends are going. 0 for forces, which measure it where they are."""


class ParticleConstraints(NamedTuple):
    """All that acts on single particles, besides their links."""

    contacts: Annotated[Array, CONTACT]
    coupled_bodies: Annotated[Array, COUPLED_BODY]
    neighbours: Int32s2D
    """(n, 2): lanes that must stay `clearance` apart."""
    clearance: float
    grips: Annotated[Array, GRIP]
    grip_rate: float
    """The share of the way to its target that a gripped particle tries to go in a substep."""
    grip_strength: float
    """The most that a grip adds to a stride."""


@inline
def get(vectors: Array, lane: int) -> Vec3:
    return vectors[0, lane], vectors[1, lane], vectors[2, lane]


@inline
def put(vectors: Array, lane: int, v: Vec3) -> None:
    vectors[0, lane], vectors[1, lane], vectors[2, lane] = v


@kernel
def fill_lanes(
    lanes: Lanes, lane_of: Int64s, positions: Float64s2D, velocities: Float64s2D, origin: Vec3, push: Vec3, h: float
) -> None:
    for particle, lane in enumerate(lane_of):
        put(lanes.position, lane, sub(load(positions[particle]), origin))
        put(lanes.stride, lane, scale(load(velocities[particle]), h))
        put(lanes.push, lane, push)
        lanes.mobility[lane] = 1.0


@kernel
def empty_lanes(
    lanes: Lanes, lane_of: Int64s, positions: Float64s2D, velocities: Float64s2D, origin: Vec3, h: float
) -> float:
    """Returns the root mean square speed, which is not finite if any particle's is not."""
    total = 0.0
    for particle, lane in enumerate(lane_of):
        velocity = scale(wide(get(lanes.stride, lane)), 1 / h)
        positions[particle, 0], positions[particle, 1], positions[particle, 2] = add(get(lanes.position, lane), origin)
        velocities[particle, 0], velocities[particle, 1], velocities[particle, 2] = velocity
        total += dot(velocity, velocity)
    return math.sqrt(total / len(lane_of))


@subroutine
def _solve_run(lanes: Lanes, links: Links, run: int, substeps: float) -> None:
    """One XPBD iteration (Macklin et al., 2016), from λ = 0: Δλ = −(C + γ ∇C·Δx) / ((1 + γ) Σw + α).

    Without the lookahead, the 1 drops out and what remains is Hooke's law with a dashpot.
    The links act for so many `substeps` at once.
    """
    position, stride, mobility = lanes.position, lanes.stride, lanes.mobility
    span = links.runs[run]
    compliance, damping = np.float32(links.compliance[span.family] / substeps), np.float32(links.damping)
    lookahead: Any = np.float32(links.lookahead)
    zero, tiny = np.float32(0), np.float32(1e-18)
    # Unsigned indices cannot count from the end, which lets the loop vectorise.
    firsts: tuple[Any, Any, Any] = np.uint64(span.a), np.uint64(span.b), np.uint64(span.first)
    first_a, first_b, first_rest = firsts
    for k in range(np.uint64(span.count)):
        a, b, rest = first_a + k, first_b + k, links.rests[first_rest + k]
        stride_a, stride_b, free_a, free_b = get(stride, a), get(stride, b), mobility[a], mobility[b]
        relative = sub(stride_b, stride_a)
        line = along(sub(get(position, b), get(position, a)), relative, lookahead)
        square = dot(line, line) + tiny
        error = square - rest * np.sqrt(square) + damping * dot(line, relative)
        share = error / (square * ((lookahead + damping) * (free_a + free_b) + compliance))
        share = share if rest >= zero else zero
        put(stride, a, along(stride_a, line, share * free_a))
        put(stride, b, along(stride_b, line, -share * free_b))


@subroutine
def _solve_grips(lanes: Lanes, constraints: ParticleConstraints) -> None:
    for grip in constraints.grips:
        stride = wide(get(lanes.stride, grip.lane))
        change = sub(scale(sub(load(grip.target), get(lanes.position, grip.lane)), constraints.grip_rate), stride)
        share = min(constraints.grip_strength / (length(change) + 1e-30), 1.0) * lanes.mobility[grip.lane]
        put(lanes.stride, grip.lane, along(stride, change, share))


@subroutine
def _solve_self_collisions(lanes: Lanes, constraints: ParticleConstraints) -> None:
    for pair in range(len(constraints.neighbours)):
        a, b = constraints.neighbours[pair, 0], constraints.neighbours[pair, 1]
        stride_a, stride_b = get(lanes.stride, a), get(lanes.stride, b)
        line = add(sub(get(lanes.position, b), get(lanes.position, a)), sub(stride_b, stride_a))
        if 0 < dot(line, line) < constraints.clearance * constraints.clearance:
            share = (constraints.clearance / length(line) - 1) / max(lanes.mobility[a] + lanes.mobility[b], 1.0)
            put(lanes.stride, a, along(stride_a, line, -share * lanes.mobility[a]))
            put(lanes.stride, b, along(stride_b, line, share * lanes.mobility[b]))


@inline
def _inverse_mass_along(coupled: Record, arm: Vec3, direction: Vec3) -> float:
    """How far a body's surface gives way, for each unit that a particle does."""
    moment = cross(arm, direction)
    return float(coupled.mass_ratio + dot(moment, mat.apply(mat.load(coupled.inertia_ratio), moment)))


@subroutine
def _solve_contacts(lanes: Lanes, contacts: Array, coupled_bodies: Array) -> None:
    """Coulomb friction takes back as much of the slip as μ times the push out of the surface."""
    for contact in contacts:
        contact.level += contact.rise
        normal, stride = load(contact.normal), wide(get(lanes.stride, contact.lane))
        coupled, arm, yielding = coupled_bodies[contact.coupled], load(contact.arm), ZERO
        depth = contact.level - dot(normal, add(get(lanes.position, contact.lane), stride))
        if coupled.mass_ratio:
            yielding = add(load(coupled.stride), cross(load(coupled.spin), arm))
            depth += dot(normal, add(add(load(coupled.shift), cross(load(coupled.turn), arm)), yielding))
        if depth > 0:
            slip = sub(stride, add(load(contact.stride), yielding))
            slip = along(slip, normal, -dot(slip, normal))
            push, whole = depth, 1.0
            if coupled.mass_ratio:
                push /= 1 + _inverse_mass_along(coupled, arm, normal)
                whole /= 1 + _inverse_mass_along(coupled, arm, unit(slip, normal))
            change = along(scale(normal, push), slip, -min(contact.friction * push / (length(slip) + 1e-30), whole))
            put(lanes.stride, contact.lane, add(stride, change))
            coupled.pushed += push
            if coupled.mass_ratio:
                store(coupled.stride, along(load(coupled.stride), change, -coupled.mass_ratio))
                store(
                    coupled.spin,
                    sub(load(coupled.spin), mat.apply(mat.load(coupled.inertia_ratio), cross(arm, change))),
                )
    for coupled in coupled_bodies:
        store(coupled.shift, add(load(coupled.shift), load(coupled.stride)))
        store(coupled.turn, add(load(coupled.turn), load(coupled.spin)))


@kernel
def run_substeps(lanes: Lanes, links: Links, constraints: ParticleConstraints, drag: float, count: int) -> None:
    """`drag` is the share of a stride that is lost in each substep."""
    loss = np.float32(drag)
    for substep in range(count):
        for axis in range(3):
            stride, push = lanes.stride[axis], lanes.push[axis]
            for lane in range(len(stride)):
                stride[lane] += (push[lane] - loss * stride[lane]) * lanes.mobility[lane]
        _solve_grips(lanes, constraints)
        for run in range(len(links.runs)):
            # A link that is soft for this substep needs fewer turns: those that keep h²k/m under a tenth.
            compliance = links.compliance[links.runs[run].family]
            interval = max(int(math.sqrt(min(compliance / 10, 16.0)) * links.lookahead), 1)
            if compliance > 0 and substep % interval == 0:
                _solve_run(lanes, links, run, count / ((count + interval - 1) // interval))
        _solve_self_collisions(lanes, constraints)
        _solve_contacts(lanes, constraints.contacts, constraints.coupled_bodies)
        for axis in range(3):
            position, stride = lanes.position[axis], lanes.stride[axis]
            for lane in range(len(position)):
                position[lane] += stride[lane]
