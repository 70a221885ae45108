"""The rules: aim, throw, watch, and win or lose."""

import numpy as np
from pyglm import glm

import kinema as km

from . import effects, screens
from .castles import CASTLES
from .catapult import stone_looks
from .mason import Mason
from .sounds import play, sounds
from .state import CASTLE, MUZZLE, STONE_RADIUS, SWING_SECONDS, Battle, Campaign, Guard

STONE_MASS, STONE_POINTS = 30.0, 1000
FLAT_SPEED, LOB_SECONDS = 21.0, 2.7
TAP_SECONDS, DRAW_SECONDS = 0.2, 0.9
"""A press that is longer than a tap draws the arm further, for so long."""
LOW, HIGH = glm.vec3(-22, 0, CASTLE.z - 6), glm.vec3(22, 13, -10)
"""The corners of the box that the catapult can reach."""
STICK_SPEED = 0.5
"""Heights of the picture in a second."""
SHORTEST_RUIN, LONGEST_RUIN, CALM = 1.3, 4.0, 1.0


def begin(world: km.World) -> None:
    castle, mason = CASTLES[world.resource(Campaign).castle], Mason(world)
    castle.plan(mason)
    blocks = mason.finish()
    homes = np.array(blocks[km.Transform].position)
    world.add_resource(Battle(castle.stones, castle.wind, blocks, homes, pointer=world.input.mouse))
    world.spawn(km.SoundLoop(sounds()["wind"], 0.3 + 0.25 * abs(castle.wind)))
    screens.spawn_hud(world, castle)


def flight_seconds(target: glm.vec3, drawn: float) -> float:
    loft = min(max(drawn - TAP_SECONDS, 0) / DRAW_SECONDS, 1)
    return (1 - loft) * glm.distance(MUZZLE, target) / FLAT_SPEED + loft * LOB_SECONDS


def aim(world: km.World, dt: float) -> None:
    battle, keys = world.resource(Battle), world.input
    if glm.length(keys.mouse_motion) or keys.pressed("mouse_left"):
        battle.pointer = keys.mouse
    if battle.phase != "aim":
        return
    window = glm.vec2(keys.window_size)
    pushed = keys.vector("aim") * glm.vec2(1, -1) * STICK_SPEED * window.y * dt
    battle.pointer = glm.clamp(battle.pointer + pushed, glm.vec2(), window)
    battle.target = pointed_at(world, battle.pointer)

    if keys.pressed("fire"):
        battle.drawn = 0.0
    elif battle.drawn is not None and keys.held("fire"):
        if battle.drawn <= TAP_SECONDS < battle.drawn + dt:
            play(world, "creak")
        battle.drawn += dt
    # From target = muzzle + v t + g t² / 2.
    seconds = flight_seconds(battle.target, battle.drawn or 0)
    battle.velocity = (battle.target - MUZZLE) / seconds - world.gravity * seconds / 2
    if battle.drawn is not None and not keys.held("fire"):
        battle.drawn, battle.stones = None, battle.stones - 1
        battle.enter("swing", world)
        play(world, "throw")


def pointed_at(world: km.World, pixel: glm.vec2) -> glm.vec3:
    """What the ray hits or, if it passes the castle by, its point level with the castle."""
    ray = world.mouse_ray(pixel)
    hit = world.raycast(*ray)
    level = (CASTLE.z - ray.origin.z) / min(ray.direction.z, -0.1)
    return glm.vec3(glm.clamp(hit.point if hit and hit.point.z > LOW.z else ray.at(level), LOW, HIGH))


def throw(world: km.World, dt: float) -> None:
    battle = world.resource(Battle)
    if battle.phase == "swing" and battle.age(world) >= SWING_SECONDS:
        body = km.RigidBody(STONE_MASS, battle.velocity, (-7, 0, 0), angular_damping=1.5)
        battle.stone = world.spawn(km.Transform(MUZZLE), *stone_looks(), body, km.Collider.sphere(STONE_RADIUS))
        battle.enter("flight", world)
    elif battle.phase == "flight":
        for hit in [hit for hit in world.events(km.CollisionBegan) if hit.other(battle.stone)][:1]:
            effects.crash(world, hit.point)
            battle.enter("ruin", world)


def blow_wind(world: km.World, dt: float) -> None:
    if (battle := world.resource(Battle)).phase == "flight":
        world.get(battle.stone, km.RigidBody).apply_force((STONE_MASS * battle.wind, 0, 0))


def judge(world: km.World, dt: float) -> None:
    battle, campaign = world.resource(Battle), world.resource(Campaign)
    confirmed = world.input.pressed("fire") and battle.age(world) > 0.4
    if battle.phase == "won":
        if confirmed:
            campaign.banked, campaign.castle = campaign.banked + battle.points, campaign.castle + 1
            world.scenes.switch("battle" if campaign.castle < len(CASTLES) else "victory")
    elif world.input.pressed("retry") or (battle.phase == "lost" and confirmed):
        world.scenes.switch("battle")
    elif battle.phase == "aim" and not world.count(Guard):
        win(world, battle)  # The last one toppled late.
    elif battle.phase == "ruin" and has_settled(world, battle):
        world.get(battle.stone, km.RigidBody).damping = 2
        if not world.count(Guard):
            win(world, battle)
        elif battle.stones:
            battle.enter("aim", world)
        else:
            battle.enter("lost", world)
            screens.show_defeat(world)


def has_settled(world: km.World, battle: Battle) -> bool:
    speeds = [np.linalg.norm(battle.blocks[km.RigidBody].velocity, axis=1).max()]
    speeds += [glm.length(body.velocity) for _, (_, body) in world.query(Guard, km.RigidBody)]
    return battle.age(world) > (SHORTEST_RUIN if max(speeds) < CALM else LONGEST_RUIN)


def win(world: km.World, battle: Battle) -> None:
    battle.points += STONE_POINTS * battle.stones
    battle.enter("won", world)
    screens.show_conquest(world, STONE_POINTS * battle.stones)
