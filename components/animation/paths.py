"""Travel along a curve."""

import numpy as np

from ...engine.animation.paths import MODES
from ...engine.ecs.component import Component
from ...engine.ecs.fields import Choice, Flag, Internal, Number, Reference
from ...engine.maths.curves import Curve
from ..fields import Direction
from ..transform import Transform


class FollowPath(Component):
    """Moves its entity along a Curve, which lies in the space of the entity's parent."""

    requires = (Transform,)

    path: Reference[Curve | None] = Reference(Curve, ", such as km.Curve.catmull_rom(points)")
    speed: Number = Number(1)
    """In metres per second, whatever the spacing of the curve's points. Below 0 it travels backwards."""
    mode: Choice = Choice(*MODES)
    face_forward: Flag = Flag(True)
    """Whether −Z points the way that it travels, with +Y as near to `up` as it can be."""
    up: Direction = Direction((0, 1, 0))
    distance: Number = Number(0)
    """How far it is from the start of the curve. Set it to jump."""

    returning: Internal = Internal(False, np.bool_)

    @property
    def finished(self) -> bool:
        """Whether it has come to the end, in the mode "once"."""
        if self.mode != "once" or self.path is None:
            return False
        return self.distance <= 0 if self.speed < 0 else self.distance >= self.path.length
