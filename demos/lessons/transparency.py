r"""# Transparency

A see-through colour C is mixed with what the picture already holds, by its opacity α:

$$ P' = \alpha\, C + (1 - \alpha)\, P $$

The last one drawn counts most, so the order has to be back to front. The engine sorts entities,
but not the triangles of one mesh. The second and third stacks are one mesh each, drawn red first.
The third also writes depth, so its red pane hides the others.

Additive blending, P + αC, needs no order. Nor does a cut-out, which keeps or drops each pixel
whole. A billboard is a flat card that turns to face the camera.

Try:
    - Turn the stacks by 180°. The wrong order is now right, by luck.
    - Switch sorting off. The first stack goes wrong too, but the glow stays the same.

Controls:
    drag: orbit
"""

import math
from dataclasses import dataclass

import numpy as np

import kinema as km

PANES = {"red": (0.96, 0.3, 0.3), "green": (0.42, 0.85, 0.35), "blue": (0.3, 0.55, 1.0)}
STANDS = ("sorted", "unsorted", "unsorted, writing depth", "additive", "cut-out", "billboards")
CARD = {"shading": "unlit", "double_sided": True, "casts_shadow": False}
OFFSETS = np.array([(0, 0.72, 0.55), (0, 0.72, 0), (0, 0.72, -0.55)])


@dataclass
class Settings:
    opacity: float = km.setting(0.6, 0.05, 1, live=True, label="opacity α")
    turn: float = km.setting(0.0, 0, 180, live=True, label="turn, degrees")
    sway: bool = km.setting(True, live=True)
    sorting: bool = km.setting(True, live=True)
    cutoff: float = km.setting(0.5, 0.05, 0.95, live=True, help="A cut-out keeps the pixels of at least this alpha")
    billboards: bool = km.setting(True)


def sprite(colors: tuple[str, str], shade: np.ndarray, alpha: np.ndarray) -> km.Texture:
    return km.Texture(np.dstack([km.gradient(colors, shade.clip(0, 1)), alpha.clip(0, 1)]), wrap="clamp")


def stack_of_panes() -> km.Mesh:
    pane = km.Mesh.quad(1.35)
    positions, indices = pane.positions + OFFSETS[:, None], pane.indices + 4 * np.arange(3)[:, None, None]
    return km.Mesh(positions.reshape(-1, 3), indices.reshape(-1, 3), colors=np.repeat([*PANES.values()], 4, axis=0))


def setup(world: km.World, settings: Settings) -> None:
    world.background = "#1b2130"
    world.spawn(km.Transform((0, 2.6, 10)), km.Camera.orthographic(5.3), km.OrbitCamera())
    stands = []
    for number, name in enumerate(STANDS):
        x, y = number % 3 * 2.9 - 2.9, 0.8 - number // 3 * 2.65
        plate = km.Mesh.cylinder(1.05, 0.06), km.Material("#39425a", "gouraud", casts_shadow=False)
        stands.append(world.spawn(km.Transform((x, y, 0)), *plate, km.Name(name)))
        world.debug.label(name, (x, y - 0.48, 0), "#f4f6fb")
    for offset, color in zip(OFFSETS, PANES.values(), strict=True):
        pane = km.Material(color, blend="alpha", **CARD)
        world.spawn(km.Transform(offset), km.Mesh.quad(1.35), pane, parent=stands[0])
    world.spawn(stack_of_panes(), km.Material(blend="alpha", **CARD), parent=stands[1])
    world.spawn(stack_of_panes(), km.Material(blend="alpha", writes_depth=True, **CARD), parent=stands[2])
    furnish_lower_row(world, stands[3:], settings.billboards)
    world.add_system(present, when_paused=True)


def furnish_lower_row(world: km.World, stands: list[int], billboards: bool) -> None:
    y, x = np.meshgrid(np.linspace(1, -1, 128), np.linspace(-1, 1, 128), indexing="ij")
    glow = sprite(("white", "white"), x, 4 * (1 - np.hypot(x, y)))
    for angle, color in zip(np.radians((90, 210, 330)), ("#ff2818", "#20ff30", "#2848ff"), strict=True):
        place = km.Transform((0.3 * np.cos(angle), 0.82 + 0.3 * np.sin(angle), 0.2 * np.cos(angle)))
        light = km.Material(color, texture=glow, blend="additive", **CARD)
        world.spawn(place, km.Mesh.quad(1.25), light, parent=stands[0])

    # Alpha falls off towards each outline, so that the cutoff moves it.
    holes = np.hypot((2 * x) % 1 - 0.5, (2 * y) % 1 - 0.5)
    brass = sprite(("#c9772e", "#ffd98a"), 1.6 * holes, 0.5 + 3.2 * (holes - 0.37))
    cage = km.Material("white", "gouraud", texture=brass, blend="cutout", double_sided=True, casts_shadow=False)
    world.spawn(km.Transform((0, 0.68, 0), km.axis_angle((0, 1, 0), 1.0)), km.Mesh.cube(1.28), cage, parent=stands[1])

    tiers = (1 - y) * 1.9 % 1
    crown = np.where(y > -0.57, 0.5 + 6 * (0.25 * (1 - y) + 0.3 * tiers - abs(x) - 0.04), 0.5 + 6 * (0.12 - abs(x)))
    fir = km.Material(texture=sprite(("#1f5c46", "#81c784"), tiers * 0.7 - 0.4 * x, crown), blend="cutout", **CARD)
    for side, z, size in ((-0.6, 0.2, 1.1), (0.05, -0.45, 1.6), (0.62, 0.1, 1.25), (0.02, 0.65, 0.8)):
        facing = [km.Billboard(axial=True)] if billboards else []
        world.spawn(km.Transform((side, size / 2, z)), km.Mesh.quad((0.8 * size, size)), fir, *facing, parent=stands[2])


def present(world: km.World, dt: float) -> None:
    settings = world.resource(Settings)
    world.rendering.sort_transparent = settings.sorting
    turn = math.radians(settings.turn - 29 + 11 * math.sin(0.7 * world.time) * settings.sway)
    for _, (stand, _) in world.query(km.Transform, km.Name):
        stand.rotation = km.axis_angle((0, 1, 0), turn)
    for _, (material,) in world.query(km.Material):
        material.cutoff = settings.cutoff
        material.opacity = settings.opacity if material.blend in ("alpha", "additive") else 1
    camera = world.single(km.Transform, km.Camera)
    red_in_front = math.sin(turn) * camera.forward.x + math.cos(turn) * camera.forward.z < 0
    show_numbers(world, [*PANES][::-1] if red_in_front else [*PANES])


def blended(world: km.World, order: list[str]) -> np.ndarray:
    opacity, picture = world.resource(Settings).opacity, np.array(world.background)
    for name in order:
        picture = opacity * np.array(PANES[name]) + (1 - opacity) * picture
    return picture


def show_numbers(world: km.World, back_to_front: list[str]) -> None:
    settings, panel, alpha = world.resource(Settings), world.panel, np.linspace(0, 1, 40)
    shares = {
        "last": alpha,
        "second": alpha * (1 - alpha),
        "first": alpha * (1 - alpha) ** 2,
        "behind": (1 - alpha) ** 3,
    }
    curves = {name: (alpha, share) for name, share in shares.items()}
    colors = "#ffb854", "#b39ddb", "#4fc3f7", "#8892ad"
    panel.plot("Share of each pane, by when it is drawn", curves, x_label="α", mark=settings.opacity, colors=colors)
    orders = {"sorted": back_to_front if settings.sorting else [*PANES], "unsorted": [*PANES]}
    # A pane passes the depth test only if none drawn before it is nearer.
    orders["writing depth"] = [*PANES] if back_to_front[0] == "red" else ["red"]
    panel.section("Panes that are blended")
    for name, order in orders.items():
        panel.value(f"{name}:", ", ".join(order))
    panel.section("Where all three overlap")
    for name, order in orders.items():
        panel.value(name, blended(world, order))


if __name__ == "__main__":
    km.run(setup)
