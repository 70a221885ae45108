"""Small scenes that together use all of the simulation. As a script, it prints the hash at the end of each."""

import json

import numpy as np

import kinema as km
from kinema import portable


def hills():
    x, z = np.meshgrid(*[np.linspace(-6, 6, 13)] * 2)
    return km.Mesh.height_field(0.2 * portable.sin(x) * portable.cos(z) + 0.3 * km.noise.fbm(np.dstack([x, z])), 12)


def tumbling(world, at, collider, *more):
    turn = km.axis_angle(world.rng.uniform(-1, 1, 3), world.rng.uniform(0, 6))
    body = km.RigidBody(angular_velocity=world.rng.uniform(-4, 4, 3))
    return world.spawn(km.Transform(at, turn), body, collider, *more)


def rigid_bodies(world):
    world.spawn(km.Transform((0, -1, 0)), km.Collider.plane())
    world.spawn(km.Collider.mesh(hills()))
    hulls = [km.Mesh.cylinder(0.3, 0.5), km.Mesh.cone(0.3, 0.6), km.Mesh.sphere(0.3), world.rng.random((30, 3)) / 2]
    for level in range(3):
        shapes = [km.Collider.sphere(0.3, restitution=0.5), km.Collider.box(0.5), km.Collider.capsule(0.2, 0.8)]
        for k, shape in enumerate([*shapes, *map(km.Collider.convex, hulls)]):
            tumbling(world, (k % 3 * 0.8, 1 + 0.9 * level, k // 3 * 0.8), shape)
    world.step(90)


def joints_and_springs(world):
    world.spawn(km.Collider.plane())
    a, b, c, d, e, f = (tumbling(world, (k, 3, 0), km.Collider.box(0.4)) for k in range(6))
    world.spawn(km.Joint.hinge(a, anchor=(-0.5, 3, 0), axis=(0, 0.2, 1), limits=(-1, 1), motor_speed=1, motor_force=2))
    world.spawn(km.Joint.ball(a, b, (0.5, 3, 0)))
    world.spawn(km.Joint.slider(b, c, (1, 0, 0), (-0.2, 0.2)))
    world.spawn(km.Joint.distance(c, d))
    world.spawn(km.Joint.fixed(d, e))
    world.spawn(km.Spring(e, f, stiffness=40, damping=0.1), km.Mesh.coil())
    world.get(f, km.RigidBody).apply_impulse((0, 1, 2), point=(5.1, 3.1, 0))
    for integrator in km.INTEGRATORS:
        world.physics.integrator = integrator
        world.step(10)
    world.add_resource([world.energy().total, tuple(world.momentum().angular)])


def soft_bodies(world):
    world.spawn(km.Collider.plane())
    tumbling(world, (0, 0.5, 0), km.Collider.sphere(0.4))
    cloth = km.Cloth.grid(9, 9, 1.5, pinned=(0,), wind=(1, 0, 2), self_collision=True)
    world.spawn(km.Transform((0, 1.2, 0), km.axis_angle((1, 2, 3), 0.3)), cloth)
    world.spawn(km.Transform((0, 1, 3)), km.Cloth.grid(5, 5, pinned=(0, 4), solver="springs"))
    world.spawn(km.Rope.between((2, 2, 0), (3, 2.2, 1), 10))
    world.spawn(km.Transform((-2, 0.8, 0), km.axis_angle((1, 0, 1), 0.7)), km.Jelly.box(0.8, 4))
    world.step(50)


def characters_and_clips(world):
    world.spawn(km.Collider.mesh(hills()))
    tumbling(world, (1.5, 1, 0), km.Collider.box(0.5))
    legs = km.CharacterController()
    hero = world.spawn(km.Transform((0, 1.5, 0)), legs)
    animator = world.get(km.character().spawn(world, parent=hero), km.Animator)
    world.spawn(km.FollowCamera(hero))
    for ease in km.EASES:
        km.tween(world, world.spawn(km.Transform()), "rotation", km.axis_angle((1, 2, 0), 2), 1.3, ease=ease)
    legs.walk = (1.5, 0, 0.3)
    animator.blend({"walk": 0.3, "run": 0.7})
    world.input.scroll(1.5)
    world.step(40)
    animator.play("wave", fade=0.5, layer=1, mask="right_shoulder")
    world.step(20)


def inverse_kinematics(world):
    for method in ("two_bone", "fabrik", "ccd", "dls", "pinv"):
        bones, joint = 2 if method == "two_bone" else 4, world.spawn(km.Transform(scale=1.3))
        for _ in range(bones - 1):
            joint = world.spawn(km.Transform((0, -0.5, 0)), km.IKLimit.hinge((1, 0, 0), (0, 2.5)), parent=joint)
        chain = km.IKChain((0.3, -0.7, 0.4), bones, method, weight=0.8, pole=(0, 1, 5))
        world.spawn(km.Transform((0, -0.5, 0)), chain, parent=joint)
    world.spawn(km.IKChain.look_at((1, 2, 3)))
    world.step(3)


def helix(age):
    return portable.cos(5 * age), age, portable.sin(5 * age)


def particles(world):
    world.spawn(km.Transform((0, -1, 0)), km.Collider.box((3, 0.5, 3)))
    world.spawn(km.Transform((1, 1, 0)), km.Attractor())
    world.spawn(km.Vortex(falloff=1.7, inflow=0.4))
    world.spawn(km.Turbulence())
    for shape in ("point", "sphere", "cone", "box"):
        world.spawn(km.ParticleEmitter(200, 200, (0.5, 1), shape=shape, drag=0.8, collide=True, floor=-2))
    world.spawn(km.Transform(rotation=km.axis_angle((1, 1, 0), 1)), km.ParticleEmitter(100, path=helix))
    world.step(60)


def the_mouse(world):
    world.spawn(km.Collider.plane())
    crate = tumbling(world, (0, 0.9, 0), km.Collider.box(), km.Mesh.torus(), km.Material())
    world.add_system(km.drag_bodies, "fixed")
    world.add_resource(distances := [])
    for rig in (km.ArcballCamera(left_drag=False), km.OrbitCamera(left_drag=False), km.FlyCamera(left_drag=False)):
        camera = world.spawn(km.Transform.looking_at((2, 3, 6), (0, 0, 0)), km.Camera(), rig)
        km.testing.drag(world, (600, 300), (640, 320), 0.05, "mouse_right")
        pixel = world.pixel_of(world.get(crate, km.Transform).position)
        km.testing.drag(world, pixel, (pixel[0] + 30, pixel[1] - 40), 0.2)
        hits = [world.pick((pixel[0] + k, pixel[1] - 40)) for k in range(-60, 60, 10)]
        distances.append(max(hit.distance for hit in hits if hit))
        world.get(camera, km.Camera).active = False


def meshes_and_maths(world):
    for shape in ("sphere", "cylinder", "cone", "capsule", "torus", "icosphere", "coil"):
        mesh = getattr(km.Mesh, shape)()
        world.spawn(mesh.welded().with_normals().with_uvs("spherical"))
    world.spawn(km.Mesh.implicit(lambda x, y, z: portable.hypot(x, y, z) - 0.8, resolution=8))
    world.sky.environment = km.Environment.daylight()
    a, b = world.rng.uniform(-1, 1, (2, 50, 4))
    points, matrices = world.rng.uniform(-3, 3, (50, 3)), world.rng.uniform(-1, 1, (50, 3, 3))
    results = [km.rotations.slerp(a, b, 0.3), km.rotations.to_euler(a), km.rotations.polar(matrices)]
    results += [km.noise.marble(points), km.noise.curl(points), km.noise.ridged(points, lacunarity=2.1, gain=0.6)]
    results += [km.gradient(("red", "teal", "gold"), a), km.Curve.catmull_rom(points).point(np.linspace(0, 1, 50))]
    results += [km.integrate(lambda x, v: -portable.sin(x), points[0], points[1], 0.1, 9, m) for m in km.INTEGRATORS]
    world.add_resource(results)


SCENES = (
    rigid_bodies,
    joints_and_springs,
    soft_bodies,
    characters_and_clips,
    inverse_kinematics,
    particles,
    the_mouse,
    meshes_and_maths,
)


def played(scene):
    world = km.World(seed=1)
    scene(world)
    return world


if __name__ == "__main__":
    print(json.dumps({scene.__name__: played(scene).state_hash() for scene in SCENES}, indent=4))
