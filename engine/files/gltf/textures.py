"""Turns glTF images, samplers and texture transforms into textures."""

import math
from pathlib import Path

from ...core.errors import AssetError
from ...core.texture import Texture
from ...maths import elementary
from .. import image as images
from ..reading import read_bytes, warn
from . import limits
from .buffers import Buffers
from .entry import Entry

_WRAPS = {10497: "repeat", 33648: "mirror", 33071: "clamp"}
_IS_NEAREST = {9728: True, 9729: False}
_HAS_MIPMAPS = {9728: False, 9729: False, 9984: True, 9985: True, 9986: True, 9987: True}


class Textures:
    """Each image is decoded once, when it is first used. One that cannot be gives a warning."""

    def __init__(self, root: Entry, buffers: Buffers) -> None:
        self._root, self._buffers = root, buffers
        self._images: dict[int, Texture | None] = {}
        self._files: dict[Path, Texture] = {}
        self._pixels = 0

    def at(self, user: Entry, key: str) -> Texture | None:
        if key not in user:
            return None
        use = user.child(key)
        texture = use.follow("index", self._root, "textures")
        transform = use.extension("KHR_texture_transform")
        if (uv_set := transform.integer("texCoord", use.integer("texCoord", 0))) > 1:
            use.warn(f"uses TEXCOORD_{uv_set}, but only sets 0 and 1 are read; loading without the texture")
            return None
        holder = texture if "source" in texture else texture.extension("EXT_texture_webp")
        if "source" not in holder:
            texture.warn("has no image that can be read; loading without it")
            return None
        sampler = texture.follow("sampler", self._root, "samplers") if "sampler" in texture else Entry("", "", {})
        wrap = sampler.choice("wrapS", _WRAPS, 10497), sampler.choice("wrapT", _WRAPS, 10497)
        filter = _filter(sampler)
        image = self._image(holder.follow("source", self._root, "images"))
        return image and _transformed(image.using(filter=filter, wrap=wrap, uv_set=uv_set), transform)

    def _image(self, entry: Entry) -> Texture | None:
        if entry.index not in self._images:
            # A bad view is a fault of the model itself, unlike an image that was lost or damaged.
            view = entry.follow("bufferView", self._root, "bufferViews") if "bufferView" in entry else None
            inside = self._buffers.view(view) if view else None
            try:
                self._images[entry.index] = self._decoded(entry, inside)
            except AssetError as error:
                self._images[entry.index] = None
                cause = str(error).removeprefix(f"{entry.path}: ")
                warn(entry.path, None, f"{cause}; loading without the image")
        return self._images[entry.index]

    def _decoded(self, entry: Entry, inside: memoryview | None) -> Texture:
        source = self._buffers.locate(entry) if inside is None else inside
        if isinstance(source, Path) and source in self._files:
            return self._files[source]
        if self._pixels >= limits.MAX_PIXELS:
            raise entry.fault(f"is past the limit of {limits.MAX_PIXELS:,} pixels in all images")
        if isinstance(source, Path):
            texture = self._files[source] = images.decode_texture(read_bytes(source, images.MAX_BYTES), source)
        else:
            texture = images.decode_texture(bytes(source), entry.place)
        self._pixels += math.prod(texture.size)
        return texture


def _filter(sampler: Entry) -> str:
    has_mipmaps = sampler.choice("minFilter", _HAS_MIPMAPS, 9987)
    if sampler.choice("magFilter", _IS_NEAREST, 9729):
        return "nearest_mipmap" if has_mipmaps else "nearest"
    return "mipmap" if has_mipmaps else "linear"


def _transformed(texture: Texture, transform: Entry) -> Texture:
    """glTF's v runs down the image and ours runs up, so its transform T becomes flip ∘ T ∘ flip.

    That keeps the scale and the angle. The offset is where our origin, glTF's (0, 1), ends up.
    """
    (across, down), scale = transform.numbers("offset", (0, 0)), transform.numbers("scale", (1, 1))
    angle = transform.number("rotation", 0)
    offset = across + scale[1] * elementary.sin(angle), 1 - down - scale[1] * elementary.cos(angle)
    try:
        return texture.using(scale=scale, offset=offset, rotation=angle)
    except ValueError as error:
        raise transform.fault(f"is too large: {error}") from None
