"""A second world with the state, the systems and the hooks of the first.

Systems often close over handles and batches. In the clone, those must lead to the clone's own.
"""

from __future__ import annotations

import copy
import sys
from collections import deque
from collections.abc import Iterable
from contextlib import suppress
from functools import partial
from types import CellType, CodeType, FunctionType, GeneratorType, MethodType, ModuleType
from typing import TYPE_CHECKING, Any

import esper

from ..core.asset import Asset
from .batch import Batch
from .column_view import ColumnView
from .copying import ATOMS, Copier
from .live_vector import LiveVector
from .records import attributes_of, is_world, sharing_worlds
from .registry import Hooks
from .restoring import restore_snapshot
from .schedule import ScheduleState, System
from .snapshot import take_snapshot

if TYPE_CHECKING:
    from .world import World


_CODE = (FunctionType, MethodType, GeneratorType, partial, CellType)


def clone_world(world: World, twin: World, memo: dict[Any, Any]) -> None:
    """Fill a blank `twin`. `memo` is a deepcopy's, and learns which object stands for which."""
    own_attributes = {name: value for name, value in attributes_of(world).items() if name not in vars(twin)}
    twin.rng = copy.deepcopy(world.rng)
    state = world.systems.save()
    systems = {id(system): copy.copy(system) for system in world.systems}
    known = systems | {id(world.systems): twin.systems, id(world.profiler): twin.profiler}

    def make_copier(twins: dict[int, Any]) -> Copier:
        twins |= {key: copied for key, copied in memo.items() if key not in twins and key != id(memo)} | known
        return _Rebinder(twins)

    for batch in memo.values():
        if isinstance(batch, Batch) and batch._world is world:  # It was copied just before its world.
            batch._world = twin
    # A copier keeps its originals alive, and their ids must not be used again while any memo has them.
    copiers: list[Copier] = memo.setdefault(id(memo), [])
    copier = restore_snapshot(twin, take_snapshot(world, copiers), make_copier)
    copies = copiers[-1].memo
    copiers.append(copier)
    # What lies inside components and resources was copied twice: into the snapshot, and out of it.
    copier.memo |= {key: copier.memo[id(kept)] for key, kept in copies.items() if id(kept) in copier.memo}
    try:
        for name, value in own_attributes.items():
            object.__setattr__(twin, name, copier.copy(value))
        entries = [(systems[id(each)], on, ours, copier.copy(source)) for each, on, ours, source in state.systems]
        for system, _, _, _ in entries:
            system.given_condition = copier.copy(system.given_condition)
        processors, followed = copier.copy((state.processors, state.followed))
        twin.registry.hooks = Hooks(*map(copier.copy, world.registry.hooks))
        handlers = copier.copy(world.registry.esper.handlers())
    except TypeError as error:
        raise TypeError(f"a system, a hook or an attribute of this world cannot be copied: {error}") from error
    for system, _, _, source in entries:
        system.aliases += (system.source,) * (source is not system.source and isinstance(source, FunctionType))
        system.use(source)
    twin.systems.load(ScheduleState(tuple(entries), processors, followed))
    for table in twin.registry.tables.values():
        table.follow_rows()
    with twin.registry.esper:
        for name, handler in handlers:
            twin.registry.esper.set_handler(name, handler)
    twin.registry.esper.kept += handlers
    memo.update(copier.memo)
    memo.pop(sharing_worlds, None)


class _Rebinder(Copier):
    """Copies a function too, if it uses anything that has a twin. All else that it uses is shared."""

    def copy(self, value: Any) -> Any:
        if id(value) in self.memo or not isinstance(value, _CODE):
            return super().copy(value)
        self._originals.append(value)
        if not isinstance(value, MethodType) and not self._leads_to_twin(value):
            return value
        if isinstance(value, GeneratorType):
            raise TypeError(f"the generator {value.__name__} holds a part of the world")
        if isinstance(value, FunctionType):
            return self._function(value)
        twin: Any
        if isinstance(value, CellType):
            twin = self.memo[id(value)] = CellType()
            twin.cell_contents = self.copy(value.cell_contents)
        elif isinstance(value, MethodType):
            twin = MethodType(value.__func__, self.copy(value.__self__))
        else:
            keywords = {name: self._rebound(item) for name, item in value.keywords.items()}
            twin = partial(self._rebound(value.func), *map(self._rebound, value.args), **keywords)
        return self.memo.setdefault(id(value), twin)

    def _function(self, function: FunctionType) -> Any:
        cells = tuple(map(self.copy, function.__closure__ or ()))
        if id(function) in self.memo:  # It closes over itself.
            return self.memo[id(function)]
        rebound = {name: item for name, item in _globals_of(function).items() if self._leads_to_twin(item)}
        names = _Globals(function.__globals__) if rebound else function.__globals__
        twin = self.memo[id(function)] = FunctionType(function.__code__, names, None, None, cells)
        names.update({name: self.copy(item) for name, item in rebound.items()})
        twin.__name__, twin.__qualname__ = function.__name__, function.__qualname__
        twin.__defaults__ = tuple(map(self._rebound, function.__defaults__ or ())) or None
        twin.__kwdefaults__ = {name: self._rebound(item) for name, item in (function.__kwdefaults__ or {}).items()}
        vars(twin).update({name: self._rebound(item) for name, item in vars(function).items()})
        return twin

    def _rebound(self, value: Any) -> Any:
        return self.copy(value) if self._leads_to_twin(value) else value

    def _leads_to_twin(self, root: Any) -> bool:
        seen, waiting = {}, [root]
        while waiting:
            value = waiting.pop()
            if type(value) not in ATOMS and id(value) not in seen:
                if self.memo.get(id(value), value) is not value or isinstance(value, esper.Processor):
                    return True
                seen[id(value)] = value
                waiting += _parts_of(value)
        return False


class _Globals(dict[str, Any]):
    """Some of a module's names stand for twins. The rest are looked up in the module, and so stay up to date."""

    def __init__(self, module: dict[str, Any]) -> None:
        super().__init__({name: item for name, item in module.items() if name.startswith("__")})
        self._module = module

    def __missing__(self, name: str) -> Any:
        return self._module[name]


def _globals_of(function: FunctionType) -> dict[str, Any]:
    """Those that it names. A script keeps its handles in them, and a library never does."""
    module, file, codes = function.__module__ or "", function.__code__.co_filename, [function.__code__]
    if module.partition(".")[0] in {"kinema", *sys.stdlib_module_names} or "site-packages" in file:
        return {}
    for code in codes:
        codes += [constant for constant in code.co_consts if isinstance(constant, CodeType)]
    found: dict[str, Any] = {}
    for name in (name for code in codes for name in code.co_names):
        with suppress(KeyError):
            found[name] = function.__globals__[name]
    return found


def _parts_of(value: Any) -> Iterable[Any]:
    if isinstance(value, FunctionType):
        return value.__closure__, value.__defaults__, value.__kwdefaults__, vars(value), _globals_of(value)
    if isinstance(value, CellType):
        with suppress(ValueError):  # A variable that has no value yet.
            return (value.cell_contents,)
    if isinstance(value, MethodType):
        return (value.__self__,)
    if isinstance(value, GeneratorType):
        return (value.gi_frame and dict(value.gi_frame.f_locals),)
    if isinstance(value, partial):
        return value.func, value.args, value.keywords
    if isinstance(value, dict):
        return *value, *value.values()
    if isinstance(value, list | tuple | set | frozenset | deque):
        return value
    if isinstance(value, LiveVector):
        return value._source[:1]
    if isinstance(value, ColumnView):
        return (value._lease and value._lease.columns._batch,)
    if isinstance(value, type | ModuleType | Asset | System) or is_world(value):
        return ()
    return attributes_of(value).values()
