r"""# Skinning

Each vertex of a skin has a weight for each bone: here blue for the upper arm, and orange for the
forearm. Rigid skinning follows only the heaviest bone, and kinks.

Linear blending moves the vertex by each bone's matrix, and takes the weighted mean:

$$ p' = \sum_i w_i\, M_i\, p, \qquad \sum_i w_i = 1 $$

The mean of two points on a circle lies inside it. So where the weights are equal, a turn by θ
thins the arm to cos(θ/2) of its radius.

Dual quaternions blend the motions and not the points. The result is again a rigid motion, so a twist
keeps its radius, though a sharp bend bulges.

Try:
    - Twist by 180°. The linear skin collapses to a point, like a sweet wrapper.
    - Narrow the blend, and all three kink as the rigid skin does.

Controls:
    drag: orbit
"""

import math
from dataclasses import dataclass

import numpy as np

import kinema as km

METHODS = {"rigid": "#f06292", "linear": "#fff176", "dual_quaternion": "#81c784"}
BONE_COLORS = ("#4fc3f7", "#ffb854")
AXES = {"bend": (0, 0, 1), "twist": (1, 0, 0)}
RADIUS, BONE, SIDES = 0.36, 1.3, 20
ALONG = np.linspace(-BONE, BONE, 33)
"""Where each ring of vertices lies. The elbow is at 0."""


@dataclass
class Settings:
    bend: float = km.setting(100.0, 0, 140, live=True, label="bend θ", help="Degrees")
    twist: float = km.setting(160.0, 0, 180, live=True, label="twist θ", help="Degrees")
    blend: float = km.setting(1.4, 0.05, 2.4, live=True, help="The length over which the weights change")
    swing: bool = km.setting(True, live=True, help="Straighten the arms now and then")
    plot: str = km.setting("twist", choices=tuple(AXES), live=True)


@dataclass
class Arm:
    motion: str
    elbow: int
    blend: float = 0.0


def forearm_weights(blend: float) -> np.ndarray:
    share = np.clip(ALONG / blend + 0.5, 0, 1)
    return share * share * (3 - 2 * share)


def skin(blend: float) -> km.Mesh:
    """A tube of rings along X, with stripes that show how it twists."""
    x, angle = (grid.ravel() for grid in np.meshgrid(ALONG, np.arange(SIDES) * math.tau / SIDES, indexing="ij"))
    normals = np.stack([0 * x, np.cos(angle), np.sin(angle)], 1)
    here = np.arange(len(x) - SIDES)
    beside = here - here % SIDES + (here + 1) % SIDES
    triangles = np.stack([here, beside, beside + SIDES, here, beside + SIDES, here + SIDES], 1).reshape(-1, 3)
    weight = forearm_weights(blend).repeat(SIDES)
    colors = km.gradient(BONE_COLORS, weight) * np.where(np.arange(len(x)) % 4, 1, 0.6)[:, None]
    tube = km.Mesh(RADIUS * normals + np.outer(x, (1, 0, 0)), triangles, normals, colors=colors)
    return tube.with_weights(np.tile((0, 1), (len(x), 1)), np.stack([1 - weight, weight], 1))


def setup(world: km.World, settings: Settings) -> None:
    world.background, world.sky.ambient = "#1b2130", 0.55
    world.spawn(km.Transform((0, 1.2, 16)), km.Camera(21), km.OrbitCamera())
    world.spawn(km.Transform.looking_at((-1, 2, 3), (0, 0, 0)), km.DirectionalLight(intensity=0.75, shadows=False))
    paint, joints = km.Material("white", "gouraud", double_sided=True), [(-BONE, 0, 0), (0, 0, 0), (BONE, 0, 0)]
    for (method, color), x in zip(METHODS.items(), (-3.2, 0, 3.2), strict=True):
        world.debug.label(method.replace("_", " ").capitalize(), (x, 2.5, 0), color, size=20)
        for motion, place in (("bend", (x + 0.3, 0.5, 0)), ("twist", (x, -1.7, 0))):
            root = km.Skeleton.spawn(world, ["shoulder", "elbow", "wrist"], None, joints, km.Transform(place))
            skeleton = world.get(root, km.Skeleton)
            skeleton.show_bones = motion == "bend"
            arm = Arm(motion, skeleton.joint("elbow"), settings.blend)
            world.spawn(skin(arm.blend), paint, km.Skin(root, method), arm, parent=root)
    world.add_system(flex, when_paused=True)


def flex(world: km.World, dt: float) -> None:
    settings, radii = world.resource(Settings), {}
    share = 1 - math.sin(0.5 * world.time) ** 6 if settings.swing else 1
    angles = {"bend": share * settings.bend, "twist": share * settings.twist}
    for entity, (arm, binding) in list(world.query(Arm, km.Skin)):
        if arm.blend != settings.blend:
            arm.blend = settings.blend
            world.add(entity, skin(arm.blend))
        world.get(arm.elbow, km.Transform).rotation = km.axis_angle(AXES[arm.motion], math.radians(angles[arm.motion]))
        if arm.motion == settings.plot:
            radii[binding.method] = ring_radii(world, entity)
    world.debug.label(f"bent by {angles['bend']:.0f}°", (0, -0.4, 0), "#c5cbe0")
    world.debug.label(f"twisted by {angles['twist']:.0f}°", (0, -2.55, 0), "#c5cbe0")
    show_numbers(world, settings, radii, angles[settings.plot])


def ring_radii(world: km.World, arm: int) -> np.ndarray:
    """Of each ring of the posed skin where it is narrowest, as a share of the radius at rest."""
    rings = km.posed_mesh(world, arm).positions.reshape(len(ALONG), SIDES, 3)
    distances = np.linalg.norm(rings - rings.mean(axis=1, keepdims=True), axis=2)
    return np.array(distances.min(axis=1) / RADIUS)


def show_numbers(world: km.World, settings: Settings, radii: dict[str, np.ndarray], angle: float) -> None:
    panel, weight, along = world.panel, forearm_weights(settings.blend), "distance from the elbow"
    weights = {"upper arm": (ALONG, 1 - weight), "forearm": (ALONG, weight)}
    panel.plot("Weights", weights, x_label=along, y_range=(-0.05, 1.05), colors=BONE_COLORS)
    curves, colors = {f"_{method}": (ALONG, radii[method]) for method in METHODS}, list(METHODS.values())
    panel.plot(f"Radius in the {settings.plot}", curves, x_label=along, y_range=(0, 1.1), colors=colors, width=1.3)
    panel.section("Radius at the elbow")
    for method, color in METHODS.items():
        panel.value(method.replace("_", " "), radii[method][len(ALONG) // 2], color=color)
    panel.value("cos(θ/2)", math.cos(math.radians(angle) / 2))


if __name__ == "__main__":
    km.run(setup)
