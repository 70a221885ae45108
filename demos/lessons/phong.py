r"""# Phong lighting

Phong's model adds three terms. Ambient light is the same everywhere. Diffuse light depends on how
squarely the normal N faces the light L. The highlight shows where the mirrored light R points
at the viewer V. A dot product below 0 counts as 0.

$$ I = C\,(k_a + k_d\, N \cdot L) + k_s\,(R \cdot V)^n $$

Shading says where the model is worked out. Flat shading takes one normal for each face. Gouraud's
lights the vertices and blends their colours. Phong's blends their normals and lights each pixel.
Toon shading rounds that to a few steps.

Try:
    - Drag the probe until R points at you. It lands in the highlight.
    - Raise n. Gouraud's highlight flickers, as it falls between the vertices.

Controls:
    drag a dot: move the light, or the probe
"""

from dataclasses import dataclass

import numpy as np

import kinema as km

TERMS = {"ambient": (1, 0, 0), "diffuse": (0, 1, 0), "specular": (0, 0, 1), "sum": (1, 1, 1)}
SHADINGS = ("flat", "gouraud", "phong", "toon")
COLORS = ("#b39ddb", "#4fc3f7", "#ffb854", "#f4f6fb")
COLUMNS, UPPER, LOWER, RADIUS = (-2.05, -0.2, 1.65, 3.5), 1.35, -1.1, 0.76
DIAL, SUM = np.array((-3.7, UPPER, 0)), np.array((COLUMNS[-1], UPPER, 0))
TO_VIEWER = np.array((0, 0, 1))


@dataclass
class Settings:
    color: str = km.setting("#4fa8f7", color=True, live=True, label="colour C")
    ambient: float = km.setting(0.12, 0, 1, live=True, label="ambient ka")
    diffuse: float = km.setting(0.65, 0, 1, live=True, label="diffuse kd")
    specular: float = km.setting(0.6, 0, 1, live=True, label="specular ks")
    shininess: float = km.setting(16.0, 1, 200, live=True, log=True, label="shininess n")
    subdivisions: int = km.setting(2, 0, 4, live=True, help="Of the lower row's mesh")
    bands: int = km.setting(3, 1, 8, live=True, label="toon steps")


@dataclass
class Ball:
    terms: tuple[int, int, int] = TERMS["sum"]
    coarse: bool = False


def setup(world: km.World, settings: Settings) -> None:
    world.background = "#1b2130"
    # An evenly white sky makes the ambient light the same from every side.
    world.sky.environment, world.sky.show_environment = km.Environment.panorama(np.ones((2, 4, 3))), False
    world.spawn(km.Transform((0, 0, 10)), km.Camera.orthographic(5.3))
    world.spawn(km.Transform(np.add(DIAL, (-0.3, 0.35, 0))), km.Handle("#fff176"), km.DirectionalLight(shadows=False))
    world.spawn(km.Transform(np.add(SUM, (0.22, 0.2, 0))), km.Handle("#f4f6fb", size=10))
    fine = km.Mesh.icosphere(RADIUS, 3)
    for x, term, shading, color in zip(COLUMNS, TERMS, SHADINGS, COLORS, strict=True):
        world.spawn(km.Transform((x, UPPER, 0)), fine, km.Material(shading="phong"), Ball(TERMS[term]))
        world.spawn(km.Transform((x, LOWER, 0)), fine, km.Material(shading=shading), Ball(coarse=True))
        world.debug.label(term, (x, UPPER - 1.02, 0), color)
        world.debug.label(shading.capitalize(), (x, LOWER - 1.02, 0), "#f4f6fb")
    for x, sign in zip(np.convolve(COLUMNS, (0.5, 0.5), "valid"), "++=", strict=True):
        world.debug.label(sign, (x, UPPER, 0), "#8892ad", size=24)
    angles = np.linspace(0, 2 * np.pi, 49)
    world.debug.path(DIAL + 0.6 * np.stack([np.cos(angles), np.sin(angles), 0 * angles], 1), "#566080")
    world.debug.label("light", np.add(DIAL, (0, -1.02, 0)), "#fff176")
    world.add_system(dress_balls, when_paused=True)
    world.add_system(probe_light, when_paused=True)


def dress_balls(world: km.World, dt: float) -> None:
    settings = world.resource(Settings)
    for entity, (transform, mesh, material, ball) in world.query(km.Transform, km.Mesh, km.Material, Ball):
        shares = np.multiply(ball.terms, (settings.ambient, settings.diffuse, settings.specular))
        material.color, material.bands = settings.color, settings.bands
        material.ambient, material.diffuse, material.specular = shares[0], shares[1], grey(shares[2])
        # The other shadings use Blinn's highlight, which is about as wide at four times the power.
        material.shininess = settings.shininess * (1 if material.shading == "phong" else 4)
        if ball.coarse:
            transform.rotate(0.25 * dt)
            if len(mesh.indices) != 20 * 4**settings.subdivisions:
                world.add(entity, km.Mesh.icosphere(RADIUS, settings.subdivisions))
    world.debug.label(f"{20 * 4**settings.subdivisions} faces", (DIAL[0], LOWER, 0), "#8892ad")


def grey(light: float) -> tuple[float, ...]:
    """The sRGB colour that stands for so much light."""
    return (12.92 * light if light < 0.0031308 else 1.055 * light ** (1 / 2.4) - 0.055,) * 3


def direction_of(handle: km.Transform, center: np.ndarray, radius: float) -> np.ndarray:
    """Keep a handle on a disc, and read it as a point on the near half of a ball."""
    flat = (np.array(handle.position) - center)[:2] / radius
    flat /= max(np.linalg.norm(flat) / 0.995, 1)
    handle.position = center + radius * np.append(flat, 0)
    return np.append(flat, np.sqrt(1 - flat @ flat))


def terms_at(normals: np.ndarray, to_light: np.ndarray, settings: Settings) -> dict[str, np.ndarray]:
    facing = normals @ to_light
    mirrored = 2 * facing[..., None] * normals - to_light
    # The engine fades the highlight just before the dark side, where it would end in a hard edge.
    highlight = np.maximum(mirrored @ TO_VIEWER, 0) ** settings.shininess * np.clip(10 * facing, 0, 1)
    terms = [settings.ambient + 0 * facing, settings.diffuse * np.maximum(facing, 0), settings.specular * highlight]
    return dict(zip(TERMS, [*terms, np.sum(terms, axis=0)], strict=True))


def probe_light(world: km.World, dt: float) -> None:
    lamp, probe = (transform for _, (transform, _) in world.query(km.Transform, km.Handle))
    to_light, normal = direction_of(lamp, DIAL, 0.6), direction_of(probe, SUM, RADIUS)
    lamp.look_at(np.array(lamp.position) - to_light)
    world.debug.line(DIAL, lamp.position, "#fff176")
    mirrored, point = 2 * (normal @ to_light) * normal - to_light, SUM + RADIUS * normal
    # The letters stand on three different sides, so that they stay apart when the lines meet.
    x, y, _ = 0.17 * (to_light - mirrored) / max(np.linalg.norm((to_light - mirrored)[:2]), 1e-9)
    arrows = {"N": (normal, (y, -x, 0)), "L": (to_light, (x, y, 0)), "R": (mirrored, (-x, -y, 0))}
    for (name, (vector, aside)), color in zip(arrows.items(), ("#6bcb4f", "#fff176", "#f06292"), strict=True):
        world.debug.line(point, point + 0.6 * vector, color, width=3, on_top=True)
        world.debug.label(name, point + 0.6 * vector + aside, color)
    show_numbers(world, normal, to_light, mirrored)


def show_numbers(world: km.World, normal: np.ndarray, to_light: np.ndarray, mirrored: np.ndarray) -> None:
    settings, panel = world.resource(Settings), world.panel
    angles = np.linspace(-np.pi / 2, np.pi / 2, 181)
    reach = np.sqrt(1 - normal[1] ** 2)
    row = np.stack([reach * np.sin(angles), normal[1] + 0 * angles, reach * np.cos(angles)], 1)
    curves = {name: (row[:, 0], term) for name, term in terms_at(row, to_light, settings).items()}
    panel.plot("Across the ball, through the probe", curves, x_label="x", mark=normal[0], colors=COLORS, width=2)
    lobe = settings.specular * np.cos(angles) ** settings.shininess
    curve = {"_lobe": (np.degrees(angles), lobe)}
    angle = np.degrees(np.arccos(np.clip(mirrored @ TO_VIEWER, 0, 1)))
    panel.plot("The highlight", curve, x_label="degrees from R to V", y_range=(0, 1), mark=angle, colors=COLORS[2:])
    panel.section("At the probe")
    panel.value("N·L", normal @ to_light)
    panel.value("R·V", mirrored @ TO_VIEWER)
    for (name, term), color in zip(terms_at(normal, to_light, settings).items(), COLORS, strict=True):
        panel.value(name, float(term), color=color)


if __name__ == "__main__":
    km.run(setup)
