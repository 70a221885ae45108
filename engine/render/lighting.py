"""Lights as renderers see them, and the views from which their shadows are drawn."""

import math
from dataclasses import dataclass, field

import numpy as np

from ..core.arrays import Array
from ..maths.rotations import quat
from ..maths.rotations.constructors import facing
from ..maths.vec import UP
from .quality import Quality
from .render_scene import RenderScene, bounds_of
from .view import View

MAX_LIGHTS = 32
MAX_SUN_MAPS, MAX_LAMP_MAPS = 8, 48
SHADOW_SIZE, LAMP_SHADOW_SIZE = 1536, 768
WIDEST_SPOT = math.radians(65)
"""A spot up to this angle needs one shadow map. A wider one needs a bulb's six."""
SHADOW_BORDER = 3
"""Texels around the edge of a map that only its filter reads."""

_CUBE_FACES = ((1, 0, 0), (-1, 0, 0), (0, 1, 0), (0, -1, 0), (0, 0, 1), (0, 0, -1))


@dataclass
class Light:
    color: Array
    """Linear, times the intensity."""
    direction: Array
    position: Array | None = None
    """None for a sun."""
    attenuation: tuple[float, ...] = (1.0, 0.0, 0.0)
    range: float = 0.0
    shadows: bool = False
    shadow_distance: float = 60.0
    cone: tuple[float, float] | None = None
    """A spot's inner and outer angle."""
    first_map: int = -1
    map_size: int = SHADOW_SIZE
    shadow_views: list[View] = field(default_factory=list)

    @property
    def cone_ramp(self) -> tuple[float, float]:
        """The slope and the offset that take the cosine from its axis to 0 at the outer cone and 1 at the inner."""
        if not self.cone:
            return 0.0, 1.0
        inner, outer = map(math.cos, self.cone)
        slope = 1 / max(inner - outer, 1e-5)
        return slope, -outer * slope


def map_size(sun: bool, quality: Quality) -> int:
    return round((SHADOW_SIZE if sun else LAMP_SHADOW_SIZE) * quality.shadow_size)


def looking(direction: Array | tuple[int, ...]) -> Array:
    x, y, z = direction
    return np.array(quat.to_matrix(facing((x, y, z), UP)))


def shadow_views(light: Light, scene: RenderScene, camera: View) -> list[View]:
    """One view for a sun or a spot, and six for a bulb. There are none if no shadow could be seen."""
    if not light.shadows or not scene.drawables["casts_shadow"].any():
        return []
    if light.position is None:
        return _sun_views(light, scene, camera)
    items = scene.drawables
    far = light.range or float((np.linalg.norm(items["center"] - light.position, axis=1) + items["radius"]).max())
    narrow = light.cone is not None and light.cone[1] <= WIDEST_SPOT
    half = LAMP_SHADOW_SIZE / (LAMP_SHADOW_SIZE - 2 * SHADOW_BORDER)
    half *= math.tan(light.cone[1]) if light.cone and narrow else 1
    faces = [light.direction] if narrow else _CUBE_FACES
    return [View(looking(face), light.position, (half, half), min(0.05, far / 100), far) for face in faces if far]


def _sun_views(light: Light, scene: RenderScene, camera: View) -> list[View]:
    """Cover only where a shadow can both fall and be seen.

    A convex thing casts no shadow on itself, so every shadow that matters is cast by, or falls on,
    one of the others. Leaving out the largest, which is mostly the floor, makes the map far finer.
    """
    items, rotation = scene.drawables, looking(light.direction)
    others = np.ones(len(items), np.bool_)
    largest = items["radius"].argmax()
    others[largest] = not scene.meshes["convex"][items["mesh"][largest]]
    area, casters = bounds_of(scene, others, rotation), bounds_of(scene, items["casts_shadow"], rotation)
    if area is None or casters is None:
        return []

    box = np.array([(x, y, z) for x in area[:, 0] for y in area[:, 1] for z in area[:, 2]]) @ rotation.T
    nearest = max(((box - camera.position) @ camera.forward).min(), camera.near)
    seen = camera.corners(camera.near, min(2 * nearest + light.shadow_distance, camera.far)) @ rotation
    low, high = np.maximum(area[0], seen.min(axis=0))[:2], np.minimum(area[1], seen.max(axis=0))[:2]
    if (high <= low).any():
        return []

    # Sizes come in steps and the centre snaps to whole texels, so edges do not crawl as things move.
    half = 2 ** (math.ceil(4 * math.log2((high - low).max() / 2 * 1.02)) / 4)
    texel = 2 * half / light.map_size
    center = np.round((low + high) / 2 / texel) * texel
    front, back = casters[1, 2] + 0.02 * half, casters[0, 2] - 0.02 * half
    return [View(rotation, rotation @ (*center, front), (half, half), 0.0, front - back, orthographic=True)]
