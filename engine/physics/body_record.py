"""A rigid body as the kernels see it. Collision detection reads it, and the dynamics write it."""

from ..core.arrays import record

BODY = record(
    entity="i8",
    dynamic="?",  # forces and contacts move it
    awake="?",
    reshaped="?",  # its mass distribution is out of date
    isotropic="?",  # its inertia is the same about every axis
    struck="?",  # it bounced in this step
    deflected="?",  # it went further than its own thickness, on a path that was not foreseen
    continuous="?",
    fault="i1",  # why it has just been frozen
    position="3f8",
    rotation="4f8",
    center="3f8",  # of mass, in the world
    velocity="3f8",
    spin="3f8",
    acceleration="3f8",
    spin_acceleration="3f8",
    response="2f8",  # the share of a force, and of a torque, that damping leaves over a step
    late_velocity="3f8",  # the part of the velocity that is gained only by the end of the step
    late_spin="3f8",
    shift="3f8",  # how far its centre went in this step
    clock="f8",  # the time of its latest bounce within the step
    inverse_mass="f8",
    inverse_inertia="(3,3)f8",  # in the world's axes
    local_center="3f8",
    unit_inertia="(3,3)f8",  # in its own axes, per kilogram
    inverse_unit_inertia="(3,3)f8",
    volume="f8",
    thickness="f8",  # of its thinnest collider
    reach="f8",  # from the centre of mass to the farthest point
)
