"""Arrows, rings and handles that move, turn and scale the selected entity."""

from typing import Any

import numpy as np
from imgui_bundle import ImVec2, imgui
from imgui_bundle.imguizmo import im_guizmo

from ..components.geometry.mesh import Mesh
from ..components.transform import Transform
from ..engine.core.arrays import Array
from ..engine.geometry import outlines
from ..engine.maths import affine
from ..engine.render.view import View
from ..systems.render.cameras import to_pixels
from ..world import World
from .theme import ACCENT

TOOLS = {
    "move": ("position", im_guizmo.OPERATION.translate, im_guizmo.MODE.world),
    "turn": ("rotation", im_guizmo.OPERATION.rotate, im_guizmo.MODE.world),
    "scale": ("scale", im_guizmo.OPERATION.scale, im_guizmo.MODE.local),
}
SIZE = 200
"""Across, in ImGui's units."""


def gizmo_is_touched() -> bool:
    return im_guizmo.is_using() or im_guizmo.is_over()


def draw_gizmo(world: World, entity: int, tool: str, view: View, box: Array) -> tuple[str, Any] | None:
    """`box` is the view's corner and size on the screen. Returns the Transform's field to change, and its value."""
    pose, above = _matrix(world, entity), _matrix(world, world.parent(entity))
    if not np.isfinite(pose).all() or np.linalg.det(pose) == 0:
        return None
    if world.has(entity, Mesh):
        _outline(view.matrix @ pose, world.get(entity, Mesh).bounds, box)
    field, operation, mode = TOOLS[tool]
    im_guizmo.begin_frame()
    im_guizmo.set_drawlist(imgui.get_background_draw_list())
    im_guizmo.set_rect(*box.ravel().tolist())
    im_guizmo.set_orthographic(bool(view.orthographic))
    im_guizmo.set_gizmo_size_clip_space(SIZE / max(box[1]))
    im_guizmo.allow_axis_flip(False)
    moved = _packed(pose)
    if not im_guizmo.manipulate(_packed(view.view_matrix), _packed(view.projection), operation, mode, moved):
        return None
    local = np.linalg.solve(above, np.reshape(moved.values, (4, 4)).T)
    return field, list(local_change(world.get(entity, Transform), local, field))


def local_change(transform: Transform, local: Array, field: str) -> Any:
    """One part of a new local matrix. A matrix cannot say which axes were mirrored, so the old scale does."""
    signs = np.where(np.array(transform.scale) < 0, -1.0, 1.0)
    linear: Any = tuple(map(tuple, (local[:3, :3] * signs).tolist()))
    position, rotation, scale = affine.decompose((linear, tuple(local[:3, 3].tolist())))
    return {"position": position, "rotation": rotation, "scale": np.multiply(scale, signs).tolist()}[field]


def _matrix(world: World, entity: int | None) -> Array:
    return np.eye(4) if entity is None else np.array(world.get(entity, Transform).world_matrix, float)


def _packed(matrix: Array) -> im_guizmo.Matrix16:
    return im_guizmo.Matrix16(matrix.T.ravel().tolist())


def _outline(to_clip: Array, bounds: Array, box: Array) -> None:
    ends = bounds[0] + (outlines.CUBE + 1) / 2 * (bounds[1] - bounds[0])
    for edge in ends @ to_clip[:, :3].T + to_clip[:, 3]:
        if (edge[:, 2] > -edge[:, 3]).all():
            start, end = to_pixels(edge, *box).tolist()
            imgui.get_background_draw_list().add_line(ImVec2(*start), ImVec2(*end), imgui.get_color_u32(ACCENT))
