"""Reads glTF skins and animations."""

from collections.abc import Sequence

import numpy as np

from ...core.arrays import Array, read_only
from ..model_data import Channel, Clip, Node, SkinData
from ..parts import MAX_COORDINATE
from .accessors import Accessor, Accessors
from .entry import Entry
from .limits import Budget

MAX_SECONDS = 1e9

_FIELDS = {"translation": "position", "rotation": "rotation", "scale": "scale", "weights": "weights"}
_TYPES = {"position": "VEC3", "rotation": "VEC4", "scale": "VEC3", "weights": "SCALAR"}
_INTERPOLATIONS = {"STEP": "step", "LINEAR": "linear", "CUBICSPLINE": "cubic"}


def read_skin(skin: Entry, root: Entry, place_of: dict[int, int], accessors: Accessors, budget: Budget) -> SkinData:
    joints = tuple(place_of[joint.index] for joint in skin.follow_all("joints", root, "nodes"))
    if not joints:
        raise skin.fault("has no joints")
    matrices = np.tile(np.eye(4), (len(joints), 1, 1))
    if "inverseBindMatrices" in skin:
        given = accessors.at(skin, "inverseBindMatrices", ["MAT4"])
        if len(given) < len(joints):
            raise skin.fault(f"has {len(joints):,} joints, but {given.entry.place} has {len(given):,} matrices")
        budget.spend(skin, given.cost(len(joints)), "numbers in vertices and keys")
        matrices[:, :3] = given.floats(np.arange(len(joints))).reshape(-1, 4, 4).swapaxes(1, 2)[:, :3]
        if np.abs(matrices).max() > MAX_COORDINATE:
            raise given.entry.fault(f"holds matrices with numbers past the limit of ±{MAX_COORDINATE:g}")
    return SkinData(skin.name, joints, read_only(matrices))


class Animations:
    """Making one checks the layout and size of every animation, and `clips` then reads their keys."""

    def __init__(
        self, root: Entry, nodes: Sequence[Node], place_of: dict[int, int], accessors: Accessors, budget: Budget
    ) -> None:
        self._root, self._nodes, self._place_of = root, nodes, place_of
        self._accessors, self._budget = accessors, budget
        self._inputs: set[Accessor] = set()
        self._tracks = {
            animation: [self._track(animation, channel) for channel in animation.children("channels")]
            for animation in root.children("animations")
        }

    def clips(self) -> tuple[Clip, ...]:
        times = {given: _times(given) for given in sorted(self._inputs, key=lambda given: given.entry.index)}
        clips = []
        for animation, tracks in self._tracks.items():
            duration = max((float(times[keys][-1]) for keys, _ in tracks), default=0.0)
            channels = tuple(_channel(times[keys], *target) for keys, target in tracks if target)
            clips.append(Clip(animation.name or None, max(duration, 0.0), channels))
        return tuple(clips)

    def _track(self, animation: Entry, channel: Entry) -> tuple[Accessor, tuple[int, str, str, Accessor] | None]:
        """The times of a channel, and what it moves, unless that is outside the scene or an extension's."""
        sampler, target = channel.follow("sampler", animation, "samplers"), channel.child("target")
        keys = self._accessors.at(sampler, "input", ["SCALAR"])
        if not len(keys):
            raise sampler.fault("has no keys", "input")
        if keys not in self._inputs:
            self._inputs.add(keys)
            self._budget.spend(sampler, len(keys), "numbers in vertices and keys")
        if "node" not in target:
            return keys, None
        node = self._place_of.get(target.follow("node", self._root, "nodes").index)
        field = target.choice("path", _FIELDS)
        if node is None or not (each := len(self._nodes[node].weights) if field == "weights" else 1):
            return keys, None
        interpolation = sampler.choice("interpolation", _INTERPOLATIONS, "LINEAR")
        count = len(keys) * each * (3 if interpolation == "cubic" else 1)
        values = self._accessors.at(sampler, "output", [_TYPES[field]], count)
        self._budget.spend(channel, values.cost(count), "numbers in vertices and keys")
        return keys, (node, field, interpolation, values)


def _times(keys: Accessor) -> Array:
    times = keys.floats().ravel()
    if len(wrong := np.flatnonzero(times[1:] < times[:-1])):
        earlier, later = times[wrong[0] : wrong[0] + 2]
        raise keys.entry.fault(f"holds times that must rise, but key {wrong[0] + 1} is {later:g} after {earlier:g}")
    if np.abs(times).max() > MAX_SECONDS:
        raise keys.entry.fault(f"holds times past the limit of ±{MAX_SECONDS:g} seconds")
    return read_only(times)


def _channel(times: Array, node: int, field: str, interpolation: str, output: Accessor) -> Channel:
    values, tangents = output.floats().reshape(len(times), -1), None
    if np.abs(values).max() > MAX_COORDINATE:
        raise output.entry.fault(f"holds keys past the limit of ±{MAX_COORDINATE:g}")
    if interpolation == "cubic":
        triples = values.reshape(len(times), 3, -1)
        values, tangents = triples[:, 1].copy(), read_only(triples[:, ::2].copy())
    if field == "rotation":
        lengths = np.linalg.norm(values.astype(float), axis=1, keepdims=True)
        if not lengths.all():
            raise output.entry.fault(f"must hold unit quaternions, but key {lengths.argmin()} is all zeros")
        values = (values / lengths).astype(np.float32)
    return Channel(node, field, interpolation, times, read_only(values), tangents)
