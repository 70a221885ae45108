"""Small skinned scenes."""

import numpy as np
from scipy.spatial.transform import Rotation

import kinema as km

METHODS = ("rigid", "linear", "dual_quaternion")
RADIUS = 0.25


def tube(length=2.0, resolution=(12, 16), radius=RADIUS):
    """Open, and standing on the origin."""

    def wall(u, v):
        return radius * np.sin(u), v, radius * np.cos(u)

    return km.Mesh.parametric(wall, (0, 2 * np.pi), (0, length), resolution)


def chain(world, joints=3, length=2.0, transform=None):
    positions = np.linspace((0, 0, 0), (0, length, 0), joints)
    root = km.Skeleton.spawn(world, [f"j{number}" for number in range(joints)], None, positions, transform)
    return root, world.get(root, km.Skeleton)


def ramped(mesh, joints=3, length=2.0):
    """Each vertex is shared between the joints below and above it."""
    place = mesh.positions[:, 1].clip(0, length) / length * (joints - 1)
    below = np.minimum(place.astype(int), joints - 2)
    return mesh.with_weights(np.column_stack([below, below + 1]), np.column_stack([below + 1 - place, place - below]))


def limb(world, method="linear", joints=3, mesh=None, transform=None, more=()):
    """Returns the skeleton and the mesh's entity."""
    root, skeleton = chain(world, joints, transform=transform)
    return skeleton, world.spawn(ramped(mesh or tube(), joints), km.Skin(root, method), *more, parent=root)


def joint(world, skeleton, which):
    return world.get(skeleton.joint(which), km.Transform)


def shake(world, skeleton, random, angle=0.6, stretch=0.0):
    for entity in skeleton.joints:
        transform = world.get(entity, km.Transform)
        transform.rotation = Rotation.from_rotvec(random.uniform(-angle, angle, 3)).as_quat()
        transform.scale = random.uniform(1 - stretch, 1 + stretch, 3)


def vertices(world, entity):
    return km.posed_mesh(world, entity).positions


def world_matrix(world, entity):
    linear, position = world.get(entity, km.Transform).world_affine()
    return np.vstack([np.column_stack([linear, position]), (0, 0, 0, 1)])
