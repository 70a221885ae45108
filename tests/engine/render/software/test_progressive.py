"""The window's way of drawing on the CPU, without a window."""

import time
from contextlib import closing

import pytest

import kinema as km
from kinema.engine.render.software.progressive import Progressive, contents_of
from kinema.systems.render.pictures import cpu_renderer, run_render_stage
from tests.support import front_camera
from tests.systems.animation.skinning.rigs import limb

SIZE = (48, 32)


def frame(world, progressive, renderer="raytrace"):
    world.advance(1 / 60, paused=True)
    progressive.offer(cpu_renderer(world, renderer))
    run_render_stage(world, SIZE, 1, 0.0, progressive, renderer == "raytrace")
    return progressive.is_still


@pytest.mark.parametrize(("name", "renderer"), [("glass", "raytrace"), ("flag", "raster"), ("character", "raytrace")])
def test_a_paused_demo_is_refined_into_the_picture_that_render_gives(name, renderer):
    world = km.build(name)
    world.step(3)
    with closing(Progressive(3)) as progressive:
        assert [frame(world, progressive, renderer) for _ in range(3)][::2] == [False, True]
        while progressive.taken < 3:
            time.sleep(0.005)
            assert frame(world, progressive, renderer)
        assert (progressive.picture.read() == km.render(world, SIZE, renderer, 3)).all()


@pytest.mark.parametrize("name", ["crowd", "cloth_springs", "rasterizer", "fountain"])
def test_spinning_cameras_soft_bodies_live_textures_and_particles_hold_still_in_a_pause(name):
    world, contents = km.build(name), []
    world.step(2)
    for _ in range(3):
        world.advance(1 / 60, paused=True)
        contents.append(contents_of(run_render_stage(world, SIZE, 1, 0.0, None, traced=True)))
    assert [a == b for a, b in zip(*contents[1:], strict=True)] == [True] * len(contents[1])


def test_every_kind_of_change_starts_it_anew(world):
    camera, texture, light = front_camera(world), km.Texture.blank(2), km.PointLight()
    mesh, material, behind = km.Mesh.quad(2), km.Material(texture=texture), km.Transform((0, 0, 30))
    world.spawn(mesh, material)
    world.spawn(km.Transform((0, 0, 3)), light)
    world.spawn(behind, km.Mesh.cube())
    skin = world.get(limb(world)[1], km.Skin)
    changes = [
        lambda: setattr(world.get(camera, km.Transform), "position", (0, 0.001, 10)),
        lambda: setattr(behind, "position", (0, 1, 30)),
        lambda: setattr(material, "roughness", 0.1),
        lambda: setattr(light, "intensity", 1.00001),
        lambda: setattr(world.sky, "exposure", 2),
        lambda: setattr(world.rendering, "bounces", 1),
        lambda: texture.update([[255]]),
        lambda: mesh.update(positions=mesh.positions * 2),
        lambda: setattr(skin, "method", "rigid"),
        lambda: world.debug.line((0, 0, 0), (1, 0, 0)),
    ]
    with closing(Progressive(2)) as progressive:
        frame(world, progressive)
        for change in changes:
            assert frame(world, progressive)
            change()
            assert not frame(world, progressive)
            assert progressive.taken == 0
