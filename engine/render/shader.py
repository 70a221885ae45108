"""Users' own GLSL, and the values of its uniforms."""

from __future__ import annotations

import hashlib
import inspect
import linecache
import os
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..core import checks
from ..core.asset import Asset
from ..core.errors import AssetError, located, unknown
from ..core.texture import Texture

SHADERS = Path(__file__).parents[2] / "shaders"
MAX_BYTES = 2**20
MAX_TEXTURES = 5
INCLUDE = re.compile(r'[ \t]*#include\s+"([^"]+)"')

_COMMENT = re.compile(r"//[^\n]*|/\*.*?\*/", re.DOTALL)
_UNIFORM = re.compile(r"\buniform\s+(?:(?:low|medium|high)p\s+)?(\w+)\s+([^;{]+);")
_SIZES = {"float": 1, "int": 1, "bool": 1, "vec2": 2, "vec3": 3, "vec4": 4, "mat3": 9, "mat4": 16, "sampler2D": 0}


class Glsl(NamedTuple):
    """GLSL text, and where errors in it are to be looked for."""

    text: str
    name: str
    first_line: int = 1
    includes: tuple[tuple[str, Glsl], ...] = ()
    """The user's own. Any other name is one of the engine's files."""


class Shader(Asset):
    """GLSL that edits a material's vertices, its surface or both. Each is a file, or the code itself.

    `reach` is how far, in metres, `vertex` may move anything, so that it is not culled too soon.
    """

    def __init__(
        self,
        surface: str | os.PathLike[str] | None = None,
        vertex: str | os.PathLike[str] | None = None,
        reach: float = 0,
    ) -> None:
        if surface is None and vertex is None:
            raise ValueError("a Shader needs a surface, a vertex or both")
        self.reach = checks.number("reach", reach, 0)
        self.surface, self.vertex = _stage("surface", surface), _stage("vertex", vertex)
        code = "\n".join(_code_of(source) for source in (self.surface, self.vertex) if source)
        self.declared = {
            re.split(r"\W", name.strip())[0]: (kind, "[" in name)
            for kind, names in _UNIFORM.findall(code)
            for name in _without_brackets(names).split(",")
        }
        """The type of each uniform, and whether it is an array."""
        self.digest = hashlib.sha256(repr((self.surface is None, code, self.reach)).encode()).digest()

    def check(self, uniforms: Uniforms) -> None:
        for name, value in uniforms.items():
            if name not in self.declared:
                raise ValueError(f"Material.uniforms: the shader has {unknown('uniform', name, self.declared)}")
            (kind, many), count = self.declared[name], 0 if isinstance(value, Texture) else len(value)
            size = _SIZES.get(checks.choice(f"type for Material.uniforms[{name!r}]", kind, _SIZES), 0)
            if count != size and not (many and size and count and count % size == 0):
                raise checks.refuse(f"Material.uniforms[{name!r}]", f"a {kind}" if size else "a Texture", value)

    def __repr__(self) -> str:
        return f"<Shader {', '.join(source.name for source in (self.surface, self.vertex) if source)}>"


class Uniforms(Asset, Mapping[str, Any]):
    """Immutable, so that no edit goes unnoticed. Each value is a Texture or a flat tuple of numbers."""

    def __init__(self, values: Mapping[str, Any]) -> None:
        if not isinstance(values, Mapping):
            raise checks.refuse("Material.uniforms", "a dict", values)
        self._values = {name: _uniform(name, values[name]) for name in sorted(values, key=str)}
        textures = [value for value in self._values.values() if isinstance(value, Texture)]
        checks.integer("the number of textures in Material.uniforms", len(textures), 0, MAX_TEXTURES)
        self.digest = hashlib.sha256(repr(self._values).encode() + b"".join(t.digest for t in textures)).digest()

    def __getitem__(self, name: str) -> Any:
        return self._values[name]

    def __setitem__(self, name: str, value: Any) -> None:
        raise TypeError(f"uniforms cannot be edited in place; write material.uniforms |= {{{name!r}: ...}}")

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __or__(self, changes: Mapping[str, Any]) -> Uniforms:
        return Uniforms({**self._values, **changes})

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Uniforms) and other._values == self._values

    def __hash__(self) -> int:
        return hash(self.digest)

    def __repr__(self) -> str:
        return repr(self._values)


def _uniform(name: str, value: Any) -> Texture | tuple[float, ...]:
    if isinstance(value, Texture):
        return value
    return tuple(np.ravel(checks.finite_array(f"Material.uniforms[{name!r}]", value)).astype(float).tolist())


def _without_brackets(names: str) -> str:
    """The commas in `a = vec2(0, 1)` do not part one name from the next."""
    while (shorter := re.sub(r"\([^()]*\)", "", names)) != names:
        names = shorter
    return names


def _stage(stage: str, given: str | os.PathLike[str] | None) -> Glsl | None:
    if given is None:
        return None
    if not isinstance(given, str | os.PathLike):
        raise checks.refuse(stage, "a path or GLSL code", given)
    source = _inline(given) if isinstance(given, str) and "{" in given else _read(Path(given), ())
    if not re.search(rf"\bvoid\s+{stage}\s*\(", _code_of(source)):
        wanted = f"void {stage}(inout {stage.capitalize()} {stage[0]})"
        raise AssetError(located(source.name, source.first_line, f"a {stage} shader must define `{wanted}`"))
    return source


def _inline(text: str) -> Glsl:
    """Find the text in the Python file that gave it, so that errors can point there."""
    frame = inspect.currentframe()
    while frame and frame.f_code.co_filename == __file__:
        frame = frame.f_back
    path = Path(frame.f_code.co_filename if frame else "")
    before, found, _ = "".join(linecache.getlines(str(path))).partition(text)
    name, line = (path.name, before.count("\n") + 1) if found else ("<shader>", 1)
    return Glsl(text, name, line, _includes(text, path, ()))


def _read(path: Path, including: tuple[Path, ...]) -> Glsl:
    from ..files.reading import read_bytes

    if path.resolve() in including:
        raise AssetError(located(path, None, "includes itself"))
    data = read_bytes(path, MAX_BYTES)
    text = data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig", "replace")
    text = re.sub(r"\r\n?", "\n", text)
    return Glsl(text, path.name, 1, _includes(text, path, (*including, path.resolve())))


def _includes(text: str, path: Path, including: tuple[Path, ...]) -> tuple[tuple[str, Glsl], ...]:
    found = {}
    for number, line in enumerate(text.split("\n"), 1):
        if (match := INCLUDE.match(line)) and (path.parent / match[1]).is_file():
            found[match[1]] = _read(path.parent / match[1], including)
        elif match and not (SHADERS / match[1]).is_file():
            raise AssetError(located(path, number if including else None, f"cannot find {match[1]!r} to include"))
    return tuple(found.items())


def _code_of(source: Glsl) -> str:
    return "\n".join([*(_code_of(included) for _, included in source.includes), _COMMENT.sub("", source.text)])
