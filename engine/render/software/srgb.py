"""The sRGB transfer curve, for kernels. It goes on past 1, so that a picture can hold light for bloom."""

from ...maths.vec import Vec3
from ...native.jit import inline, subroutine


@inline
def _encoded(light: float, ceiling: float) -> float:
    if light > 0.0031308:
        return float(min(1.055 * light ** (1 / 2.4) - 0.055, ceiling))
    return 12.92 * light if light > 0 else 0.0


@inline
def _decoded(value: float) -> float:
    return float(((value + 0.055) / 1.055) ** 2.4) if value > 0.04045 else value / 12.92


@subroutine
def encoded(light: Vec3, ceiling: float) -> Vec3:
    return _encoded(light[0], ceiling), _encoded(light[1], ceiling), _encoded(light[2], ceiling)


@subroutine
def decoded(color: Vec3) -> Vec3:
    return _decoded(color[0]), _decoded(color[1]), _decoded(color[2])
