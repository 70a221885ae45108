"""The built-in systems, in the order in which they run."""

from .engine.ecs.world import World
from .systems import timers, transform
from .systems.animation import bones, clips, ik, paths
from .systems.particles import drawing, simulation
from .systems.physics import character, collision, rigid_bodies, soft_bodies, springs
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


def add_default_systems(world: World) -> None:
    """The input and late stages run even while the world is paused, so that handles and cameras can still move."""
    added = [
        world.add_system(system, stage, when_paused=stage in ("input", "late"))
        for stage, systems in DEFAULT_SCHEDULE.items()
        for system in systems
    ]
    for entry in added:
        entry.built_in = True
