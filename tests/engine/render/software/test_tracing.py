"""The ray tracer against the laws of optics, and its trees against trying every triangle."""

import math

import numpy as np
import pytest
from pytest import approx

import kinema as km
from tests.support import front_camera, linear, middle, sun, unlit


def look_at_origin(world, degrees):
    angle, world.background = math.radians(degrees), "black"
    eye = (5 * math.sin(angle), 0, 5 * math.cos(angle))
    world.spawn(km.Transform.looking_at(eye, (0, 0, 0)), km.Camera(1))


def glass_slab(world, ior=1.5):
    return world.spawn(km.Transform((0, 0, -0.5)), km.Mesh.cube((40, 40, 1)), unlit(refraction=1, ior=ior))


def rays(world, kind=None):
    return [ray for ray in km.trace_pixel(world, (0, 0), (1, 1)) if kind in (None, ray.kind)]


def traced_light(world):
    return linear(middle(km.render(world, (1, 1), "raytrace", 1)))


@pytest.mark.parametrize(("degrees", "ior"), [(20, 1.5), (55, 1.33), (75, 2.4)])
def test_snell_bends_a_ray_into_a_slab_and_back_out(world, degrees, ior):
    look_at_origin(world, degrees)
    slab = glass_slab(world, ior)
    (primary,), (inside, out, *_) = rays(world, "primary"), rays(world, "refracted")
    sine = math.sin(math.radians(degrees))
    assert (primary.entity, primary.distance) == (slab, approx(5))
    assert -inside.direction.x == approx(sine / ior, abs=1e-5)
    assert inside.distance == approx(1 / math.sqrt(1 - (sine / ior) ** 2), abs=1e-3)
    assert tuple(out.direction) == approx(tuple(primary.direction), abs=1e-5)
    assert tuple(rays(world, "reflected")[0].direction) == approx((-sine, 0, -primary.direction.z), abs=1e-5)


@pytest.mark.parametrize("degrees", [0.01, 30, math.degrees(math.atan(1.5)), 80])
def test_glass_mirrors_the_share_that_fresnel_gives(world, degrees):
    look_at_origin(world, degrees)
    glass_slab(world)
    i = math.radians(degrees)
    t = math.asin(math.sin(i) / 1.5)
    share = ((math.sin(i - t) / math.sin(i + t)) ** 2 + (math.tan(i - t) / math.tan(i + t)) ** 2) / 2
    assert rays(world, "reflected")[0].weight == approx(share, rel=1e-4)
    # With all its inner reflections, a slab passes (1 − R) / (1 + R) of a wall behind it.
    world.rendering.bounces = 20
    world.spawn(km.Transform((0, 0, -2)), km.Mesh.quad(200), unlit())
    assert traced_light(world) == approx([(1 - share) / (1 + share)] * 3, abs=0.01)


def test_past_the_critical_angle_all_light_is_mirrored(world):
    look_at_origin(world, 45)
    glass_slab(world, ior=1 / 1.5)
    assert [(ray.kind, ray.weight) for ray in rays(world)] == [("primary", 1), ("reflected", approx(1))]


@pytest.mark.parametrize("mirror", [{"shading": "unlit", "reflection": 1}, {"metallic": 1, "roughness": 0}])
def test_a_mirror_shows_what_is_behind_the_camera(world, mirror):
    front_camera(world)
    world.spawn(km.Mesh.quad(2), km.Material(**mirror))
    world.spawn(km.Transform((0, 0, 20)), km.Mesh.cube(), unlit("#40c080"))
    sun(world, (1, 0, 0))
    assert middle(km.render(world, (1, 1), "raytrace", 1)).tolist() == [0x40, 0xC0, 0x80]


def test_facing_mirrors_stop_at_the_limit(world):
    front_camera(world)
    for z in (-1, 21):
        world.spawn(km.Transform((0, 0, z)), km.Mesh.cube(2), unlit(reflection=1))
    world.rendering.bounces = 9
    assert [ray.bounces for ray in rays(world)] == list(range(10))


@pytest.mark.parametrize("lamp", [False, True])
def test_a_thing_out_of_view_casts_its_shadow_where_geometry_says(world, lamp):
    front_camera(world, height=8)
    world.spawn(km.Mesh.quad(8), km.Material(shading="blinn", roughness=1))
    world.spawn(km.Transform((13, 0, 12)), km.Mesh.quad(1))
    if lamp:
        world.sky.ambient = 0
        world.spawn(km.Transform((25, 0, 24)), km.PointLight(intensity=1000, shadows=True))
    else:
        sun(world, (1, 0, 1))
    rows, columns = np.nonzero(km.render(world, (80, 80), "raytrace", 1)[..., 0] == 0)
    # The middle lies at x = 1, and a lamp twice as far away as the caster doubles the size.
    half = 10 if lamp else 5
    assert (columns.min(), columns.max() + 1, rows.min(), len(rows)) == (50 - half, 50 + half, 40 - half, 4 * half**2)


def test_a_shadow_ray_names_what_blocks_it_and_passes_holes(world):
    front_camera(world)
    world.spawn(km.Mesh.quad(2))
    sun(world, (1, 0, 1))
    leaf = world.spawn(km.Transform((3, 0, 3)), km.Mesh.quad(1), km.Material(blend="cutout"))
    assert [(ray.entity, ray.distance) for ray in rays(world, "shadow")] == [(leaf, approx(18**0.5, abs=0.01))]
    world.get(leaf, km.Material).opacity = 0.2
    assert [(ray.entity, ray.distance) for ray in rays(world, "shadow")] == [(None, math.inf)]


def test_panes_that_cross_are_ordered_in_each_pixel(world):
    front_camera(world)
    for color, angle in (("red", 0.5), ("blue", -0.5)):
        world.spawn(km.Transform(rotation=km.axis_angle((0, 1, 0), angle)), km.Mesh.quad(9), unlit(color, opacity=0.6))
    near, far = round(0.6 * 255), round(0.4 * 0.6 * 255)
    assert km.render(world, (2, 2), "raytrace", 1)[0, :, :3].tolist() == [[near, 0, far], [far, 0, near]]


def test_the_trees_find_what_trying_every_triangle_finds(world):
    random, triangles, owners = np.random.default_rng(1), [], []
    front_camera(world, height=6)
    soup = random.normal(size=(150, 1, 3)) + random.normal(size=(150, 3, 3)) * 0.3
    for _ in range(25):
        turn = km.axis_angle(random.normal(size=3), 2)
        place = km.Transform(random.normal(size=3), turn, random.uniform(0.2, 0.7, 3) * random.choice([-1, 1], 3))
        entity = world.spawn(place, km.Mesh(soup.reshape(-1, 3), None), unlit(double_sided=True))
        matrix = np.array(world.get(entity, km.Transform).world_matrix)
        triangles.append(soup @ matrix[:3, :3].T + matrix[:3, 3])
        owners += [entity] * len(soup)
    a, b, c = np.concatenate(triangles).transpose(1, 0, 2)
    inverses = np.linalg.inv(np.stack([b - a, c - a, np.broadcast_to((0, 0, 1), a.shape)], axis=2))
    hits = 0
    for pixel in np.ndindex(9, 9):
        (ray,) = km.trace_pixel(world, pixel, (9, 9))
        u, v, distance = np.einsum("nij,nj->in", inverses, np.array(ray.origin) - a)
        distance[(u < 0) | (v < 0) | (u + v > 1)] = np.inf
        assert ray.entity == (owners[distance.argmin()] if distance.min() < np.inf else None)
        assert ray.distance == approx(min(distance.min(), 1000), abs=1e-3)
        hits += ray.entity is not None
    assert 20 < hits < 81


def test_a_tree_stays_shallow_whatever_the_boxes():
    from kinema.engine.geometry.box_tree import STACK_SIZE, build_tree

    sizes = np.random.default_rng(0).uniform(0, 9, (500, 3))
    for centers, half in (
        (np.zeros((500, 3)), 0),
        (np.full((500, 3), 0.1), sizes),
        (20.0 ** -np.indices((200, 3))[0], 0),
    ):
        tree = build_tree(centers - half, centers + half, 1)
        assert tree.nodes["depth"].max() < STACK_SIZE - 1
        assert sorted(tree.order) == list(range(len(centers)))
