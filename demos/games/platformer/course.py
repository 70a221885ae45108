"""Everything that a new run puts back in its place, and the systems that keep it moving."""

import math

import numpy as np
from pyglm import glm

import kinema as km

from . import props
from .land import ISLANDS, MATTE, STONE, blob, island
from .state import CREAM, GOLD, Course, Crate, Gem, Point, Shuttle

ABYSS = -9.0
TURNTABLE: Point = (-7, 1.5, -56.2)
PILLAR: Point = (0.8, 4.0, -23.6)
"""Too high for a jump, unless it is from a crate."""
ROCKET: Point = (-7, 11.4, -88.5)


def spawn_course(world: km.World) -> None:
    for name, aside in (
        ("yard", (2.2, 0, -4)),
        ("dock", (1.9, 0, -1.9)),
        ("landing", (2.2, 0, -1)),
        ("ledge", (2.9, 0, 0)),
    ):
        top, radius = ISLANDS[name]
        props.checkpoint(world, top, aside, radius)
    for at in ((3.3, 2, -23.6), (6.6, 2, -23), (6.9, 2, -21.9)):
        props.crate(world, at)
    for place in ((6.7, 2.85, -22.5), (2.4, 0.35, -2.4), (3.2, 0.35, -1.9)):
        props.crate(world, place, 0.7)
    pillar = (1.5, 2.5, 1.5)
    world.spawn(
        km.Transform(np.subtract(PILLAR, (0, 1.25, 0))),
        km.Mesh.cube(pillar),
        props.paint("#e6d2bc"),
        km.Collider.box(pillar),
    )
    props.rope_bridge(world, glm.vec3(4, 1.5, -26.9), glm.vec3(4, 1.5, -36.95))

    for start, end, period in (((4, 1.5, -46.3), (-7, 1.5, -50.2), 8), ((-7, 1.5, -69.2), (-7, 6, -69.2), 7)):
        props.platform(world, start, 1.9, Shuttle(glm.vec3(start), glm.vec3(end), period))
    props.platform(world, TURNTABLE, 3.6, spin=0.7)
    props.bouncer(world, (-7, 6, -77.2), 17.5)
    for step in range(3):
        mesh = island(3.3 - 0.6 * step, 1.0, STONE)
        world.spawn(km.Transform(np.subtract(ROCKET, (0, 0.6 - 0.3 * step, 0))), mesh, MATTE, km.Collider.convex(mesh))

    gems, rocket = spawn_gems(world), props.rocket(world, ROCKET)
    flame = km.ParticleEmitter(200, 0, 0.9, shape="cone", direction=(0, -1, 0), speed=(3, 6), gravity_scale=0)
    flame.color, flame.size = ["white", GOLD, "#ff8a5c", CREAM], [0.6, 1.4]
    sparks = km.ParticleEmitter(200, 0, (0.3, 0.6), speed=(2, 4.5), gravity_scale=0.4, color=["white", GOLD], size=0.16)
    dust = km.ParticleEmitter(
        100, 0, 0.4, speed=(0.8, 1.8), gravity_scale=0, color=CREAM, size=[0.2, 0.5], opacity=[0.7, 0]
    )
    exhaust = world.spawn(km.Transform((0, 0.3, 0)), flame, parent=rocket)
    world.add_resource(Course(gems, len(gems.entities), rocket, exhaust, world.spawn(sparks), world.spawn(dust)))


def spawn_gems(world: km.World) -> km.Batch:
    """Trails of them show the way. The big one comes last."""
    around = [
        np.add(TURNTABLE, (2.4 * km.portable.cos(a), 0, 2.4 * km.portable.sin(a))) for a in np.arange(6) * math.tau / 6
    ]
    feet = [
        *np.linspace((0, 0, -1.5), (-0.4, 0, -4.2), 3),
        *(ISLANDS[name][0] for name in ("first stone", "second stone")),
        *np.linspace((3.6, 1.5, -17.5), (4.4, 1.5, -24.5), 3),
        *np.linspace((4, 1.1, -29), (4, 1.1, -35), 4),
        *np.linspace((1.2, 1.5, -47.3), (-4.2, 1.5, -49.2), 3),
        *around,
        *np.linspace((-7, 3, -69.2), (-7, 6, -69.2), 2),
        *((-7, 10.6, -77.9), (-7, 13.2, -80.5), (-7, 11.3, -83)),
        PILLAR,
    ]
    look = km.Material(GOLD, "gouraud", roughness=1, emissive="#8a5a10", receives_shadow=False)
    gems = world.spawn_batch(len(feet), blob(0), look, km.Collider.sphere(1.7, trigger=True), Gem())
    gems[km.Transform].position = np.array(feet) + np.array((0, 0.9, 0))
    gems[km.Transform].scale = (0.22, 0.34, 0.22)
    world.get(gems.entities[-1], km.Transform).scale = (0.42, 0.6, 0.42)
    world.get(gems.entities[-1], km.Collider).radius = 1
    world.get(gems.entities[-1], Gem).worth = 1000
    return gems


def drive_shuttles(world: km.World, dt: float) -> None:
    """A platform is given a velocity and not a place, so that it is drawn smoothly and carries crates too."""
    for _, (transform, body, shuttle) in world.query(km.Transform, km.RigidBody, Shuttle):
        swing = min(max(0.5 - 0.62 * km.portable.cos(math.tau * (world.scenes.time + dt) / shuttle.period), 0), 1)
        goal = shuttle.start + (shuttle.end - shuttle.start) * (swing * swing * (3 - 2 * swing))
        body.velocity = (goal - transform.position) / dt


def spin_gems(world: km.World, dt: float) -> None:
    if len((gems := world.resource(Course).gems).entities):
        places = gems[km.Transform]
        places.rotation = km.axis_angle((0, 1, 0), 2.5 * world.time + places.position[:, 2])


def return_crates(world: km.World, dt: float) -> None:
    for _, (transform, body, crate) in world.query(km.Transform, km.RigidBody, Crate):
        if transform.position.y < 3 * ABYSS:
            transform.position, transform.rotation = np.add(crate.home, (0, 4, 0)), (0, 0, 0, 1)
            body.velocity = body.angular_velocity = (0, 0, 0)
