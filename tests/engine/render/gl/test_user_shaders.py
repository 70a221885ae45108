import inspect

import numpy as np
import pytest
from pytest import approx

import kinema as km
from tests.support import front_camera, light_at_middle, sun, unlit

pytestmark = pytest.mark.usefixtures("gl")

PAINT = """
uniform vec3 paint;  // uniform float remark;
uniform float shares[2], unused;
uniform sampler2D mask;
void surface(inout Surface s) { s.color *= paint * shares[1] * texture(mask, s.uv).r + vec3(0, 0, time); }
"""


def test_uniforms_and_time_reach_the_shader_and_instancing_holds(world):
    front_camera(world)
    for x in range(-2, 3):
        values = {"paint": (1, 0.5, 0), "shares": (0, 0.5), "mask": km.Texture([[0.8]])}
        material = unlit(shader=km.Shader(PAINT), uniforms=values)
        world.spawn(km.Transform((2 - abs(x), x, 0)) if x else km.Transform(), km.Mesh.quad(), material)
    world.step(15)
    assert light_at_middle(world) == approx((0.4, 0.2, 0.25), abs=0.005)
    assert world.stats.draw_calls == 1
    middle = next(m for _, (t, m) in world.query(km.Transform, km.Material) if t.position.y == 0)
    middle.uniforms |= {"paint": (0, 1, 0)}
    assert light_at_middle(world) == approx((0, 0.4, 0.25), abs=0.005)


def test_a_uniform_that_a_material_leaves_out_is_as_declared_whatever_was_drawn_before(world):
    shader = km.Shader("""
        uniform vec2 red = vec2(0.0, 0.5), more = vec2(0.0, 0.0);
        uniform float greens[2];
        uniform mat3 blue = mat3(0, 0.25, 0, 0, 0, 0, 0, 0, 0);
        void surface(inout Surface s) { s.color = vec3(red.y + more.y, greens[0] + greens[1], blue[0][1]); }""")
    front_camera(world)
    full = {"red": (0, 0.1), "more": (0, 0.1), "greens": (0.1, 0.5), "blue": np.ones((3, 3))}
    world.spawn(km.Mesh.quad(), material := unlit(shader=shader, uniforms=full))
    assert light_at_middle(world) == approx((0.2, 0.6, 1), abs=0.005)
    material.uniforms = {"greens": (0.1,)}
    assert light_at_middle(world) == approx((0.5, 0.1, 0.25), abs=0.005)


def test_a_sampler_without_a_texture_is_black_and_not_the_latest_picture(world):
    code = "uniform sampler2D mask; void surface(inout Surface s) { s.color = texture(mask, vec2(0.01)).rgb; }"
    front_camera(world)
    world.background = "white"
    world.spawn(km.Mesh.quad(), unlit(shader=km.Shader(code)))
    for _ in range(2):
        assert km.render(world, (37, 37))[18, 18].tolist() == [0, 0, 0, 255]


def test_an_included_file_may_share_its_name_with_another_and_comes_in_once(world, tmp_path):
    (tmp_path / "more").mkdir()
    (tmp_path / "maps.glsl").write_text("const float RED = 0.25;")
    (tmp_path / "more/maps.glsl").write_text('#include "../maps.glsl"\nconst float GREEN = 2.0 * RED;')
    body = "void surface(inout Surface s) { s.color = vec3(RED, GREEN, 0); }"
    (tmp_path / "my.frag").write_text(f'#include "maps.glsl"\n#include "more/maps.glsl"\n#include "srgb.glsl"\n{body}')
    front_camera(world)
    world.spawn(km.Mesh.quad(), unlit(shader=km.Shader(tmp_path / "my.frag")))
    assert light_at_middle(world) == approx((0.25, 0.5, 0), abs=0.005)


def test_a_surface_is_lit_after_the_shader_has_had_its_say(world):
    front_camera(world)
    sun(world, (0, 0, 1))
    shader = km.Shader("void surface(inout Surface s) { s.normal = vec3(0.8, 0, 0.6); }")
    world.spawn(km.Mesh.quad(), km.Material("white", "gouraud", roughness=1, shader=shader))
    assert light_at_middle(world)[0] == approx(0.6, abs=0.005)


def test_moved_vertices_cast_a_moved_shadow_and_are_not_culled(world):
    front_camera(world)
    sun(world, (1, 0, 1))
    world.spawn(km.Mesh.quad(100), km.Material("white", "phong", roughness=1))
    shader = km.Shader(vertex="void vertex(inout Vertex v) { v.position.y -= 9.0; }", reach=9)
    world.spawn(km.Transform((1, 9, 2)), km.Mesh.quad(), unlit("red", shader=shader))
    row = km.render(world, (200, 200))[100]
    assert (row[50, :3].tolist(), row[150, :3].tolist()) == ([0, 0, 0], [255, 0, 0])


def test_an_error_names_the_users_file_and_line_and_the_next_picture_is_sound(world, tmp_path):
    (tmp_path / "parts.glsl").write_text("// café\n\nfloat part() { return oops; }\n", encoding="utf-8-sig")
    text = '#version 330 core\r\n#include "parts.glsl"\r\nvoid surface(inout Surface s) {\r\n  s.color.r = typo;\r\n}'
    (tmp_path / "my.frag").write_bytes(text.encode("utf-16"))
    front_camera(world)
    world.spawn(km.Mesh.quad(), material := unlit("red", shader=km.Shader(tmp_path / "my.frag")))
    with pytest.raises(km.GraphicsError, match=r"(?s)parts\.glsl:3\b.*oops.*my\.frag:4\b.*typo"):
        km.render(world)
    material.shader = None
    assert light_at_middle(world) == approx((1, 0, 0))


def test_an_error_in_a_string_names_the_python_file_and_line(world):
    shader = km.Shader(
        vertex="""
        void vertex(inout Vertex v) {
            v.position += missing;
        }"""
    )
    line = inspect.currentframe().f_lineno - 3
    world.spawn(km.Mesh.quad(), unlit(shader=shader))
    with pytest.raises(km.GraphicsError, match=rf"test_user_shaders\.py:{line}\b.*missing"):
        km.render(world)


def test_mistakes_are_named_where_they_are_made(tmp_path):
    material = km.Material(shader=km.Shader(PAINT), uniforms={"unused": 1})
    for values, words in [
        ({"piant": 1}, "did you mean 'paint'"),
        ({"remark": 1}, "no uniform named"),
        ({"paint": (1, 2)}, "must be a vec3"),
        ({"mask": 1}, "must be a Texture"),
        ({"unused": np.nan}, "finite"),
    ]:
        with pytest.raises(ValueError, match=words):
            material.uniforms = values
    with pytest.raises(TypeError, match=r"\|="):
        material.uniforms["unused"] = 2
    assert dict(material.uniforms) == {"unused": (1,)}

    (tmp_path / "loop.glsl").write_text('#include "loop.glsl"')
    (tmp_path / "lost.glsl").write_text('\n#include "gone.glsl"')
    for source, words in [
        (tmp_path / "none.frag", "none.frag"),
        (tmp_path / "loop.glsl", "includes itself"),
        (tmp_path / "lost.glsl", "lost.glsl:2: cannot find 'gone.glsl'"),
        ("void main() {}", "must define `void surface"),
    ]:
        with pytest.raises(km.AssetError, match=words):
            km.Shader(source)
