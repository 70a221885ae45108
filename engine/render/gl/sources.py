"""The text that a driver compiles: GLSL files with their #includes, numbered so that errors can be traced."""

import functools
import re

from ..shader import INCLUDE, SHADERS, Glsl, Shader

# Drivers write a place as 3:12(5), 3(12) or 3:12. Some lose the file's number, so the line carries it too.
_PLACE = re.compile(r"\b\d+(?::(\d{6,})(?:\(\d+\))?|\((\d{6,})\))")
_LINES_PER_FILE = 100_000

Defines = tuple[tuple[str, object], ...]


class StageSource:
    """One of the engine's shaders, with a set of #defines and a user's hooks."""

    def __init__(self, name: str, defines: Defines, own: Shader | None) -> None:
        self._files: list[Glsl] = []
        self._hooks = {"<vertex>": own.vertex if own else None, "<surface>": own.surface if own else None}
        lines = ["#version 330 core", *(f"#define {key} {value}" for key, value in defines)]
        self.text = "\n".join(lines + self._expand(_built_in(name)))

    def errors_in(self, log: str) -> str:
        """A driver's log, with the files and lines that were written."""
        lines = _PLACE.sub(self._name_place, log).splitlines()
        return "\n".join([line for line in lines if "warning" not in line.lower()] or lines)

    def _name_place(self, match: re.Match[str]) -> str:
        number, line = divmod(int(match[1] or match[2]), _LINES_PER_FILE)
        return f"{self._files[number - 1].name}:{line}" if number <= len(self._files) else match[0]

    def _expand(self, source: Glsl) -> list[str]:
        self._files.append(source)
        first, own = len(self._files) * _LINES_PER_FILE + source.first_line, dict(source.includes)
        lines = [f"#line {first}"]
        for text, name, count in _pieces(source.text):
            lines += text
            if name:
                included = self._hooks[name] if name in self._hooks else own.get(name) or _built_in(name)
                # A file comes in once. It is known by its text, since a user's may be named like another.
                if included and all(included.text != file.text for file in self._files):
                    lines += self._expand(included)
            if count:
                lines.append(f"#line {first + count}")
        return lines


@functools.lru_cache(maxsize=128)
def _pieces(text: str) -> list[tuple[list[str], str | None, int]]:
    """A file, cut wherever a #line must follow: the lines, the file to include after them, and the count so far."""
    pieces: list[tuple[list[str], str | None, int]] = []
    lines: list[str] = []
    for count, line in enumerate(text.split("\n"), 1):
        if not (match := INCLUDE.match(line)) and not line.lstrip().startswith("#version"):
            # Some drivers refuse letters beyond ASCII even in a comment.
            lines.append(line.encode("ascii", "replace").decode().replace("\0", "?"))
        # A #line inside a branch that is not taken does not count, so each branch ends with one too.
        if match or line.lstrip().startswith(("#endif", "#el", "#version")):
            pieces.append((lines, match[1] if match else None, count))
            lines = []
    return [*pieces, (lines, None, 0)]


@functools.cache
def _built_in(name: str) -> Glsl:
    return Glsl((SHADERS / name).read_text(encoding="utf-8"), name)
