"""Loading an OBJ file with trimesh."""

import time

import trimesh

from ..workloads import harness


def obj(_triangles: int, path: str) -> harness.Result:
    """Its quickest way: no merging of vertices, and no normals where the file has none."""
    start = time.perf_counter()
    mesh = trimesh.load_mesh(path, process=False)
    return {"triangles": len(mesh.faces), "bounds": mesh.bounds, "seconds": time.perf_counter() - start}


if __name__ == "__main__":
    harness.main("trimesh", trimesh.__version__, obj)
