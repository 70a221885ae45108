"""The physics settings of a whole world. It is a resource."""

from ...engine.ecs.component import SharedComponent
from ...engine.ecs.fields import Choice, Integer, Vector
from ...engine.physics.soft.integrators import INTEGRATORS
from ...engine.physics.soft.spring_solver import MAX_SUBSTEPS


class Physics(SharedComponent):
    _instead = "set the fields of world.physics"

    gravity: Vector = Vector((0, -9.81, 0))
    substeps: Integer = Integer(4, 1, 256)
    """More make tall stacks stiffer, at a cost in proportion."""
    integrator: Choice = Choice(*INTEGRATORS)
    """How Springs are integrated. It can be changed at any time."""
    spring_substeps: Integer = Integer(0, 0, MAX_SUBSTEPS)
    """0 chooses them for each network of springs, so that h < 2/ω."""
