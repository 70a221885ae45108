"""A scene that answers to everything that a person can do, and a way to play it without a window."""

from collections import deque
from dataclasses import dataclass, field

import kinema as km


@dataclass
class Settings:
    speed: float = km.setting(1.0, 0, 9, live=True)
    cubes: int = km.setting(2, 1, 9)


@dataclass
class Tally:
    distance: float = 0
    jumps: int = 0
    clicks: int = 0
    pointer: float = 0
    paused_frames: int = 0
    sparks: deque = field(default_factory=deque)


def count(world, dt):
    tally, keys = world.get(1, Tally), world.input
    tally.distance += world.resource(Settings).speed * dt * (1 + keys.held("w") + keys.axis("left_stick_x"))
    tally.pointer += keys.mouse_motion.x + keys.wheel + keys.window_size[0] / 1000
    if keys.pressed("space"):
        tally.jumps += 1
        tally.sparks.append(world.spawn(km.Transform(world.rng.random(3))))
    if len(tally.sparks) > 3:
        world.despawn(tally.sparks.popleft())


def show(world, dt):
    tally = world.get(1, Tally)
    tally.clicks += world.panel.button("More")
    tally.paused_frames += dt == 0


def setup(world, settings: Settings):
    world.spawn(Tally())
    world.spawn(km.Transform((0, 0, 9)), km.OrbitCamera())
    for x in range(settings.cubes):
        world.spawn(km.Transform((x, 0, 0)))
    world.add_system(count)
    world.add_system(show, when_paused=True)


def play(playback, frames, dt=1 / 60):
    """Returns the state hash after each frame."""
    return [playback.advance(dt) or playback.world.state_hash() for _ in range(frames)]


def orbit(playback):
    playback.world.input.press("mouse_left")
    playback.world.input.nudge_mouse(80, 0)
    playback.advance(0.01)
    playback.world.input.release("mouse_left")
    playback.advance(0.01)


def do_everything(playback):
    """It ends with 3 cubes, after 75 frames in all."""
    play(playback, 5)
    playback.change("cubes", 3)
    orbit(playback)
    playback.restart(keep_camera=True)
    keys = playback.world.input
    for frame in range(60):
        if frame % 7 == 0:
            keys.press("space"), keys.release("space")
        keys.move_mouse(frame, 2.5), keys.nudge_mouse(dx=1, dy=0), keys.scroll(0.25)
        keys.move_stick("left_stick_x", frame / 60)
        keys.window_size = (800 + frame // 20, 600)
        playback.advance(0.004 + frame % 5 / 100)
    playback.rewind_to(20)
    orbit(playback)
    playback.rewind_to(55)
    playback.step_back()
    playback.single_step()
    playback.change("speed", 4)
    playback.edit(1, "Tally", "jumps", 100)
    keys.click("More")
    play(playback, 3)
    playback.single_step()
    playback.advance(0.1)
    playback.toggle_pause()
    keys.press("w")
    play(playback, 6)
    playback.enable_system("count", False)
    play(playback, 3)
    keys.release_all()
    playback.enable_system("count", True)
    play(playback, 3)
