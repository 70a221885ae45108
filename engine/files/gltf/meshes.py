"""Reads the meshes that a scene's nodes use, once their total size is known to be within the limits."""

from ..parts import Part, Surface
from .accessors import Accessors
from .entry import Entry
from .limits import Budget
from .materials import read_material
from .primitives import Primitive
from .textures import Textures


class Mesh:
    def __init__(self, entry: Entry, accessors: Accessors, budget: Budget) -> None:
        self.entry = entry
        self.primitives = []
        for given in entry.children("primitives"):
            if "POSITION" not in given.child("attributes"):
                given.warn("has no POSITION, and is skipped")
                continue
            budget.spend(given, len(given.items("targets")), "morph targets")
            primitive = Primitive(given, accessors)
            budget.spend(given, primitive.shapes, "triangles, lines and points")
            budget.spend(given, primitive.cost, "numbers in vertices and keys")
            self.primitives.append(primitive)
        counts = {len(primitive.targets) for primitive in self.primitives} - {0}
        if len(counts) > 1:
            raise entry.fault(f"has primitives with {min(counts)} and with {max(counts)} morph targets")
        self.weights = entry.numbers("weights", [0.0] * counts.pop()) if counts else ()
        self.shapes = sum(primitive.shapes for primitive in self.primitives)
        self.cost = sum(primitive.cost for primitive in self.primitives)

    def target_names(self) -> list[str]:
        """By a custom of exporters. Extras may hold anything, so other contents are no fault."""
        extras = self.entry.values.get("extras")
        names = extras.get("targetNames") if isinstance(extras, dict) else None
        if isinstance(names, list) and len(names) == len(self.weights) and all(isinstance(n, str) for n in names):
            return self.entry.child("extras").texts("targetNames")
        return [""] * len(self.weights)


class Meshes:
    def __init__(self, root: Entry, accessors: Accessors, textures: Textures, budget: Budget) -> None:
        self._root, self._accessors, self._textures, self._budget = root, accessors, textures, budget
        self._meshes: dict[int, Mesh] = {}
        self._parts: dict[Mesh, tuple[Part, ...]] = {}
        self._surfaces: dict[str, Surface] = {}

    def reserve(self, node: Entry) -> Mesh:
        """A node's mesh, counted against the limits but not yet read."""
        entry = node.follow("mesh", self._root, "meshes")
        self._budget.spend(node, len(entry.items("primitives")), "placed primitives")
        if entry.index not in self._meshes:
            self._meshes[entry.index] = Mesh(entry, self._accessors, self._budget)
        mesh = self._meshes[entry.index]
        self._budget.spend(node, mesh.shapes, "placed triangles, lines and points")
        self._budget.spend(node, len(mesh.weights) * len(mesh.primitives), "placed morph weights")
        # Such a node may need a deformed copy of its own.
        if "skin" in node:
            joints = len(node.follow("skin", self._root, "skins").items("joints"))
            self._budget.spend(node, 16 * joints * len(mesh.primitives), "numbers in vertices and keys")
        if "skin" in node or "weights" in node:
            self._budget.spend(node, mesh.cost, "numbers in vertices and keys")
        return mesh

    def parts(self, mesh: Mesh) -> tuple[Part, ...]:
        if mesh not in self._parts:
            names = mesh.target_names()
            parts = [each.read(self._surface(each.entry), names[: len(each.targets)]) for each in mesh.primitives]
            self._parts[mesh] = tuple(part for part in parts if len(part.geometry.indices))
        return self._parts[mesh]

    def _surface(self, primitive: Entry) -> Surface:
        material = Entry("", "", {})
        if "material" in primitive:
            material = primitive.follow("material", self._root, "materials")
        if material.place not in self._surfaces:
            self._surfaces[material.place] = read_material(material, self._textures)
        return self._surfaces[material.place]
