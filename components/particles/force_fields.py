"""Fields that move particles. On an emitter's entity, one acts on that emitter alone; on any other, on all."""

from ...engine.ecs.component import Component
from ...engine.ecs.fields import Integer, Number, Vector
from ...engine.maths.noise.hashing import WORD
from ..fields import Direction, LayerBits
from ..transform import Transform


class Attractor(Component):
    """Accelerates particles towards its Transform, by `strength` / r² when they are far. A negative one repels."""

    requires = (Transform,)

    strength: Number = Number(10)
    radius: Number = Number(0.5, low=1e-6)
    """Inside about this distance, the pull fades to nothing."""
    layer: LayerBits = LayerBits(1)


class Vortex(Component):
    """Carries particles anticlockwise around an axis through its Transform."""

    requires = (Transform,)

    angular_speed: Number = Number(2, -1e6, 1e6)
    """On the axis. At a distance r it is (1 + (r / radius)²)^(−falloff / 2) times this."""
    radius: Number = Number(1, low=1e-6)
    falloff: Number = Number(1, 0, 16)
    """0 turns like a wheel, 1 like a galaxy, and 2 like water at a drain."""
    inflow: Number = Number(0, -100, 100)
    """In 1/s: how fast the distance from the axis decays. It falls off as the turning does."""
    axis: Direction = Direction((0, 1, 0))
    layer: LayerBits = LayerBits(1)


class Turbulence(Component):
    """Carries particles along `km.noise.curl`, which stirs them without gathering them anywhere."""

    speed: Number = Number(0.5, -1e6, 1e6)
    size: Number = Number(1, low=1e-6)
    """The width of an eddy."""
    drift: Vector = Vector((0, 0.5, 0))
    """The velocity of the pattern itself."""
    seed: Integer = Integer(0, 0, WORD)
    layer: LayerBits = LayerBits(1)
