"""Kinds of field that several components have."""

from typing import Any

import numpy as np

from ..engine.core import checks
from ..engine.core.arrays import Array
from ..engine.ecs.fields import Integer, Vector

ALL_LAYERS = 2**32 - 1


class LayerBits(Integer):
    """A set of up to 32 layers."""

    def __init__(self, default: int) -> None:
        super().__init__(default, 0, ALL_LAYERS)


class Direction(Vector):
    """A vector that is kept at length 1."""

    def parse(self, value: Any) -> tuple[float, float, float]:
        return checks.direction(self.label, value)

    def parse_many(self, values: Any) -> Array:
        array = super().parse_many(values)
        if array.shape[-1:] != (3,) or not array.any(axis=-1).all():
            raise checks.refuse(self.label, "whole vectors of non-zero length", values)
        return np.asarray(array / np.linalg.norm(array, axis=-1, keepdims=True))
