"""The scene that `kinema view` plays."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..components.camera import OrbitCamera
from ..components.environment import Fog
from ..components.lights import DirectionalLight
from ..components.material import Material
from ..components.mesh import Mesh
from ..components.transform import Transform
from ..engine.render.environment import Environment
from ..model import load_model
from ..systems.cameras import framing_camera
from ..world import World
from .scene import Scene
from .settings import setting


@dataclass
class ViewerSettings:
    floor: bool = True
    spin: float = setting(0.0, -2, 2, live=True, help="Radians per second")


def model_scene(path: Path, aspect: float) -> Scene:
    model = load_model(path)
    low, high = model.bounds
    size = float(np.linalg.norm(high - low)) or 1.0

    def setup(world: World, settings: ViewerSettings) -> None:
        world.background = "#8d99ab"
        world.sky.environment, world.sky.show_environment = Environment.studio(), False
        world.sky.fog = Fog.linear(15, 80)
        # At a standard size and place, any model suits the same camera, lights and floor.
        foot = np.array([(low[0] + high[0]) / 2, low[1], (low[2] + high[2]) / 2])
        model.spawn(world, Transform(-foot * 4 / size, scale=4 / size), lights=False)
        camera = world.spawn(*framing_camera(world, aspect))
        world.spawn(Transform.looking_at((-2, 5, 3), (0, 0, 0)), DirectionalLight("#fff4e4", 0.5))
        if settings.floor:
            world.spawn(Transform((0, -0.004, 0)), Mesh.plane(400), Material("#9aa1ad", roughness=1))

        def turntable(world: World, dt: float) -> None:
            world.get(camera, OrbitCamera).spin = settings.spin

        world.add_system(turntable)

    scene = Scene(setup, path.stem)
    scene.title = path.name
    scene.paragraphs = [
        f"{model.triangle_count:,} triangles",
        "Size: {:.4g} x {:.4g} x {:.4g}".format(*high - low),
    ]
    scene.controls = [("drag", "orbit"), ("middle drag", "pan"), ("wheel", "zoom")]
    return scene
