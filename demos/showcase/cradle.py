"""Newton's cradle. As many balls fly out as swing in, because both momentum and energy are kept.

Lower the restitution, and they soon swing together.

Controls:
    drag: lift some balls and let go
    right drag: orbit
    wheel: zoom
"""

from dataclasses import dataclass

import kinema as km

RADIUS, LENGTH, TOP, DEPTH = 0.3, 2.0, 2.75, 0.8
FRAME = km.Material("#c9ced8", roughness=0.3, metallic=0.5)


@dataclass
class Settings:
    balls: int = km.setting(5, 2, 10)
    lifted: int = km.setting(2, 0, 9)
    restitution: float = km.setting(1.0, 0, 1)


def setup(world: km.World, settings: Settings) -> None:
    half = RADIUS * settings.balls + 0.45
    world.background = "#1d2330"
    world.sky.ambient = 0.4
    world.spawn(km.Transform((2.3, 3, 5.2 + half)), km.Camera(38), km.OrbitCamera((0, 1.25, 0), left_drag=False))
    world.spawn(km.Transform.looking_at((-2, 7, 4), (0, 0, 0)), km.DirectionalLight("#fff1de", 0.95))
    world.spawn(km.Transform.looking_at((5, 1, -2), (0, 0, 0)), km.DirectionalLight("#9cc0ff", 0.5, shadows=False))
    world.spawn(km.Transform((0, -0.16, 0)), km.Mesh.plane(1000), km.Material("#3b465c", "gouraud", roughness=1))
    world.spawn(
        km.Transform((0, -0.08, 0)), km.Mesh.cube((2 * half + 0.5, 0.16, 2 * DEPTH + 0.5)), km.Material("#8a5636")
    )
    for z in (-DEPTH, DEPTH):
        world.spawn(km.Transform((0, TOP, z)), km.Mesh.cube((2 * half, 0.06, 0.06)), FRAME)
        for x in (-half, half):
            world.spawn(km.Transform((x, TOP / 2, z)), km.Mesh.cube((0.06, TOP, 0.06)), FRAME)
            world.spawn(km.Transform((x, TOP, z)), km.Mesh.sphere(0.06), FRAME)
    for number in range(settings.balls):
        x = (number - (settings.balls - 1) / 2) * (2 * RADIUS + 0.001)
        hang_ball(world, x, -0.7 if number < settings.lifted else 0, settings.restitution)
    world.add_system(km.drag_bodies, "fixed")


def hang_ball(world: km.World, x: float, angle: float, restitution: float) -> None:
    transform = km.Transform((x, TOP - LENGTH, 0))
    transform.rotate(angle, (0, 0, 1), pivot=(x, TOP, 0))
    ball = world.spawn(
        transform,
        km.Mesh.sphere(RADIUS),
        km.Material("#e8b95e", roughness=0.25, metallic=0.55),
        km.RigidBody(),
        km.Collider.sphere(RADIUS, friction=0, restitution=restitution),
    )
    # Two threads in a V leave the ball one way to swing, which is a hinge.
    world.spawn(km.Joint.hinge(ball, anchor=(x, TOP, 0), axis=(0, 0, 1)))
    for z in (-DEPTH, DEPTH):
        thread = km.Transform.looking_at((0, (LENGTH + RADIUS) / 2, z / 2), (0, LENGTH, z))
        length = km.portable.hypot(LENGTH - RADIUS, DEPTH)
        world.spawn(thread, km.Mesh.cube((0.012, 0.012, length)), km.Material("#e9edf5"), parent=ball)


if __name__ == "__main__":
    km.run(setup)
