"""The game is played by keys alone, from what is to be seen."""

import pytest
from pyglm import glm
from pytest import approx

import kinema as km
from kinema.demos.games.platformer.course import ROCKET, TURNTABLE
from kinema.demos.games.platformer.land import ISLANDS
from kinema.demos.games.platformer.state import LIVES, Gem, Hero, Run, Shuttle


class Player:
    def __init__(self):
        self.world = km.build("platformer")
        self.heard = []
        self.tap("enter")

    @property
    def run(self):
        return self.world.resource(Run)

    @property
    def legs(self):
        return self.world.get(self.world.resource(Hero).body, km.CharacterController)

    @property
    def feet(self):
        return self.world.get(self.legs.entity, km.Transform).position - glm.vec3(0, 0.855, 0)

    def texts(self):
        return [text.text for _, (text,) in self.world.query(km.HudText)]

    def hold(self, *keys):
        """One frame, with just these keys down."""
        for key in ("w", "a", "s", "d", "space", "enter"):
            (self.world.input.press if key in keys else self.world.input.release)(key)
        self.world.step()
        self.heard += [event.sound for event in self.world.events(km.PlaySound)]

    def tap(self, key):
        self.hold(key)
        self.hold()

    def until(self, done, *keys):
        for _ in range(900):
            if done():
                return
            self.hold(*keys)
        raise AssertionError(f"still waiting at {self.feet}")

    def go(self, place, leap_at=None):
        """Run to a place, and jump once it is `leap_at` metres off."""
        jumping = False
        for _ in range(900):
            if self.run.outcome:
                return
            line, velocity = glm.vec3(place) - self.feet, self.legs.velocity
            if glm.length(line.xz) < 0.45 and self.legs.grounded:
                return
            jumping |= leap_at is not None and glm.length(line.xz) < leap_at
            x, z = line.x - 0.07 * velocity.x, line.z - 0.07 * velocity.z
            slack = max(0.15, 0.4 * max(abs(x), abs(z)))
            wanted = {"d": x > slack, "a": x < -slack, "s": z > slack, "w": z < -slack, "space": jumping}
            self.hold(*(key for key, down in wanted.items() if down))
        raise AssertionError(f"stuck at {self.feet} on the way to {place}")

    def ride(self, platform, shuttle):
        self.until(lambda: glm.distance(platform.position, shuttle.start) > 1)
        self.until(lambda: glm.distance(platform.position, shuttle.start) < 0.2)
        self.go(shuttle.start, 3.2)
        assert self.legs.ground == platform.entity
        self.until(lambda: glm.distance(platform.position, shuttle.end) < 0.1)


def top(name, dz=0):
    return glm.vec3(ISLANDS[name][0]) + glm.vec3(0, 0, dz)


def play_to_the_end(player):
    """It yields the name of each stretch once that is behind it."""
    ferry, lift = (parts for _, parts in player.world.query(km.Transform, Shuttle))
    player.go(top("start", -4))
    player.go(top("first stone"), 4)
    player.go(top("second stone"), 4.2)
    player.go(top("yard", 4), 4)
    player.go((4.3, 0, -18))
    player.go((4.3, 0, -22))
    yield "yard"
    player.go(top("yard", -4.5))
    player.go((4, 0, -32))
    yield "bridge"
    player.go(top("dock", -2.4))
    player.ride(*ferry)
    yield "ferry"
    player.go(TURNTABLE, 4.8)
    player.go(top("landing", 1.5), 4)
    player.go(top("landing", -2))
    player.ride(*lift)
    yield "lift"
    player.go(top("ledge", 1.5), 3.6)
    player.go(top("summit", 4.2))
    yield "summit"
    player.go(ROCKET)


@pytest.mark.slow
def test_keys_alone_win_it():
    player = Player()
    for stretch in play_to_the_end(player):
        assert player.run.lives == LIVES, stretch
    run = player.run
    assert run.outcome == "won"
    assert run.gems >= 15
    assert run.score == 100 * run.gems + 200 * LIVES + 10 * round(120 - run.ended_at)
    assert "Lift-off!" in player.texts()
    assert len({id(sound) for sound in player.heard}) == 7


@pytest.mark.slow
def test_five_falls_lose_it_and_a_new_run_is_whole():
    player = Player()
    world, entities, gems = player.world, player.world.count(km.Transform), player.world.count(Gem)
    player.go(top("start", -4))
    assert world.count(Gem) == gems - 3
    for lives in reversed(range(LIVES)):
        player.until(lambda lives=lives: player.run.lives == lives, "s")
    assert player.run.outcome == "lost"
    assert "Gems 3 of 27   ·   Score 300   ·   Best 300\nPress Space to play again" in player.texts()
    world.step(60)
    player.tap("space")
    assert player.run.outcome == "lost"
    world.step(60)
    player.tap("space")
    assert (player.run.outcome, player.run.lives, player.run.score) == (None, LIVES, 0)
    assert (world.count(km.Transform), world.count(Gem)) == (entities, gems)


def test_a_fall_returns_to_the_last_flag_and_a_crate_leads_to_the_big_gem():
    player = Player()
    next(play_to_the_end(player))
    player.go((4.3, 0, -18))
    player.until(lambda: player.run.lives < LIVES, "d", "s")
    player.until(lambda: player.legs.grounded)
    assert tuple(player.feet) == approx(tuple(top("yard")), abs=0.02)

    before = player.run.score
    player.go((4.8, 0, -23.6))
    player.until(lambda: player.feet.x < 3, "a")
    player.hold()
    player.until(lambda: player.legs.velocity.x == 0)
    player.go((4, 0, -23.6))
    player.go((2.1, 0, -23.6), 2)
    assert player.feet.y == approx(2.5, abs=0.05)
    player.hold()
    player.go((0.8, 0, -23.6), 2)
    assert player.run.score - before >= 1000
