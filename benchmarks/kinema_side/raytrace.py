"""Kinema's side of the ray tracing workload. It has no peer."""

import statistics
from typing import Any

import numpy as np

import kinema as km

from ..workloads import harness

SIZE = (640, 360)


def lumpy_ball() -> km.Mesh:
    """About 70,000 triangles, with lumps deep enough to hide and shade each other."""

    def surface(around: Any, up: Any) -> Any:
        radius = 1 + 0.25 * np.sin(7 * around) * np.sin(8 * up) * np.cos(up)
        return radius * np.cos(up) * np.sin(around), radius * np.sin(up), radius * np.cos(up) * np.cos(around)

    return km.Mesh.parametric(surface, (0, 2 * np.pi), (-np.pi / 2, np.pi / 2), (250, 141))


def meshes_in(path: str) -> list[km.Mesh]:
    world = km.World()
    km.load_model(path).spawn(world)
    return [km.posed_mesh(world, entity) for entity, _ in world.query(km.Mesh)]


def split_in_ten(corners: Any) -> Any:
    """Cut each of (n, 3, k) triangles into nine like it, and one of those in half."""
    a, b, c = np.eye(3)
    grid = {(i, j): a + (b - a) * i / 3 + (c - a) * j / 3 for i in range(4) for j in range(4 - i)}
    nine = [(grid[i, j], grid[i + 1, j], grid[i, j + 1]) for i in range(3) for j in range(3 - i)]
    nine += [(grid[i + 1, j], grid[i + 1, j + 1], grid[i, j + 1]) for i in range(2) for j in range(2 - i)]
    p, q, r = nine.pop()
    weights = np.array([*nine, (p, q, (q + r) / 2), (p, (q + r) / 2, r)])
    return np.einsum("pij,njk->npik", weights, corners).reshape(-1, 3, corners.shape[2])


def stage(corners: Any) -> km.World:
    """A mesh of height 1, from the positions and normals of its corners, on a floor in the sun."""
    world, (positions, normals) = km.World(), np.hsplit(corners.reshape(-1, 6), 2)
    low, high = positions.min(axis=0), positions.max(axis=0)
    positions = (positions - ((low[0] + high[0]) / 2, low[1], (low[2] + high[2]) / 2)) / (high[1] - low[1])
    world.spawn(km.Mesh(positions, None, normals), km.Material("wheat"))
    world.spawn(km.Mesh.plane(20), km.Material("slategray"))
    world.spawn(km.Transform.looking_at((-2, 3, 2), (0, 0, 0)), km.DirectionalLight(shadows=True))
    world.spawn(km.Transform.looking_at((0.3, 1.0, 1.7), (0.1, 0.45, 0)), km.Camera())
    return world


def milliseconds(world: km.World) -> float:
    return harness.timed(lambda: km.render(world, SIZE, "raytrace", samples=1))


def raytrace(rounds: int, model: str | None = None) -> harness.Result:
    """Whole calls of km.render, by turns for a model and for the same surface in ten times the triangles."""
    meshes = meshes_in(model) if model else [lumpy_ball()]
    corners = np.concatenate([np.hstack([mesh.positions, mesh.normals])[mesh.indices] for mesh in meshes])
    milliseconds(stage(corners[:100]))

    worlds = [stage(corners), stage(split_in_ten(corners))]
    first, dense_first = map(milliseconds, worlds)
    times = [[milliseconds(world) for world in worlds] for _ in range(rounds)]
    plain, dense = map(statistics.median, zip(*times, strict=True))
    return {
        "median_ms": plain,
        "triangles": len(corners),
        "tenfold_ms": dense,
        "tenfold_ratio": dense / plain,
        "first_ms": first,
        "tenfold_first_ms": dense_first,
    }


if __name__ == "__main__":
    harness.main("Kinema", km.__version__, raytrace)
