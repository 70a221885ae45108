"""A model as plain data: a tree of nodes, what they hold, and the clips that move them."""

from dataclasses import dataclass, field

from ..core.arrays import Array
from ..maths.rotations.quat import Quat
from ..maths.vec import Vec3
from .parts import Part, Rgb


@dataclass(frozen=True)
class Lens:
    """A camera. The fields are those of the Camera component."""

    near: float
    far: float
    fov_degrees: float = 45.0
    height: float = 0.0


@dataclass(frozen=True)
class Lamp:
    """A "directional", "point" or "spot" light, in the units of the light components."""

    kind: str
    color: Rgb
    intensity: float
    range: float = 0.0
    inner_degrees: float = 0.0
    outer_degrees: float = 45.0


@dataclass(frozen=True, eq=False)
class SkinData:
    name: str
    joints: tuple[int, ...]
    """Places in `ModelData.nodes`."""
    inverse_binds: Array
    """(joints, 4, 4): from the mesh's space to each joint's, acting on column vectors."""


@dataclass(frozen=True, eq=False)
class Node:
    name: str
    parent: int = -1
    """An earlier place in `ModelData.nodes`, or -1."""
    position: Vec3 = (0.0, 0.0, 0.0)
    rotation: Quat = (0.0, 0.0, 0.0, 1.0)
    scale: Vec3 = (1.0, 1.0, 1.0)
    parts: tuple[Part, ...] = ()
    weights: tuple[float, ...] = ()
    """One for each morph target of its parts."""
    skin: SkinData | None = None
    lens: Lens | None = None
    lamp: Lamp | None = None


@dataclass(frozen=True, eq=False)
class Channel:
    """The keys of one node's "position", "rotation", "scale" or "weights"."""

    node: int
    field: str
    interpolation: str
    """"step", "linear" or "cubic"."""
    times: Array
    """(keys,), in seconds, never falling."""
    values: Array
    """(keys, width). Rotations are unit quaternions (x, y, z, w)."""
    tangents: Array | None = None
    """(keys, 2, width) for "cubic": the rates of change per second into each key and out of it."""


@dataclass(frozen=True, eq=False)
class Clip:
    """An animation. It lasts from time 0 to its last key."""

    name: str | None
    duration: float
    channels: tuple[Channel, ...] = field(repr=False)
    events: tuple[tuple[float, str], ...] = ()
    velocity: Vec3 | None = None
    """Both as in the Clip that an Animator plays."""


@dataclass(frozen=True, eq=False)
class ModelData:
    nodes: tuple[Node, ...]
    """Parents come before their children."""
    skins: tuple[SkinData, ...] = ()
    clips: tuple[Clip, ...] = ()
    ignored_extensions: tuple[str, ...] = ()

    @property
    def joints(self) -> list[int]:
        """The nodes that any skin uses."""
        return sorted({joint for skin in self.skins for joint in skin.joints})
