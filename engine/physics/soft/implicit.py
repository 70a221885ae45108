"""Solves for the spring forces at the end of an implicit substep, by Newton and conjugate gradients."""

from ...core.arrays import Array
from ...maths.vec import along, dot, load, scale
from ...native.jit import subroutine
from .spring_network import Network, combine, pull, relative_motion, respond, scaled, spring_forces

NEWTON_STEPS, GRADIENT_STEPS = 12, 200
TOLERANCE = 1e-16
"""Of the squared residual, relative to the first."""


@subroutine
def _inner(a: Array, b: Array) -> float:
    total = 0.0
    for node in range(len(a)):
        for k in range(6):
            total += a[node, k] * b[node, k]
    return total


@subroutine
def finish(network: Network, x: Array, v: Array, force: Array, spare: Array, to_x: float, to_v: float) -> None:
    """Add to_x a′ to x and to_v a′ to v, where a′ is the acceleration there. `force` is a first guess.

    Each Newton step solves (M + to_v C + to_x K) δa = F(x, v) − force, with M⁻¹ as the
    preconditioner. `heavy` is M times `search`, so that M itself is never needed.
    """
    n = len(x)
    eased, residual, search, heavy, image = spare[1][:n], spare[2][:n], spare[3][:n], spare[4][:n], spare[5][:n]
    respond(network, force, eased, 1.0)
    combine(x, x, eased, to_x)
    combine(v, v, eased, to_v)
    enough = 0.0
    for _ in range(NEWTON_STEPS):
        spring_forces(network, x, v, residual)
        combine(residual, residual, force, -1.0)
        respond(network, residual, search, 0.0)
        scaled(heavy, residual, 1.0)
        error = _inner(residual, search)
        enough = max(enough, TOLERANCE * error)
        if not error > enough:
            return
        for _ in range(GRADIENT_STEPS):
            scaled(image, heavy, 1.0)
            _add_resistance(network, search, image, to_x, to_v)
            stride = error / _inner(search, image)
            combine(force, force, heavy, stride)
            combine(x, x, search, stride * to_x)
            combine(v, v, search, stride * to_v)
            combine(residual, residual, image, -stride)
            respond(network, residual, eased, 0.0)
            before, error = error, _inner(residual, eased)
            if not error > enough:
                break
            combine(search, eased, search, error / before)
            combine(heavy, residual, heavy, error / before)


@subroutine
def _add_resistance(network: Network, motion: Array, out: Array, to_x: float, to_v: float) -> None:
    """out += (to_x K + to_v C) motion. A compressed spring's sideways term is left out, to keep K positive."""
    for edge in network.edges:
        apart, direction = relative_motion(edge, motion), load(edge.direction)
        sideways = to_x * edge.stiffness * edge.taut
        lengthways = to_x * edge.stiffness + to_v * edge.damping - sideways
        pull(out, edge, along(scale(apart, -sideways), direction, -lengthways * dot(apart, direction)))
