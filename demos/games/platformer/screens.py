"""The title, the HUD and the endings."""

import functools
import math
from dataclasses import dataclass

import numpy as np
from pyglm import glm

import kinema as km

from .course import spawn_course
from .hero import spawn_hero
from .sounds import sounds
from .state import CORAL, CREAM, GOLD, LIVES, START, Course, Hero, Record, Run

MARGIN = 28
BANNER = 238
"""Titles lie this far below the middle, along the bottom edge."""
ENDING_SECONDS = 1.5
"""For so long after an ending, a last frantic jump does not start a new run."""


@dataclass
class Hud:
    score: km.HudText
    gems: km.HudText
    clock: km.HudText
    hearts: list[km.HudImage]


def show_title(world: km.World) -> None:
    spawn_course(world)
    hero = spawn_hero(world, glm.vec3(START))
    world.get(hero.body, km.Transform).rotate(math.pi + 0.3)
    world.get(hero.model, km.Animator).play("wave")
    camera = world.get(hero.camera, km.FollowCamera)
    camera.distance, camera.pitch_degrees, camera.offset, camera.sensitivity = 7, 13, (0, 0, 0), 0
    lines = "Press Space, gather the gems, and reach your rocket", "W A S D run   ·   Space jumps   ·   The mouse looks"
    km.title_screen(world, "SKY HOP", *lines, color=GOLD, offset=BANNER)
    world.spawn(km.HudText("P pauses\nF1 shows the panels\nEscape quits", "top_left", (MARGIN, 18), 22, CREAM))
    world.spawn(km.SoundLoop(sounds()["tune"], 0.6))


def admire(world: km.World, dt: float) -> None:
    world.get(world.resource(Hero).camera, km.FollowCamera).yaw_degrees = 22 * km.portable.cos(0.25 * world.scenes.time)


def play_again(world: km.World, dt: float) -> None:
    waiting = world.scenes.current == "title"
    if not waiting and (run := world.resource(Run)).outcome:
        waiting = world.scenes.time > run.ended_at + ENDING_SECONDS
    if world.input.pressed("restart") or (waiting and world.input.pressed("begin")):
        world.scenes.switch("run")


def show_ending(world: km.World) -> None:
    run, best = world.resource(Run), world.resource(Record).best
    title, color = ("Lift-off!", GOLD) if run.outcome == "won" else ("Lost in the clouds", "#ff9a8a")
    tally = f"Gems {run.gems} of {world.resource(Course).all_gems}   ·   Score {run.score:,}   ·   Best {best:,}"
    km.title_screen(world, title, tally, "Press Space to play again", color=color, offset=BANNER)


def spawn_hud(world: km.World) -> None:
    hearts = [km.HudImage(heart(), "top_left", (MARGIN + 44 * k, 22), (42, 42), CORAL) for k in range(LIVES)]
    score = km.HudText("", "top_right", (-MARGIN, 14), 42, GOLD)
    gems = km.HudText("", "top_right", (-MARGIN, 64), 24, CREAM)
    hud = world.add_resource(Hud(score, gems, km.HudText("", "top", (0, 22), 30, CREAM), hearts))
    for part in (score, gems, hud.clock, *hearts):
        world.spawn(part)
    hint = km.HudText("Follow the gems to the rocket", "bottom", (0, -MARGIN), 26, CREAM)
    world.spawn(hint, km.Timer(5, despawn=True))
    update_hud(world, 0)


def update_hud(world: km.World, dt: float) -> None:
    hud, run = world.resource(Hud), world.resource(Run)
    seconds = int(run.ended_at if run.outcome else world.scenes.time)
    hud.score.text, hud.clock.text = f"{run.score:,}", f"{seconds // 60}:{seconds % 60:02}"
    hud.gems.text = f"Gems {run.gems} / {world.resource(Course).all_gems}"
    for number, image in enumerate(hud.hearts):
        image.opacity = 1 if number < run.lives else 0.22


@functools.cache
def heart() -> km.Texture:
    """A square on its corner and two discs, white with a dark edge like the letters."""
    x, y = np.meshgrid(np.linspace(-1, 1, 64), np.linspace(0.9, -1.1, 64))
    lobes = 0.47 - km.portable.hypot(np.abs(x) - 0.335, y - 0.235)
    depth = np.maximum(lobes, np.minimum((0.67 - np.abs(x) - np.abs(y + 0.1)) / math.sqrt(2), 1))
    white, cover = np.clip(depth * 25 + 0.5, 0, 1), np.clip(depth * 25 + 2.5, 0, 0.7)
    return km.Texture(np.dstack([white, white, white, np.maximum(white, cover)]), wrap="clamp")
