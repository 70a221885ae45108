"""Characters on Panda3D, with the walking panda that comes in its package."""

from direct.actor.Actor import Actor
from direct.showbase.ShowBase import ShowBase
from panda3d import core

from ..workloads import DT, harness
from ..workloads.characters import FRAMES


def characters(n: int) -> harness.Result:
    core.load_prc_file_data("", "audio-library-name null")
    base = ShowBase(windowType="none")
    clock = core.ClockObject.get_global_clock()
    clock.set_mode(core.ClockObject.M_non_real_time)
    clock.set_dt(DT)

    actors = [Actor("models/panda-model", {"walk": "models/panda-walk4"}) for _ in range(n)]
    for index, actor in enumerate(actors):
        actor.reparent_to(base.render)
        actor.setBlend(frameBlend=True)
        actor.pose("walk", index % actor.getNumFrames("walk"))
        actor.loop("walk", restart=False)
    nodes = [actor.find("**/+Character").node() for actor in actors]

    def frame(_: int) -> None:
        clock.tick()
        for node in nodes:
            node.update()

    joints = [joint for joint in actors[0].getJoints() if isinstance(joint, core.CharacterJoint)]
    before = [core.Mat4(joint.get_transform()) for joint in joints]
    result = harness.time_frames(frame, frames=FRAMES)
    moved = sum(joint.get_transform() != matrix for joint, matrix in zip(joints, before, strict=True))
    return result | {"joints": len(joints), "joints_moved": moved}


if __name__ == "__main__":
    harness.main("Panda3D", core.PandaSystem.get_version_string(), characters)
