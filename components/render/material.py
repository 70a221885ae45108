"""How an entity's surface looks."""

from collections.abc import Mapping
from typing import Any

from ...engine.core.texture import Texture
from ...engine.ecs.component import Component, SharedComponent, store
from ...engine.ecs.fields import Choice, Color, Field, Flag, Integer, Number, Reference
from ...engine.render.material_key import BLENDS, SHADINGS
from ...engine.render.shader import Shader, Uniforms
from ..transform import Transform


class _Uniforms(Field[Uniforms, Mapping[str, Any] | None]):
    dtype = object

    def parse(self, value: Any) -> Uniforms:
        return value if isinstance(value, Uniforms) else Uniforms({} if value is None else value)

    def __set__(self, material: Any, value: Mapping[str, Any] | None) -> None:
        uniforms = self.parse(value)
        if material.shader is not None:
            material.shader.check(uniforms)
        store(material, uniforms=uniforms)


def _map() -> Reference[Texture | None]:
    return Reference(Texture, " from km.load_texture(path) or km.Texture(pixels)")


class Material(SharedComponent):
    """Materials that are equal, or differ only in `color` and `opacity`, are drawn together.

    Each map multiplies the value that it is named after.
    """

    color: Color = Color("white")
    shading: Choice = Choice(*SHADINGS)
    opacity: Number = Number(1, 0, 1)
    texture: Reference[Texture | None] = _map()
    roughness: Number = Number(0.5, 0, 1)
    metallic: Number = Number(0, 0, 1)
    emissive: Color = Color("black")
    double_sided: Flag = Flag(False)
    casts_shadow: Flag = Flag(True)

    blend: Choice = Choice(*BLENDS)
    """"auto" is "alpha" if anything is see-through, and else "opaque"."""
    cutoff: Number = Number(0.5, 0, 1e6)
    """A "cutout" is solid where its alpha is at least this, and has holes elsewhere."""
    emissive_strength: Number = Number(1, low=0)
    receives_shadow: Flag = Flag(True)
    fog: Flag = Flag(True)
    writes_depth: Flag = Flag(False)
    """Whether it hides what is drawn later behind it, even while it blends. Opaque things always do."""

    ambient: Number = Number(1, 0, 1)
    diffuse: Number = Number(1, 0, 1)
    """The shares that it takes of the light from all around, and that it scatters of each light."""
    specular: Color = Color("#bcbcbc")
    shininess: Number = Number(0, 0, 1e5)
    """The highlight of the shadings other than "pbr". At a shininess of 0, the roughness widens and dims it."""
    bands: Integer = Integer(3, 1, 64)
    """The steps of light in "toon" shading."""
    outline: Number = Number(0, 0, 64)
    """Its width in pixels."""
    outline_color: Color = Color("black")

    reflection: Number = Number(0, 0, 1)
    refraction: Number = Number(0, 0, 1)
    """The shares of the colour that are seen in a mirror and through the surface. Only rays see more than the sky."""
    ior: Number = Number(1.5, 0.01, 100)

    normal_map: Reference[Texture | None] = _map()
    """In tangent space, with green along +v, as in glTF."""
    normal_strength: Number = Number(1)
    specular_map: Reference[Texture | None] = _map()
    roughness_map: Reference[Texture | None] = _map()
    metallic_map: Reference[Texture | None] = _map()
    occlusion_map: Reference[Texture | None] = _map()
    """These three are read from green, blue and red, so each may be grey, or one image may hold all."""
    occlusion_strength: Number = Number(1, 0, 1)
    emissive_map: Reference[Texture | None] = _map()
    height_map: Reference[Texture | None] = _map()
    """White is the surface, and black lies `height_scale` below it, in units of uv."""
    height_scale: Number = Number(0.04, 0, 1)
    parallax: Choice = Choice("steep", "simple")

    line_width: Number = Number(2, 0, 1024)
    point_size: Number = Number(6, 0, 1024)
    """In pixels, for meshes of lines and of points. Those are never lit."""
    views: Integer = Integer(1, 1, 64)
    """The texture holds this many pictures side by side, from around Y. A Billboard shows the nearest."""

    shader: Reference[Shader | None] = Reference(Shader)
    uniforms: _Uniforms = _Uniforms(None)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.shader is not None:
            self.shader.check(self.uniforms)


class Tint(Component):
    """One entity's own colour and opacity. They multiply its material's."""

    color: Color = Color("white")
    opacity: Number = Number(1, 0, 1)


class Billboard(Component):
    """Turns the +Z of an entity's mesh to the camera. An `axial` one turns only about its own Y."""

    requires = (Transform,)

    axial: Flag = Flag(False)
