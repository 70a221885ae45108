r"""# The triangle

A GPU draws a list of vertices, and the mode says how to join them. In a strip or a fan, each
vertex after the second adds a whole triangle.

A point P cuts a triangle into three. Each corner weighs as much as the piece opposite it. These
barycentric weights sum to 1, and mix the colours in linear light:

$$ c(P) = \sum_i w_i\, c_i, \qquad w_0 = \frac{\mathrm{area}(P, V_1, V_2)}{\mathrm{area}(V_0, V_1, V_2)} $$

Corners that run clockwise give a negative area. That is a back face, which culling skips.

Try:
    - Drag V0 across the opposite edge. The winding turns round, and the triangle is culled.
    - Choose the strip: six vertices, four triangles.

Controls:
    drag a dot: move a vertex
    point: weigh the corners there
"""

from dataclasses import dataclass

import numpy as np
from pyglm import glm

import kinema as km

MODES = ("triangles", "triangle_strip", "triangle_fan", "lines", "line_strip", "line_loop", "points")
ZIGZAG = ((-4.2, 1.9), (-3.0, -1.9), (-0.9, 2.1), (0.6, -1.7), (2.7, 1.7), (4.2, -2.1))
RING = ((0.0, -2.1), (4.3, -1.6), (3.2, 1.3), (0.2, 2.3), (-3.0, 1.5), (-4.3, -1.4))
PAIR = ((-4.4, -2.0), (1.0, -1.7), (-1.9, 2.2), (1.2, 1.7), (4.4, 1.3), (3.2, -1.4))
LAYOUTS = {"triangles": PAIR, "triangle_fan": RING, "line_loop": RING}
WHITE, GREY = "#f4f6fb", "#8892ad"


@dataclass
class Settings:
    mode: str = km.setting("triangles", choices=MODES)
    cull: bool = km.setting(True, live=True, label="cull back faces")
    v0: str = km.setting("#f0524f", color=True, live=True, label="V0")
    v1: str = km.setting("#6bcb4f", color=True, live=True, label="V1")
    v2: str = km.setting("#4f8df7", color=True, live=True, label="V2")
    v3: str = km.setting("#ffb854", color=True, live=True, label="V3")
    v4: str = km.setting("#f06292", color=True, live=True, label="V4")
    v5: str = km.setting("#4fc3f7", color=True, live=True, label="V5")


def setup(world: km.World, settings: Settings) -> None:
    world.background = "#1b2130"
    world.spawn(km.Transform((0, 0, 5)), km.Camera.orthographic(6, far=10))
    points = [(x, y, 0) for x, y in LAYOUTS.get(settings.mode, ZIGZAG)]
    for point in points:
        world.spawn(km.Transform(point), km.Handle(normal=(0, 0, 1), low=(-4.7, -2.6, 0), high=(4.7, 2.6, 0)))
    world.spawn(km.Mesh(points, mode=settings.mode), km.Material(shading="unlit", line_width=6, point_size=36))
    world.add_system(fill_vertex_buffer, when_paused=True)
    world.add_system(weigh_corners, when_paused=True)


def area(a: np.ndarray, b: np.ndarray, c: np.ndarray) -> float:
    """Positive if the corners run anticlockwise."""
    return glm.determinant(glm.dmat2(*(b - a)[:2], *(c - a)[:2])) / 2


def weights_at(point: np.ndarray, corners: np.ndarray) -> np.ndarray:
    a, b, c = corners
    return np.array([area(*piece) / area(a, b, c) for piece in ((point, b, c), (a, point, c), (a, b, point))])


def fill_vertex_buffer(world: km.World, dt: float) -> None:
    settings, mesh, material = world.resource(Settings), world.single(km.Mesh), world.single(km.Material)
    vertices = [parts for _, parts in world.query(km.Transform, km.Handle)]
    points = np.array([place.position for place, _ in vertices])
    world.panel.section("Vertices", width=0.7)
    for number, (point, (_, handle)) in enumerate(zip(points, vertices, strict=True)):
        handle.color = getattr(settings, f"v{number}")
        world.debug.label(f"V{number}", np.add(point, (0, np.copysign(0.4, point[1]), 0)), WHITE)
        world.panel.value(f"V{number}", point[:2], color=handle.color)
    mesh.update(positions=points, colors=[handle.color for _, handle in vertices])
    material.double_sided = not settings.cull

    world.panel.section("Primitives")
    for indices in mesh.indices:
        name = " ".join(f"V{index}" for index in indices)
        if len(indices) == 3:
            world.panel.value(name, draw_winding(world, points[indices], settings.cull))
        else:
            world.panel.value(name, "line" if len(indices) == 2 else "point")


def draw_winding(world: km.World, corners: np.ndarray, cull: bool) -> str:
    """Arrows just inside the edges, in the order of the corners. Returns that order in words."""
    front, middle = area(*corners) > 0, corners.mean(axis=0)
    world.debug.path(corners[[0, 1, 2, 0]], GREY if cull and not front else "#1b2130", width=1.5)
    inner = middle + 0.9 * (corners - middle)
    for start, end in zip(inner, np.roll(inner, -1, axis=0), strict=True):
        world.debug.arrow(start + 0.15 * (end - start), start + 0.28 * (end - start), WHITE)
    if cull and not front:
        world.debug.label("clockwise:\nculled", middle, GREY)
    return f"{'anticlockwise' if front else 'clockwise'}, area {area(*corners):.1f}".replace("-", "−")


def weigh_corners(world: km.World, dt: float) -> None:
    mesh, cull = world.single(km.Mesh), world.resource(Settings).cull
    points, pointer = mesh.positions, world.mouse_ray().meets_plane((0, 0, 0), (0, 0, 1))
    faces = [face for face in mesh.indices if len(face) == 3]
    faces = [face for face in faces if (area(*points[face]) if cull else abs(area(*points[face]))) > 1e-6]
    world.panel.section("Weights at P", width=0.8)
    if not faces or pointer is None:
        world.panel.text("No triangle is drawn.", GREY)
        return
    # Until the pointer is on a triangle, P wanders round the first. Of two that overlap, the later shows.
    face, weights = faces[0], 1 / 3 + 0.12 * np.cos(0.7 * world.time + np.array([0, 2, 4]) * np.pi / 3)
    for candidate in faces:
        if (found := weights_at(np.array(pointer), points[candidate])).min() >= 0:
            face, weights = candidate, found

    point, handles = weights @ points[face], [handle for _, (handle,) in world.query(km.Handle)]
    world.debug.lines([point] * 3, points[face], WHITE, width=1.5)
    world.debug.points(point, "#1b2130", width=22, on_top=True)
    world.debug.label("P", point, WHITE, size=14)
    for index, weight in zip(face, weights, strict=True):
        world.panel.value(f"w{index}", weight, color=handles[index].color)
        if weight * abs(area(*points[face])) > 1:
            piece = (point + points[face].sum(axis=0) - points[index]) / 3
            world.debug.label(f"w{index}\n{weight:.2f}", 0.85 * piece + 0.15 * point, WHITE, size=14)
    world.panel.value("sum", weights.sum())
    light = weights @ np.array([glm.convertSRGBToLinear(glm.vec3(handles[index].color)) for index in face])
    color = np.array(glm.convertLinearToSRGB(glm.vec3(*light)))
    world.panel.value("c(P)", np.round(255 * color).astype(int).tolist())
    world.panel.image("Colour at P", color.reshape(1, 1, 3), width=0.5)


if __name__ == "__main__":
    km.run(setup)
