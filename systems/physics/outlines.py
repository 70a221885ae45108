"""Debug draw for the physics: colliders, contacts and the boxes of the broad phase."""

import functools

import numpy as np

from ...components.physics.collider import Collider, placed_shapes
from ...components.physics.rigid_body import RigidBody
from ...components.transform import nodes_of
from ...engine.core.arrays import Array, Record
from ...engine.core.color import parse_color, to_linear
from ...engine.ecs.world import World
from ...engine.geometry import outlines
from ...engine.physics.collision.broad_phase import ARM, GAP, MAX_POINTS
from ...engine.physics.collision.convex_hull import Hull
from ...engine.physics.collision.shapes import BOX, CAPSULE, PLANE, SPHERE, STATIC
from ...engine.physics.collision.triangle_mesh import TriangleMesh
from ...engine.physics.state import PhysicsState
from ...engine.render.debug_draw import DebugPrimitives

COLORS = {
    "static": "#5ab0ff",
    "awake": "#5dff7a",
    "asleep": "#9aa0ad",
    "trigger": "#ffd84d",
    "contact": "#ff4d5e",
    "box": "#d58cff",
}
NORMAL_LENGTH = 0.2


def collider_gizmos(world: World) -> list[DebugPrimitives]:
    if not world.count(Collider):
        return []
    (shapes, _), solids = placed_shapes(world), world.table(Collider).solid
    states, kinds = _states(world, shapes), np.where(shapes["present"], shapes["kind"], -1)
    gizmos = []
    for state in np.unique(states):
        balls, boxes = (shapes[(states == state) & (kinds == kind)] for kind in (SPHERE, BOX))
        parts = [
            _placed(balls, outlines.rings(16 if len(balls) > 200 else 32) * balls["radius"][:, None, None, None]),
            _placed(boxes, outlines.CUBE * boxes["half"][:, None, None]),
        ]
        for row in np.flatnonzero((states == state) & ~np.isin(kinds, (SPHERE, BOX, -1))):
            parts.append(_placed(shapes[row : row + 1], _outline(shapes[row], solids[row])[None]))
        gizmos.append(_gizmo(np.concatenate(parts), str(state), 1.5))
    return gizmos


def contact_gizmos(world: World) -> list[DebugPrimitives]:
    """A dot at each point that touches, as of the latest step, with its normal."""
    state = world.resource(PhysicsState)
    pairs, manifolds = state.pair_list()
    a, b = state.shapes[pairs["a"]], state.shapes[pairs["b"]]
    arms = manifolds["points"][:, :, ARM : ARM + 3]
    # The arms start at a's centre of mass or, if a is static, at b's.
    held = state.shapes[np.where(pairs["body_a"] == STATIC, pairs["b"], pairs["a"])]
    points = (held["position"] - held["lever"] + state.bodies["shift"][held["body"]])[:, None] + arms
    near = manifolds["points"][:, :, GAP] <= np.maximum(a["margin"], b["margin"])[:, None]
    touching = near & (np.arange(MAX_POINTS) < pairs["count"][:, None]) & ~pairs["sensor"][:, None]
    points, normals = points[touching], manifolds["normal"][np.nonzero(touching)[0]]
    lines = np.stack([points, points - normals * NORMAL_LENGTH], 1)
    return [_gizmo(points[:, None], "contact", 6, on_top=True), _gizmo(lines, "contact", 1.5, on_top=True)]


def broad_phase_gizmos(world: World) -> list[DebugPrimitives]:
    """The box that each shape may move in before it looks for new pairs. Endless ones are left out."""
    boxes = world.resource(PhysicsState).boxes
    low, high = np.split(boxes[np.abs(boxes).max(axis=1, initial=0) < 1e20][:, None, None], 2, axis=-1)
    return [_gizmo(np.where(outlines.CUBE < 0, low, high).reshape(-1, 2, 3), "box", 1)]


def _gizmo(ends: Array, kind: str, width: float, on_top: bool = False) -> DebugPrimitives:
    return DebugPrimitives(ends, to_linear(parse_color(kind, COLORS[kind])), width, on_top)


def _states(world: World, shapes: Array) -> Array:
    bodies, owners, parents = world.table(RigidBody), world.table(Collider).slot.copy(), nodes_of(world).parent
    while (climbing := (bodies.row_of[owners] < 0) & (parents[owners] >= 0)).any():
        owners[climbing] = parents[owners[climbing]]
    states = np.append(np.where(bodies.sleeping, "asleep", "awake"), "static")[bodies.row_of[owners]]
    return np.where(shapes["trigger"], "trigger", states)


def _placed(shapes: Array, local: Array) -> Array:
    """`local` is (shapes, lines, 2, 3). A quaternion (u, w) turns p to p + 2 u × (u × p + w p)."""
    u, w = np.split(shapes["rotation"][:, None, None], [3], axis=-1)
    turned = local + 2 * np.cross(u, np.cross(u, local) + w * local)
    return np.asarray(turned + shapes["position"][:, None, None]).reshape(-1, 2, 3)


def _outline(shape: Record, solid: Hull | TriangleMesh) -> Array:
    if shape["kind"] == CAPSULE:
        return outlines.capsule(shape["radius"], shape["half"][1])
    return outlines.grid(20, 20) if shape["kind"] == PLANE else _edges(solid) * shape["stretch"]


@functools.lru_cache(maxsize=64)
def _edges(solid: Hull | TriangleMesh) -> Array:
    if isinstance(solid, TriangleMesh):
        return solid.vertices[outlines.triangle_edges(solid.triangles[:, :3])]
    pairs = np.concatenate([np.stack([face, np.roll(face, 1)], 1) for face in solid.faces])
    return solid.vertices[pairs[pairs[:, 0] < pairs[:, 1]]]  # type: ignore[no-any-return]
