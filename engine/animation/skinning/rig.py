"""The unchanging part of a skeleton, which all its copies share."""

import hashlib
from collections.abc import Sequence
from typing import Any

import numpy as np

from ...core import checks
from ...core.arrays import Array, read_only
from ...core.asset import Asset
from ...core.errors import unknown
from ...geometry.deformers import MAX_JOINTS
from ...maths import linalg, portable


class Rig(Asset):
    """Immutable. Parents come before their children, and a joint without one has -1."""

    def __init__(self, names: Sequence[str], parents: Sequence[str | int | None], inverse_binds: Any) -> None:
        self.names = checked_names(names)
        self.numbers = {name: number for number, name in enumerate(self.names)}
        if not hasattr(parents, "__len__") or len(parents) != len(self.names):
            raise checks.refuse("parents", f"a list with one entry for each of the {len(self.names)} joints", parents)
        self.parents = read_only(np.array([self._parent(*pair) for pair in enumerate(parents)], np.int64))

        matrices = np.array(checks.finite_array("inverse_binds", inverse_binds), float, order="C")
        if matrices.shape != (len(self.names), 4, 4):
            raise ValueError(f"inverse_binds must have the shape ({len(self.names)}, 4, 4), not {matrices.shape}")
        self.inverse_binds = read_only(matrices)
        """From the mesh's space to each joint's, acting on column vectors."""
        self.bind_positions: Array = read_only(
            -(portable.matmul(linalg.pseudoinverse(matrices[:, :3, :3]), matrices[:, :3, 3:]))[..., 0]
        )
        """Where each joint lies in the mesh's space."""
        self.digest = hashlib.sha256(ascii(self.names).encode() + self.parents.tobytes() + matrices.tobytes()).digest()

    def number(self, joint: str | int) -> int:
        """A joint's place, from its name or its place. A negative one counts from the end."""
        if not isinstance(joint, str):
            return checks.integer("joint", joint, -len(self.names), len(self.names) - 1) % len(self.names)
        if joint not in self.numbers:
            raise ValueError(unknown("joint", joint, self.names))
        return self.numbers[joint]

    def _parent(self, child: int, parent: str | int | None) -> int:
        if isinstance(parent, str) and parent not in self.numbers:
            raise ValueError(f"parents names {unknown('joint', parent, self.names)}")
        number = self.numbers[parent] if isinstance(parent, str) else -1 if parent is None else parent
        if checks.integer("parents", number, -1) >= child:
            raise ValueError(f"parents must come before their children, but {self.names[child]!r} has {parent!r}")
        return int(number)

    def __repr__(self) -> str:
        return f"<Rig of {len(self.names)} joints>"


def checked_names(names: Sequence[str]) -> tuple[str, ...]:
    if isinstance(names, str) or not hasattr(names, "__len__") or not 0 < len(names) <= MAX_JOINTS:
        raise checks.refuse("names", f"a list of 1 to {MAX_JOINTS:,} strings", names)
    seen: set[str] = set()
    for name in names:
        if not isinstance(name, str):
            raise checks.refuse("names", "strings", name)
        if name in seen:
            raise ValueError(f"names must all differ, but {name!r} comes twice")
        seen.add(name)
    return tuple(map(str, names))


def distinct_names(names: Sequence[str]) -> list[str]:
    """A joint without a name of its own gets its number added."""
    taken: dict[str, None] = {}
    for number, name in enumerate(names):
        while not name or name in taken:
            name = f"{name or 'joint'}.{number}"
        taken[name] = None
    return list(taken)
