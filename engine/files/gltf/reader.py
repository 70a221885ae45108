"""Reads glTF 2.0 models. The structure and the sizes are checked before any bulk data is copied."""

from dataclasses import replace

from ...core.garbage import collection_paused
from ..model_data import ModelData, Node, SkinData
from ..parts import Part
from ..posing import OutOfRange, Placement, place
from ..reading import FilePath
from .accessors import Accessors
from .animation import Animations, read_skin
from .buffers import Buffers
from .container import EXTENSIONS, open_gltf
from .entry import Entry
from .limits import Budget
from .meshes import Mesh, Meshes
from .optics import read_camera, read_light
from .textures import Textures
from .tree import read_tree

_LIGHTS = "KHR_lights_punctual"


@collection_paused()
def read_gltf(path: FilePath, scene: int | str | None = None) -> tuple[ModelData, list[Placement]]:
    """One scene, by default the file's own choice, and its parts in their default pose.

    An unreadable model raises AssetError. A missing or damaged image gives an AssetWarning.
    """
    root, binary = open_gltf(path)
    root = _with_nodes(root)
    budget = Budget()
    budget.spend(root, len(root.items("nodes")), "nodes")
    for skin in root.children("skins"):
        budget.spend(skin, len(skin.items("joints")), "joints in skins")
    tree = read_tree(root, scene)
    nodes = tree.nodes
    buffers = Buffers(root, binary, budget)
    accessors = Accessors(root, buffers)
    meshes = Meshes(root, accessors, Textures(root, buffers), budget)

    lights = root.extension(_LIGHTS)
    holders: dict[int, Mesh] = {}
    for entry in tree.shown:
        index = tree.place_of[entry.index]
        if "camera" in entry:
            nodes[index] = replace(nodes[index], lens=read_camera(entry.follow("camera", root, "cameras")))
        if _LIGHTS in entry.child("extensions"):
            light = entry.extension(_LIGHTS).follow("light", lights, "lights")
            nodes[index] = replace(nodes[index], lamp=read_light(light))
        if "mesh" in entry:
            holders[index] = mesh = meshes.reserve(entry)
            if mesh.weights:
                nodes[index] = replace(nodes[index], weights=entry.numbers("weights", mesh.weights))

    animations = Animations(root, nodes, tree.place_of, accessors, budget)
    skins = tuple(read_skin(skin, root, tree.place_of, accessors, budget) for skin in root.children("skins"))
    clips = animations.clips()
    for index, mesh in holders.items():
        nodes[index] = _with_parts(nodes[index], tree.entries[index], meshes.parts(mesh), root, skins)

    ignored = tuple(name for name in root.texts("extensionsUsed") if name not in EXTENSIONS)
    try:
        return ModelData(tuple(nodes), skins, clips, ignored), place(nodes)
    except OutOfRange as error:
        raise tree.entries[error.node].fault(f"is out of range: {error}") from None


def _with_nodes(root: Entry) -> Entry:
    """A file may be a bare library of meshes. Each then gets a node."""
    if root.items("nodes"):
        return root
    if not root.items("meshes"):
        raise root.fault("the file has no nodes and no meshes")
    if any(scene.items("nodes") for scene in root.children("scenes")):
        raise root.fault("is missing, but a scene lists some", "nodes")
    nodes = [{"mesh": mesh.index, "name": mesh.name} for mesh in root.children("meshes")]
    return Entry(root.path, "", root.values | {"nodes": nodes, "scenes": None})


def _with_parts(node: Node, entry: Entry, parts: tuple[Part, ...], root: Entry, skins: tuple[SkinData, ...]) -> Node:
    if "skin" not in entry:
        return replace(node, parts=parts)
    given = entry.follow("skin", root, "skins")
    skin = skins[given.index]
    for part in parts:
        if part.influences and (highest := part.influences.joints.max()) >= len(skin.joints):
            raise entry.fault(f"has a mesh that uses joint {highest}, but {given.place} has {len(skin.joints)}")
    return replace(node, parts=parts, skin=skin)
