"""The records that the kernels of both renderers read and write. Colours are linear unless marked."""

from typing import Annotated, NamedTuple

from ...core.arrays import Array, Float32s2D, Float32s3D, Int32s, Int32s2D, Record, UInt8s2D, record

# These follow SHADINGS and MAPS in render/material_key.py, and VIEW_MODES in render/frame.py.
PBR, PHONG, BLINN, GOURAUD, FLAT, TOON, UNLIT = range(7)
COLOR_MAP, NORMAL_MAP, SPECULAR_MAP, ROUGHNESS_MAP, METALLIC_MAP, OCCLUSION_MAP, EMISSIVE_MAP, HEIGHT_MAP = range(8)
SHADED, WIREFRAME, NORMALS, UVS, DEPTH = range(5)

SOLID, ALPHA, ADDITIVE = range(3)
NO_FOG, LINEAR_FOG, EXPONENTIAL_FOG, SQUARED_FOG = range(4)
PRIMARY, REFLECTED, REFRACTED, SHADOW = range(4)
FRONT, BACK = 1, 2
"""Bits of a set of sides."""

VERTEX = record(
    position="3f4",
    normal="3f4",
    color="4f4",
    uv="3f4",  # (u, v, 1), which a sampler's matrix can move
    uv2="3f4",
    tangent="4f4",
)
PART = record(  # a mesh with a material
    first_vertex="i8",
    vertex_count="i8",
    first_primitive="i8",
    primitive_count="i8",
    corners="i8",  # 3 for triangles, 2 for lines and 1 for points
    material="i8",
    sides="i8",  # those that a camera sees
    width="f8",  # of its lines, points or outline, in pixels
    mirrored="?",
    closed="?",  # convex, and with an inside
    outline="?",
    on_top="?",
)
MATERIAL = record(
    shading="i8",
    blend="i8",
    mode="i8",
    maps="8i8",  # the sampler of each, or -1
    sheet="2f8",
    specular="3f8",
    emissive="3f8",
    **dict.fromkeys(("cutoff", "roughness", "metallic", "shininess", "bands", "reflection", "refraction", "ior"), "f8"),
    **dict.fromkeys(("normal_strength", "occlusion_strength", "height_scale", "ambient", "diffuse"), "f8"),
    **dict.fromkeys(("mapped", "needs_normal", "cutout", "steep", "receives_shadow", "fog", "writes_depth"), "?"),
)
SAMPLER = record(
    levels="(15,3)i8",  # the first texel, the width and the height of each mip level
    last_level="i8",
    matrix="(2,3)f8",
    wrap="2i8",
    most_taps="i8",
    smooth="?",
    srgb="?",
    second_uv="?",
)
LIGHT = record(
    position="3f8",
    direction="3f8",
    color="3f8",
    attenuation="3f8",
    range="f8",
    cone="2f8",  # the slope and the offset that take the cosine from its axis to 0..1
    first_map="i8",
    map_count="i8",
    sun="?",
    shadows="?",
)
ENVIRONMENT = record(
    background="3f8",  # sRGB
    ambient="3f8",
    harmonics="(9,3)f8",
    sky_levels="(6,3)i8",  # as a sampler's, from a mirror's view of the sky to the roughest
    sky_light="f8",
    sky_blur="f8",
    fog="i8",
    fog_color="3f8",
    fog_start="f8",
    fog_density="f8",
    middle_depth="f8",
    ceiling="f8",  # the brightest sRGB value that the picture holds
    has_sky="?",
    shows_sky="?",
    traced="?",
)
CAMERA = record(  # a view, and the grid of samples that it is drawn on
    matrix="(4,4)f8",
    **dict.fromkeys(("position", "right", "up", "forward"), "3f8"),
    half_size="2f8",
    near="f8",
    far="f8",
    width="i8",
    height="i8",
    shift="2f8",  # of each sample from the middle of its pixel
    sample="i8",  # how many were taken before
    pixel_scale="f8",  # this grid's pixels to one of the finished picture
    orthographic="?",
)
HIT = record(  # a fragment of the rasteriser, or the end of a ray
    owner="i4",  # its pixel or its ray
    instance="i4",
    primitive="i4",
    front="?",
    u="f8",  # the weights of the second and the third corner
    v="f8",
    depth="f8",  # from -1 to 1 for a fragment, and the distance for a ray
)
SURFACE = record(  # all that shading needs to know about a hit
    **dict.fromkeys(("position", "normal", "to_eye", "uv", "color", "specular", "emissive"), "3f8"),
    unbent="3f8",  # the normal without the normal map
    above="3f8",  # where a ray can leave on the side of the eye, without meeting the surface itself
    below="3f8",
    light="3f8",  # what leaves towards the eye
    **dict.fromkeys(("opacity", "roughness", "metallic", "occlusion"), "f8"),
    distance="f8",  # through the fog
    footprint="f8",  # the width of a pixel here
    material="i8",
)
RAY = record(
    origin="3f8",
    direction="3f8",
    start="f8",
    end="f8",
    kind="i4",
    parent="i4",  # the surface that sent it
    pixel="i4",
    passed="i4",  # the instance that it came through last, or that a shadow ray ignores; or -1
    footprint="f8",  # at its origin
    share="3f8",  # of its light in its parent's
    importance="f8",  # of its light in its pixel's
    beyond="3f8",  # its light if it meets nothing
    color="3f8",  # sRGB: the sum of the surfaces that it has met
    transmittance="f8",  # the share of what lies behind them that still shows
    layer_distance="f8",  # of the first see-through surface
    layer_transmittance="f8",  # what all see-through surfaces let through
)


class PackedScene(NamedTuple):
    vertices: Annotated[Array, VERTEX]
    indices: Int32s2D
    """(n, 3), counted from a part's first vertex. Lines and points repeat their last."""
    parts: Annotated[Array, PART]
    materials: Annotated[Array, MATERIAL]
    instances: Float32s3D
    """(n, 4, 4), as in a DrawList."""
    part_of: Int32s
    samplers: Annotated[Array, SAMPLER]
    texels: UInt8s2D


class Lighting(NamedTuple):
    environment: Annotated[Record, ENVIRONMENT]
    lights: Annotated[Array, LIGHT]
    sky: Float32s2D
    """(n, 3): the texels of `environment.sky_levels`."""
