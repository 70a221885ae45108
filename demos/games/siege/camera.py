"""The camera: behind the catapult, after the stone, and close to the ruin."""

from dataclasses import dataclass

from pyglm import glm

import kinema as km

from .state import CASTLE, Battle

AIMING_EYE, AIMING_FOCUS = glm.vec3(6.5, 5.6, 14.5), CASTLE + glm.vec3(-1.5, 2.2, 0)
BEHIND_STONE = glm.vec3(6, 2.2, 11)
NEAREST = CASTLE.z + 25


@dataclass
class Rig:
    camera: km.Transform
    eye: glm.vec3
    focus: glm.vec3
    shake: float = 0.0


def spawn_camera(world: km.World) -> None:
    world.spawn(camera := km.Transform(), km.Camera(36, 0.5, 900))
    world.add_resource(Rig(camera, *_circling(0)))
    _ease(world, *_circling(0), 0)


def circle_castle(world: km.World, dt: float) -> None:
    _ease(world, *_circling(world.scenes.time), 2.5 * dt)


def follow_stone(world: km.World, dt: float) -> None:
    battle = world.resource(Battle)
    if battle.phase == "flight":
        stone = glm.vec3(world.get(battle.stone, km.Transform).position)
        eye = stone + BEHIND_STONE
        eye.y, eye.z = max(eye.y, 4), max(eye.z, NEAREST)
        _ease(world, eye, stone + 0.6 * (battle.target - stone), 3.5 * dt)
    elif battle.phase in ("ruin", "won", "lost"):
        focus = 0.7 * (CASTLE + glm.vec3(0, 3.6 if battle.phase == "ruin" else 1, 0)) + 0.3 * battle.target
        _ease(world, glm.vec3(focus.x + 8, 8.5, NEAREST), focus, 1.6 * dt)
    else:
        _ease(world, AIMING_EYE, AIMING_FOCUS, 6 * dt)


def _circling(time: float) -> tuple[glm.vec3, glm.vec3]:
    angle = 0.45 * km.portable.cos(0.2 * time)
    return CASTLE + glm.vec3(32 * km.portable.sin(angle), 4.5, 32 * km.portable.cos(angle)), CASTLE + glm.vec3(
        0, 2.2, 0
    )


def _ease(world: km.World, eye: glm.vec3, focus: glm.vec3, haste: float) -> None:
    rig, share = world.resource(Rig), 1 - km.portable.exp(-haste)
    rig.eye, rig.focus = rig.eye + share * (eye - rig.eye), rig.focus + share * (focus - rig.focus)
    rig.shake *= km.portable.exp(-5 * world.dt)
    rig.camera.position = rig.eye
    rig.camera.look_at(
        rig.focus + rig.shake * glm.vec3(km.portable.sin(53 * world.time), km.portable.sin(71 * world.time), 0)
    )
