"""The rigid bodies that a soft body touches, and what it does to them."""

from ...core.arrays import Array
from ...maths import mat
from ...maths.rotations import quat
from ...maths.vec import add, along, load, store, sub
from ...native.jit import kernel
from ..dynamics.bodies import RigidBodies

WAKING_SPEED = 0.02
"""A sleeping body stands firm, but wakes if a moving soft body would have given it this speed in a step."""


@kernel
def list_partners(
    contacts: Array, bodies: Array, mass: float, partners: Array, body_of: Array, partner_of: Array
) -> int:
    """Number the dynamic bodies of the contacts from 1. `mass` is a particle's, and `partners` starts blank."""
    count = 1
    for contact in contacts:
        index = contact.partner
        if index and bodies[index].dynamic and not partner_of[index]:
            body, partner = bodies[index], partners[count]
            partner.lightness = mass * body.inverse_mass * body.awake
            mat.store(partner.turning, mat.scale(mat.load(body.inverse_inertia), mass * body.awake))
            store(partner.center, add(load(body.center), load(body.shift)))
            body_of[count], partner_of[index], count = index, count, count + 1
        contact.partner = partner_of[index]
        store(contact.arm, sub(load(contact.arm), load(partners[contact.partner].center)))
    return count


@kernel
def push_partners(
    partners: Array, body_of: Array, bodies: Array, columns: RigidBodies, mass: float, h: float, moving: bool
) -> None:
    for number in range(1, len(partners)):
        partner, body, row = partners[number], bodies[body_of[number]], body_of[number] - 1
        if not partner.lightness:
            if moving and partner.pushed * mass * body.inverse_mass > WAKING_SPEED * h:
                columns.sleeping[row], columns.still_for[row] = False, 0.0
        elif partner.pushed:
            shift, turned = load(partner.shift), quat.from_turn(load(partner.turn))
            arm = quat.rotate(turned, sub(load(body.position), load(partner.center)))
            store(body.position, add(add(load(partner.center), shift), arm))
            quat.store(body.rotation, quat.multiply(turned, quat.load(body.rotation)))
            store(body.shift, add(load(body.shift), shift))
            store(columns.last_shift[row], add(load(columns.last_shift[row]), shift))
            store(columns.velocity[row], along(load(columns.velocity[row]), load(partner.stride), 1 / h))
            store(columns.angular_velocity[row], along(load(columns.angular_velocity[row]), load(partner.spin), 1 / h))
