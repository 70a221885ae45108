r"""# Kinds of light

A directional light is so far off that its rays are parallel, and equally strong everywhere. A point
light fades with the distance d. A spot is a point light times a share s, which falls from 1 at its
inner cone to 0 at its outer one.

$$ E = \frac{I\, s}{k_c + k_l\, d + k_q\, d^2}\; N \cdot L $$

A point is in shadow if the light sees something nearer in its direction. Fog of density ρ lets
exp(−ρz) of the light get through z metres to the eye.

Try:
    - Set kc and kl to 0, as in nature. Below a lamp, half the height now gives four times the light.
    - Widen the inner cone to meet the outer one. The spot's edge turns hard.

Controls:
    drag a dot: move a light, or the probe
    drag: orbit
"""

from dataclasses import dataclass

import numpy as np

import kinema as km

LIGHTS = {
    "directional": (km.DirectionalLight, "#9fc3ff", (-0.9, 3.4, -0.6)),
    "point": (km.PointLight, "#ffb854", (-3.2, 1.5, 0.8)),
    "spot": (km.SpotLight, "#f7a1c4", (4.2, 3.4, 0.2)),
}
LAMPS, SPOTS = {"light": ("all", "point", "spot")}, {"light": ("all", "spot")}
SUN_TARGET, SPOT_TARGET = (1.6, 0, 0.8), (2.9, 0, 1)
SUN_SHARE = {"all": 0.05, "directional": 0.2}
"""The sun loses nothing on its way, so it gets only this much of the intensity, lest it drown the lamps."""


@dataclass
class Settings:
    light: str = km.setting("all", choices=("all", *LIGHTS))
    intensity: float = km.setting(
        4.0, 0.5, 12, live=True, label="intensity I", help="The sun gets a fifth of it, and less beside the lamps"
    )
    constant: float = km.setting(1.0, 0, 4, live=True, label="constant kc", when=LAMPS)
    linear: float = km.setting(0.3, 0, 2, live=True, label="linear kl", when=LAMPS)
    quadratic: float = km.setting(0.25, 0, 2, live=True, label="quadratic kq", when=LAMPS)
    inner: float = km.setting(16.0, 0, 45, live=True, label="inner degrees", when=SPOTS)
    outer: float = km.setting(27.0, 5, 45, live=True, label="outer degrees", when=SPOTS)
    fog: float = km.setting(0.03, 0, 0.2, live=True, label="fog ρ")
    shadows: bool = km.setting(True, live=True)


def setup(world: km.World, settings: Settings) -> None:
    world.background, world.sky.ambient = "#1b2130", 0.03
    world.spawn(km.Transform((0, 5.2, 11)), km.Camera(36), km.OrbitCamera((0, 1.2, 0)))
    matte = km.Material("white", "blinn", specular="black")
    world.spawn(km.Mesh.plane(200), km.Material("white", "blinn", specular="black", casts_shadow=False))
    world.spawn(km.Transform((-4.4, 0.5, 1.6)), km.Mesh.icosphere(0.5), matte)
    world.spawn(km.Transform((-2, 0.35, -0.2), km.axis_angle((0, 1, 0), 0.6)), km.Mesh.cube(0.7), matte)
    world.spawn(km.Transform((3.2, 0.9, 0.8)), km.Mesh.torus(0.36, 0.12), matte)
    for x, z in np.ndindex(2, 6):
        world.spawn(km.Transform((11 * x - 5.5, 1, -3 - 4 * z)), km.Mesh.cube((0.5, 2, 0.5)), matte)
    for name, (kind, color, position) in LIGHTS.items():
        if settings.light in ("all", name):
            handle = km.Handle(color, low=(-7, 0.3, -7), high=(7, 5, 7))
            world.spawn(km.Transform(position), kind(color), handle, km.Name(name))
    floor = km.Handle("#f4f6fb", normal=(0, 1, 0), low=(-7, 0, -7), high=(7, 0, 7), size=10)
    world.spawn(km.Transform((1.6, 0, 1.8)), floor, km.Name("probe"))
    world.add_system(shine, when_paused=True)


def shine(world: km.World, dt: float) -> None:
    settings, probe = world.resource(Settings), world.get(km.find(world, "probe"), km.Transform).position
    world.sky.fog = km.Fog.exponential(settings.fog)
    world.debug.label("probe", (probe.x, 0, probe.z + 0.7), "#f4f6fb")
    readings = {}
    for name, (kind, color, _) in LIGHTS.items():
        for _, (transform, light) in world.query(km.Transform, kind):
            light.shadows, light.intensity = settings.shadows, settings.intensity
            if name == "directional":
                light.intensity *= SUN_SHARE[settings.light]
                transform.look_at(SUN_TARGET)
            else:
                light.attenuation = settings.constant, settings.linear, settings.quadratic
            if name == "spot":
                light.inner_degrees, light.outer_degrees = settings.inner, settings.outer
                transform.look_at(SPOT_TARGET)
            draw_rays(world, name, transform, color)
            readings[name] = reading(name, transform, np.array(probe), settings)
    show_numbers(world, readings, np.array(probe))


def divisor(distance: np.ndarray, settings: Settings) -> np.ndarray:
    return np.asarray(settings.constant + settings.linear * distance + settings.quadratic * distance**2).clip(1e-4)


def cone_share(degrees: np.ndarray, settings: Settings) -> np.ndarray:
    """The square of a ramp in the cosine. An inner cone that is the wider one gives a hard edge."""
    inner, outer = np.cos(np.radians((settings.inner, settings.outer)))
    ramp = (np.cos(np.radians(degrees)) - outer) / max(inner - outer, 1e-6)
    return np.asarray(ramp.clip(0, 1) ** 2)


def reading(name: str, light: km.Transform, probe: np.ndarray, settings: Settings) -> dict[str, float]:
    """The light E on the floor at the probe, with its distance and its angle: from N, or from a spot's axis."""
    forward, ray = np.array(light.forward), probe - np.array(light.position)
    distance = np.linalg.norm(ray)
    if name == "directional":
        cosine = -forward[1]
        return {"E": SUN_SHARE[settings.light] * settings.intensity * cosine, "angle": np.degrees(np.arccos(cosine))}
    angle = np.degrees(np.arccos(np.clip(ray @ forward / distance, -1, 1)))
    share = cone_share(angle, settings) if name == "spot" else 1
    arriving = settings.intensity * share / divisor(np.array(distance), settings)
    return {"E": arriving * -ray[1] / distance, "d": float(distance), "angle": angle}


def draw_rays(world: km.World, name: str, light: km.Transform, color: str) -> None:
    settings, place, forward = world.resource(Settings), np.array(light.position), np.array(light.forward)
    turns, right = np.linspace(0, 2 * np.pi, 49), np.array(light.right)
    ring = np.outer(np.cos(turns), right) + np.outer(np.sin(turns), np.array(light.up))
    world.debug.label(name, np.add(place, (0, 0.55, 0)), "#f4f6fb")
    if name == "directional":
        for start in place + np.outer((-0.8, -0.4, 0.4, 0.8), right):
            world.debug.arrow(start, start + 1.1 * forward, color)
    elif name == "point":
        world.debug.lines(place + 0.2 * ring[:-1:6], place + 0.36 * ring[:-1:6], color)
    else:
        for degrees, shade in ((min(settings.inner, settings.outer), "#f4f6fb"), (settings.outer, "#f06292")):
            rays = forward + np.tan(np.radians(degrees)) * ring
            # Each ray ends just above the floor, unless that is far off.
            ends = place + rays * (place[1] - 0.01) / np.maximum(-rays[:, 1:2], place[1] / 9)
            world.debug.path(ends, shade, width=1.5)
            world.debug.lines([place] * 2, ends[[0, 24]], shade, width=1)


def show_numbers(world: km.World, readings: dict[str, dict[str, float]], probe: np.ndarray) -> None:
    settings, panel = world.resource(Settings), world.panel
    d, angles, off_axis = np.linspace(0.05, 8, 80), np.linspace(0, 90, 361), np.linspace(0, 47, 361)
    if lamp := readings.get("point", readings.get("spot")):
        terms = {"kc": settings.constant + 0 * d, "kl d": settings.linear * d, "kq d²": settings.quadratic * d**2}
        curves = {name: (d, term) for name, term in (terms | {"sum": divisor(d, settings)}).items()}
        colors = "#b39ddb", "#4fc3f7", "#81c784", "#ffb854"
        panel.plot("The three terms", curves, x_label="d", y_range=(0, 10), mark=lamp["d"], colors=colors, width=1.7)
    if lamp and settings.light == "point":
        curve = {"_light": (d, settings.intensity / divisor(d, settings))}
        panel.plot("I over their sum", curve, x_label="d", y_range=(0, 6), mark=lamp["d"], colors=["#ffb854"])
    elif spot := readings.get("spot"):
        curve = {"_share": (off_axis, cone_share(off_axis, settings))}
        panel.plot("The spot's share s", curve, x_label="degrees off its axis", mark=spot["angle"], colors=["#f06292"])
    else:
        curve, angle = {"_cosine": (angles, np.cos(np.radians(angles)))}, readings["directional"]["angle"]
        panel.plot("N·L", curve, x_label="degrees from N to L", x_range=(0, 95), mark=angle, colors=["#9fc3ff"])
    panel.section("At the probe, unshadowed", width=1.2)
    for name, values in readings.items():
        panel.value(f"E, {name}", values["E"], digits=3, color=LIGHTS[name][1])
        if "d" in values:
            panel.value(f"d, {name}", values["d"], "m", color=LIGHTS[name][1])
    camera = world.single(km.Transform, km.Camera)
    panel.value("through the fog", np.exp(-settings.fog * np.linalg.norm(probe - np.array(camera.position))))


if __name__ == "__main__":
    km.run(setup)
