"""Models read from files."""

import os
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path

import numpy as np

from ...components.animation.animator import Animator
from ...components.animation.clip import Clip
from ...components.animation.morph import Morph
from ...components.animation.track import Track
from ...components.geometry.mesh import Mesh
from ...components.transform import Transform
from ...engine.animation.skinning.rig import distinct_names
from ...engine.core import checks
from ...engine.core.arrays import Array, read_only
from ...engine.core.errors import AssetError, located, unknown
from ...engine.ecs.world import World
from ...engine.files.model_data import Channel, ModelData, Node
from ...engine.files.posing import Placement, place, posed, world_matrices
from ...engine.files.rigging import Rigging
from ...engine.geometry.deformers import MAX_MORPH_TARGETS
from ...engine.maths import linalg
from .spawning import spawn_nodes


def target_names(data: ModelData) -> dict[int, str]:
    """A name of its own for each joint and each node that a clip moves. Joints have theirs from `joint_positions`."""
    moved = sorted({channel.node for clip in data.clips for channel in clip.channels})
    nodes = list(dict.fromkeys([*data.joints, *moved]))
    return dict(zip(nodes, distinct_names([data.nodes[node].name for node in nodes]), strict=True))


def named_clips(data: ModelData, names: dict[int, str]) -> tuple[Clip, ...]:
    clips = []
    for clip in data.clips:
        # Of two channels for one field, the later counts.
        channels = {(channel.node, channel.field): channel for channel in clip.channels}.values()
        tracks = [_track(channel, names[channel.node]) for channel in channels]
        clips.append(Clip(clip.name, tracks, clip.duration, events=clip.events, velocity=clip.velocity))
    return tuple(clips)


def _track(channel: Channel, target: str) -> Track:
    return Track(
        channel.field,
        channel.times,
        channel.values[:, :MAX_MORPH_TARGETS],
        target=target,
        component=Morph if channel.field == "weights" else Transform,
        interpolation=channel.interpolation,
        tangents=None if channel.tangents is None else channel.tangents[..., :MAX_MORPH_TARGETS],
    )


SUFFIXES = (".obj", ".gltf", ".glb", ".bvh")


class Model:
    """The contents of a model file. It can be spawned many times, in any world."""

    _instead = "call its spawn(world)"

    def __init__(self, data: ModelData, placements: list[Placement] | None = None) -> None:
        self.data = data
        self._placements = place(data.nodes) if placements is None else placements
        self._cameras = [index for index, node in enumerate(data.nodes) if node.lens]

    @property
    def triangle_count(self) -> int:
        """A mesh counts once for each node that shows it."""
        return sum(len(placed.geometry.triangles) for placed in self._placements)

    @property
    def joint_count(self) -> int:
        return len(self.data.joints)

    @cached_property
    def clips(self) -> tuple[Clip, ...]:
        """Their tracks name the nodes, so they also play on any other model whose joints have those names."""
        return named_clips(self.data, self._targets)

    @property
    def names(self) -> list[str]:
        """Of the nodes that have one, parents first."""
        return [node.name for node in self.data.nodes if node.name]

    @property
    def cameras(self) -> list[str]:
        """The names of the nodes that hold a camera."""
        return [self.data.nodes[index].name for index in self._cameras]

    @cached_property
    def bounds(self) -> Array:
        """The lowest and the highest corner, in the default pose. A model without meshes has its bones'."""
        if self.data.skins and not self._placements:
            places = world_matrices(self.data.nodes)[:, :3, 3]
            return read_only(np.array([places.min(axis=0), places.max(axis=0)]))
        # One part at a time, since a forest may be far larger than its one tree.
        corners = np.array([placed.bounds() for placed in self._placements] or np.zeros((1, 2, 3)))
        return read_only(np.array([corners[:, 0].min(axis=0), corners[:, 1].max(axis=0)]))

    def vertices(self, clip: str | int | None = None, time: float = 0) -> Array:
        """(n, 3), in the model's own space: in the default pose, or at a time in a clip."""
        placements = self._placements if clip is None else place(self._pose(clip, time))
        return np.ascontiguousarray(np.concatenate([np.zeros((0, 3)), *(placed.vertices() for placed in placements)]))

    def joint_positions(self, clip: str | int | None = None, time: float = 0) -> dict[str, Array]:
        """In the model's own space. A joint without a name of its own gets its number added."""
        nodes = self._pose(clip, time)
        names = distinct_names([nodes[joint].name for joint in self.data.joints])
        return dict(zip(names, world_matrices(nodes)[self.data.joints, :3, 3], strict=True))

    def mesh(self) -> Mesh:
        """All its triangles as one mesh, in the default pose and without materials."""
        positions, triangles, first = [np.zeros((0, 3))], [np.zeros((0, 3), int)], 0
        for placed in self._placements:
            if placed.geometry.corners == 3:
                winding = -1 if linalg.determinant(placed.matrix[:3, :3]) < 0 else 1
                positions.append(placed.vertices())
                triangles.append(placed.geometry.indices[:, ::winding] + first)
                first += len(positions[-1])
        return Mesh(np.concatenate(positions), np.concatenate(triangles))

    def spawn(
        self,
        world: World,
        transform: Transform | None = None,
        parent: int | None = None,
        *,
        lights: bool = True,
        camera: str | int | None = None,
    ) -> int:
        """Add the model's nodes to a world, below a root entity, which holds the Animator and is returned.

        Its cameras are inactive, except the one that `camera` picks from `cameras` by name or index.
        """
        active = None if camera is None else self._cameras[_pick("camera", camera, self.cameras)]
        rigging, clips = self._rigging, self.clips
        root = world.spawn(transform or Transform(), parent=parent)
        entities = spawn_nodes(world, root, self.data.nodes, rigging, lights, active)
        world.add(root, Animator(clips, targets={name: entities[node] for node, name in self._targets.items()}))
        return root

    @cached_property
    def _targets(self) -> dict[int, str]:
        return target_names(self.data)

    @cached_property
    def _rigging(self) -> Rigging:
        return Rigging(self.data)

    def _pose(self, clip: str | int | None, time: float) -> Sequence[Node]:
        if clip is None:
            return self.data.nodes
        chosen = self.data.clips[_pick("clip", clip, [each.name for each in self.data.clips])]
        return posed(self.data.nodes, chosen, checks.number("time", time))

    def __repr__(self) -> str:
        return f"<Model of {self.triangle_count} triangles>"


def _pick(kind: str, wanted: str | int, names: Sequence[str | None]) -> int:
    if isinstance(wanted, str):
        if wanted not in names:
            raise ValueError(unknown(kind, wanted, filter(None, names)))
        return names.index(wanted)
    if checks.integer(kind, wanted) >= len(names):
        raise ValueError(f"{kind} is {wanted}, but the model has {len(names) or 'none'}")
    return int(wanted)


def load_model(path: str | os.PathLike[str], *, scene: str | int | None = None) -> Model:
    """Read an OBJ, glTF, GLB or BVH file, with its materials and textures. `scene` picks one of a glTF file's."""
    path = Path(path)
    suffix = path.suffix.lower()
    if scene is not None and not isinstance(scene, str):
        scene = checks.integer("scene", scene)
    if suffix in (".gltf", ".glb"):
        from ...engine.files.gltf.reader import read_gltf

        return Model(*read_gltf(path, scene))
    if suffix not in SUFFIXES and os.path.isfile(path):
        cause = f"cannot read {path.suffix or 'such'} files; a model is one of {', '.join(SUFFIXES)}"
        raise AssetError(located(path, None, cause))
    if scene is not None:
        raise ValueError(f"scene is for glTF files, and {path} is not one")
    if suffix == ".bvh":
        from ...engine.files.bvh.reader import read_bvh

        return Model(read_bvh(path))
    from ...engine.files.obj.reader import read_obj

    return Model(ModelData(tuple(Node(part.surface.name, parts=(part,)) for part in read_obj(path))))
