"""A record for each mesh and material, with ids for geometries and material keys, so that kernels can batch."""

from collections.abc import Hashable
from typing import Generic, TypeVar

import numpy as np

from ..core.arrays import Array, grown, record
from ..geometry.geometry import Geometry
from .material_key import MaterialKey

T = TypeVar("T", bound=Hashable)

MESH = record(
    geometry="i8",
    convex="?",
    solid="?",  # of triangles
    rounded="?",  # it has coarser stand-ins
    translucent="?",
    turned="?",  # its triangles are wound the other way
    deformation="i1",  # of one entity's own record; see skinning/poses.py
    targets="i2",
    joints="i4",
    size="3f4",
    center="3f4",
    half="3f4",
    radius="f4",
)
MATERIAL = record(
    key="i8",
    blends="i1",
    casts_shadow="?",
    shapes_shadow="?",
    views="i4",  # of an impostor
    reach="f4",  # how far its shader moves vertices
    color="4f4",
)
NEVER, IF_FAINT, ALWAYS = range(3)
_BLENDS = {"opaque": NEVER, "cutout": NEVER, "auto": IF_FAINT, "alpha": ALWAYS, "additive": ALWAYS}


class Interner(Generic[T]):
    """Gives equal values the same small number, for as long as some holder has one of them."""

    def __init__(self) -> None:
        self.values: dict[int, T] = {}
        self._numbers: dict[T, int] = {}
        self._held: dict[int, int] = {}
        self._holders: dict[int, int] = {}
        self._free: list[int] = []

    def hold(self, holder: int, value: T) -> int:
        self.release(holder)
        number = self._numbers.get(value)
        if number is None:
            number = self._numbers[value] = self._free.pop() if self._free else len(self.values)
            self.values[number], self._holders[number] = value, 0
        self._held[holder] = number
        self._holders[number] += 1
        return number

    def release(self, holder: int) -> None:
        if (number := self._held.pop(holder, None)) is not None:
            self._holders[number] -= 1
            if not self._holders[number]:
                del self._numbers[self.values.pop(number)]
                self._free.append(number)


class Catalog:
    """A record for each mesh and material. Material 0 is the default; the pool's index i is i + 1."""

    def __init__(self) -> None:
        self.geometries: Interner[Geometry] = Interner()
        self.material_keys: Interner[MaterialKey] = Interner()
        self.meshes: Array = np.zeros(4, MESH)
        self.materials: Array = np.zeros(4, MATERIAL)
        self.deformables_version = 0
        """Goes up whenever a mesh with weights or morph targets is set."""

    def set_mesh(self, index: int, geometry: Geometry, size: tuple[float, float, float]) -> None:
        self.meshes = grown(self.meshes, index + 1)
        mesh, (low, high) = self.meshes[index], geometry.bounds * size
        mesh["geometry"], mesh["convex"] = self.geometries.hold(index, geometry), geometry.convex
        mesh["solid"], mesh["translucent"] = geometry.corners == 3, geometry.translucent
        mesh["rounded"] = bool(geometry.coarser)
        mesh["joints"], mesh["targets"] = geometry.joint_count, len(geometry.morph_targets)
        self.deformables_version += bool(geometry.joint_count or geometry.morph_targets)
        mesh["size"], mesh["center"], mesh["half"] = size, (low + high) / 2, (high - low) / 2
        mesh["radius"] = min(geometry.radius * max(size), np.linalg.norm(high - low) / 2)

    def set_material(self, index: int, key: MaterialKey, color: tuple[float, ...], casts_shadow: bool) -> None:
        """`color` is sRGB, and opacity."""
        self.materials = grown(self.materials, index + 1)
        material = self.materials[index]
        material["key"], material["color"] = self.material_keys.hold(index, key), color
        see_through = key.blend == "auto" and key.texture is not None and key.texture.translucent
        material["blends"] = ALWAYS if see_through else _BLENDS[key.blend]
        material["casts_shadow"], material["shapes_shadow"] = casts_shadow, key.shapes_shadow
        material["views"], material["reach"] = key.sheet[0], key.shader.reach if key.shader else 0
