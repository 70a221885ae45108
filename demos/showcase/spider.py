"""A spider that has no walk cycle: each foot picks its next spot on the ground, and IK bends the leg to it.

A foot stays planted until the body has left it behind. It steps only while its neighbours stand,
which is enough to make the gait.

Controls:
    hold left: lure it to the pointer
    w, a, s, d: steer
    space: crouch
    right drag: orbit
    wheel: zoom
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from pyglm import glm

import kinema as km

HAZE, RANGE, SIZE, CELLS = "#f3c9a5", 13.0, 64.0, 80
SHELL = km.Material("#232a45", "phong", roughness=0.4)
BAND = km.Material("#ff7b39", "gouraud", roughness=0.6)
GLOW = km.Material("#8ffff0", "unlit")
THIGH, SHIN = 1.15, 1.6
# Around the body, so that neighbours in this list are neighbours on it. 0 is straight ahead.
BEARINGS = np.radians([28, 66, 108, 148, -148, -108, -66, -28])
OUTWARD = np.stack([km.portable.sin(BEARINGS), 0 * BEARINGS, -km.portable.cos(BEARINGS)], axis=1)
STANCE = OUTWARD * np.array([2.2, 1.95, 1.95, 2.2] * 2)[:, None]


@dataclass
class Settings:
    speed: float = km.setting(2.0, 0.3, 3.5, live=True)
    height: float = km.setting(0.8, 0.5, 1.3, live=True)
    step_height: float = km.setting(0.4, 0.1, 0.8, live=True)
    ik_weight: float = km.setting(1.0, 0, 1, live=True, help="At 0 the legs keep the pose they were built in.")
    show_targets: bool = km.setting(False, live=True)
    hills: float = km.setting(1.0, 0, 1.5)


@dataclass
class Spider:
    heights: np.ndarray
    body: int
    camera: int
    lure: int
    chains: list[km.IKChain]
    feet: np.ndarray
    lifted_from: np.ndarray
    swing: np.ndarray
    """How far each foot is through its step. At 1 it stands."""
    velocity: glm.vec3
    yaw: float = 0.0
    spin: float = 0.0
    left_alone: float = math.inf


def setup(world: km.World, settings: Settings) -> None:
    world.background, world.sky.ambient, world.sky.ambient_color = HAZE, 0.5, "#b9b4ff"
    world.sky.fog = km.Fog.linear(9, 26)
    world.spawn(km.Transform.looking_at((-6, 7, 3), (0, 0, 0)), km.DirectionalLight("#ffe9cc", shadow_distance=16))
    heights = build_desert(world, settings.hills)

    start, yaw = ground(heights, (0, 0, 0)), 2.6
    lure = world.spawn(km.Transform(start + np.array([-2, 1, 3])), km.Mesh.icosphere(0.09, 1), GLOW)
    body, chains = build_spider(world, km.Transform(start + np.array([0, settings.height, 0]), turned(yaw)), lure)
    camera = world.spawn(
        km.Transform(start + np.array([1, 4.4, 7.6])), km.Camera(40), km.OrbitCamera(start, left_drag=False)
    )
    feet = ground(heights, start + km.rotations.rotate(turned(yaw), STANCE))
    world.add_resource(Spider(heights, body, camera, lure, chains, feet, feet.copy(), np.ones(8), glm.vec3(), yaw))
    for system in (walk, move_feet, follow_with_camera):
        world.add_system(system)


def turned(yaw: float) -> Any:
    return km.axis_angle((0, 1, 0), yaw)


def ground(heights: np.ndarray, points: Any) -> Any:
    """The points of the ground that lie under or over these."""
    points = np.array(points, float)
    cells = ((points[..., ::2] / SIZE + 0.5) * CELLS).clip(0, CELLS - 1e-6)
    (column, row), (u, v) = cells.astype(int).T, (cells % 1).T
    # Each cell is two flat triangles, so a foot stands on exactly what is drawn.
    near, far = heights[row, column], heights[row + 1, column + 1]
    corner = heights[row + (v >= u), column + (v < u)]
    points[..., 1] = near + np.maximum(u, v) * (corner - near) + np.minimum(u, v) * (far - corner)
    return points


def build_desert(world: km.World, hills: float) -> Any:
    across = np.linspace(-SIZE / 2, SIZE / 2, CELLS + 1)
    grid = np.stack(np.meshgrid(across, across), axis=-1)
    relief = 2.6 * km.noise.fbm(grid / 8, 2, seed=4) + 0.22 * km.noise.gradient(grid / 1.9, seed=1)
    heights, colors = hills * relief, km.gradient(["#a5524c", "#d37f55", "#eab078", "#f7d9a4"], 0.5 + relief / 2.2)
    land = km.Mesh.height_field(heights, SIZE, colors.reshape(*heights.shape, 3)).with_normals(0)
    world.spawn(land, km.Material(shading="gouraud", roughness=1, casts_shadow=False))

    stone, leaf = (
        km.Mesh.icosphere(1, 0).with_normals(0),
        km.Mesh([(-0.2, 0, 0), (0.2, 0, 0), (0, 1, 0.45)], [(0, 1, 2)]),
    )
    stones = world.spawn_batch(260, stone, km.Material("#94606a", "gouraud", roughness=1))[km.Transform]
    stones.position = ground(heights, world.rng.uniform(-22, 22, (260, 3)))
    stones.scale = world.rng.uniform(0.6, 1, (260, 3)) * world.rng.uniform(0.25, 0.6, (260, 1)) ** 2
    stones.rotation = world.rng.normal(size=(260, 4))
    green = km.Material("#4fa391", "gouraud", roughness=1, double_sided=True)
    leaves = world.spawn_batch(130 * 9, leaf, green)[km.Transform]
    leaves.position = ground(heights, world.rng.uniform(-22, 22, (130, 3))).repeat(9, axis=0) - (0, 0.03, 0)
    leaves.rotation = km.rotations.from_euler(world.rng.uniform((-0.3, 0, 0), (0.7, math.tau, 0), (130 * 9, 3)))
    leaves.scale = world.rng.uniform(0.25, 0.55, (130 * 9, 1)) * (0.7, 1, 1)
    return heights


def build_spider(world: km.World, transform: km.Transform, lure: int) -> tuple[int, list[km.IKChain]]:
    body, ball, bead = world.spawn(transform), km.Mesh.icosphere(1, 2), km.Mesh.icosphere(1, 1)
    world.spawn(km.Transform(scale=(0.45, 0.28, 0.55)), ball, SHELL, parent=body)
    belly = world.spawn(km.Transform((0, 0.3, 1.02), km.axis_angle((1, 0, 0), -0.3)), parent=body)
    world.spawn(km.Transform(scale=(0.58, 0.5, 0.75)), ball, SHELL, parent=belly)
    for z in (-0.3, 0, 0.3, 0.55):
        girth = math.sqrt(1 - km.portable.power(z / 0.75, 2))
        world.spawn(
            km.Transform((0, 0.03, z), scale=(0.55 * girth, 0.51 * girth, 0.17 * girth)), ball, BAND, parent=belly
        )

    head = world.spawn(km.Transform((0, 0.08, -0.5)), km.IKLimit.cone(0.7), parent=body)
    world.spawn(km.Transform((0, 0, -0.12), scale=(0.3, 0.24, 0.3)), ball, SHELL, parent=head)
    for side in (-1, 1):
        for x, y, z, radius in ((0.1, 0.07, -0.36, 0.075), (0.22, 0.1, -0.26, 0.045), (0.1, 0.19, -0.25, 0.035)):
            world.spawn(km.Transform((side * x, y, z), scale=radius), bead, GLOW, parent=head)
        fang = km.Transform((side * 0.1, -0.2, -0.36), km.axis_angle((1, 0, 0), -2.8))
        world.spawn(fang, km.Mesh.cone(0.055, 0.26), BAND, parent=head)
    world.add(head, km.IKChain.look_at(lure))

    thigh, shin = limb_mesh(THIGH, 0.085, 0.06), limb_mesh(SHIN, 0.07, 0.012)
    cuff, chains = limb_mesh(0.2, 0.06, 0.052), []
    for bearing, outward in zip(BEARINGS, OUTWARD, strict=True):
        # Each bone lies along its joint's −Z.
        raised = km.rotations.from_euler((0.8, -bearing, 0))
        hip = world.spawn(km.Transform(outward * (0.4, 0, 0.5), raised), thigh, SHELL, parent=body)
        knee = world.spawn(km.Transform((0, 0, -THIGH), km.axis_angle((1, 0, 0), -1.9)), shin, SHELL, parent=hip)
        world.add(knee, km.IKLimit.hinge((1, 0, 0), (-0.9, 1.8)))
        for joint, radius in ((hip, 0.12), (knee, 0.1)):
            world.spawn(km.Transform(scale=radius), bead, BAND, parent=joint)
        world.spawn(km.Transform((0, 0, -0.45 * SHIN)), cuff, BAND, parent=knee)
        pole = world.spawn(km.Transform(outward + np.array([0, 4, 0])), parent=body)
        chains.append(km.IKChain(pole=pole))
        world.spawn(km.Transform((0, 0, -SHIN)), chains[-1], parent=knee)
    return body, chains


def limb_mesh(length: float, start: float, end: float) -> km.Mesh:
    def surface(along: Any, around: Any) -> Any:
        radius = start + (end - start) * along + 0.015 * km.portable.sin(math.pi * along)
        return radius * km.portable.cos(around), radius * km.portable.sin(around), -length * along

    return km.Mesh.parametric(surface, v=(0, math.tau), resolution=(4, 8))


def fitted_plane(x: np.ndarray, y: np.ndarray, z: np.ndarray) -> tuple[float, float, float]:
    """The a, b and c of y = a x + b z + c, by least squares."""
    u, v, dot = x - x.mean(), z - z.mean(), km.portable.dot
    area = dot(u, u) * dot(v, v) - dot(u, v) * dot(u, v)
    a = (dot(u, y) * dot(v, v) - dot(v, y) * dot(u, v)) / area
    b = (dot(v, y) * dot(u, u) - dot(u, y) * dot(u, v)) / area
    return a, b, y.mean() - a * x.mean() - b * z.mean()


def wished_velocity(world: km.World, spider: Spider, place: glm.vec3, dt: float) -> glm.vec3:
    """At most 1 long. Keys steer it as the camera sees it; otherwise it chases the lure."""
    keys, lure, view = world.input, world.get(spider.lure, km.Transform), world.get(spider.camera, km.Transform)
    steering = view.right * keys.axis("a", "d") + glm.cross(glm.vec3(0, 1, 0), view.right) * keys.axis("s", "w")
    spot, spider.left_alone = glm.vec3(lure.position), spider.left_alone + dt
    if glm.length(steering):
        spot, spider.left_alone = place + 4.5 * glm.normalize(steering), 0
    elif keys.held("mouse_left"):
        spot, spider.left_alone = world.mouse_ray().meets_plane((0, spot.y - 0.7, 0)) or spot, 0
    elif spider.left_alone > 4:
        spot = glm.vec3(9 * km.portable.sin(0.2 * world.time - 0.5), 0, 8 * km.portable.sin(0.13 * world.time + 0.7))
    spot = glm.vec3(ground(spider.heights, glm.clamp(spot, -RANGE, RANGE)))
    spot.y += 0.7 + 0.12 * km.portable.sin(4 * world.time)
    lure.position = glm.mix(lure.position, spot, 1 - km.portable.exp(-10 * dt))
    way = (lure.position - place) * glm.vec3(1, 0, 1)
    return way / max(glm.length(way), 1e-6) * min(max(glm.length(way) - 2.2, 0), 1)


def walk(world: km.World, dt: float) -> None:
    """Move the body, and let it ride on the plane that its feet stand on."""
    spider, settings = world.resource(Spider), world.resource(Settings)
    body, ease = world.get(spider.body, km.Transform), 1 - km.portable.exp(-7 * dt)
    wish = wished_velocity(world, spider, glm.vec3(body.position), dt)
    off_course = math.remainder(km.portable.atan2(-wish.x, -wish.z) - spider.yaw, math.tau)
    spider.spin += ease * (min(max(3 * off_course, -1.7), 1.7) * glm.length(wish) - spider.spin)
    spider.velocity += (wish * settings.speed * (0.6 + 0.4 * km.portable.cos(off_course)) - spider.velocity) * ease
    spider.yaw += spider.spin * dt

    place = body.position + spider.velocity * dt
    x, y, z = (ground(spider.heights, spider.feet) - np.array(place)).T
    slope_x, slope_z, level = fitted_plane(x, y, z)
    level = max(place.y + level, ground(spider.heights, place)[1])
    clearance = 0.42 if world.input.held("space") else settings.height + 0.025 * km.portable.sin(2.5 * world.time)
    body.position = (place.x, place.y + ease * (level + clearance - place.y), place.z)
    tilt = km.rotations.between((0, 1, 0), (-slope_x, 1, -slope_z))
    wanted = km.rotations.multiply(tilt, km.axis_angle((0, 1, 0), spider.yaw))
    body.rotation = km.rotations.slerp(body.rotation, wanted, min(2 * ease, 1))


def move_feet(world: km.World, dt: float) -> None:
    """Swing the feet that lag to where the body will soon need them. IK does the rest."""
    spider, settings = world.resource(Spider), world.resource(Settings)
    duration = 0.3 / (1 + 0.25 * glm.length(spider.velocity))
    ahead = world.get(spider.body, km.Transform).position + spider.velocity * 0.6 * duration
    homes = ground(
        spider.heights, np.array(ahead) + km.rotations.rotate(turned(spider.yaw + spider.spin * 0.6 * duration), STANCE)
    )
    lag = np.linalg.norm((homes - spider.feet)[:, ::2], axis=1)
    for leg in np.argsort(-lag, kind="stable"):
        supported = (spider.swing[[leg - 1, leg, (leg + 1) % 8]] == 1).all()
        if supported and lag[leg] > 0.2 + 0.2 * glm.length(spider.velocity):
            spider.swing[leg], spider.lifted_from[leg] = 0, spider.feet[leg]

    stepping = spider.swing < 1
    spider.swing = np.minimum(spider.swing + dt / duration, 1)
    swing = spider.swing[:, None]
    arcs = ground(spider.heights, spider.lifted_from + (homes - spider.lifted_from) * swing**2 * (3 - 2 * swing))
    arcs[:, 1] += settings.step_height * km.portable.sin(math.pi * spider.swing)
    spider.feet[stepping] = arcs[stepping]
    for chain, foot in zip(spider.chains, spider.feet.tolist(), strict=True):
        chain.target, chain.weight = foot, settings.ik_weight
    if settings.show_targets:
        world.debug.points(spider.feet, "#12c9b4", on_top=True)
        world.debug.lines(spider.feet, homes, "white", on_top=True)


def follow_with_camera(world: km.World, dt: float) -> None:
    spider = world.resource(Spider)
    orbit, view = world.get(spider.camera, km.OrbitCamera), world.get(spider.camera, km.Transform)
    shift = (world.get(spider.body, km.Transform).position - orbit.target) * (1 - km.portable.exp(-3 * dt))
    orbit.target += shift
    view.position += shift
    view.position.y = max(view.position.y, ground(spider.heights, view.position)[1] + 0.5)


if __name__ == "__main__":
    km.run(setup)
