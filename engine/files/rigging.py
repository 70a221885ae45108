"""Turns a model's skins into rigs, and its parts into geometries that carry their weights and morph targets."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..animation.skinning.rig import Rig, distinct_names
from ..core.arrays import Array
from ..geometry.deformers import MAX_INFLUENCES, MAX_MORPH_TARGETS, heaviest
from ..geometry.geometry import Geometry
from .model_data import ModelData, Node, SkinData
from .parts import Part, Surface
from .posing import deform


class RiggedPart(NamedTuple):
    geometry: Geometry
    surface: Surface
    rig: int | None
    """A place in `Rigging.rigs`, if it is skinned."""


class Rigging:
    """The first rig has every joint. A skin that binds a shared joint in another pose gets a rig of its own."""

    def __init__(self, data: ModelData) -> None:
        self.rigs: list[tuple[Rig, list[int]]] = []
        """Each with the node of each of its joints."""
        self._places: dict[SkinData, tuple[int, Array]] = {}
        self._geometries: dict[object, Geometry] = {}
        self._add_rigs(data)
        self.parts = [[self._rigged(part, node) for part in node.parts] for node in data.nodes]
        """Of each node."""

    def _add_rigs(self, data: ModelData) -> None:
        if not (nodes := data.joints):
            return
        names = distinct_names([data.nodes[node].name for node in nodes])
        parents, number_of = _joint_parents(data.nodes, nodes), {node: number for number, node in enumerate(nodes)}
        shared, bound = np.tile(np.eye(4), (len(nodes), 1, 1)), np.zeros(len(nodes), bool)
        binds = [shared]
        for skin in data.skins:
            numbers = np.array([number_of[node] for node in skin.joints], int)
            if (shared[numbers] == skin.inverse_binds)[bound[numbers]].all():
                shared[numbers], bound[numbers], self._places[skin] = skin.inverse_binds, True, (0, numbers)
            else:
                self._places[skin] = len(binds), numbers
                binds.append(shared.copy())
                binds[-1][numbers] = skin.inverse_binds
        self.rigs = [(Rig(names, parents, matrices), nodes) for matrices in binds]

    def _rigged(self, part: Part, node: Node) -> RiggedPart:
        skin, frozen = node.skin if part.influences else None, node.weights[MAX_MORPH_TARGETS:]
        if not skin and not part.targets:
            return RiggedPart(part.geometry, part.surface, None)
        if (key := (part, skin, frozen)) not in self._geometries:
            geometry = part.geometry
            if any(frozen):
                # Targets past the limit stay at their default weights.
                geometry = deform(replace(part, targets=part.targets[MAX_MORPH_TARGETS:]), frozen, None)
            geometry = geometry.with_morph_targets(part.targets[:MAX_MORPH_TARGETS])
            if skin and part.influences:
                joints, weights = heaviest(part.influences.joints, part.influences.weights, MAX_INFLUENCES)
                geometry = geometry.with_weights(self._places[skin][1][joints], weights)
            geometry.faceted = part.faceted
            self._geometries[key] = geometry
        return RiggedPart(self._geometries[key], part.surface, self._places[skin][0] if skin else None)


def _joint_parents(nodes: Sequence[Node], joints: list[int]) -> list[int]:
    """The nearest joint above each, as a place in `joints`. Other nodes may lie between the two."""
    number_of, above = {node: number for number, node in enumerate(joints)}, list[int]()
    for node in nodes:
        above.append(-1 if node.parent < 0 else number_of.get(node.parent, above[node.parent]))
    return [above[node] for node in joints]
