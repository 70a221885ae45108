"""What a spawn refuses, an assignment refuses too."""

import numpy as np
import pytest

import kinema as km
from tests.support import ball, position

ROCK = km.Mesh.icosphere(1, 1)


class Span(km.Component):
    low = km.fields.Number(0)
    high = km.fields.Number(1)

    def check(self, world, others):
        if self.low > self.high:
            raise ValueError("Span.low is above high")


CASES = [
    (lambda: [km.Collider.mesh(ROCK)], "shape", "convex", "Collider.convex"),
    (lambda: [km.Collider.convex(ROCK)], "shape", "mesh", "Collider.mesh"),
    (lambda: [km.Collider.box()], "shape", "convex", "Collider.convex"),
    (lambda: [km.Collider.box(), km.RigidBody()], "shape", "plane", "dynamic body"),
    (lambda: [km.RigidBody(kinematic=True), km.Collider.mesh(ROCK)], "kinematic", False, "dynamic body"),
    (lambda: [km.Collider.capsule(), km.CharacterController()], "shape", "box", "capsule or a sphere"),
    (lambda: [km.RigidBody(kinematic=True), km.CharacterController()], "kinematic", False, "dynamic body"),
    (lambda: [km.Camera()], "near", 5000, "greater than near"),
    (lambda: [km.Spring(1, 2)], "b", 1, "another entity"),
    (lambda: [km.Spring(1, 2)], "a", 99, "living entity"),
    (lambda: [km.FollowCamera(1)], "target", 99, "living entity"),
    (lambda: [km.IKChain()], "target", 99, "living entity"),
    (lambda: [km.IKChain(method="two_bone")], "bones", 3, "two_bone"),
    (lambda: [Span()], "low", 2, "above high"),
]


@pytest.mark.parametrize("way", ["field", "column", "element"])
@pytest.mark.parametrize(("parts", "name", "value", "cause"), CASES)
def test_a_value_that_breaks_a_rule_is_refused_and_changes_nothing(world, parts, name, value, cause, way):
    world.spawn_batch(2, km.Transform())
    batch, kind = world.spawn_batch(2, *parts()), type(parts()[0])
    before, target = world.state_hash(), world.get(batch.entities[1], kind) if way == "field" else batch[kind]
    write = getattr(target, name).__setitem__ if way == "element" else target.__setattr__
    with pytest.raises(ValueError, match=cause):
        write(1 if way == "element" else name, value)
    assert world.state_hash() == before


def test_assign_checks_all_its_values_together(world):
    camera = world.add(world.spawn(), km.Camera())
    camera.assign(km.Camera(near=2000, far=3000))
    assert (camera.near, camera.far) == (2000, 3000)
    with pytest.raises(ValueError, match=r"Collider\.mesh"):
        world.add(world.spawn(), km.Collider.box()).assign(km.Collider.mesh(ROCK))


def test_a_reference_that_has_gone_does_not_block_other_changes(world):
    a, b = world.spawn_batch(2, km.Transform())
    chain = world.add(b, km.IKChain(a))
    world.despawn(a)
    chain.bones = 3
    assert chain.bones == 3


@pytest.mark.parametrize("shape", [3, 0, 77])
def test_a_shape_that_is_written_unchecked_and_lacks_its_solid_stops_nothing(world, shape):
    world.spawn(km.Collider.mesh(ROCK))
    falling = ball(world, (0, 2, 0))
    world.step()
    world.table(km.Collider).shape[0] = shape
    world.step(60)
    assert position(world, falling)[1] < -2
    assert world.raycast((0.8, 5, 0), (0, -1, 0)) is None


def test_a_column_that_kernels_trust_cannot_be_assigned(world):
    components = [kind for kind in map(km.__dict__.get, km.__all__) if hasattr(kind, "fields")]
    internal = [field for kind in components for field in kind.fields.values() if field.internal]
    indices = [field for field in internal if np.dtype(field.dtype).kind not in "fb"]
    assert len(indices) > 15
    assert [field.label for field in indices if not field.fixed] == []
    joints = world.spawn_batch(1, km.Joint.ball(ball(world, (0, 0, 0))))
    with pytest.raises(AttributeError, match="cannot change"):
        world.get(joints.entities[0], km.Joint).slots = (10**9, 0)
    with pytest.raises(ValueError, match="read-only"):
        np.asarray(joints[km.Joint].slots)[...] = 10**9


@pytest.mark.parametrize("base", [km.RigidBody, km.Material, km.PointLight, km.Persistent, km.Sky])
def test_a_subclass_of_a_built_in_component_is_refused(world, base):
    part = type("Mine", (base,), {})()
    for give in (world.spawn, world.add_resource, lambda part: world.spawn_batch(2, part)):
        with pytest.raises(TypeError, match=r"Mine (derives from|is no component)"):
            give(part)
    assert len(world) == 0


def test_users_components_may_derive_from_each_other_and_name_fields_freely(world):
    class Pocket(Span):
        slot = km.fields.Integer(2)
        world = km.fields.Text("forest")

    pocket = world.add(world.spawn(), Pocket(high=5))
    pocket.low = pocket.slot = 4
    assert (pocket.low, pocket.slot, pocket.world) == (4, 4, "forest")
