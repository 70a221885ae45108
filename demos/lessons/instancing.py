r"""# Instancing

Each draw call costs the processor some time, however little it draws. With n calls, a frame takes about

$$ T = T_0 + n\, t_{call} $$

Instancing sends a mesh once, with a list that holds a matrix and a colour for each copy. One call
then draws them all. The engine does this by itself for things whose meshes are equal, and whose
materials differ only in colour.

The field is drawn with it and without it by turns. The picture and its triangles stay the same.
Only the number of calls changes, and with it the time.

Try:
    - Double the count. The calls double only while instancing is off.
    - Add a shape, and then shadows. Each shape needs a call in each pass.

Controls:
    drag: orbit
"""

from dataclasses import dataclass

import numpy as np

import kinema as km

SECONDS_EACH, RADIUS = 2, 5
ON, OFF = "#81c784", "#f06292"


@dataclass
class Settings:
    instancing: str = km.setting("by turns", choices=("by turns", "on", "off"), live=True)
    count: int = km.setting(1200, 100, 4000)
    shapes: int = km.setting(1, 1, 3, help="How many different meshes there are")
    shadows: bool = km.setting(False, live=True)


@dataclass
class Field:
    things: km.Batch


def setup(world: km.World, settings: Settings) -> None:
    world.background = "#1b2130"
    world.spawn(km.Transform((0, 6.8, 10.6)), km.Camera(36), km.OrbitCamera((0, -0.45, 0)))
    world.spawn(km.Transform.looking_at((-3, 4, 2), (0, 0, 0)), km.DirectionalLight(intensity=0.9))
    # The golden angle spreads any number of things evenly over a disc, like a sunflower's seeds.
    numbers = np.arange(settings.count)
    radii, angles = RADIUS * np.sqrt((numbers + 0.5) / settings.count), numbers * np.pi * (3 - np.sqrt(5))
    corners = (0, 1.4, 0), (0.8, -0.4, 0), (-0.4, -0.4, -0.7), (-0.4, -0.4, 0.7)
    spike = km.Mesh(corners, [(0, 1, 2), (0, 2, 3), (0, 3, 1), (1, 3, 2)])
    meshes = km.Mesh.cube(), spike.with_normals(0), km.Mesh.icosphere(0.65, 0).with_normals(0)
    for first, mesh in enumerate(meshes[: settings.shapes]):
        radius, angle = radii[first :: settings.shapes], angles[first :: settings.shapes]
        batch = world.spawn_batch(len(radius), mesh, km.Material("white", "gouraud"), km.Tint())
        batch[km.Transform].position = np.stack([radius * np.cos(angle), 0 * radius, radius * np.sin(angle)], 1)
        batch[km.Transform].rotation = km.axis_angle((0, 1, 0), -angle)
        batch[km.Transform].scale = (1.15 * RADIUS / np.sqrt(settings.count),) * 3
        batch[km.Tint].color = km.gradient(("#ffb854", "#f06292", "#b39ddb", "#4fc3f7"), radius / RADIUS)
        world.spawn(Field(batch))
    world.add_system(bob)
    world.add_system(show_numbers, when_paused=True)
    world.add_system(switch, when_paused=True)


def bob(world: km.World, dt: float) -> None:
    for _, (field,) in world.query(Field):
        position = field.things[km.Transform].position
        position[:, 1] = 0.3 * np.cos(2 * np.hypot(position[:, 0], position[:, 2]) - 1.5 * world.time)


def switch(world: km.World, dt: float) -> None:
    world.single(km.DirectionalLight).shadows = world.resource(Settings).shadows
    choice, turn = world.resource(Settings).instancing, int(world.time / SECONDS_EACH)
    world.rendering.instancing = on = choice == "on" or (choice == "by turns" and turn % 2 == 0)
    note = f" for {SECONDS_EACH * (turn + 1) - int(world.time)} s more" if choice == "by turns" else ""
    world.debug.label(f"instancing is {'on' if on else 'off'}{note}", (0, 2, -3), ON if on else OFF, size=24)


def show_numbers(world: km.World, dt: float) -> None:
    """These are of the frame before, which is the latest that was drawn."""
    panel, calls, ms = world.panel, world.stats.draw_calls, (world.profiler.frame_ms()[-2:] or [0])[0]
    # The first frames also compile shaders, so they are left out. A gap in a curve is NaN.
    now = None if world.frame < 4 else "on" if world.rendering.instancing else "off"
    calls_by_turn, ms_by_turn = ({name: y if name == now else np.nan for name in ("on", "off")} for y in (calls, ms))
    most = world.resource(Settings).count * (1 + world.resource(Settings).shadows)
    panel.trace("Draw calls", calls_by_turn, y_range=(-0.06 * most, 1.1 * most), x_label="seconds", colors=(ON, OFF))
    panel.trace("Frame time, ms", ms_by_turn | {"_zero": 0}, x_label="seconds", colors=(ON, OFF, "#39425a"))
    panel.section("Now", width=1.1)
    panel.value("draw calls n", calls)
    panel.text("One is for the label.", "#8892ad")
    panel.value("triangles", world.stats.triangles)
    panel.value("frame time T", ms, "ms", digits=1)
    # The plots remember the past, so no timing has to be kept in the world.
    times, counts = (medians(panel[title]) for title in ("Frame time, ms", "Draw calls"))
    panel.value("median, on", times.get("on", "–"), "ms", digits=1, color=ON)
    panel.value("median, off", times.get("off", "–"), "ms", digits=1, color=OFF)
    extra = counts["off"] - counts["on"] if len(counts) == 2 else 0
    panel.value("each call", (times["off"] - times["on"]) / extra if extra else "–", "ms", digits=3)


def medians(curves: dict[str, tuple[np.ndarray, np.ndarray]]) -> dict[str, float]:
    return {name: np.nanmedian(curves[name][1]) for name in ("on", "off") if np.isfinite(curves[name][1]).any()}


if __name__ == "__main__":
    km.run(setup)
