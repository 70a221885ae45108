r"""# A binary clock

Each row is a number n in binary: the hours, the minutes or the seconds. Lamp k is worth 2 to the
power of k, and is lit when its bit is 1. The lit lamps add up to n:

$$ b_k = \lfloor n / 2^k \rfloor\ \mathrm{mod}\ 2, \qquad n = \sum_{k=0}^{5} b_k\, 2^k $$

All eighteen lamps are one mesh, and one draw call. When the time changes, the program writes new
positions and colours into the same vertex buffer: a lit lamp is larger and brighter. The index
buffer, which joins the vertices into triangles, stays as it is.

Try:
    - Hide the numbers, pause, and read the time.
    - Set the time by hand, and step the seconds from 31 to 32. All six lamps change at once.

Controls:
    click a lamp: flip its bit, when set by hand
"""

import time
from dataclasses import dataclass

import numpy as np

import kinema as km

ROWS = {"hours": 23, "minutes": 59, "seconds": 59}
"""The highest number of each."""
COLORS = ("#f06292", "#ffb854", "#4fc3f7")
POWERS = 2 ** np.arange(6)
CENTERS = np.array([[(2.75 - 1.15 * k, 1.25 - 1.45 * row, 0) for k in range(6)] for row in range(3)])
LIT_RADIUS, DARK_RADIUS = 0.5, 0.32
GREY = "#8892ad"
BY_HAND = {"by_hand": True}


@dataclass
class Settings:
    sides: int = km.setting(24, 3, 32, help="Triangles in each lamp")
    triangles: bool = km.setting(False, live=True, label="show triangles")
    numbers: bool = km.setting(True, live=True, label="show numbers")
    by_hand: bool = km.setting(False, live=True, label="set by hand")
    hours: int = km.setting(10, 0, 23, live=True, when=BY_HAND)
    minutes: int = km.setting(42, 0, 59, live=True, when=BY_HAND)
    seconds: int = km.setting(31, 0, 59, live=True, when=BY_HAND)


@dataclass
class Face:
    """The time of day is no part of the world's state, or no run could be repeated. So all that depends
    on it lives in the world's cache, and is drawn without an entity."""

    mesh: km.Mesh | None = None
    reading: tuple[int, ...] = ()
    rewrites: int = 0


def setup(world: km.World, settings: Settings) -> None:
    world.background = "#1b2130"
    world.spawn(km.Transform((0, 0, 5)), km.Camera.orthographic(6, far=10))
    world.add_system(flip_bits, when_paused=True)
    world.add_system(show_time, when_paused=True)


def show_time(world: km.World, dt: float) -> None:
    settings, face = world.resource(Settings), world.cache(Face)
    reading: tuple[int, ...] = settings.hours, settings.minutes, settings.seconds
    if not settings.by_hand:
        reading = face.reading if dt == 0 and face.reading else time.localtime()[3:6]
    bits = np.array(reading)[:, None] // POWERS % 2

    positions, colors = lamp_vertices(bits, settings.sides)
    if face.mesh is None:
        face.mesh = km.Mesh(positions, lamp_indices(settings.sides), colors=colors)
    elif reading != face.reading:
        face.mesh.update(positions=positions, colors=colors)
        face.rewrites += 1
    face.reading = reading

    world.debug.mesh(face.mesh)
    if settings.triangles:
        corners = positions[face.mesh.indices]
        world.debug.lines(corners.reshape(-1, 3), np.roll(corners, 1, axis=1).reshape(-1, 3), "#10141d", width=1)
    draw_labels(world, bits, settings.numbers)
    show_numbers(world, face, colors.reshape(bits.size, -1, 3))


def lamp_vertices(bits: np.ndarray, sides: int) -> tuple[np.ndarray, np.ndarray]:
    """Positions and colours. Each lamp is a centre, followed by a ring of vertices."""
    angles = np.linspace(0, 2 * np.pi, sides, endpoint=False)
    disc = np.vstack([(0, 0, 0), np.stack([-np.sin(angles), np.cos(angles), 0 * angles], axis=1)])
    positions = CENTERS[:, :, None] + np.where(bits, LIT_RADIUS, DARK_RADIUS)[:, :, None, None] * disc
    # A lit lamp is almost white in the middle, and the GPU blends that into the colour of its rim.
    glow = np.where(bits[:, :, None], [0.85] + [0.5] * sides, 0.03)
    colors = [km.gradient(("#2c344a", color, "white"), row.ravel()) for color, row in zip(COLORS, glow, strict=True)]
    return positions.reshape(-1, 3), np.concatenate(colors)


def lamp_indices(sides: int) -> np.ndarray:
    fan = np.array([(0, 1 + side, 1 + (side + 1) % sides) for side in range(sides)])
    return np.concatenate([fan + lamp * (sides + 1) for lamp in range(18)])


def flip_bits(world: km.World, dt: float) -> None:
    settings, point = world.resource(Settings), world.mouse_ray().meets_plane((0, 0, 0), (0, 0, 1))
    if not (settings.by_hand and world.input.pressed("mouse_left")) or point is None:
        return
    for row, k in np.argwhere(np.linalg.norm(CENTERS - np.array(point), axis=2) < LIT_RADIUS):
        name, highest = list(ROWS.items())[row]
        setattr(settings, name, min(getattr(settings, name) ^ int(POWERS[k]), highest))


def draw_labels(world: km.World, bits: np.ndarray, numbers: bool) -> None:
    for power, (x, _, _) in zip(POWERS, CENTERS[0], strict=True):
        world.debug.label(power, (x, 2.2, 0), GREY, size=22)
    for name, color, row, (_, y, _) in zip(ROWS, COLORS, bits, CENTERS[:, 0], strict=True):
        world.debug.label(name, (-4.25, y, 0), color, size=20)
        if numbers:
            world.debug.label(f"{row @ POWERS:02}", (4.15, y + 0.1, 0), color, size=48)
            world.debug.label("+".join(map(str, POWERS[row == 1][::-1])), (4.15, y - 0.38, 0), GREY, size=14)


def show_numbers(world: km.World, face: Face, colors: np.ndarray) -> None:
    panel, n = world.panel, np.repeat(np.arange(60), 2)
    waves = {f"_{k}": (n + np.tile((-0.5, 0.5), 60), k + 0.6 * (n // 2**k % 2)) for k in range(6)}
    panel.plot("The bits of the seconds", waves, mark=face.reading[2], colors=COLORS[2:] * 6, x_label="n", y_label="k")
    panel.image("Colours in the buffer, a lamp to a row", colors, width=1.15)
    panel.section("The mesh", width=0.75)
    panel.value("vertices", colors.size // 3)
    panel.value("triangles", colors.size // 3 - len(colors))
    panel.value("rewrites", face.rewrites)


if __name__ == "__main__":
    km.run(setup)
