r"""# Texture sampling

Up close, a texel covers many pixels. The nearest texel gives blocks, and a linear blend of the four
around gives a blur. Far off, a pixel covers many texels. Both filters miss most of them, and shimmer.

A mipmap holds copies of the image, each averaged to half the size. A pixel that spans ρ texels
reads the two levels around

$$ \lambda = \log_2\, \max(\rho_{across},\ \rho_{along}) $$

On a floor ρ is far greater along the view, so this blurs too much across it. An anisotropic filter
takes several samples from a finer level. The wrap mode says what lies beyond uv = 0 and 1.

Try:
    - Double the texels per metre. Every colour of the mipmap comes nearer, by one level.
    - Turn the tint off, and compare the horizons.

Controls:
    drag the dot: move the probe
"""

import functools
import math
from dataclasses import dataclass

import numpy as np

import kinema as km

FILTERS, WRAPS = ("nearest", "linear", "mipmap", "anisotropic"), ("repeat", "mirror", "clamp")
TINTS = ("#ffffff", "#f0524f", "#ffb854", "#fff176", "#6bcb4f", "#4fc3f7", "#7c7cf7", "#f06292")
SIDE, LENGTH, FOV, PITCH = 128, 120, 45, math.radians(17)
LANE_SHARE, APART = 0.67, 1000
"""Each filter has a floor and a camera of its own, out of sight of the others."""
LETTER = ("00000001", "02222001", "02000001", "02220001", "02000001", "02000001", "00000001", "33333333")


@dataclass
class Settings:
    tint: bool = km.setting(True, live=True, label="tint the levels")
    density: float = km.setting(128.0, 32, 512, live=True, log=True, label="texels per metre")
    height: float = km.setting(1.0, 0.4, 2, live=True, label="eye height")
    speed: float = km.setting(0.15, 0, 1, live=True)
    span: float = km.setting(3.0, 1, 6, live=True, label="uv span", help="Of the three wrapped squares")


@dataclass
class Floor:
    filter: str


@dataclass
class Wrapped:
    wrap: str
    letter: km.Texture


@functools.cache
def levels(tinted: bool) -> list[np.ndarray]:
    """A chequerboard and its mipmap. Each texel is the mean light of four in the level before."""
    light, images = 0.03 + 0.8 * ((np.indices((SIDE, SIDE)) // 16).sum(axis=0) % 2), []
    for tint in TINTS:
        images.append(np.multiply.outer(light ** (1 / 2.2), km.gradient((tint, tint), 0) if tinted else (1, 1, 1)))
        light = light.reshape(len(light) // 2, 2, -1, 2).mean(axis=(1, 3)) if len(light) > 1 else light
    return images


@functools.cache
def chequers(tinted: bool) -> km.Texture:
    return km.Texture(levels(tinted)[0], mipmaps=levels(tinted)[1:])


@functools.cache
def level_chart(tinted: bool) -> km.Texture:
    """The levels side by side, at their true sizes."""
    images = [km.Texture(image).pixels for image in levels(tinted)]
    return km.Texture(np.hstack([np.pad(image, ((SIDE - len(image), 0), (0, 3), (0, 0))) for image in images]))


def setup(world: km.World, settings: Settings) -> None:
    world.background = "#1b2130"
    for lane, name in enumerate(FILTERS):
        camera = km.Camera(FOV, far=LENGTH, viewport=(lane / 4 + 0.003, 0, 0.244, LANE_SHARE))
        world.spawn(km.Transform((APART * lane, 1, 0), km.axis_angle((1, 0, 0), -PITCH)), camera, Floor(name))
        floor = km.Mesh.plane(2 * LENGTH), km.Material(shading="unlit"), Floor(name)
        world.spawn(km.Transform((APART * lane, 0, 0)), *floor)
    rail = APART * FILTERS.index("mipmap")
    world.spawn(km.Transform((rail, 0, -4)), km.Handle("#f4f6fb", (0, 1, 0), low=(rail, 0, -20), high=(rail, 0, -2.5)))

    camera = km.Camera.orthographic(1.75, far=2, viewport=(0, LANE_SHARE, 1, 1 - LANE_SHARE))
    world.spawn(km.Transform((-APART, 0, 1)), camera)
    colors = km.gradient(("#39425a", "#4fc3f7", "#ffb854", "#f06292"), np.array([[*row] for row in LETTER], int) / 3)
    for x, name in zip((-3.5, -1.9, 0.3, 1.9, 3.5), (*FILTERS[:2], *WRAPS), strict=True):
        letter = km.Texture(colors, filter="linear" if name == "linear" else "nearest", wrap="clamp")
        parts = km.Transform((x - APART, 0.12, 0)), km.Mesh.quad(1.25), km.Material(shading="unlit", texture=letter)
        world.spawn(*parts, *([Wrapped(name, letter)] if name in WRAPS else []))
        world.debug.label(name if name in WRAPS else f"{name}, up close", (x - APART, -0.68, 0), "#f4f6fb")
    world.add_system(glide, when_paused=True)
    world.add_system(measure, when_paused=True)


def glide(world: km.World, dt: float) -> None:
    settings = world.resource(Settings)
    tile = SIDE / settings.density
    for _, (transform, material, floor) in world.query(km.Transform, km.Material, Floor):
        transform.position.z = (transform.position.z + settings.speed * dt) % tile
        material.texture = chequers(settings.tint).using(filter=floor.filter, scale=2 * LENGTH / tile)
    for _, (camera, _, floor) in world.query(km.Transform, km.Camera, Floor):
        camera.position.y = settings.height
        world.debug.label(floor.filter, (camera.position.x, settings.height + 0.048, -1), "#f4f6fb")
    for _, (material, wrapped) in world.query(km.Material, Wrapped):
        corner = (1 - settings.span) / 2
        material.texture = wrapped.letter.using(wrap=wrapped.wrap, scale=settings.span, offset=(corner, corner))


def spans(distance: np.ndarray, settings: Settings, rows: float) -> tuple[np.ndarray, np.ndarray]:
    """How many texels a pixel spans, across the view and along it, so far ahead on the floor."""
    depth = distance * math.cos(PITCH) + settings.height * math.sin(PITCH)
    across = settings.density * depth * 2 * math.tan(math.radians(FOV / 2)) / rows
    return across, across * depth / settings.height


def measure(world: km.World, dt: float) -> None:
    settings, panel, probe = world.resource(Settings), world.panel, world.single(km.Transform, km.Handle)
    rows, distance, ahead = LANE_SHARE * world.input.window_size[1], -probe.position.z, np.linspace(1, 20, 60)
    across, along = np.log2(spans(ahead, settings, rows))
    curves = {"along": (ahead, along), "across": (ahead, across)}
    panel.plot(
        "The level that each ρ asks for",
        curves,
        x_label="metres ahead",
        y_range=(-2, 8),
        mark=distance,
        colors=("#ffb854", "#4fc3f7"),
    )
    panel.image("Levels 0 to 7", level_chart(settings.tint), width=1.3)
    across, along = spans(np.array(distance), settings, rows)
    level = np.clip(np.log2(max(across, along)), 0, len(TINTS) - 1)
    panel.section("At the probe")
    panel.value("distance", distance, "m")
    panel.value("ρ across", across, "texels")
    panel.value("ρ along", along, "texels")
    panel.value("level λ", level, color=TINTS[round(level)])


if __name__ == "__main__":
    km.run(setup)
