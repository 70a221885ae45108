"""Tracks, against SciPy's curves."""

from dataclasses import dataclass, field

import numpy as np
import pytest
from pyglm import glm
from scipy.interpolate import CubicHermiteSpline
from scipy.spatial.transform import Rotation, Slerp

import kinema as km

TIMES = [0.1, 0.3, 0.35, 0.8, 1.0]


def played(world, track, read, frames=70):
    entity = world.spawn(km.Transform(), km.Animator(km.Clip("clip", track)))
    world.get(entity, km.Animator).play(0, loop="once")
    values = [world.step() or read(world.get(entity, km.Transform)) for _ in range(frames)]
    return np.array(values), np.clip(np.arange(1, frames + 1) / 60, track.times[0], track.times[-1])


def position(transform):
    return tuple(transform.position)


def rotation(transform):
    return transform.world_pose()[1]


def test_linear_keys_hold_still_past_either_end(world):
    keys = world.rng.normal(size=(5, 3))
    values, times = played(world, km.Track("position", TIMES, keys), position)
    assert values == pytest.approx(np.transpose([np.interp(times, TIMES, axis) for axis in keys.T]), abs=1e-6)


def test_step_keys_jump(world):
    track = km.Track("scale", [0, 0.105, 0.205], [1, 2, 3], interpolation="step")
    assert played(world, track, lambda t: t.scale.y, 14)[0].tolist() == [1] * 6 + [2] * 6 + [3] * 2


def test_cubic_keys_are_hermite_curves(world):
    keys, slopes = world.rng.normal(size=(2, 5, 3))
    values, times = played(world, km.Track("position", TIMES, keys, interpolation="cubic", tangents=slopes), position)
    assert values == pytest.approx(CubicHermiteSpline(TIMES, keys, slopes)(times), abs=1e-6)


def test_cubic_keys_without_tangents_follow_a_circle_round_and_round(world):
    def circle(t):
        return np.column_stack([np.cos(2 * np.pi * t), np.sin(2 * np.pi * t), 0 * t])

    at = np.linspace(0, 1, 13)
    values, times = played(world, km.Track("position", at, circle(at), interpolation="cubic"), position)
    assert np.abs(values - circle(times)).max() < 0.004  # Straight lines are 0.034 off.


@pytest.mark.parametrize("spread", [0.001, 0.08, 3])
def test_rotations_turn_steadily_by_the_short_way(world, spread):
    turns = Rotation.from_rotvec(world.rng.normal(size=(5, 3)) * spread)
    values, times = played(world, km.Track("rotation", TIMES, turns.as_quat() * [[1], [-1], [1], [1], [-1]]), rotation)
    assert (Rotation.from_quat(values) * Slerp(TIMES, turns)(times).inv()).magnitude().max() < 1e-7


@pytest.mark.parametrize(
    ("ease", "at_a_quarter"),
    [
        ("linear", 0.25),
        ("in_quad", 0.0625),
        ("out_quad", 0.4375),
        ("in_out_quad", 0.125),
        ("in_out_cubic", 0.0625),
        ("out_sine", 0.382683),
        ("in_back", -0.064137),
        ("out_bounce", 0.472656),
    ],
)
def test_eases_have_their_usual_values(world, ease, at_a_quarter):
    values, _ = played(world, km.Track("scale", [0, 1], [0, 1], ease=ease), lambda t: t.scale.x, 15)
    assert values[-1] == pytest.approx(at_a_quarter, abs=1e-6)


def test_every_ease_goes_from_one_end_to_the_other_without_a_jump(world):
    batch = world.spawn_batch(len(km.EASES), km.Transform())
    for entity, ease in zip(batch, km.EASES, strict=True):
        km.tween(world, entity, "position", (1, 0, 0), 8, ease=ease)
    path = np.array([(batch[km.Transform].position[:, 0].copy(), world.step())[0] for _ in range(482)])
    assert (path[0] == 0).all()
    assert (path[-1] == 1).all()
    steepest = np.hypot(10 * np.log(2), 2 * np.pi / 0.3)  # Of 2^(10 t) cos(2π t / 0.3), the elastic ease.
    assert np.abs(np.diff(path, axis=0)).max() < steepest / 480
    assert len(world) == len(km.EASES)


@dataclass
class Door:
    angle: float = 0
    knocks: int = 0
    size: tuple = (1, 1)
    hinge: glm.vec3 = field(default_factory=glm.vec3)
    turn: glm.quat = field(default_factory=glm.quat)


class Fuel(km.Component):
    litres = km.fields.Number(50, low=0)
    grade = km.fields.Choice("low", "middle", "high")


def test_keys_drive_columns_shared_components_and_dataclasses(world):
    keys = {
        (Door, "angle"): (0, 1),
        (Door, "knocks"): (0, 6),
        (Door, "size"): ((1, 1), (3, 5)),
        (Door, "hinge"): ((0, 0, 0), (2, 4, 6)),
        (Door, "turn"): (glm.quat(), glm.angleAxis(2, (0, 1, 0))),
        (Fuel, "litres"): (10, 20),
        (Fuel, "grade"): ("high", "low"),
        (km.Tint, "color"): ("red", "blue"),
        (km.Material, "opacity"): (1, 0),
    }
    clip = km.Clip("all", [km.Track(name, (0, 1), values, component=kind) for (kind, name), values in keys.items()])
    door, fuel, tint, material = parts = Door(), Fuel(), km.Tint(), km.Material()
    world.spawn(*parts, km.Animator(clip, play=0))
    world.step(30)
    assert (door.angle, door.knocks, *door.size, *door.hinge) == pytest.approx((0.5, 3, 2, 3, 1, 2, 3))
    assert [type(value) for value in vars(door).values()] == [float, int, tuple, glm.vec3, glm.quat]
    assert glm.angle(door.turn) == pytest.approx(1)
    assert (fuel.litres, *tint.color, material.opacity) == pytest.approx((15, 0.5, 0, 0.5, 0.5))
    assert fuel.grade == "high"


def test_an_overshoot_stays_within_the_range_of_the_field(world):
    fuel = Fuel()
    km.tween(world, world.spawn(fuel), "litres", 0, component=Fuel, ease="out_back")
    assert min(world.step() or fuel.litres for _ in range(55)) == 0


def test_a_tween_waits_takes_over_from_another_and_reports_its_end(world):
    door = Door()
    entity = world.spawn(door)
    km.tween(world, entity, "angle", 10, 2, component=Door, ease="linear")
    world.step(30)
    second = km.tween(world, entity, "angle", 0.5, 0.5, component=Door, ease="linear", delay=0.25)
    assert [world.step(15) or door.angle for _ in range(3)] == pytest.approx([2.5, 1.5, 0.5])
    assert [event.entity for event in world.events(km.ClipFinished)] == [second]
    door.angle = 7
    world.step(5)
    assert (door.angle, len(world)) == (7, 1)


def test_a_thousand_tweens_leave_nothing_behind(world):
    from kinema.systems.animation.clip_library import ClipLibrary

    entities = list(world.spawn_batch(20, km.Transform()))
    for round_ in range(55):
        for entity in entities:
            km.tween(world, entity, "position", (round_, entity, 0), 0)
        world.step()
        assert world.table(km.Transform).position.tolist() == [[round_, entity, 0] for entity in entities]
    assert len(world.cache(ClipLibrary).arrays.outputs) <= 1024


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: km.Track("postion", [0], [(0, 0, 0)]), "did you mean 'position'"),
        (lambda: km.Track("position", [1, 0], [(0, 0, 0)] * 2), "Track.times"),
        (lambda: km.Track("position", [], []), "Track.times"),
        (lambda: km.Track("position", [0, np.nan], [(0, 0, 0)] * 2), "Track.times"),
        (lambda: km.Track("position", [0, 1], [(0, 0, 0)]), "1 values for 2 times"),
        (lambda: km.Track("position", [0], [(0, np.inf, 0)]), "Transform.position"),
        (lambda: km.Track("position", [0], 3), "Track.values"),
        (lambda: km.Track("rotation", [0], np.zeros((1, 4))), "Transform.rotation"),
        (lambda: km.Track("scale", [0], [1], interpolation="smooth"), "interpolation"),
        (lambda: km.Track("scale", [0], [1], ease="bouncy"), "ease"),
        (lambda: km.Track("scale", [0], [1], interpolation="cubic", tangents=[[1, 2]]), "Track.tangents"),
        (lambda: km.Track("opacity", [0], [2], component=km.Material), "Material.opacity"),
        (lambda: km.Track("text", [0], [2], component=km.Name), "frozen"),
        (lambda: km.Track("angle", [0], ["wide"], component=Door), "Door.angle"),
        (lambda: km.Clip("a", [km.Track("scale", [0], [1])] * 2), "two tracks"),
        (lambda: km.Clip("a", ["position"]), "Clip.tracks"),
        (lambda: km.Clip("a", duration=1, events=[(2, "late")]), "after the end"),
        (lambda: km.Clip("a", events=[("step", 1)]), "Clip.events"),
        (lambda: km.tween(km.World(), 5, "scale", 2), "entity"),
    ],
)
def test_bad_keys_are_refused(make, message):
    with pytest.raises(ValueError, match=message):
        make()
