"""What outlives a scene."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Persistent:
    """Keeps an entity and its descendants when the scene that spawned them is left."""
