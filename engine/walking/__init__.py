"""An upright capsule that walks among colliders, and the boom of a camera that follows it."""
