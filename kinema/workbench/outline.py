"""The rows of the inspector's entity tree. Only those on the screen ever cost Python work of their own."""

import numpy as np

from ..components.name import Name
from ..components.physics.joint import Joint
from ..components.render.material import Material
from ..components.transform import Transform
from ..engine.core.arrays import Array
from ..engine.physics.dynamics.joint_solver import JOINT_NAMES
from ..world import World

MAX_LABEL = 80


def tree_rows(world: World, opened: set[int]) -> Array:
    """(n, 2): each entity that shows, oldest first below its parent, and its depth."""
    slots = world.slots
    living = slots.entity[: slots.used]
    waiting, runs = [(np.sort(living[(living >= 0) & (slots.parents() < 0)]), 0)], []
    parents = np.array(sorted(opened & slots.children.keys()), np.int64)
    while waiting:
        siblings, depth = waiting.pop()
        # Siblings are listed in one piece as far as the next that is open.
        ends = np.flatnonzero(np.isin(siblings, parents)) + 1
        if len(ends) and (ends[0] < len(siblings)):
            waiting += [(piece, depth) for piece in reversed(np.split(siblings, ends)) if len(piece)]
            continue
        runs.append(np.stack([siblings, np.full(len(siblings), depth)], 1))
        if len(ends):
            waiting.append((np.sort(np.fromiter(slots.children[int(siblings[-1])], np.int64)), depth + 1))
    return np.concatenate(runs)


def search_rows(world: World, words: str) -> Array:
    """The entities that every word fits: as their number, as part of their Name, or of a component's type."""
    found = np.fromiter(world.slots.of, np.int64)
    for word in words.casefold().split():
        fits = [np.fromiter(group, np.int64) for kind, group in world.registry.members.items() if word in _name(kind)]
        named = [
            entity for entity, name in world.registry.members.get(Name, {}).items() if word in name.text.casefold()
        ]
        number = [int(word)] if word.isdecimal() and len(word) < 19 else []
        found = found[np.isin(found, np.concatenate([np.array(named + number, np.int64), *fits]))]
    return np.stack([np.sort(found), 0 * found], 1)


def label_of(world: World, entity: int) -> str:
    """Its Name, or what it joins, or else its components, with users' own first."""
    if world.has(entity, Name):
        return " ".join(world.get(entity, Name).text[:MAX_LABEL].split())
    if world.has(entity, Joint):
        joint = world.get(entity, Joint)
        return f"Joint: {JOINT_NAMES[joint.kind]}, {joint.a} to {joint.b or 'the world'}"
    kinds = [type(component) for component in world.components(entity)]
    telling = [kind for kind in kinds if kind not in (Transform, Material)] or kinds
    telling.sort(key=lambda kind: kind.__module__.startswith("kinema.components"))
    return ", ".join(kind.__name__ for kind in telling)[:MAX_LABEL]


def ancestors_of(world: World, entity: int) -> set[int]:
    found = set()
    while (parent := world.parent(entity)) is not None:
        found.add(entity := parent)
    return found


def _name(kind: type) -> str:
    return kind.__name__.casefold()
