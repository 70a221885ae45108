r"""# Integrators

An integrator moves a body in steps of h seconds. Here six of them follow one spring and one orbit.
The exact answers are white. Explicit Euler is the simplest:

$$ x' = x + h\,v, \quad v' = v + h\,a, \quad a = -\omega^2 x $$

Each step multiplies the spring's energy by 1 + h²ω². Implicit Euler uses v and a from the end of
the step, and divides it by as much.

Semi-implicit Euler moves by the new velocity, and Verlet by that of mid-step. Their energy wobbles but
does not drift, while h < 2/ω. RK4 samples the force four times in a step. Newmark takes its
mean over both ends.

Try:
    - Slide h past 2/ω. Verlet and semi-implicit Euler blow up, and RK4 follows at 2.83/ω.
    - At h = 0.5, Newmark's spring keeps its energy, but falls behind the white ring.

Controls:
    wheel: zoom
"""

import functools
import math
from dataclasses import dataclass

import numpy as np

import kinema as km

METHODS = {
    "explicit_euler": ("Explicit Euler", "#f06292"),
    "semi_implicit_euler": ("Semi-implicit Euler", "#ffb854"),
    "implicit_euler": ("Implicit Euler", "#4fc3f7"),
    "verlet": ("Verlet", "#81c784"),
    "rk4": ("RK4", "#b39ddb"),
    "newmark": ("Newmark", "#fff176"),
}
CELLS = [np.array((x, y, 0)) for y in (2.5, -2.7) for x in (-5.9, 0, 5.9)]
SPRING, SUN = np.array((-2.2, -0.3, 0)), np.array((0.75, -0.25, 0))
SECONDS, SWING, CEILING, VIEW = 8, 0.6, 2.0, 2.1
RING = 0.29 * np.array([(math.cos(angle), math.sin(angle), 0) for angle in np.linspace(0, math.tau, 25)])
WHITE, FAINT = "#f4f6fb", "#566080"


@dataclass
class Settings:
    h: float = km.setting(0.07, 0.04, 1.6, live=True, log=True, label="step h")
    omega: float = km.setting(2.0, 1, 4, live=True, label="spring's ω", help="√(k/m), in radians per second")
    eccentricity: float = km.setting(0.2, 0, 0.6, live=True, help="Of the orbit")
    plot: str = km.setting("spring", choices=("spring", "orbit"), live=True)


@dataclass
class Exhibit:
    integrator: str
    coil: int
    bob: int
    planet: int


@functools.lru_cache(24)
def spring(integrator: str, h: float, omega: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The position, the velocity over ω and the share of the first energy, at each step."""
    x, v = km.integrate(lambda x, v: -(omega**2) * x, 1, 0, h, math.ceil(SECONDS / h), integrator)
    return x, v / omega, x**2 + (v / omega) ** 2


@functools.lru_cache(24)
def orbit(integrator: str, h: float, e: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """From the far end of an ellipse, with GM = 1 and half a long axis of 1. Its true energy is −½."""
    position, velocity = (1 + e, 0), (0, math.sqrt((1 - e) / (1 + e)))
    x, v = km.integrate(lambda x, v: -x / (x @ x) ** 1.5, position, velocity, h, math.ceil(SECONDS / h), integrator)
    return x, v, (v**2).sum(axis=1) / 2 - 1 / np.linalg.norm(x, axis=1)


def exact_orbit(time: float | np.ndarray, e: float) -> np.ndarray:
    """Newton's method on Kepler's equation, t = E + e sin E, with E counted from the far end."""
    angle = time
    for _ in range(6):
        angle = angle - (angle + e * np.sin(angle) - time) / (1 + e * np.cos(angle))
    return np.stack([np.cos(angle) + e, math.sqrt(1 - e * e) * np.sin(angle), 0 * angle], -1)


def setup(world: km.World, settings: Settings) -> None:
    world.background = "#1b2130"
    world.spawn(km.Transform((0, 0, 20)), km.Camera.orthographic(10.6), km.OrbitCamera(left_drag=False))
    world.spawn(km.Transform.looking_at((-1, 2, 3), (0, 0, 0)), km.DirectionalLight(shadows=False))
    for (integrator, (title, color)), cell in zip(METHODS.items(), CELLS, strict=True):
        paint = km.Material(color, "gouraud")
        shapes = km.Mesh.coil(0.16, turns=8, wire=0.022), km.Mesh.icosphere(0.21, 2), km.Mesh.icosphere(0.13, 2)
        world.spawn(km.Transform(cell), Exhibit(integrator, *(world.spawn(shape, paint) for shape in shapes)))
        world.debug.label(title, np.add(cell, (0, 2.3, 0)), color, size=18)
        world.debug.points(cell + SUN, WHITE, width=10)
        world.debug.line(cell + SPRING + (-0.4, CEILING, 0), cell + SPRING + (0.4, CEILING, 0), "#8892ad", width=4)
        for end in (-SWING, SWING):
            world.debug.line(cell + SPRING + (-0.45, end, 0), cell + SPRING + (0.45, end, 0), FAINT, width=1)
    world.add_system(replay, when_paused=True)


def replay(world: km.World, dt: float) -> None:
    settings, time = world.resource(Settings), world.time % SECONDS
    ellipse = exact_orbit(np.linspace(0, math.tau, 90), settings.eccentricity)
    planet, bob = exact_orbit(time, settings.eccentricity), (0, -SWING * math.cos(settings.omega * time), 1)
    for _, (place, exhibit) in world.query(km.Transform, Exhibit):
        rest, sun = np.array(place.position) + SPRING, np.array(place.position) + SUN
        world.debug.path(sun + ellipse - (0, 0, 1), WHITE, width=1)
        world.debug.path(sun + planet + 0.7 * RING, WHITE)
        world.debug.path(rest + bob + RING, WHITE)
        show_spring(world, exhibit, rest, time / settings.h)
        show_orbit(world, exhibit, sun, time / settings.h)
    show_numbers(world, settings, time)


def show_spring(world: km.World, exhibit: Exhibit, rest: np.ndarray, step: float) -> None:
    settings = world.resource(Settings)
    x = spring(exhibit.integrator, settings.h, settings.omega)[0]
    # One that has blown up rests at the edge of the view.
    lost = not np.abs(x[: int(step) + 2]).max() * SWING < CEILING - 0.2
    height = 0.3 - CEILING if lost else -SWING * np.interp(step, range(len(x)), x)
    world.get(exhibit.bob, km.Transform).position = np.add(rest, (0, height, 0))
    coil = world.get(exhibit.coil, km.Transform)
    coil.position, coil.scale = np.add(rest, (0, (CEILING + height) / 2, 0)), (1, CEILING - height, 1)
    if lost:
        world.debug.label("blown up", np.add(rest, (1.1, 0.3 - CEILING, 0)), WHITE, size=14)


def show_orbit(world: km.World, exhibit: Exhibit, sun: np.ndarray, step: float) -> None:
    settings, color = world.resource(Settings), METHODS[exhibit.integrator][1]
    x = orbit(exhibit.integrator, settings.h, settings.eccentricity)[0]
    path = x[np.logical_and.accumulate(np.abs(x).max(axis=1) < VIEW)] @ np.eye(2, 3) + sun
    world.debug.path(path, color)
    now = [np.interp(step, range(len(path)), column) for column in path.T]
    world.get(exhibit.planet, km.Transform).position = now
    if step > len(path) - 1:
        fate = "step has no solution" if np.isnan(x[len(path)]).any() else "out of view"
        world.debug.label(fate, np.add(sun, (0.3, -1.35, 0)), WHITE, size=14)


def show_numbers(world: km.World, settings: Settings, time: float) -> None:
    panel, h, colors = world.panel, settings.h, [*(color for _, color in METHODS.values()), WHITE]
    times, turn = h * np.arange(math.ceil(SECONDS / h) + 1), np.linspace(0, math.tau, 200)
    if on_spring := settings.plot == "spring":
        runs = {title: spring(name, h, settings.omega) for name, (title, _) in METHODS.items()}
        true_x, true_energy, energy_range, label, speed = np.cos(turn), 1.0, (0.05, 20.0), "E / E0", "v / ω"
    else:
        orbits = {title: orbit(name, h, settings.eccentricity) for name, (title, _) in METHODS.items()}
        runs = {title: (x[:, 0], v[:, 0], energy) for title, (x, v, energy) in orbits.items()}
        true_x = exact_orbit(turn, settings.eccentricity)[:, 0]
        true_energy, energy_range, label, speed = -0.5, (-0.8, -0.2), "E", "v"
    plot = functools.partial(panel.plot, colors=colors, x_range=(0, SECONDS))
    energies = {f"_{title}": (times, energy) for title, (_, _, energy) in runs.items()}
    energies["_exact"] = times, np.full(len(times), true_energy)
    title = f"Energy of the {settings.plot}"
    plot(title, energies, x_label="seconds", y_label=label, y_range=energy_range, log_y=on_spring, mark=time)
    phases = {f"_{title}": (x, v) for title, (x, v, _) in runs.items()}
    phases["_exact"] = true_x, np.gradient(true_x, turn)
    plot("Phase", phases, x_label="x", y_label=speed, x_range=(-3.3, 3.3), y_range=(-2.6, 2.6), width=1)
    panel.section(f"{label} now", width=1.1)
    for (title, (_, _, energy)), color in zip(runs.items(), colors, strict=False):
        now = energy[int(time / h)]
        panel.value(title, now if np.isfinite(now) else "lost", digits=3, color=color)
    panel.value("h ω" + " (past 2)" * (h * settings.omega > 2), h * settings.omega)


if __name__ == "__main__":
    km.run(setup)
