"""Labelled comparisons, each of which explains the subject of one page."""

import numpy as np
from PIL import Image

import kinema as km

from .layout import BLUE, GREEN, ORANGE, PINK, PURPLE, aim, labelled, photo, studio, tile_size


def clips() -> Image.Image:
    def pose(*plays: dict, frames: int) -> Image.Image:
        world = studio()
        animator = world.get(km.character().spawn(world), km.Animator)
        for play in plays:
            animator.play(**play)
        world.step(frames)
        aim(world, (3.1, 1.4, -2.5), (0, 0.92, 0))
        world.spawn(km.Transform.looking_at((3, 3, -4), (0, 0, 0)), km.DirectionalLight("white", 0.4))
        return photo(world, tile_size(4, 280))

    wave = {"clip": "wave", "layer": 1, "mask": "right_shoulder"}
    return labelled(
        {
            "idle": pose({"clip": "idle"}, frames=10),
            "walk": pose({"clip": "walk"}, frames=15),
            "run": pose({"clip": "run"}, frames=10),
            "walk + wave layer": pose({"clip": "walk"}, wave, frames=45),
        }
    )


def shapes() -> Image.Image:
    x = np.linspace(-3, 3, 65)
    meshes = {
        "torus": km.Mesh.torus(1, 0.3),
        "capsule": km.Mesh.capsule(0.5, 2.2),
        "cone": km.Mesh.cone(0.9, 1.8),
        "icosphere, flat normals": km.Mesh.icosphere(1.1, 1).with_normals(0),
        "cylinder": km.Mesh.cylinder(0.75, 1.6),
        "height_field": km.Mesh.height_field(0.35 * np.sin(x)[:, None] * np.cos(x), size=2.2),
        "parametric": km.Mesh.parametric(lambda u, v: (u, 0.6 * (u * u - v * v), -v), (-0.9, 0.9), (-0.9, 0.9)),
        "implicit": km.Mesh.implicit(lambda x, y, z: x**4 + y**4 + z**4 - 0.5, bounds=1),
    }
    tiles = {}
    for (name, mesh), color in zip(meshes.items(), (ORANGE, BLUE, PINK, GREEN, PURPLE) * 2, strict=False):
        world = studio()
        world.spawn(mesh, km.Material(color, roughness=0.4, double_sided=True, receives_shadow=False))
        aim(world, (2.2, 2.8, 4.2))
        tiles[name] = photo(world, tile_size(4, 165))
    return labelled(tiles, 4)


def ik_methods() -> Image.Image:
    start, target, tiles = np.array([(0, 0.5 * k, 0) for k in range(6)]), (1.5, 0.9, 0), {}
    for method, color in {"fabrik": ORANGE, "ccd": PINK, "pinv": BLUE, "dls": GREEN}.items():
        world = studio()
        solved = km.solve_ik(start, target, method, hinges=(0, 0, 1)).joints
        for joints, shade in ((start - (0, 0, 0.1), "#4a5368"), (solved, color)):
            world.debug.path(joints, shade, width=12)
            world.debug.points(joints, shade, width=26)
        world.debug.sphere(target, 0.17, "white", width=3)
        world.debug.label("target", np.subtract(target, (0, 0.36, 0)), size=28)
        world.spawn(km.Transform((0.8, 1.2, 5)), km.Camera.orthographic(3))
        tiles[method] = photo(world, tile_size(4, 240))
    return labelled(tiles)


def noise_kinds() -> Image.Image:
    across = np.linspace(0, 4, tile_size(4, 0)[0])
    points, tiles = np.stack(np.meshgrid(across, across[:160]), axis=-1), {}
    for name in ("value", "gradient", "simplex", "worley", "fbm", "ridged", "turbulence", "marble"):
        values = getattr(km.noise, name)(points / 2 if name == "marble" else points, seed=3)
        shares = ((values - values.min()) / np.ptp(values)).ravel()
        colors = np.reshape(km.gradient(("#101a33", "#3d86b8", "#fff6e0"), shares), (*values.shape, 3))
        tiles[name] = Image.fromarray((255 * colors).astype(np.uint8))
    return labelled(tiles, 4)


def collapsing_pyramid() -> Image.Image:
    world = studio()
    world.spawn(km.Mesh.plane(200), km.Material("#a3adc2", roughness=1), km.Collider.plane())
    for row, color in enumerate((PURPLE, BLUE, GREEN, ORANGE, PINK)):
        for column in range(5 - row):
            place = km.Transform((1.04 * (column + row / 2 - 2), row + 0.5, 0))
            world.spawn(place, km.Mesh.cube(), km.Material(color), km.RigidBody(), km.Collider.box(1))
    ball = km.Mesh.sphere(0.7), km.Material("white", metallic=1, roughness=0.25), km.Collider.sphere(0.7)
    world.spawn(km.Transform((-0.3, 1.7, 4.5)), km.RigidBody(9, velocity=(0, 2, -11)), *ball)
    aim(world, (9, 8, 11), (-0.3, 1.5, -0.6), 32)
    tiles = {}
    for frames in (6, 36, 48):
        world.step(frames)
        tiles[f"after {world.time:.2g} s"] = photo(world, tile_size(3, 250))
    return labelled(tiles)


def renderers() -> Image.Image:
    world = km.World()
    world.sky.environment = km.Environment.daylight(sun=(-1, 1.6, 1))
    checks = km.Texture(np.indices((2, 2)).sum(axis=0) % 2 * 90 + 140, filter="nearest", scale=10)
    world.spawn(km.Mesh.plane(20), km.Material(texture=checks, roughness=1))
    world.spawn(km.Transform((0.85, 0.8, 0.6)), km.Mesh.sphere(0.8), km.Material(refraction=1, ior=1.5))
    world.spawn(km.Transform((-1, 0.8, 0)), km.Mesh.sphere(0.8), km.Material(reflection=1))
    world.spawn(km.Transform((0.2, 0.6, -1.7), km.axis_angle((0, 1, 0), 0.6)), km.Mesh.cube(1.2), km.Material(PINK))
    world.spawn(km.Transform((-0.6, 0.18, 1.9)), km.Mesh.torus(0.45, 0.18), km.Material(ORANGE))
    aim(world, (0, 3.8, 7), (0, 0.5, 0.3), 32)
    return labelled({name: photo(world, tile_size(3, 250), name) for name in ("gl", "raster", "raytrace")})


def view_modes() -> Image.Image:
    world, tiles = studio(), {}
    world.spawn(km.Transform((0.55, 0.2, -1.6), km.axis_angle((0, 1, 0), 0.6)), km.Mesh.cube(1.2), km.Material(PINK))
    world.spawn(km.Transform((-0.5, 0.1, 0)), km.Mesh.sphere(0.6), km.Material(BLUE))
    world.spawn(km.Transform((0.25, -0.1, 1.3)), km.Mesh.torus(0.45, 0.18), km.Material(ORANGE))
    aim(world, (0, 2.1, 4.3), (0.1, -0.15, 0), 42)
    for mode in ("shaded", "wireframe", "normals", "depth"):
        world.debug.mode = mode
        tiles[mode] = photo(world, tile_size(4, 197))
    return labelled(tiles)


def materials() -> Image.Image:
    looks = {
        "pbr, rough": km.Material("#e8603c", roughness=0.9),
        "pbr, smooth": km.Material("#e8603c", roughness=0.15),
        "pbr, metallic": km.Material("#f5c9a0", metallic=1, roughness=0.2),
        "phong": km.Material("#3a9bdc", "phong", shininess=40),
        "gouraud": km.Material("#3a9bdc", "gouraud", shininess=40),
        "flat": km.Material("#3a9bdc", "flat"),
        "toon, with an outline": km.Material("#3a9bdc", "toon", outline=5),
        "unlit": km.Material("#3a9bdc", "unlit"),
    }
    tiles = {}
    for name, material in looks.items():
        world = km.World()
        world.sky.environment = km.Environment.daylight(sun=(-1, 1.3, 1))
        world.sky.fog = km.Fog.linear(20, 90)
        world.spawn(km.Mesh.plane(200), km.Material("#a9b3a6", roughness=1))
        mesh = km.Mesh.icosphere(1, 2 if material.shading == "flat" else 4)
        world.spawn(km.Transform((0, 1, 0)), mesh, material)
        aim(world, (0, 2, 5.2), (0, 0.9, 0))
        tiles[name] = photo(world, tile_size(4, 165))
    return labelled(tiles, 4)


def slerp_and_spline() -> Image.Image:
    turning, steps = studio(), np.linspace(0, 1, 5)
    end = km.rotations.from_euler((0.9, 0.5, -1.7))
    for t, rotation in zip(steps, km.rotations.slerp((0, 0, 0, 1), end, steps), strict=True):
        place = km.Transform((5.6 * t - 3, -0.3, 0), rotation)
        turning.debug.axes(turning.spawn(place, km.Mesh.cube(0.55), km.Material("#cfd6e6")), 0.85, width=5)
        turning.debug.label(f"t = {t:g}", (5.6 * t - 3, -1.5, 0), size=28)
    turning.spawn(km.Transform.looking_at((1.5, 2, 10), (-0.15, -0.45, 0)), km.Camera.orthographic(4.2))

    riding, points = studio(), [(0, 0, 0), (4, 1, 0), (4, 0, 4), (0, 2, 3)]
    track = km.Curve.catmull_rom(points, closed=True)
    riding.debug.path(track.point(np.linspace(0, 1, 200)), BLUE, width=5)
    riding.debug.points(points, PINK, width=22, on_top=True)
    for distance in np.linspace(0, track.length, 9, endpoint=False):
        rider = km.FollowPath(track, speed=1, distance=distance)
        riding.spawn(km.Mesh.cube((0.3, 0.2, 0.55)), km.Material(ORANGE), rider)
    riding.step(50)
    aim(riding, (3.5, 9, 9), (2, 0.7, 2))
    size = tile_size(2, 240)
    return labelled({"slerp": photo(turning, size), "FollowPath on a Catmull-Rom spline": photo(riding, size)})


def skinning_methods() -> Image.Image:
    tiles = {}
    for method in ("rigid", "linear", "dual_quaternion"):
        world = studio()
        joints = {"shoulder": (0, -1, 0), "elbow": (0, 0, 0), "wrist": (0, 1, 0)}
        root = km.Skeleton.spawn(world, list(joints), None, list(joints.values()))
        skeleton = world.get(root, km.Skeleton)
        tube = km.Mesh.parametric(lambda u, v: (0.3 * np.sin(u), v, 0.3 * np.cos(u)), (0, 2 * np.pi), (-1, 1), 48)
        skin = tube.bound_to(skeleton, joints=["shoulder", "elbow"]).with_weight_colors()
        material = km.Material("white", roughness=0.6, double_sided=True, receives_shadow=False)
        world.spawn(skin, material, km.Skin(root, method), parent=root)
        world.get(skeleton.joint("elbow"), km.Transform).rotate(-1.6, (0, 0, 1))
        skeleton.show_bones = True
        aim(world, (0.35, -0.35, 3.8), (0.35, -0.35, 0))
        tiles[method] = photo(world, tile_size(3, 250))
    return labelled(tiles)
