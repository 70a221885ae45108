"""The catapult and its aiming arc. They only show what the battle is doing."""

import math
from dataclasses import dataclass

import numpy as np

import kinema as km

from .mason import Triple, matte
from .state import CREAM, MUZZLE, STONE_RADIUS, SWING_SECONDS, Battle

WOOD, DARK_WOOD, IRON = "#a9744a", "#6e4629", "#454a55"
ARM = 2.7
RESTING, DRAWN, THROWN = 1.15, 1.5, 0.12
"""The arm's angle back from upright."""
DOTS = 26


@dataclass
class Catapult:
    frame: km.Transform
    arm: km.Transform
    load: km.Transform
    dots: km.Batch


def stone_looks() -> tuple[km.Mesh, km.Material]:
    return km.Mesh.icosphere(STONE_RADIUS, 1).with_normals(0), matte("#6f7482")


def spawn_catapult(world: km.World) -> None:
    def part(parent: int, place: Triple, mesh: km.Mesh, color: str, axis: Triple = (1, 0, 0), angle: float = 0) -> None:
        world.spawn(km.Transform(place, km.axis_angle(axis, angle)), mesh, matte(color), parent=parent)

    body = world.spawn(frame := km.Transform())
    for side in (-1, 1):
        part(body, (0.8 * side, 0.62, 0), km.Mesh.cube((0.28, 0.3, 4)), WOOD)
        part(body, (0.8 * side, 1.55, -0.55), km.Mesh.cube((0.24, 1.8, 0.24)), WOOD)
        part(body, (0.8 * side, 1.4, -1.2), km.Mesh.cube((0.18, 2, 0.18)), DARK_WOOD, angle=0.68)
        for end in (-1.35, 1.35):
            for radius, width, color in ((0.58, 0.14, IRON), (0.5, 0.2, DARK_WOOD), (0.14, 0.34, IRON)):
                part(body, (1.08 * side, 0.58, end), km.Mesh.cylinder(radius, width), color, (0, 0, 1), math.pi / 2)
    for place in ((0, 0.62, -1.75), (0, 0.62, 1.75), (0, 2.35, -0.55)):
        part(body, place, km.Mesh.cube((2, 0.24, 0.26)), DARK_WOOD)
    part(body, (0, 2.35, -0.52), km.Mesh.cylinder(0.22, 0.8), "#2f6f9f", (0, 0, 1), math.pi / 2)
    part(body, (0, 0.75, -0.3), km.Mesh.cylinder(0.26, 1.4), "#dcc48e", (0, 0, 1), math.pi / 2)

    lever = world.spawn(arm := km.Transform((0, 0.75, -0.3), km.axis_angle((1, 0, 0), RESTING)), parent=body)
    part(lever, (0, ARM / 2 - 0.1, 0), km.Mesh.cube((0.24, ARM, 0.22)), WOOD)
    part(lever, (0, ARM, 0), km.Mesh.cylinder(0.52, 0.26), DARK_WOOD, angle=math.pi / 2)
    world.spawn(load := km.Transform((0, ARM, -0.45)), *stone_looks(), parent=lever)
    looks = km.Mesh.icosphere(1, 1), km.Material(CREAM, "unlit", fog=False)
    world.add_resource(Catapult(frame, arm, load, world.spawn_batch(DOTS, km.Transform(scale=0), *looks)))


def pose_catapult(world: km.World, dt: float) -> None:
    battle, catapult = world.resource(Battle), world.resource(Catapult)
    age, aiming = battle.age(world), battle.phase == "aim"
    heading = km.axis_angle((0, 1, 0), km.portable.atan2(-battle.target.x, -battle.target.z))
    catapult.frame.rotation = km.rotations.slerp(catapult.frame.rotation, heading, 1 - km.portable.exp(-14 * dt))
    if battle.phase == "swing":
        angle = RESTING + (THROWN - RESTING) * km.portable.power(min(age / SWING_SECONDS, 1), 2)
    elif battle.phase == "flight":
        angle = THROWN + 0.3 * km.portable.exp(-5 * age) * abs(
            km.portable.sin(16 * age)
        )  # It rebounds from the crossbar.
    else:
        wanted = RESTING + (DRAWN - RESTING) * min(battle.drawn or 0, 1)
        angle = wanted + (km.rotations.to_axis_angle(catapult.arm.rotation)[1] - wanted) * km.portable.exp(-6 * dt)
    catapult.arm.rotation = km.axis_angle((1, 0, 0), angle)
    catapult.load.scale = min(0.3 + 4 * age, 1) if aiming else float(battle.phase == "swing")

    # The dots march towards the target, and grow with their distance so that all look alike.
    shares = (np.arange(DOTS)[:, None] + 1.5 * world.time % 1) / DOTS
    times = shares * (battle.target.z - MUZZLE.z) / min(battle.velocity.z, -1)
    path = np.array(MUZZLE) + np.array(battle.velocity) * times + np.array(world.gravity) * times**2 / 2
    catapult.dots[km.Transform].position = path
    catapult.dots[km.Transform].scale = (0.06 + 0.09 * shares) * aiming
