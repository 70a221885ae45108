"""Culling, sorting and batching: from drawables and a view to a list of draw calls, without OpenGL."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ..animation.skinning.poses import DEFORMATION_BITS, NO_POSES, Poses
from ..core.arrays import Array, Record, record
from ..core.color import to_linear
from ..geometry.geometry import Geometry
from ..maths import affine, mat
from ..maths.vec import UP, along, dot, length, unit, wide
from ..native.jit import inline, kernel
from .billboards import Eye, facing, nearest_view, towards
from .catalog import Catalog
from .material_key import MaterialKey
from .render_scene import RenderScene
from .view import View

CROWD_SHADOW_DETAIL, _FEW_CASTERS = 0.25, 16
"""Shadows are filtered, so many casters need less detail than the map could show. The corners of a few would show."""

_RUN = record(first="i4", count="i4", shape="i4", material_key="i4", mirrored="?", transparent="?", pixels="f4")
_TRANSPARENT = 1 << 62
_SLOT_BITS = 29
_CURVE_STEPS = 1024
_LINEAR = to_linear(np.arange(_CURVE_STEPS + 2) / _CURVE_STEPS).astype(np.float32)


class DrawCall(NamedTuple):
    geometry: Geometry
    material_key: MaterialKey
    first: int
    count: int  # type: ignore[assignment]
    """It draws `instances[first : first + count]`."""
    mirrored: bool
    transparent: bool
    deformation: int = 0
    """How its instances are skinned and morphed, as in skinning/poses.py."""

    @property
    def style(self) -> MaterialKey:
        """The released name of `material_key`."""
        return self.material_key


@dataclass(frozen=True)
class DrawList:
    """Opaque calls come first, and then transparent ones from back to front."""

    view: View
    calls: list[DrawCall]
    instances: Array
    """(n, 4, 4): three rows of a world matrix, and a linear colour with its opacity."""
    slots: Array
    """-1 for an instance that is no entity."""
    depths: Array
    """How far each instance lies beyond the near plane."""
    poses: Poses = NO_POSES


def build_draw_list(
    scene: RenderScene,
    catalog: Catalog,
    view: View,
    height: float,
    shadow: bool = False,
    sort: bool = True,
    cull: bool = True,
) -> DrawList:
    """`height` is the picture's, in pixels. For a `shadow` only casters are listed.

    Without `sort`, transparent things come in the order of their slots. Without `cull`, everything is listed,
    and at a depth of 0.
    """
    keys, visible = np.empty(len(scene.drawables), np.int64), np.empty(len(scene.drawables), np.int32)
    depths = np.empty(len(keys), np.float32)
    count = _cull(scene, view.planes * cull, shadow, keys, visible, depths, depths.view(np.int32))
    if not sort:
        keys[keys >= _TRANSPARENT] &= _TRANSPARENT | (1 << _SLOT_BITS) - 1
    order = keys[:count].argsort()

    instances, slots = np.empty((count, 4, 4), np.float32), np.empty(count, np.int32)
    runs = np.empty(count, _RUN)
    lens = (height / 2 / view.half_size[1], float(view.near), view.eye)
    runs = runs[: _batch(scene, order, visible, depths, lens, shadow, _LINEAR, instances, slots, runs)]
    geometries, material_keys = catalog.geometries.values, catalog.material_keys.values
    calls = []
    for first, size, shape, material_key, mirrored, transparent, _, pixels, *_ in runs.tolist():
        number, deformation = divmod(shape, 1 << DEFORMATION_BITS)
        share = CROWD_SHADOW_DETAIL if shadow and size > _FEW_CASTERS else 1
        geometry = _detail_for(geometries[number], pixels * share)
        calls.append(DrawCall(geometry, material_keys[material_key], first, size, mirrored, transparent, deformation))
    calls = [_from_both_sides(call) if call.geometry.two_sided else call for call in calls]
    return DrawList(view, calls, instances, slots, depths[order], scene.poses)


def without_instancing(draw_list: DrawList) -> DrawList:
    """A call for each entity. What is no entity, such as an emitter's particles, stays together."""
    calls: list[DrawCall] = []
    for call in draw_list.calls:
        places = range(call.first, call.first + call.count)
        of_entities = (draw_list.slots[places.start : places.stop] >= 0).any()
        calls += [call._replace(first=place, count=1) for place in places] if of_entities else [call]
    return replace(draw_list, calls=calls)


def _from_both_sides(call: DrawCall) -> DrawCall:
    return call._replace(material_key=replace(call.material_key, double_sided=True))


def _detail_for(geometry: Geometry, pixels: float) -> Geometry:
    """A call is drawn in the detail that its largest instance needs, so that it stays one call."""
    return next((plain for limit, plain in reversed(geometry.coarser) if pixels < limit), geometry)


@inline
def _group(scene: RenderScene, item: Record, shadow: bool) -> tuple[int, int]:
    """The shape, which is a geometry and how it is deformed, and the material key."""
    plain = shadow and not scene.materials[item.material].shapes_shadow
    material_key = scene.materials[0 if plain else item.material].key
    mesh = scene.meshes[item.mesh]
    return mesh.geometry << DEFORMATION_BITS | mesh.deformation, material_key


@kernel
def _cull(
    scene: RenderScene,
    planes: Array,
    shadow: bool,
    keys: Array,
    visible: Array,
    depths: Array,
    depth_bits: Array,
) -> int:
    """List what is in view, each with a key to sort by. The bits of positive floats sort as they do."""
    count = 0
    for index, item in enumerate(scene.drawables):
        center, inside = wide(item.center), item.casts_shadow or not shadow
        for plane in planes:
            inside &= dot(wide(plane), center) + plane[3] >= -item.radius
        if not inside:
            continue
        visible[count], depths[count] = index, dot(wide(planes[2]), center) + planes[2, 3]
        bits = np.int64(depth_bits[count])
        bits = (bits if bits >= 0 else -(bits & 0x7FFFFFFF)) + (1 << 31)
        if item.transparent:
            keys[count] = _TRANSPARENT | ((1 << 32) - bits) << _SLOT_BITS | item.slot
        else:
            # Near things first, roughly, so that the depth test spares shading what they hide.
            shape, material_key = _group(scene, item, shadow)
            keys[count] = ((material_key << 25 | shape) << 1 | item.mirrored) << 16 | bits >> 16
        count += 1
    return count


@inline
def _linear(curve: Array, srgb: float) -> float:
    place = min(max(srgb, 0.0), 1.0) * _CURVE_STEPS
    below = int(place)
    return float(curve[below] + (curve[below + 1] - curve[below]) * (place - below))


@inline
def _set_back(instance: Array, matrix: Array, half: Array, light: Eye) -> None:
    """Move a caster away from the light. Its shadow stays put, but its facets no longer shade a finer copy."""
    linear, origin = affine.load(matrix)
    x, y, z = mat.transpose(linear)
    depth = 0.25 * min(half[0] * length(x), half[1] * length(y), half[2] * length(z))
    instance[0, 3], instance[1, 3], instance[2, 3] = along(origin, unit(towards(light, origin), UP), -depth)


@kernel
def _batch(
    scene: RenderScene,
    order: Array,
    visible: Array,
    depths: Array,
    lens: tuple[float, float, Eye],
    shadow: bool,
    curve: Array,
    instances: Array,
    slots: Array,
    runs: Array,
) -> int:
    """Write the instances in order, and start a new run wherever one differs from the one before."""
    zoom, near, eye = lens
    count, current = 0, (-1, -1, False, False)
    for place, chosen in enumerate(order):
        item = scene.drawables[visible[chosen]]
        size, color = scene.meshes[item.mesh].size, scene.materials[item.material].color
        instance, matrix = instances[place], scene.matrices[item.slot]
        for row in range(3):
            for column in range(3):
                instance[row, column] = matrix[row, column] * size[column]
            instance[row, 3] = matrix[row, 3]
            instance[3, row] = _linear(
                curve, color[row] * (1.0 if item.tint < 0 else scene.tint_colors[item.tint, row])
            )
        instance[3, 3] = color[3] * (1.0 if item.tint < 0 else scene.tint_opacities[item.tint])
        slots[place] = item.slot
        if item.billboard:
            pose = affine.load(matrix)
            affine.store(instance, (mat.scale_columns(facing(pose, item.billboard, eye), wide(size)), pose[1]))
            instance[3, 3] += 2 * nearest_view(pose, scene.materials[item.material].views, eye)
        if shadow and scene.meshes[item.mesh].rounded:
            _set_back(instance, matrix, scene.meshes[item.mesh].half, eye)

        shape, material_key = _group(scene, item, shadow)
        if (shape, material_key, item.mirrored, item.transparent) != current:
            current = (shape, material_key, item.mirrored, item.transparent)
            run, count = runs[count], count + 1
            run.shape, run.material_key, run.mirrored, run.transparent = current
            run.first, run.count, run.pixels = place, 0, 0.0
        run = runs[count - 1]
        distance = 1.0 if eye[2] else max(depths[chosen] + near - item.radius, near)
        run.count, run.pixels = run.count + 1, max(run.pixels, zoom * item.radius / distance)
    return count
