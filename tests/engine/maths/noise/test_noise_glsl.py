"""Runs shaders/noise.glsl on points in a vertex shader, and reads the floats back."""

import ctypes

import numpy as np
import pytest

import kinema as km
from kinema.engine.core.color import to_srgb
from tests.support import ROOT

noise = km.noise
SEED = 41
TWINS = {
    "value_noise(p, seed)": lambda p: noise.value(p, SEED),
    "gradient_noise(p, seed)": lambda p: noise.gradient(p, SEED),
    "simplex_noise(p, seed)": lambda p: noise.simplex(p, SEED),
    "worley_noise(p, seed).x": lambda p: noise.worley(p, SEED),
    "worley_noise(p, seed).y": lambda p: noise.worley(p, SEED, rank=2),
    "fbm_noise(p, 3, seed)": lambda p: noise.fbm(p, 3, SEED),
    "ridged_noise(p, 2, seed, NOISE_VALUE, 3.0, 0.7)": lambda p: noise.ridged(
        p, 2, SEED, kind="value", lacunarity=3, gain=0.7
    ),
    "turbulence_noise(p, 2, seed, NOISE_SIMPLEX, 2.0, 0.5)": lambda p: noise.turbulence(p, 2, SEED, kind="simplex"),
    "fbm_noise(p, 1, seed, NOISE_WORLEY, 2.0, 0.5)": lambda p: noise.fbm(p, 1, SEED, kind="worley"),
    "marble_noise(p, 2, seed)": lambda p: noise.marble(p, 2, SEED),
}


def evaluate(expressions, points):
    from OpenGL import GL

    count, d = points.shape
    kind = ("float", "vec2", "vec3")[d - 1]
    source = f"""#version 330 core
        {(ROOT / "shaders" / "noise.glsl").read_text()}
        layout(location = 0) in {kind} p;
        out float results[{len(expressions)}];
        const int seed = {SEED};
        void main() {{ results = float[]({", ".join(expressions)}); }}"""
    shader, program = GL.glCreateShader(GL.GL_VERTEX_SHADER), GL.glCreateProgram()
    GL.glShaderSource(shader, source)
    GL.glCompileShader(shader)
    assert GL.glGetShaderiv(shader, GL.GL_COMPILE_STATUS), GL.glGetShaderInfoLog(shader)
    GL.glAttachShader(program, shader)
    GL.glTransformFeedbackVaryings(program, 1, names(b"results"), GL.GL_INTERLEAVED_ATTRIBS)
    GL.glLinkProgram(program)
    GL.glUseProgram(program)
    layout, buffers, size = GL.glGenVertexArrays(1), GL.glGenBuffers(2), 4 * count * len(expressions)
    GL.glBindVertexArray(layout)
    GL.glBindBuffer(GL.GL_ARRAY_BUFFER, buffers[0])
    GL.glBufferData(GL.GL_ARRAY_BUFFER, points, GL.GL_STATIC_DRAW)
    GL.glEnableVertexAttribArray(0)
    GL.glVertexAttribPointer(0, d, GL.GL_FLOAT, False, 0, None)
    GL.glBindBufferBase(GL.GL_TRANSFORM_FEEDBACK_BUFFER, 0, buffers[1])
    GL.glBufferData(GL.GL_TRANSFORM_FEEDBACK_BUFFER, size, None, GL.GL_STATIC_READ)
    GL.glEnable(GL.GL_RASTERIZER_DISCARD)
    GL.glBeginTransformFeedback(GL.GL_POINTS)
    GL.glDrawArrays(GL.GL_POINTS, 0, count)
    GL.glEndTransformFeedback()
    GL.glDisable(GL.GL_RASTERIZER_DISCARD)
    results = GL.glGetBufferSubData(GL.GL_TRANSFORM_FEEDBACK_BUFFER, 0, size)
    GL.glUseProgram(0)
    GL.glDeleteBuffers(2, buffers)
    GL.glDeleteVertexArrays(1, [layout])
    GL.glDeleteProgram(program)
    GL.glDeleteShader(shader)
    return np.frombuffer(results, np.float32).reshape(count, -1).T


def names(name):
    return ctypes.cast((ctypes.c_char_p * 1)(name), ctypes.POINTER(ctypes.POINTER(ctypes.c_char)))


@pytest.mark.parametrize("d", [1, 2, 3])
def test_the_gpu_agrees_with_the_cpu(gl, d):
    points = np.random.default_rng(d).uniform(-8, 8, (500, d)).astype(np.float32)
    expected = {expression: twin(points) for expression, twin in TWINS.items()}
    if d > 1:
        expected |= {f"curl_noise(p, seed)[{k}]": part for k, part in enumerate(noise.curl(points, SEED).T)}
    for expression, result in zip(expected, evaluate(list(expected), points), strict=True):
        assert np.abs(result - expected[expression]).max() < 1e-4, expression


def test_a_users_shader_can_include_it(gl, world):
    code = """#include "noise.glsl"
        void surface(inout Surface s) { s.color = vec3(turbulence_noise(s.position.xy, 3, 7)); }"""
    world.spawn(km.Transform((0, 0, 5)), km.Camera.orthographic(8))
    world.spawn(km.Mesh.quad(9), km.Material(shading="unlit", shader=km.Shader(code)))
    centres = (np.arange(32) + 0.5) / 4 - 4
    expected = 255 * to_srgb(noise.turbulence(np.stack(np.meshgrid(centres, -centres), axis=-1), 3, 7))
    assert np.abs(km.render(world, (32, 32), samples=1)[..., 0] - expected).max() <= 1
