"""Contacts between particles and colliders. Each is a plane that moves with the collider through the step."""

import math
from dataclasses import dataclass, field
from typing import Annotated

import numpy as np

from ...core.arrays import Array, Int64s, Record, record
from ...maths.rotations import quat
from ...maths.vec import (
    ONE,
    ZERO,
    Vec3,
    add,
    along,
    cross,
    dot,
    highest,
    largest,
    length,
    load,
    lowest,
    scale,
    store,
    sub,
    wide,
)
from ...native.jit import inline, kernel, subroutine
from ..collision.distance import nearest_surface
from ..collision.shape_geometry import bounds
from ..collision.shapes import MESH, SHAPE
from ..collision.solids import Solids
from .lattice_solver import CONTACT, Lanes, get

TELEPORT_SPEED = 100.0
"""A collider that seems to move faster than this, in m/s, has been put somewhere else, and sweeps nothing along."""
MAX_PUSH_SPEED = 1.0
"""A particle that starts inside a collider comes out no faster than this."""

POSE = record(entity="i8", position="3f8", rotation="4f8")
PROBE = record(origin="3f8", thickness="f8", friction="f8", spare="f8", dt="f8", substeps="i8")


@dataclass
class ColliderPoses:
    """A resource: where each collider was when soft bodies last met it, sorted by entity."""

    poses: Array = field(default_factory=lambda: np.zeros(0, POSE))


@kernel
def track_poses(
    shapes: Annotated[Array, SHAPE],
    known: Annotated[Array, POSE],
    before: Annotated[Array, POSE],
    now: Annotated[Array, POSE],
    dt: float,
) -> None:
    """Fill in each shape's pose a step ago, and its present one. A new shape has not moved."""
    place = 0
    for row, shape in enumerate(shapes):
        while place < len(known) and known[place].entity < shape.entity:
            place += 1
        now[row].entity = shape.entity
        store(now[row].position, load(shape.position))
        quat.store(now[row].rotation, quat.load(shape.rotation))
        source = now[row]
        if place < len(known) and known[place].entity == shape.entity:
            jump = length(sub(load(known[place].position), load(shape.position)))
            source = known[place] if jump < TELEPORT_SPEED * dt else source
        store(before[row].position, load(source.position))
        quat.store(before[row].rotation, quat.load(source.rotation))


@inline
def _apart(low: Vec3, high: Vec3, other_low: Vec3, other_high: Vec3) -> float:
    return largest(highest(sub(low, other_high), sub(other_low, high)))


@subroutine
def _lay_plane(contact: Record, probe: Record, here: Vec3, gap: float, normal: Vec3, carried: Vec3) -> None:
    """`carried` is how far the surface moves in the whole step."""
    escape = min(max(-gap, 0.0), MAX_PUSH_SPEED * probe.dt)
    contact.level = dot(normal, here) - max(gap, 0.0)
    contact.rise = (dot(normal, carried) + escape) / probe.substeps
    store(contact.normal, normal)
    store(contact.stride, scale(carried, 1 / probe.substeps))


@kernel
def find_contacts(
    contacts: Annotated[Array, CONTACT],
    lanes: Lanes,
    lane_of: Int64s,
    probes: Annotated[Array, PROBE],
    shapes: Annotated[Array, SHAPE],
    before: Annotated[Array, POSE],
    solids: Solids,
) -> int:
    """List the surfaces that each free particle could reach in this step. Counts on past the end of `contacts`.

    Each contact's `coupled` is left as a body's number, and its `arm` as a point in the world.
    """
    probe, count = probes[0], 0
    origin, low, high, fastest = load(probe.origin), scale(ONE, np.inf), scale(ONE, -np.inf), 0.0
    for lane in lane_of:
        here, stride = wide(get(lanes.position, lane)), get(lanes.stride, lane)
        low, high, fastest = lowest(low, here), highest(high, here), max(fastest, dot(stride, stride))
    low, high = add(low, origin), add(high, origin)
    # Links can bring any particle up to the speed of the fastest.
    reach = probe.thickness + probe.spare + math.sqrt(fastest) * probe.substeps

    for row, shape in enumerate(shapes):
        if not shape.present or shape.trigger:
            continue
        center, former = load(shape.position), load(before[row].position)
        turned = quat.multiply(quat.load(shape.rotation), quat.inverse(quat.load(before[row].rotation)))
        turn = scale((turned[0], turned[1], turned[2]), 2.0 if turned[3] >= 0 else -2.0)
        shift, (shape_low, shape_high) = sub(center, former), bounds(shape)
        sweep = length(shift) + length(turn) * (length(sub(low, former)) + length(sub(high, low)))
        if _apart(low, high, shape_low, shape_high) > reach + sweep:
            continue
        friction = math.sqrt(shape.friction * probe.friction)
        for lane in lane_of:
            here = wide(get(lanes.position, lane))
            arm = sub(add(here, origin), former)
            carried = add(shift, cross(turn, arm))
            # The shape is at its new pose, so this point is to it what the particle was to the old one.
            point, limit = add(center, quat.rotate(turned, arm)), reach + length(carried)
            if not lanes.mobility[lane] or _apart(point, point, shape_low, shape_high) > limit:
                continue
            travel = quat.rotate(turned, sub(scale(wide(get(lanes.stride, lane)), probe.substeps), carried))
            ahead, first_normal, first_distance = ZERO, ZERO, 0.0
            # A mesh may fold up in front of the particle, so look a second time, from where it is going.
            for look in range(2 if shape.kind == MESH else 1):
                distance, normal = nearest_surface(shape, solids, add(point, ahead), limit)
                if not distance < limit:
                    break
                if look:
                    spot = along(ahead, normal, -distance)
                    if dot(spot, first_normal) + first_distance < 0.1 * probe.thickness:
                        break
                    distance = -dot(spot, normal)
                    distance, normal = abs(distance), normal if distance > 0 else scale(normal, -1.0)
                first_normal, first_distance = normal, distance
                ahead = along(travel, normal, length(travel) + probe.thickness - dot(travel, normal))
                if count < len(contacts):
                    contacts[count].lane, contacts[count].friction, contacts[count].coupled = lane, friction, shape.body
                    store(contacts[count].arm, along(point, normal, -distance))
                    normal = quat.rotate(quat.inverse(turned), normal)
                    _lay_plane(contacts[count], probe, here, distance - probe.thickness, normal, carried)
                count += 1
    return count
