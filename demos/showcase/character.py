"""An astronaut crosses a cratered moon. Idling, walking and running blend by speed, and IK plants each foot.

Controls:
    w a s d: take over and walk
    shift: run
    space: wave
    drag: orbit
    wheel: zoom
"""

import math
from dataclasses import dataclass, field

import numpy as np
from pyglm import glm

import kinema as km

SKY, SIZE, ROAMING = "#2b2650", 44.0, 13.0
WALK, RUN = 1.2, 3.6
UP = glm.vec3(0, 1, 0)
KEYS = {"w": (0, 1), "s": (0, -1), "a": (-1, 0), "d": (1, 0)}


@dataclass
class Settings:
    plant_feet: bool = km.setting(True, live=True, help="Without IK, the feet stay level with the body")
    roughness: float = km.setting(1.0, 0, 1.5)


@dataclass
class Hero:
    root: int
    joints: dict[str, int]
    camera: int
    ground: int
    speed: float = WALK
    heading: float = 2.2
    steered: bool = False
    wave_left: float = 0.0
    footprints: list[int] = field(default_factory=list)


def setup(world: km.World, settings: Settings) -> None:
    world.background = SKY
    world.sky.ambient, world.sky.fog = 0.42, km.Fog.linear(9, 24)
    world.spawn(
        km.Transform.looking_at((-6, 4.2, 4), (0, 0, 0)), km.DirectionalLight("#ffe6c8", 1.05, shadow_distance=14)
    )
    planet = km.Material("#5fb7c9", "gouraud", emissive="#16304f", fog=False, casts_shadow=False)
    world.spawn(km.Transform((-28, 3, -110)), km.Mesh.sphere(11), planet)
    mesh = moon(world.rng, settings.roughness)
    ground = world.spawn(mesh, km.Material(shading="gouraud", roughness=1, casts_shadow=False))
    scatter_rocks(world, mesh)

    start = glm.vec3(3, ground_below(mesh, glm.vec3(3, 0, 0))[0], 0)
    root = km.character().spawn(world, km.Transform(start))
    world.get(root, km.Animator).root_motion = True
    skeleton, focus = world.get(root, km.Skeleton), start + UP * 0.95
    joints = dict(zip(skeleton.names, skeleton.joints, strict=True))
    for side in ("left", "right"):
        world.add(joints[f"{side}_foot"], km.IKChain(keep_tip_rotation=True))
    camera = world.spawn(km.Transform(focus + glm.vec3(0, 0.95, 4.6)), km.Camera(42), km.OrbitCamera(focus))
    world.add_resource(Hero(root, joints, camera, ground))
    world.add_system(steer)
    world.add_system(leave_footprints)
    world.add_system(stand_on_ground, "late", after="play_clips", when_paused=True)
    world.add_system(follow_with_camera, "late", after="stand_on_ground")


def moon(rng: np.random.Generator, roughness: float) -> km.Mesh:
    z, x = np.meshgrid(*[np.linspace(-SIZE / 2, SIZE / 2, 90)] * 2, indexing="ij")
    heights = 0.4 * km.portable.sin(0.55 * x + 1) * km.portable.cos(0.45 * z) + 0.13 * km.portable.sin(
        1.5 * x + z
    ) * km.portable.sin(1.7 * z - 0.4 * x)
    for cx, cz, radius in rng.uniform((-17, -17, 1.4), (17, 17, 3.2), (26, 3)):
        r = km.portable.hypot(x - cx, z - cz) / radius
        heights += radius * (
            0.08 * km.portable.exp(-12 * (r - 1) ** 2) - 0.14 * km.portable.exp(-2.5 * km.portable.power(r, 4))
        )
    colors = km.gradient(("#6f5f9c", "#b08aa8", "#ecc3a8"), np.clip(0.55 + 0.6 * heights, 0, 1))
    hills = np.clip(km.portable.hypot(x, z) - ROAMING - 2, 0, 5) * (
        0.22 + 0.12 * km.portable.sin(7 * km.portable.atan2(x, z))
    )
    return km.Mesh.height_field(heights * roughness + hills, SIZE, colors)


def scatter_rocks(world: km.World, ground: km.Mesh) -> None:
    look = km.Mesh.icosphere(1, 0).with_normals(0), km.Material("#7d6c9f", "gouraud", roughness=1)
    for x, z, size in world.rng.uniform((-18, -18, 0), (18, 18, 1), (160, 3)):
        size = 0.04 + km.portable.power(size, 3) * (0.1 if km.portable.hypot(x, z) < ROAMING else 0.9)
        place = (x, ground_below(ground, glm.vec3(x, 0, z))[0], z)
        world.spawn(km.Transform(place, world.rng.normal(size=4), (size * 1.4, size, size)), *look)


def ground_below(ground: km.Mesh, point: glm.vec3) -> tuple[float, glm.quat]:
    """Its height, and the turn from level to its slope."""
    hit = ground.raycast((point.x, 20, point.z), -UP)
    if hit is None:
        return 0, glm.quat()
    x, y, z = hit.normal
    return float(hit.point[1]), glm.normalize(glm.quat(1 + y, z, 0, -x))


def wish(world: km.World, hero: Hero) -> tuple[glm.vec3, float]:
    """The way to go, and how fast. Until a key is pressed, it is round and round at a changing pace."""
    camera, place = world.get(hero.camera, km.Transform), world.get(hero.root, km.Transform).position
    held = [glm.vec2(way) for key, way in KEYS.items() if world.input.held(key)]
    hero.steered |= bool(held)
    if not hero.steered:
        outward = glm.vec3(place.x, 0, place.z)
        pace = (WALK, WALK, RUN, RUN, WALK, 0)[int(world.time / 2.5) % 6]
        return glm.cross(outward, UP) + outward * (3.5 - glm.length(outward)), pace
    push = sum(held, glm.vec2())
    way = camera.right * push.x + glm.cross(UP, camera.right) * push.y
    return way, 0 if glm.length(push) == 0 else RUN if world.input.held("shift") else WALK


def steer(world: km.World, dt: float) -> None:
    hero = world.resource(Hero)
    animator, (way, speed) = world.get(hero.root, km.Animator), wish(world, hero)
    hero.speed += min(max(speed - hero.speed, -7 * dt), 4 * dt)
    if speed:
        turn = math.remainder(km.portable.atan2(-way.x, -way.z) - hero.heading, math.tau)
        hero.heading += turn * (1 - km.portable.exp(-8 * dt))
    world.get(hero.root, km.Transform).rotation = km.axis_angle(UP, hero.heading)

    # Root motion does the moving, so the body goes just as fast as the blended legs.
    idle, run = max(1 - hero.speed / WALK, 0), max((hero.speed - WALK) / (RUN - WALK), 0)
    animator.blend({"idle": idle, "walk": max(1 - idle - run, 0), "run": run}, sync=("walk", "run"))
    hero.wave_left = 1.6 if world.input.pressed("space") else hero.wave_left - dt
    animator.play("wave", 0.25, layer=1, mask="right_shoulder", weight=float(hero.wave_left > 0))


def stand_on_ground(world: km.World, dt: float) -> None:
    """The clips take the ground to be level. Move each foot by as much as it is not, and sink to the lower one."""
    hero = world.resource(Hero)
    body, ground = world.get(hero.root, km.Transform), world.get(hero.ground, km.Mesh)
    body.position *= min(ROAMING / max(glm.length(body.position.xz), 1), 1)
    level = body.position.y = ground_below(ground, body.position)[0]
    weight, lowest = float(world.resource(Settings).plant_feet), 0.0
    for side in ("left", "right"):
        entity = hero.joints[f"{side}_foot"]
        foot, chain = world.get(entity, km.Transform), world.get(entity, km.IKChain)
        ankle, turn = glm.vec3(foot.world_position), foot.world_rotation
        height, slope = ground_below(ground, ankle)
        chain.target, chain.weight = ankle + UP * (height - level), weight
        chain.pole = ankle + UP * 0.5 + body.forward * 2
        if weight:
            foot.rotation = foot.rotation * glm.inverse(turn) * slope * turn
        lowest = min(lowest, height - level)
    world.get(hero.joints["hips"], km.Transform).position.y += lowest * weight


def follow_with_camera(world: km.World, dt: float) -> None:
    hero = world.resource(Hero)
    body, orbit = world.get(hero.root, km.Transform), world.get(hero.camera, km.OrbitCamera)
    shift = (body.position + UP * 0.95 - orbit.target) * (1 - km.portable.exp(-5 * dt))
    orbit.target += shift
    world.get(hero.camera, km.Transform).position += shift


def leave_footprints(world: km.World, dt: float) -> None:
    hero = world.resource(Hero)
    for event in world.events(km.ClipEvent):
        if event.weight > 0.5:
            body = world.get(hero.root, km.Transform)
            ankle = world.get(hero.joints[event.name.replace("step", "foot")], km.Transform).world_position
            middle = ankle + body.forward * 0.07
            middle.y, slope = ground_below(world.get(hero.ground, km.Mesh), middle)
            dust = km.Material("#3a2c5c", "unlit", opacity=0.35, casts_shadow=False)
            place = km.Transform(middle, slope * body.rotation, (0.14, 0.02, 0.27))
            hero.footprints.append(world.spawn(place, km.Mesh.cylinder(), dust))
    while len(hero.footprints) > 40:
        world.despawn(hero.footprints.pop(0))


if __name__ == "__main__":
    km.run(setup)
