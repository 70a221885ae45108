"""The scene that `kinema view` plays."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..components.camera import OrbitCamera
from ..components.environment import Fog
from ..components.lights import DirectionalLight
from ..components.material import Material
from ..components.mesh import Mesh
from ..components.skeleton import Skeleton
from ..components.transform import Transform
from ..engine.render.environment import Environment
from ..model import load_model
from ..systems.cameras import framing_camera
from ..world import World
from .scene import Scene
from .settings import setting
from .viewer_bones import add_bones, bone_bounds, follow_skeleton, tiled_floor
from .viewer_clips import add_playback, with_playback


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
