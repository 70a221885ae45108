"""Builds castles from loose blocks. Whatever can bear more returns the height of its top."""

import math

import numpy as np
from pyglm import glm

import kinema as km

from .state import CASTLE, CRIMSON, GOLD, Guard, Keg

STONE, TRIM, TIMBER = ("#c9ad86", "#e6d0a8", "#f0e0bd"), ("#a8937c", "#bba78d"), ("#8a5a36", "#a9744a")
COURSE, BRICK, GAP = 0.8, 1.4, 0.03
DENSITY = 4.0
"""Far below that of stone, so that one throw does a lot."""

Triple = tuple[float, float, float]


def matte(color: str = "white") -> km.Material:
    return km.Material(color, "gouraud", roughness=1, fog=False)


class Mason:
    def __init__(self, world: km.World) -> None:
        self.world = world
        self.laid: list[tuple[Triple, Triple, tuple[str, ...]]] = []

    def block(self, x: float, y: float, z: float, size: Triple, palette: tuple[str, ...] = STONE) -> float:
        self.laid.append(((x, y + size[1] / 2, z), (size[0] - GAP, size[1], size[2] - GAP), palette))
        return y + size[1]

    def tower(self, x: float, z: float, courses: int) -> float:
        """Two blocks to a course, each course across the one below."""
        for course in range(courses):
            for side in (-0.55, 0.55):
                if course % 2:
                    self.block(x + side, course * COURSE, z, (1.1, COURSE, 2.2))
                else:
                    self.block(x, course * COURSE, z + side, (2.2, COURSE, 1.1))
        return courses * COURSE

    def battlement(self, x: float, y: float, z: float) -> float:
        floor = self.block(x, y, z, (2.8, 0.35, 2.8), TRIM)
        for across, along in ((-1.1, -1.1), (-1.1, 1.1), (1.1, -1.1), (1.1, 1.1)):
            self.block(x + across, floor, z + along, (0.6, 0.6, 0.6))
        return floor

    def wall(self, x: float, z: float, bricks: int, courses: int, *, merlons: bool = True) -> float:
        """In running bond, with half bricks at the ends of every other course."""
        for course in range(courses):
            joints = np.unique((np.arange(bricks + 2) - course % 2 / 2).clip(0, bricks)) * BRICK
            for start, width in zip(joints, np.diff(joints), strict=False):
                self.block(x - bricks * BRICK / 2 + start + width / 2, course * COURSE, z, (width, COURSE, 0.9))
        for brick in range(bricks if merlons else 0):
            self.block(x + (brick - (bricks - 1) / 2) * BRICK, courses * COURSE, z, (0.7, 0.55, 0.9), TRIM)
        return courses * COURSE

    def storey(self, x: float, y: float, z: float, width: float, height: float) -> float:
        """A floor of timber on four posts."""
        for across, along in ((-1, -1), (-1, 1), (1, -1), (1, 1)):
            self.block(x + across * (width / 2 - 0.4), y, z + along * 0.9, (0.55, height, 0.55), TIMBER)
        return self.block(x, y + height, z, (width, 0.3, 2.6), TIMBER)

    def roof(self, x: float, y: float, z: float) -> None:
        corners = [(-1.4, 0, -1.4), (-1.4, 0, 1.4), (1.4, 0, 1.4), (1.4, 0, -1.4), (0, 2, 0)]
        mesh = km.Mesh(corners, [(0, 1, 4), (1, 2, 4), (2, 3, 4), (3, 0, 4), (0, 2, 1), (0, 3, 2)]).with_normals(0)
        roof = self._body(x, y, z, 6, km.Collider.convex(corners), mesh, matte("#3f6f8f"))
        self._part(roof, (0, 2.4, 0), km.Mesh.cube((0.06, 1, 0.06)), "#4a3524")
        self._part(roof, (0.4, 2.68, 0), km.Mesh.cube((0.75, 0.4, 0.04)), CRIMSON)

    def keg(self, x: float, y: float, z: float) -> None:
        shape = km.Mesh.cylinder(0.55, 1.2), matte("#33292b")
        keg = self._body(x, y + 0.6, z, 5, km.Collider.box((1, 1.2, 1)), *shape, Keg())
        for height, width, color in ((0, 0.36, "#ff7a2f"), (-0.45, 0.08, GOLD), (0.45, 0.08, GOLD)):
            self._part(keg, (0, height, 0), km.Mesh.cylinder(0.58, width), color)

    def guard(self, x: float, y: float, z: float) -> None:
        guard = self._body(x, y + 0.75, z, 5, km.Collider.box((0.7, 1.5, 0.7)))
        self._part(guard, (0, -0.3, 0), km.Mesh.cylinder(0.36, 0.9), CRIMSON)
        self._part(guard, (0, -0.35, 0), km.Mesh.cylinder(0.38, 0.12), GOLD)
        self._part(guard, (0, 0.38, 0), km.Mesh.icosphere(0.3, 1), "#f2c29b")
        self._part(guard, (0, 0.7, 0), km.Mesh.cone(0.38, 0.45), "#c5ccd6")
        self._part(guard, (0.48, 0.15, 0), km.Mesh.cube((0.06, 1.7, 0.06)), "#4a3524")
        sign = km.HudImage(arrowhead(), "world", size=(20, 15), color=CRIMSON)
        marker = self.world.spawn(km.Transform((0, 1.4, 0)), sign, parent=guard)
        self.world.add(guard, Guard(CASTLE + glm.vec3(x, y + 0.75, z), marker))

    def finish(self) -> km.Batch:
        """Spawn all the blocks, as one batch."""
        places, sizes, palettes = zip(*self.laid, strict=True)
        prototypes = km.Mesh.cube(), matte(), km.Tint(), km.RigidBody(), km.Collider.box(1, friction=0.55)
        blocks = self.world.spawn_batch(len(places), *prototypes)
        blocks[km.Transform].position, blocks[km.Transform].scale = np.add(places, tuple(CASTLE)), sizes
        blocks[km.RigidBody].mass = (DENSITY * np.prod(sizes, axis=1)).clip(2.5, 8)
        blocks[km.Tint].color = np.array([km.gradient(palette, self.world.rng.random()) for palette in palettes])
        return blocks

    def _body(self, x: float, y: float, z: float, mass: float, *components: object) -> int:
        return self.world.spawn(km.Transform(CASTLE + glm.vec3(x, y, z)), km.RigidBody(mass), *components)

    def _part(self, parent: int, place: Triple, mesh: km.Mesh, color: str) -> None:
        self.world.spawn(km.Transform(place), mesh, matte(color), parent=parent)


def arrowhead() -> km.Texture:
    x, y = np.meshgrid(np.linspace(-1, 1, 40), np.linspace(1, 0, 30))
    inside = np.clip((y - np.abs(x)) * 20 / math.sqrt(2), 0, 1)
    return km.Texture(np.dstack([np.ones((*x.shape, 3)), inside]), wrap="clamp")
