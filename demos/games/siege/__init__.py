"""Aim a catapult, and topple every guard of four castles before your stones run out.

The arc shows where a stone would fly in still air, so allow for the wind. Kegs hold gunpowder.

Controls:
    mouse, arrows: aim, or the left stick
    click, space or A: throw
    hold it: lob the stone higher
    backspace or Y: try the castle again
"""

from dataclasses import dataclass

import kinema as km

from . import battle, camera, catapult, damage, effects, land, screens
from .castles import CASTLES
from .state import Campaign


@dataclass
class Settings:
    first_castle: int = km.setting(1, 1, len(CASTLES))


def setup(world: km.World, settings: Settings) -> None:
    world.input.bind("fire", "mouse_left", "space", "enter", "pad_a", "pad_right_trigger")
    world.input.bind("retry", "backspace", "pad_y")
    world.input.bind_vector("aim", ("left", "right", "down", "up"), "left_stick")
    world.add_resource(Campaign(first=settings.first_castle - 1))

    # What is spawned before the first scene stays through all of them.
    land.spawn_land(world)
    catapult.spawn_catapult(world)
    camera.spawn_camera(world)
    effects.spawn_emitters(world)

    world.scenes.add("title", screens.show_title, screens.start_on_fire, camera.circle_castle)
    world.scenes.add(
        "battle",
        battle.begin,
        battle.aim,
        battle.throw,
        damage.light_kegs,
        damage.count_the_fallen,
        effects.raise_dust,
        battle.judge,
        camera.follow_stone,
        screens.update_hud,
    )
    world.scenes.add("victory", screens.show_victory, screens.start_on_fire, effects.celebrate, camera.circle_castle)
    world.add_system(battle.blow_wind, "fixed", scene="battle")
    world.add_system(catapult.pose_catapult, scene="battle")
    world.add_system(effects.float_points)
    world.scenes.switch("title")
