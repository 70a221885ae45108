r"""# UV mapping

Each vertex has a place (u, v) in the texture. A projection works it out from the position, as if
the picture were printed on a simple shape around the mesh. For a cylinder of height h:

$$ u = \frac{1}{2} + \frac{\mathrm{atan2}(x, z)}{2\pi} \qquad v = \frac{1}{2} + \frac{y}{h} $$

The squares smear wherever the mesh does not run parallel to that shape, and two parts of the mesh
may land on the same texels.

Unwrapping cuts the mesh into charts, flattens them and packs them into an atlas. Each triangle gets
texels of its own, at the price of seams.

Try:
    - Give the cylinder the cylindrical mapping. Where do its caps lie in the texture?
    - Every projection uses texels twice on the torus. Unwrap it, and none are shared.

Controls:
    point: find a spot of the mesh in the texture
    drag: orbit
"""

import math
from dataclasses import dataclass, replace

import numpy as np

import kinema as km

FORMULAS = {
    "planar": r"(u, v) \sim (x, y)",
    "cylindrical": r"(u, v) \sim (\mathrm{atan2}(x, z),\ y)",
    "spherical": r"(u, v) \sim (\mathrm{atan2}(x, z),\ \arcsin(y / r))",
    "cube": r"(u, v) \sim (x, y),\ (z, y)\ \mathrm{or}\ (x, z)",
    "unwrapped": r"\min \int |\nabla v - n \times \nabla u|^2\, dA",
}
PROJECTIONS = tuple(FORMULAS)[:4]
SHEET = np.array([100, 0, 0])  # Where the flat texture hangs, out of the first camera's sight.


@dataclass
class Settings:
    shape: str = km.setting("sphere", choices=("sphere", "cube", "cylinder", "torus"))
    mapping: str = km.setting("cylindrical", choices=tuple(FORMULAS), live=True)
    tilt: float = km.setting(0.0, 0, 90, live=True, when={"mapping": PROJECTIONS}, help="Of the projection, in degrees")
    triangles: bool = km.setting(True, live=True, help="Show where they lie in the texture")


@dataclass
class Model:
    plain: km.Mesh
    mapped_for: Settings | None = None


def setup(world: km.World, settings: Settings) -> None:
    world.background, world.sky.ambient = "#1b2130", 0.5
    world.spawn(km.Transform((2.3, 2.4, 5)), km.Camera(38, far=40, viewport=(0, 0, 0.54, 1)), km.OrbitCamera())
    world.spawn(km.Transform(np.add(SHEET, (0.5, 0.5, 2))), km.Camera.orthographic(1.56, viewport=(0.54, 0, 0.46, 1)))
    row, column = np.indices((12, 12))
    colors = km.gradient(("#4fc3f7", "#81c784", "#ffb854", "#f06292", "#b39ddb"), column / 11)
    colors *= (np.where((row + column) % 2, 0.55, 1) * (1 - row / 30))[..., None]
    texture = km.Texture(colors.repeat(32, 0).repeat(32, 1), filter="linear")
    paint = km.Material("white", "phong", texture=texture, specular="#333", casts_shadow=False)
    world.spawn(km.Name("model"), Model(shaped(settings.shape)), paint)
    sheet = km.Material("#cccccc", "unlit", texture=texture, casts_shadow=False)
    world.spawn(km.Transform(np.add(SHEET, (0.5, 0.5, -0.01))), km.Mesh.quad(), sheet)
    for name, tip, beside in (("u", (1.07, 0, 0), (1.04, -0.06, 0)), ("v", (0, 1.07, 0), (-0.05, 1.05, 0))):
        world.debug.line(SHEET, SHEET + tip, "#f4f6fb")
        world.debug.label(name, SHEET + beside, size=18)
    world.debug.label("the mesh, laid out in the texture", np.add(SHEET, (0.5, -0.14, 0)), "#b8c0d6")
    world.add_system(show, when_paused=True)


def shaped(shape: str) -> km.Mesh:
    """All but the torus are a finely divided cube, pressed into shape."""
    if shape == "torus":
        return km.Mesh.parametric(torus, (0, math.tau), (0, math.tau), (32, 12))
    face = km.Mesh.parametric(lambda u, v: (u, v, 1 + 0 * u), (-1, 1), (-1, 1), 8)
    points = np.vstack([np.roll(face.positions * (side, 1, side), k, axis=1) for side in (1, -1) for k in range(3)])
    rounded = {"sphere": [0, 1, 2], "cylinder": [0, 2], "cube": [0]}[shape]
    part = points[:, rounded]
    points[:, rounded] *= (abs(part).max(axis=1) / np.linalg.norm(part, axis=1).clip(1e-9))[:, None]
    indices = np.vstack([face.indices + k * len(face.positions) for k in range(6)])
    return km.Mesh(points * {"sphere": 1, "cylinder": 0.8, "cube": 0.7}[shape], indices).welded().with_normals()


def torus(u: np.ndarray, v: np.ndarray) -> tuple[np.ndarray, ...]:
    reach = 0.75 + 0.35 * np.cos(v)
    return reach * np.sin(u), 0.35 * np.sin(v), reach * np.cos(u)


def show(world: km.World, dt: float) -> None:
    settings, model, entity = world.resource(Settings), world.single(Model), km.find(world, "model")
    tilt = km.axis_angle((1, 0, 0), -math.radians(settings.tilt))
    if model.mapped_for != settings:
        model.mapped_for = replace(settings)
        axis = km.rotations.rotate(tilt, (0, 0, 1) if settings.mapping == "planar" else (0, 1, 0))
        unwrap = settings.mapping == "unwrapped"
        world.add(entity, model.plain.unwrapped() if unwrap else model.plain.with_uvs(settings.mapping, axis))
    mesh = world.get(entity, km.Mesh)
    uvs = np.asarray(mesh.uvs)[mesh.indices]
    if settings.triangles:
        flat = SHEET + np.pad(uvs, ((0, 0), (0, 0), (0, 1)))
        world.debug.lines(flat.reshape(-1, 3), np.roll(flat, 1, axis=1).reshape(-1, 3), "#dde2ee", width=1)
    for outline in projector(settings.mapping):
        world.debug.path(km.rotations.rotate(tilt, outline), "#8892ad", width=1.5)

    world.panel.section(f"{settings.mapping.capitalize()} mapping", width=1.4)
    world.panel.formula(FORMULAS[settings.mapping])
    # Until the pointer takes over, a ray sweeps over the front of the mesh.
    angle = 0.4 + 0.9 * math.sin(0.5 * world.time + 0.6)
    start = np.array([3 * math.sin(angle), 1.5, 3 * math.cos(angle)])
    pointed = world.pick()
    hit = pointed if pointed and pointed.entity == entity else mesh.raycast(start, -start * (1, 1.2, 1))
    if hit and hit.uv is not None:
        world.debug.arrow(hit.point + 0.5 * hit.normal, hit.point, "#fff176", width=3)
        for color, width in (("#1b2130", 17), ("#fff176", 12)):
            world.debug.points(np.add(SHEET, (*hit.uv, 0)), color, width=width, on_top=True)
        world.panel.value("(x, y, z)", hit.point, color="#fff176")
        world.panel.value("(u, v)", hit.uv, color="#fff176")
    show_distortion(world, mesh.positions[mesh.indices], uvs)


def projector(mapping: str) -> list[np.ndarray]:
    """The outline of the shape that the picture is printed on."""
    angles = np.linspace(0, math.tau, 49)
    circle = 1.2 * np.stack([np.cos(angles), 0 * angles, np.sin(angles)], 1)
    square = 1.1 * np.array([(1, 0, 1), (1, 0, -1), (-1, 0, -1), (-1, 0, 1), (1, 0, 1)])
    if mapping == "planar":
        return [square[:, (0, 2, 1)] - (0, 0, 1.2)]
    if mapping == "spherical":
        return [np.roll(circle, k, axis=1) for k in range(3)]
    rim, ends = circle if mapping == "cylindrical" else square, np.array([(0, -1.1, 0), (0, 1.1, 0)])
    return [] if mapping == "unwrapped" else [*(rim + ends[:, None]), *(rim[:: len(rim) // 4, None] + ends)]


def show_distortion(world: km.World, corners: np.ndarray, uvs: np.ndarray) -> None:
    """The singular values of a triangle's map into the texture are its greatest and least stretch."""
    sides, uv_sides = corners[:, 1:] - corners[:, :1], uvs[:, 1:] - uvs[:, :1]
    in_own_plane = np.linalg.cholesky(sides @ sides.transpose(0, 2, 1))
    most, least = np.linalg.svd(np.linalg.solve(in_own_plane, uv_sides), compute_uv=False).T
    areas, squareness = np.linalg.det(in_own_plane) / 2, least / most.clip(1e-9)
    shares, bounds = np.histogram(squareness, 10, (0, 1), weights=100 * areas / areas.sum())
    bars = {"_": (bounds.repeat(2), np.pad(shares.repeat(2), 1))}
    world.panel.plot("Squareness of the texels", bars, x_label="short side / long side", y_label="% of the mesh")
    world.panel.section("Whole mesh")
    world.panel.value("mean squareness", np.average(squareness, weights=areas))
    world.panel.value("area in the texture", areas @ (most * least))
    world.panel.text("An area above 1 means that some texels are used twice.", "#8892ad")


if __name__ == "__main__":
    km.run(setup)
