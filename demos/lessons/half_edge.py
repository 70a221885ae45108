r"""# Half-edges

A list of triangles does not say which are neighbours. So give every triangle its own half of each
edge: an arrow h that knows the next arrow around the triangle, and its twin across the edge.

Those two links lead everywhere. This step turns h about its start a, and repeating it visits a's
neighbours, the one-ring, as the white line does:

$$ h \leftarrow \mathrm{twin}(\mathrm{next}(\mathrm{next}(h))) $$

A split adds a vertex, a collapse removes one, and a flip joins the other two corners. None changes
V − E + F, which tells a ball from a torus.

Try:
    - Flip an edge. Its ends each lose a neighbour, and two other vertices gain one.
    - Keep collapsing the ball. The least that can be left is a tetrahedron.

Controls:
    click a vertex: show its one-ring
    click an edge: use the tool on it
    drag: orbit
"""

import math
from dataclasses import dataclass, field

import numpy as np
from pyglm import glm

import kinema as km

CHOSEN, NEXT, TWIN, RING = "#ffb854", "#81c784", "#f06292", "#4fc3f7"
EDITS = ("split", "flip", "collapse")


@dataclass
class Settings:
    shape: str = km.setting("ball", choices=("ball", "sheet", "torus"))
    tool: str = km.setting("select", choices=("select", *EDITS), live=True)
    one_ring: bool = km.setting(True, live=True, label="one-ring")


@dataclass
class Editor:
    surface: km.HalfEdgeMesh
    edge: tuple[int, int]
    refusal: str = ""
    pressed_at: glm.vec2 = field(default_factory=glm.vec2)


def setup(world: km.World, settings: Settings) -> None:
    world.background, eye = "#1b2130", (0.5, 3.6, 4.6)
    world.spawn(km.Transform(eye), km.Camera(38), km.OrbitCamera())
    surface = km.HalfEdgeMesh(shaped(settings.shape))
    a = int(np.linalg.norm(surface.positions - np.multiply(eye, 0.4 * (settings.shape != "sheet")), axis=1).argmin())
    b = max(surface.one_ring(a), key=lambda vertex: surface.positions[vertex, 0])
    material = km.Material("#39425a", "flat", specular="black", double_sided=True, casts_shadow=False)
    world.spawn(km.Name("model"), Editor(surface, (a, b)), surface.to_mesh(), material)
    world.add_system(edit, when_paused=True)
    world.add_system(show, when_paused=True)


def shaped(shape: str) -> km.Mesh:
    if shape == "ball":
        return km.Mesh.icosphere(1.7, subdivisions=1)
    if shape == "sheet":
        return km.Mesh.parametric(lambda u, v: (u, 0.2 + 0.8 * v - u * u / 14, -0.6 * v), (-2.4, 2.4), (-1.5, 1.5), 4)

    def torus(u: np.ndarray, v: np.ndarray) -> tuple[np.ndarray, ...]:
        return (1.3 + 0.7 * np.cos(v)) * np.sin(u), 0.3 + 0.7 * np.sin(v), (1.3 + 0.7 * np.cos(v)) * np.cos(u)

    return km.Mesh.parametric(torus, (0, math.tau), (0, math.tau), (10, 6))


def edit(world: km.World, dt: float) -> None:
    keys, editor = world.input, world.single(Editor)
    world.panel.section("Edit the edge")
    world.panel.value("a click will", tool := world.resource(Settings).tool)
    wanted = [name for name in EDITS if world.panel.button(name.capitalize())]
    if keys.pressed("mouse_left"):
        editor.pressed_at = keys.mouse - keys.mouse_motion
    if keys.released("mouse_left") and glm.distance(keys.mouse, editor.pressed_at) < 4 and (hit := world.pick()):
        # The weights say which corner is nearest, and which is farthest and so faces the nearest edge.
        weights, corners = np.array(hit.barycentric), editor.surface.triangles[hit.triangle].tolist()
        at_vertex = weights.max() > 0.75
        start = weights.argmax() if at_vertex else (weights.argmin() + 1) % 3
        editor.edge, editor.refusal = (corners[start], corners[(start + 1) % 3]), ""
        wanted += [tool] if tool in EDITS and not at_vertex else []
    for name in wanted:
        try:
            editor.edge, editor.refusal = edited(editor.surface, name, *editor.edge), ""
        except ValueError as refusal:
            editor.refusal = str(refusal)
        world.add(km.find(world, "model"), editor.surface.to_mesh())


def edited(surface: km.HalfEdgeMesh, name: str, a: int, b: int) -> tuple[int, int]:
    """Returns the half-edge to select afterwards."""
    if name == "flip":
        return surface.flip(a, b)
    if name == "split":
        return surface.split(a, b), b
    surface.collapse(a, b)
    # Go on with the shortest edge from a that can collapse.
    ring = [end for end in surface.one_ring(a) if surface.half_edge(a, end)]
    return a, min(ring, key=lambda b: (not surface.can_collapse(a, b), math.dist(*surface.positions[[a, b]])))


def show(world: km.World, dt: float) -> None:
    editor, panel = world.single(Editor), world.panel
    surface, (a, b) = editor.surface, editor.edge
    half, ring, edges = surface.half_edge(a, b), surface.one_ring(a), surface.edges
    assert half is not None
    places = lifted(surface, 0.025)
    starts, stops = lifted(surface, 0.008)[edges.T]
    world.debug.lines(starts, stops, "#8892ad", width=1.5)
    if world.resource(Settings).one_ring:
        world.debug.path(places[ring if surface.on_boundary(a) else [*ring, ring[0]]], RING, width=3)
        # The formula's step, taken again and again.
        world.debug.line(places[a], places[ring[int(1.5 * world.time) % len(ring)]], "#f4f6fb", width=3)
        world.debug.points(places[ring], RING, width=11)
        for vertex in ring:
            label(world, vertex, beyond(places[a], places[vertex]), RING)
    world.debug.points(places[a], CHOSEN, width=15)
    label(world, "a", beyond(places[b], places[a]), CHOSEN)

    panel.section("Half-edge h")
    for name, ends, color in (("h", (a, b), CHOSEN), ("next", half.next, NEXT), ("twin", half.twin, TWIN)):
        panel.value(name, f"{ends[0]} to {ends[1]}" if ends else "none: a border", color=color)
        if ends and (side := surface.half_edge(*ends)):
            # Each arrow lies a little inside its own triangle.
            start, end, middle = *places[list(ends)], places[surface.triangles[side.triangle]].mean(axis=0)
            world.debug.arrow(start + (middle - start) * 0.3, end + (middle - end) * 0.3, color, width=3)
            label(world, name, middle + ((start + end) / 2 - middle) * (1.55 if name == "next" else 0.2), color)
    panel.value("neighbours of a", len(ring), color=RING)
    panel.text(", ".join(map(str, ring)), RING)
    panel.section("Whole mesh")
    for name, parts in (("vertices V", surface.vertices), ("edges E", edges), ("faces F", surface.triangles)):
        panel.value(name, len(parts))
    panel.value("V − E + F", surface.euler_characteristic)
    panel.text(editor.refusal, TWIN)


def lifted(surface: km.HalfEdgeMesh, height: float) -> np.ndarray:
    """The vertices, a little off the surface, so that it does not hide lines between them."""
    a, b, c = surface.positions[surface.triangles.T]
    normals = np.zeros_like(surface.positions)
    np.add.at(normals, surface.triangles, np.cross(b - a, c - a)[:, None])
    return np.asarray(surface.positions + height * normals / np.linalg.norm(normals, axis=1, keepdims=True).clip(1e-9))


def beyond(start: np.ndarray, end: np.ndarray) -> np.ndarray:
    return np.asarray(end + 0.2 * (end - start) / max(math.dist(start, end), 1e-9))


def label(world: km.World, text: object, place: np.ndarray, color: str) -> None:
    """Labels show through everything, so leave out those on the far side."""
    eye, mesh = world.single(km.Transform, km.Camera), world.single(km.Mesh)
    sight = place - np.array(eye.position)
    if not (hit := mesh.raycast(eye.position, sight)) or hit.distance > np.linalg.norm(sight) - 0.2:
        world.debug.label(text, place, color, size=18)


if __name__ == "__main__":
    km.run(setup)
