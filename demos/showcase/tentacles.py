"""An octopus reaches for a glowing lure. Its arms are one skinned mesh, bent by inverse kinematics.

Wring the arms to compare the methods: a linear blend pinches, dual quaternions stay round, and rigid skin kinks.

Controls:
    mouse: move the lure
    space: wring the arms
    1, 2, 3: rigid, linear or dual quaternion skinning
    x: show the bones
    w: show the weights
    right drag: orbit
    wheel: zoom
"""

import math
from dataclasses import dataclass

import numpy as np
from pyglm import glm

import kinema as km

METHODS = ("rigid", "linear", "dual_quaternion")
WATER, GLOW = "#07283a", "#b8fff0"
BACK, TIP, BELLY = "#e8503f", "#ff9f5a", "#ffe0c2"
LENGTH, BONES = 4.3, 18
HEAD, ALONG = glm.vec3(0, 1.3, 0), glm.vec3(0, 0, 1)
# Per bone, in radians: out along the sand, up, and into a curl.
CURL = np.array(
    [0.3, -0.1, -0.22, -0.2, -0.15, -0.2, -0.26, -0.3, -0.25, -0.1, 0.1, 0.3, 0.5, 0.65, 0.75, 0.8, 0.85, 0.9]
)


@dataclass
class Settings:
    arms: int = km.setting(8, 3, 12)
    method: str = km.setting("dual_quaternion", choices=METHODS, live=True)
    appetite: float = km.setting(1.0, 0, 1, live=True, help="How hard the arms reach")
    bones: bool = km.setting(False, live=True)
    weights: bool = km.setting(False, live=True)


@dataclass
class Arm:
    """On the root of its skeleton."""

    body: int
    phase: float


@dataclass
class Octopus:
    head: int
    lure: int
    plankton: int
    looks: tuple[km.Mesh, km.Mesh]
    """An arm in its own colours, and in those of its weights."""
    pointer: tuple[float, ...] | None = None
    idle: float = 10.0
    """Seconds since the mouse last moved."""
    wring: float = 0.0


def setup(world: km.World, settings: Settings) -> None:
    world.background, world.sky.fog = WATER, km.Fog.linear(9.5, 21)
    world.sky.ambient, world.sky.ambient_color = 0.42, "#a5d8f0"
    world.spawn(km.Transform((0.5, 3.3, 8.7)), km.Camera(35), km.OrbitCamera((0, 1.4, 0.3), left_drag=False))
    world.spawn(km.Transform.looking_at((-3, 8, 4), (0, 0, 0)), km.DirectionalLight("#f2fbff", 0.8))
    lay_sea_bed(world)
    specks = world.rng.uniform((-9, 0.3, -9), (9, 6, 9), (700, 3))
    colors = km.gradient(("#14343c", "#6fc3cf"), world.rng.random(700) ** 2)
    plankton = world.spawn(km.Mesh(specks, colors=colors, mode="points"), km.Material(point_size=3, blend="additive"))

    glow = km.Material(GLOW, "unlit", casts_shadow=False)
    lure = world.spawn(km.Transform(wander(0)), km.Mesh.icosphere(0.1, 2), glow, km.PointLight("#7dffe0", 0.35))
    halo = km.Texture(km.portable.exp(-(np.linspace(-2.4, 2.4, 64)[:, None] ** 2) - np.linspace(-2.4, 2.4, 64) ** 2))
    shine = km.Material("#4fe8c8", "unlit", texture=halo, blend="additive")
    world.spawn(km.Mesh.quad(1.0), shine, km.Billboard(), parent=lure)

    hide, looks = km.Material(shading="blinn", roughness=0.38), None
    # The bones get shorter towards the tip, where the arm curls most.
    along = np.linspace(0, 1, BONES + 1)
    names, rest = [f"joint{n}" for n in range(BONES + 1)], np.outer(along * (1.45 - 0.45 * along), (0, 0, LENGTH))
    for number in range(settings.arms):
        # A gap in front keeps the face in view.
        angle = 0.68 + (math.tau - 2 * 0.68) * number / (settings.arms - 1)
        shoulder = km.Transform(
            (0.3 * km.portable.sin(angle), 0.55, 0.3 * km.portable.cos(angle)), km.axis_angle((0, 1, 0), angle)
        )
        root = km.Skeleton.spawn(world, names, None, rest, shoulder)
        skeleton = world.get(root, km.Skeleton)
        if looks is None:
            mesh = arm_mesh().bound_to(skeleton, "distance", influences=3)
            looks = mesh, mesh.with_weight_colors()
        body = world.spawn(looks[0], hide, km.Skin(root, settings.method), parent=root)
        world.add(root, Arm(body, 2.4 * number))
        world.add(skeleton.joint(-1), km.IKChain(bones=BONES - 2, max_iterations=12, rescue=False))
    assert looks
    world.add_resource(Octopus(spawn_head(world, hide, lure), lure, plankton, looks))
    for system in (obey_keys, move_lure, sway):
        world.add_system(system)
    sway(world, 0)


def girth(along: np.ndarray) -> np.ndarray:
    """The radius of an arm, from 0 at the shoulder to 1 at the tip."""
    return np.asarray(
        (0.045 + 0.27 * km.portable.power(1 - along, 1.5)) * np.sqrt((1 - km.portable.power(along, 40)).clip(0))
    )


def arm_mesh() -> km.Mesh:
    """Along +Z, with two rows of suckers below."""
    tube = km.Mesh.parametric(
        lambda u, v: (girth(v) * km.portable.cos(u), girth(v) * km.portable.sin(u), LENGTH * v),
        (0, math.tau),
        (0, 1),
        (12, 64),
    )
    back = km.gradient((BACK, BACK, TIP), tube.positions[:, 2] / LENGTH)
    pale = (-1.8 * tube.normals[:, 1:2] - 0.3).clip(0, 1)
    parts = [(tube.positions, tube.normals, back + pale * (km.gradient((BELLY,), 0) - back), tube.indices)]

    cup = km.Mesh.parametric(
        lambda u, v: (
            km.portable.cos(v / 1.9) * km.portable.sin(u),
            0.3 - km.portable.sin(v * 0.85),
            -km.portable.cos(v / 1.9) * km.portable.cos(u),
        ),
        (0, math.tau),
        (0, 1.9 * math.pi / 2),
        (7, 3),
    )
    colors = km.gradient(("#c8455a", BELLY, "#fff4e6"), km.portable.hypot(*cup.positions[:, ::2].T))
    along, side = 0.2, 1
    while along < 0.95:
        radius, turn = float(girth(np.array(along))), km.rotations.rodrigues((0, 0, 1), 0.48 * side)
        points = km.portable.matmul((cup.positions * 0.4 - np.array((0, 0.93, 0))) * radius, turn.T) + np.array(
            (0, 0, along * LENGTH)
        )
        parts.append(
            (points, km.portable.matmul(cup.normals, turn.T), colors, cup.indices + sum(len(part[0]) for part in parts))
        )
        along, side = along + (0.5 * radius + 0.025) / LENGTH, -side
    positions, normals, paint, indices = map(np.concatenate, zip(*parts, strict=True))
    return km.Mesh(positions, indices, normals, colors=paint)


def spawn_head(world: km.World, hide: km.Material, lure: int) -> int:
    ball = km.Mesh.icosphere(1, 3)
    x, y, z = ball.positions.T
    width, crown = 0.88 + 0.2 * y, (y + 1) / 2
    shape = np.column_stack([x * width, 1.15 * y, z * width - 0.45 * crown**2])
    mantle = km.Mesh(shape, ball.indices, colors=km.gradient((BACK, BACK, "#f4794b"), crown))
    mantle = mantle.with_morph_targets({"breath": shape * (1 + 0.13 * crown[:, None])})
    head = world.spawn(km.Transform(HEAD), mantle, hide, km.Morph())
    white, black = (km.Material(color, "blinn", roughness=0.15) for color in ("#fffaf0", "#101622"))
    for side in (-1, 1):
        place = km.Transform((0.37 * side, 0.02, 0.6))
        eye = world.spawn(place, km.Mesh.icosphere(0.28), white, parent=head)
        world.add(eye, km.IKChain.look_at(lure, forward=(0, 0, 1), weight=0.5))
        world.spawn(km.Transform((0, 0, 0.23), scale=(1, 1, 0.5)), km.Mesh.icosphere(0.165, 2), black, parent=eye)
    return head


def lay_sea_bed(world: km.World) -> None:
    z, x = np.mgrid[-16:16:41j, -16:16:41j]
    far = (km.portable.hypot(x, z) / 5 - 0.9).clip(0, 1)
    dunes = far * (
        0.3 * km.portable.sin(0.9 * x + km.portable.sin(0.6 * z)) + 0.25 * km.portable.sin(0.7 * z - 0.4 * x)
    )
    sand = km.gradient(("#3f8f96", "#1f6275", "#124459"), km.portable.hypot(x, z) / 9)
    world.spawn(km.Mesh.height_field(dunes, 32, sand), km.Material(shading="gouraud", roughness=1, casts_shadow=False))

    count, random = 46, world.rng
    angles, distances = random.uniform(0.9, math.tau - 0.9, count), random.uniform(4.2, 8.5, count)
    stone = km.Material(shading="gouraud", roughness=1, casts_shadow=False)
    rocks = world.spawn_batch(count, km.Mesh.icosphere(1, 1).with_normals(0), stone, km.Tint())
    rocks[km.Transform].position = (
        np.column_stack([km.portable.sin(angles), np.zeros(count), km.portable.cos(angles)]) * distances[:, None]
    )
    rocks[km.Transform].rotation = random.normal(size=(count, 4))
    rocks[km.Transform].scale = random.uniform(0.7, 1.2, (count, 3)) * (
        0.12 + 0.7 * km.portable.power(random.random((count, 1)), 3)
    )
    rocks[km.Tint].color = km.gradient(("#1d4a63", "#35688a", "#4b5f94"), random.random(count))


def wander(time: float) -> glm.vec3:
    return glm.vec3(2.5 * km.portable.sin(0.55 * time + 0.9), 2 + 0.6 * km.portable.sin(0.9 * time), 1.8)


def obey_keys(world: km.World, dt: float) -> None:
    settings, octopus, keys = world.resource(Settings), world.resource(Octopus), world.input
    for key, method in zip("123", METHODS, strict=True):
        if keys.pressed(key):
            settings.method = method
    settings.bones ^= keys.pressed("x")
    settings.weights ^= keys.pressed("w")
    octopus.wring += (keys.held("space") - octopus.wring) * (1 - km.portable.exp(-3 * dt))
    for _, (arm, skeleton) in world.query(Arm, km.Skeleton):
        skeleton.show_bones, world.get(arm.body, km.Skin).method = settings.bones, settings.method
        if world.get(arm.body, km.Mesh) is not octopus.looks[settings.weights]:
            world.add(arm.body, octopus.looks[settings.weights])


def move_lure(world: km.World, dt: float) -> None:
    """It follows the mouse on a sheet in front of the octopus, and drifts by itself when the mouse rests."""
    octopus, pointer = world.resource(Octopus), tuple(world.input.mouse)
    octopus.idle = octopus.idle + dt if octopus.pointer in (None, pointer) else 0
    octopus.pointer, goal = pointer, wander(world.time)
    if octopus.idle < 4:
        origin, direction = world.mouse_ray()
        goal = origin + direction * max(glm.dot(HEAD - origin, direction) - 2, 1)
        goal.y = max(goal.y, 0.4)
    lure = world.get(octopus.lure, km.Transform)
    lure.position = glm.mix(glm.vec3(lure.position), goal, 1 - km.portable.exp(-6 * dt))


def about(axis: km.VectorLike, angles: np.ndarray) -> list[glm.quat]:
    return [glm.quat(w, x, y, z) for x, y, z, w in km.axis_angle(axis, angles).tolist()]


def sway(world: km.World, dt: float) -> None:
    """Send a wave down each arm. Its IKChain bends that pose towards the lure, the more the nearer it is."""
    octopus, time, steps = world.resource(Octopus), world.time, np.arange(BONES)
    lure = glm.vec3(world.get(octopus.lure, km.Transform).position)
    world.get(octopus.head, km.Morph).weights["breath"] = 0.5 + 0.5 * km.portable.sin(1.7 * time)
    world.get(octopus.head, km.Transform).rotation = km.axis_angle((0, 1, 0), 0.12 * min(max(lure.x, -4), 4))
    world.get(octopus.plankton, km.Transform).rotate(0.02 * dt)
    twists = 2.9 * octopus.wring * ((steps == 4) * 1.0 - (steps == 7))
    # Each joint undoes the twist so far, bends, and twists again, so that wringing leaves the curve alone.
    undoings, redoings = about(ALONG, twists - twists.cumsum()), about(ALONG, twists.cumsum())
    slack = km.portable.power(steps / BONES, 0.8)
    for _, (arm, skeleton, shoulder) in world.query(Arm, km.Skeleton, km.Transform):
        facing = glm.dot(-shoulder.forward, glm.normalize(glm.vec3(lure.x, 1e-6, lure.z)))
        keen = world.resource(Settings).appetite * glm.smoothstep(0.1, 0.75, facing)
        nods = CURL * (1 - 0.75 * keen * slack) + 0.3 * slack * km.portable.sin(1.6 * time - 0.55 * steps + arm.phase)
        wags = 0.2 * slack * km.portable.sin(1.1 * time - 0.45 * steps + 1.7 * arm.phase)
        turns = undoings, about((0, 1, 0), wags), about((1, 0, 0), nods), redoings
        for joint, undo, wag, nod, redo in zip(skeleton.joints, *turns, strict=False):
            world.get(joint, km.Transform).rotation = undo * wag * nod * redo
        chain = world.get(skeleton.joint(-1), km.IKChain)
        circling = 1.3 * time + arm.phase
        chain.target, chain.weight = (
            lure + 0.33 * glm.vec3(km.portable.cos(circling), km.portable.sin(circling), -0.4),
            keen,
        )


if __name__ == "__main__":
    km.run(setup)
