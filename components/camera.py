"""Cameras, and the controllers that move them."""

from __future__ import annotations

from typing import Any

from ..engine import checks
from ..engine.ecs.component import Component
from ..engine.ecs.fields import Flag, Number, Vector
from ..engine.ecs.store import Store
from .transform import Transform


class Camera(Component):
    """It looks along its Transform's −Z. Of several active cameras, the newest is used."""

    requires = (Transform,)

    fov_degrees: Number = Number(45, 0.001, 179)
    """The vertical angle of view."""
    near: Number = Number(0.1, positive=True)
    far: Number = Number(1000, positive=True)
    height: Number = Number(0, low=0)
    """If not 0, the camera is orthographic and sees this many metres from top to bottom."""
    active: Flag = Flag(True)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.check_range()

    @classmethod
    def orthographic(cls, height: float = 10, near: float = 0.1, far: float = 1000, **more: Any) -> Camera:
        return cls(height=checks.number("Camera.height", height, positive=True), near=near, far=far, **more)

    def check(self, world: Store, others: dict[type, Any]) -> None:
        self.check_range()

    def check_range(self) -> None:
        if self.far <= self.near:
            raise checks.refuse("Camera.far", f"greater than near ({self.near:g})", self.far)


class OrbitCamera(Component):
    """Keeps the camera facing `target`. Drag to orbit, middle-drag or shift-drag to pan, scroll to zoom."""

    requires = (Transform, Camera)

    target: Vector = Vector()
    spin: Number = Number(0)
    """Radians per second that it turns by itself."""
    left_drag: Flag = Flag(True)
    """Whether the left button orbits, as the right does. Switch it off if the scene needs that button."""


class FlyCamera(Component):
    """W, A, S and D move, E and Q rise and sink, shift hurries, and dragging looks around."""

    requires = (Transform, Camera)

    speed: Number = Number(5, low=0)
    left_drag: Flag = Flag(True)
