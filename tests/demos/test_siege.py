"""A scripted player, who uses the mouse and looks at the world to aim."""

from pyglm import glm

import kinema as km
from kinema.demos.games.siege.battle import flight_seconds
from kinema.demos.games.siege.castles import CASTLES
from kinema.demos.games.siege.sounds import sounds
from kinema.demos.games.siege.state import Battle, Campaign, Guard

SLOW_FRAME = 4 / 60


def battle_of(world):
    return world.resource(Battle)


def wait(world, seconds=0.0, until=lambda: True):
    """In long frames, as on a slow machine. Returns the sounds that were played."""
    heard, start = set(), world.time
    while world.time < start + seconds or not until():
        assert world.time < start + 20
        world.advance(SLOW_FRAME)
        heard |= {event.sound for event in world.events(km.PlaySound)}
    return heard


def throw_at(world, point):
    """Click there, and watch until the dust has settled."""
    wait(world, 0.6)
    km.testing.click(world, point)
    assert battle_of(world).phase == "swing"
    return wait(world, until=lambda: battle_of(world).phase in ("aim", "won", "lost"))


def best_target(world):
    """Just under the nearest guard's feet, and upwind by the stone's drift of a t² / 2."""
    guard = max((place.position for _, (_, place) in world.query(Guard, km.Transform)), key=lambda place: place.z)
    point = guard - glm.vec3(0, 0.4, 0)
    return point - glm.vec3(battle_of(world).wind * flight_seconds(point, 0) ** 2 / 2, 0, 0)


def texts(world):
    return "\n".join(text.text for _, (text,) in world.query(km.HudText))


def begun(**settings):
    world = km.build("siege", **settings)
    assert (world.scenes.current, "SIEGE" in texts(world)) == ("title", True)
    km.testing.tap(world, "fire")
    return world


def test_a_good_aim_takes_every_castle_and_the_game_starts_again():
    world, heard = begun(), set()
    for castle in CASTLES:
        assert castle.name in texts(world)
        while battle_of(world).phase == "aim":
            heard |= throw_at(world, best_target(world))
            heard |= wait(world, 0.2)
        assert "Castle taken" in texts(world)
        assert not [image for _, (image,) in world.query(km.HudImage) if image.anchor == "bottom_right"]
        wait(world, 0.5)
        km.testing.tap(world, "fire")
    score = world.resource(Campaign).banked
    assert (world.scenes.current, f"Score {score:,}" in texts(world)) == ("victory", True)
    assert score > 14 * 500
    assert {sounds()[name] for name in ("crash", "knock", "guard", "won")} <= heard
    km.testing.tap(world, "fire")
    assert (world.scenes.current, world.resource(Campaign).banked, world.count(Guard)) == ("battle", 0, 2)


def test_throwing_wide_loses_and_the_castle_can_be_tried_again():
    world = begun()
    entities = len(world)
    heard = [throw_at(world, (1200, 420)) for _ in range(CASTLES[0].stones)]
    assert ("Out of stones" in texts(world), battle_of(world).points) == (True, 0)
    assert sounds()["lost"] in heard[-1]
    assert "No wind" not in texts(world), "it would show through the banner"
    wait(world, 0.5)
    km.testing.tap(world, "fire")
    assert (battle_of(world).phase, battle_of(world).stones, len(world)) == ("aim", CASTLES[0].stones, entities)


def test_every_castle_stands_until_it_is_hit():
    for number in range(len(CASTLES)):
        world = begun(first_castle=number + 1)
        wait(world, 0.1, until=lambda world=world: world.table(km.RigidBody).sleeping.all())
        assert battle_of(world).points == 0


def test_a_lob_aimed_with_a_gamepad_flies_higher_to_the_same_spot_and_rewinds():
    world, apexes = begun(), []
    wait(world, 1.5)
    world.input.move_stick("left_stick_x", 1)
    wait(world, 1.2)
    world.input.move_stick("left_stick_x", 0)
    snapshot = world.snapshot()
    for seconds in (0, 1.2, 1.2):
        world.restore(snapshot)
        km.testing.hold(world, "pad_a", seconds=seconds)
        wait(world, until=lambda: battle_of(world).phase == "flight")
        stone, path = world.get(battle_of(world).stone, km.Transform), []
        while battle_of(world).phase == "flight":
            path.append(glm.vec3(world.step() or stone.position))
        assert battle_of(world).target.x > 9
        assert min(glm.distance(point, battle_of(world).target) for point in path) < 2
        apexes.append((max(point.y for point in path), world.state_hash()))
    assert apexes[1][0] > apexes[0][0] + 4
    assert apexes[1] == apexes[2]
