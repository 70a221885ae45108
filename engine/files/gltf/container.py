"""Opens a .gltf or .glb file as far as its JSON and its binary chunk."""

import json
import struct

from ..reading import FilePath, fault, read_bytes
from ..text import decode_text, quoted
from . import limits
from .entry import Entry

EXTENSIONS = (
    "EXT_texture_webp",
    "KHR_lights_punctual",
    "KHR_materials_emissive_strength",
    "KHR_materials_unlit",
    "KHR_mesh_quantization",
    "KHR_texture_transform",
)

_HEADER = struct.Struct("<4sII")
_CHUNK = struct.Struct("<I4s")


def open_gltf(path: FilePath) -> tuple[Entry, memoryview | None]:
    """The contents decide between the two forms, since downloads are often named after the other."""
    data, binary = read_bytes(path, limits.MAX_BYTES), None
    if data.startswith(b"glTF"):
        data, binary = _chunks(memoryview(data), path)
    elif b"{" not in data[:4096]:
        raise fault(path, None, "is not glTF: it starts with neither JSON nor the mark of a GLB file")
    root = Entry(path, "", _parsed(data, path))
    _check_version(root)
    if lacking := [name for name in root.texts("extensionsRequired") if name not in EXTENSIONS]:
        names = ", ".join(map(quoted, lacking[:8]))
        raise root.fault(f"names {names}, which Kinema cannot read; export the model without it", "extensionsRequired")
    return root, binary


def _chunks(data: memoryview, path: FilePath) -> tuple[bytes, memoryview | None]:
    if len(data) < _HEADER.size + _CHUNK.size:
        raise fault(path, None, f"the file is cut short: it ends in its header, at byte {len(data)}")
    _, version, length = _HEADER.unpack_from(data)
    if version != 2:
        raise fault(path, None, f"the header gives GLB version {version}, but only version 2 can be read")
    if length > len(data):
        raise fault(path, None, f"the file is cut short: its header gives {length:,} bytes, but it has {len(data):,}")
    chunks: dict[bytes, memoryview] = {}
    start = _HEADER.size
    # JSON is first and the binary chunk second. Any others belong to extensions.
    for _ in range(2):
        if start + _CHUNK.size > length:
            break
        size, kind = _CHUNK.unpack_from(data, start)
        if (end := start + _CHUNK.size + size) > length:
            raise fault(path, None, f"the chunk at byte {start:,} ends at byte {end:,}, but the file has {length:,}")
        chunks.setdefault(kind, data[end - size : end])
        start = end
    if b"JSON" not in chunks:
        raise fault(path, None, f"has no JSON chunk at byte {_HEADER.size}")
    return bytes(chunks[b"JSON"]), chunks.get(b"BIN\0")


def _parsed(data: bytes, path: FilePath) -> object:
    # Every value follows one of these marks, and takes far more memory than its text does.
    if sum(map(data.count, (b",", b"[", b"{"))) > limits.MAX_JSON_VALUES:
        raise fault(path, None, f"the JSON is past the limit of {limits.MAX_JSON_VALUES:,} values")
    text = decode_text(data, path)
    try:
        return json.loads(text, strict=False)
    except json.JSONDecodeError as error:
        if error.pos >= len(text.rstrip()) or error.msg.startswith("Unterminated"):
            raise fault(path, error.lineno, "the file is cut short: its JSON does not end") from None
        cause = error.msg[0].lower() + error.msg[1:].removesuffix(" at")
        raise fault(path, error.lineno, f"the JSON is damaged at column {error.colno}: {cause}") from None
    except RecursionError:
        raise fault(path, None, "the JSON is nested too deeply") from None
    except ValueError:
        raise fault(path, None, "the JSON holds a number with thousands of digits") from None


def _check_version(root: Entry) -> None:
    if "asset" not in root:
        raise root.fault("is not glTF 2.0: its JSON has no 'asset'")
    asset = root.child("asset")
    if (version := asset.text("version")).partition(".")[0] != "2":
        raise asset.fault(f"is {quoted(version)}, but only glTF 2.0 can be read", "version")
    if (least := asset.text("minVersion", "2.0")) != "2.0":
        raise asset.fault(f"is {quoted(least)}, but only glTF 2.0 can be read", "minVersion")
