"""Scoring, falling, winning and losing."""

from pyglm import glm

import kinema as km

from . import screens
from .course import ABYSS, spawn_course
from .hero import TO_MIDDLE, spawn_hero
from .sounds import play, sounds
from .state import CORAL, START, Checkpoint, Course, Gem, Hero, Record, Run

PAR_SECONDS, PER_SECOND, PER_LIFE = 120, 10, 200


def begin(world: km.World) -> None:
    spawn_course(world)
    spawn_hero(world, world.add_resource(Run(glm.vec3(START))).checkpoint)
    screens.spawn_hud(world)
    world.spawn(km.SoundLoop(sounds()["tune"], 0.35))
    world.input.capture_mouse = True


def touch_things(world: km.World, dt: float) -> None:
    run, course, hero = world.resource(Run), world.resource(Course), world.resource(Hero)
    sparks = world.get(course.sparks, km.ParticleEmitter)
    for event in world.events(km.TriggerEntered):
        thing = event.trigger
        if event.other != hero.body or run.outcome or not world.exists(thing):
            continue
        if thing == course.rocket:
            win(world)
        elif world.has(thing, Gem):
            run.gems, run.score = run.gems + 1, run.score + world.get(thing, Gem).worth
            sparks.burst(18, world.get(thing, km.Transform).position)
            play(world, "gem", km.portable.power(2, (0, 2, 4, 7, 9)[(run.gems - 1) % 5] / 12))
            world.despawn(thing)
        elif world.has(thing, Checkpoint):
            checkpoint = world.remove(thing, Checkpoint)
            run.checkpoint = checkpoint.place
            world.get(checkpoint.flag, km.Tint).color = CORAL
            sparks.burst(30, world.get(checkpoint.flag, km.Transform).position)
            play(world, "flag")


def catch_falls(world: km.World, dt: float) -> None:
    run, hero = world.resource(Run), world.resource(Hero)
    if run.outcome or world.get(hero.body, km.Transform).position.y > ABYSS:
        return
    run.lives -= 1
    camera = world.get(hero.camera, km.FollowCamera)
    if run.lives:
        world.get(hero.body, km.CharacterController).teleport(run.checkpoint + TO_MIDDLE + glm.vec3(0, 1.2, 0))
        camera.snap()
        play(world, "fall")
    else:
        # The camera goes back to the last flag alone.
        camera.target = world.spawn(km.Transform(run.checkpoint + TO_MIDDLE))
        camera.smoothing, camera.distance = 0.6, 14
        end(world, "lost")


def win(world: km.World) -> None:
    run, hero, course = world.resource(Run), world.resource(Hero), world.resource(Course)
    run.score += PER_LIFE * run.lives + PER_SECOND * max(round(PAR_SECONDS - world.scenes.time), 0)
    world.get(course.exhaust, km.ParticleEmitter).rate = 90
    camera = world.get(hero.camera, km.FollowCamera)
    camera.target, camera.distance, camera.offset, camera.smoothing = course.rocket, 15, (0, 0.5, 0), 0.35
    camera.pitch_degrees = 27
    end(world, "won")


def end(world: km.World, outcome: str) -> None:
    run, record = world.resource(Run), world.resource(Record)
    run.outcome, run.ended_at, record.best = outcome, world.scenes.time, max(record.best, run.score)
    world.input.capture_mouse = False
    world.despawn(world.resource(Hero).body)
    for entity, _ in world.query(km.SoundLoop):
        world.despawn(entity)
    play(world, outcome)
    screens.show_ending(world)


def lift_off(world: km.World, dt: float) -> None:
    """The rocket climbs to a hover, while the camera swings round to show the way that was come."""
    run = world.resource(Run)
    if run.outcome == "won":
        age = world.scenes.time - run.ended_at
        world.get(world.resource(Course).rocket, km.Transform).position.y += max(min(1.5 * age, 9 - 1.5 * age), 0) * dt
        world.get(world.resource(Hero).camera, km.FollowCamera).yaw_degrees += 22 * dt
