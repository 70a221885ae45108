"""An upright capsule that walks among colliders, and the spring arm of a camera that follows it."""
