"""Where the main camera looks from, so that it can stay there when the world changes under it."""

from typing import Any

import numpy as np

from ..components.render.camera import ArcballCamera, Camera, FlyCamera, OrbitCamera
from ..components.transform import Transform
from ..engine.ecs.component import Component
from ..replay.commands import Command
from ..systems.render.cameras import active_camera
from ..world import World

Viewpoint = dict[tuple[str | None, type, str], Any]
"""By a game's scene, a component and a field. One scene's view means nothing to another's camera."""

_FIELDS: dict[type[Component], tuple[str, ...]] = {
    Transform: ("position", "rotation"),
    Camera: ("height",),
    OrbitCamera: ("target",),
    ArcballCamera: ("target",),
}


def viewpoint(world: World) -> Viewpoint:
    """Only what camera controls change. The rest of a camera is the scene's business."""
    if (entity := _camera(world)) is None:
        return {}
    states = {kind: world.get(entity, kind).__getstate__() for kind in _FIELDS if world.has(entity, kind)}
    scene = world.scenes.current
    return {(scene, kind, field): state[field] for kind, state in states.items() for field in _FIELDS[kind]}


def has_camera_controls(world: World) -> bool:
    entity = _camera(world)
    return entity is not None and any(world.has(entity, kind) for kind in (OrbitCamera, ArcballCamera, FlyCamera))


def has_moved(before: Viewpoint, after: Viewpoint) -> bool:
    return any(not np.allclose(before[key], after[key], atol=1e-5) for key in before.keys() & after.keys())


def commands_to_reach(wanted: Viewpoint, world: World) -> list[Command]:
    present, height = viewpoint(world), (world.scenes.current, Camera, "height")
    if not (wanted.get(height) and present.get(height)):
        # A height says how far an orthographic camera is zoomed, and must not change the kind of camera.
        present.pop(height, None)
    edits = [(key[1].__name__, key[2], value) for key, value in wanted.items() if key in present]
    return [("edit", _camera(world), *edit) for edit in edits]


def _camera(world: World) -> int | None:
    placed = active_camera(world)
    return placed[0].entity if placed else None
