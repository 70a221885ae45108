r"""# Ray tracing

A rasteriser asks which pixels a triangle covers, and knows no other triangle. So its mirrors and its
glass can show only the sky.

A ray tracer asks what a pixel sees. Where its ray hits, a shadow ray goes to the light, a reflected
ray to whatever is mirrored, and a refracted ray bends by Snell's law:

$$ n_1 \sin\theta_1 = n_2 \sin\theta_2 $$

Fresnel's equations share the light between the last two.

Try:
    - Click the rim of the glass ball, and then its middle.
    - Take the bounces down to 1: rays get into the glass, but not out.

Controls:
    click a picture: follow that pixel's rays
    drag below: orbit
"""

import math
import time
from dataclasses import astuple, dataclass, field

import numpy as np

import kinema as km

EYE, SUN = (0, 2.0, 5.2), (-0.55, 0.8, 0.15)
RENDERERS = {"gl": "OpenGL", "raster": "Rasteriser", "raytrace": "Ray tracer"}
RAY_COLORS = {"primary": "#ffffff", "reflected": "#ff6fae", "refracted": "#3fe0ff", "shadow": "#ffd84a"}
STRIP = 0.38
"""The share of the height that the three pictures take."""
PICTURES = 2
"""Their layer."""


@dataclass
class Settings:
    refractive_index: float = km.setting(1.5, 1, 2.4, live=True)
    bounces: int = km.setting(4, 0, 8, live=True)
    shadows: bool = km.setting(True, live=True)


@dataclass
class Chosen:
    """A point of the pictures, as shares from the top left."""

    x: float = 0.385
    y: float = 0.42


@dataclass
class Studio:
    """A copy of the scene without the rays in it, to take the pictures of."""

    world: km.World = field(default_factory=km.World)
    shown: tuple[object, ...] = ()
    frames_unchanged: int = 0
    milliseconds: dict[str, float] = field(default_factory=dict)


@dataclass
class Picture:
    renderer: str


def build_scene(world: km.World) -> None:
    world.sky.environment = km.Environment.daylight(SUN, "#24457e", "#7d94b5", "#2a3040")
    world.spawn(km.Transform.looking_at(SUN, (0, 0, 0)), km.DirectionalLight("#fff0dc", 0.9))
    tiles = km.Texture(km.gradient(("#9aa1b0", "#4b5468"), (np.indices((64, 64)) // 32).sum(axis=0) % 2), scale=4)
    glass, mirror = km.Material(shading="unlit", refraction=1), km.Material("#f3e3c0", "unlit", reflection=1)
    for name, place, mesh, material in (
        ("floor", (0, 0, -0.5), km.Mesh.plane(8), km.Material(shading="blinn", texture=tiles, roughness=1)),
        ("glass ball", (-0.85, 0.85, 0.7), km.Mesh.sphere(0.85), glass),
        ("mirror ball", (1.25, 0.95, -0.5), km.Mesh.sphere(0.95), mirror),
        ("red box", (-0.9, 0.6, -2.2), km.Mesh.cube(1.2), km.Material("#e2483d", "phong")),
        ("green cone", (1.1, 0.35, 1.5), km.Mesh.cone(0.3, 0.7), km.Material("#58c15a", "phong")),
    ):
        world.spawn(km.Name(name), km.Transform(place), mesh, material)


def setup(world: km.World, settings: Settings) -> None:
    build_scene(world)
    world.sky.show_environment, world.background = False, "#161b28"
    outside = km.Camera(30, viewport=(0, STRIP, 1, 1 - STRIP), layers=1)
    world.spawn(km.Transform((-8.6, 4.2, 3.4)), outside, km.OrbitCamera((0, 0.8, 0.7)))
    world.spawn(km.Transform((0, 0, 5)), km.Camera.orthographic(1, viewport=(0, 0, 1, STRIP), layers=PICTURES))
    for renderer in RENDERERS:
        material = km.Material(shading="unlit", texture=km.Texture.blank(1, filter="linear", wrap="clamp"))
        world.spawn(Picture(renderer), km.Mesh.quad(1), material, km.Layers(PICTURES))
    world.add_resource(Chosen())
    world.add_system(show, when_paused=True)


def show(world: km.World, dt: float) -> None:
    settings, chosen, studio = world.resource(Settings), world.resource(Chosen), world.cache(Studio)
    (width, height), mouse = world.input.window_size, world.input.mouse
    size, over_pictures = (max(width // 3, 1), max(round(height * STRIP), 1)), mouse.y < height * STRIP
    orbit = world.single(km.OrbitCamera)
    if clicked := world.input.pressed("mouse_left"):
        orbit.left_drag = not over_pictures
    if (clicked or world.input.held("mouse_left")) and not orbit.left_drag:
        chosen.x, chosen.y = mouse.x / width * 3 % 1, min(max(mouse.y / size[1], 0), 0.999)

    if not studio.shown:
        build_scene(studio.world)
        studio.world.spawn(km.Transform.looking_at(EYE, (0.1, 0.6, 0)), km.Camera(32))
    studio.frames_unchanged = studio.frames_unchanged + 1 if studio.shown == (size, *astuple(settings)) else 0
    studio.shown = (size, *astuple(settings))
    # The pictures are quick while a slider moves, and smooth once it rests.
    if studio.frames_unchanged in (0, 20):
        for each in (world, studio.world):
            each.get(km.find(each, "glass ball"), km.Material).ior = settings.refractive_index
            each.single(km.DirectionalLight).shadows = settings.shadows
            each.rendering.bounces = settings.bounces
        take_pictures(world, studio, size, samples=4 if studio.frames_unchanged else 1)

    aspect = width / 3 / size[1]
    for place, (_, (transform, picture)) in enumerate(world.query(km.Transform, Picture), -1):
        transform.position, transform.scale = (place * aspect, 0, 0), (aspect - 0.012, 1, 1)
        world.debug.label(RENDERERS[picture.renderer], (place * aspect, -0.42, 0.1), size=18, layers=PICTURES)
        mark = (place * aspect + (chosen.x - 0.5) * (aspect - 0.012), 0.5 - chosen.y, 0.1)
        for color, dot in (("black", 11), ("white", 7)):
            world.debug.points([mark], color, width=dot, on_top=True, layers=PICTURES)
    rays = km.trace_pixel(studio.world, (chosen.x * size[0], chosen.y * size[1]), size)
    draw_rays(world, rays)
    show_numbers(world, studio, rays)


def take_pictures(world: km.World, studio: Studio, size: tuple[int, int], samples: int) -> None:
    for _, (picture, material) in world.query(Picture, km.Material):
        start = time.perf_counter()
        try:
            pixels = km.render(studio.world, size, picture.renderer, samples)
        except km.GraphicsError:
            # Without OpenGL, its picture stays black.
            continue
        studio.milliseconds[RENDERERS[picture.renderer]] = 1000 * (time.perf_counter() - start)
        assert material.texture is not None
        material.texture.update(pixels)


def draw_rays(world: km.World, rays: list[km.TracedRay]) -> None:
    """A ray is as wide as it matters to the pixel. One that hits nothing ends in an arrow."""
    world.debug.points([EYE], "white", width=12)
    world.debug.label("eye", np.add(EYE, (0, 0.3, 0)))
    for ray in rays:
        color, width = RAY_COLORS[ray.kind], 1.5 + 3 * math.sqrt(ray.weight) * (ray.kind != "shadow")
        if ray.entity is None:
            reach = 9 if ray.kind == "primary" else 2
            world.debug.arrow(ray.origin, ray.origin + ray.direction * reach, color, width=width, on_top=True)
        else:
            end = ray.origin + ray.direction * ray.distance
            world.debug.line(ray.origin, end, color, width=width, on_top=True)
            world.debug.points([end], color, width=8, on_top=True)


def show_numbers(world: km.World, studio: Studio, rays: list[km.TracedRay]) -> None:
    panel = world.panel
    panel.section("Rays of this pixel")
    for kind, color in RAY_COLORS.items():
        panel.value(kind, sum(ray.kind == kind for ray in rays), color=color)
    panel.value("blocked shadow rays", sum(ray.kind == "shadow" and ray.entity is not None for ray in rays))

    panel.section("At the first hit")
    hit, sent = rays[0].entity, {ray.kind: ray for ray in rays if ray.bounces == 1 and ray.kind != "shadow"}
    panel.value("surface", "sky" if hit is None else studio.world.get(hit, km.Name).text)
    if "reflected" in sent:
        # The normal halves the angle between the way back and the mirrored ray.
        normal = np.array(sent["reflected"].direction - rays[0].direction)
        for label, ray in (("θ1", rays[0]), ("θ2", sent.get("refracted"))):
            if ray is not None:
                cosine = abs(normal @ ray.direction) / max(float(np.linalg.norm(normal)), 1e-9)
                panel.value(label, math.degrees(math.acos(min(cosine, 1))), "°", digits=1)
    for kind, ray in sent.items():
        panel.value(f"{kind} share", 100 * ray.weight, "%", digits=1, color=RAY_COLORS[kind])

    panel.section("Time for a picture")
    for name, milliseconds in studio.milliseconds.items():
        panel.value(name, milliseconds, "ms", digits=0)


if __name__ == "__main__":
    km.run(setup)
