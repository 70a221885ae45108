"""BVH motion capture files."""
