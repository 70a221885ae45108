"""Kinema's side of the character workload. No public call gives the skin matrices by themselves."""

import numpy as np

import kinema as km
from kinema.components.transform import WorldMatrices
from kinema.engine.animation.skinning.palettes import MATRIX_TEXELS, fill_matrices
from kinema.systems.animation.skinning import SkeletonCache

from ..workloads import harness
from ..workloads.characters import FRAMES, JOINTS

LIMB, KEYS, DURATION = 7, 61, 2.5


def characters(n: int) -> harness.Result:
    """The clip has keys for the position and the rotation of every joint.

    A frame is a whole step, which samples the clips and composes the joints, and then the skin matrices.
    """
    world, names = km.World(), [f"joint {number}" for number in range(JOINTS)]
    parents = [None, *(0 if number % LIMB == 0 else number - 1 for number in range(1, JOINTS))]
    places, times, tracks = world.rng.normal(size=(JOINTS, 3)), np.linspace(0, DURATION, KEYS), []
    for name, place in zip(names, places, strict=True):
        wave = np.sin(2 * np.pi * (times / DURATION + world.rng.random()))
        tracks.append(km.Track("rotation", times, km.axis_angle(place, 0.8 * wave), target=name))
        tracks.append(km.Track("position", times, place * (1 + 0.1 * wave[:, None]), target=name))
    clip = km.Clip("walk", tracks)
    for number in range(n):
        root = km.Skeleton.spawn(world, names, parents, places)
        world.add(root, km.Animator([clip])).play("walk", time=number / KEYS * DURATION)

    palette = np.zeros((n * JOINTS, MATRIX_TEXELS, 4), np.float32)

    def frame(_: int) -> None:
        world.step()
        skeletons, matrices = world.cache(SkeletonCache).current(world), world.cache(WorldMatrices).by_slot
        fill_matrices(skeletons, world.table(km.Skeleton).slot, world.slots.entity, matrices, palette)

    before = world.table(km.Transform).rotation.copy()
    result = harness.time_frames(frame, frames=FRAMES)
    moved = (world.table(km.Transform).rotation != before).any(axis=1).sum()
    return result | {"joints": JOINTS, "joints_moved": int(moved) // n}


if __name__ == "__main__":
    harness.main("Kinema", km.__version__, characters)
