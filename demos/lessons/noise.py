r"""# Noise and fractals

Noise is randomness that is smooth: near points get near values. Value noise blends random heights
on a grid, gradient and simplex noise blend random slopes, and Worley noise is the distance to the
nearest of some scattered points.

One layer n looks like soft blobs. Nature has detail at every size, so add octaves, each finer by
the lacunarity λ and fainter by the gain g:

$$ f(p) = \sum_k g^k\, n(\lambda^k p) \; / \; \sum_k g^k $$

A part then resembles the whole. In the Koch curve that is exact: it is four copies of itself, each
a third of the size. To animate noise, make time one more coordinate of p.

Try:
    - Add the octaves one at a time. The hills stay put, and only grow rougher.
    - Animate the Koch curve. At triple size, its first quarter becomes the whole.

Controls:
    drag: orbit the landscape
"""

from dataclasses import dataclass, replace

import numpy as np

import kinema as km

FRACTALS = {"fbm": km.noise.fbm, "ridged": km.noise.ridged, "turbulence": km.noise.turbulence}
LAND, INK = ("#1d4e89", "#4fc3f7", "#81c784", "#ffb854", "#f4f6fb"), ("#141926", "#4f6fa8", "#f4f6fb")
COLORS = ("#ffb854", "#f06292", "#b39ddb", "#4fc3f7", "#81c784", "#fff176", "#ff8a65", "#80cbc4", "#f4f6fb")
BOARD = np.array([100, 0, 0])  # Where flat pictures hang, out of the landscape camera's sight.
STRIP = 0.32  # The share of the height that the octaves take.
SUM, FRACTAL = {"view": "octaves"}, {"view": ("octaves", "every kind")}


@dataclass
class Settings:
    view: str = km.setting("octaves", choices=("octaves", "every kind", "Koch curve"), live=True)
    kind: str = km.setting("gradient", choices=("value", "gradient", "simplex", "worley"), live=True, when=SUM)
    fractal: str = km.setting("fbm", choices=tuple(FRACTALS), live=True, when=SUM, help="Sums n, (1 − |n|)² or |n|")
    octaves: int = km.setting(5, 1, 6, live=True, help="Or steps of the Koch curve")
    lacunarity: float = km.setting(2.0, 1.2, 3, live=True, when=FRACTAL, label="lacunarity λ")
    gain: float = km.setting(0.5, 0.1, 0.9, live=True, when=FRACTAL, label="gain g")
    animate: bool = km.setting(False, live=True)


@dataclass
class Clock:
    time: float = 0.4
    drawn_for: tuple[Settings, float] | None = None


@dataclass
class Tile:
    title: str
    values: np.ndarray


def setup(world: km.World, settings: Settings) -> None:
    world.background = "#1b2130"
    world.add_resource(Clock())
    lens = km.Camera(26, far=60, viewport=(0, STRIP, 1, 1 - STRIP))
    world.spawn(km.Transform((2.2, 4.2, 8)), lens, km.OrbitCamera((0, -0.45, 0)))
    world.spawn(km.Name("land"), km.Material("white", "gouraud", specular="black", casts_shadow=False))
    world.spawn(km.Name("board"), km.Transform(np.add(BOARD, (0, 0, 5))), km.Camera.orthographic())
    world.add_system(update, when_paused=True)


def update(world: km.World, dt: float) -> None:
    settings, clock = world.resource(Settings), world.resource(Clock)
    clock.time += 0.25 * dt * settings.animate
    if clock.drawn_for != (settings, clock.time):
        clock.drawn_for = replace(settings), clock.time
        board, share = world.get(km.find(world, "board"), km.Camera), STRIP if settings.view == "octaves" else 1
        board.viewport, board.height = (0, 0, 1, share), 5.3 * share
        for entity, _ in world.query(Tile):
            world.despawn(entity)
        across = np.linspace(0, 2.5, 80)
        points = np.stack(np.broadcast_arrays(across, across[:, None], clock.time), -1)
        if settings.view != "Koch curve":
            (add_octaves if settings.view == "octaves" else add_kinds)(world, settings, points)
    (show_koch if settings.view == "Koch curve" else show_tiles)(world)


def add_octaves(world: km.World, settings: Settings, points: np.ndarray) -> None:
    weights, heights = settings.gain ** np.arange(settings.octaves), np.zeros(points.shape[:2])
    for k, weight in enumerate(weights):
        # The shift keeps the octaves' grids from lining up.
        layer = FRACTALS[settings.fractal](points * settings.lacunarity**k + 0.618 * k, 1, seed=k, kind=settings.kind)
        heights += (part := layer * weight / weights.sum())
        hang(world, Tile(f"{'+ ' * (k > 0)}{weight:.2f} ×", part), 1.45 * (k - (settings.octaves - 1) / 2), -0.2, 1.25)
    world.add(km.find(world, "land"), km.Mesh.height_field(2 * (heights - heights.mean()), 5, painted(LAND, heights)))


def add_kinds(world: km.World, settings: Settings, points: np.ndarray) -> None:
    noise, points = km.noise, points * (2, 2, 1)
    kinds = {name: getattr(noise, name)(points) for name in ("value", "gradient", "simplex", "worley")}
    kinds["curl, a vector"] = noise.curl(points)
    for title, fractal in (*FRACTALS.items(), ("marble", noise.marble)):
        kinds[title] = fractal(points / 2, settings.octaves, lacunarity=settings.lacunarity, gain=settings.gain)
    for k, (title, values) in enumerate(kinds.items()):
        hang(world, Tile(title, values), 1.75 * (k - 2 if k < 5 else k - 6.5), 1 if k < 5 else -1.25, 1.62)


def hang(world: km.World, tile: Tile, x: float, y: float, size: float) -> None:
    pixels = painted(INK, tile.values) if tile.values.ndim == 2 else (0.55 + tile.values / 5).clip(0, 1)
    material = km.Material(
        "white", "unlit", casts_shadow=False, texture=km.Texture(pixels, filter="linear", wrap="clamp")
    )
    world.spawn(km.Transform(np.add(BOARD, (x, y, 0)), scale=size), km.Mesh.quad(), material, tile)


def painted(colors: tuple[str, ...], values: np.ndarray) -> np.ndarray:
    return km.gradient(colors, (values - values.min()) / np.ptp(values))


def show_tiles(world: km.World) -> None:
    summed, x, edges = world.resource(Settings).view == "octaves", np.linspace(0, 1, 80), []
    for k, (_, (place, tile)) in enumerate(world.query(km.Transform, Tile)):
        world.debug.label(tile.title, place.position + place.up * (place.scale.y / 2 + 0.16), COLORS[k])
        edges.append((f"k = {k}" if summed else tile.title, (x, tile.values[-1])))
    if summed:
        world.panel.plot("The octaves, along the front edge", dict(edges), colors=COLORS)
        world.panel.plot("Their sum", {"f": (x, sum(y for _, (_, y) in edges))}, colors=("#f4f6fb",))
    else:
        world.panel.plot("One layer, along its bottom edge", dict(edges[:4]), colors=COLORS)
        world.panel.plot("Octaves of gradient noise", dict(edges[5:]), colors=COLORS[5:])


def koch(steps: int) -> np.ndarray:
    """Points from 0 to 1 in the complex plane. Each step puts a spike on the middle third of every segment."""
    points = np.array([0, 1], complex)
    for _ in range(steps):
        spike = np.array([0, 1, 1.5 + 0.75**0.5 * 1j, 2]) / 3
        points = np.append(points[:-1, None] + np.diff(points)[:, None] * spike, 1)
    return points


def show_koch(world: km.World) -> None:
    steps, zooming = world.resource(Settings).octaves, world.resource(Settings).animate
    zoom = 3 ** (world.resource(Clock).time % 1 * zooming)
    curves = [np.column_stack([z.real, z.imag, 0 * z.real]) for z in map(koch, range(steps + 1))]
    for k, curve in enumerate([] if zooming else curves[:-1]):
        corner = np.add(BOARD, (1.45 * (k - steps / 2) + 0.1, 1.75, 0))
        world.debug.path(corner + 1.25 * curve, "#b8c0d6", width=1.5)
        world.debug.label(f"step {k}", np.add(corner, (0.625, -0.22, 0)), "#8892ad")
    for k, color in enumerate(COLORS[:4]):
        quarter = curves[-1][k * 4 ** (steps - 1) : (k + 1) * 4 ** (steps - 1) + 1]
        world.debug.path(np.add(BOARD, (-4.2, -2, 0)) + 8.4 * zoom * quarter, color, width=1.5)
    lengths = [np.linalg.norm(np.diff(curve, axis=0), axis=1).sum() for curve in curves]
    world.panel.plot("It grows without end", {"length": (range(steps + 1), lengths)}, x_label="step")
    world.panel.section(f"After step {steps}")
    world.panel.value("segments", len(curves[-1]) - 1)
    world.panel.value("length", lengths[-1])
    world.panel.formula(r"\mathrm{dimension} = \frac{\log 4}{\log 3} \approx 1.26")


if __name__ == "__main__":
    km.run(setup)
