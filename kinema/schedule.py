"""The whole wiring of a world: its systems in the order in which they run, its hooks and its resources."""

from .components.animation.ik import IKLimit, note_rest
from .components.particles.emitter import ParticleEmitter, close_pool, open_pool
from .components.physics.character import CharacterController
from .components.physics.joint import Joint
from .components.physics.settings import Physics
from .components.physics.spring import Spring
from .components.render.camera import ArcballCamera, OrbitCamera
from .components.render.environment import Rendering, Sky
from .components.render.follow_camera import FollowCamera
from .engine.ecs.registry import Hook
from .engine.ecs.world import World
from .engine.physics.soft.contacts import ColliderPoses
from .engine.physics.state import PhysicsState
from .systems import scenes, timers, transform
from .systems.animation import bones, clips, ik, paths
from .systems.particles import drawing, simulation
from .systems.physics import character, collision, dragging, joints, rigid_bodies, soft_bodies, springs
from .systems.render import camera_controls, debug_draw, follow_camera, lighting, passes
from .systems.ui import handles, hud

DEFAULT_SCHEDULE = {
    "input": [handles.drag_handles],
    "fixed": [
        springs.watch_springs,
        rigid_bodies.prepare_bodies,
        springs.integrate_springs,
        collision.broad_phase,
        collision.narrow_phase,
        collision.sleep_islands,
        rigid_bodies.solve_bodies,
        collision.report_collisions,
        springs.calm_springs,
        character.move_characters,
        soft_bodies.move_soft_bodies,
        timers.tick_timers,
    ],
    "update": [paths.follow_paths],
    "late": [
        clips.play_clips,
        ik.solve_chains,
        camera_controls.steer_cameras,
        follow_camera.follow_targets,
        transform.propagate_transforms,
        simulation.move_particles,
    ],
    "render": [
        passes.interpolate_bodies,
        drawing.list_particles,
        debug_draw.draw_debug,
        bones.draw_bones,
        passes.cull_and_sort,
        hud.list_hud,
        lighting.prepare_lights,
        passes.draw_shadows,
        passes.draw_textures,
        passes.draw_opaque,
        passes.draw_transparent,
        passes.finish_picture,
    ],
}

RESOURCES = (Physics, Sky, Rendering, PhysicsState)

ON_ADD: dict[type, Hook] = {
    OrbitCamera: camera_controls.aim_orbit_camera,
    ArcballCamera: camera_controls.aim_orbit_camera,
    FollowCamera: follow_camera.aim_follow_camera,
    CharacterController: character.equip_character,
    Joint: joints.attach_joint,
    Spring: springs.measure_spring,
    ParticleEmitter: open_pool,
    IKLimit: note_rest,
}

ON_REMOVE: dict[type, Hook] = {
    CharacterController: character.halt_character,
    Joint: joints.release_joint,
    Spring: springs.release_spring,
    ParticleEmitter: close_pool,
}

ABOUT_ENTITIES = (
    ColliderPoses,
    ik.IKLog,
    handles.HeldHandle,
    dragging.HeldBody,
    dragging.SoftDrag,
    camera_controls.DraggedCamera,
)
"""The resources that systems add as they need them, and that name entities."""


def wire(world: World) -> None:
    for resource in RESOURCES:
        world.add_resource(resource())
    for kind, hook in ON_ADD.items():
        world.on_add(kind, hook)
    for kind, hook in ON_REMOVE.items():
        world.on_remove(kind, hook)
    world.registry.hooks.cleared.append(forget_entities)
    for stage, systems in DEFAULT_SCHEDULE.items():
        # The input and late stages run even while the world is paused, so that handles and cameras can still move.
        for entry in [world.add_system(system, stage, when_paused=stage in ("input", "late")) for system in systems]:
            entry.built_in = True


def wire_scenes(world: World) -> None:
    """A world gains this with its first scene. It runs ahead of the late stage, so a new scene is drawn whole."""
    world.add_system(scenes.switch_scenes, "late", when_paused=True)
    world.add_resource(scenes.SceneState())


def forget_entities(world: World) -> None:
    """After `esper.clear_database`, new entities get the ids of the old ones, and must inherit nothing from them."""
    world.add_resource(PhysicsState())
    for resource in filter(world.has_resource, ABOUT_ENTITIES):
        world.remove_resource(resource)
    scenes.forget_outsiders(world)
