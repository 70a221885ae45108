r"""# Transforms

Scale S, shear H, rotation R and translation T are each a matrix. Their product does all four, and
the one on the right acts first, so the order matters. To act about a pivot, move that to the origin
first, and back afterwards:

$$ M = T_{\mathrm{pivot}}\; (T\, R\, H\, S)\; T_{\mathrm{pivot}}^{-1} $$

Normals moved by M itself (red) lean over when the shape is stretched or sheared. The inverse
transpose (green) keeps them at right angles to the surface:

$$ n' = (M^{-1})^{\mathsf{T}}\, n $$

Try:
    - Move before you rotate. The ball now swings round the pivot as the angle changes.
    - Make both scales equal and the shear 0. The red normals join the green ones.

Controls:
    drag the dot: move the pivot
"""

from dataclasses import dataclass

import numpy as np
from pyglm import glm

import kinema as km

ORDERS = (
    "scale, shear, rotate, move",
    "scale, shear, move, rotate",
    "shear, scale, rotate, move",
    "rotate, scale, shear, move",
    "move, scale, shear, rotate",
    "move, rotate, shear, scale",
)
STEP_COLORS = {"scale": "#4fc3f7", "shear": "#b39ddb", "rotate": "#f06292", "move": "#ffb854"}
SYMBOLS = {"scale": "S", "shear": "H", "rotate": "R", "move": "T"}
RED, GREEN, WHITE, GREY = "#f0524f", "#6bcb4f", "#f4f6fb", "#566080"
BALL = km.Mesh.icosphere(1, 3)
SQUARE = np.array([(-1, -1, 0), (1, -1, 0), (1, 1, 0), (-1, 1, 0), (-1, -1, 0)])
LETTER = np.array([(-2, -5, 0), (-2, 0, 0), (2, 0, 0), (-2, 0, 0), (-2, 5, 0), (3, 5, 0)]) / 10
RIM = np.array([(np.cos(angle), np.sin(angle), 0) for angle in np.linspace(0, 2 * np.pi, 16, endpoint=False)])
STEP_LAYERS, ALL_LAYERS = (2, 4, 8, 16), 31
"""Each step has a small camera that sees only its own layer. The large one sees layer 1."""


@dataclass
class Settings:
    order: str = km.setting(ORDERS[0], choices=ORDERS, live=True, help="From first to last")
    scale_x: float = km.setting(1.5, 0.3, 2, live=True)
    scale_y: float = km.setting(0.8, 0.3, 2, live=True)
    shear: float = km.setting(0.5, -1, 1, live=True, help="Adds this much of y to x")
    angle: float = km.setting(20.0, -90, 180, live=True, help="Degrees about z")
    move_x: float = km.setting(2.8, -4, 4, live=True)
    move_y: float = km.setting(-0.3, -2, 2, live=True)
    normals: str = km.setting("inverse transpose", choices=("inverse transpose", "M"), live=True, label="shade by")


def setup(world: km.World, settings: Settings) -> None:
    world.background = "#1b2130"
    world.spawn(km.Transform((2, 0.6, 9)), km.Camera.orthographic(6, viewport=(0, 0.3, 1, 0.7), layers=1))
    for number, layer in enumerate(STEP_LAYERS):
        pane = km.Camera.orthographic(6.8, viewport=(number / 4, 0, 1 / 4, 0.3), layers=layer)
        world.spawn(km.Transform((2.8, 1.2, 9)), pane)
    for at in range(-12, 13):
        color = GREY if at == 0 else "#2a3247"
        starts, ends = [(at, -12, -2), (-12, at, -2)], [(at, 12, -2), (12, at, -2)]
        world.debug.lines(starts, ends, color, width=1, layers=ALL_LAYERS)
    world.debug.path(SQUARE, GREY, layers=ALL_LAYERS)
    world.debug.path(LETTER, GREY, width=3)
    world.spawn(km.Transform.looking_at((-2, 3, 3), (0, 0, 0)), km.DirectionalLight(shadows=False))
    world.spawn(km.Mesh(BALL.positions, BALL.indices), km.Material("#7f8fc0", "phong", shininess=30))
    world.spawn(km.Transform((-1, -1, 0)), km.Handle(WHITE, normal=(0, 0, 1), low=(-3, -1.8, 0), high=(4, 3, 0)))
    world.add_system(transform_ball, when_paused=True)


def steps_of(settings: Settings) -> dict[str, np.ndarray]:
    """The four matrices, from first to last."""
    shear = np.eye(4)
    shear[0, 1] = settings.shear
    matrices = {
        "scale": np.diag([settings.scale_x, settings.scale_y, 1, 1]),
        "shear": shear,
        "rotate": np.array(glm.rotate(glm.radians(settings.angle), (0, 0, 1))),
        "move": np.array(glm.translate((settings.move_x, settings.move_y, 0))),
    }
    return {name: matrices[name] for name in settings.order.split(", ")}


def moved(points: np.ndarray, matrix: np.ndarray) -> np.ndarray:
    return np.asarray(points @ matrix[:3, :3].T + matrix[:3, 3])


def turned(normals: np.ndarray, matrix: np.ndarray) -> np.ndarray:
    """Directions ignore the translation, and are brought back to length 1."""
    normals = normals @ matrix[:3, :3].T
    return np.asarray(normals / np.linalg.norm(normals, axis=1, keepdims=True))


def transform_ball(world: km.World, dt: float) -> None:
    settings, pivot = world.resource(Settings), world.single(km.Transform, km.Handle)
    to_origin, back = np.array(glm.translate(-pivot.position)), np.array(glm.translate(pivot.position))
    product = np.eye(4)
    for number, (name, step) in enumerate(steps_of(settings).items()):
        product = step @ product
        draw_step(world, number, name, back @ product @ to_origin)
    matrix = back @ product @ to_origin
    for_normals = np.linalg.inv(matrix).T

    normals = turned(BALL.normals, matrix if settings.normals == "M" else for_normals)
    world.single(km.Mesh).update(positions=moved(BALL.positions, matrix), normals=normals)
    rim, wrong, right = moved(RIM, matrix), turned(RIM, matrix), turned(RIM, for_normals)
    world.debug.path(moved(SQUARE, matrix), "#8892ad", width=1)
    world.debug.path(moved(LETTER, matrix), WHITE, width=4, on_top=True)
    world.debug.lines(rim, rim + 0.6 * wrong, RED, width=2.5, on_top=True)
    world.debug.lines(rim, rim + 0.6 * right, GREEN, width=2.5, on_top=True)
    world.debug.points(pivot.position, WHITE, width=6, on_top=True, layers=ALL_LAYERS)
    world.debug.label("pivot", pivot.position + glm.vec3(0, -0.35, 0), WHITE, size=14)

    panel, tangents = world.panel, turned(np.cross((0, 0, 1), RIM), matrix)
    symbols = " ".join(SYMBOLS[name] for name in reversed(steps_of(settings)))
    panel.matrix("M, for points", matrix)
    panel.value("product, about the pivot", symbols)
    panel.matrix("Its inverse transpose, for normals", for_normals[:3, :3])
    panel.section("Largest lean of a normal")
    for label, normals, color in (("by M", wrong, RED), ("by the inverse transpose", right, GREEN)):
        lean = np.arcsin(abs((normals * tangents).sum(axis=1)).max())
        panel.value(label, np.degrees(lean), "degrees", digits=1, color=color)


def draw_step(world: km.World, number: int, name: str, matrix: np.ndarray) -> None:
    color, layer = STEP_COLORS[name], STEP_LAYERS[number]
    pane = [entity for entity, _ in world.query(km.Camera)][number + 1]
    world.debug.frustum(pane, "#10141d", width=6, on_top=True, layers=layer)
    world.debug.path(moved(SQUARE, matrix), color, on_top=True, layers=layer)
    world.debug.path(moved(LETTER, matrix), color, on_top=True, layers=layer)
    world.debug.caption(f"{number + 1}. {name}", (0.2, 0.12), color, layers=layer)


if __name__ == "__main__":
    km.run(setup)
