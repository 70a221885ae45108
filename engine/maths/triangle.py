"""Points and rays against segments and triangles."""

import math

from ..native.jit import inline, subroutine
from .vec import Vec3, along, cross, dot, scale, sub


@inline
def nearest_on_segment(a: Vec3, b: Vec3) -> tuple[float, float]:
    """How far from a to b the point nearest to the origin lies, from 0 to 1, and its squared distance."""
    ab = sub(b, a)
    t = min(max(-dot(a, ab) / (dot(ab, ab) + 1e-300), 0.0), 1.0)
    point = along(a, ab, t)
    return t, dot(point, point)


@subroutine
def nearest_on_triangle(a: Vec3, b: Vec3, c: Vec3) -> Vec3:
    """The barycentric weights of the point nearest to the origin."""
    ab, ac = sub(b, a), sub(c, a)
    normal = cross(ab, ac)
    area = dot(normal, normal)
    if area > 1e-24 * dot(ab, ab) * dot(ac, ac):
        v, w = dot(cross(ac, a), normal) / area, dot(cross(a, ab), normal) / area
        if v >= 0 and w >= 0 and v + w <= 1:
            return 1 - v - w, v, w
    (r, to_ab), (s, to_bc), (t, to_ca) = nearest_on_segment(a, b), nearest_on_segment(b, c), nearest_on_segment(c, a)
    if to_ab <= to_bc and to_ab <= to_ca:
        return 1 - r, r, 0.0
    return (0.0, 1 - s, s) if to_bc <= to_ca else (t, 0.0, 1 - t)


@inline
def from_triangle(point: Vec3, a: Vec3, b: Vec3, c: Vec3) -> Vec3:
    """The shortest vector from a triangle to a point."""
    a, b, c = sub(a, point), sub(b, point), sub(c, point)
    u, v, w = nearest_on_triangle(a, b, c)
    return along(along(scale(a, -u), b, -v), c, -w)


@inline
def ray_triangle(origin: Vec3, direction: Vec3, a: Vec3, b: Vec3, c: Vec3) -> tuple[float, float, float]:
    """Solve origin + t direction = a + u (b − a) + v (c − a) by Cramer's rule. A miss has t = inf."""
    ab, ac, to_origin = sub(b, a), sub(c, a), sub(origin, a)
    normal, moment = cross(ab, ac), cross(to_origin, direction)
    determinant = -dot(direction, normal)
    if determinant == 0:
        return math.inf, 0.0, 0.0
    t, u, v = (
        dot(to_origin, normal) / determinant,
        dot(ac, moment) / determinant,
        -dot(ab, moment) / determinant,
    )
    # The allowance keeps a ray from slipping between two triangles that share an edge.
    inside = u >= -1e-9 and v >= -1e-9 and u + v <= 1 + 1e-9
    return t if inside and t >= 0 else math.inf, u, v
