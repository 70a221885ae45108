"""The built-in systems, in the order in which they run."""

from .engine.ecs.world import World
from .systems import (
    animation,
    bones,
    contacts,
    debug_drawing,
    following,
    handles,
    hud,
    ik,
    lighting,
    particle_drawing,
    particles,
    path_following,
    rendering,
    rigid_bodies,
    soft_bodies,
    springs,
    steering,
    timers,
    transforms,
    walking,
)

DEFAULT_SCHEDULE = {
    "input": [handles.drag_handles],
    "fixed": [
        springs.watch_springs,
        rigid_bodies.prepare_bodies,
        springs.integrate_springs,
        contacts.broad_phase,
        contacts.narrow_phase,
        contacts.sleep_islands,
        rigid_bodies.solve_bodies,
        contacts.report_collisions,
        springs.calm_springs,
        walking.move_characters,
        soft_bodies.move_soft_bodies,
        timers.tick_timers,
    ],
    "update": [path_following.follow_paths],
    "late": [
        animation.play_clips,
        ik.solve_chains,
        steering.steer_cameras,
        following.follow_targets,
        transforms.propagate_transforms,
        particles.move_particles,
    ],
    "render": [
        rendering.interpolate_bodies,
        particle_drawing.list_particles,
        debug_drawing.draw_debug,
        bones.draw_bones,
        rendering.cull_and_sort,
        hud.list_hud,
        lighting.prepare_lights,
        rendering.draw_shadows,
        rendering.draw_textures,
        rendering.draw_opaque,
        rendering.draw_transparent,
        rendering.finish_picture,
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
