"""A world's systems and hooks. Snapshots leave them out, but a scene may change them as it plays."""

from .world import World


class Wiring:
    def __init__(self, world: World) -> None:
        schedule = world.systems
        self._stages, self._raw, self._adopted = dict(schedule._stages), list(schedule._raw), schedule._adopted
        self._systems = [(system, system.enabled, system.built_in, system.source) for system in schedule]
        hooks = world._add_hooks, world._remove_hooks
        self._hooks = [{kind: tuple(listed) for kind, listed in each.items()} for each in hooks]

    def restore(self, world: World) -> None:
        schedule = world.systems
        schedule._stages, schedule._raw[:], schedule._adopted = dict(self._stages), self._raw, self._adopted
        for system, enabled, built_in, source in self._systems:
            system.enabled, system.built_in = enabled, built_in
            if system.source is not source:
                system.use(source)
        hooks = ({kind: list(listed) for kind, listed in each.items()} for each in self._hooks)
        world._add_hooks, world._remove_hooks = hooks
