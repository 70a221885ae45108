"""How long an installed Kinema takes to its first frame."""

import kinema as km

from ..workloads import harness
from ..workloads import startup as workload

CUBE = f"""
import kinema as km
world = km.World()
world.spawn(km.Mesh.cube(), km.Material("tomato"))
km.render(world, {workload.SIZE})
"""
DEMO = f"""
import kinema as km
world = km.build({{!r}})
world.step()
km.render(world, {workload.SIZE})
"""


def startup(runs: int, demo: str = "", site: str = "") -> harness.Result:
    """One lit cube, or a demo. `site` is the folder that Kinema is installed in, if not this environment."""
    return workload.run(DEMO.format(demo) if demo else CUBE, runs, PYTHONPATH=site)


if __name__ == "__main__":
    harness.main("Kinema", km.__version__, startup)
