"""Reads image files into textures."""

import io
import warnings
from typing import TYPE_CHECKING, Any

from ..core.arrays import Array
from ..core.errors import AssetError
from ..core.texture import MAX_SIDE, Texture, pillow_pixels
from .reading import MEGABYTE, FilePath, fault, read_bytes

if TYPE_CHECKING:
    from PIL.Image import Image

MAX_BYTES = 512 * MEGABYTE
MAX_PIXELS = 8192 * 8192

# Pillow knows more, but hands some of them, such as EPS, to outside programs.
FORMATS = ("PNG", "JPEG", "BMP", "GIF", "TIFF", "WEBP", "PPM", "DDS", "PSD", "TGA")

_TOO_LARGE = f"the image is past the limit of {MAX_SIDE:,} pixels a side and {MAX_PIXELS:,} in all"
_EXIF_ORIENTATION = 0x0112
_PNG_BIT_DEPTH = 24


def load_texture(path: FilePath, **sampling: Any) -> Texture:
    """Read an image as upright 8-bit RGBA, or raise an AssetError. The keywords are those of `Texture.using`."""
    return decode_texture(read_bytes(path, MAX_BYTES), path).using(**sampling)


def decode_texture(data: bytes, path: FilePath) -> Texture:
    """Decode the contents of an image file. `path` names it in errors."""
    from PIL import Image, UnidentifiedImageError

    try:
        # Pillow warns of odd metadata that does no harm, and of sizes that are refused here.
        with warnings.catch_warnings(action="ignore"), Image.open(io.BytesIO(data), formats=FORMATS) as image:
            if max(image.size) > MAX_SIDE or image.width * image.height > MAX_PIXELS:
                raise fault(path, None, f"{_TOO_LARGE}: it is {image.width} x {image.height}")
            image.load()
            if image.format == "PNG" and "transparency" in image.info:
                _rescale_transparent_color(image, depth=data[_PNG_BIT_DEPTH])
            return Texture(_upright(pillow_pixels(image), _orientation(image)))
    except AssetError:
        raise
    except Image.DecompressionBombError:
        raise fault(path, None, _TOO_LARGE) from None
    except UnidentifiedImageError:
        raise fault(path, None, f"is not an image in one of the formats {', '.join(FORMATS)}") from None
    except Exception as error:  # Pillow's decoders raise many types, from SyntaxError to KeyError.
        raise fault(path, None, f"the image is damaged or of an unsupported kind: {error}") from error


def _rescale_transparent_color(image: "Image", depth: int) -> None:
    """Pillow scales a PNG's samples to 8 bits, but not the colour that it compares them with."""
    color = image.info["transparency"]
    if image.mode == "L" and color < 2**depth:
        image.info["transparency"] = color * 255 // (2**depth - 1)
    elif image.mode == "RGB" and depth == 16:
        image.info["transparency"] = tuple(channel >> 8 for channel in color)


def _orientation(image: "Image") -> object:
    try:
        return image.getexif().get(_EXIF_ORIENTATION)
    except Exception:  # Damaged metadata is no reason to refuse sound pixels.
        return None


def _upright(pixels: Array, orientation: object) -> Array:
    """Apply an EXIF orientation: each of the eight is a choice of one transposition and two flips."""
    if orientation in (5, 6, 7, 8):
        pixels = pixels.swapaxes(0, 1)
    if orientation in (2, 3, 6, 7):
        pixels = pixels[:, ::-1]
    if orientation in (3, 4, 7, 8):
        pixels = pixels[::-1]
    return pixels
