"""The scene that `kinema view` plays: a model, its clips, and the bones of a skeleton that has no mesh."""

from collections.abc import Sequence
from dataclasses import dataclass, field, make_dataclass
from pathlib import Path
from typing import Any

import numpy as np
from pyglm import glm

from ..components.animation.animator import Animator
from ..components.animation.clip import Clip
from ..components.animation.skeleton import Skeleton
from ..components.geometry.mesh import Mesh
from ..components.render.camera import OrbitCamera
from ..components.render.environment import Fog
from ..components.render.lights import DirectionalLight
from ..components.render.material import Material
from ..components.transform import Transform
from ..engine.core.arrays import Array
from ..engine.core.errors import printable
from ..engine.core.texture import Texture
from ..engine.files.posing import posed, world_matrices
from ..engine.render.environment import Environment
from ..systems.animation.clips import play_clips
from ..systems.files.model import Model, load_model
from ..systems.render.cameras import framing_camera
from ..world import World
from .scene import Scene
from .settings import setting

_POSES_FOR_FLOOR = 9


@dataclass
class Followed:
    place: glm.vec3


def bone_bounds(model: Model) -> Array:
    """The box of the first pose, moved to the height where the lowest joint mostly is."""
    if not model.data.clips:
        return model.bounds
    clip = model.data.clips[0]
    times = np.linspace(0, clip.duration, _POSES_FOR_FLOOR).tolist()
    poses = np.array([world_matrices(posed(model.data.nodes, clip, time))[:, :3, 3] for time in times])
    box = np.array([poses[0].min(axis=0), poses[0].max(axis=0)])
    box[:, 1] += np.median(poses[..., 1].min(axis=1)) - box[0, 1]
    return box


def add_bones(world: World, root: int, size: float) -> None:
    """A ball at each joint, and a spindle from it to each of its children."""
    corners = [(0, 0, 0), (1, 0, -0.2), (0, 1, -0.2), (-1, 0, -0.2), (0, -1, -0.2), (0, 0, -1)]
    faces = [face for k in range(4) for face in ((0, k + 1, (k + 1) % 4 + 1), (5, (k + 1) % 4 + 1, k + 1))]
    spindle = Mesh(corners, faces).with_normals(0), Material("#f3ecdc")
    ball = Mesh.icosphere(size / 130, 2), Material("#e8763a")
    for joint in world.get(root, Skeleton).joints:
        for child in world.children(joint):
            offset = glm.vec3(world.get(child, Transform).position)
            if (length := glm.length(offset)) > 1e-6 * size:
                bone, width = Transform.looking_at((0, 0, 0), offset), min(length / 7, size / 55)
                bone.scale = width, width, length
                world.spawn(bone, *spindle, parent=joint)
        world.spawn(*ball, parent=joint)


def follow_skeleton(world: World, camera: int, root: int) -> None:
    """Captured actors cross whole rooms, so the camera goes along."""
    skeleton = world.get(root, Skeleton)
    # Some files have a still root above the hips. The first joint that branches is on the body.
    branching = np.flatnonzero(np.bincount(skeleton.parents + 1)[1:] > 1)
    hips = world.get(skeleton.joints[branching[0] if len(branching) else 0], Transform)
    # The first pose is framed tightly, and later ones need room.
    eye = world.get(camera, Transform)
    eye.position += (eye.position - world.get(camera, OrbitCamera).target) * 0.2
    world.add_resource(Followed(glm.vec3(hips.world_position)))

    def follow(world: World, dt: float) -> None:
        followed, place = world.resource(Followed), glm.vec3(hips.world_position)
        shift, followed.place = (place - followed.place) * glm.vec3(1, 0, 1), place
        world.get(camera, Transform).position += shift
        world.get(camera, OrbitCamera).target += shift

    world.add_system(follow, "late", after=play_clips, when_paused=True)


def tiled_floor() -> Material:
    """With the camera moving, only a pattern shows that the actor does."""
    odd = np.indices((400, 400)).sum(axis=0) % 2
    pixels = np.array([(154, 161, 173, 255), (143, 151, 165, 255)], np.uint8)[odd]
    return Material(shading="gouraud", texture=Texture(pixels, filter="nearest"), roughness=1)


REST = "(rest pose)"
MAX_LABEL = 80


@dataclass
class Shown:
    """What the settings said after the latest frame. Any difference is the user's doing."""

    clip: str = ""
    time: float = 0.0


def labels_of(clips: Sequence[Clip]) -> list[str]:
    """A label of its own for each clip, and last the rest pose."""
    labels = {REST: None}
    for number, clip in enumerate(clips):
        label = printable((clip.name or "")[:MAX_LABEL]).strip()
        while not label or label in labels:
            label = f"{label or 'clip'} {number}"
        labels[label] = None
    return [*list(labels)[1:], REST]


def with_playback(base: type, clips: Sequence[Clip]) -> type:
    """The settings of `base`, and those for these clips."""
    labels = labels_of(clips)
    choice = {"choices": tuple(labels), "live": True, "listed": True}
    scrub = {"low": 0, "live": True, "slider_end": "duration", "help": "Seconds into the clip"}
    fields = [
        ("clip", str, field(default=labels[0], metadata={"kinema": choice})),
        ("time", float, field(default=0.0, metadata={"kinema": scrub})),
        ("playing", bool, setting(True, live=True)),
        ("speed", float, setting(1.0, -2, 2, live=True)),
    ]
    durations = dict(zip(labels, [*(clip.duration for clip in clips), 0.0], strict=True))
    duration = property(lambda settings: durations[settings.clip])
    return make_dataclass(base.__name__, fields, bases=(base,), namespace={"duration": duration})


def add_playback(world: World, root: int, settings_type: type) -> None:
    labels = labels_of(world.get(root, Animator).clips)
    world.add_resource(Shown())

    def obey_settings(world: World, dt: float) -> None:
        settings: Any = world.resource(settings_type)
        animator, shown = world.get(root, Animator), world.resource(Shown)
        settings.playing ^= world.input.pressed("space")
        animator.speed = settings.speed * settings.playing
        if settings.clip == REST:
            animator.stop()
        elif settings.clip != shown.clip:
            animator.play(labels.index(settings.clip), time=0)
        if settings.time != shown.time:
            animator.seek(min(settings.time, settings.duration))

    def show_time(world: World, dt: float) -> None:
        settings: Any = world.resource(settings_type)
        shown = world.resource(Shown)
        shown.clip = settings.clip
        shown.time = settings.time = world.get(root, Animator).time

    world.add_system(obey_settings, "late", before=play_clips, when_paused=True)
    world.add_system(show_time, "late", after=play_clips, when_paused=True)


@dataclass
class ViewerSettings:
    floor: bool = True
    spin: float = setting(0.0, -2, 2, live=True, help="Radians per second")


@dataclass
class SkinnedSettings(ViewerSettings):
    bones: bool = setting(False, live=True)


def model_scene(path: Path, aspect: float) -> Scene:
    model = load_model(path)
    bare = bool(model.joint_count) and not len(model.vertices())
    low, high = bone_bounds(model) if bare else model.bounds
    size = float(np.linalg.norm(high - low)) or 1.0

    def setup(world: World, settings: ViewerSettings) -> None:
        world.background = "#8d99ab"
        world.sky.environment, world.sky.show_environment = Environment.studio(), False
        world.sky.fog = Fog.linear(15, 80)
        # At a standard size and place, any model suits the same camera, lights and floor.
        foot = np.array([(low[0] + high[0]) / 2, low[1], (low[2] + high[2]) / 2])
        root = model.spawn(world, Transform(-foot * 4 / size, scale=4 / size), lights=False)
        if bare:
            add_bones(world, root, size)
        if model.clips:
            add_playback(world, root, type(settings))
            world.advance(0, paused=True)
        camera = world.spawn(*framing_camera(world, aspect))
        world.spawn(Transform.looking_at((-2, 5, 3), (0, 0, 0)), DirectionalLight("#fff4e4", 0.5))
        if bare:
            follow_skeleton(world, camera, root)
        if settings.floor:
            floor = tiled_floor() if bare else Material("#9aa1ad", "gouraud", roughness=1)
            world.spawn(Transform((0, -0.004, 0)), Mesh.plane(400), floor)

        def turntable(world: World, dt: float) -> None:
            world.get(camera, OrbitCamera).spin = settings.spin
            if isinstance(settings, SkinnedSettings):
                world.get(root, Skeleton).show_bones = settings.bones

        world.add_system(turntable, when_paused=True)

    kind = SkinnedSettings if model.joint_count and not bare else ViewerSettings
    # A scene learns its settings from this annotation.
    setup.__annotations__["settings"] = with_playback(kind, model.clips) if model.clips else kind
    scene = Scene(setup, path.stem)
    scene.title, scene.reopen = path.name, lambda: model_scene(path, aspect)
    counts = {"triangles": model.triangle_count, "joints": model.joint_count}
    scene.paragraphs = [
        ", ".join(f"{count:,} {things}" for things, count in counts.items() if count) or "0 triangles",
        "Size: {:.4g} x {:.4g} x {:.4g}".format(*model.bounds[1] - model.bounds[0]),
    ]
    scene.controls = [("drag", "orbit"), ("middle drag", "pan"), ("wheel", "zoom")]
    scene.controls += [("space", "play or hold")] * bool(model.clips)
    return scene
