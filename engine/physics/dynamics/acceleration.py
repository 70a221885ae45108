"""How each body would speed up if nothing touched it: by gravity, forces, damping and its own spin."""

from typing import Annotated

from ...core.arrays import Array
from ...maths import elementary, mat, vec
from ...maths.mat import Mat3
from ...maths.rotations import quat
from ...maths.vec import ZERO, Vec3, add, along, dot, length, load, scale, store, sub
from ...native.jit import inline, kernel, subroutine
from ..body_record import BODY
from .bodies import ANGULAR, BY_FORCE, LINEAR, MAX_SPEED, RigidBodies


@inline
def _response(damping: float, dt: float) -> float:
    """By the exact solution of v' = a − c v, its mean over a step is this share of its value at the start."""
    return 1.0 if damping == 0 else -elementary.expm1(-damping * dt) / (damping * dt)


@subroutine
def _gyroscopic(inertia: Mat3, spin: Vec3, dt: float) -> Vec3:
    """The change of spin over a step, in the body's own axes, by Euler's equations I ω' = −ω × Iω.

    The implicit midpoint rule keeps the energy and the size of the angular momentum exactly.
    """
    change = ZERO
    for _ in range(8):
        middle = along(spin, change, 0.5)
        momentum = mat.apply(inertia, middle)
        residual = along(mat.apply(inertia, change), vec.cross(middle, momentum), dt)
        slope = mat.plus(mat.multiply(mat.skew(middle), inertia), mat.skew(vec.neg(momentum)))
        step = mat.apply(mat.inverse(mat.plus(inertia, mat.scale(slope, 0.5 * dt))), residual)
        change = sub(change, step)
        if dot(step, step) <= 1e-12 * dot(spin, spin):
            return change
    return ZERO


@kernel
def accelerate_bodies(bodies: Annotated[Array, BODY], columns: RigidBodies, gravity: Vec3, dt: float) -> int:
    """Find each body's centre and inertia in the world, and its acceleration if nothing touches it.

    This uses up the forces. Returns how many bodies had to be frozen.
    """
    frozen = 0
    for row in range(len(columns.slot)):
        body = bodies[row + 1]
        spin, center, angular = load(body.spin), load(body.position), ZERO
        inverse_inertia = mat.scale(mat.IDENTITY, body.inverse_mass * body.inverse_unit_inertia[0, 0])
        if not body.isotropic or not vec.same(load(body.local_center), ZERO):
            rotation = quat.to_matrix(quat.load(body.rotation))
            center = add(center, mat.apply(rotation, load(body.local_center)))
            inverse_inertia = mat.scale(mat.turned(mat.load(body.inverse_unit_inertia), rotation), body.inverse_mass)
            if body.dynamic and not body.isotropic and dot(spin, spin) > 1e-8:
                change = _gyroscopic(mat.load(body.unit_inertia), mat.apply_transposed(rotation, spin), dt)
                angular = scale(mat.apply(rotation, change), 1 / dt)
                if length(spin) * dt > 1:
                    # Spread over a step in which contacts also act, so large a change could add energy.
                    spin, angular = along(spin, angular, dt), ZERO
                    store(body.spin, spin)
        store(body.center, center)
        mat.store(body.inverse_inertia, inverse_inertia)

        linear, damping, angular_damping = ZERO, columns.damping[row], columns.angular_damping[row]
        body.response[LINEAR], body.response[ANGULAR] = _response(damping, dt), _response(angular_damping, dt)
        if body.dynamic:
            linear = along(scale(gravity, columns.gravity_scale[row]), load(columns.force[row]), body.inverse_mass)
            linear = scale(along(linear, load(body.velocity), -damping), body.response[LINEAR])
            angular = add(angular, mat.apply(inverse_inertia, load(columns.torque[row])))
            angular = scale(along(angular, spin, -angular_damping), body.response[ANGULAR])
            if not (dot(linear, linear) + dot(angular, angular)) * dt * dt < MAX_SPEED**2:
                columns.frozen[row], body.fault, frozen = True, BY_FORCE, frozen + 1
        store(body.acceleration, linear)
        store(body.spin_acceleration, angular)
        store(body.late_velocity, ZERO)
        store(body.late_spin, ZERO)
        body.clock, body.struck, body.deflected, body.continuous = 0.0, False, False, columns.continuous[row]
    for row in range(0 if frozen else len(columns.slot)):
        store(columns.force[row], ZERO)
        store(columns.torque[row], ZERO)
    return frozen
