"""A first course in computer graphics, a scene to each topic."""

CHAPTERS = {
    "The pipeline": (
        "triangle",
        "binary_clock",
        "matrices",
        "transforms",
        "frustum",
        "ndc",
        "rasterizer",
        "depth",
        "raytracer",
    ),
    "Light and surface": ("phong", "light_types", "texture_maps", "sampling", "uv_projection", "transparency"),
    "Shape": ("surfaces", "half_edge", "noise", "instancing"),
    "Motion": (
        "bezier",
        "rotations",
        "scene_graph",
        "cameras",
        "integrators",
        "collisions",
        "cloth_springs",
        "skinning",
        "ik",
    ),
}
