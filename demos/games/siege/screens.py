"""The title, the HUD and the endings."""

import functools
from dataclasses import dataclass

import numpy as np

import kinema as km

from .castles import CASTLES, Castle, citadel
from .catapult import Catapult
from .mason import Mason
from .sounds import play, sounds
from .state import CREAM, GOLD, Battle, Campaign, Guard

MARGIN = 28
BANNER = 238
"""Titles lie this far below the middle, along the bottom edge, and leave the castle in view."""


@dataclass
class Hud:
    score: km.HudText
    guards: km.HudText
    stones: list[km.HudImage]
    reticle: int
    footer: int
    """The parent of all that lies where a banner goes."""


def show_title(world: km.World) -> None:
    show_citadel(world)
    lines = "Four castles, a catapult and too few stones", "Click to begin"
    km.title_screen(world, "SIEGE", *lines, color=GOLD, offset=BANNER)
    world.spawn(km.HudText("P pauses\nF1 shows the panels\nEscape quits", "top_left", (MARGIN, 18), 22, CREAM))


def show_victory(world: km.World) -> None:
    campaign = world.resource(Campaign)
    campaign.best = max(campaign.best, campaign.banked)
    show_citadel(world)
    for guard, _ in world.query(Guard):
        world.despawn(guard)
    lines = f"Score {campaign.banked:,}   ·   Best {campaign.best:,}", "Click to ride out again"
    km.title_screen(world, "The realm is yours", *lines, color=GOLD, offset=BANNER)
    world.spawn(km.Timer(0.4, "firework", repeat=True))


def show_citadel(world: km.World) -> None:
    citadel(mason := Mason(world))
    mason.finish()
    for _, (guard,) in world.query(Guard):
        world.despawn(guard.marker)
    world.resource(Catapult).dots[km.Transform].scale = 0
    world.spawn(km.SoundLoop(sounds()["tune"], 0.7))


def start_on_fire(world: km.World, dt: float) -> None:
    if world.input.pressed("fire"):
        campaign = world.resource(Campaign)
        campaign.castle, campaign.banked = campaign.first, 0
        world.scenes.switch("battle")


def show_conquest(world: km.World, bonus: int) -> None:
    spare = f"Spare stones +{bonus:,}   ·   " if bonus else ""
    lines = f"{spare}This castle {world.resource(Battle).points:,}", "Click to march on"
    world.despawn(world.resource(Hud).footer)
    km.title_screen(world, "Castle taken", *lines, color=GOLD, offset=BANNER)
    play(world, "won")


def show_defeat(world: km.World) -> None:
    left = world.count(Guard)
    standing = "One guard still stands" if left == 1 else f"{left} guards still stand"
    world.despawn(world.resource(Hud).footer)
    km.title_screen(world, "Out of stones", standing, "Click to try again", color="#ff8a7a", offset=BANNER)
    play(world, "lost")


def spawn_hud(world: km.World, castle: Castle) -> None:
    number = world.resource(Campaign).castle + 1
    world.spawn(km.HudImage(None, "top", size=(100_000, 62), color="#10131c", opacity=0.45))
    world.spawn(km.HudText(f"{number}/{len(CASTLES)}   {castle.name}", "top_left", (MARGIN, 13), 28, CREAM))
    world.spawn(score := km.HudText("", "top_right", (-MARGIN, 8), 36, GOLD))
    world.spawn(guards := km.HudText("", "top", (0, 13), 28, CREAM))

    footer = world.spawn()
    world.spawn(km.HudText(castle.hint, "bottom", (90, -MARGIN), 24, CREAM), km.Timer(7, despawn=True), parent=footer)
    gusts = (">" if castle.wind > 0 else "<") * round(abs(castle.wind) / 0.6)
    wind = km.HudText(f"Wind  {gusts}" if gusts else "No wind", "bottom_right", (-MARGIN, -72), 28, CREAM)
    places = [(-MARGIN - 40 * k, -MARGIN) for k in range(castle.stones)]
    stones = [km.HudImage(ring(0), "bottom_right", place, (34, 34), CREAM) for place in places]
    for part in (wind, *stones):
        world.spawn(part, parent=footer)
    reticle = world.spawn(km.Transform(), km.HudImage(ring(0.74), "world", size=(36, 36), color=CREAM))
    world.add_resource(Hud(score, guards, stones, reticle, footer))
    update_hud(world, 0)


def update_hud(world: km.World, dt: float) -> None:
    hud, battle = world.resource(Hud), world.resource(Battle)
    hud.score.text = f"{world.resource(Campaign).banked + battle.points:,}"
    hud.guards.text = f"Guards  {world.count(Guard)}"
    for number, stone in enumerate(hud.stones):
        stone.opacity = 1 if number < battle.stones else 0.25
    world.get(hud.reticle, km.Transform).position = battle.target
    world.get(hud.reticle, km.HudImage).opacity = battle.phase == "aim"


@functools.cache
def ring(hole: float) -> km.Texture:
    """White with dark edges, like the letters. `hole` is a share of its width."""
    radius = km.portable.hypot(*np.meshgrid(*[np.linspace(-1, 1, 64)] * 2))
    depth = np.minimum(0.88 - radius, radius - hole + 0.06 if hole else 1)
    white, cover = np.clip(depth * 25, 0, 1), np.clip(depth * 25 + 2.5, 0, 0.6)
    return km.Texture(np.dstack([white, white, white, np.maximum(white, cover)]), wrap="clamp")
