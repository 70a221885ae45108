"""The frame and its render views: what the render stage hands from system to system, and then to a renderer."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

import numpy as np

from ..core.arrays import Array
from ..core.texture import Texture
from .draw_list import DrawList
from .environment import Environment
from .instance_groups import InstanceGroup
from .lighting import Light
from .quality import FULL, Quality
from .render_scene import RenderScene
from .view import View

VIEW_MODES = ("shaded", "wireframe", "normals", "uvs", "depth")
TONE_MAPPINGS = ("none", "filmic", "reinhard")
SMALLEST_BLOOM_LEVEL = 6
"""Pixels. Halving down to a fixed size gives bloom the same share of a picture of any size."""


@dataclass
class RenderStats:
    """Counts over all scene passes of the latest render, shadows included."""

    draw_calls: int = 0
    instances: int = 0
    triangles: int = 0
    culled: int = 0
    """Entities with a mesh that the main camera did not see."""

    def count(self, draw_lists: list[DrawList]) -> None:
        calls = [call for draw_list in draw_lists for call in draw_list.calls]
        self.draw_calls, self.instances = len(calls), sum(call.count for call in calls)
        self.triangles = sum(call.count * len(call.geometry.triangles) for call in calls)


class ViewFog(NamedTuple):
    """Fog, with a linear colour."""

    kind: str
    start: float
    density: float
    color: Array


class PostProcess(NamedTuple):
    """The settings of bloom, exposure and tone mapping."""

    tone_mapping: str = "none"
    exposure: float = 1.0
    bloom: float = 0.0
    bloom_threshold: float = 1.0

    @property
    def needed(self) -> bool:
        return self.tone_mapping != "none" or self.exposure != 1 or self.bloom > 0


@dataclass
class ViewEnvironment:
    """The background, ambient light, environment map, fog and post-processing that the views of a frame share."""

    background: tuple[float, ...] = (0.0, 0.0, 0.0)
    ambient: Array = field(default_factory=lambda: np.zeros(3))
    map: Environment | None = None
    map_light: float = 1.0
    sky_blur: float | None = None
    """None if the environment map is not shown."""
    fog: ViewFog | None = None
    post_process: PostProcess = field(default_factory=PostProcess)


@dataclass(eq=False)
class RenderView:
    """What one camera sees, and where that goes."""

    view: View
    corner: tuple[int, int]
    size: tuple[int, int]
    """Both are in pixels, from the top left."""
    scene: RenderScene
    draw_list: DrawList
    layers: int
    mode: str = "shaded"
    target: Texture | None = None
    lights: list[Light] = field(default_factory=list)
    unculled: DrawList | None = None
    """For a ray tracer: every entity on its layers, in view or not, in its finest detail."""

    @property
    def middle_depth(self) -> float:
        """The distance that the depth mode shows as mid-grey."""
        depths = self.draw_list.depths
        return max(float(np.median(depths)), 0) + self.view.near if self.mode == "depth" and len(depths) else 0.0


class GroupSource(NamedTuple):
    """Makes things to draw that are not entities, for any view whose camera has one of its layers."""

    groups: Callable[[View], list[InstanceGroup]]
    layers: int = 1


class Renderer(Protocol):
    def begin(self, frame: "Frame") -> None: ...
    def draw_shadows(self, frame: "Frame") -> None: ...
    def draw_textures(self, frame: "Frame") -> None: ...
    def draw_opaque(self, frame: "Frame") -> None: ...
    def draw_transparent(self, frame: "Frame") -> None: ...
    def finish(self, frame: "Frame") -> None: ...


@dataclass
class Frame:
    size: tuple[int, int] = (640, 360)
    samples: int = 4
    quality: Quality = FULL
    renderer: Renderer | None = None
    traced: bool = False
    """Whether the renderer traces rays, and so needs no shadow maps but all that is out of view."""
    lag: float = 0.0
    """The fraction of the latest fixed step that has not happened yet at the moment being drawn."""
    time: float = 0.0
    gpu_ms: dict[str, float] = field(default_factory=dict)
    """Where a renderer puts the time of each pass, once it knows."""
    debug_scale: float = 1.0
    """Debug lines and labels grow with the window's panels."""
    environment: ViewEnvironment = field(default_factory=ViewEnvironment)
    sources: list[GroupSource] = field(default_factory=list)
    """The list is emptied after each frame."""
    render_views: list[RenderView] = field(default_factory=list)
    """Oldest camera first."""
    overlay: RenderView | None = None
    """What is drawn over the finished picture, such as the HUD."""
    sun_maps: list[DrawList] = field(default_factory=list)
    lamp_maps: list[DrawList] = field(default_factory=list)
    """What casts a shadow in each map."""

    @property
    def screen_views(self) -> list[RenderView]:
        """The first is the main camera's."""
        return [render_view for render_view in self.render_views if render_view.target is None]
