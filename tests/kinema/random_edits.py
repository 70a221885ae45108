"""Random public operations on a world. Which ones depends only on the seed and on the world's state.

python -m tests.kinema.random_edits FIRST_SEED STOP_SEED
"""

import sys
import warnings
from dataclasses import dataclass

import esper
import numpy as np

import kinema as km


@dataclass
class Tag:
    visits: int = 0


class Fuel(km.Component):
    litres = km.fields.Number(50)


ROCK = km.Mesh.icosphere(1, 1)
LOOP = km.Curve.catmull_rom([(0, 1, 0), (2, 1, 0), (2, 1, 2), (0, 2, 2)])
HERO = km.character()


def visit_in_espers_order(world, dt):
    for rank, (entity, tag) in enumerate(esper.get_component(Tag)):
        tag.visits += rank + [type(part) for part in world.components(entity)].index(Tag)


def meddle_between_stages(world, dt):
    """Spawns and despawns in the middle of the physics step."""
    if world.rng.random() < 0.05:
        editor = Editor(world, int(world.rng.integers(2**32)))
        editor.attempt(editor.pick(editor.body, editor.despawn, editor.spring, editor.joint, editor.remove))


def new_world():
    world = km.World()
    world.add_system(visit_in_espers_order)
    for stage in ("watch_springs", "prepare_bodies", "narrow_phase", "solve_bodies"):
        world.add_system(meddle_between_stages, "fixed", after=stage)
    world.spawn(km.Collider.plane())
    return world


class Editor:
    def __init__(self, world, seed):
        self.world, self.rng, self.log = world, np.random.default_rng(seed), []

    def play(self, count):
        """Returns all that can be seen of the outcome: the hash after each operation, and what was refused."""
        edits = [self.body] * 4 + [self.despawn] * 4 + [self.step] * 6 + [self.assign] * 3 + [self.remove] * 2
        edits += [self.static, self.batch, self.joint, self.spring, self.tween, self.hero, self.walker, self.cloth]
        edits += [self.emitter, self.limb, self.extras, self.reparent, self.raw, self.switch, self.column, self.look]
        for _ in range(count):
            self.attempt(edit := self.pick(*edits))
            self.log.append((edit.__name__, self.world.state_hash()))
        for system in self.world.systems:
            system.enabled = True
        return self.log

    def attempt(self, edit):
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", km.SimulationWarning)
                edit()
        except (ValueError, KeyError) as refusal:
            self.log.append(str(refusal))

    def pick(self, *options):
        return options[self.rng.integers(len(options))]

    def entity(self, *kinds):
        found = [entity for entity, _ in self.world.query(*kinds)]
        if not found:
            raise KeyError("nothing to edit")
        return self.pick(*found)

    def point(self):
        return self.rng.uniform((-1.5, 0.3, -1.5), (1.5, 2, 1.5))

    def collider(self):
        return self.pick(km.Collider.sphere, km.Collider.box, km.Collider.capsule, lambda: km.Collider.convex(ROCK))()

    def body(self):
        self.world.spawn(km.Transform(self.point()), km.RigidBody(), self.collider(), km.Mesh.cube(), Tag())

    def static(self):
        shape = self.pick(km.Collider.mesh(ROCK), km.Collider.box(2, trigger=True), km.Collider.box())
        self.world.spawn(km.Transform(self.point() - (0, 1, 0)), shape)

    def batch(self):
        parts = km.RigidBody(), km.Collider.sphere(0.2), km.Mesh.sphere(), km.Tint(), Fuel(), Tag()
        balls = self.world.spawn_batch(self.pick(0, 3, 20), *parts)
        balls[km.Transform].position = self.rng.uniform((-2, 0.2, -2), (2, 2, 2), (len(balls), 3))

    def joint(self):
        make = self.pick(km.Joint.ball, km.Joint.hinge, km.Joint.fixed, km.Joint.distance, km.Joint.slider)
        self.world.spawn(make(self.entity(km.RigidBody), self.entity(km.Transform)))

    def spring(self):
        self.world.spawn(km.Spring(self.entity(km.RigidBody), self.entity(km.Transform)), km.Mesh.coil())

    def tween(self):
        if self.pick(0, 0, 1):
            km.tween(self.world, self.entity(km.Collider), "shape", "mesh", 0.02, component=km.Collider)
        else:
            km.tween(self.world, self.entity(km.Transform), "position", self.point(), self.pick(0.03, 5))

    def hero(self):
        root = HERO.spawn(self.world)
        if self.pick(0, 1):
            self.world.get(root, km.Animator).play(0, fade=0.1)

    def walker(self):
        walker = self.world.spawn(km.Transform(self.point()), km.CharacterController(walk=(1, 0, 0)))
        self.world.spawn(km.FollowCamera(walker))

    def cloth(self):
        self.world.spawn(km.Transform(self.point()), rope := km.Rope(np.linspace((0, 0, 0), (1, 0, 0), 5)))
        rope.pin(0, self.entity(km.Transform))

    def emitter(self):
        self.world.spawn(km.Transform(self.point()), km.ParticleEmitter(20, collide=bool(self.pick(0, 1))))

    def limb(self):
        tip = root = self.world.spawn(km.Transform(self.point()))
        for _ in range(2):
            tip = self.world.spawn(km.Transform((0, 0.5, 0.1)), parent=tip)
        self.world.add(tip, km.IKChain(self.pick(self.entity(km.Transform), tuple(self.point()))))
        self.world.add(root, km.IKLimit.cone(1))

    def extras(self):
        options = km.Timer(0.03, despawn=True), km.FollowPath(LOOP), km.Billboard(), km.Layers(3), km.PointLight()
        self.world.add(self.entity(), self.pick(*options, km.RigidBody(), self.collider(), km.Transform(), ROCK, Tag()))

    def despawn(self):
        self.world.despawn(self.entity(*self.pick((), (), (km.Collider,), (km.Animator,))))

    def remove(self):
        if parts := self.world.components(entity := self.entity(*self.pick((), (km.Collider,)))):
            self.world.remove(entity, type(self.pick(*parts)))

    def reparent(self):
        self.world.set_parent(self.entity(), self.pick(None, self.entity()), keep_world=bool(self.pick(0, 1)))

    def assign(self):
        kind, name, values = self.pick(
            (km.Collider, "shape", ("sphere", "capsule", "box", "convex", "mesh", "plane")),
            (km.Collider, "trigger", (False, True)),
            (km.RigidBody, "kinematic", (False, True)),
            (km.RigidBody, "sleeping", (False, True)),
            (km.Transform, "position", (self.point(),)),
            (km.Transform, "scale", (0.5, 2, (1, -1, 1))),
            (km.Spring, "b", (self.entity(), 10**9)),
            (km.Skin, "skeleton", (self.entity(), 10**9)),
            (km.IKChain, "bones", (1, 2, 9)),
            (km.ParticleEmitter, "capacity", (1, 300)),
        )
        setattr(self.world.get(self.entity(kind), kind), name, self.pick(*values))

    def column(self):
        shapes = self.world.table(km.Collider).shape
        shapes[self.rng.random(len(shapes)) < 0.2] = self.rng.integers(6)

    def raw(self):
        entity, choice = self.entity(), self.rng.integers(12)
        with self.world:
            if choice < 4:
                esper.delete_entity(entity, immediate=choice < 2)
            elif choice < 8:
                esper.add_component(entity, km.Collider(self.pick("box", "convex")))
            elif choice == 8:
                esper.clear_database()
            esper.create_entity(km.Transform(self.point()), km.RigidBody(), km.Collider.box(), Tag())

    def switch(self):
        system = self.pick(*self.world.systems.stage(self.pick("fixed", "fixed", "fixed", "late", "render")))
        system.enabled = not system.enabled

    def step(self):
        for _ in range(self.pick(1, 1, 2, 6)):
            self.world.advance(self.pick(1 / 60, 1 / 60, 0.005, 0.04))

    def look(self):
        hit = self.world.raycast(self.point() + np.array((0, 3, 0)), (0, -1, 0))
        self.log.append((hit and hit.entity, self.world.overlap(km.Collider.sphere(), self.point())))
        self.log.append(len(km.draw_list(self.world).instances))


def outcomes(seed):
    """The same play from one state, reached in four ways."""
    world = new_world()
    Editor(world, [seed, 0]).play(30)
    saved, twin = world.snapshot(), world.clone()
    first = Editor(world, [seed, 1]).play(20)
    Editor(world, [seed, 2]).play(6)
    world.restore(saved)
    other = new_world()
    other.restore(saved)
    return first, *(Editor(each, [seed, 1]).play(20) for each in (world, twin, other))


if __name__ == "__main__":
    for seed in range(int(sys.argv[1]), int(sys.argv[2])):
        first, *others = outcomes(seed)
        assert others == [first] * 3, f"seed {seed} plays on differently"
