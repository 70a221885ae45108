"""The keys of one field."""

from __future__ import annotations

import hashlib
from typing import Any

import numpy as np

from ...engine.animation.clips.easing import EASES
from ...engine.animation.clips.layout import INTERPOLATIONS
from ...engine.core import checks
from ...engine.core.arrays import Array, read_only
from ...engine.core.asset import Asset
from ..transform import Transform
from .animated_fields import is_discrete, key_values


class Frozen(Asset):
    """Its constructor fills in `__dict__`, and nothing changes it after."""

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"a {type(self).__name__} cannot change; make a new one")


class Track(Frozen):
    """Values of one component's field at given times, in seconds.

    `target` is the Name of a descendant of the Animator's entity, or None for that entity itself.
    Cubic keys pass smoothly through their neighbours, unless `tangents` gives each key's rate of
    change per second, or a pair of them: into it and out of it. `ease` paces each stretch between keys.
    """

    field: str
    times: Array
    values: Array
    """(keys, width). Rotations are unit quaternions (x, y, z, w)."""
    target: str | None
    component: type
    interpolation: str
    tangents: Array | None
    """(keys, 2, width) for cubic keys."""
    ease: str
    turns: bool
    """Whether the values are rotations."""

    def __init__(
        self,
        field: str,
        times: Any,
        values: Any,
        *,
        target: str | None = None,
        component: type = Transform,
        interpolation: str = "linear",
        tangents: Any = None,
        ease: str = "linear",
    ) -> None:
        if target is not None and not isinstance(target, str):
            raise checks.refuse("Track.target", "a name or None", target)
        checks.choice("interpolation", interpolation, INTERPOLATIONS)
        checks.choice("ease", ease, EASES)
        seconds = checks.finite_array("Track.times", times).astype(float)
        if seconds.ndim != 1 or not len(seconds) or (np.diff(seconds) < 0).any():
            raise checks.refuse("Track.times", "one or more times that never fall", times)
        keys, turns = key_values(component, field, values)
        if len(keys) != len(seconds):
            raise ValueError(f"Track.values has {len(keys)} values for {len(seconds)} times")
        if tangents is not None and interpolation != "cubic":
            raise ValueError(f"Track.tangents are for interpolation='cubic', not {interpolation!r}")
        interpolation, slopes = "step" if is_discrete(component, field) else interpolation, None
        if interpolation == "cubic" and tangents is None:
            keys = _same_side(keys) if turns else keys
            slopes = _smooth_tangents(seconds, keys)
        elif interpolation == "cubic":
            slopes = _given_tangents(tangents, keys)
        vars(self).update(field=field, target=target, component=component, interpolation=interpolation, ease=ease)
        digest = hashlib.sha256(ascii((field, target, component.__name__, interpolation, ease, turns)).encode())
        for name, array in (("times", seconds), ("values", keys), ("tangents", slopes)):
            vars(self)[name] = None if array is None else read_only(array)
            digest.update(b"" if array is None else array.tobytes())
        vars(self).update(turns=turns, digest=digest.digest())

    def __repr__(self) -> str:
        whose = "" if self.target is None else f" of {self.target!r}"
        return f"<Track of {len(self.times)} keys for {self.component.__name__}.{self.field}{whose}>"


def _same_side(quaternions: Array) -> Array:
    """q and −q are one rotation, and a curve goes the short way only between those that are near."""
    flips = np.where((quaternions[1:] * quaternions[:-1]).sum(axis=1) < 0, -1, 1)
    aligned: Array = quaternions * np.cumprod([1, *flips])[:, None]
    return aligned


def _smooth_tangents(times: Array, keys: Array) -> Array:
    """Catmull-Rom: the slope from the key before to the key after. Keys that end as they began form a ring."""
    numbers = np.arange(len(times))
    before, after = np.maximum(numbers - 1, 0), np.minimum(numbers + 1, len(times) - 1)
    rise, run = keys[after] - keys[before], (times[after] - times[before])[:, None]
    if np.allclose(keys[0], keys[-1], rtol=1e-9, atol=1e-12):
        rise[[0, -1]], run[[0, -1]] = rise[0] + rise[-1], run[0] + run[-1]
    slopes = np.divide(rise, run, out=np.zeros_like(rise), where=run > 1e-12)
    return np.stack([slopes, slopes], axis=1)


def _given_tangents(tangents: Any, keys: Array) -> Array:
    given, (count, width) = checks.finite_array("Track.tangents", tangents).astype(float), keys.shape
    if given.shape[:1] != (count,) or given.size not in (keys.size, 2 * keys.size):
        raise ValueError(f"Track.tangents must have the shape {keys.shape} or {(count, 2, width)}, not {given.shape}")
    return np.broadcast_to(given.reshape(count, -1, width), (count, 2, width)).copy()
