"""How a scene is to be played."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ..replay.reader import Recording

SAMPLES = 4
"""For a picture that is not drawn live in a window."""


@dataclass
class Options:
    size: tuple[int, int] = (1280, 720)
    seed: int = 0
    settings: dict[str, Any] = field(default_factory=dict)
    part: str | None = None
    """Which of a game's scenes to begin in."""
    samples: int | None = None
    """By default 4. In a window it is 1 for a demo that OpenGL draws in software, and 64 for the ray tracer."""
    renderer: str = "gl"
    quality: str = "auto"
    frames: int | None = None
    headless: bool = False
    gallery: bool = False
    screenshot: Path | None = None
    gif: Path | None = None
    ui_scale: float = 1.0
    record: Path | None = None
    replay: Recording | None = None
    check: bool = True
    """Whether a replay is compared with the state hashes in its recording."""
