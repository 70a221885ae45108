"""Triangle meshes: how they are built, and what a ray hits."""
