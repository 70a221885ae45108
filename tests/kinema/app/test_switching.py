"""What the window does between scenes, in a process of its own so that its memory can be counted."""

import json

import pytest

from tests.support import python

SWITCHING = """
import gc, json
import numpy as np
import kinema as km
from kinema.app.options import Options
from kinema.app.playback import Playback
from kinema.app.scene import Scene

SHADER = "void surface(inout Surface s) { s.color.r = s.uv.x; }"
SKIES = [km.Environment.panorama(np.full((4, 8, 3), light)) for light in (0.2, 0.4)]
random = np.random.default_rng(0)

def busy(world):
    world.sky.environment, world.sky.bloom = SKIES[random.integers(2)], 0.5
    screen = km.Texture.blank(16)
    world.spawn(km.Camera(target=screen))
    world.spawn(km.Mesh(random.random((3000, 3))), km.Material(texture=km.Texture(random.random((64, 64)))))
    world.spawn(km.Mesh.cube(), km.Material(texture=screen, outline=1, shader=km.Shader(SHADER)))
    world.spawn(km.ParticleEmitter(100), km.Cloth.grid(4, 4), km.SpotLight(shadows=True))

def play(switches):
    for switch in range(switches):
        playback.switch_to(Scene(busy))
        playback.advance(1 / 60)
        km.render(playback.world, (32 + switch % 3, 32), samples=1)
    playback.switch_to(Scene(lambda world: None))
    for _ in range(125):
        km.render(playback.world, (8, 8))
    from OpenGL import GL
    gc.collect()
    tests = GL.glIsBuffer, GL.glIsTexture, GL.glIsVertexArray, GL.glIsFramebuffer, GL.glIsRenderbuffer, GL.glIsProgram
    worlds = sum(isinstance(thing, km.World) for thing in gc.get_objects())
    return [sum(bool(test(name)) for name in range(1, 3000)) for test in tests] + [worlds], len(gc.get_objects())

playback = Playback(Scene(busy), Options())
print(json.dumps([play(6), play(30)]))
"""


@pytest.mark.slow
def test_switching_scenes_leaves_nothing_behind(gl):
    done = python("-c", SWITCHING)
    assert done.returncode == 0, done.stderr
    (before, objects_before), (after, objects_after) = json.loads(done.stdout)
    assert after == before
    assert objects_after < objects_before + 100
