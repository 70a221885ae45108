"""Cross the floating islands to your rocket, and gather gems on the way.

A flag that you pass is where you come back after a fall. The fifth fall ends the run.

Controls:
    w a s d, arrows: run, or the left stick
    space or A: jump, and higher if held
    mouse, q e: look, or the right stick
    enter or Start: begin, and play again
    backspace or Y: start again
"""

import kinema as km

from . import course, hero, land, rules, screens
from .state import Record


def setup(world: km.World) -> None:
    world.input.bind_vector("run", ("a", "d", "s", "w"), ("left", "right", "down", "up"), "left_stick")
    world.input.bind_axis("look", ("q", "e"))
    world.input.bind("jump", "space", "pad_a")
    world.input.bind("begin", "enter", "space", "mouse_left", "pad_a", "pad_start")
    world.input.bind("restart", "backspace", "pad_y")
    world.add_resource(Record())

    # What is spawned before the first scene stays through all of them.
    land.spawn_land(world)
    world.scenes.add("title", screens.show_title, screens.admire)
    world.scenes.add("run", rules.begin, rules.touch_things, rules.catch_falls, rules.lift_off, screens.update_hud)
    world.add_system(screens.play_again)
    world.add_system(course.drive_shuttles, "fixed")
    world.add_system(course.spin_gems)
    world.add_system(course.return_crates)
    world.add_system(hero.steer, "fixed", scene="run")
    world.add_system(hero.feel_the_ground, "fixed", after="move_characters", scene="run")
    world.add_system(hero.animate, scene="run")
    world.add_system(hero.drop_shadow)
    world.scenes.switch("title")
