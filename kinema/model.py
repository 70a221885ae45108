"""Models read from files."""

import os
from pathlib import Path

import numpy as np

from .components.material import Material
from .components.mesh import Mesh
from .components.transform import Transform
from .engine.arrays import Array
from .engine.ecs.world import World
from .engine.errors import AssetError, located, unknown
from .engine.files.parts import Part


class Model:
    """The contents of a model file. It can be spawned many times, in any world."""

    def __init__(self, parts: list[Part]) -> None:
        self._parts = parts
        self.joint_count = 0
        self.clips: tuple[()] = ()

    @property
    def triangle_count(self) -> int:
        return sum(len(part.geometry.indices) for part in self._parts)

    @property
    def bounds(self) -> Array:
        """The lowest and the highest corner."""
        vertices = self.vertices()
        return np.array([vertices.min(axis=0), vertices.max(axis=0)]) if len(vertices) else np.zeros((2, 3))

    def vertices(self, clip: str | int | None = None, time: float = 0) -> Array:
        """(n, 3), in the model's own space."""
        self._check_clip(clip)
        return np.concatenate([np.zeros((0, 3)), *(part.geometry.positions for part in self._parts)])

    def joint_positions(self, clip: str | int | None = None, time: float = 0) -> dict[str, Array]:
        self._check_clip(clip)
        return {}

    def mesh(self) -> Mesh:
        """All its triangles as one mesh, without materials."""
        firsts = np.cumsum([0, *(len(part.geometry.positions) for part in self._parts)])
        triangles = [part.geometry.indices + first for part, first in zip(self._parts, firsts, strict=False)]
        return Mesh(self.vertices(), np.concatenate([np.zeros((0, 3), int), *triangles]))

    def spawn(self, world: World, transform: Transform | None = None, parent: int | None = None) -> int:
        """Add the model to a world. Returns its root, which has a child for each material."""
        root = world.spawn(transform or Transform(), parent=parent)
        for part in self._parts:
            surface = part.surface
            material = Material(
                surface.color,
                opacity=surface.opacity,
                texture=surface.texture,
                roughness=surface.roughness,
                metallic=surface.metallic,
                emissive=surface.emissive,
                # OBJ does not say which side is the front, and exporters disagree.
                double_sided=True,
            )
            world.spawn(Mesh.of(part.geometry), material, parent=root)
        return root

    def _check_clip(self, clip: str | int | None) -> None:
        if clip is not None:
            raise ValueError(unknown("clip", clip, ()))

    def __repr__(self) -> str:
        return f"<Model of {self.triangle_count} triangles>"


def load_model(path: str | os.PathLike[str]) -> Model:
    """Read a Wavefront OBJ file, with its materials and textures."""
    from .engine.files.obj import read_obj

    path = Path(path)
    if path.suffix.lower() != ".obj" and path.is_file():
        raise AssetError(located(path, None, f"cannot read {path.suffix or 'such'} files; a model is an .obj file"))
    return Model(read_obj(path))
