"""Two-way coupling: the rigid bodies that a soft body touches, and its reactions on them."""

from typing import Annotated

from ...core.arrays import Array, Int64s
from ...maths import mat
from ...maths.rotations import quat
from ...maths.vec import add, along, load, store, sub
from ...native.jit import kernel
from ..body_record import BODY
from ..dynamics.bodies import RigidBodies
from .lattice_solver import CONTACT, COUPLED_BODY

WAKING_SPEED = 0.02
"""A sleeping body stands firm, but wakes if a moving soft body would have given it this speed in a step."""


@kernel
def list_coupled_bodies(
    contacts: Annotated[Array, CONTACT],
    bodies: Annotated[Array, BODY],
    mass: float,
    coupled_bodies: Annotated[Array, COUPLED_BODY],
    body_of: Int64s,
    coupled_of: Int64s,
) -> int:
    """Number the dynamic bodies of the contacts from 1. `mass` is a particle's, and `coupled_bodies` starts blank."""
    count = 1
    for contact in contacts:
        index = contact.coupled
        if index and bodies[index].dynamic and not coupled_of[index]:
            body, coupled = bodies[index], coupled_bodies[count]
            coupled.mass_ratio = mass * body.inverse_mass * body.awake
            mat.store(coupled.inertia_ratio, mat.scale(mat.load(body.inverse_inertia), mass * body.awake))
            store(coupled.center, add(load(body.center), load(body.shift)))
            body_of[count], coupled_of[index], count = index, count, count + 1
        contact.coupled = coupled_of[index]
        store(contact.arm, sub(load(contact.arm), load(coupled_bodies[contact.coupled].center)))
    return count


@kernel
def push_coupled_bodies(
    coupled_bodies: Annotated[Array, COUPLED_BODY],
    body_of: Int64s,
    bodies: Annotated[Array, BODY],
    columns: RigidBodies,
    mass: float,
    h: float,
    moving: bool,
) -> None:
    for number in range(1, len(coupled_bodies)):
        coupled, body, row = coupled_bodies[number], bodies[body_of[number]], body_of[number] - 1
        if not coupled.mass_ratio:
            if moving and coupled.pushed * mass * body.inverse_mass > WAKING_SPEED * h:
                columns.sleeping[row], columns.still_for[row] = False, 0.0
        elif coupled.pushed:
            shift, turned = load(coupled.shift), quat.from_turn(load(coupled.turn))
            arm = quat.rotate(turned, sub(load(body.position), load(coupled.center)))
            store(body.position, add(add(load(coupled.center), shift), arm))
            quat.store(body.rotation, quat.multiply(turned, quat.load(body.rotation)))
            store(body.shift, add(load(body.shift), shift))
            store(columns.last_shift[row], add(load(columns.last_shift[row]), shift))
            store(columns.velocity[row], along(load(columns.velocity[row]), load(coupled.stride), 1 / h))
            store(columns.angular_velocity[row], along(load(columns.angular_velocity[row]), load(coupled.spin), 1 / h))
