"""Slots: small, reused numbers for living entities, by which kernels join tables."""

import numpy as np

from ..core.arrays import Array, grown

NONE = -1


class Slots:
    """Entity ids only ever grow, so arrays are indexed by slot instead. Also holds the tree."""

    def __init__(self) -> None:
        self.of: dict[int, int] = {}
        self.entity = np.full(16, NONE, np.int64)
        self.parent = np.full(16, NONE, np.int64)
        self.children: dict[int, dict[int, None]] = {}
        self.free: list[int] = []
        self.used = 0

    def take(self, entity: int) -> int:
        if self.free:
            slot = self.free.pop()
        else:
            slot, self.used = self.used, self.used + 1
            self.entity = grown(self.entity, self.used, NONE)
            self.parent = grown(self.parent, self.used, NONE)
        self.of[entity], self.entity[slot] = slot, entity
        return slot

    def release(self, entity: int) -> None:
        """Free the slot of an entity that has no children left."""
        self.attach(entity, None)
        slot = self.of.pop(entity)
        self.entity[slot] = NONE
        self.free.append(slot)

    def parent_of(self, entity: int) -> int | None:
        slot = self.parent.item(self.of[entity])
        return None if slot == NONE else int(self.entity.item(slot))

    def attach(self, entity: int, parent: int | None) -> None:
        if (former := self.parent_of(entity)) is not None:
            del self.children[former][entity]
            if not self.children[former]:
                del self.children[former]
        if parent is not None:
            self.children.setdefault(parent, {})[entity] = None
        self.parent[self.of[entity]] = NONE if parent is None else self.of[parent]

    def is_within(self, entity: int, root: int) -> bool:
        """Whether `entity` is `root` or one of its descendants."""
        ancestor: int | None = entity
        if root in self.children:
            while ancestor is not None and ancestor != root:
                ancestor = self.parent_of(ancestor)
        return ancestor == root

    def family(self, root: int) -> list[int]:
        """`root` and its descendants, parents first. A loop, since trees may be very deep."""
        found = [root]
        for entity in found:
            found.extend(self.children.get(entity, ()))
        return found

    def parents(self) -> Array:
        """The parent's slot for every slot that was ever used."""
        return self.parent[: self.used]

    def assign(self, other: "Slots", of: dict[int, int]) -> "Slots":
        """Become a copy of `other`, with a given `of`, which is slow to copy."""
        self.of, self.free, self.used = of, list(other.free), other.used
        self.entity, self.parent = other.entity.copy(), other.parent.copy()
        self.children = {parent: dict(children) for parent, children in other.children.items()}
        return self
