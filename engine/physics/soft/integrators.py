"""The six integrators of M x″ = F(x, x′). Each advances x and v by `count` substeps of length h.

The parts are passed as functions, so that one set of integrators runs compiled on networks of
springs, and as plain Python on a user's own force.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

from ...core.arrays import Array
from ...native.jit import inline, subroutine


class Equation(NamedTuple):
    system: Any
    """The first argument of the next three."""
    forces: Callable[[Any, Array, Array, Array], None]
    """(x, v, out): out = F(x, v), without what comes from outside."""
    respond: Callable[[Any, Array, Array, float], None]
    """(forces, out, share): out = M⁻¹ forces, plus a share of the acceleration that comes from outside."""
    finish: Callable[[Any, Array, Array, Array, Array, float, float], None]
    """(x, v, a guess of the force, spare, to_x, to_v): add to_x a′ to x and to_v a′ to v, for the a′ found there."""
    combine: Callable[[Array, Array, Array, float], None]
    """(out, a, b, s): out = a + s b."""
    scaled: Callable[[Array, Array, float], None]
    """(out, a, s): out = s a."""


@inline
def accelerate(equation: Equation, x: Array, v: Array, a: Array) -> None:
    equation.forces(equation.system, x, v, a)
    equation.respond(equation.system, a, a, 1.0)


INTEGRATORS = ("verlet", "explicit_euler", "semi_implicit_euler", "rk4", "implicit_euler", "newmark")
VERLET, EXPLICIT_EULER, SEMI_IMPLICIT_EULER, RK4, IMPLICIT_EULER, NEWMARK = range(6)
SPARE_STATES = 6


@inline
def advance(method: int, equation: Equation, x: Array, v: Array, spare: Array, h: float, count: int) -> None:
    if method == VERLET:
        verlet(equation, x, v, spare, h, count)
    elif method == EXPLICIT_EULER:
        explicit_euler(equation, x, v, spare, h, count)
    elif method == SEMI_IMPLICIT_EULER:
        semi_implicit_euler(equation, x, v, spare, h, count)
    elif method == RK4:
        rk4(equation, x, v, spare, h, count)
    elif method == IMPLICIT_EULER:
        implicit_euler(equation, x, v, spare, h, count)
    else:
        newmark(equation, x, v, spare, h, count)


@subroutine
def explicit_euler(equation: Equation, x: Array, v: Array, spare: Array, h: float, count: int) -> None:
    """First order. Each substep multiplies a free spring's energy by 1 + h²ω²."""
    a = spare[0][: len(x)]
    for _ in range(count):
        accelerate(equation, x, v, a)
        equation.combine(x, x, v, h)
        equation.combine(v, v, a, h)


@subroutine
def semi_implicit_euler(equation: Equation, x: Array, v: Array, spare: Array, h: float, count: int) -> None:
    """First order. Moving by the new velocity keeps the energy bounded while h < 2/ω."""
    a = spare[0][: len(x)]
    for _ in range(count):
        accelerate(equation, x, v, a)
        equation.combine(v, v, a, h)
        equation.combine(x, x, v, h)


@subroutine
def verlet(equation: Equation, x: Array, v: Array, spare: Array, h: float, count: int) -> None:
    """Second order: kick, drift, kick. Dashpots see a prediction of the final velocity, which keeps the order."""
    a, prediction = spare[0][: len(x)], spare[1][: len(x)]
    accelerate(equation, x, v, a)
    for _ in range(count):
        equation.combine(v, v, a, h / 2)
        equation.combine(x, x, v, h)
        equation.combine(prediction, v, a, h / 2)
        accelerate(equation, x, prediction, a)
        equation.combine(v, v, a, h / 2)


@subroutine
def rk4(equation: Equation, x: Array, v: Array, spare: Array, h: float, count: int) -> None:
    """Fourth order: slopes at the start, twice in the middle and at the end, weighted 1, 2, 2, 1."""
    n = len(x)
    a, start_x, start_v, trial_x, trial_v = spare[0][:n], spare[1][:n], spare[2][:n], spare[3][:n], spare[4][:n]
    for _ in range(count):
        equation.scaled(start_x, x, 1.0)
        equation.scaled(start_v, v, 1.0)
        equation.scaled(trial_x, x, 1.0)
        equation.scaled(trial_v, v, 1.0)
        for weight, ahead in ((1 / 6, 0.5), (1 / 3, 0.5), (1 / 3, 1.0), (1 / 6, 0.0)):
            accelerate(equation, trial_x, trial_v, a)
            equation.combine(x, x, trial_v, weight * h)
            equation.combine(v, v, a, weight * h)
            equation.combine(trial_x, start_x, trial_v, ahead * h)
            equation.combine(trial_v, start_v, a, ahead * h)


@subroutine
def implicit_euler(equation: Equation, x: Array, v: Array, spare: Array, h: float, count: int) -> None:
    """First order: v′ = v + h a′ and x′ = x + h v′. It loses energy at any h."""
    force = spare[0][: len(x)]
    for _ in range(count):
        equation.combine(x, x, v, h)
        equation.scaled(force, v, 0.0)
        equation.finish(equation.system, x, v, force, spare, h * h, h)


@subroutine
def newmark(equation: Equation, x: Array, v: Array, spare: Array, h: float, count: int) -> None:
    """Second order, with β = ¼ and γ = ½: the mean of a and a′ acts. It keeps a linear spring's energy."""
    force, a = spare[0][: len(x)], spare[1][: len(x)]
    for _ in range(count):
        equation.forces(equation.system, x, v, force)
        equation.respond(equation.system, force, a, 1.0)
        equation.combine(x, x, v, h)
        equation.combine(x, x, a, h * h / 4)
        equation.combine(v, v, a, h / 2)
        # The first guess undoes this half, which for a stiff spring overshoots by far.
        equation.scaled(force, force, -1.0)
        equation.finish(equation.system, x, v, force, spare, h * h / 4, h / 2)
