"""How the viewer shows a skeleton that has no mesh, such as motion capture."""

from dataclasses import dataclass

import numpy as np
from pyglm import glm

from ..components.camera import OrbitCamera
from ..components.material import Material
from ..components.mesh import Mesh
from ..components.skeleton import Skeleton
from ..components.transform import Transform
from ..engine.arrays import Array
from ..engine.files.keyframes import posed
from ..engine.files.posing import world_matrices
from ..engine.texture import Texture
from ..model import Model
from ..systems.animation import play_clips
from ..world import World

_POSES_FOR_FLOOR = 9


@dataclass
class Followed:
    place: glm.vec3


def bone_bounds(model: Model) -> Array:
    """The box of the first pose, moved to the height where the lowest joint mostly is."""
    if not model.data.clips:
        return model.bounds
    clip = model.data.clips[0]
    times = np.linspace(0, clip.duration, _POSES_FOR_FLOOR).tolist()
    poses = np.array([world_matrices(posed(model.data.nodes, clip, time))[:, :3, 3] for time in times])
    box = np.array([poses[0].min(axis=0), poses[0].max(axis=0)])
    box[:, 1] += np.median(poses[..., 1].min(axis=1)) - box[0, 1]
    return box


def add_bones(world: World, root: int, size: float) -> None:
    """A ball at each joint, and a spindle from it to each of its children."""
    corners = [(0, 0, 0), (1, 0, -0.2), (0, 1, -0.2), (-1, 0, -0.2), (0, -1, -0.2), (0, 0, -1)]
    faces = [face for k in range(4) for face in ((0, k + 1, (k + 1) % 4 + 1), (5, (k + 1) % 4 + 1, k + 1))]
    spindle = Mesh(corners, faces).with_normals(0), Material("#f3ecdc")
    ball = Mesh.icosphere(size / 130, 2), Material("#e8763a")
    for joint in world.get(root, Skeleton).joints:
        for child in world.children(joint):
            offset = glm.vec3(world.get(child, Transform).position)
            if (length := glm.length(offset)) > 1e-6 * size:
                bone, width = Transform.looking_at((0, 0, 0), offset), min(length / 7, size / 55)
                bone.scale = width, width, length
                world.spawn(bone, *spindle, parent=joint)
        world.spawn(*ball, parent=joint)


def follow_skeleton(world: World, camera: int, root: int) -> None:
    """Captured actors cross whole rooms, so the camera goes along."""
    skeleton = world.get(root, Skeleton)
    # Some files have a still root above the hips. The first joint that branches is on the body.
    branching = np.flatnonzero(np.bincount(skeleton.parents + 1)[1:] > 1)
    hips = world.get(skeleton.joints[branching[0] if len(branching) else 0], Transform)
    # The first pose is framed tightly, and later ones need room.
    eye = world.get(camera, Transform)
    eye.position += (eye.position - world.get(camera, OrbitCamera).target) * 0.2
    world.add_resource(Followed(glm.vec3(hips.world_position)))

    def follow(world: World, dt: float) -> None:
        followed, place = world.resource(Followed), glm.vec3(hips.world_position)
        shift, followed.place = (place - followed.place) * glm.vec3(1, 0, 1), place
        world.get(camera, Transform).position += shift
        world.get(camera, OrbitCamera).target += shift

    world.add_system(follow, "late", after=play_clips, when_paused=True)


def tiled_floor() -> Material:
    """With the camera moving, only a pattern shows that the actor does."""
    odd = np.indices((400, 400)).sum(axis=0) % 2
    pixels = np.array([(154, 161, 173, 255), (143, 151, 165, 255)], np.uint8)[odd]
    return Material(shading="gouraud", texture=Texture(pixels, filter="nearest"), roughness=1)
