"""What run.py measures: each workload, its size, and the peer that it runs beside."""

from typing import NamedTuple


class Peer(NamedTuple):
    name: str
    script: str
    """A module of peers/."""
    packages: tuple[str, ...]
    """As pip names them. Every peer needs numpy too."""
    variants: tuple[str, ...] = ("",)
    """Options to run it with. The fastest counts."""


class Comparison(NamedTuple):
    workload: str
    """A function's name, its size, and any options. Kinema's script and the peer's are given the same."""
    script: str
    """A module of kinema_side/."""
    peer: Peer | None = None
    quality: tuple[str, ...] = ()
    """The figures to show beside the time."""

    @property
    def name(self) -> str:
        return self.workload.split()[0]


ESPER = Peer("esper and PyGLM", "esper_peer", ("esper", "pyglm"))
NUMPY = Peer("numpy", "numpy_peer", ())
OPENGL = Peer("One bare instanced call", "pyopengl_peer", ("PyOpenGL", "pyglm"))
BARE_START = Peer("Bare imports and a context", "pyopengl_peer", ("PyOpenGL", "pyglm", "esper"))
PANDA3D = Peer("Panda3D", "panda3d_peer", ("panda3d",))
PYBULLET = Peer("PyBullet", "pybullet_peer", ("pybullet",))
# A second thread can cost a small scene more than it saves.
RAPIER = Peer("Rapier", "rapier_peer", ("rapier3d",), ("threads=1", "threads=2"))
TRIMESH = Peer("trimesh", "trimesh_peer", ("trimesh",))

SPHERE_QUALITY = ("mean_penetration_mm", "max_penetration_mm", "mean_move_last_s_mm", "escaped")
TRACER_QUALITY = ("triangles", "tenfold_ms", "tenfold_ratio", "first_ms", "tenfold_first_ms")

COMPARISONS = [
    Comparison("hierarchy 10000", "hierarchy", ESPER, ("leaf_y",)),
    Comparison("hierarchy 100000", "hierarchy", ESPER, ("leaf_y",)),
    Comparison("cubes 10000", "cubes", OPENGL, ("coverage", "draw_calls")),
    Comparison("spheres 1000", "rigid", RAPIER, SPHERE_QUALITY),
    Comparison("spheres 10000", "rigid", RAPIER, SPHERE_QUALITY),
    Comparison("pyramid 210", "rigid", RAPIER, ("top_drift_mm", "top_sideways_mm")),
    Comparison("pile 1000", "rigid", RAPIER, ("mean_move_last_s_mm", "escaped")),
    Comparison("cloth 64", "cloth", NUMPY, ("mean_stretch_pct", "max_stretch_pct", "lowest_z")),
    Comparison("particles 1000000", "particles", NUMPY, ("alive",)),
    Comparison("characters 100", "characters", PANDA3D, ("joints", "joints_moved")),
    Comparison("ik 10", "ik", PYBULLET, ("success_rate",)),
    Comparison("asleep 1000", "rigid", quality=("awake_ms", "share", "sleeping")),
    Comparison("churn 100000", "churn", quality=("calm_ms", "added", "bytes_each")),
    Comparison("churn 100000 listed=true", "churn", quality=("calm_ms", "added")),
    Comparison("raytrace 7", "raytrace", quality=TRACER_QUALITY),
    Comparison("timing 200", "tools", quality=("share_of_60_hz",)),
    Comparison("inspector 100000", "tools", quality=("max_ms", "search_ms")),
    Comparison("startup 5", "startup", BARE_START),
    Comparison("startup 5 demo=sandbox", "startup", BARE_START),
    Comparison("startup 5 demo=platformer", "startup", BARE_START),
]
OBJ = Comparison("obj 1000000", "obj", TRIMESH)
"""It has a table of its own, from obj_loading.py."""
