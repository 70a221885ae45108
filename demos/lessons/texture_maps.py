r"""# Texture maps

Any input of the lighting can be read from an image. The diffuse map gives the colour, and the
specular map says what shines: steel, but not wood. A normal map tilts N, so flat faces catch the
light like a relief.

Parallax mapping reads all of them further along the line of sight, by a depth h that is 1 where
the height map is black. V points to the eye, with z along the face's normal.

$$ uv' = uv - s\, h\; V_{xy} / V_z $$

One such step overshoots at a cliff. Steep parallax takes many, and stops at the first hit. An
environment map is read by direction: that of the mirrored line of sight.

Try:
    - Raise the depth s. Parallax tears, while steep parallax holds. The outlines stay straight.

Controls:
    drag: orbit
"""

import functools
import math
from dataclasses import dataclass

import numpy as np

import kinema as km

STAGES = ("diffuse map", "specular map", "normal map", "parallax", "steep parallax", "environment map")
CRATES = {"show": ("all", *STAGES[:5])}
SIDE, DEPTH = 256, 0.08


@dataclass
class Settings:
    show: str = km.setting("all", choices=("all", *STAGES))
    turn: float = km.setting(-36.0, -80, 80, live=True, label="turn, degrees", when=CRATES)
    sway: bool = km.setting(True, live=True, when=CRATES)
    light: float = km.setting(-62.0, -90, 90, live=True, label="light, degrees", when=CRATES)
    bumps: float = km.setting(1.0, 0, 3, live=True, label="normal tilt", when={"show": ("all", *STAGES[2:5])})
    depth: float = km.setting(DEPTH, 0, 0.2, live=True, label="depth s", when={"show": ("all", *STAGES[3:5])})
    mirror: float = km.setting(1.0, 0, 1, live=True, when={"show": ("all", STAGES[5])})


@functools.cache
def crate_maps() -> dict[str, km.Texture]:
    """Planks and a brace, sunk into a riveted steel frame."""
    v, u = (np.indices((SIDE, SIDE)) + 0.5) / SIDE
    edge = 0.5 - np.maximum(abs(u - 0.5), abs(v - 0.5))
    frame, brace = (0.125 - edge) / 0.016, (0.085 - abs(u + v - 1)) / 0.02
    gap = (1 - abs(u * 6.5 % 1 - 0.5) * 2 < 0.12) & (brace < 0)
    rivet = np.sqrt(np.maximum(1 - np.hypot(u * 9 % 1 - 0.5, v * 9 % 1 - 0.5) ** 2 / 0.05, 0)) * (edge < 0.11)
    along = np.where(brace[..., None] > 0, np.stack([u + v, u - v], -1), np.stack([u, v + np.floor(u * 6.5)], -1))
    grain = km.noise.fbm(along * (45, 3), octaves=3)
    steel = frame > 0
    wood = np.maximum(0.25 * ~gap, 0.6 * brace.clip(0, 1)) + 0.04 * (grain + 1)
    height = np.maximum(wood, 0.85 * frame.clip(0, 1) + 0.15 * rivet)
    planks = km.gradient(("#7a4a25", "#dba564"), (0.5 + grain + 0.2 * (brace > 0)).clip(0, 1))
    color = np.where(steel[..., None], np.multiply.outer(1 + 0.25 * (rivet > 0), (0.4, 0.45, 0.54)), planks)
    color *= np.where(gap & ~steel, 0.4, 1)[..., None]
    # A normal leans away from the slope. Rows run down the image, and v runs up it.
    down, across = np.gradient(height * DEPTH * SIDE)
    normal = np.stack([-across, down, np.ones_like(down)], -1)
    normal /= np.linalg.norm(normal, axis=-1, keepdims=True)
    images = {"Diffuse": color, "Specular": 0.1 + 0.9 * steel, "Normal": normal / 2 + 0.5, "Height": height}
    return {name: km.Texture(image, wrap="clamp") for name, image in images.items()}


@functools.cache
def panorama() -> km.Texture:
    """An evening sky over a chequered floor. Columns go round the horizon, and rows from the zenith down."""
    around, down = np.meshgrid((np.arange(512) + 0.5) / 256 * np.pi, (np.arange(256) + 0.5) / 256 * np.pi)
    sky = km.gradient(("#27407a", "#4f8df7", "#b39ddb", "#ffcf94"), (down / (np.pi / 2)).clip(0, 1) ** 1.5)
    x, z = np.tan(down) * np.sin(around), np.tan(down) * np.cos(around)
    clouds = (2.5 * km.noise.fbm(np.stack([x, z], -1).clip(-30, 30), octaves=4)).clip(0, 1)
    clouds *= np.cos(down).clip(0) ** 0.5
    checks = 0.5 + ((np.floor(x) + np.floor(z)) % 2 - 0.5) * np.minimum(-4 * np.cos(down), 1).clip(0)
    floor = km.gradient(("#252c40", "#a9b2c9"), checks)
    return km.Texture(np.where(down[..., None] < np.pi / 2, sky + (1 - sky) * clouds[..., None], floor))


def crate_material(stage: int) -> km.Material:
    """Each stage keeps the maps of those before it."""
    maps = crate_maps()
    material = km.Material("white", "blinn", texture=maps["Diffuse"], specular="#b0b0b0", shininess=24)
    material.specular_map = maps["Specular"] if stage >= 1 else None
    material.normal_map = maps["Normal"] if stage >= 2 else None
    material.height_map = maps["Height"] if stage >= 3 else None
    material.parallax = "steep" if stage >= 4 else "simple"
    return material


def setup(world: km.World, settings: Settings) -> None:
    world.background = "#1b2130"
    world.sky.environment, world.sky.show_environment = km.Environment.panorama(panorama()), settings.show == STAGES[5]
    # A parallel projection shows every crate from the same side. A sky needs perspective.
    lens = km.Camera(32) if world.sky.show_environment else km.Camera.orthographic(5.3)
    world.spawn(km.Transform((0, 2, 10)), lens, km.OrbitCamera())
    world.spawn(km.DirectionalLight("#fff4e0", 0.9, shadows=False))
    for stage, name in enumerate(STAGES):
        if settings.show in ("all", name):
            x, y, size = (
                (stage % 3 * 2.9 - 2.9, 1.42 - stage // 3 * 2.55, 1.62) if settings.show == "all" else (0, 0, 3.3)
            )
            if name == "environment map":
                look = km.Mesh.sphere(0.58 * size), km.Material("white", "blinn", specular="black")
            else:
                look = km.Mesh.cube(size), crate_material(stage)
            world.spawn(km.Transform((x, y, 0)), *look, km.Name(name))
            if settings.show == "all":
                world.debug.label("+ " * (0 < stage < 4) + name, (x, y - 1.19, 0), "#f4f6fb")
    world.add_system(present, when_paused=True)


def present(world: km.World, dt: float) -> None:
    settings = world.resource(Settings)
    turn = math.radians(settings.turn + 14 * math.sin(0.7 * world.time) * settings.sway)
    for _, (transform, material, _) in world.query(km.Transform, km.Material, km.Name):
        transform.rotation = km.axis_angle((0, 1, 0), turn)
        material.normal_strength, material.height_scale = settings.bumps, settings.depth
        material.reflection = 0 if material.texture else settings.mirror
    bearing = math.radians(settings.light)
    world.single(km.Transform, km.DirectionalLight).look_at((-math.sin(bearing), -0.15, -math.cos(bearing)))
    show_numbers(world, np.array((math.sin(turn), 0, math.cos(turn))))


def show_numbers(world: km.World, front: np.ndarray) -> None:
    settings, panel, camera = world.resource(Settings), world.panel, world.single(km.Transform, km.Camera)
    if settings.show == "environment map":
        panel.image("Environment", panorama(), width=2)
        panel.section("In the middle of the ball", width=2)
        panel.formula(r"R = 2\,(N \cdot V)\,N - V")
        panel.value("R = V", -camera.forward)
        return
    for name, texture in crate_maps().items():
        panel.image(name, texture)
    facing = min(abs(front @ np.array(camera.forward)), 1)
    # The shader limits the slope too, since it would be endless for a face seen edge on.
    shift = settings.depth * math.sqrt(1 - facing**2) / max(facing, 0.15)
    panel.section("On the front face", width=1.4)
    panel.value("V from N", math.degrees(math.acos(facing)), "°", digits=0)
    panel.value("shift at h = 1", shift, "uv", digits=3)
    panel.value("in texels", shift * SIDE, digits=1)


if __name__ == "__main__":
    km.run(setup)
