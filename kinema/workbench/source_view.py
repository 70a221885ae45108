"""A scene's source code, in colour."""

import inspect

from imgui_bundle import ImVec2, imgui
from imgui_bundle.imgui_color_text_edit import TextEditor

from ..app.scene import Scene
from .imgui_layer import UiLayer
from .theme import MUTED, docked, text


class SourceView:
    def __init__(self, ui: UiLayer) -> None:
        self._ui, self.shown = ui, False
        self._loaded: tuple[Scene, TextEditor] | None = None

    def toggle(self) -> None:
        self.shown = not self.shown

    def draw(self, scene: Scene, corner: tuple[float, float], size: tuple[float, float]) -> None:
        if not self.shown:
            return
        if not self._loaded or self._loaded[0] is not scene:
            self._loaded = scene, _editor(scene)
        with docked("source", corner, size, in_front=True):
            self.shown = not imgui.button("Close")
            imgui.same_line()
            text(f"{scene.name}.py", MUTED)
            imgui.push_font(self._ui.monospace, 14)
            self._loaded[1].render("##source", ImVec2(0, 0))
            imgui.pop_font()


def _editor(scene: Scene) -> TextEditor:
    try:
        source = inspect.getsource(inspect.getmodule(scene.setup) or scene.setup)
    except (OSError, TypeError):
        source = "# This scene has no source file."
    editor = TextEditor()
    editor.set_language(TextEditor.Language.python())
    editor.set_text(source)
    editor.set_read_only_enabled(True)
    editor.set_show_whitespaces_enabled(False)
    return editor
