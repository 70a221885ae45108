"""OpenGL's error flags. A driver may keep several, and each call of glGetError clears only one."""

from ...core.errors import GraphicsError
from ...platform import opengl as GL

_MOST_FLAGS = 8
"""One for each kind of error. A context that is lost may report that for ever."""


def take_errors() -> list[int]:
    errors: list[int] = []
    while len(errors) < _MOST_FLAGS and (error := GL.glGetError()):
        errors.append(error)
    return errors


def raise_errors() -> None:
    if errors := take_errors():
        cause = "ran out of memory" if GL.GL_OUT_OF_MEMORY in errors else f"reported error {errors[0]:#x}"
        raise GraphicsError(f"OpenGL {cause}; `kinema doctor` checks the driver")
