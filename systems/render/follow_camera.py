"""Moves the cameras that follow an entity, each on a spring arm."""

import math

from pyglm import glm

from ...components.physics.collider import Collider, placed_shapes
from ...components.physics.rigid_body import RigidBody, body_of
from ...components.render.camera import Camera
from ...components.render.follow_camera import STEEPEST_DEGREES, FollowCamera
from ...components.transform import Transform
from ...engine.ecs.component import stored
from ...engine.ecs.schedule import only_with
from ...engine.ecs.world import World
from ...engine.maths import elementary, portable
from ...engine.maths.rotations.constructors import facing
from ...engine.maths.vec import UP, Vec3, add, along, neg, scale, sub
from ...engine.physics.character.nearby_shapes import PIECE, Nearby
from ...engine.physics.character.spring_arm import cast_spring_arm
from ...engine.physics.workspace import Workspace
from ...engine.platform.input.state import Input
from ..physics.character import INITIAL_PIECE_CAPACITY
from ..physics.queries import Filter
from ..ui.handles import HeldHandle
from .camera_controls import ZOOM_PER_NOTCH
from .cameras import pixel_box

DEGREES_PER_PIXEL = 0.2
STICK_DEGREES_PER_SECOND = 150
NEAREST, FARTHEST = 1.0, 50.0
"""The limits of the wheel's zoom."""


def aim_follow_camera(world: World, entity: int, follow: FollowCamera) -> None:
    """Stand in place from the start, so that a picture taken before any step is right."""
    _follow(world, world.get(entity, Transform), world.get(entity, Camera), follow, 0.0)
    follow.snap()


@only_with(FollowCamera)
def follow_targets(world: World, dt: float) -> None:
    """A camera whose target is gone stays where it is."""
    for _, (transform, camera, follow) in world.query(Transform, Camera, FollowCamera):
        if camera.active and not camera.target and follow.sensitivity and not world.has_resource(HeldHandle):
            _turn(world.input, follow, dt)
        if world.has(follow.target, Transform):
            _follow(world, transform, camera, follow, dt)


def _turn(keys: Input, follow: FollowCamera, dt: float) -> None:
    turn = keys.vector("right_stick") * glm.vec2(1, -1) * (STICK_DEGREES_PER_SECOND * dt)
    if keys.capture_mouse or keys.held("mouse_right") or (follow.left_drag and keys.held("mouse_left")):
        turn += keys.mouse_motion * DEGREES_PER_PIXEL
    if turn.x or turn.y:
        follow.yaw_degrees -= turn.x * follow.sensitivity
        pitch = follow.pitch_degrees + turn.y * follow.sensitivity
        follow.pitch_degrees = min(max(pitch, -STEEPEST_DEGREES), STEEPEST_DEGREES)
    if keys.wheel:
        zoomed = follow.distance * elementary.power(ZOOM_PER_NOTCH, min(max(keys.wheel * follow.sensitivity, -20), 20))
        follow.distance = min(max(zoomed, min(NEAREST, follow.distance)), max(FARTHEST, follow.distance))


def _follow(world: World, transform: Transform, camera: Camera, follow: FollowCamera, dt: float) -> None:
    root = _drawn_position(world, follow.target)
    goal = add(root, stored(follow, "offset"))
    focus = _trail(follow, goal, world.dt) if follow.settled else goal
    yaw, pitch = math.radians(follow.yaw_degrees), math.radians(follow.pitch_degrees)
    back = (
        elementary.sin(yaw) * elementary.cos(pitch),
        elementary.sin(pitch),
        elementary.cos(yaw) * elementary.cos(pitch),
    )
    pivot, free = _clear_of_walls(world, camera, follow, root, focus, scale(back, follow.distance))

    # It comes in at once, or it would show the inside of the wall, but it goes out gently.
    arm_length = free * follow.distance
    if follow.settled and follow.recovery and follow.arm_length < arm_length:
        arm_length += (follow.arm_length - arm_length) * elementary.exp(-dt / follow.recovery)
    follow.goal, follow.focus, follow.arm_length, follow.settled = goal, focus, arm_length, True
    transform.world_position = along(pivot, back, arm_length)
    if world.parent(transform.entity) is None:
        transform.rotation = facing(neg(back), UP)
    else:
        transform.look_at(along(pivot, back, arm_length - 1))


def _drawn_position(world: World, entity: int) -> Vec3:
    """The window draws a body between its last two steps. Following the latest one would make it shake."""
    position, root = world.get(entity, Transform).world_affine()[1], entity
    while (parent := world.parent(root)) is not None:
        root = parent
    if world.dt and world.has(root, RigidBody):
        return along(position, world.get(root, RigidBody).last_shift, world.step_fraction - 1)
    return position[0], position[1], position[2]


def _trail(follow: FollowCamera, goal: Vec3, dt: float) -> Vec3:
    """Solve f' = (g − f) / τ exactly for a goal that moved steadily in this frame, so uneven frames do not show."""
    if not follow.smoothing:
        return goal
    decay = elementary.exp(-dt / follow.smoothing)
    behind = -elementary.expm1(-dt / follow.smoothing) * follow.smoothing / dt if dt else 1.0
    return along(along(goal, sub(follow.focus, follow.goal), decay), sub(goal, follow.goal), -behind)


def _clear_of_walls(
    world: World, camera: Camera, follow: FollowCamera, root: Vec3, focus: Vec3, arm: Vec3
) -> tuple[Vec3, float]:
    """The nearest that it can get to its focus, and the share of the arm from there that is free."""
    if not world.count(Collider):
        return focus, 1.0
    skip = Filter([body_of(world, follow.target) or follow.target, follow.entity], follow.mask).skipped(world)

    # A ball around the eye that holds the corners of the near plane.
    width, height = camera.target.size if camera.target else pixel_box(camera, world.input.window_size)[1]
    half = camera.height / 2 or camera.near * elementary.tan(math.radians(camera.fov_degrees) / 2)
    radius = portable.hypot(camera.near, half, half * width / height)
    (shapes, solids), capacity = placed_shapes(world), INITIAL_PIECE_CAPACITY
    while True:
        nearby = Nearby(world.cache(Workspace).array("pieces", capacity, PIECE), shapes, solids)
        enough, pivot, free = cast_spring_arm(nearby, skip, radius, root, focus, arm)
        if enough:
            return pivot, free
        capacity *= 4
