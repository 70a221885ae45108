"""A shelf of materials. The back rows go from polished to rough, as metal and as plastic.

In front are the kinds of shading, a wall with normal and height maps, and marble from a shader of its own.

Controls:
    drag: orbit
    space: the next sky
    wheel: zoom
"""

from dataclasses import dataclass

import numpy as np

import kinema as km

SKIES = ("studio", "noon", "sunset")
STEP = 1.3
MARBLE = """
#include "noise.glsl"
uniform vec3 vein;

void surface(inout Surface s) {
    float band = smoothstep(0.0, 0.45, marble_noise(s.position * 1.6, 4, 7));
    s.color = mix(vein, s.color, band);
}
"""


@dataclass
class Settings:
    sky: str = km.setting("studio", choices=SKIES, live=True)
    labels: bool = km.setting(True, live=True)


@dataclass
class Caption:
    text: str


def setup(world: km.World, settings: Settings) -> None:
    world.background = "#262a33"
    world.spawn(km.Transform((0, 5.4, 10.5)), km.Camera(34), km.OrbitCamera((0, 0.9, 0)))
    world.spawn(km.Transform.looking_at((-5, 6.5, 6), (0, 0, 0)), km.DirectionalLight("#fff3e2", 0.6))
    for row in range(3):
        height = 0.3 + 0.75 * row
        shelf = km.Transform((0, height / 2 - 0.3, 1.6 - 1.6 * row))
        world.spawn(shelf, km.Mesh.cube((7 * STEP + 0.3, height, 1.6)), km.Material("#8b8f99", "gouraud", roughness=1))

    for column, roughness in enumerate(np.linspace(0.04, 0.9, 7)):
        exhibit(world, 2, column, km.Material("#f5c76a", roughness=roughness, metallic=1))
        exhibit(world, 1, column, km.Material("#d23c3c", roughness=roughness))
    coarse = km.Mesh.icosphere(0.5, 1)
    exhibit(world, 0, 0, km.Material("#3f8fd8", "flat"), "flat", coarse)
    exhibit(world, 0, 1, km.Material("#3f8fd8", "gouraud", shininess=30), "Gouraud", coarse)
    exhibit(world, 0, 2, km.Material("#3f8fd8", "phong", shininess=30), "Phong")
    exhibit(world, 0, 3, km.Material("#58c07a", "toon", roughness=0.45, outline=2.5), "toon")
    exhibit(world, 0, 4, bricks(), "parallax", km.Mesh.cube(0.85))
    marble = km.Material("#f2f0ea", roughness=0.15, shader=km.Shader(MARBLE), uniforms={"vein": (0.03, 0.09, 0.1)})
    exhibit(world, 0, 5, marble, "shader")
    exhibit(world, 0, 6, km.Material("#dff1ff", "unlit", reflection=1), "mirror")
    world.add_system(show, when_paused=True)
    show(world, 0)
    world.debug.clear()


def exhibit(
    world: km.World, row: int, column: int, material: km.Material, caption: str = "", mesh: km.Mesh | None = None
) -> None:
    mesh = mesh or km.Mesh.sphere(0.5)
    place = km.Transform(((column - 3) * STEP, 0.75 * row - mesh.bounds[0, 1], 1.6 - 1.6 * row))
    world.spawn(place, mesh, material, *[Caption(caption)] * bool(caption))


def show(world: km.World, dt: float) -> None:
    settings = world.resource(Settings)
    if world.input.pressed("space"):
        settings.sky = SKIES[(SKIES.index(settings.sky) + 1) % len(SKIES)]
    world.sky.environment, world.sky.show_environment = sky(settings.sky), settings.sky != "studio"
    for _, (transform, caption) in world.query(km.Transform, Caption):
        if caption.text in ("flat", "Gouraud", "parallax"):
            transform.rotate(0.4 * dt)
        if settings.labels:
            world.debug.label(caption.text, (transform.position.x, -0.15, 2.4), size=15)


def sky(name: str) -> km.Environment:
    if name == "studio":
        return km.Environment.studio()
    if name == "noon":
        return km.Environment.daylight((-5, 6.5, 6))
    return km.Environment.daylight((-5, 1, 6), "#39427f", "#f0a070", "#3c3038", "#ff9440")


def bricks() -> km.Material:
    u, v = np.meshgrid(*[(np.arange(256) + 0.5) / 256] * 2)
    across, up = (u * 2 + np.floor(v * 4) / 2) % 1, v * 4 % 1
    grain = km.noise.fbm(np.stack([u, v], -1) * 24, 3)
    height = np.clip(np.minimum(2 * np.minimum(across, 1 - across), np.minimum(up, 1 - up)) * 9 - 0.45, 0, 1)
    down_slope, right_slope = np.gradient(0.04 * height + 0.004 * grain, 1 / 256)
    normals = np.stack([-right_slope, down_slope, np.ones_like(u)], -1)
    normals /= np.linalg.norm(normals, axis=-1, keepdims=True)
    colors = km.gradient(("#b9b2a6", "#a5482f", "#c8683f"), np.clip(height * 4, 0, 1) * (0.75 + 0.6 * grain))
    maps = {"normal_map": km.Texture(normals / 2 + 0.5), "height_map": km.Texture(height)}
    return km.Material(texture=km.Texture(colors), roughness=0.85, **maps)


if __name__ == "__main__":
    km.run(setup)
