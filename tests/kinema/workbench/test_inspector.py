"""The panels, driven by made-up events. No window is needed to lay them out."""

import enum
from dataclasses import dataclass, field
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import kinema as km
from kinema.app.gallery import THUMBNAIL_SIZE, demo_names, entries, load_demo, search
from kinema.app.options import Options
from kinema.app.playback import Playback
from kinema.app.scene import Scene
from kinema.workbench.outline import label_of, search_rows, tree_rows

WINDOW = (1280, 720)


class Mood(enum.Enum):
    CALM, CROSS = 1, 2


@dataclass
class Guard:
    speed: float = 2.0
    lives: int = 10**30
    mood: Mood = Mood.CALM
    motto: str = "100% ## sure"
    post: tuple = (1.0, float("nan"), 3)
    route: list = field(default_factory=lambda: [[1], [2, 3]])


class Desk:
    """Someone at the panels."""

    def __init__(self, ui, scene):
        from kinema.workbench.panels import Panels

        self.ui, self.playback = ui, Playback(scene, Options(WINDOW))
        self.panels = Panels(self.playback, ui, gallery=False)

    def frames(self, *events, count=3):
        for frame in range(count):
            self.ui.begin(list(events) if frame == 0 else [], 1 / 60)
            actions = self.panels.draw(1 / 60)
            self.ui.end()
            for action in actions:
                action()

    def move(self, pixel):
        import pygame

        self.frames(pygame.event.Event(pygame.MOUSEMOTION, pos=tuple(pixel)))

    def drag(self, start, end):
        import pygame

        self.move(start)
        self.frames(pygame.event.Event(pygame.MOUSEBUTTONDOWN, pos=tuple(start), button=1))
        self.move(end)
        self.frames(pygame.event.Event(pygame.MOUSEBUTTONUP, pos=tuple(end), button=1))

    def press(self, *names):
        import pygame

        for name in names:
            key = pygame.key.key_code(name)
            self.frames(*(pygame.event.Event(kind, key=key) for kind in (pygame.KEYDOWN, pygame.KEYUP)))

    def type(self, words):
        import pygame

        self.frames(pygame.event.Event(pygame.TEXTINPUT, text=words))


@pytest.fixture
def ui(gl):
    from kinema.workbench.imgui_layer import UiLayer
    from kinema.workbench.theme import apply_theme

    layer = UiLayer(SimpleNamespace(size=WINDOW, pixel_ratio=1))
    apply_theme()
    yield layer
    layer.close()


@given(st.lists(st.tuples(st.integers(-3, 30), st.booleans()), max_size=30))
def test_the_tree_is_a_depth_first_walk_of_what_is_open(nodes):
    world, entities = km.World(), []
    for parent, _ in nodes:
        entities.append(
            world.spawn(km.Transform(), parent=entities[parent % len(entities)] if parent > 0 < len(entities) else None)
        )
    opened = {entity for entity, (_, is_open) in zip(entities, nodes, strict=True) if is_open}

    def walk(parent, depth):
        for entity in (entity for entity in entities if world.parent(entity) == parent):
            yield [entity, depth]
            yield from walk(entity, depth + 1) if entity in opened else ()

    assert tree_rows(world, opened | {999}).tolist() == list(walk(None, 0))


def test_a_search_fits_names_types_and_numbers(world):
    gate = world.spawn(km.Name("North\nGate"), km.Mesh.cube())
    guard = world.spawn(km.Mesh.cube(), Guard(), parent=gate)
    for words, found in {
        "mesh": [gate, guard],
        "MESH gua": [guard],
        "north": [gate],
        str(guard): [guard],
        "²": [],
    }.items():
        assert search_rows(world, words)[:, 0].tolist() == found
    assert [label_of(world, entity) for entity in (gate, guard)] == ["North Gate", "Guard, Mesh"]
    joints = world.spawn(km.Joint.hinge(guard)), world.spawn(km.Joint.ball(guard, post := world.spawn(km.Transform())))
    expected = [f"Joint: hinge, {guard} to the world", f"Joint: ball, {guard} to {post}"]
    assert [label_of(world, joint) for joint in joints] == expected


def test_a_click_selects_and_the_gizmo_moves_a_child_in_world_space(ui):
    def setup(world):
        world.spawn(km.Transform((0, 0, 10)), km.Camera.orthographic(7.2))
        turned = world.spawn(km.Transform(rotation=km.axis_angle((0, 0, 1), 1), scale=2))
        world.spawn(km.Mesh.cube(), Guard(), km.Name("it"), parent=turned)

    desk = Desk(ui, Scene(setup))
    world, inspector = desk.playback.world, desk.panels.inspector
    desk.panels.toggle_tool("inspector")
    desk.drag((640, 360), (640, 360))
    assert inspector.tree.selected == km.find(world, "it")
    desk.drag((700, 360), (800, 300))
    assert np.allclose(world.get(inspector.tree.selected, km.Transform).world_position, (1, 0, 0), atol=1e-3)
    desk.drag((400, 600), (400, 600))
    assert inspector.tree.selected is None


def test_the_gizmo_keeps_a_mirrored_axis_mirrored(gl):
    from kinema.workbench.gizmo import local_change

    transform = km.Transform((1, 2, 3), km.axis_angle((1, 2, 0), 0.7), (1, -2, 3))
    local = np.array(transform.world_matrix, float) * (2, 2, 1, 1)
    assert np.allclose(local_change(transform, local, "scale"), (2, -4, 3))
    assert np.allclose(local_change(transform, local, "rotation"), km.axis_angle((1, 2, 0), 0.7), atol=1e-6)


@pytest.mark.parametrize("name", ["ragdoll", "flag", "campfire", "spider"])
def test_looking_at_every_kind_of_component_changes_nothing(ui, name, monkeypatch):
    monkeypatch.setattr("kinema.workbench.inspector.OPEN_UP_TO", 99)
    desk = Desk(ui, load_demo(name))
    world = desk.playback.world
    world.step()
    before = world.state_hash()
    desk.panels.toggle_tool("inspector")
    for entity in {tuple(map(type, world.components(entity))): entity for entity in world.slots.of}.values():
        desk.panels.inspector.tree.reveal(world, entity)
        desk.frames(count=2)
    desk.panels.toggle_tool("profiler")
    desk.frames()
    assert world.state_hash() == before


def test_the_gallery_works_by_keyboard_alone(ui):
    desk = Desk(ui, Scene(lambda world: None))
    desk.panels.toggle_gallery()
    desk.frames()
    desk.press("page down", "page down", "page down", "down", "right", "return")
    assert desk.playback.scene.name == list(demo_names("lessons"))[6]
    desk.panels.toggle_gallery()
    desk.frames()
    desk.type("casteljau")
    desk.press("return")
    assert desk.playback.scene.name == "bezier"
    desk.panels.toggle_gallery()
    desk.frames()
    desk.type("no such thing")
    desk.press("return", "down", "escape")
    assert (desk.playback.scene.name, desk.panels.takes("w")) == ("bezier", False)


def test_every_demo_has_a_thumbnail_and_is_found_first_by_its_name():
    assert {path.stem for path in entries()[0].thumbnail.parent.iterdir()} == set(demo_names())
    for entry in entries():
        assert km.load_texture(entry.thumbnail).size == THUMBNAIL_SIZE
        assert search(entry.name)[0].name == entry.name


def test_dragging_edits_a_dataclass_and_a_click_switches_a_system_off(ui):
    def setup(world):
        world.spawn(Guard())
        world.add_system(lambda world, dt: None, "input", name="patrol")

    desk = Desk(ui, Scene(setup))
    world = desk.playback.world
    desk.panels.toggle_tool("inspector")
    desk.panels.inspector.tree.reveal(world, 1)
    desk.frames()
    desk.drag((1150, 316), (1200, 316))
    assert world.get(1, Guard).speed == pytest.approx(2.5)
    for pixel in ((1100, 35), (940, 82)):
        desk.drag(pixel, pixel)
    assert [system.name for system in world.systems if not system.enabled] == ["patrol"]


def boxes_of_panels():
    from imgui_bundle import imgui

    return {window.name: window.rect() for window in imgui.get_current_context().windows if window.active}


def test_the_timeline_keeps_clear_of_the_shortcuts_beside_a_gizmo(ui):
    desk = Desk(ui, Scene(lambda world: world.spawn(km.Mesh.cube())))
    desk.panels.toggle_tool("inspector")
    desk.panels.inspector.tree.selected = next(desk.playback.world.query(km.Mesh))[0]
    desk.playback.toggle_pause()
    desk.frames()
    boxes = boxes_of_panels()
    assert "gizmo" in boxes
    assert boxes["timeline"].max.y <= boxes["shortcuts"].min.y


def test_a_paused_game_shows_the_timeline_until_the_user_hides_the_panels(ui):
    def setup(world):
        world.scenes.add("title", lambda world: None)
        world.scenes.switch("title")

    desk = Desk(ui, Scene(setup))
    desk.playback.toggle_pause()
    desk.frames()
    assert {"timeline", "scene"} & set(boxes_of_panels()) == {"timeline"}
    desk.panels.toggle_all()
    desk.panels.toggle_all()
    desk.frames()
    assert "timeline" not in boxes_of_panels()


def test_the_panels_in_the_top_corners_keep_below_a_hud(ui):
    def setup(world):
        world.spawn(km.HudImage(anchor="top_left", offset=(20, 20), size=(200, 80)))
        world.spawn(km.HudImage(anchor="top_right", size=(200, 40)))
        world.spawn(km.HudImage(anchor="top_right", size=(9000, 9000)))

    desk = Desk(ui, Scene(setup))
    km.draw_list(desk.playback.world, WINDOW)
    desk.frames()
    boxes = boxes_of_panels()
    assert 100 < boxes["scene"].min.y < 120
    assert 40 < boxes["timing"].min.y < 60


def test_in_a_small_window_no_panel_runs_under_the_list_of_keys_or_off_the_edge(ui):
    ui._window.size = 800, 450
    desk = Desk(ui, Scene(lambda world: [world.add_system(lambda world, dt: None) for _ in range(40)]))
    desk.playback.advance(1 / 60)
    desk.frames()
    boxes = boxes_of_panels()
    assert boxes["timing"].max.y <= boxes["shortcuts"].min.y
    assert 0 < boxes["shortcuts"].min.x < boxes["shortcuts"].max.x < 800
