"""Measures of meshes that do not use the code under test, and meshes to measure."""

import math

import numpy as np
import trimesh

import kinema as km


def solid(mesh):
    """The mesh in trimesh, joined across its seams."""
    result = trimesh.Trimesh(mesh.positions, mesh.indices, process=False)
    result.merge_vertices(digits_vertex=6)
    return result


def as_indexed(mesh):
    return trimesh.Trimesh(mesh.positions, mesh.indices, process=False)


def uv_areas(mesh):
    a, b, c = mesh.uvs[mesh.indices.T].astype(float)
    return ((b - a)[:, 0] * (c - a)[:, 1] - (b - a)[:, 1] * (c - a)[:, 0]) / 2


def uv_stretches(mesh):
    """(n, 2): the singular values of each triangle's map from its surface to its uvs."""
    points, uvs = mesh.positions[mesh.indices], mesh.uvs[mesh.indices].astype(float)
    return np.linalg.svd(np.linalg.pinv(points[:, 1:] - points[:, :1]) @ (uvs[:, 1:] - uvs[:, :1]))[1]


def is_manifold(triangles):
    """From the definition: no directed edge repeats, and the edges opposite each vertex form one path or cycle."""
    turns = [(row[k], row[k - 2], row[k - 1]) for row in np.asarray(triangles).tolist() for k in range(3)]
    if len({turn[:2] for turn in turns}) < len(turns) or 3 * len({frozenset(turn) for turn in turns}) != len(turns):
        return False
    links = {}
    for vertex, start, end in turns:
        links.setdefault(vertex, {})[start] = end
    for link in links.values():
        at = min(link.keys() - link.values() or link)
        while at in link:
            at = link.pop(at)
    return not any(links.values())


def sheet(cells=4):
    return km.Mesh.height_field(np.zeros((cells + 1, cells + 1)))


def tube(resolution=(12, 4)):
    return km.Mesh.parametric(lambda u, v: (np.sin(u), v, np.cos(u)), (0, math.tau), (0, 2), resolution)


def random_blob(seed, cells=5):
    """A closed surface around random values on a grid, full of the cases that marching cubes finds ambiguous."""
    values = np.pad(np.random.default_rng(seed).uniform(-1, 1, (cells - 1,) * 3), 1, constant_values=1)
    return km.Mesh.implicit(lambda *p: values[tuple(np.round(p).astype(int))], ((0, 0, 0), (cells,) * 3), cells)
