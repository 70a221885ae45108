"""What several test files use."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
from hypothesis import strategies

import kinema as km

ROOT = Path(__file__).parents[1]
G = 9.81

seeds = strategies.integers(0, 2**32 - 1)


def environment(**changes):
    """For a child process: this checkout on the path, and no display."""
    hidden = ("DISPLAY", "WAYLAND_DISPLAY")
    return {k: v for k, v in os.environ.items() if k not in hidden} | {"PYTHONPATH": str(ROOT)} | changes


def python(*arguments, cwd=None, timeout=300, **changes):
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, cwd=cwd, env=environment(**changes), timeout=timeout)


def position(world, entity):
    return np.array(world.get(entity, km.Transform).world_affine()[1])


def velocity(world, entity):
    return np.array(world.get(entity, km.RigidBody).velocity, float)


def spin(world, entity):
    return np.array(world.get(entity, km.RigidBody).angular_velocity, float)


def ball(world, at, radius=0.5, friction=0.5, restitution=0, **body):
    return world.spawn(
        km.Transform(at), km.RigidBody(**body), km.Collider.sphere(radius, friction=friction, restitution=restitution)
    )


def front_camera(world, height=4):
    """Orthographic, looking along −Z at the origin, on black."""
    world.background = "black"
    return world.spawn(km.Transform((0, 0, 10)), km.Camera.orthographic(height))


def middle(image):
    return image[image.shape[0] // 2, image.shape[1] // 2, :3].astype(int)


def linear(pixel):
    c = np.asarray(pixel) / 255
    return np.where(c <= 0.04045, c / 12.92, ((c + 0.055) / 1.055) ** 2.4)


CUBE_CORNERS = np.indices((2, 2, 2)).reshape(3, -1).T - 0.5


def box(world, at, size=1, rotation=(0, 0, 0, 1), friction=0.5, **body):
    return world.spawn(km.Transform(at, rotation), km.RigidBody(**body), km.Collider.box(size, friction=friction))


def terrain(height=lambda x, z: 0 * x, cells=16, size=16):
    """A square mesh of cells × cells × 2 triangles."""
    z, x = (np.indices((cells + 1, cells + 1)).reshape(2, -1) / cells - 0.5) * size
    corner = (np.arange(cells)[:, None] * (cells + 1) + np.arange(cells)).reshape(-1, 1)
    triangles = corner + np.array((0, cells + 1, 1, 1, cells + 1, cells + 2))
    return km.Mesh(np.stack([x, height(x, z), z], 1), triangles.ravel())


def upness(world, entity):
    return world.get(entity, km.Transform).up.y


def sun(world, towards, intensity=1, **more):
    """The only light, standing in the direction `towards`."""
    world.sky.ambient = 0
    return world.spawn(km.Transform.looking_at(towards, (0, 0, 0)), km.DirectionalLight("white", intensity, **more))


def unlit(color="white", **more):
    return km.Material(color, "unlit", **more)


def light_at_middle(world):
    """In linear light. The size is odd, so that the middle pixel lies on the camera's axis."""
    return linear(middle(km.render(world, (65, 65), samples=1)))


def unit(vector):
    return np.array(vector, float) / np.linalg.norm(vector)
