"""Times the loading of a million-triangle OBJ file beside trimesh, and prints a Markdown table.

    python benchmarks/file_workloads.py [--triangles N] [--rounds N] [FORM ...]

Each load runs in a process of its own, by turns, and the median of the rounds counts. The time starts
after the library's import, and covers whatever it imports on first use.
"""

import argparse
import json
import math
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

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


def load(reader: str, path: str) -> dict[str, Any]:
    if reader == "kinema":
        import kinema as km

        start = time.perf_counter()
        model = km.load_model(path)
        triangles, bounds = model.triangle_count, model.bounds
    else:
        import trimesh

        # Its quickest way: no merging of vertices, and no normals where the file has none.
        start = time.perf_counter()
        mesh: Any = trimesh.load_mesh(path, process=False)
        triangles, bounds = len(mesh.faces), mesh.bounds
    return {"seconds": time.perf_counter() - start, "triangles": triangles, "bounds": bounds.tolist()}


def measure(reader: str, path: Path) -> dict[str, Any]:
    environment = os.environ | {"PYTHONPATH": str(Path(__file__).resolve().parents[1])}
    command = [sys.executable, __file__, "--load", reader, str(path)]
    return dict(json.loads(subprocess.check_output(command, env=environment, text=True)))


def compare(form: str, options: argparse.Namespace) -> str:
    with tempfile.TemporaryDirectory() as folder:
        write_torus(path := Path(folder, "torus.obj"), options.triangles, form)
        megabytes = path.stat().st_size / 2**20
        rounds = [[measure(name, path) for name in ("kinema", "trimesh")] for _ in range(options.rounds)]
    first, second = rounds[0]
    if first["triangles"] != second["triangles"] or not np.allclose(first["bounds"], second["bounds"]):
        sys.exit(f"the readers disagree on '{form}': {first} and {second}")
    ours, theirs = (statistics.median(each["seconds"] for each in side) for side in zip(*rounds, strict=True))
    return f"| `{form}` | {first['triangles']:,} | {megabytes:.0f} | {ours:.2f} | {theirs:.2f} | {ours / theirs:.2f} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("forms", nargs="*", help=f"of {', '.join(FORMS)}; by default all")
    parser.add_argument("--triangles", type=int, default=1_000_000)
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--load", nargs=2, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.load:
        print(json.dumps(load(*options.load)))
        return
    if set(options.forms) - set(FORMS) or options.rounds < 1 or options.triangles < 18:
        parser.error(f"choose at least one round and 18 triangles, and forms from: {', '.join(FORMS)}")
    print("| Form | Triangles | MB | Kinema, s | trimesh, s | Ratio |\n|---|---|---|---|---|---|")
    for form in options.forms or FORMS:
        print(compare(form, options), flush=True)


if __name__ == "__main__":
    main()
