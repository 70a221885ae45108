import numpy as np

import kinema as km

STAGE = (900, 530)


def started(**settings):
    world = km.build("triangle", **settings)
    world.input.window_size = STAGE
    return world


def colour_at(world, x, y):
    world.step()
    world.debug.clear()
    return km.render(world, STAGE, samples=1)[y, x, :3]


def test_the_weights_under_the_pointer_give_its_place_and_its_pixel(gl):
    world = started()
    world.input.move_mouse(350.5, 330.5)
    pixel = colour_at(world, 350, 330)
    point = sum(world.panel[f"w{k}"] * world.panel[f"V{k}"] for k in range(3))
    assert np.allclose(world.pixel_of((*point, 0)), (350.5, 330.5), atol=1e-2)
    assert np.allclose(world.panel["c(P)"], pixel, atol=1)


def test_only_culling_hides_the_clockwise_triangle(gl):
    culled, shown = (colour_at(started(cull=cull), 710, 220) for cull in (True, False))
    assert culled.tolist() == [0x1B, 0x21, 0x30] != shown.tolist()


def test_a_strip_and_a_fan_of_six_vertices_have_four_front_faces():
    for mode in ("triangle_strip", "triangle_fan"):
        world = started(mode=mode)
        world.step()
        [listed] = [section.items for section in world.panel.sections if section.title == "Primitives"]
        assert [item.text.split(",")[0] for item in listed] == ["anticlockwise"] * 4
