"""Colliders where they are now, for systems outside the rigid body step."""

from ..components.collider import placed_shapes

__all__ = ["placed_shapes"]
