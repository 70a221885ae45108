"""A scene graph of esper entities that hold PyGLM objects."""

import math
from importlib.metadata import version

import esper
from pyglm import glm

from ..workloads import harness
from ..workloads import hierarchy as workload


class Transform:
    __slots__ = ("parent", "position", "rotation", "scale", "world")

    def __init__(self, parent: "Transform | None" = None, position: tuple[float, float, float] = (0, 0, 0)) -> None:
        self.parent, self.world = parent, glm.mat4()
        self.position, self.rotation, self.scale = glm.vec3(position), glm.quat(), glm.vec3(1)


def hierarchy(n: int) -> harness.Result:
    # The root has a parent that is no entity, so that the loop needs no test.
    nodes: list[Transform] = []
    for index in range(n):
        nodes.append(Transform(nodes[workload.parent_of(index)], workload.OFFSET) if index else Transform(Transform()))
        esper.create_entity(nodes[index])
    parents_first = sorted(esper.get_component(Transform))
    up, twist = glm.vec3(0, 0, 1), math.radians(workload.TWIST)
    angle_axis, translate, scale, mat4_cast = glm.angleAxis, glm.translate, glm.scale, glm.mat4_cast

    def frame(index: int) -> None:
        angle = math.radians(index) - twist  # Entities count from 1.
        for entity, node in esper.get_component(Transform):
            node.rotation = angle_axis(angle + entity * twist, up)
        for _, node in parents_first:
            node.world = scale(translate(node.parent.world, node.position) * mat4_cast(node.rotation), node.scale)

    return workload.run(frame, lambda: nodes[-1].world[3].y)


if __name__ == "__main__":
    harness.main("esper and PyGLM", f"{version('esper')} and {version('pyglm')}", hierarchy)
