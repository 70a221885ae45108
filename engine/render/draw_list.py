"""Culling, sorting and batching: from drawables and a view to a list of draw calls, without OpenGL."""

from dataclasses import dataclass, replace
from typing import Annotated, NamedTuple

import numpy as np

from ..animation.skinning.poses import DEFORMATION_BITS, NO_POSES, Poses
from ..core.arrays import Array, Float32s, Float32s3D, Float64s2D, Int32s, Int64s, Record, record
from ..core.color import to_linear
from ..geometry.geometry import Geometry
from ..maths import affine, mat
from ..maths.vec import UP, along, dot, length, unit, wide
from ..native.jit import inline, kernel
from .billboards import Eye, facing, nearest_view, towards
from .catalog import Catalog
from .material_key import MaterialKey
from .render_scene import RenderScene
from .view import NEAR_PLANE, View

CROWD_SHADOW_DETAIL, _FEW_CASTERS = 0.25, 16
"""Shadows are filtered, so many casters need less detail than the map could show. The corners of a few would show."""

# A sort key's fields, from the highest bits down:
#   opaque:       material key | shape | mirrored | coarse depth
#   transparent:  the flag | depth, reversed | slot
_SHAPE_BITS, _MIRRORED_BITS, _COARSE_DEPTH_BITS = 25, 1, 16
_DEPTH_BITS, _SLOT_BITS = 32, 29
_TRANSPARENT_FLAG = 1 << 62
_SLOT_MASK = (1 << _SLOT_BITS) - 1
_FLOAT_SIGN = 1 << 31

_RUN = record(first="i4", count="i4", shape="i4", material_key="i4", pixels="f4", mirrored="?", transparent="?")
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


class _Visible(NamedTuple):
    """A row for each drawable that survives culling."""

    drawables: Int32s
    sort_keys: Int64s
    depths: Float32s
    depth_bits: Int32s
    """The depths, read as integers."""


class _Batches(NamedTuple):
    instances: Float32s3D
    slots: Int32s
    runs: Annotated[Array, _RUN]
    """Each becomes a draw call."""


class _Projection(NamedTuple):
    pixels_per_unit: float
    """At a distance of 1."""
    near: float
    eye: Eye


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
    most = len(scene.drawables)
    keys, depths = np.empty(most, np.int64), np.empty(most, np.float32)
    visible = _Visible(np.empty(most, np.int32), keys, depths, depths.view(np.int32))
    count = _cull(scene, view.planes if cull else 0 * view.planes, shadow, visible)
    if not sort:
        keys[keys >= _TRANSPARENT_FLAG] &= _TRANSPARENT_FLAG | _SLOT_MASK
    order = keys[:count].argsort()

    batches = _Batches(np.empty((count, 4, 4), np.float32), np.empty(count, np.int32), np.empty(count, _RUN))
    projection = _Projection(height / 2 / view.half_size[1], float(view.near), view.eye)
    runs = batches.runs[: _batch(scene, visible, order, projection, shadow, batches)]
    geometries, material_keys = catalog.geometries.values, catalog.material_keys.values
    calls = []
    for first, size, shape, material_key, pixels, mirrored, transparent, *_ in runs.tolist():
        number, deformation = divmod(shape, 1 << DEFORMATION_BITS)
        share = CROWD_SHADOW_DETAIL if shadow and size > _FEW_CASTERS else 1
        geometry = _detail_for(geometries[number], pixels * share)
        call = DrawCall(geometry, material_keys[material_key], first, size, mirrored, transparent, deformation)
        calls.append(_from_both_sides(call) if geometry.two_sided else call)
    return DrawList(view, calls, batches.instances, batches.slots, depths.take(order), scene.poses)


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
    for limit, coarser in reversed(geometry.coarser):
        if pixels < limit:
            return coarser
    return geometry


@inline
def _pack(high: int, low: int, low_bits: int) -> int:
    return high << low_bits | low


@inline
def _sortable(float_bits: int) -> int:
    """An unsigned number that sorts as the float32 with these bits does. Positive floats sort as their bits do."""
    return (float_bits if float_bits >= 0 else -(float_bits & (_FLOAT_SIGN - 1))) + _FLOAT_SIGN


@inline
def _group(scene: RenderScene, item: Record, shadow: bool) -> tuple[int, int]:
    """The shape, which is a geometry and how it is deformed, and the material key."""
    plain = shadow and not scene.materials[item.material].shapes_shadow
    material_key = scene.materials[0 if plain else item.material].key
    mesh = scene.meshes[item.mesh]
    return _pack(mesh.geometry, mesh.deformation, DEFORMATION_BITS), material_key


@kernel
def _cull(scene: RenderScene, planes: Float64s2D, shadow: bool, visible: _Visible) -> int:
    """List what is in view, each with a key to sort by."""
    count = 0
    for index, item in enumerate(scene.drawables):
        center, inside = wide(item.center), item.casts_shadow or not shadow
        for plane in planes:
            inside &= dot(wide(plane), center) + plane[3] >= -item.radius
        if not inside:
            continue
        visible.drawables[count] = index
        visible.depths[count] = dot(wide(planes[NEAR_PLANE]), center) + planes[NEAR_PLANE, 3]
        depth = _sortable(visible.depth_bits[count])
        if item.transparent:
            key = _TRANSPARENT_FLAG | _pack((1 << _DEPTH_BITS) - depth, item.slot, _SLOT_BITS)
        else:
            shape, material_key = _group(scene, item, shadow)
            key = _pack(_pack(material_key, shape, _SHAPE_BITS), item.mirrored, _MIRRORED_BITS)
            # Near things first, roughly, so that the depth test spares shading what they hide.
            key = _pack(key, depth >> (_DEPTH_BITS - _COARSE_DEPTH_BITS), _COARSE_DEPTH_BITS)
        visible.sort_keys[count] = key
        count += 1
    return count


@inline
def _linear(srgb: float) -> float:
    place = min(max(srgb, 0.0), 1.0) * _CURVE_STEPS
    below = int(place)
    return float(_LINEAR[below] + (_LINEAR[below + 1] - _LINEAR[below]) * (place - below))


@inline
def _set_back(instance: Array, matrix: Array, half: Array, light: Eye) -> None:
    """Move a caster away from the light. Its shadow stays put, but its facets no longer shade a finer copy."""
    linear, origin = affine.load(matrix)
    x, y, z = mat.transpose(linear)
    depth = 0.25 * min(half[0] * length(x), half[1] * length(y), half[2] * length(z))
    instance[0, 3], instance[1, 3], instance[2, 3] = along(origin, unit(towards(light, origin), UP), -depth)


@kernel
def _batch(
    scene: RenderScene, visible: _Visible, order: Int64s, projection: _Projection, shadow: bool, batches: _Batches
) -> int:
    """Write the instances in order, and start a new run wherever one differs from the one before."""
    (instances, slots, runs), (pixels_per_unit, near, eye) = batches, projection
    _, _, orthographic = eye
    count, current = 0, (-1, -1, False, False)
    for place, chosen in enumerate(order):
        item = scene.drawables[visible.drawables[chosen]]
        size, color = scene.meshes[item.mesh].size, scene.materials[item.material].color
        instance, matrix = instances[place], scene.matrices[item.slot]
        for row in range(3):
            for column in range(3):
                instance[row, column] = matrix[row, column] * size[column]
            instance[row, 3] = matrix[row, 3]
            instance[3, row] = _linear(color[row] * (1.0 if item.tint < 0 else scene.tint_colors[item.tint, row]))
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
        distance = 1.0 if orthographic else max(visible.depths[chosen] + near - item.radius, near)
        run.count, run.pixels = run.count + 1, max(run.pixels, pixels_per_unit * item.radius / distance)
    return count
