"""Quality settings: what a frame may give up for speed. They change the picture only, and never the world."""

from typing import NamedTuple


class Quality(NamedTuple):
    name: str = "full"
    antialiased: bool = True
    fine_filters: bool = True
    """Without them a shadow takes one tap in place of four, and a texture one mipmap in place of two."""
    shadow_size: float = 1.0
    """This and the rest are shares of the full amount."""
    mesh_detail: float = 1.0
    resolution: float = 1.0

    def reduced_size(self, size: tuple[int, int]) -> tuple[int, int]:
        return max(round(size[0] * self.resolution), 1), max(round(size[1] * self.resolution), 1)


FULL = Quality()
