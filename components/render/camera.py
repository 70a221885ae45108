"""Cameras, and the controllers that move them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ...engine.core import checks
from ...engine.core.texture import Texture
from ...engine.ecs.component import Component, Declared
from ...engine.ecs.fields import Choice, Field, Flag, Number, Reference, Vector, checked
from ...engine.ecs.world import World
from ...engine.render.frame import VIEW_MODES
from ..fields import ALL_LAYERS, LayerBits
from ..transform import Transform


class _Viewport(Field[tuple[float, ...], Sequence[float]]):
    shape = (4,)
    low, high = 0, 1

    def parse(self, value: Any) -> tuple[float, ...]:
        left, top, width, height = checks.floats(self.label, value, 4)
        if min(left, top) < 0 or min(width, height) <= 0 or max(left + width, top + height) > 1 + 1e-9:
            raise checks.refuse(self.label, "(left, top, width, height) inside the square from 0 to 1", value)
        return left, top, width, height

    def present(self, stored: Any, component: Declared) -> tuple[float, ...]:
        return tuple(stored)


class Camera(Component):
    """It looks along its Transform's −Z. Active cameras draw oldest first, each over those before it."""

    requires = (Transform,)

    fov_degrees: Number = Number(45, 0.001, 179)
    """The vertical angle of view."""
    near: Number = checked(Number(0.1, positive=True))
    far: Number = checked(Number(1000, positive=True))
    height: Number = Number(0, low=0)
    """If not 0, the camera is orthographic and sees this many metres from top to bottom."""
    active: Flag = Flag(True)
    viewport: _Viewport = _Viewport((0, 0, 1, 1))
    """Its left, top, width and height, as shares of the picture."""
    layers: LayerBits = LayerBits(ALL_LAYERS)
    """A set of bits. It sees the entities whose Layers have one of them."""
    target: Reference[Texture | None] = checked(Reference(Texture, " from km.Texture.blank(size)"))
    """A texture that it draws into, and not onto the screen."""
    mode: Choice = Choice(*VIEW_MODES)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.check_range()

    @classmethod
    def orthographic(cls, height: float = 10, near: float = 0.1, far: float = 1000, **more: Any) -> Camera:
        return cls(height=checks.number("Camera.height", height, positive=True), near=near, far=far, **more)

    def check(self, world: World, others: dict[type, Any]) -> None:
        self.check_range()

    def check_range(self) -> None:
        if self.far <= self.near:
            raise checks.refuse("Camera.far", f"greater than near ({self.near:g})", self.far)
        if self.target is not None and not self.target.bitmap.live:
            raise checks.refuse("Camera.target", "a live texture, such as km.Texture.blank(512)", self.target)


class Layers(Component):
    """A set of bits that says which cameras see the meshes of this entity and its descendants. By default it is 1."""

    bits: LayerBits = LayerBits(1)


class OrbitCamera(Component):
    """Keeps the camera facing `target`. Drag to orbit, middle-drag or shift-drag to pan, scroll to zoom."""

    requires = (Transform, Camera)

    target: Vector = Vector()
    spin: Number = Number(0)
    """Radians per second that it turns by itself."""
    left_drag: Flag = Flag(True)
    """Whether the left button orbits, as the right does. Switch it off if the scene needs that button."""


class ArcballCamera(Component):
    """Dragging rolls the scene like a ball under the pointer, with no fixed up. Pan and zoom are an OrbitCamera's."""

    requires = (Transform, Camera)

    target: Vector = Vector()
    left_drag: Flag = Flag(True)


class FlyCamera(Component):
    """W, A, S and D move, E and Q rise and sink, shift hurries, and dragging looks around."""

    requires = (Transform, Camera)

    speed: Number = Number(5, low=0)
    left_drag: Flag = Flag(True)
