"""Ray casting in a two-level BVH: a tree of instances whose leaves lead to a tree of triangles for each mesh."""

from typing import Annotated, NamedTuple

import numpy as np

from ...core.arrays import Array, Int32s2D, Record, record
from ...geometry.box_tree import NODE, STACK_SIZE, BoxTree, build_tree, next_leaf, reciprocal
from ...maths import affine, mat
from ...maths.triangle import ray_triangle
from ...maths.vec import cross, dot, load, sub, wide
from ...native.jit import inline, threaded_kernel
from .layout import BACK, FRONT, HIT, PRIMARY, RAY, SHADOW, PackedScene
from .resource_cache import ResourceCache
from .vertices import corners_of, is_hole

_LEAF = record(
    inverse="(3,4)f8",  # from the world to its mesh's own space
    instance="i8",
    root="i8",  # of its mesh's tree
    first_in_order="i8",
    sides="4i1",  # those that each kind of ray can hit
    turned="?",  # its front is where the corners run clockwise, in its own space
)


class InstanceTree(NamedTuple):
    """The instances that rays can hit."""

    records: Annotated[Array, _LEAF]
    tree: BoxTree
    mesh_trees: BoxTree
    """Those of all meshes, one after another."""


def build_instance_tree(
    cache: ResourceCache, scene: PackedScene, chosen: Array, casts_shadow: Array, trees: dict[int, BoxTree]
) -> InstanceTree:
    """`chosen` are instances. `trees` has the tree of each of their parts."""
    distinct = list({id(tree): tree for tree in trees.values()}.values())
    ends = np.cumsum([(0, 0), *((len(tree.nodes), len(tree.order)) for tree in distinct)], axis=0)
    starts, start_of = np.zeros((len(scene.parts), 2), int), dict(zip(map(id, distinct), ends, strict=False))
    for part, tree in trees.items():
        starts[part] = start_of[id(tree)]
    nodes, orders = [tree.nodes for tree in distinct], [tree.order for tree in distinct]
    meshes = BoxTree(cache.joined(nodes, NODE), cache.joined(orders, np.dtype(np.int32)))

    records, parts = np.zeros(len(chosen), _LEAF), scene.parts[scene.part_of[chosen]]
    records["instance"], (records["root"], records["first_in_order"]) = chosen, starts[scene.part_of[chosen]].T
    linear, origins = _invertible(scene.instances[chosen, :3, :3].astype(float)), scene.instances[chosen, :3, 3:]
    inverse = np.linalg.inv(linear)
    records["inverse"] = np.concatenate([inverse, -inverse @ origins], axis=2)
    records["turned"] = (np.linalg.det(linear) < 0) != parts["mirrored"]

    # A ray inside glass has to meet its back. A lamp inside a closed shape shines out, as with a shadow map.
    sides, materials = records["sides"], scene.materials[parts["material"]]
    sides[:] = np.where(materials["refraction"] > 0, FRONT | BACK, parts["sides"])[:, None]
    sides[:, PRIMARY] = parts["sides"]
    sides[:, SHADOW] = np.where(parts["closed"] & ~materials["cutout"], BACK, FRONT | BACK) * casts_shadow
    if not len(chosen):
        return InstanceTree(records, meshes, meshes)
    roots = meshes.nodes[records["root"]]
    middle = linear @ (roots["high"] + roots["low"])[..., None] / 2 + origins
    half = np.abs(linear) @ (roots["high"] - roots["low"])[..., None] / 2
    return InstanceTree(records, build_tree((middle - half)[..., 0], (middle + half)[..., 0], 1), meshes)


def _invertible(linear: Array) -> Array:
    """Give a mesh that is squashed flat a trace of thickness, so that rays can be taken into its space."""
    flat = np.abs(np.linalg.det(linear)) <= 1e-12 * np.linalg.norm(linear, axis=1).prod(axis=1)
    left, scales, right = np.linalg.svd(linear[flat])
    left[..., 2] *= np.sign(np.linalg.det(left @ right))[:, None]
    linear[flat] = left * np.maximum(scales, 1e-7 * scales[:, :1] + 1e-30)[:, None] @ right
    return linear


def new_stacks() -> Array:
    return np.empty((2, STACK_SIZE), np.int32)


@inline
def _comes_next(ray: Record, hit: Record, distance: float, instance: int) -> bool:
    """Whether a hit lies past the ray's latest and before the best so far. At one distance, later instances lead."""
    if distance > hit.depth or (distance == hit.depth and instance <= hit.instance) or distance == np.inf:
        return False
    if instance == ray.passed:
        # A ray through an edge meets both of its triangles.
        return bool(distance > ray.start * (1 + 1e-7))
    return bool(distance > ray.start or (distance == ray.start and instance < ray.passed))


@inline
def _search_mesh(scene: PackedScene, trees: BoxTree, leaf: Record, ray: Record, stack: Array, hit: Record) -> None:
    """Take the ray into the mesh's own space. Its direction is not normalised there, so distances stay the same."""
    inverse, part = affine.load(leaf.inverse), scene.parts[scene.part_of[leaf.instance]]
    origin, direction = affine.apply(inverse, load(ray.origin)), mat.apply(inverse[0], load(ray.direction))
    nodes, inverse_direction = trees.nodes[leaf.root :], reciprocal(direction)
    cutout = scene.materials[part.material].cutout
    stack[0], waiting = 0, 1
    while waiting:
        first, end, waiting = next_leaf(nodes, stack, waiting, origin, inverse_direction, ray.start, hit.depth)
        for place in range(first, end):
            primitive = trees.order[leaf.first_in_order + place] + 0
            corners = corners_of(scene, part, primitive)
            a, b, c = wide(corners[0].position), wide(corners[1].position), wide(corners[2].position)
            distance, u, v = ray_triangle(origin, direction, a, b, c)
            if not _comes_next(ray, hit, distance, leaf.instance):
                continue
            front = (dot(direction, cross(sub(b, a), sub(c, a))) < 0) != leaf.turned
            if not leaf.sides[ray.kind] & (FRONT if front else BACK):
                continue
            if cutout and is_hole(scene, leaf.instance, primitive, u, v):
                continue
            hit.instance, hit.primitive, hit.front = leaf.instance, primitive, front
            hit.u, hit.v, hit.depth = u, v, distance
            if ray.kind == SHADOW:
                return


@threaded_kernel
def cast(
    scene: PackedScene,
    instances: InstanceTree,
    rays: Annotated[Array, RAY],
    stacks: Int32s2D,
    hits: Annotated[Array, HIT],
) -> int:
    """List the next hit of each ray that has one, and return their count. For a shadow ray, any hit will do."""
    count = 0
    for index in range(len(rays)):
        ray, hit = rays[index], hits[count]
        if ray.transmittance == 0 or ray.start > ray.end:
            continue
        origin, inverse_direction = load(ray.origin), reciprocal(load(ray.direction))
        hit.owner, hit.instance, hit.depth = index, -1, ray.end
        stacks[0, 0], waiting = 0, min(len(instances.records), 1)
        while waiting and not (ray.kind == SHADOW and hit.instance >= 0):
            first, end, waiting = next_leaf(
                instances.tree.nodes, stacks[0], waiting, origin, inverse_direction, ray.start, hit.depth
            )
            for place in range(first, end):
                leaf = instances.records[instances.tree.order[place]]
                if leaf.sides[ray.kind] and not (ray.kind == SHADOW and leaf.instance == ray.passed):
                    _search_mesh(scene, instances.mesh_trees, leaf, ray, stacks[1], hit)
        if hit.instance >= 0:
            count += 1
        else:
            # It has left the scene, and is not cast again.
            ray.end = -np.inf
    return count
