"""Where the main camera looks from, so that it can stay there when the world changes under it."""

from typing import Any

import numpy as np

from ..components.camera import ArcballCamera, Camera, FlyCamera, OrbitCamera
from ..components.transform import Transform
from ..engine.ecs.component import Component
from ..systems.cameras import active_camera
from ..world import World
from .commands import Command

Viewpoint = dict[tuple[type, str], Any]

_FIELDS: dict[type[Component], tuple[str, ...]] = {
    Transform: ("position", "rotation"),
    Camera: ("height",),
    OrbitCamera: ("target",),
    ArcballCamera: ("target",),
}


def viewpoint(world: World) -> Viewpoint:
    """Only what steering changes. The rest of a camera is the scene's business."""
    if (entity := _camera(world)) is None:
        return {}
    states = {kind: world.get(entity, kind).__getstate__() for kind in _FIELDS if world.has(entity, kind)}
    return {(kind, field): state[field] for kind, state in states.items() for field in _FIELDS[kind]}


def is_steered(world: World) -> bool:
    entity = _camera(world)
    return entity is not None and any(world.has(entity, kind) for kind in (OrbitCamera, ArcballCamera, FlyCamera))


def has_moved(before: Viewpoint, after: Viewpoint) -> bool:
    return any(not np.allclose(before[key], after[key], atol=1e-5) for key in before.keys() & after.keys())


def commands_to_reach(wanted: Viewpoint, world: World) -> list[Command]:
    present = viewpoint(world)
    if not (wanted.get((Camera, "height")) and present.get((Camera, "height"))):
        # A height says how far an orthographic camera is zoomed, and must not change the kind of camera.
        present.pop((Camera, "height"), None)
    edits = [(kind.__name__, field, value) for (kind, field), value in wanted.items() if (kind, field) in present]
    return [("edit", _camera(world), *edit) for edit in edits]


def _camera(world: World) -> int | None:
    placed = active_camera(world)
    return placed[0].entity if placed else None
