"""The astronaut: steering, gaits and the shadow that shows where a jump will land."""

import functools

from pyglm import glm

import kinema as km

from .sounds import play
from .state import SCENERY, Bouncer, Course, Hero

SPEED, WALK, RUN = 5.6, 1.2, 3.6
"""The hero's, and those at which the two gaits' feet do not slide."""
TO_MIDDLE = glm.vec3(0, 0.86, 0)


def spawn_hero(world: km.World, feet: glm.vec3) -> Hero:
    legs = km.CharacterController(
        jump_height=1.8, gravity_scale=2.2, acceleration=45, air_acceleration=28, coyote_time=0.15, jump_buffer=0.15
    )
    body = world.spawn(km.Transform(feet + TO_MIDDLE), legs)
    model = km.character().spawn(world, km.Transform(-TO_MIDDLE), parent=body)
    # Only its height is ever set: as a child, it is drawn between steps with the body.
    shade = km.Material("#2a2050", "unlit", opacity=0.4, casts_shadow=False)
    shadow = world.spawn(km.Mesh.cylinder(0.42, 0.02), shade, parent=body)
    follow = km.FollowCamera(body, distance=7.5, offset=(0, 0.9, 0), pitch_degrees=21, smoothing=0.14, mask=SCENERY)
    return world.add_resource(Hero(body, model, shadow, world.spawn(km.Camera(52, far=200), follow)))


def steer(world: km.World, dt: float) -> None:
    hero, keys = world.resource(Hero), world.input
    if not world.exists(hero.body):
        return
    legs, camera = world.get(hero.body, km.CharacterController), world.get(hero.camera, km.FollowCamera)
    legs.walk = camera.heading(keys.vector("run")) * SPEED
    if keys.pressed("jump"):
        legs.jump()
    if hero.rising and legs.velocity.y > 0 and not keys.held("jump"):
        legs.velocity.y -= 22 * dt


def feel_the_ground(world: km.World, dt: float) -> None:
    """This runs after each move, so that it misses no jump and no landing."""
    hero = world.resource(Hero)
    if not world.exists(hero.body):
        return
    legs, feet = world.get(hero.body, km.CharacterController), world.get(hero.body, km.Transform).position - TO_MIDDLE
    if legs.jumped:
        hero.rising, hero.squash = True, -0.16
        play(world, "jump")
    if legs.landing_speed > 4:
        hero.squash = min(0.02 * legs.landing_speed, 0.25)
        world.get(world.resource(Course).dust, km.ParticleEmitter).burst(9, feet)
        play(world, "land")
    hero.rising &= not legs.grounded
    if legs.ground is not None and world.has(legs.ground, Bouncer):
        legs.velocity.y, hero.squash = world.get(legs.ground, Bouncer).speed, -0.3
        play(world, "bounce")


def animate(world: km.World, dt: float) -> None:
    hero = world.resource(Hero)
    if not world.exists(hero.body):
        return
    legs, animator = world.get(hero.body, km.CharacterController), world.get(hero.model, km.Animator)
    world.get(hero.camera, km.FollowCamera).yaw_degrees -= 130 * world.input.axis("look") * dt
    speed = km.portable.hypot(legs.velocity.x, legs.velocity.z)
    idle, run = max(1 - speed / WALK, 0), min(max((speed - WALK) / (RUN - WALK), 0), 1)
    gaits = {"idle": idle, "walk": max(1 - idle - run, 0), "run": run}
    animator.blend(gaits, sync=("walk", "run"), speed=max(speed / RUN, 1))
    animator.play(leap(), 0.1, layer=1, weight=float(not legs.grounded))
    if legs.grounded and any(event.weight > 0.5 for event in world.events(km.ClipEvent)):
        play(world, "step", world.rng.uniform(0.85, 1.15))
    hero.squash *= km.portable.exp(-11 * dt)
    world.get(hero.model, km.Transform).scale = (1 + hero.squash / 2, 1 - hero.squash, 1 + hero.squash / 2)


@functools.cache
def leap() -> km.Clip:
    """One knee up and both arms out. Each joint has an axis and an angle."""
    x, z = (1, 0, 0), (0, 0, 1)
    joints = {
        "left_thigh": (x, 1.15),
        "left_shin": (x, -1.4),
        "right_thigh": (x, -0.35),
        "right_shin": (x, -0.7),
        "left_upper_arm": (z, -1.2),
        "right_upper_arm": (z, 2.2),
        "left_forearm": (x, 0.6),
        "right_forearm": (x, 0.4),
    }
    poses = {
        name: [km.axis_angle(axis, angle * share) for share in (1, 0.85, 1)] for name, (axis, angle) in joints.items()
    }
    return km.Clip("leap", [km.Track("rotation", [0, 0.3, 0.6], keys, target=name) for name, keys in poses.items()])


def drop_shadow(world: km.World, dt: float) -> None:
    """The sun's shadow falls aside. This one is straight below."""
    hero = world.resource(Hero)
    if not world.exists(hero.body):
        return
    shadow = world.get(hero.shadow, km.Transform)
    hit = world.raycast(world.get(hero.body, km.Transform).position, (0, -1, 0), 12, ignore=hero.body)
    shadow.scale = 0 if hit is None else 1 - hit.distance / 24
    # The window draws a rising body up to a step lower, which would take its shadow underground.
    rise = max(world.get(hero.body, km.CharacterController).velocity.y, 0) * world.fixed_dt * (1 - world.step_fraction)
    shadow.position.y = 0 if hit is None else 0.03 + rise - hit.distance
