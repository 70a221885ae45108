"""What the render stage hands from system to system, and in the end to a renderer."""

from dataclasses import dataclass, field
from typing import Protocol

import numpy as np

from ..arrays import Array
from .draw_list import DrawList
from .drawables import Scenery
from .lighting import Light
from .view import View


@dataclass
class RenderStats:
    """Counts over all scene passes of the latest render, shadows included."""

    draw_calls: int = 0
    instances: int = 0
    triangles: int = 0
    culled: int = 0
    """Entities with a mesh that the camera did not see."""

    def count(self, draw_lists: list[DrawList]) -> None:
        calls = [call for draw_list in draw_lists for call in draw_list.calls]
        self.draw_calls, self.instances = len(calls), sum(call.count for call in calls)
        self.triangles = sum(call.count * len(call.geometry.indices) for call in calls)


class Renderer(Protocol):
    def begin(self, frame: "Frame") -> None: ...
    def draw_shadows(self, frame: "Frame") -> None: ...
    def draw_opaque(self, frame: "Frame") -> None: ...
    def draw_transparent(self, frame: "Frame") -> None: ...
    def finish(self, frame: "Frame") -> None: ...


@dataclass
class Frame:
    size: tuple[int, int] = (640, 360)
    samples: int = 4
    renderer: Renderer | None = None
    lag: float = 0.0
    """The fraction of the latest fixed step that has not happened yet at the moment being drawn."""
    background: tuple[float, ...] = (0.0, 0.0, 0.0)
    ambient: Array = field(default_factory=lambda: np.zeros(3))
    lights: list[Light] = field(default_factory=list)
    """Suns first."""
    shadow_lists: list[DrawList] = field(default_factory=list)
    """One for each shadow view, in the order of the lights."""
    scenery: Scenery = field(init=False)
    view: View = field(init=False)
    draw_list: DrawList = field(init=False)
