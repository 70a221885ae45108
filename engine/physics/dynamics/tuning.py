"""How many substeps a step has, and how stiff its contacts and joints are."""

import bisect
import functools
import math
from typing import NamedTuple

import numpy as np

from ...core.arrays import Float32

MAX_PUSH_SPEED = 1.0
"""Overlapping bodies part no faster than this, in m/s."""
MAX_JOINT_SPEED = 20.0

# A light body under a heavy one is a spring that sags with the square of the substep, and rings unless
# it is well damped. So each range of mass ratios has a factor on the substeps, a frequency in cycles
# per substep, and a damping ratio. Stiffer contacts make large stacks shiver; softer ones let them lean.
_MASS_RATIOS = (6, 25, 200)
_CONTACTS = ((1, 0.22, 0.6), (2, 0.13, 3), (4, 0.1, 5), (8, 0.1, 8))
_JOINT_CYCLES, _JOINT_DAMPING_RATIO = 0.3, 1.5


class Softness(NamedTuple):
    """A spring and damper as an implicit Euler step of length h sees them, whatever the masses."""

    rate: Float32
    """The speed at which an error is corrected, for each metre of it."""
    mass_scale: Float32
    """1 would be rigid."""
    inverse_h: Float32
    max_speed: Float32


def softness(hertz: float, damping_ratio: float, h: float, max_speed: float) -> Softness:
    """With k = mω² and c = 2mζω, implicit Euler gives rate = k / (c + hk) and firmness = s / (1 + s),
    where s = h(c + hk) / m."""
    omega = math.tau * hertz
    s = h * omega * (2 * damping_ratio + h * omega)
    rate = omega / (2 * damping_ratio + h * omega)
    return Softness(*np.array((rate, s / (1 + s), 1 / h, max_speed), np.float32))


class Tuning(NamedTuple):
    substeps: int
    h: float
    contacts: Softness
    joints: Softness


def tuning_for(dt: float, substeps: int, mass_ratio: float) -> Tuning:
    return _tuning(dt, substeps, bisect.bisect_left(_MASS_RATIOS, mass_ratio))


@functools.lru_cache(maxsize=32)
def _tuning(dt: float, substeps: int, tier: int) -> Tuning:
    factor, cycles, damping_ratio = _CONTACTS[tier]
    h = dt / (substeps * factor)
    contacts = softness(cycles / h, damping_ratio, h, MAX_PUSH_SPEED)
    return Tuning(substeps * factor, h, contacts, softness(_JOINT_CYCLES / h, _JOINT_DAMPING_RATIO, h, MAX_JOINT_SPEED))
