"""The character's joints. At rest none is rotated, and it stands on y = 0 and faces −Z."""

from pyglm import glm

SIDES = {"left": -1, "right": 1}

ANKLE_HEIGHT = 0.1
HEEL, BALL = 0.06, -0.11
"""Where along Z the sole rolls on the ground, from the ankle."""

_TRUNK = [
    ("hips", None, (0, 0.86, 0)),
    ("spine", "hips", (0, 0.96, 0)),
    ("chest", "spine", (0, 1.1, 0)),
    ("neck", "chest", (0, 1.29, 0)),
    ("head", "neck", (0, 1.35, 0)),
    ("antenna", "head", (0.215, 1.54, 0.01)),
]
_RIGHT_SIDE = [
    ("eye", "head", (0.062, 1.51, -0.205)),
    ("shoulder", "chest", (0.07, 1.23, 0)),
    ("upper_arm", "shoulder", (0.225, 1.22, 0)),
    ("forearm", "upper_arm", (0.265, 0.99, 0.01)),
    ("hand", "forearm", (0.285, 0.79, 0)),
    ("thigh", "hips", (0.1, 0.82, 0)),
    # The knee is a little bent, which tells a solver the way that it goes.
    ("shin", "thigh", (0.1, 0.46, -0.012)),
    ("foot", "shin", (0.1, ANKLE_HEIGHT, 0)),
    ("toe", "foot", (0.1, 0, BALL)),
]

PARENTS: dict[str, str | None] = {name: parent for name, parent, _ in _TRUNK}
PLACES = {name: glm.dvec3(*place) for name, _, place in _TRUNK}
for _side, _sign in SIDES.items():
    for _name, _parent, (_x, _y, _z) in _RIGHT_SIDE:
        PARENTS[f"{_side}_{_name}"] = _parent if _parent in PARENTS else f"{_side}_{_parent}"
        PLACES[f"{_side}_{_name}"] = glm.dvec3(_sign * _x, _y, _z)
NAMES = tuple(PARENTS)


def offset(joint: str) -> glm.dvec3:
    """From its parent."""
    parent = PARENTS[joint]
    return PLACES[joint] - PLACES[parent] if parent else glm.dvec3(PLACES[joint])
