"""Kinema's side of loading an OBJ file."""

import time

import kinema as km

from ..workloads import harness


def obj(_triangles: int, path: str) -> harness.Result:
    start = time.perf_counter()
    model = km.load_model(path)
    return {"triangles": model.triangle_count, "bounds": model.bounds, "seconds": time.perf_counter() - start}


if __name__ == "__main__":
    harness.main("Kinema", km.__version__, obj)
