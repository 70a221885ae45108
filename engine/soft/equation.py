"""What an integrator needs to know of M x″ = F(x, x′).

The parts are passed as functions, so that one set of integrators runs compiled on networks of
springs, and as plain Python on a user's own force.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

from ..arrays import Array
from ..jit import inline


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
