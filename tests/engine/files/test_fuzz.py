"""Seeded mutations of small models. Each must give an AssetError, or a model that can be spawned, played and drawn.

KINEMA_FUZZ_SEEDS=100 runs a hundred times as many.
"""

import json
import os
import random
import struct
import warnings

import numpy as np
import pytest

import kinema as km
from tests.engine.files.bvh_files import ARM
from tests.engine.files.gltf_files import everything, glb

SEEDS = range(int(os.environ.get("KINEMA_FUZZ_SEEDS", "1")))
ROUNDS = 250

MODEL = b"""mtllib a.mtl
v 0 0 0 1 0 0\nv 4 0 0\nv 4 4 0\nv 3 1 0\nv 2 4 1\nv 1 1 0\nv 0 4 0\nvt 0 0\nvt 1 1\nvn 0 0 1\nf 1 2 3\nf 3 2 5
usemtl a\ns 1\nf 1/1/1 2/2/1 3/1/1\ns off\nf 1 2 3 4 5 \\\n6 7\nusemtl b\nf -1/1/1 -2//1 -3//1 -4//1
"""
LIBRARY = b"""newmtl a\nKd 1 0 0\nNs 10\nd 0.5\nmap_Kd -s 2 2 -o 1 a.ppm\nmap_d -clamp on b.ppm\nbump -bm 2 b.ppm
newmtl b\nTr 0.2\nKe 1\nPr 0.5\nmap_Ke a.ppm\nnorm a.ppm\nmap_Pr b.ppm
"""
SPLINTERS = [
    *(bytes([byte]) for byte in b' \n\r\t\\/#-+.,"0179e\0\1\x1c\x85\xff'),
    *(b"nan", b"1e17", b"1e30", b"1e-320", b"9" * 19, b"-9223372036854775808", b"\xc2\xa0", b"\xe2\x80\xa8", b""),
]
NUMBERS = [*range(-1, 14), 0.5, -0.5, 255, 5120, 5121, 5123, 5125, 5126, 2**31, 2**64, 10**400, 1e-320, 1e17, 4e29]
VALUES = [None, True, "", "VEC3", "\ud800\udc80\0", "data:,", [], [[]], [0, 0], {}, float("nan"), float("inf")]
WORDS = [struct.pack("<f", value) for value in (0, -1, 1e-45, 1e17, 9e29, 3e38, float("nan"), float("inf"))]


def splintered(rng, data):
    for _ in range(rng.randrange(4)):
        at = rng.randrange(len(data))
        data = data[:at] + rng.choice(SPLINTERS) + data[at + rng.randrange(3) :]
    return data


def slots(holder):
    for key, value in holder.items() if isinstance(holder, dict) else enumerate(holder):
        yield holder, key
        if isinstance(value, dict | list):
            yield from slots(value)


def survive(paths):
    world, loaded, messages = km.World(), 0, []
    for path in paths:
        try:
            with warnings.catch_warnings(action="ignore", category=km.AssetWarning):
                model = km.load_model(path)
        except km.AssetError as error:
            messages.append(str(error))
            continue
        loaded += 1
        assert np.isfinite(model.bounds).all()
        assert len(model.mesh().indices) == model.triangle_count
        root = model.spawn(world, camera=0 if model.cameras and loaded % 2 else None)
        if model.clips:
            world.get(root, km.Animator).play(0, time=model.clips[0].duration / 2)
            world.step()
            assert np.isfinite(world.table(km.Transform).rotation).all()
        km.draw_list(world)
        for _, (mesh,) in world.query(km.Mesh):
            assert mesh.indices.max() < len(mesh.positions)
            assert np.abs(np.linalg.norm(mesh.geometry.normals, axis=1) - 1).max() < 1e-3
        world.despawn(root)
    assert min(loaded, len(messages)) > ROUNDS / 25
    assert all("robot." in message and message.isprintable() for message in messages)


@pytest.mark.parametrize("seed", SEEDS)
def test_obj_and_mtl(write, seed):
    rng = random.Random(seed)
    write("a.ppm", b"P6 1 1 255 abc")
    write("b.ppm", b"P6 2 1 255 \x80\x80\xff\x80\x80\xff")

    def mutant():
        write("a.mtl", splintered(rng, LIBRARY))
        return write("robot.obj", splintered(rng, MODEL))

    survive(mutant() for _ in range(ROUNDS))


@pytest.mark.parametrize("seed", SEEDS)
def test_gltf_values(write, seed):
    rng, file = random.Random(seed), everything()

    def mutant():
        document = json.loads(json.dumps(file))
        for holder, key in rng.sample(list(slots(document)), rng.randint(1, 2)):
            holder[key] = rng.choice(NUMBERS if rng.random() < 0.6 else VALUES)
        return write("robot.glb", glb(document, file.data))

    survive(mutant() for _ in range(ROUNDS))


@pytest.mark.parametrize("seed", SEEDS)
def test_gltf_bytes(write, seed):
    rng, file = random.Random(seed), everything()

    def mutant(form):
        if form == 0:
            return write("robot.gltf", splintered(rng, file.text().encode()))
        data = bytearray(file.data if form == 1 else file.glb())
        for _ in range(rng.randint(1, 3)):
            # Outside the buffer, the headers are where the lengths are.
            at = 4 * rng.randrange(len(data) // 4 if form == 1 else 6)
            data[at : at + 4] = rng.choice([*WORDS, rng.randbytes(4)])
        return write("robot.glb", glb(file, data) if form == 1 else bytes(data))

    survive(mutant(turn % 3) for turn in range(ROUNDS))


@pytest.mark.parametrize("seed", SEEDS)
def test_bvh(write, seed):
    rng = random.Random(seed)

    def mutant():
        lines = ARM.encode().splitlines(keepends=True)
        if rng.random() < 0.3:
            lines[rng.randrange(len(lines))] = rng.choice([b"", b"{", b"}", rng.choice(lines) * 2])
        return write("robot.bvh", splintered(rng, b"".join(lines)))

    survive(mutant() for _ in range(ROUNDS))
