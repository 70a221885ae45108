"""Impostors: pictures that stand in for a mesh or a model, far more cheaply."""

from typing import Any

import numpy as np

from ..components.geometry.mesh import Mesh
from ..components.render.camera import Camera
from ..components.render.material import Billboard, Material
from ..components.transform import Transform
from ..engine.core import checks
from ..engine.core.arrays import Array
from ..engine.core.errors import GraphicsError
from ..engine.core.texture import Texture
from ..engine.render.render_scene import bounds_of
from ..systems.files.model import Model
from ..systems.render.pictures import render
from ..systems.render.render_scene import current_render_scene
from ..world import World


def impostor(
    subject: Mesh | Model | World, material: Material | None = None, *, views: int = 8, size: int = 128
) -> tuple[Mesh, Material, Billboard]:
    """The components of an upright billboard that looks like `subject` from all around.

    A World is photographed whole, in its own light. `size` is the height of each view in pixels.
    """
    views, size = checks.integer("views", views, 1, 32), checks.integer("size", size, 4, 512)
    world = _staged(subject, material)
    scene = current_render_scene(world)
    everything = np.ones(len(scene.drawables), np.bool_)
    turns = [Transform(rotation=(0, np.sin(half), 0, np.cos(half))) for half in np.arange(views) * np.pi / views]
    boxes = [bounds_of(scene, everything, np.array(turn.world_affine()[0])) for turn in turns]
    if boxes[0] is None or not np.ptp(boxes[0][:, 1]):
        raise ValueError("subject must have something to draw, and some height")
    (low, high), radius = boxes[0][:, 1], float(np.abs(np.array(boxes)[:, :, ::2]).max())
    # A clear border keeps each view from bleeding into the next.
    middle, height = (low + high) / 2, (high - low) * 1.04
    columns = int(np.clip(np.ceil(size * 2.1 * radius / height), 4, 512))
    half_width = max(columns / size * height / 2, 1.05 * radius)
    height = 2 * half_width * size / columns

    before, pictures = world.snapshot(), []
    try:
        world.sky.show_environment, world.sky.fog = False, None
        for turn in turns:
            turn.position = -turn.forward * (2 * half_width + height) + (0, middle, 0)
            world.spawn(turn, Camera.orthographic(height, height / 2, 4 * half_width + 2 * height))
            pictures.append(_cut_out(world, (columns, size)))
    finally:
        world.restore(before)

    quad = Mesh.quad((2 * half_width, height))
    mesh = Mesh(quad.positions + np.array((0, middle, 0)), quad.indices, quad.normals, quad.uvs)
    texture = Texture(_bled(np.hstack(pictures)), wrap="clamp")
    return mesh, Material(shading="unlit", texture=texture, blend="cutout", cutoff=0.4, views=views), Billboard(True)


def _staged(subject: Any, material: Material | None) -> World:
    if isinstance(subject, World):
        return subject
    world = World()
    if isinstance(subject, Model):
        subject.spawn(world)
    elif isinstance(subject, Mesh):
        world.spawn(subject, material or Material())
    else:
        raise checks.refuse("subject", "a km.Mesh, a km.Model or a km.World", subject)
    return world


def _cut_out(world: World, size: tuple[int, int]) -> Array:
    """On black a pixel is αc, and on white αc + 1 − α."""
    pictures = []
    for world.background in ("black", "white"):
        try:
            picture = render(world, size)
        except GraphicsError:
            picture = render(world, size, "raster")
        pictures.append(picture[..., :3] / 255)
    alpha = (1 - (pictures[1] - pictures[0]).mean(axis=2, keepdims=True)).clip(0, 1)
    return np.concatenate([(pictures[0] / alpha.clip(1e-3)).clip(0, 1), alpha], axis=2)


def _bled(pixels: Array) -> Array:
    """Give clear pixels the colour of the nearest solid one, so that filtering leaves no dark rim."""
    from scipy.ndimage import distance_transform_edt

    rows, columns = distance_transform_edt(pixels[..., 3] < 0.2, return_distances=False, return_indices=True)
    return np.concatenate([pixels[rows, columns, :3], pixels[..., 3:]], axis=2)
