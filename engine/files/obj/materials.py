"""Gathers the libraries and textures that an OBJ file names, and warns of those that it cannot."""

import re
from pathlib import Path

from ...core.errors import AssetError
from ...core.texture import Texture
from ..image import load_texture
from ..reading import fault, warn
from ..references import FileFinder
from ..text import folded, quoted, readings
from .mtl import MtlMaterial, TextureMap, read_mtl
from .syntax import without_comment

MAX_LIBRARIES = 1000

# What exporters write after `usemtl` for faces that have no material.
_NO_MATERIAL = ("", "(null)", "none", "default")

# A word, or words in quotes or with escaped spaces between them.
_WORD = re.compile(r'"[^"]*"|(?:\\ |\S)+')


class MaterialCatalog:
    """The materials of one model. Each file is read once, and a texture only when it is used."""

    def __init__(self, model: Path, libraries: dict[str, int]) -> None:
        self._model = model
        self._finder = FileFinder()
        self._libraries: set[Path] = set()
        self._exact: dict[str, MtlMaterial] = {}
        self._loose: dict[str, MtlMaterial] = {}
        self._textures: dict[Path, Texture | None] = {}
        self._lacks_library = False
        named = [(line, name) for arguments, line in libraries.items() for name in _library_names(arguments)]
        if len(named) > MAX_LIBRARIES:
            cause = f"the model is past the limit of {MAX_LIBRARIES:,} material libraries"
            raise fault(model, named[MAX_LIBRARIES][0], cause)
        for line, name in named:
            if path := self._find_library(name):
                self._add(line, path)
            else:
                self._lacks_library = True
                warn(model, line, f"cannot find the material library {quoted(name)}; loading without it")

    def material(self, line: int, name: str) -> MtlMaterial:
        """The material that `usemtl name` means, or a plain one."""
        found = self._look_up(name)
        if found is None and name.lower() not in _NO_MATERIAL:
            # A model and its library are often renamed together, with the old name left inside.
            if not self._libraries and (twin := self._find_library(f"{self._model.stem}.mtl")):
                self._add(line, twin)
                found = self._look_up(name)
            if found is None and self._libraries and not self._lacks_library:
                warn(self._model, line, f"no library defines the material {quoted(name)}; using a plain one")
        return found or MtlMaterial(name, self._model)

    def images(self, material: MtlMaterial) -> dict[str, Texture]:
        """Those of its maps that can be read, by role."""
        return {role: texture for role, image in material.maps.items() if (texture := self._image(material, image))}

    def _image(self, material: MtlMaterial, image: TextureMap) -> Texture | None:
        folders = material.path.parent, self._model.parent
        path = self._finder.find(image.name, *folders) or self._finder.find(without_comment(image.name), *folders)
        if path is None:
            warn(material.path, image.line, f"cannot find the texture {quoted(image.name)}; loading without it")
            return None
        if path not in self._textures:
            try:
                self._textures[path] = load_texture(path)
            except AssetError as error:
                self._textures[path] = None
                warn(material.path, image.line, f"loading without a texture: {error}")
        return self._textures[path]

    def _look_up(self, name: str) -> MtlMaterial | None:
        if name in self._exact:
            return self._exact[name]
        return next((self._loose[key] for key in _loose_keys(name) if key in self._loose), None)

    def _find_library(self, name: str) -> Path | None:
        return self._finder.find(name, self._model.parent)

    def _add(self, line: int, path: Path) -> None:
        if path in self._libraries:
            return
        self._libraries.add(path)
        try:
            materials = read_mtl(path)
        except AssetError as error:
            self._lacks_library = True
            warn(self._model, line, f"loading without a material library: {error}")
            return
        for material in materials:
            self._exact.setdefault(material.name, material)
            for key in _loose_keys(material.name):
                self._loose.setdefault(key, material)


def _loose_keys(name: str) -> list[str]:
    """Keys that match across code pages, case, spacing and quotes, and past a trailing comment."""
    # "Material #25" is a whole name, so only a `#` with a space after it starts a comment.
    name = re.split(r"\s#\s", name, maxsplit=1)[0]
    return [folded(" ".join(reading.strip('"').split())) for reading in readings(name)]


def _library_names(arguments: str) -> list[str]:
    """Split after each word that ends in .mtl, since exporters leave spaces inside names."""
    names: list[str] = []
    start = None
    for word in _WORD.finditer(arguments):
        if start is None and word[0].startswith("#") and names:
            break
        start = word.start() if start is None else start
        if word[0].lower().rstrip('"').endswith(".mtl"):
            names.append(arguments[start : word.end()])
            start = None
    if start is not None:
        names.append(arguments[start:])
    return [name.replace("\\ ", " ") for name in names]
