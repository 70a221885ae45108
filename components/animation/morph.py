"""How much of each morph target a mesh shows."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from ...engine.core import checks
from ...engine.core.arrays import Array, read_only
from ...engine.core.errors import unknown
from ...engine.ecs.component import Component, Declared, stored, world_of
from ...engine.ecs.fields import Field
from ...engine.geometry.deformers import MAX_MORPH_TARGETS
from ..geometry.mesh import Mesh
from ..transform import Transform


class LiveWeights:
    """A Morph's weights, by index or by a target's name. Writes go through to the component."""

    def __init__(self, morph: Morph) -> None:
        self._morph = morph

    def __len__(self) -> int:
        return len(self._morph.names) or len(np.trim_zeros(self._all(), "b"))

    def __iter__(self) -> Iterator[float]:
        return map(float, self._all()[: len(self)])

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        return np.array(self._all()[: len(self)], dtype)

    def __getitem__(self, target: str | int | slice) -> Any:
        return read_only(self._all())[self._place(target)].tolist()

    def __setitem__(self, target: str | int | slice, value: Any) -> None:
        weights = self._all()
        weights[self._place(target)] = checks.finite_array("Morph.weights", value)
        self._morph.weights = weights

    def __repr__(self) -> str:
        return repr(list(self))

    def _all(self) -> Array:
        return np.array(stored(self._morph, "weights"))

    def _place(self, target: str | int | slice) -> int | slice:
        names = self._morph.names
        if isinstance(target, slice):
            return slice(*target.indices(len(self)))
        if not isinstance(target, str):
            index = checks.integer("Morph.weights index", target, -len(self), (len(names) or MAX_MORPH_TARGETS) - 1)
            return index + len(self) * (index < 0)
        if target not in names:
            raise ValueError(unknown("morph target", target, filter(None, names)))
        return names.index(target)


class Weights(Field[LiveWeights, Any]):
    """Any that are not given are 0."""

    shape = (MAX_MORPH_TARGETS,)

    def parse(self, value: Any) -> tuple[float, ...]:
        weights = checks.finite_array(self.label, value)
        if weights.ndim != 1 or len(weights) > MAX_MORPH_TARGETS:
            raise checks.refuse(self.label, f"a list of at most {MAX_MORPH_TARGETS} numbers", value)
        return (*weights.astype(float).tolist(), *(0.0,) * (MAX_MORPH_TARGETS - len(weights)))

    def present(self, stored: Any, component: Declared) -> LiveWeights:
        assert isinstance(component, Morph)
        return LiveWeights(component)


class Morph(Component):
    """Weights for the morph targets of the entity's Mesh, and of its children's if they have no Morph."""

    requires = (Transform,)

    weights: Weights = Weights(())

    @property
    def names(self) -> tuple[str, ...]:
        """Of the targets that it drives. It has none until it is spawned."""
        if (world := world_of(self)) is not None:
            followers = (child for child in world.children(self.entity) if not world.has(child, Morph))
            for entity in (self.entity, *followers):
                if world.has(entity, Mesh) and (names := world.get(entity, Mesh).morph_names):
                    return names
        return ()
