r"""# Scene graphs

Each part of the figure is placed relative to its parent, by a local matrix M that scales, rotates
and then translates. The parts form a tree.

A part's world matrix W is its parent's, times its own M. So it is the product of all the local
matrices on the way down from the root:

$$ W_\mathrm{hand} = M_\mathrm{hips}\, M_\mathrm{chest}\, M_\mathrm{arm}\, M_\mathrm{forearm}\, M_\mathrm{hand} $$

Change the M of the yellow part, and the orange branch below it follows. Its blue ancestors are not
affected. The walk only ever changes one angle in each joint.

Try:
    - Pick the chest and twist it. The arms and the head come along, and the legs do not.
    - Stop the walk, and scale the L arm. Then pick the L hand: its W has grown, but not its M.

Controls:
    click: pick a part, in the figure or in the tree
    drag: orbit
"""

import math
from dataclasses import dataclass

import numpy as np

import kinema as km

Vector = tuple[float, float, float]

PICKED, BELOW, ABOVE, OTHER = "#fff176", "#ffa040", "#4fc3f7", "#8892ad"
BOARD = np.array([100, 0, 0])  # Where the tree hangs, out of the first camera's sight.

# Name, parent, the joint's place in the parent, the box's size and centre, and the stride's swing and bend in degrees.
TRUNK = (
    ("hips", "", (0, 1.85, 0), (0.7, 0.3, 0.4), (0, 0, 0), 0, 0),
    ("chest", "hips", (0, 0.2, 0), (0.85, 0.9, 0.45), (0, 0.47, 0), 0, 4),
    ("head", "chest", (0, 0.98, 0), (0.5, 0.5, 0.5), (0, 0.3, 0), 0, -4),
)
LIMBS = (
    ("arm", "chest", (0.58, 0.8, 0), (0.22, 0.5, 0.22), (0, -0.33, 0), 30, 0),
    ("forearm", "arm", (0, -0.66, 0), (0.19, 0.42, 0.19), (0, -0.29, 0), 15, -40),
    ("hand", "forearm", (0, -0.58, 0), (0.12, 0.24, 0.22), (0, -0.19, 0), 10, 0),
    ("thigh", "hips", (0.22, -0.2, 0), (0.28, 0.6, 0.28), (0, -0.38, 0), -28, -10),
    ("shin", "thigh", (0, -0.76, 0), (0.23, 0.58, 0.23), (0, -0.37, 0), 18, 24),
    ("foot", "shin", (0, -0.74, 0), (0.25, 0.13, 0.48), (0, -0.1, 0.12), 8, -8),
)


@dataclass
class Settings:
    bend: float = km.setting(0.0, -120, 120, live=True, help="About the picked joint's own x, in degrees")
    twist: float = km.setting(0.0, -120, 120, live=True, help="About its y")
    lift: float = km.setting(0.0, -120, 120, live=True, help="About its z")
    scale: float = km.setting(1.0, 0.5, 1.6, live=True)
    walk: bool = km.setting(True, live=True)


@dataclass
class Joint:
    swing: float
    rest: float
    pose: tuple[float, float, float, float] = (0, 0, 0, 1)
    """The sliders' values, which it keeps when another joint is picked."""


@dataclass
class Shows:
    """On a joint's box in the figure, and on its node in the tree."""

    joint: int


@dataclass
class Figure:
    picked: int
    stride: float = 1


def setup(world: km.World, settings: Settings) -> None:
    world.background = "#1b2130"
    world.spawn(
        km.Transform((4.6, 3.2, 6)), km.Camera(36, far=50, viewport=(0, 0, 0.45, 1)), km.OrbitCamera((0, 1.8, 0))
    )
    world.spawn(km.Transform(np.add(BOARD, (2, -2, 5))), km.Camera.orthographic(5.7, viewport=(0.45, 0, 0.55, 1)))
    world.debug.grid(4, 8, "#39425a")
    for part in TRUNK:
        add_part(world, *part)
    for side, mirror in (("R", -1), ("L", 1)):
        for name, parent, (x, y, z), size, center, swing, rest in LIMBS:
            above = parent if parent in ("hips", "chest") else f"{side} {parent}"
            add_part(world, f"{side} {name}", above, (mirror * x, y, z), size, center, mirror * swing, rest)
    add_nodes(world, km.find(world, "hips"), column=0, depth=0)
    world.add_resource(Figure(km.find(world, "L arm")))
    for system in (pick, pose, show):
        world.add_system(system, when_paused=True)


def add_part(
    world: km.World, name: str, parent: str, place: Vector, size: Vector, center: Vector, swing: float, rest: float
) -> None:
    above = km.find(world, parent) if parent else None
    joint = world.spawn(km.Name(name), km.Transform(place), Joint(swing, rest), parent=above)
    world.spawn(km.Mesh.sphere(0.1), km.Material("#f4f6fb", "phong"), parent=joint)
    world.spawn(
        km.Transform(center), km.Mesh.cube(size), km.Material("white", "phong"), km.Tint(), Shows(joint), parent=joint
    )


def add_nodes(world: km.World, joint: int, column: int, depth: int) -> tuple[int, np.ndarray]:
    """Each leaf takes a column, and a parent stands over its children. Returns the next column and the node's place."""
    below = []
    for child in (child for child in world.children(joint) if world.has(child, Joint)):
        column, place = add_nodes(world, child, column, depth + 1)
        below.append(place)
    here = np.array([np.mean(below, axis=0)[0] if below else BOARD[0] + column, -depth, 0])
    for place in below:
        world.debug.line(here - (0, 0.2, 0.1), place - (0, -0.2, 0.1), "#566080")
    world.spawn(km.Transform(here), km.Mesh.quad((0.92, 0.4)), km.Material("#999", "unlit"), km.Tint(), Shows(joint))
    world.debug.label(world.get(joint, km.Name).text, here, size=15)
    return column + (not below), here


def pick(world: km.World, dt: float) -> None:
    settings, figure = world.resource(Settings), world.resource(Figure)
    world.get(figure.picked, Joint).pose = settings.bend, settings.twist, settings.lift, settings.scale
    if world.input.pressed("mouse_left") and (hit := world.pick()) and world.has(hit.entity, Shows):
        figure.picked = world.get(hit.entity, Shows).joint
        settings.bend, settings.twist, settings.lift, settings.scale = world.get(figure.picked, Joint).pose


def pose(world: km.World, dt: float) -> None:
    figure = world.resource(Figure)
    figure.stride += 3 * dt * world.resource(Settings).walk
    for _, (transform, joint) in world.query(km.Transform, Joint):
        bend, twist, lift, transform.scale = joint.pose
        bend += joint.rest + joint.swing * math.sin(figure.stride)
        transform.rotation = km.rotations.from_euler(np.radians((bend, twist, lift)))


def lineage(world: km.World, joint: int | None) -> list[int]:
    """From the root down to the joint."""
    return [] if joint is None else [*lineage(world, world.parent(joint)), joint]


def show(world: km.World, dt: float) -> None:
    path = lineage(world, picked := world.resource(Figure).picked)
    for _, (tint, shows) in world.query(km.Tint, Shows):
        relative = BELOW if picked in lineage(world, shows.joint) else ABOVE if shows.joint in path else OTHER
        tint.color = PICKED if shows.joint == picked else relative
    world.debug.axes(picked, 0.6, width=3, on_top=True)

    own, name = world.get(picked, km.Transform), world.get(picked, km.Name).text
    if path[:-1]:
        world.panel.matrix(f"W of {world.get(path[-2], km.Name).text}", world.get(path[-2], km.Transform).world_matrix)
    else:
        world.panel.matrix("The world", np.eye(4))
    # Without a parent, a Transform's world matrix is its local one.
    world.panel.matrix(f"×  M of {name}", km.Transform(own.position, own.rotation, own.scale).world_matrix)
    world.panel.matrix(f"=  W of {name}", own.world_matrix)
    world.panel.text(" › ".join(world.get(joint, km.Name).text for joint in path), OTHER)


if __name__ == "__main__":
    km.run(setup)
