"""The bundled character."""

import functools

import numpy as np

from ...engine.core.color import ColorLike, parse_color
from ...engine.files.model_data import ModelData, Node, SkinData
from ...engine.files.parts import Rgb
from .model import Model


def character(suit: ColorLike = "#f4f1ea", trim: ColorLike = "#f2762e") -> Model:
    """An astronaut 1.7 m tall who faces −Z, with the clips "idle", "walk", "run" and "wave".

    The clips stay on the spot. Each one's `velocity` is the travel at which its feet do not slide.
    """
    return _character(parse_color("suit", suit), parse_color("trim", trim))


@functools.lru_cache(maxsize=16)
def _character(suit: Rgb, trim: Rgb) -> Model:
    from ...assets.character import body, gaits
    from ...assets.character.joints import NAMES, PARENTS, PLACES, offset

    nodes = []
    for name, parent in PARENTS.items():
        x, y, z = offset(name)
        nodes.append(Node(name, NAMES.index(parent) if parent else -1, (x, y, z)))
    inverse_binds = np.tile(np.eye(4), (len(NAMES), 1, 1))
    inverse_binds[:, :3, 3] = [tuple(-PLACES[name]) for name in NAMES]
    skin = SkinData("astronaut", tuple(range(len(NAMES))), inverse_binds)
    return Model(ModelData((*nodes, Node("body", parts=(body.body(suit, trim),), skin=skin)), (skin,), gaits.clips()))
