"""The integrators on a user's own force, without a world."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ...core import checks
from ...core.arrays import Array
from ...maths import linalg, portable
from .integrators import IMPLICIT_EULER, INTEGRATORS, SPARE_STATES, Equation, advance

MAX_IMPLICIT_SIZE, MAX_RESULT_SIZE = 1000, 100_000_000
NEWTON_STEPS, TOLERANCE = 30, 1e-11
NUDGE = 1e-7
"""For derivatives by differences, relative to the size of the state."""

Slope = Callable[[Array, Array], Array]


def integrate(
    acceleration: Callable[[Array, Array], Any],
    position: Any,
    velocity: Any,
    dt: float,
    steps: int = 1,
    integrator: str = "verlet",
) -> tuple[Array, Array]:
    """Follow x″ = acceleration(x, v) with one of `INTEGRATORS`. `position` is a number or an array of any shape.

    Returns the positions and the velocities, with a row for the start and one for each step. Rows are
    NaN from where the motion blows up, or an implicit step finds no solution.
    """
    if not callable(acceleration):
        raise checks.refuse("acceleration", "a function of the position and the velocity", acceleration)
    method = INTEGRATORS.index(checks.choice("integrator", integrator, INTEGRATORS))
    dt, steps = checks.number("dt", dt, positive=True), checks.integer("steps", steps)
    position, velocity = checks.finite_array("position", position), checks.finite_array("velocity", velocity)
    shape, size = position.shape, checks.integer("the size of position", position.size, 1)
    if velocity.shape != shape:
        raise ValueError(f"velocity must have the shape of position, {shape}, not {velocity.shape}")
    if method >= IMPLICIT_EULER:
        checks.integer(f"the size of position for {integrator}", size, high=MAX_IMPLICIT_SIZE)
    checks.integer("steps × the size of position", steps * size, high=MAX_RESULT_SIZE)

    def slope(x: Array, v: Array) -> Array:
        # The function gets copies, which it may keep or change.
        result = acceleration(x.reshape(shape).copy(), v.reshape(shape).copy())
        array = np.asarray(result)
        if array.shape != shape or array.dtype.kind not in "fiu":
            raise checks.refuse("the result of acceleration", f"numbers in the shape of position, {shape}", result)
        return array.ravel()

    equation = Equation(slope, _forces, _respond, _finish, _combine, _scaled)
    states, spare = np.full((2, steps + 1, size), np.nan), np.zeros((SPARE_STATES, size))
    states[:, 0] = state = np.array([position.ravel(), velocity.ravel()], float)
    with np.errstate(all="ignore"):
        for step in range(1, steps + 1):
            advance(method, equation, state[0], state[1], spare, dt, 1)
            if not np.abs(state).max() <= checks.LARGEST:
                break
            states[:, step] = state
    return states[0].reshape(-1, *shape), states[1].reshape(-1, *shape)


def _forces(slope: Slope, x: Array, v: Array, out: Array) -> None:
    out[:] = slope(x, v)


def _respond(slope: Slope, forces: Array, out: Array, outside: float) -> None:
    """The mass is 1, and nothing comes from outside."""
    out[:] = forces


def _combine(out: Array, a: Array, b: Array, s: float) -> None:
    np.add(a, s * b, out)


def _scaled(out: Array, a: Array, s: float) -> None:
    np.multiply(a, s, out)


def _finish(slope: Slope, x: Array, v: Array, a: Array, spare: Array, to_x: float, to_v: float) -> None:
    """Newton's method on a = slope(x + to_x a, v + to_v a). The Jacobian is kept for as long as it works well."""
    # An acceleration of this size would change the state by as much as there is of it.
    size = float(np.abs(x).max() / to_x + np.abs(v).max() / to_v)
    inverse, former = None, np.inf
    for _ in range(NEWTON_STEPS):
        residual = slope(x + to_x * a, v + to_v * a) - a
        if inverse is None:
            size = size or float(np.abs(residual).max()) or 1.0
            trials = a + NUDGE * size * np.eye(len(a))
            nudged = np.array([slope(x + to_x * trial, v + to_v * trial) for trial in trials]) - trials
            try:
                inverse = linalg.inverse((residual - nudged).T / (NUDGE * size))
            except ZeroDivisionError:
                break
        change = portable.matmul(inverse, residual)
        a += change
        if (stride := np.abs(change).max()) <= TOLERANCE * size:
            x += to_x * a
            v += to_v * a
            return
        inverse, former = inverse if stride < 0.1 * former else None, stride
    x[:] = np.nan
