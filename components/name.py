"""What an entity is called."""

from dataclasses import dataclass

from ..engine.core import checks
from ..engine.core.errors import unknown
from ..engine.ecs.world import World


@dataclass(frozen=True)
class Name:
    """Each named node of a spawned model has one. Names need not be unique."""

    text: str

    def __post_init__(self) -> None:
        if not isinstance(self.text, str):
            raise checks.refuse("Name.text", "a string", self.text)


def find(world: World, name: str, under: int | None = None) -> int:
    """The oldest entity with this Name, in the whole world or among the descendants of `under`."""
    if under is None:
        named = [(entity, held.text) for entity, (held,) in world.query(Name)]
    else:
        family = [entity for child in world.children(under) for entity in world.slots.family(child)]
        named = [(entity, world.get(entity, Name).text) for entity in sorted(family) if world.has(entity, Name)]
    for entity, text in named:
        if text == name:
            return entity
    raise ValueError(unknown("entity", name, dict.fromkeys(text for _, text in named)))
