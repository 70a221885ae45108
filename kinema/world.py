"""The world that users make: the ECS core with every built-in system."""

from __future__ import annotations

import difflib
import math
from collections.abc import Iterable

from pyglm import glm

from .components.fields import ALL_LAYERS
from .components.physics.collider import Collider
from .components.physics.rigid_body import body_of
from .components.physics.settings import Physics
from .components.render.environment import Rendering, Sky
from .components.transform import Transform
from .engine.core.checks import VectorLike
from .engine.core.color import ColorLike
from .engine.ecs import world as core
from .engine.ecs.schedule import Condition, System, SystemKey, SystemLike, both
from .engine.render.frame import RenderStats
from .schedule import wire, wire_scenes
from .systems.physics import conserved, queries
from .systems.physics.queries import Filter, Hit, Ray
from .systems.render import cameras
from .systems.render.debug_draw import Debug
from .systems.scenes import Scenes
from .systems.transform import reparent_in_place
from .systems.ui.panel import Panel

_SETTABLE = {name: name for name in ("background", "gravity", "fixed_dt", "time_scale")} | {"paused": "time_scale = 0"}


class World(core.World):
    """Entities, resources and systems. It needs no window and no OpenGL."""

    tree_requires = (Transform,)

    def __init__(self, seed: int = 0, gravity: VectorLike = (0, -9.81, 0), fixed_dt: float = 1 / 60) -> None:
        super().__init__(seed, fixed_dt)
        self._scenes = Scenes(self, wire_scenes)
        wire(self)
        self.gravity = gravity
        self._attributes_checked = len(vars(self)) + 1

    @property
    def physics(self) -> Physics:
        return self.resource(Physics)

    @property
    def sky(self) -> Sky:
        return self.resource(Sky)

    @property
    def rendering(self) -> Rendering:
        return self.resource(Rendering)

    @property
    def gravity(self) -> glm.vec3:
        return self.physics.gravity

    @gravity.setter
    def gravity(self, gravity: VectorLike) -> None:
        self.physics.gravity = gravity

    @property
    def background(self) -> glm.vec3:
        return self.sky.background

    @background.setter
    def background(self, color: ColorLike) -> None:
        self.sky.background = color

    @property
    def stats(self) -> RenderStats:
        return self.cache(RenderStats)

    @property
    def debug(self) -> Debug:
        """Lines, shapes and labels in one call each, and switches that show what the physics sees."""
        return self.cache(Debug).of(self)

    @property
    def panel(self) -> Panel:
        """Live numbers, plots and buttons for the window, in one call each."""
        return self.cache(Panel).of(self)

    @property
    def scenes(self) -> Scenes:
        """The parts of a game, such as its title and its levels, of which one plays at a time."""
        return self._scenes

    def add_system(
        self,
        system: SystemLike,
        stage: str = "update",
        before: SystemKey | None = None,
        after: SystemKey | None = None,
        *,
        name: str | None = None,
        when_paused: bool = False,
        condition: Condition | None = None,
        scene: str | Iterable[str] | None = None,
    ) -> System:
        """Run a function `(world, dt)` or an `esper.Processor`, always or only under a `condition` or in a `scene`."""
        self.scenes.refuse_additions("a system")
        condition = both(None if scene is None else self.scenes.condition(scene), condition)
        return super().add_system(system, stage, before, after, name=name, when_paused=when_paused, condition=condition)

    def advance(self, dt: float, *, paused: bool = False) -> None:
        self._refuse_misspellings()
        super().advance(dt, paused=paused)

    def _refuse_misspellings(self) -> None:
        """Checked once a frame, since a `__setattr__` would slow down every system."""
        if len(vars(self)) != self._attributes_checked:
            for name in vars(self):
                for close in difflib.get_close_matches(name, _SETTABLE, n=1, cutoff=0.8):
                    meant = _SETTABLE[close]
                    raise AttributeError(f"world.{name} was set, which has no effect; did you mean world.{meant}?")
            self._attributes_checked = len(vars(self))

    def energy(self) -> conserved.Energy:
        """The kinetic, gravitational and elastic energy of all dynamic bodies, springs and soft bodies."""
        return conserved.energy(self)

    def momentum(self) -> conserved.Momentum:
        """The linear momentum, and the angular momentum about the origin."""
        return conserved.momentum(self)

    def set_parent(self, entity: int, parent: int | None, *, keep_world: bool = False) -> None:
        """Attach an entity to another, or with `None` detach it.

        Its Transform stays as it is, unless `keep_world` rewrites it so that the entity does not move.
        """
        if keep_world:
            reparent_in_place(self, entity, parent)
        else:
            super().set_parent(entity, parent)

    def body_of(self, entity: int) -> int | None:
        """The entity whose RigidBody a collider belongs to: its own, or its nearest ancestor that has one."""
        return body_of(self, entity)

    def raycast(
        self,
        origin: VectorLike,
        direction: VectorLike,
        max_distance: float = math.inf,
        ignore: int | Iterable[int] = (),
        *,
        mask: int = ALL_LAYERS,
        triggers: bool = False,
    ) -> Hit | None:
        """The first collider along a ray. One that the ray starts inside is not hit."""
        return queries.cast(self, origin, direction, 0, max_distance, Filter(ignore, mask, triggers))

    def sphere_cast(
        self,
        origin: VectorLike,
        direction: VectorLike,
        radius: float,
        max_distance: float = math.inf,
        ignore: int | Iterable[int] = (),
        *,
        mask: int = ALL_LAYERS,
        triggers: bool = False,
    ) -> Hit | None:
        """The first collider that a moving ball would touch. `distance` is how far its centre goes."""
        return queries.cast(self, origin, direction, radius, max_distance, Filter(ignore, mask, triggers))

    def overlap(
        self,
        collider: Collider,
        where: Transform | VectorLike = (0, 0, 0),
        ignore: int | Iterable[int] = (),
        *,
        mask: int = ALL_LAYERS,
        triggers: bool = False,
    ) -> list[int]:
        """The entities whose colliders overlap a shape, such as `km.Collider.sphere(2)`, oldest first."""
        transform = where if isinstance(where, Transform) else Transform(where)
        return queries.overlap(self, collider, transform, Filter(ignore, mask, triggers))

    def mouse_ray(self, pixel: VectorLike | glm.vec2 | None = None) -> Ray:
        """The ray from the camera through the pointer, or through another pixel of the window."""
        return queries.pixel_ray(self, pixel)

    def pixel_of(self, point: VectorLike, camera: int | None = None) -> glm.vec2 | None:
        """Where a camera, by default the main one, shows a point in the window. None if it lies behind."""
        pixel = cameras.pixel_at(self, point, cameras.chosen_camera(self, camera))
        return None if pixel is None else glm.vec2(*pixel)

    def view_matrix(self, camera: int | None = None) -> glm.mat4:
        """From the world to the space of a camera, by default the main one."""
        return glm.mat4(*cameras.current_view(self, cameras.chosen_camera(self, camera)).view_matrix.T.flat)

    def projection_matrix(self, camera: int | None = None) -> glm.mat4:
        """From a camera's space to clip space, where it sees x, y and z from −w to w."""
        return glm.mat4(*cameras.current_view(self, cameras.chosen_camera(self, camera)).projection.T.flat)

    def in_view(self, camera: int | None = None) -> list[int]:
        """The entities whose meshes a camera draws, oldest first. It culls all the others."""
        return cameras.entities_in_view(self, cameras.chosen_camera(self, camera))

    def pick(self, pixel: VectorLike | glm.vec2 | None = None) -> Hit | None:
        """The mesh under the pointer, or under another pixel. It needs no collider."""
        return queries.pick(self, pixel)
