import io
import random
import struct
import zlib

import numpy as np
import pytest
from PIL import Image, ImageOps

from kinema.engine.core.errors import AssetError
from kinema.engine.files.image import decode_texture, load_texture

NOISE = np.random.default_rng(0).integers(0, 256, (3, 5, 4), np.uint8)


def png(width, height, depth, color_type, rows, transparent=None):
    """A PNG assembled from the specification, without Pillow."""
    chunks = [(b"IHDR", struct.pack(">IIBBBBB", width, height, depth, color_type, 0, 0, 0))]
    chunks += [(b"tRNS", transparent)] if transparent else []
    chunks += [(b"IDAT", zlib.compress(b"".join(b"\0" + row for row in rows))), (b"IEND", b"")]
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(body)) + kind + body + struct.pack(">I", zlib.crc32(kind + body)) for kind, body in chunks
    )


def encoded(image, kind, **options):
    image.save(buffer := io.BytesIO(), kind, **options)
    return buffer.getvalue()


def test_every_sample_has_its_upright_size(samples, expected):
    sizes = {name: list(load_texture(samples / name).size) for name in expected["images"]}
    assert sizes == {name: row.get("size_upright", row["size"]) for name, row in expected["images"].items()}


@pytest.mark.parametrize(
    "name",
    [
        *("basn3p04.png", "tbbn3p08.png", "basn0g16.png", "basn6a16.png", "basn4a08.png", "basn0g01.png"),
        *("s07i3p02.png", "s01n3p01.png", "hopper_gray.jpg"),
    ],
)
def test_samples_have_the_pixels_that_sdl_decodes(samples, name):
    import pygame

    surface = pygame.image.load(samples / "images" / name)
    width, height = surface.get_size()
    theirs = np.array([[tuple(surface.get_at((x, y))) for x in range(width)] for y in range(height)])
    if (key := surface.get_colorkey()) is not None:
        theirs[surface.map_rgb(key) == np.asarray(pygame.surfarray.array2d(surface)).T, 3] = 0
    # SDL truncates 16 bits to 8, where Kinema may round.
    assert np.abs(load_texture(samples / "images" / name).pixels - theirs).max() <= 1


def test_the_rotated_photograph_is_turned_a_quarter_clockwise(samples):
    with Image.open(samples / "images/Portrait_6.jpg") as stored:
        turned = np.rot90(np.asarray(stored), -1)
    assert np.array_equal(load_texture(samples / "images/Portrait_6.jpg").pixels[..., :3], turned)


def test_the_cmyk_sample_is_its_inks_on_white(samples):
    with Image.open(samples / "images/pil_sample_cmyk.jpg") as stored:
        inks = np.asarray(stored) / 255
    pixels = load_texture(samples / "images/pil_sample_cmyk.jpg").pixels
    assert pixels[..., :3] == pytest.approx(255 * (1 - inks[..., :3]) * (1 - inks[..., 3:]), abs=1)


@pytest.mark.parametrize("orientation", range(1, 9))
@pytest.mark.parametrize("kind", ["PNG", "TIFF", "WEBP"])
def test_each_exif_orientation_is_applied_once(orientation, kind):
    exif = Image.Exif()
    exif[0x0112] = orientation
    image = Image.fromarray(NOISE[..., :3])
    upright = ImageOps.exif_transpose(Image.open(io.BytesIO(encoded(image, "PNG", exif=exif))))
    pixels = decode_texture(encoded(image, kind, exif=exif, lossless=True), "a").pixels
    assert np.array_equal(pixels[..., :3], upright)


def test_16_bit_grey_is_scaled_and_keeps_its_transparent_value():
    data = png(4, 1, 16, 0, [struct.pack(">4H", 0, 257 * 100, 1234, 65535)], struct.pack(">H", 1234))
    assert decode_texture(data, "a").pixels[0, :, 2:].tolist() == [[0, 255], [100, 255], [5, 0], [255, 255]]


@pytest.mark.parametrize(
    ("depth", "color_type", "row", "transparent"),
    [
        (2, 0, b"\x90", b"\0\2"),
        (4, 0, b"\xf7", b"\0\x0f"),
        (8, 0, b"\x12\x34", b"\0\x12"),
        (16, 2, b"\x12\x34" * 3 + b"\x34\x34" * 3, b"\x12\x34" * 3),
    ],
)
def test_the_transparent_colour_is_found_at_any_depth(depth, color_type, row, transparent):
    data = png(2, 1, depth, color_type, [row], transparent)
    assert decode_texture(data, "a").pixels[0, :, 3].tolist() == [0, 255]


def test_float_grey_runs_from_0_to_1():
    data = encoded(Image.fromarray(np.array([[0, 0.2, 1, 7, np.nan]], np.float32)), "TIFF")
    assert decode_texture(data, "a").pixels[0, :, 0].tolist() == [0, 51, 255, 255, 0]


@pytest.mark.parametrize("kind", ["PNG", "TGA", "TIFF", "DDS"])
def test_the_contents_decide_the_format_and_not_the_name(write, kind):
    assert np.array_equal(load_texture(write("A.JPG", encoded(Image.fromarray(NOISE), kind))).pixels, NOISE)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (b"<html>Not found</html>", "not an image"),
        (b"%!PS-Adobe-3.0 EPSF-3.0\n%%BoundingBox: 0 0 1 1\n", "not an image"),
        (b"version https://git-lfs.github.com/spec/v1\n", "git lfs pull"),
        (encoded(Image.fromarray(NOISE), "PNG")[:70], "damaged"),
        (png(16385, 1, 8, 0, []), "limit .* 16385 x 1"),
        (png(10000, 10000, 8, 0, []), "limit .* 10000 x 10000"),
        (png(90000, 90000, 8, 0, []), "limit"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_unreadable_image_names_its_file_and_cause(write, data, cause):
    with pytest.raises(AssetError, match=rf"skin\.png: .*{cause}"):
        load_texture(write("skin.png", data))


@pytest.mark.parametrize("kind", ["PNG", "JPEG", "BMP", "GIF", "TGA", "WEBP", "TIFF"])
def test_a_damaged_image_gives_pixels_or_an_asset_error(kind):
    rng = random.Random(kind)
    sound = encoded(Image.fromarray(NOISE[..., :3]), kind)
    outcomes = set()
    for _ in range(80):
        data = bytearray(sound)
        data[rng.randrange(len(data))] ^= 1 << rng.randrange(8)
        try:
            outcomes.add(decode_texture(bytes(data[: rng.choice([None, None, 30])]), "a").pixels.shape[2])
        except AssetError:
            outcomes.add("refused")
    assert outcomes == {4, "refused"}
