"""Debug draw: lines, points, meshes and labels, as groups of instances."""

import functools
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..core.arrays import Array
from ..geometry import primitives
from ..geometry.geometry import Geometry
from .instance_groups import InstanceGroup
from .material_key import MaterialKey
from .text import label_texture
from .view import View

MAX_LABEL = 1000
"""Characters."""


class DebugPrimitives(NamedTuple):
    """A batch of lines or of points, in one colour."""

    ends: Array
    """(n, 2, 3) for lines, and (n, 1, 3) for points."""
    color: Array
    """Linear."""
    width: float
    on_top: bool


class Label(NamedTuple):
    text: str
    position: Array
    """A point of the world, or two shares of the viewport, from its top left."""
    color: Array
    size: int


DebugItem = DebugPrimitives | Label | InstanceGroup


def debug_groups(items: list[DebugItem], zoom: float) -> Callable[[View], list[InstanceGroup]]:
    """What draws them for any view. `zoom` multiplies the sizes of lines, points and labels."""
    batches = [item._replace(width=item.width * zoom) for item in items if isinstance(item, DebugPrimitives)]
    labels = [item._replace(size=round(item.size * zoom)) for item in items if isinstance(item, Label)]
    fixed = [item for item in items if isinstance(item, InstanceGroup)] + line_groups(batches)
    return lambda view: fixed + point_groups(batches, view) + label_groups(labels, view)


def mesh_group(geometry: Geometry, size: tuple[float, ...], color: Array, opacity: float) -> InstanceGroup:
    instance = np.zeros((1, 4, 4), np.float32)
    instance[0, :3, :3], instance[0, 3] = np.diag(size), (*color, opacity)
    return InstanceGroup(geometry, MaterialKey("unlit", fog=False, double_sided=True), instance, opacity < 1)


def line_groups(batches: list[DebugPrimitives]) -> list[InstanceGroup]:
    """Every line is an instance of the one from the origin to +X, so those of one width are one draw call."""
    alike: dict[tuple[float, bool], list[DebugPrimitives]] = {}
    for batch in batches:
        if batch.ends.shape[1] == 2:
            alike.setdefault((batch.width, batch.on_top), []).append(batch)
    groups = []
    for (width, on_top), members in alike.items():
        ends, instances = _gathered(members)
        instances[:, :3, 0], instances[:, :3, 3] = ends[:, 1] - ends[:, 0], ends[:, 0]
        material_key = MaterialKey("unlit", fog=False, line_width=width, on_top=on_top)
        groups.append(InstanceGroup(_unit_line(), material_key, instances, False))
    return groups


def point_groups(batches: list[DebugPrimitives], view: View) -> list[InstanceGroup]:
    """Every point is a disc that faces the view. It comes forward by its width, to show on the surface it marks."""
    groups = []
    for on_top in (False, True):
        if members := [batch for batch in batches if batch.ends.shape[1] == 1 and batch.on_top == on_top]:
            ends, instances = _gathered(members)
            pixels = np.repeat([member.width for member in members], [len(member.ends) for member in members])
            share, offsets = (pixels * 2 * view.half_size[1] / view.pixels)[:, None], ends[:, 0] - view.position
            if view.orthographic:
                offsets, widths = offsets - view.forward * share, share
            else:
                offsets = offsets / (1 + share)
                widths = share * np.abs(offsets @ view.forward)[:, None]
            instances[:, :3, :3], instances[:, :3, 3] = view.rotation * widths[:, None], view.position + offsets
            groups.append(InstanceGroup(_unit_disc(), MaterialKey("unlit", fog=False, on_top=on_top), instances, False))
    return groups


def _gathered(batches: list[DebugPrimitives]) -> tuple[Array, Array]:
    """All their ends, and an instance for each that has only its colour yet."""
    ends = np.concatenate([batch.ends for batch in batches])
    instances = np.zeros((len(ends), 4, 4), np.float32)
    instances[:, 3, :3] = np.repeat([batch.color for batch in batches], [len(batch.ends) for batch in batches], axis=0)
    instances[:, 3, 3] = 1
    return ends, instances


def label_groups(labels: list[Label], view: View) -> list[InstanceGroup]:
    """Each label is a quad just beyond the near plane, whose texels fall exactly on pixels."""
    groups, depth = [], view.near + 1e-3 * min(view.far - view.near, 1e3 * view.near)
    per_pixel = 2 * view.half_size[1] / view.pixels
    middle = np.array(view.half_size) / per_pixel
    for label in labels:
        if len(label.position) == 2:
            center = 2 * middle * (label.position[0], 1 - label.position[1])
        else:
            x, y, z = (label.position - view.position) @ view.rotation
            if not view.near <= -z <= view.far:
                continue
            center = np.array([x, y]) / (per_pixel * (1 if view.orthographic else -z)) + middle
        texture = label_texture(label.text, label.size)
        half = np.array(texture.size) / 2
        # A centred label often lies half way between two pixels, where the last bits must not decide.
        pixel = np.round(np.round(center - half, 3))
        step = per_pixel * (1 if view.orthographic else depth)
        instance = np.ones((1, 4, 4), np.float32)
        instance[0, :3, :3], instance[0, 3, :3] = view.rotation * (*(2 * half * step), 1), label.color
        instance[0, :3, 3] = view.position + view.rotation @ (*(pixel + half - middle) * step, -depth)
        material_key = MaterialKey("unlit", fog=False, texture=texture, on_top=True)
        groups.append(InstanceGroup(primitives.quad(), material_key, instance, True))
    return groups


@functools.cache
def _unit_line() -> Geometry:
    return Geometry([(0, 0, 0), (1, 0, 0)], None, mode="lines")


@functools.cache
def _unit_disc() -> Geometry:
    angles = np.linspace(0, 2 * np.pi, 16, endpoint=False)
    return Geometry(np.stack([np.cos(angles), np.sin(angles), 0 * angles], 1) / 2, None, mode="triangle_fan")
