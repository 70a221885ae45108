import numpy as np
import pytest

import kinema as km


def counts(world):
    return [world.panel[name] for name in ("vertices V", "edges E", "faces F", "V − E + F")]


def click(world, point):
    world.input.move_mouse(*world.pixel_of(point))
    world.input.press("mouse_left")
    world.input.release("mouse_left")
    world.advance(0, paused=True)


@pytest.mark.parametrize(("tool", "gained"), [("select", 0), ("split", 1), ("flip", 0), ("collapse", -1)])
def test_a_click_on_an_edge_uses_the_tool_and_keeps_eulers_formula(tool, gained):
    world = km.build("half_edge", tool=tool)
    ((_, (mesh,)),) = world.query(km.Mesh)
    corners = mesh.positions[mesh.indices[mesh.raycast((0.3, 1, 9), (0, 0, -1)).triangle]]
    click(world, (0.9, 0.05, 0.05) @ corners)
    assert counts(world) == [42, 120, 80, 2]
    assert world.panel["neighbours of a"] == (np.linalg.norm(mesh.positions - corners[0], axis=1) < 1.2).sum() - 1
    click(world, (0.47, 0.47, 0.06) @ corners)
    assert counts(world) == [42 + gained, 120 + 3 * gained, 80 + 2 * gained, 2]
    ((_, (after,)),) = world.query(km.Mesh)
    assert (after.geometry == mesh.geometry) == (tool == "select")


def test_the_ball_collapses_to_a_tetrahedron_and_no_further():
    world = km.build("half_edge")
    world.step()
    for _ in range(42):
        world.panel.click("Collapse")
        world.step()
    assert counts(world) == [4, 6, 4, 2]
    assert "tetrahedron" in world.panel.sections[-1].items[-1].text
