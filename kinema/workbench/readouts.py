"""Draws what a scene has put in `world.panel`."""

from itertools import pairwise

from imgui_bundle import ImVec2, ImVec4, imgui

from ..components.ui.readouts import Button, Color, Formula, Image, Matrix, Note, Plot, Section, Value, as_text
from ..world import World
from .imgui_layer import UiLayer
from .plots import draw_plot
from .theme import MUTED, heading, literal, right_aligned, text

FORMULA_SIZE = 18
STACKED_HEIGHT = 130
"""Of a plot or an image, where sections stand one above the other."""


def draw_section(section: Section, world: World, ui: UiLayer, *, fill: bool) -> None:
    """With `fill`, a plot or an image takes all the height that the lines below it leave."""
    if section.title:
        heading(section.title, ui.bold, 15)
    for number, item in enumerate(section.items):
        imgui.push_id(number)
        below = sum(_height(later) for later in section.items[number + 1 :])
        height = max(imgui.get_content_region_avail().y - below, 40) if fill else STACKED_HEIGHT
        if isinstance(item, Value):
            text(item.label, _shade(item.color) or MUTED)
            right_aligned(item.text)
        elif isinstance(item, Note):
            text(item.text, _shade(item.color), wrap=True)
        elif isinstance(item, Formula):
            draw_formula(item, ui)
        elif isinstance(item, Button):
            if imgui.button(literal(item.label), ImVec2(-1, 0)):
                world.input.click(item.label)
        elif isinstance(item, Matrix):
            _draw_matrix(item)
        elif isinstance(item, Image):
            _draw_image(item, ui, height)
        elif isinstance(item, Plot):
            draw_plot(item, height)
        imgui.pop_id()


def draw_formula(formula: Formula, ui: UiLayer) -> None:
    """Centred, and typeset smaller if it is too wide. Its texels fall exactly on pixels."""
    room, density = imgui.get_content_region_avail().x, ui.density
    image = ui.images.formula(formula.latex, FORMULA_SIZE * density)
    if image and image[1] > room * density:
        image = ui.images.formula(formula.latex, max(int(FORMULA_SIZE * density**2 * room / image[1]), 4))
    if not image:
        text(formula.latex, wrap=True)
        return
    texture, width, height = image
    corner = imgui.get_cursor_screen_pos()
    x, y = corner.x + max(room - width / density, 0) / 2, corner.y
    imgui.set_cursor_screen_pos(ImVec2(int(x * density) / density, int(y * density) / density))
    imgui.image(texture, ImVec2(width / density, height / density))


def _draw_matrix(matrix: Matrix) -> None:
    """Between square brackets. Zeros are dim, so that its pattern shows."""
    corner, room = imgui.get_cursor_screen_pos(), imgui.get_content_region_avail().x
    cells = [[as_text(number, matrix.digits) for number in row] for row in matrix.value]
    needed = max(imgui.calc_text_size(cell).x for row in cells for cell in row) + 4
    step, line = max(min((room - 10) / len(cells[0]), 70), needed), imgui.get_text_line_height_with_spacing()
    for y, row in enumerate(cells):
        for x, cell in enumerate(row):
            left = corner.x + 2 + (x + 1) * step - imgui.calc_text_size(cell).x
            imgui.set_cursor_screen_pos(ImVec2(left, corner.y + y * line + 2))
            text(cell, None if cell.strip("0.") else ImVec4(MUTED.x, MUTED.y, MUTED.z, 0.6))
    top, bottom = corner.y, corner.y + len(cells) * line
    for edge, tick in ((corner.x + 1, 4), (corner.x + 8 + len(cells[0]) * step, -4)):
        bracket = [ImVec2(edge + tick, top), ImVec2(edge, top), ImVec2(edge, bottom), ImVec2(edge + tick, bottom)]
        for start, end in pairwise(bracket):
            imgui.get_window_draw_list().add_line(start, end, imgui.get_color_u32(MUTED))
    imgui.dummy(ImVec2(0, 1))


def _draw_image(item: Image, ui: UiLayer, room: float) -> None:
    if image := ui.images.picture(item.value):
        texture, width, height = image
        zoom = min(imgui.get_content_region_avail().x / width, room / height)
        imgui.image(texture, ImVec2(int(width * zoom), int(height * zoom)))


def _height(item: object) -> float:
    if isinstance(item, Note):
        wrap = imgui.get_content_region_avail().x
        return imgui.calc_text_size(literal(item.text), wrap_width=wrap).y + imgui.get_style().item_spacing.y
    lines = imgui.get_text_line_height_with_spacing() * (3 if isinstance(item, Formula) else 1)
    return imgui.get_frame_height_with_spacing() if isinstance(item, Button) else lines


def _shade(color: Color | None) -> ImVec4 | None:
    return None if color is None else ImVec4(*color, 1)
