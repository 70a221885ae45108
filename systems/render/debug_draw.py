"""Debug draw: lines, shapes and labels in one call each. They are no part of the world's state."""

from __future__ import annotations

import weakref
from typing import Any

import numpy as np

from ...components.fields import ALL_LAYERS
from ...components.geometry.mesh import Mesh
from ...components.render.camera import Camera
from ...components.transform import Transform
from ...components.ui.handles import Handle
from ...engine.core import checks
from ...engine.core.arrays import Array
from ...engine.core.checks import RotationLike, VectorLike
from ...engine.core.color import ColorLike, parse_color, to_linear
from ...engine.ecs.outputs import Outputs
from ...engine.ecs.world import World
from ...engine.geometry import outlines
from ...engine.render.debug_draw import MAX_LABEL, DebugItem, DebugPrimitives, Label, debug_groups, mesh_group
from ...engine.render.frame import VIEW_MODES, Frame, GroupSource
from ..physics.outlines import broad_phase_gizmos, collider_gizmos, contact_gizmos
from ..ui.handles import handle_gizmos
from .cameras import view_through

AXIS_COLORS = ("#f0524f", "#6bcb4f", "#4f8df7")


class Debug:
    """What a system draws stays until that system runs again. Anything else stays until `clear()`.

    Each shape takes a `color`, a `width` in pixels, and `on_top` to show through other things.
    Only cameras that have one of its `layers` see it.
    """

    __slots__ = ("_drawn", "_mode", "_world", "broad_phase", "colliders", "contacts")

    def __init__(self) -> None:
        self.colliders = self.contacts = self.broad_phase = False
        self._mode: str | None = None
        self._drawn: Outputs[tuple[int, DebugItem]] = Outputs()

    def of(self, world: World) -> Debug:
        self._world = weakref.proxy(world)
        return self

    @property
    def mode(self) -> str | None:
        """A view mode for all cameras on the screen, or None to leave each its own."""
        return self._mode

    @mode.setter
    def mode(self, mode: str | None) -> None:
        self._mode = None if mode is None else checks.choice("mode", mode, VIEW_MODES)

    def line(self, start: VectorLike, end: VectorLike, color: ColorLike = "white", **options: Any) -> None:
        self._add_primitives(np.array([[checks.vector("start", start), checks.vector("end", end)]]), color, **options)

    def lines(self, starts: Any, ends: Any, color: ColorLike = "white", **options: Any) -> None:
        """Many at once, from two (n, 3) arrays."""
        starts, ends = checks.rows("starts", starts, 3), checks.rows("ends", ends, 3)
        if len(starts) != len(ends):
            raise ValueError(f"ends must have one row for each of the {len(starts)} starts, not {len(ends)}")
        self._add_primitives(np.stack([starts, ends], 1), color, **options)

    def path(self, points: Any, color: ColorLike = "white", **options: Any) -> None:
        self._add_primitives(outlines.chain(checks.rows("points", points, 3)), color, **options)

    def points(self, points: Any, color: ColorLike = "white", *, width: float = 8, **options: Any) -> None:
        """Dots, at one point or at an (n, 3) array of them."""
        ends = np.array(checks.rows("points", np.atleast_2d(points), 3))[:, None]
        self._add_primitives(ends, color, width, **options)

    def arrow(self, start: VectorLike, end: VectorLike, color: ColorLike = "white", **options: Any) -> None:
        ends = np.array([checks.vector("start", start), checks.vector("end", end)])
        self._add_primitives(outlines.arrow(*ends), color, **options)

    def axes(self, where: int | Transform | VectorLike = (0, 0, 0), size: float = 1, **options: Any) -> None:
        """Red X, green Y and blue Z, of an entity, of a Transform or at a point."""
        linear, origin = map(np.array, self._transform(where).world_affine())
        for axis, color in zip(linear.T * checks.number("size", size), AXIS_COLORS, strict=True):
            self._add_primitives(outlines.arrow(origin, origin + axis), color, **options)

    def box(
        self,
        center: VectorLike = (0, 0, 0),
        size: VectorLike | float = 1,
        color: ColorLike = "white",
        *,
        rotation: RotationLike = (0, 0, 0, 1),
        **options: Any,
    ) -> None:
        linear, origin = map(np.array, Transform(center, rotation, size).world_affine())
        self._add_primitives(outlines.CUBE / 2 @ linear.T + origin, color, **options)

    def sphere(self, center: VectorLike, radius: float = 0.5, color: ColorLike = "white", **options: Any) -> None:
        rings = outlines.rings() * checks.number("radius", radius, 0)
        self._add_primitives(rings + checks.vector("center", center), color, **options)

    def grid(
        self,
        size: float = 10,
        cells: int = 10,
        color: ColorLike = "gray",
        center: VectorLike = (0, 0, 0),
        **options: Any,
    ) -> None:
        """Level, like a floor."""
        lines = outlines.grid(checks.number("size", size, positive=True), checks.integer("cells", cells, 1, 10_000))
        self._add_primitives(lines + checks.vector("center", center), color, **{"width": 1, **options})

    def frustum(self, camera: int, color: ColorLike = "white", *, aspect: float | None = None, **options: Any) -> None:
        """What a camera entity sees. The `aspect` is by default that of its viewport or its target."""
        component, window = self._world.get(camera, Camera), self._world.input.window_size
        width, height = component.target.size if component.target else np.multiply(window, component.viewport[2:])
        shape = (width, height) if aspect is None else (checks.number("aspect", aspect, positive=True), 1)
        view = view_through(self._transform(camera), component, shape)  # type: ignore[arg-type]
        self._add_primitives(view.corners(view.near, view.far)[outlines.EDGES], color, **options)

    def mesh(self, mesh: Mesh, color: ColorLike = "white", *, opacity: float = 1, layers: int = 1) -> None:
        """A mesh as it is now, in world space, unlit and from both sides. It needs no entity."""
        if not isinstance(mesh, Mesh):
            raise checks.refuse("mesh", "a Mesh", mesh)
        shade, opacity = to_linear(parse_color("color", color)), checks.number("opacity", opacity, 0, 1)
        self._add(mesh_group(mesh.geometry, tuple(mesh.size), shade, opacity), layers)

    def label(
        self, text: object, position: VectorLike, color: ColorLike = "white", *, size: int = 16, layers: int = 1
    ) -> None:
        """Text centred on a point, `size` pixels high at any distance, and always on top."""
        self._add_label(text, checks.vector("position", position), color, size, layers)

    def caption(
        self,
        text: object,
        place: tuple[float, float] = (0.5, 0.06),
        color: ColorLike = "white",
        *,
        size: int = 16,
        layers: int = 1,
    ) -> None:
        """A label that keeps its `place` in each viewport, given as shares of that from the top left."""
        self._add_label(text, checks.floats("place", place, 2), color, size, layers)

    def clear(self) -> None:
        self._drawn.clear()

    def _transform(self, where: int | Transform | VectorLike) -> Transform:
        if isinstance(where, int | np.integer):
            return self._world.get(int(where), Transform)  # type: ignore[no-any-return]
        return where if isinstance(where, Transform) else Transform(where)

    def _add_label(self, text: object, place: tuple[float, ...], color: ColorLike, size: int, layers: int) -> None:
        checks.integer("the length of text", len(str(text)), 0, MAX_LABEL)
        shade = to_linear(parse_color("color", color))
        self._add(Label(str(text), np.array(place), shade, checks.integer("size", size, 4, 256)), layers)

    def _add_primitives(
        self, ends: Array, color: ColorLike, width: float = 2, on_top: bool = False, layers: int = 1
    ) -> None:
        shade = to_linear(parse_color("color", color))
        self._add(DebugPrimitives(ends, shade, checks.number("width", width, 0, 1024), bool(on_top)), layers)

    def _add(self, item: DebugItem, layers: int) -> None:
        self._drawn.of(self._world.running).append((checks.integer("layers", layers, 0, ALL_LAYERS), item))


def draw_debug(world: World, dt: float) -> None:
    """Hand what has been drawn, and the gizmos of physics and handles, to the frame."""
    debug = world.cache(Debug)
    items = debug._drawn.current()
    for shown, gizmos_of in (
        (debug.colliders, collider_gizmos),
        (debug.contacts, contact_gizmos),
        (debug.broad_phase, broad_phase_gizmos),
        (world.count(Handle), handle_gizmos),
    ):
        items += [(1, gizmo) for gizmo in gizmos_of(world)] if shown else []
    frame = world.cache(Frame)
    for layers in sorted({layers for layers, _ in items}):
        on_layers = [item for its_layers, item in items if its_layers == layers]
        frame.sources.append(GroupSource(debug_groups(on_layers, frame.debug_scale), layers))
