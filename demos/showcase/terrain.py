"""An island made of noise, with water from a shader and a forest of impostors: pictures of one tree.

Controls:
    w a s d: take over the flight
    e q: rise and sink
    drag: look around
    space: back to the tour
"""

from dataclasses import dataclass

import numpy as np

import kinema as km

SIZE, CELLS, TEXELS, PEAK = 420.0, 100, 840, 62.0
SUN = (-0.75, 0.42, 0.3)
GROUND = ("#d8c79a", "#7da24c", "#5c8a3f", "#4f7a3c", "#6f7f4c", "#8a8474", "#94908a", "#f2f4f8", "#ffffff")
SEABED = ("#1d5d78", "#3fa0a8", GROUND[0])
WAVES = """
void surface(inout Surface s) {
    vec2 p = s.position.xz;
    vec2 slope = vec2(0.8, 0.6) * cos(dot(p, vec2(0.8, 0.6)) + 1.3 * time + 2.0 * sin(0.21 * p.y))
        + vec2(-0.5, 0.9) * cos(dot(p, vec2(-0.7, 1.2)) + 1.7 * time + 2.0 * sin(0.17 * p.x));
    // Far waves are smaller than a pixel, and would only sparkle.
    slope *= 0.06 / (1.0 + 0.02 * depth_of(s.position));
    s.normal = normalize(vec3(slope.x, 1.0, slope.y));
    s.opacity = mix(1.0, s.opacity, sqrt(max(s.to_eye.y, 0.0)));
}
"""


@dataclass
class Settings:
    island: int = km.setting(3, 0, 99, help="The seed of the noise")
    trees: int = km.setting(2600, 0, 20_000)
    fog: float = km.setting(0.0025, 0, 0.015, live=True)


@dataclass
class Tour:
    flying: bool = True
    angle: float = 0.0


def setup(world: km.World, settings: Settings) -> None:
    world.sky.environment = km.Environment.daylight(SUN, ground="#9fb9c8")
    world.sky.environment_light = 0.75
    world.spawn(km.Transform.looking_at(SUN, (0, 0, 0)), km.DirectionalLight("#ffeccf", 1.05, shadows=False))
    world.spawn(km.Camera(50, 1, 3000), km.FlyCamera(speed=30))

    ground = km.Mesh.height_field(height_at(grid(CELLS + 1), settings.island), SIZE)
    trees = plant_forest(world, ground, settings)
    world.spawn(ground, km.Material(shading="unlit", texture=paint_ground(settings.island, trees)))
    world.spawn(km.Transform((0, -9, 0)), km.Mesh.plane(5000), km.Material(SEABED[0], "unlit"))
    world.spawn(km.Mesh.plane(5000), km.Material("#17708c", opacity=0.35, roughness=0.14, shader=km.Shader(WAVES)))
    world.add_resource(Tour())
    world.add_system(fly)
    fly(world, 0)


def grid(count: int) -> np.ndarray:
    """The x and z of count × count points that cover the island."""
    steps = np.linspace(-SIZE / 2, SIZE / 2, count)
    return np.stack(np.meshgrid(steps, steps), -1)


def height_at(points: np.ndarray, seed: int) -> np.ndarray:
    """Ridges in the middle and hills around them, all sinking into the sea towards the edge."""
    inland = np.clip(1 - np.linalg.norm(points, axis=-1) / (SIZE / 2), 0, 1)
    hills = km.noise.fbm(points / 75, 5, seed)
    ridges = km.noise.ridged(points / 110, 5, seed + 1)
    return np.asarray(
        PEAK * (0.75 * inland * (0.45 + 1.5 * hills) + 1.05 * km.portable.power(inland, 2.2) * ridges) - 9
    )


def paint_ground(seed: int, trees: np.ndarray) -> km.Texture:
    """The sun never moves, so its light and shadows are painted on, in far finer detail than the mesh has."""
    points = grid(TEXELS)
    heights, grain = height_at(points, seed), km.noise.fbm(points / 7, 3, seed)
    steep = np.clip(km.portable.hypot(*np.gradient(heights, SIZE / TEXELS)) * 4 - 3.9 + 2 * grain, 0, 1)
    land = km.gradient(GROUND, heights / PEAK * 1.15 + 0.1 * grain * np.clip(heights / 4, 0, 1))
    land += (km.gradient(("#8a8072",), 0) - land) * (steep * np.clip(1.9 - 2 * heights / PEAK, 0.3, 0.9))[..., None]

    slope_z, slope_x = np.gradient(heights + (0.2 + 1.6 * steep) * grain, SIZE / TEXELS)
    normals = np.dstack([-slope_x, np.ones_like(heights), -slope_z])
    normals /= np.linalg.norm(normals, axis=-1, keepdims=True)
    from_sun, from_sky = (
        (km.portable.matmul(normals, SUN)).clip(0) * sunlit(heights, trees),
        0.15 + km.portable.matmul(normals, (0.1, 0.2, -0.15)),
    )
    light = km.gradient(("#3e4a68", "#94a4bc", "#e2ded2", "#fff6e2"), from_sun + from_sky)
    seabed = km.gradient(SEABED, 1 + heights / 8)
    colors = seabed + (1.1 * land * light - seabed) * np.clip(heights / 2 + 0.5, 0, 1)[..., None]
    return km.Texture(colors.clip(0, 1), filter="linear", wrap="clamp")


def sunlit(heights: np.ndarray, trees: np.ndarray) -> np.ndarray:
    """From 0 in shadow to 1. Step towards the sun from every texel at once, and see what rises above the ray."""
    tops, (columns, rows) = heights.copy(), ((trees[:, ::2] / SIZE + 0.5) * TEXELS).astype(int).T
    for down, across in np.ndindex(3, 3):
        tops[rows + down - 1, columns + across - 1] = trees[:, 1] + 3
    rise = np.full_like(heights, -np.inf)
    for x, y, z in np.outer(2 * km.portable.power(140, np.linspace(0, 1, 48)), SUN):
        ahead = np.roll(tops, (-round(z), -round(x)), axis=(0, 1))
        rise = np.maximum(rise, ahead - heights - y * SIZE / TEXELS)
    return np.asarray(np.clip(1 - rise / 1.5, 0, 1))


def plant_forest(world: km.World, ground: km.Mesh, settings: Settings) -> np.ndarray:
    """Returns the trees' places: random points of the ground, where it is low and a noise is high."""
    corners = ground.positions[ground.indices[world.rng.integers(len(ground.indices), size=8 * settings.trees)]]
    spots = km.portable.dot(world.rng.dirichlet(np.ones(3), len(corners))[:, None], corners.mT)
    wooded = km.noise.gradient(spots[:, ::2] / 38, settings.island) + world.rng.normal(0, 0.1, len(spots)) > -0.08
    spots = spots[wooded & (spots[:, 1] > 2) & (spots[:, 1] < 0.45 * PEAK)][: settings.trees]
    forest = world.spawn_batch(len(spots), *km.impostor(fir(), views=8, size=96), km.Tint())
    forest[km.Transform].position = spots - (0, 0.3, 0)
    forest[km.Transform].scale = world.rng.uniform(0.7, 1.3, (len(spots), 1))
    forest[km.Tint].color = km.gradient(("#b8d0c0", "#ffffff", "#fff0b0"), world.rng.random(len(spots)))
    return np.asarray(spots)


def fir() -> km.World:
    studio = km.World()
    studio.sky.ambient = 0.45
    studio.spawn(km.Transform.looking_at(SUN, (0, 0, 0)), km.DirectionalLight("#ffeccf", 1.1))
    studio.spawn(km.Transform((0, 0.5, 0)), km.Mesh.cylinder(0.17, 1), km.Material("#5b4330", roughness=1))
    for tier in range(4):
        cone = km.Mesh.cone(1.35 - 0.26 * tier, 1.8 - 0.1 * tier)
        studio.spawn(km.Transform((0, 1.7 + 0.85 * tier, 0)), cone, km.Material("#3f7540", roughness=1))
    return studio


def fly(world: km.World, dt: float) -> None:
    tour, keys, settings = world.resource(Tour), world.input, world.resource(Settings)
    world.sky.fog = km.Fog.exponential(settings.fog, squared=True)
    tour.flying = (tour.flying or keys.pressed("space")) and not any(map(keys.held, (*"wasdeq", "mouse_left")))
    tour.angle += 0.06 * dt * tour.flying
    camera = world.single(km.Transform, km.Camera)
    if tour.flying:
        sine, cosine = km.portable.sin(tour.angle), km.portable.cos(tour.angle)
        camera.position = (205 * sine, 46 + 8 * km.portable.sin(3 * tour.angle), 205 * cosine)
        camera.look_at((10 * cosine, 8, -10 * sine))
    floor = max(float(height_at(np.array([camera.position.xz]), settings.island)[0]), 0)
    camera.position.y = max(camera.position.y, floor + 3)


if __name__ == "__main__":
    km.run(setup)
