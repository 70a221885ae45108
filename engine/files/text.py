"""Decodes text files, however they were saved, and the names in them."""

import codecs
import contextlib
import re
import unicodedata

from ..core.errors import AssetError
from .reading import FilePath, fault, read_bytes

MAX_LINES = 20_000_000
MAX_LINE_LENGTH = 1_000_000

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_CODE_PAGES = (
    *("cp1252", "cp1251", "cp1250", "cp932", "gbk", "cp949", "cp950"),
    *("cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp874", "mac-roman", "cp850", "cp866"),
)
_UNDECODED_BYTE = re.compile("[\udc80-\udcff]")


def read_text(path: FilePath, limit: int) -> str:
    """The text of a file, with "\\n" between lines. Bytes that are not UTF-8 are kept for `readings`."""
    return decode_text(read_bytes(path, limit), path)


def decode_text(data: bytes, path: FilePath) -> str:
    encoding = _wide_encoding(data)
    text = data.decode(encoding, "replace") if encoding else data.decode("utf-8", "surrogateescape")
    # Joined files have marks in the middle, and old programs pad the end with NUL or Ctrl-Z.
    text = text.replace("\ufeff", "").rstrip("\0\x1a")
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    if (first_zero := text.find("\0")) >= 0:
        raise fault(path, text.count("\n", 0, first_zero) + 1, "holds binary data, not text")
    if not text or text.isspace():
        raise fault(path, None, "the file is blank")
    if text.count("\n") > MAX_LINES:
        raise fault(path, None, f"the file is longer than the limit of {MAX_LINES:,} lines")
    return text


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero half of each ASCII character.
    even, odd = data[0:4096:2].count(0), data[1:4096:2].count(0)
    if max(even, odd) > min(len(data), 4096) / 8 + 4 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def readings(name: str) -> list[str]:
    """What a name from `read_text` may say, likeliest first.

    A file does not declare its code page, so the caller settles it by seeing which reading exists.
    """
    if not _UNDECODED_BYTE.search(name):
        return [name]
    raw = name.encode("utf-8", "surrogateescape")
    # First comes UTF-8 with a few bytes of Western text pasted in, which covers all-Western text too.
    found = [_UNDECODED_BYTE.sub(lambda byte: bytes([ord(byte[0]) & 0xFF]).decode("cp1252", "replace"), name)]
    for code_page in _CODE_PAGES:
        with contextlib.suppress(UnicodeDecodeError):
            found.append(raw.decode(code_page))
    return list(dict.fromkeys([*found, name]))


def legible(name: str) -> str:
    return readings(name)[0]


def quoted(text: str) -> str:
    """A piece of a file, short enough for a message."""
    shown = legible(text[:121])
    return f"'{shown}'" if len(text) <= 120 else f"'{shown[:120]}...'"


def folded(name: str) -> str:
    """The same for names that differ only in case, or in how their accents are composed."""
    return unicodedata.normalize("NFC", name).casefold()


def long_line(path: FilePath, number: int) -> AssetError:
    return fault(path, number, f"the line is longer than the limit of {MAX_LINE_LENGTH:,} characters")
