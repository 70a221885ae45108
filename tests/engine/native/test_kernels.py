"""The engine's kernels, whether a wheel carries them or they are compiled on first use."""

import os
import sys

import numpy as np
import pytest

import kinema as km
from kinema.engine.maths.hierarchy import Nodes, compose_hierarchy
from kinema.engine.native import library
from kinema.engine.native.build import all_kernels
from kinema.engine.native.signatures import signature_of
from kinema.engine.native.targets import this_target
from tests.support import python


def test_every_kernel_declares_its_types():
    kernels = all_kernels()
    assert len({kernel.symbol for kernel in kernels}) == len(kernels) > 130
    assert all(signature_of(kernel.function) for kernel in kernels)


def test_an_annotation_that_leaves_the_dtype_open_is_no_declaration():
    def loose(values: np.ndarray, count: int) -> None: ...

    with pytest.raises(TypeError, match=r"loose\(values\) must declare its exact type"):
        signature_of(loose)


@pytest.mark.skipif(not os.environ.get("KINEMA_TEST_WHEEL"), reason="only a wheel has built kernels")
def test_the_wheel_has_every_kernel_for_every_target():
    script = (
        "from kinema.engine.native import build, library\n"
        "print([kernel.symbol for kernel in build.all_kernels() if not library.built_address(kernel.symbol)])"
    )
    assert not isinstance(library.open_library(), str), library.open_library()
    assert [python("-c", script, KINEMA_CPU=target).stdout for target in ("", "baseline")] == ["[]\n"] * 2


def arguments():
    nodes = Nodes(np.ones((2, 3)), np.tile((0.0, 0, 0, 1), (2, 1)), np.ones((2, 3)), np.arange(2), np.array([-1, 0]))
    return [nodes, np.zeros(2, bool), np.zeros(2, np.int64), np.zeros((2, 3, 4), np.float32)]


def unaligned(array):
    moved = np.zeros(array.nbytes + 1, np.uint8)[1:].view(array.dtype).reshape(array.shape)
    moved[...] = array
    return moved


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda array: array.astype(np.float32), "not a 2-D array of float32"),
        (lambda array: array.astype(">f8"), "not a 2-D array of >f8"),
        (lambda array: array.ravel(), "not a 1-D array"),
        (np.asfortranarray, "that is strided"),
        (lambda array: array[::-1], "that is strided"),
        (unaligned, "that is unaligned"),
        (lambda array: array.tolist(), "not a list"),
        (lambda array: None, "not a NoneType"),
    ],
)
def test_a_wrong_array_is_an_exception_that_names_it(spoil, cause):
    nodes, *others = arguments()
    with pytest.raises(TypeError, match=rf"compose_hierarchy: nodes.scale must be a 2-D array of float64 .*{cause}"):
        compose_hierarchy(nodes._replace(scale=spoil(nodes.scale)), *others)
    assert not others[-1].any()
    compose_hierarchy(nodes, *others)
    assert others[-1][1, :, 3].tolist() == [2, 2, 2]


def test_a_wrong_number_of_values_is_an_exception():
    nodes, *others = arguments()
    for call, cause in [((nodes,), "the call must have 4"), ((nodes[:4], *others), "nodes must have 5")]:
        with pytest.raises(TypeError, match=cause):
            compose_hierarchy(*call)


def test_every_kernel_refuses_arguments_of_no_use():
    for kernel in all_kernels():
        call, count = getattr(sys.modules[kernel.function.__module__], kernel.function.__name__), 0
        for junk in (None, "text", np.zeros(3, np.float16)):
            with pytest.raises(TypeError, match=f"kernel {kernel.function.__name__}: "):
                call(*[junk] * (count := count or len(signature_of(kernel.function))))


def test_a_call_leaks_no_references():
    values = arguments()
    compose_hierarchy(*values)
    before = [sys.getrefcount(value) for value in (*values, values[0].scale.dtype, None)]
    for _ in range(1000):
        compose_hierarchy(*values)
    after = [sys.getrefcount(value) for value in (*values, values[0].scale.dtype, None)]
    assert after == pytest.approx(before, abs=50)


FORMS = {
    "fortran": np.asfortranarray,
    "strided": lambda array: np.repeat(array, 2, axis=-1)[..., ::2],
    "single": lambda array: array.astype(np.float32) if array.dtype.kind == "f" else array.astype(np.int16),
    "swapped": lambda array: array.astype(array.dtype.newbyteorder()),
    "unaligned": unaligned,
    "frozen": lambda array: np.frombuffer(array.tobytes(), array.dtype).reshape(array.shape),
}
POINTS = np.array([(0, 0, 0), (0, 1, 0.25), (0.5, 2, 0), (1, 2, 1)])
FACES = np.array([(0, 1, 2), (0, 2, 3), (0, 3, 1), (1, 3, 2)])


def after_steps(*components):
    world = km.World()
    world.spawn(km.Transform((0, 3, 0)), km.RigidBody(), km.Collider.sphere())
    world.spawn(*components)
    world.step(40)
    return np.frombuffer(world.state_hash().encode(), np.uint8)


def burst(form):
    world = km.World()
    world.spawn(emitter := km.ParticleEmitter(rate=0))
    emitter.burst(4, form(POINTS), form(POINTS), form(POINTS / 2))
    world.step(2)
    return emitter.positions


def picture(form):
    world, pixels = km.World(), form(np.arange(48, dtype=np.uint8).reshape(4, 4, 3) * 5.0 / 256)
    mesh = km.Mesh(form(POINTS), form(FACES), form(POINTS + 1), form(POINTS[:, :2].copy()), form(POINTS / 2))
    world.spawn(mesh, km.Material(texture=km.Texture(pixels)))
    return [km.render(world, (24, 24), renderer) for renderer in ("raster", "raytrace")]


USES = {
    "noise": lambda form: [f(form(POINTS)) for f in (km.noise.value, km.noise.gradient, km.noise.simplex)],
    "curl": lambda form: km.noise.curl(form(POINTS)),
    "worley": lambda form: km.noise.worley(form(POINTS)),
    "curve": lambda form: km.Curve.catmull_rom(form(POINTS)).point_at(form(POINTS / 4)),
    "bezier": lambda form: km.Curve.bezier(form(POINTS)).length,
    "ik": lambda form: km.solve_ik(form(POINTS), form(POINTS[2] / 2), "dls").joints,
    "rays": lambda form: km.Mesh(form(POINTS), form(FACES)).raycast_many(form(POINTS + 1), form(-POINTS - 1)).distance,
    "line": lambda form: km.rasterize_line(form(FACES[0])[:2], form(FACES[3] * 4)[:2]),
    "triangle": lambda form: km.rasterize_triangle(form(POINTS[1:, :2] * 8), (20, 20)).pixels,
    "hull": lambda form: after_steps(km.Collider.convex(form(POINTS))),
    "mesh": lambda form: after_steps(km.Collider.mesh(km.Mesh(form(POINTS), form(FACES)))),
    "rope": lambda form: after_steps(km.Rope(form(POINTS))),
    "cloth": lambda form: after_steps(km.Cloth(form(POINTS.reshape(2, 2, 3)))),
    "path": lambda form: after_steps(km.FollowPath(km.Curve.bezier(form(POINTS)))),
    "clip": lambda form: after_steps(
        km.Transform(), km.Animator(km.Clip("a", km.Track("position", form(np.arange(4.0)), form(POINTS))), play=0)
    ),
    "burst": burst,
    "picture": picture,
}


@pytest.mark.parametrize("use", USES)
def test_users_arrays_reach_the_kernels_in_any_layout(use):
    expected = USES[use](np.array)
    for name, form in FORMS.items():
        assert np.array_equal(USES[use](form), expected, equal_nan=True), name


@pytest.mark.parametrize(
    ("name", "content", "reason"),
    [
        (library.FAILURE, "no linker\n", "they could not be built at the install: no linker"),
        (library.file_name(this_target()), "cut short", "the built ones do not load"),
    ],
)
def test_doctor_says_why_the_built_kernels_are_not_used(tmp_path, name, content, reason):
    (tmp_path / name).write_text(content)
    script = (
        "import pathlib, sys; from kinema.engine.native import library; from kinema.cli import doctor\n"
        "library.FOLDER = pathlib.Path(sys.argv[1]); print(*doctor._kernels())"
    )
    result = python("-c", script, tmp_path, KINEMA_CPU="", KINEMA_KERNELS="")
    assert result.stdout.startswith("note Kernels compiled on first use for "), result.stderr
    assert reason in result.stdout


@pytest.mark.parametrize(("name", "value"), [("KINEMA_CPU", "pentium"), ("KINEMA_KERNELS", "fast")])
def test_a_misspelt_choice_of_kernels_is_named(name, value):
    result = python("-c", "import kinema as km; w = km.World(); w.spawn(km.Transform()); w.step()", **{name: value})
    assert name in result.stderr.splitlines()[-1]
    assert value in result.stderr.splitlines()[-1]
