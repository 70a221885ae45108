"""The cubes as one instanced OpenGL call, with no engine around it. Its context comes from EGL, so it needs Linux."""

import ctypes
import os

# PyOpenGL picks its platform when it is first imported.
os.environ.setdefault("EGL_PLATFORM", "surfaceless")
os.environ.setdefault("PYOPENGL_PLATFORM", "egl")

import numpy as np
import OpenGL
from OpenGL import EGL, GL
from OpenGL.GL import shaders
from pyglm import glm

from ..workloads import cubes as workload
from ..workloads import harness
from ..workloads import startup as starting

WIDTH, HEIGHT = workload.SIZE
VERTEX = f"""#version 330
uniform mat4 view_projection;
layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
layout(location = 2) in vec4 row0;
layout(location = 3) in vec4 row1;
layout(location = 4) in vec4 row2;
out float shade;
void main() {{
    mat3x4 model = mat3x4(row0, row1, row2);
    shade = 0.2 + 0.8 * max(dot(vec4(normal, 0) * model, vec3{workload.TO_SUN}), 0.0);
    gl_Position = view_projection * vec4(vec4(position, 1) * model, 1);
}}"""
FRAGMENT = """#version 330
in float shade;
out vec4 colour;
void main() { colour = vec4(vec3(shade), 1); }"""


def open_context() -> None:
    display = EGL.eglGetDisplay(EGL.EGL_DEFAULT_DISPLAY)
    EGL.eglInitialize(display, None, None)
    EGL.eglBindAPI(EGL.EGL_OPENGL_API)
    context = EGL.eglCreateContext(display, EGL.EGLConfig(), EGL.EGL_NO_CONTEXT, None)
    EGL.eglMakeCurrent(display, EGL.EGL_NO_SURFACE, EGL.EGL_NO_SURFACE, context)
    GL.glBindFramebuffer(GL.GL_FRAMEBUFFER, GL.glGenFramebuffers(1))
    for storage, slot in ((GL.GL_RGBA8, GL.GL_COLOR_ATTACHMENT0), (GL.GL_DEPTH_COMPONENT24, GL.GL_DEPTH_ATTACHMENT)):
        buffer = GL.glGenRenderbuffers(1)
        GL.glBindRenderbuffer(GL.GL_RENDERBUFFER, buffer)
        GL.glRenderbufferStorage(GL.GL_RENDERBUFFER, storage, WIDTH, HEIGHT)
        GL.glFramebufferRenderbuffer(GL.GL_FRAMEBUFFER, slot, GL.GL_RENDERBUFFER, buffer)
    GL.glViewport(0, 0, WIDTH, HEIGHT)
    GL.glEnable(GL.GL_DEPTH_TEST)
    GL.glEnable(GL.GL_CULL_FACE)


def use_program(eye: tuple[float, float, float]) -> None:
    vertex = shaders.compileShader(VERTEX, GL.GL_VERTEX_SHADER)
    program = shaders.compileProgram(vertex, shaders.compileShader(FRAGMENT, GL.GL_FRAGMENT_SHADER))
    GL.glUseProgram(program)
    projection = glm.perspective(glm.radians(workload.FOV_Y), WIDTH / HEIGHT, workload.NEAR, workload.FAR)
    camera = projection * glm.lookAt(eye, (0, 0, 0), (0, 0, 1))
    GL.glUniformMatrix4fv(GL.glGetUniformLocation(program, "view_projection"), 1, False, glm.value_ptr(camera))


def cube_mesh() -> tuple[np.ndarray, np.ndarray]:
    """24 rows of position and normal, and 36 indices."""
    rows = []
    for axis in range(3):
        for sign in (1, -1):
            normal, u, v = np.roll(np.eye(3), -axis, 0) * [[sign], [sign], [1]]
            rows += [[*(normal + a * u + b * v) / 2, *normal] for a, b in ((-1, -1), (1, -1), (1, 1), (-1, 1))]
    indices = np.add.outer(np.arange(0, 24, 4), (0, 1, 2, 0, 2, 3))
    return np.array(rows, np.float32), indices.ravel().astype(np.uint16)


def upload(target: int, array: np.ndarray, locations: tuple[int, ...] = (), width: int = 0, divisor: int = 0) -> None:
    GL.glBindBuffer(target, GL.glGenBuffers(1))
    GL.glBufferData(target, array, GL.GL_STREAM_DRAW if divisor else GL.GL_STATIC_DRAW)
    for index, location in enumerate(locations):
        offset = ctypes.c_void_p(array.itemsize * width * index)
        GL.glEnableVertexAttribArray(location)
        GL.glVertexAttribPointer(location, width, GL.GL_FLOAT, False, array.strides[0], offset)
        GL.glVertexAttribDivisor(location, divisor)


def cubes(n: int) -> harness.Result:
    field, (vertices, indices) = workload.CubeField(n), cube_mesh()
    matrices, pixels = np.zeros((n, 3, 4), np.float32), np.empty((HEIGHT, WIDTH, 4), np.uint8)
    matrices[:, :2, 3], matrices[:, 2, 2] = field.xy, 1
    open_context()
    use_program(field.eye)
    GL.glBindVertexArray(GL.glGenVertexArrays(1))
    upload(GL.GL_ELEMENT_ARRAY_BUFFER, indices)
    upload(GL.GL_ARRAY_BUFFER, vertices, (0, 1), 3)
    upload(GL.GL_ARRAY_BUFFER, matrices, (2, 3, 4), 4, divisor=1)

    def frame(index: int) -> np.ndarray:
        angles = field.angles(index)
        matrices[:, 0, 0] = matrices[:, 1, 1] = np.cos(angles)
        matrices[:, 1, 0] = matrices[:, 2, 3] = np.sin(angles)
        matrices[:, 0, 1] = -matrices[:, 1, 0]
        GL.glBufferSubData(GL.GL_ARRAY_BUFFER, 0, matrices)
        GL.glClear(GL.GL_COLOR_BUFFER_BIT | GL.GL_DEPTH_BUFFER_BIT)
        GL.glDrawElementsInstanced(GL.GL_TRIANGLES, len(indices), GL.GL_UNSIGNED_SHORT, None, n)
        GL.glReadPixels(0, 0, WIDTH, HEIGHT, GL.GL_RGBA, GL.GL_UNSIGNED_BYTE, pixels)
        return pixels

    return workload.run(frame) | {"renderer": GL.glGetString(GL.GL_RENDERER).decode()}


def startup(runs: int, demo: str = "") -> harness.Result:
    """What any engine on these libraries must do, whatever the scene: import them, open a context and clear it."""
    source = f"""
import esper, numpy, pygame, pyglm.glm
from OpenGL import GL
pygame.display.init()
pygame.display.set_mode({starting.SIZE}, pygame.OPENGL)
GL.glClear(GL.GL_COLOR_BUFFER_BIT)
GL.glFinish()
"""
    return starting.run(source, runs, SDL_VIDEODRIVER="offscreen")


if __name__ == "__main__":
    harness.main("PyOpenGL", OpenGL.__version__, cubes, startup)
