"""An OBJ file of a torus, in the forms that exporters write."""

import math
from pathlib import Path

import numpy as np

FORMS = {
    "positions": "{0}",
    "rough": "{0}",
    "soup": "{0}",
    "normals": "{0}//{0}",
    "textured": "{0}/{0}/{0}",
    "quads": "{0}/{0}/{0}",
}


def write_torus(path: Path, triangles: int, form: str) -> None:
    """A ribbed torus, with six decimals to a number as exporters write them."""
    side = math.ceil(math.sqrt(triangles / 2))
    v, u = np.indices((side, side)).reshape(2, -1) / side
    around, across = math.tau * u, math.tau * v
    outwards = np.column_stack([np.cos(around), np.zeros_like(u), -np.sin(around)])
    normals = outwards * np.cos(across)[:, None] + np.outer(np.sin(across), (0, 1, 0))
    positions = 3 * outwards + normals * (1 + 0.02 * np.sin(40 * around))[:, None]
    if form == "rough":
        # Noise as deep as a triangle is wide puts a crease at nearly every vertex.
        positions += normals * np.random.default_rng(0).normal(0, 6 / side, (len(u), 1))
    grid = np.arange(1, side * side + 1).reshape(side, side)
    quads = np.stack([np.roll(grid, step, (0, 1)).ravel() for step in ((0, 0), (0, -1), (-1, -1), (-1, 0))], axis=1)
    faces = quads if form == "quads" else quads[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)
    if form == "soup":
        # As converters from STL write it: each triangle has three vertices of its own.
        positions, faces = positions[faces.ravel() - 1], np.arange(1, faces.size + 1).reshape(-1, 3)
    corners = [FORMS[form].format(index) for index in range(len(positions) + 1)]
    with path.open("w") as file:
        np.savetxt(file, positions, "v %.6f %.6f %.6f")
        if form in ("textured", "quads"):
            np.savetxt(file, np.column_stack([u, v]), "vt %.6f %.6f")
        if "/" in FORMS[form]:
            np.savetxt(file, normals, "vn %.6f %.6f %.6f")
        file.writelines(f"f {' '.join(corners[index] for index in face)}\n" for face in faces.tolist())
