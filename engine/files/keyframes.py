"""Finds the pose that a clip gives a model's nodes at one time."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..arrays import Array
from .model_data import Channel, Clip, Node


def posed(nodes: Sequence[Node], clip: Clip, time: float) -> list[Node]:
    result = list(nodes)
    for channel in clip.channels:
        change: dict[str, Any] = {channel.field: tuple(sample(channel, time).tolist())}
        result[channel.node] = replace(result[channel.node], **change)
    return result


def sample(channel: Channel, time: float) -> Array:
    """A channel's value. Before its first key and after its last, it holds still."""
    key = int(np.searchsorted(channel.times, np.float64(time), side="right")) - 1
    start: Array = channel.values[max(key, 0)].astype(float)
    if key < 0 or key == len(channel.times) - 1 or channel.interpolation == "step":
        return start
    end = channel.values[key + 1].astype(float)
    began, ends = channel.times[key : key + 2].tolist()
    t = (time - began) / (ends - began)
    if channel.tangents is None:
        return _slerp(start, end, t) if channel.field == "rotation" else start + (end - start) * t

    # A cubic Hermite curve. The tangents are per second, and t runs from 0 to 1.
    leaving, arriving = channel.tangents[[key, key + 1], [1, 0]].astype(float) * (ends - began)
    value: Array = start + (end - start) * t * t * (3 - 2 * t) + (leaving * (1 - t) - arriving * t) * t * (1 - t)
    if channel.field != "rotation":
        return value
    return value / length if (length := math.hypot(*value)) else start


def _slerp(start: Array, end: Array, t: float) -> Array:
    """Turn at a steady rate, the short way round."""
    cosine = float(start @ end)
    angle = math.acos(min(abs(cosine), 1.0))
    shares = (math.sin((1 - t) * angle), math.sin(t * angle)) if angle > 1e-6 else (1 - t, t)
    value = start * shares[0] + end * math.copysign(shares[1], cosine)
    return value / math.hypot(*value)
