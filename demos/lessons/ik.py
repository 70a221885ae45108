r"""# Inverse kinematics

Which joint angles put the tip on the target? For two bones, the law of cosines answers at once. Longer
chains have many answers, and solvers iterate towards one.

CCD turns one joint at a time, from the tip to the root, to aim the tip at the target. FABRIK drags
the chain to the target by its tip, and back by its root.

The Jacobian J says how the tip moves as each joint turns. Its pseudo-inverse turns all at once:

$$ \Delta\theta = J^T (J J^T)^{-1}\, (\mathrm{target} - \mathrm{tip}) $$

On a nearly straight chain that step is huge, and has to be halved until it helps. Damped least squares
keeps it short from the start.

Try:
    - Drag the target to just inside the circle of reach. CCD and FABRIK crawl.
    - Switch on limits and narrow them. Joints that are at their limit turn red.

Controls:
    drag a dot: move the target
"""

import functools
import math
from dataclasses import dataclass

import numpy as np

import kinema as km

SOLVERS = {
    "ccd": ("CCD", "#f06292"),
    "fabrik": ("FABRIK", "#ffb854"),
    "two_bone": ("Two bones", "#b39ddb"),
    "pinv": ("Pseudo-inverse", "#4fc3f7"),
    "dls": ("Damped least squares", "#81c784"),
}
ROOTS = np.array([(-5.9, 0.7, 0), (0, 0.7, 0), (5.9, 0.7, 0), (-3, -4.5, 0), (3, -4.5, 0)]) - (1.2, 0, 0)
REACH, CURL, TOLERANCE, MAX_ITERATIONS, SECONDS_EACH = 3.6, math.radians(-20), 1e-3, 12, 0.6
ARC = np.linspace(0, 1, 25)


@dataclass
class Settings:
    iteration: int = km.setting(1, 0, MAX_ITERATIONS, live=True)
    bones: int = km.setting(4, 3, 7, live=True)
    limits: bool = km.setting(False, live=True)
    limit: float = km.setting(60.0, 25, 120, live=True, when={"limits": True}, help="Degrees to either side")


@dataclass
class Search:
    target: tuple[float, float, float] = (2.7, 0.6, 0.0)
    """From the root, for every solver."""
    playing: bool = True
    waited: float = 0.0


def heading(angles: np.ndarray) -> np.ndarray:
    """Unit vectors, turned anticlockwise from straight up."""
    return np.stack([-np.sin(angles), np.cos(angles), 0 * angles], -1)


@functools.lru_cache(10)
def iterations(method: str, target: tuple[float, ...], bones: int, limit: float | None) -> list[km.IKResult]:
    """The pose after 0, 1, 2, ... iterations. Without its rescue, each solver is on its own."""
    bones = 2 if method == "two_bone" else bones
    bends = np.append(0, np.full(bones - 1, CURL))
    start = np.cumsum([(0, 0, 0), *heading(np.cumsum(bends)) * REACH / bones], axis=0)
    # The solver counts limits from the pose that it is given, which is already bent.
    hinges = {"hinges": (0, 0, 1), "limits": np.array((-limit, limit)) - bends[:, None]} if limit else {}
    solve = functools.partial(km.solve_ik, start, target, method, tolerance=TOLERANCE, rescue=False, **hinges)
    return [solve(max_iterations=count) for count in range(MAX_ITERATIONS + 1)]


def setup(world: km.World, settings: Settings) -> None:
    world.background = "#1b2130"
    world.spawn(km.Transform((0, 0, 20)), km.Camera.orthographic(10.6))
    world.add_resource(search := Search())
    for (title, color), root in zip(SOLVERS.values(), ROOTS, strict=True):
        low, high = np.add(root, (-1.2, -0.3, 0)), np.add(root, (4, 3.7, 0))
        world.spawn(km.Transform(root + search.target), km.Handle("#f4f6fb", (0, 0, 1), low, high))
        world.debug.label(title, np.add(root, (1.2, 4.1, 0)), color, size=18)
        world.debug.path(root + REACH * heading(0.33 - 1.98 * ARC) - (0, 0, 3), "#39425a")
        world.debug.line(np.add(root, (-0.5, -0.12, -3)), np.add(root, (0.5, -0.12, -3)), "#8892ad", width=5)
    world.add_system(move_target, when_paused=True)
    world.add_system(iterate, when_paused=True)


def move_target(world: km.World, dt: float) -> None:
    """Whichever dot is dragged, the others follow."""
    search, dots = world.resource(Search), [parts for _, parts in world.query(km.Transform, km.Handle)]
    for (place, handle), root in zip(dots, ROOTS, strict=True):
        if handle.held:
            search.target, search.waited = (place.position.x - root[0], place.position.y - root[1], 0.0), 0.0
    for (place, _), root in zip(dots, ROOTS, strict=True):
        place.position = root + search.target


def iterate(world: km.World, dt: float) -> None:
    settings, search, panel = world.resource(Settings), world.resource(Search), world.panel
    limit = math.radians(settings.limit) if settings.limits else None
    runs = {method: iterations(method, search.target, settings.bones, limit) for method in SOLVERS}
    for (method, poses), root in zip(runs.items(), ROOTS, strict=True):
        draw_chain(world, [root + pose.joints for pose in poses[: settings.iteration + 1]], SOLVERS[method][1])
        if limit:
            draw_limits(world, root + poses[settings.iteration].joints, limit)
        if (pose := poses[settings.iteration]).reached:
            world.debug.label(f"reached in {pose.iterations}", np.add(root, (1.8, -0.25, 0)), "#c5cbe0", size=15)
    show_errors(world, runs, settings.iteration)

    panel.section(f"Iteration {settings.iteration}", width=0.7)
    if stepped := panel.button("Next iteration"):
        search.playing = False
    if panel.button("Hold" if search.playing else "Play"):
        search.playing = not search.playing
    search.waited += dt * search.playing
    if stepped or search.waited > SECONDS_EACH:
        settings.iteration, search.waited = (settings.iteration + 1) % (MAX_ITERATIONS + 1), 0.0


def draw_chain(world: km.World, poses: list[np.ndarray], color: str) -> None:
    """The latest pose, in front of the earlier ones."""
    earlier = np.array(poses) - (0, 0, 2)
    faded = km.gradient(("#1b2130", color), 0.4)
    world.debug.lines(earlier[:, :-1].reshape(-1, 3), earlier[:, 1:].reshape(-1, 3), faded, width=2)
    world.debug.path(poses[-1] - (0, 0, 1), color, width=7)
    world.debug.points(poses[-1] - (0, 0, 0.8), color, width=15)
    world.debug.points(poses[-1][:-1] - (0, 0, 0.6), "#1b2130", width=7)


def draw_limits(world: km.World, joints: np.ndarray, limit: float) -> None:
    """A wedge at each joint, about the line of the bone before it."""
    bones = np.diff(joints, axis=0)
    angles = np.unwrap(np.append(0, np.arctan2(-bones[:, 0], bones[:, 1])))
    for joint, before, bend in zip(joints, angles, np.diff(angles), strict=False):
        wedge = [joint, *(joint + 0.42 * heading(before + limit * (2 * ARC - 1))), joint]
        world.debug.path(wedge, "#f0524f" if abs(bend) > limit - 1e-3 else "#c5cbe0", width=1.5)


def show_errors(world: km.World, runs: dict[str, list[km.IKResult]], iteration: int) -> None:
    panel, steps = world.panel, np.arange(MAX_ITERATIONS + 1)
    curves = {f"_{method}": (steps, [max(pose.error, 1e-4) for pose in poses]) for method, poses in runs.items()}
    colors, title = [color for _, color in SOLVERS.values()], "Distance from tip to target"
    plot = functools.partial(panel.plot, x_range=(0, MAX_ITERATIONS + 0.3), y_range=(8e-5, 8), log_y=True)
    plot(title, curves, x_label="iterations", mark=iteration, colors=colors, width=2)
    panel.section("Distance now", width=1.2)
    for method, (title, color) in SOLVERS.items():
        panel.value(title, runs[method][iteration].error, "m", digits=4, color=color)


if __name__ == "__main__":
    km.run(setup)
