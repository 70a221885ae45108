"""The inspector: select an entity, edit its components or the resources, and switch systems on and off."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from imgui_bundle import ImVec2, imgui

from ..app.edits import RESOURCES, fields_of, parts_of
from ..app.playback import Playback
from ..components.physics.rigid_body import RigidBody
from ..components.transform import Transform
from ..engine.ecs.component import Declared
from ..engine.platform.window.window import Box
from ..systems.render.cameras import current_view, pixel_box, watching_camera
from .entity_tree import EntityTree
from .field_widgets import FieldWidgets
from .gizmo import TOOLS, draw_gizmo, gizmo_is_touched
from .imgui_layer import UiLayer
from .outline import label_of
from .scene_panel import Action
from .setting_widgets import after_label
from .theme import ACCENT, MARGIN, MUTED, heading, literal, panel, spacing, text

WIDTH = 350
ROOM_BELOW = 110
"""For the timeline and the list of keys."""
OPEN_UP_TO = 10
"""A component with more fields than this starts folded."""


class Inspector:
    """While it shows, the left mouse button is its own."""

    def __init__(self, playback: Playback, ui: UiLayer, notify: Callable[[str], None]) -> None:
        self._playback, self._ui, self._notify = playback, ui, notify
        self.tree, self._widgets, self._tool = EntityTree(), FieldWidgets(), "move"
        self._scene, self._clicked_at = playback.scene, (0.0, 0.0)

    def draw(self, stage: Box, dt: float) -> list[Action]:
        """Returns what the user has asked for."""
        world, self._actions = self._playback.world, list[Action]()
        if self._scene is not self._playback.scene and self._scene.name != self._playback.scene.name:
            self.tree = EntityTree()
        self._scene, entity = self._playback.scene, self.tree.selected
        entity = entity if entity is not None and world.exists(entity) else None
        height = max(imgui.get_io().display_size.y - 2 * MARGIN - ROOM_BELOW - 50, 120)
        with panel("inspector", (1, 0), WIDTH, opaque=True), spacing(4):
            if imgui.begin_tab_bar("parts"):
                if imgui.begin_tab_item_simple("Entities"):
                    self.tree.draw(world, 0.3 * height, dt)
                    self._entity(entity, 0.7 * height - 50)
                    imgui.end_tab_item()
                if imgui.begin_tab_item_simple("Resources"):
                    self._resources(height)
                    imgui.end_tab_item()
                if imgui.begin_tab_item_simple("Systems"):
                    self._systems(height)
                    imgui.end_tab_item()
                imgui.end_tab_bar()
        self._pointer(entity, stage)
        return self._actions

    def _entity(self, entity: int | None, height: float) -> None:
        imgui.separator()
        if entity is None:
            text("Click a thing to select it. The right button orbits.", MUTED, wrap=True)
            return
        world = self._playback.world
        if imgui.begin_child("components", ImVec2(0, height)):
            heading(f"{entity}  {label_of(world, entity)}", self._ui.bold, 15)
            for number, tool in enumerate(TOOLS if world.has(entity, Transform) else ()):
                if number:
                    imgui.same_line()
                self._tool = tool if imgui.radio_button(tool, tool == self._tool) else self._tool
            for component in sorted(world.components(entity), key=lambda part: not isinstance(part, Transform)):
                self._component(entity, component)
        imgui.end_child()

    def _component(self, entity: int, component: Any) -> None:
        kind, names = type(component).__name__, list(fields_of(component))
        is_open = imgui.TreeNodeFlags_.default_open if len(names) <= OPEN_UP_TO else 0
        if not imgui.collapsing_header(literal(kind), is_open):
            return
        for name in names:
            imgui.push_id(f"{entity} {kind} {name}")
            imgui.align_text_to_frame_padding()
            text(name.replace("_", " "), MUTED)
            after_label()
            imgui.set_next_item_width(-1)
            field = component.fields[name] if isinstance(component, Declared) else None
            if (value := self._widgets.draw(getattr(component, name, None), field)) is not None:
                self._actions.append(partial(self._edit, entity, kind, name, value))
            imgui.pop_id()

    def _resources(self, height: float) -> None:
        if imgui.begin_child("resources", ImVec2(0, height)):
            for resource in parts_of(self._playback.world, RESOURCES):
                self._component(RESOURCES, resource)
        imgui.end_child()

    def _systems(self, height: float) -> None:
        if imgui.begin_child("systems", ImVec2(0, height)):
            stage = ""
            for system in self._playback.world.systems:
                if stage != system.stage:
                    text(stage := system.stage, ACCENT)
                # Each system of the render stage needs those before it, and without them there is no picture.
                imgui.begin_disabled(stage == "render" and system.built_in)
                changed, enabled = imgui.checkbox(literal(system.name), system.enabled)
                imgui.end_disabled()
                if changed:
                    self._actions.append(partial(self._playback.enable_system, system.name, enabled))
        imgui.end_child()

    def _pointer(self, entity: int | None, stage: Box) -> None:
        world, touched = self._playback.world, False
        if entity is not None and world.has(entity, Transform):
            placed = watching_camera(world, self._clicked_at)
            box = np.array(pixel_box(placed[1], stage.size), float)
            box[0] += stage.corner
            change = draw_gizmo(world, entity, self._tool, current_view(world, placed), box / self._ui.scale)
            touched = gizmo_is_touched()
            if change:
                self._actions.append(partial(self._move, entity, *change))
        if imgui.is_mouse_clicked(0) and not touched and not self._ui.wants_mouse:
            x, y = np.multiply(tuple(imgui.get_mouse_pos()), self._ui.scale) - stage.corner
            self._actions.append(partial(self._select_at, (x, y)))

    def _select_at(self, pixel: tuple[float, float]) -> None:
        hit, self._clicked_at = self._playback.world.pick(pixel), pixel
        self.tree.reveal(self._playback.world, hit.entity if hit else None)

    def _move(self, entity: int, field: str, value: Any) -> None:
        """A body that is held must not gather speed meanwhile."""
        self._edit(entity, Transform.__name__, field, value)
        if self._playback.world.has(entity, RigidBody):
            for speed in ("velocity", "angular_velocity"):
                self._edit(entity, RigidBody.__name__, speed, [0, 0, 0])

    def _edit(self, entity: int, kind: str, field: str, value: Any) -> None:
        try:
            self._playback.edit(entity, kind, field, value)
        except ValueError as error:
            self._notify(str(error))
