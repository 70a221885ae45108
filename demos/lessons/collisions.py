r"""# Collisions

A simulation sees the ball once a step, at the rings. A velocity response waits for an overlap, and
applies an impulse j (pink) along the normal n. The restitution e is the share of the approach that
comes back:

$$ j = -(1 + e)\, m\; v \cdot n, \qquad v' = v + \frac{j}{m}\, n $$

A position-based response moves the ball out, and reads the velocity from the move. Both miss a ball
that crosses the wall between two steps: it tunnels. A continuous response finds the time of impact.

Among N balls, N(N − 1)/2 pairs might touch. A grid leaves only those in neighbouring cells.

Try:
    - Shorten the step until nothing tunnels. Which response ignores e?
    - Show pairs, and switch the grid off. It had found every pair that was close.

Controls:
    wheel: zoom
"""

import functools
import itertools
import math
from dataclasses import dataclass

import numpy as np

import kinema as km

RESPONSES = {"Velocity": "#ffb854", "Position-based": "#4fc3f7", "Continuous": "#81c784"}
RADIUS, THICKNESS = 0.25, 0.08
"""Of a ball, and of its wall."""
FASTER = 4
"""How many times as fast the lower row is."""
START, AIM = np.array((-2.4, 1.65, 0)), np.array((0.8, -0.6, 0))
TOUCH = START + AIM * (RADIUS + THICKNESS / 2 - START[1]) / AIM[1]
RING = RADIUS * np.array([(math.cos(angle), math.sin(angle), 0) for angle in np.linspace(0, math.tau, 25)])
CELL, CELLS, SMALL_RADIUS = 1.0, np.array((16, 9)), 0.2
WHITE, GREY, IMPULSE = "#f4f6fb", "#8892ad", "#f06292"


@dataclass
class Settings:
    show: str = km.setting("responses", choices=("responses", "pairs"))
    restitution: float = km.setting(0.8, 0, 1, live=True, label="restitution e")
    mass: float = km.setting(1.0, 0.2, 1.5, live=True, label="mass m")
    speed: float = km.setting(5.0, 2, 6, live=True, label="speed |v|", when={"show": "responses"})
    step: float = km.setting(0.1, 0.015, 0.12, live=True, log=True, when={"show": "responses"}, help="In seconds")
    balls: int = km.setting(50, 10, 140, when={"show": "pairs"})
    grid: bool = km.setting(True, live=True, when={"show": "pairs"})


@dataclass
class Shot:
    response: str
    fast: bool
    wall: tuple[float, float, float]


@dataclass
class Box:
    balls: km.Batch
    blows: list[tuple[float, km.CollisionBegan]]


def setup(world: km.World, settings: Settings) -> None:
    world.background, world.gravity = "#1b2130", (0, 0, 0)
    world.spawn(km.Transform((0, 0, 20)), km.Camera.orthographic(10.6), km.OrbitCamera(left_drag=False))
    world.spawn(km.Transform.looking_at((-1, 2, 3), (0, 0, 0)), km.DirectionalLight(shadows=False))
    if settings.show == "pairs":
        fill_box(world, settings.balls)
        world.add_system(stir, when_paused=True)
        world.add_system(show_pairs, when_paused=True)
        return
    for (response, color), x in zip(RESPONSES.items(), (-5.9, 0, 5.9), strict=True):
        world.debug.label(response, (x, 4.8, 0), color, size=18)
        for fast, wall in ((False, (x, 1.8, 0)), (True, (x, -2.9, 0))):
            world.spawn(km.Transform(wall), km.Mesh.quad((5.2, THICKNESS)), km.Material(GREY, "unlit"))
            world.spawn(km.Mesh.icosphere(RADIUS, 2), km.Material(color, "gouraud"), Shot(response, fast, wall))
    world.add_system(replay_shots, when_paused=True)


@functools.lru_cache(12)
def throw(response: str, speed: float, h: float, e: float, mass: float) -> tuple[np.ndarray, np.ndarray]:
    """The ball's position at each step, and the impulse in that step, from a small world of its own."""
    world = km.World(gravity=(0, 0, 0), fixed_dt=h)
    world.spawn(km.Collider.box((20, THICKNESS, 20), friction=0))
    place, body = km.Transform(START), km.RigidBody(mass, speed * AIM, continuous=response == "Continuous")
    world.spawn(place, body, km.Collider.sphere(RADIUS, restitution=e))
    positions, velocities = [START], [body.velocity.y]
    for _ in range(int(6.1 / (speed * h))):
        if response == "Position-based":
            project(place, body, h)
        else:
            world.step()
        if place.position.y < -2.1:  # out of the picture
            break
        positions.append(np.array(place.position))
        velocities.append(body.velocity.y)
    return np.array(positions), mass * np.diff(velocities)


def project(place: km.Transform, body: km.RigidBody, h: float) -> None:
    """A position-based step: move, leave the wall by its nearer side, and see how fast that was."""
    before = np.array(place.position)
    after = before + h * np.array(body.velocity)
    after[1] = math.copysign(max(abs(after[1]), RADIUS + THICKNESS / 2), after[1])
    place.position, body.velocity = after, (after - before) / h


def replay_shots(world: km.World, dt: float) -> None:
    settings, panel, heights, totals = world.resource(Settings), world.panel, {}, {}
    for _, (place, shot) in world.query(km.Transform, Shot):
        speed, color = settings.speed * (FASTER if shot.fast else 1), RESPONSES[shot.response]
        x, impulses = throw(shot.response, speed, settings.step, settings.restitution, settings.mass)
        rings = x[:, None] + RING + shot.wall
        world.debug.lines(rings[:, :-1].reshape(-1, 3), rings[:, 1:].reshape(-1, 3), color, width=1)
        place.position = x[min(int(world.time % 4 / 3 * len(x)), len(x) - 1)] + shot.wall
        for step in np.flatnonzero(np.abs(impulses) > 0.01):
            foot = {"Velocity": x[step], "Position-based": x[step + 1], "Continuous": TOUCH}[shot.response] + shot.wall
            world.debug.arrow(foot, np.add(foot, (0, 0.09 * impulses[step], 0)), IMPULSE, width=3, on_top=True)
        path = np.insert(x, impulses.argmax() + 1, TOUCH, axis=0) if shot.response == "Continuous" else x
        world.debug.path(path + shot.wall, GREY, width=1)
        verdict = f"{speed:.0f} m/s" + ": tunnels" * bool(x[-1, 1] < 0)
        world.debug.label(verdict, np.add(shot.wall, (-1.5, -0.6, 0)), WHITE)
        totals[shot.response, shot.fast] = impulses.sum()
        if not shot.fast:
            heights[shot.response] = settings.step * np.arange(len(x)), x[:, 1] - RADIUS - THICKNESS / 2
    panel.plot("Gap to the wall, upper row", heights, x_label="seconds", colors=list(RESPONSES.values()), width=2)
    for fast, row, speed in ((False, "upper", settings.speed), (True, "lower", settings.speed * FASTER)):
        panel.section(f"Impulse j, {row} row")
        for response, color in RESPONSES.items():
            panel.value(response, totals[response, fast], "N s", color=color)
        panel.value("the formula", -(1 + settings.restitution) * settings.mass * speed * AIM[1], "N s")


def fill_box(world: km.World, count: int) -> None:
    half = np.append(CELLS * CELL / 2, 0)
    for side in np.array([(1, 0, 0), (-1, 0, 0), (0, 1, 0), (0, -1, 0)]):
        world.spawn(km.Transform(side * (half + 10)), km.Collider.box(20, friction=0))
    world.debug.box(size=2 * half + (0, 0, 1e-3), color=GREY, width=3)
    looks = km.Mesh.icosphere(SMALL_RADIUS, 1), km.Material(WHITE, "gouraud")
    balls = world.spawn_batch(
        count, *looks, km.Collider.sphere(SMALL_RADIUS, friction=0), km.RigidBody(can_sleep=False)
    )
    cells = world.rng.permutation(np.indices((*CELLS, 1)).reshape(3, -1).T)[:count]
    balls[km.Transform].position = (cells + np.array((0.5, 0.5, 0))) * CELL - half
    balls[km.RigidBody].velocity = world.rng.normal(size=(count, 3)) * (1, 1, 0)
    world.add_resource(Box(balls, []))


def stir(world: km.World, dt: float) -> None:
    """Give back the energy that bounces take, and draw the latest impulses for half a second."""
    settings, box = world.resource(Settings), world.resource(Box)
    bodies = box.balls[km.RigidBody]
    bodies.mass, box.balls[km.Collider].restitution = settings.mass, settings.restitution
    bodies.velocity *= 2 / max(math.sqrt((bodies.velocity**2).sum(axis=1).mean()), 0.5)
    box.blows += [(world.time, hit) for hit in world.events(km.CollisionBegan)]
    box.blows = [(time, hit) for time, hit in box.blows[-16:] if world.time - time < 0.5]
    for _, hit in box.blows:
        for body, sign in ((hit.a, -1), (hit.b, 1)):
            if world.has(body, km.RigidBody):
                world.debug.arrow(hit.point, hit.point + 0.3 * sign * hit.impulse * hit.normal, IMPULSE, on_top=True)


def grid_pairs(points: np.ndarray) -> np.ndarray:
    """File each ball under its cell, after pairing it with those already in the nine cells around."""
    filed: dict[tuple[float, ...], list[int]] = {}
    pairs = []
    for ball, (x, y) in enumerate(np.floor(points[:, :2] / CELL + CELLS / 2).tolist()):
        for cell in itertools.product((x - 1, x, x + 1), (y - 1, y, y + 1)):
            pairs += [(other, ball) for other in filed.get(cell, ())]
        filed.setdefault((x, y), []).append(ball)
    return np.array(pairs, int).reshape(-1, 2)


def show_pairs(world: km.World, dt: float) -> None:
    points = np.array(world.resource(Box).balls[km.Transform].position)
    tested = {"all pairs": np.transpose(np.triu_indices(len(points), 1)), "grid": grid_pairs(points)}
    on_grid = world.resource(Settings).grid
    starts, ends = points[tested["grid" if on_grid else "all pairs"].T]
    world.debug.lines(starts, ends, "#81c784" if on_grid else "#6b5436", width=2 if on_grid else 1)
    if on_grid:
        corners = (np.indices((*CELLS, 1)).reshape(3, -1).T - (*CELLS / 2, 2)) * CELL
        for edge in np.eye(2, 3) * CELL:
            world.debug.lines(corners, corners + edge, "#39425a", width=1)
    counts, colors = {name: len(pairs) for name, pairs in tested.items()}, ("#ffb854", "#81c784")
    world.panel.trace("Pairs to test", counts, x_label="seconds", log_y=True, y_range=(1, 2e4), colors=colors)
    world.panel.section("Now")
    for (name, pairs), color in zip(tested.items(), colors, strict=True):
        gaps = np.linalg.norm(points[pairs[:, 0]] - points[pairs[:, 1]], axis=1) - 2 * SMALL_RADIUS
        world.panel.value(f"{name}: tested", len(pairs), color=color)
        world.panel.value(f"{name}: within 5 cm", int((gaps < 0.05).sum()), color=color)


if __name__ == "__main__":
    km.run(setup)
