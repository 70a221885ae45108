"""The bytes that a glTF file holds or names. Nothing is fetched from a network."""

import base64
import os
import re
from pathlib import Path
from urllib.parse import unquote, unquote_to_bytes

from ...core.errors import AssetError
from ..reading import read_bytes
from ..references import FileFinder
from ..text import quoted
from . import limits
from .entry import Entry

# A scheme of one letter is a Windows drive.
_REMOTE = re.compile(r"(?!file:)[a-z][a-z0-9+.-]+://|[/\\]{2}", re.IGNORECASE)
_BUFFER_SUFFIXES = (".bin", ".glbin", ".glbuf")


class Buffers:
    """Each buffer is read once, when it is first used."""

    def __init__(self, root: Entry, binary: memoryview | None, budget: limits.Budget) -> None:
        self._root, self._binary, self._budget = root, binary, budget
        self._folder = Path(root.path).parent
        self._finder = FileFinder()
        self._loaded: dict[int, memoryview] = {}

    def view(self, view: Entry) -> memoryview:
        buffer = view.follow("buffer", self._root, "buffers")
        start, size = view.integer("byteOffset", 0), buffer.integer("byteLength")
        if (end := start + view.integer("byteLength")) > size:
            raise view.fault(f"ends at byte {end:,}, but {buffer.place} has {size:,}")
        return self._buffer(buffer)[start:end]

    def total_size(self) -> int:
        """Of the file and the buffers that it has used so far."""
        return os.path.getsize(self._root.path) + sum(map(len, self._loaded.values()))

    def locate(self, entry: Entry) -> Path | bytes:
        """The file that an entry's `uri` names, or the bytes that it spells out."""
        uri = entry.text("uri")
        if uri[:5].lower() == "data:":
            return _embedded(entry, uri)
        if _REMOTE.match(uri):
            raise entry.fault(f"is the address {quoted(uri)}, but a model can use only local files", "uri")
        # Some exporters do not encode a name, so a % in it may stand for itself.
        for name in (unquote(uri, errors="surrogateescape"), uri):
            if path := self._finder.find(name, self._folder):
                return path
        raise entry.fault(f"names {quoted(uri)}, which cannot be found", "uri")

    def _buffer(self, buffer: Entry) -> memoryview:
        if buffer.index not in self._loaded:
            data, size = self._contents(buffer), buffer.integer("byteLength")
            if len(data) < size:
                raise buffer.fault(f"is cut short: its byteLength is {size:,}, but it has {len(data):,} bytes")
            self._budget.spend(buffer, len(data), "bytes in buffers")
            self._loaded[buffer.index] = data
        return self._loaded[buffer.index]

    def _contents(self, buffer: Entry) -> memoryview:
        if "uri" not in buffer:
            if buffer.index or self._binary is None:
                raise buffer.fault("has no uri, and no binary chunk of a GLB file belongs to it")
            return self._binary
        source = self.locate(buffer)
        if isinstance(source, bytes):
            return memoryview(source)
        # Any bytes pass for vertices, so a model could otherwise take in any of the user's files.
        is_inside = Path(os.path.abspath(source)).is_relative_to(os.path.abspath(self._folder))
        if not is_inside and source.suffix.lower() not in _BUFFER_SUFFIXES:
            raise buffer.fault("leads out of the model's folder, to a file that is not a .bin", "uri")
        try:
            return memoryview(read_bytes(source, limits.MAX_BYTES))
        except AssetError as error:
            raise buffer.fault(f"cannot be read: {error}") from None


def _embedded(entry: Entry, uri: str) -> bytes:
    header, comma, payload = uri.partition(",")
    if not comma:
        raise entry.fault("is a data URI without a comma before its data", "uri")
    data = unquote_to_bytes(payload.encode("utf-8", "surrogateescape"))
    if not header.lower().endswith(";base64"):
        return data
    # Wrapped lines, the URL-safe alphabet and missing padding all occur.
    data = data.translate(bytes.maketrans(b"-_", b"+/"), b" \t\r\n").rstrip(b"=")
    try:
        return base64.b64decode(data + b"=" * (-len(data) % 4), validate=True)
    except ValueError:
        raise entry.fault("is a data URI whose base64 is damaged", "uri") from None
