"""Checks that a glTF file's nodes form trees, and lays out those of one scene with parents first."""

from dataclasses import dataclass, field

import numpy as np

from ...core.arrays import Array
from ...core.errors import unknown
from ...maths import affine, linalg, portable
from ...maths.mat import Mat3
from ...maths.rotations import quat
from ..model_data import Node
from .entry import Entry

_IDENTITY = np.eye(4).ravel().tolist()


@dataclass
class Tree:
    nodes: list[Node] = field(default_factory=list)
    """With names, parents and transforms only."""
    entries: list[Entry] = field(default_factory=list)
    """Of each node."""
    place_of: dict[int, int] = field(default_factory=dict)
    """From a node's index in the file to its place in `nodes`."""
    shown: list[Entry] = field(default_factory=list)
    """The nodes in the scene. The others are there only because a skin needs them."""


def read_tree(root: Entry, scene: int | str | None) -> Tree:
    entries = root.children("nodes")
    parents, children = _family(root, entries)
    tree = Tree()

    def add(entry: Entry) -> None:
        above = tree.place_of[parents[entry.index].index] if entry.index in parents else -1
        added = _nodes(entry, above, len(tree.nodes))
        tree.nodes += added
        tree.entries += [entry] * len(added)
        tree.place_of[entry.index] = len(tree.nodes) - 1

    tree.shown = _walk(_roots(root, scene, parents), children)
    # Laying out many nodes is slow, so an index that is out of range is refused first.
    for entry in tree.shown:
        for key, table in (("mesh", "meshes"), ("camera", "cameras")):
            if key in entry:
                entry.follow(key, root, table)
    for entry in tree.shown:
        add(entry)
    for skin in root.children("skins"):
        for joint in skin.follow_all("joints", root, "nodes"):
            absent: list[Entry] = []
            link: Entry | None = joint
            while link is not None and link.index not in tree.place_of:
                absent.append(link)
                link = parents.get(link.index)
            for entry in reversed(absent):
                add(entry)
    return tree


def _family(root: Entry, entries: list[Entry]) -> tuple[dict[int, Entry], list[list[Entry]]]:
    """The parent and the children of each node, by its index."""
    parents: dict[int, Entry] = {}
    children: list[list[Entry]] = [[] for _ in entries]
    for entry in entries:
        for child in entry.follow_all("children", root, "nodes"):
            if child.index in parents:
                cause = f"lists {child.place}, which is already a child of {parents[child.index].place}"
                raise entry.fault(f"{cause}; nodes must form trees, without cycles or shared branches", "children")
            parents[child.index] = entry
            children[entry.index].append(child)
    # With one parent each, the nodes that no root leads to are those in a cycle or below one.
    reached = {entry.index for entry in _walk([entry for entry in entries if entry.index not in parents], children)}
    if stray := next((entry for entry in entries if entry.index not in reached), None):
        for _ in entries:
            stray = parents[stray.index]
        raise stray.fault("is its own ancestor: the nodes form a cycle")
    return parents, children


def _walk(roots: list[Entry], children: list[list[Entry]]) -> list[Entry]:
    """Depth first, without recursion, so that any depth will do."""
    order, waiting = [], roots[::-1]
    while waiting:
        order.append(entry := waiting.pop())
        waiting += reversed(children[entry.index])
    return order


def _roots(root: Entry, wanted: int | str | None, parents: dict[int, Entry]) -> list[Entry]:
    scenes = root.children("scenes")
    if isinstance(wanted, str):
        if wanted not in (names := [scene.name for scene in scenes]):
            raise ValueError(f"{root.path} has {unknown('scene', wanted, filter(None, names))}")
        scene = scenes[names.index(wanted)]
    elif wanted is not None:
        if wanted >= len(scenes):
            raise ValueError(f"scene is {wanted}, but {root.path} has {len(scenes) or 'none'}")
        scene = scenes[wanted]
    elif scenes:
        scene = root.follow("scene", root, "scenes") if "scene" in root else scenes[0]
    else:
        return [entry for entry in root.children("nodes") if entry.index not in parents]
    roots = list(dict.fromkeys(scene.follow_all("nodes", root, "nodes")))
    for entry in roots:
        if entry.index in parents:
            raise scene.fault(f"lists {entry.place} as a root, but it is a child of {parents[entry.index].place}")
    return roots


def _nodes(entry: Entry, parent: int, place: int) -> list[Node]:
    """One node, or two for a matrix that shears."""
    # Some exporters write an identity matrix beside the real transform.
    if "matrix" not in entry or (numbers := entry.numbers("matrix", _IDENTITY)) == tuple(_IDENTITY):
        x, y, z, w = entry.numbers("rotation", quat.IDENTITY)
        if not (length := portable.hypot(x, y, z, w)):
            raise entry.fault("must be a unit quaternion, not all zeros", "rotation")
        position, scale = entry.numbers("translation", (0.0, 0.0, 0.0)), entry.numbers("scale", (1.0, 1.0, 1.0))
        return [Node(entry.name, parent, position, (x / length, y / length, z / length, w / length), scale)]

    matrix = np.reshape(numbers, (4, 4)).T
    if np.abs(matrix[3] - (0, 0, 0, 1)).max() > 1e-4:
        raise entry.fault("must have 0, 0, 0, 1 as its last row; glTF lists a matrix column by column", "matrix")
    linear, position = matrix[:3, :3], tuple(matrix[:3, 3].tolist())
    _, rotation, scale = affine.decompose((_rows(linear), position))
    if (np.abs(np.multiply(quat.to_matrix(rotation), scale) - linear) <= 1e-5 * np.abs(scale)).all():
        return [Node(entry.name, parent, position, rotation, scale)]
    # A Transform cannot shear, but any matrix is a rotation, a stretch and another rotation: U S Vᵀ.
    outer, stretch, inner = linalg.svd(linear)
    if linalg.determinant(inner) < 0:
        outer, inner = -outer, -inner
    if linalg.determinant(outer) < 0:
        outer, stretch = -outer, -stretch
    return [
        Node("", parent, position, quat.from_matrix(_rows(outer)), tuple(stretch.tolist())),
        Node(entry.name, place, rotation=quat.from_matrix(_rows(inner))),
    ]


def _rows(matrix: Array) -> Mat3:
    first, second, third = map(tuple, matrix.tolist())
    return first, second, third
