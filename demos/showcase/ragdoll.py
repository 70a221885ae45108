"""Astronauts run at a flight of stairs and go limp. Each limb becomes a rigid body, at the speed that it had.

Controls:
    drag: pull a fallen astronaut
    space: trip the runners now
    right drag: orbit
    wheel: zoom
"""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

from pyglm import glm

import kinema as km

STEPS, RISE, TREAD, WIDTH, RUNWAY = 8, 0.26, 0.42, 4.2, 5.0
TOP = STEPS * RISE
LANES = (1.2, -1.2, 0)
TRIMS = ("#f2762e", "#1fa398", "#e0476b", "#4a6fe0", "#f2b632")

Poses = dict[str, tuple[glm.vec3, glm.quat]]


class Limb(NamedTuple):
    above: str | None
    reach: float
    """How far it goes along Y from its joint."""
    radius: float
    mass: float
    bend: tuple[float, float] | None = None
    """The limits of its hinge, in radians from standing straight. Without them it swings in a cone."""
    cone: tuple[tuple[float, float, float], float] = ((0, -1, 0), 1)


LIMBS = {"hips": Limb(None, 0.12, 0.15, 12), "chest": Limb("hips", 0.06, 0.19, 14, (-0.7, 0.3))}
LIMBS["head"] = Limb("chest", 0.3, 0.2, 5, (-0.5, 0.5))
for side, sign in (("left", -1), ("right", 1)):
    LIMBS[f"{side}_upper_arm"] = Limb("chest", -0.23, 0.06, 3, cone=((sign, -0.5, -0.3), 1.6))
    LIMBS[f"{side}_forearm"] = Limb(f"{side}_upper_arm", -0.32, 0.06, 2.5, (0, 2.3))
    LIMBS[f"{side}_thigh"] = Limb("hips", -0.36, 0.085, 7, cone=((0.3 * sign, -1, -0.5), 1.1))
    LIMBS[f"{side}_shin"] = Limb(f"{side}_thigh", -0.45, 0.085, 5, (-2.2, 0))


@dataclass
class Settings:
    interval: float = km.setting(1.3, 0.6, 5, live=True, help="Seconds between runners")
    ragdolls: int = km.setting(6, 1, 20, live=True, help="How many stay")


@dataclass
class Runner:
    before: Poses = field(default_factory=dict)
    """Where each limb was one frame ago."""


@dataclass
class Show:
    sent: int = 0
    wait: float = 0.0
    fallen: list[list[int]] = field(default_factory=list)


def setup(world: km.World, settings: Settings) -> None:
    world.background = "#cfe0ea"
    world.sky.ambient = 0.38
    world.spawn(km.Transform((7.6, 3.9, 7.2)), km.Camera(40), km.OrbitCamera((1.4, 1.35, 0), left_drag=False))
    world.spawn(km.Transform.looking_at((2, 7, 5), (0, 0, 0)), km.DirectionalLight("#fff2de", 0.85))
    floor = km.Material("#9db5c4", "gouraud", roughness=1)
    world.spawn(km.Mesh.plane(1000), floor, km.Collider.plane(friction=0.8))
    for step in range(STEPS):
        length, height = TREAD if step else RUNWAY, TOP - step * RISE
        size, color = (length, height, WIDTH), km.gradient(("#46597f", "#8f86b8", "#e9b9a4"), step / (STEPS - 1))
        place = km.Transform((step * TREAD - length / 2, height / 2, 0))
        world.spawn(place, km.Mesh.cube(size), km.Material(color, "gouraud"), km.Collider.box(size, friction=0.05))
    # Runners start inside this, and come out through its doors.
    world.spawn(
        km.Transform((0.6 - RUNWAY, TOP + 1.1, 0)), km.Mesh.cube((1.2, 2.2, WIDTH)), km.Material("#f0e6d8", "gouraud")
    )
    for z in LANES:
        world.spawn(
            km.Transform((1.2 - RUNWAY, TOP + 0.95, z)), km.Mesh.cube((0.02, 1.9, 0.9)), km.Material("#232a3d", "unlit")
        )
    world.add_resource(Show(wait=0.8))
    for x in (-0.6, -3):
        send_runner(world, x)
    world.add_system(km.drag_bodies, "fixed")
    world.add_system(direct)
    world.add_system(trip_runners, "late", after="play_clips")


def send_runner(world: km.World, x: float) -> None:
    show = world.resource(Show)
    place = km.Transform((x, TOP, LANES[show.sent % len(LANES)]), km.axis_angle((0, 1, 0), -math.pi / 2))
    root = km.character(trim=TRIMS[show.sent % len(TRIMS)]).spawn(world, place)
    world.add(root, Runner())
    animator, show.sent = world.get(root, km.Animator), show.sent + 1
    animator.root_motion = True
    animator.play("run", time=world.rng.random())


def direct(world: km.World, dt: float) -> None:
    show, settings = world.resource(Show), world.resource(Settings)
    show.wait -= dt
    if show.wait <= 0:
        show.wait = settings.interval
        send_runner(world, 0.7 - RUNWAY)
    while len(show.fallen) > settings.ragdolls:
        for entity in show.fallen.pop(0):
            world.despawn(entity)


def trip_runners(world: km.World, dt: float) -> None:
    for root, (runner, place, skeleton) in world.query(Runner, km.Transform, km.Skeleton):
        joints = {name: world.get(skeleton.joint(name), km.Transform) for name in LIMBS}
        now = {name: (glm.vec3(joint.world_position), joint.world_rotation) for name, joint in joints.items()}
        if runner.before and dt > 0 and place.position.x > (2 - RUNWAY if world.input.pressed("space") else -0.15):
            world.resource(Show).fallen.append([root, *go_limp(world, root, runner.before, now, dt)])
            world.remove(root, Runner)
        runner.before = now


def go_limp(world: km.World, root: int, before: Poses, now: Poses, dt: float) -> list[int]:
    """Hang each joint from a new body, so that the skin follows the physics. Returns the new entities."""
    world.get(root, km.Animator).active = False
    skeleton, bodies, links = world.get(root, km.Skeleton), dict[str, int](), []
    for name, limb in LIMBS.items():
        (pivot, turn), (old_pivot, old_turn) = now[name], before[name]
        half = glm.vec3(0, limb.reach / 2, 0)
        center, change = pivot + turn * half, turn * glm.inverse(old_turn)
        spin = glm.vec3(change.x, change.y, change.z) * math.copysign(2 / dt, change.w)
        velocity = (center - (old_pivot + old_turn * half)) / dt
        if name.endswith("shin"):
            velocity *= 0.2  # The feet catch on something.
        shape = km.Collider.capsule(limb.radius, max(abs(limb.reach), 2.05 * limb.radius), friction=0.4)
        body = km.RigidBody(limb.mass, velocity, spin, angular_damping=2)
        bodies[name] = world.spawn(km.Transform(center, turn), body, shape)
        if limb.above:
            links += link(world, limb, bodies[name], bodies[limb.above], pivot)
    for name, entity in bodies.items():
        world.set_parent(skeleton.joint(name), entity, keep_world=True)
    return [*links, *bodies.values()]


def link(world: km.World, limb: Limb, body: int, above: int, pivot: glm.vec3) -> list[int]:
    own, other = world.get(body, km.Transform), world.get(above, km.Transform)
    if limb.bend:
        across, up = own.right, own.up
        bent = km.portable.atan2(glm.dot(glm.cross(other.up, up), across), glm.dot(other.up, up))
        limits = limb.bend[0] - bent, limb.bend[1] - bent
        return [world.spawn(km.Joint.hinge(body, above, pivot, across, limits, motor_force=2))]
    # A rope from the limb's end to a point on the cone's axis is as long as the chord of the cone's angle.
    axis, angle = limb.cone
    end, on_axis = pivot - own.up * 0.3, pivot + other.rotation * glm.normalize(glm.vec3(axis)) * 0.3
    rope = km.Joint.distance(body, above, end, on_axis, limits=(0, 0.6 * km.portable.sin(angle / 2)))
    return [world.spawn(km.Joint.ball(body, above, pivot)), world.spawn(rope)]


if __name__ == "__main__":
    km.run(setup)
