"""Integrators that need only the forces. Each advances x and v by `count` substeps of length h."""

from ..arrays import Array
from ..jit import subroutine
from .network import Network, accelerate, combine, scaled


@subroutine
def explicit_euler(network: Network, x: Array, v: Array, spare: Array, h: float, count: int) -> None:
    """First order. Each substep multiplies a free spring's energy by 1 + h²ω²."""
    a = spare[0][: len(x)]
    for _ in range(count):
        accelerate(network, x, v, a)
        combine(x, x, v, h)
        combine(v, v, a, h)


@subroutine
def semi_implicit_euler(network: Network, x: Array, v: Array, spare: Array, h: float, count: int) -> None:
    """First order. Moving by the new velocity keeps the energy bounded while h < 2/ω."""
    a = spare[0][: len(x)]
    for _ in range(count):
        accelerate(network, x, v, a)
        combine(v, v, a, h)
        combine(x, x, v, h)


@subroutine
def verlet(network: Network, x: Array, v: Array, spare: Array, h: float, count: int) -> None:
    """Second order: kick, drift, kick. Dashpots see a forecast of the final velocity, which keeps the order."""
    a, forecast = spare[0][: len(x)], spare[1][: len(x)]
    accelerate(network, x, v, a)
    for _ in range(count):
        combine(v, v, a, h / 2)
        combine(x, x, v, h)
        combine(forecast, v, a, h / 2)
        accelerate(network, x, forecast, a)
        combine(v, v, a, h / 2)


@subroutine
def rk4(network: Network, x: Array, v: Array, spare: Array, h: float, count: int) -> None:
    """Fourth order: slopes at the start, twice in the middle and at the end, weighted 1, 2, 2, 1."""
    n = len(x)
    a, start_x, start_v, trial_x, trial_v = spare[0][:n], spare[1][:n], spare[2][:n], spare[3][:n], spare[4][:n]
    for _ in range(count):
        scaled(start_x, x, 1.0)
        scaled(start_v, v, 1.0)
        scaled(trial_x, x, 1.0)
        scaled(trial_v, v, 1.0)
        for weight, ahead in ((1 / 6, 0.5), (1 / 3, 0.5), (1 / 3, 1.0), (1 / 6, 0.0)):
            accelerate(network, trial_x, trial_v, a)
            combine(x, x, trial_v, weight * h)
            combine(v, v, a, weight * h)
            combine(trial_x, start_x, trial_v, ahead * h)
            combine(trial_v, start_v, a, ahead * h)
