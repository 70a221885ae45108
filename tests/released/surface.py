"""Describes all that a program may rely on. Run it in the checkout of a release, and keep what it prints.

python tests/released/surface.py > tests/released/COMMIT.json
"""

import argparse
import inspect
import json
import re
from unittest.mock import patch

import kinema as km
from kinema.app.gallery import demo_names
from kinema.cli.arguments import parse

UNRELEASED = re.compile(r"km\.(Batch|Snapshot|Animator\.take_up|Transform\.column_\w+)")
"""Only the engine calls these, and no manual has given their arguments."""


def parameters(function):
    """Each as its name, with the marks of a signature: `*` before it if it is keyword-only, `=` if it has a default."""
    try:
        found = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return ""
    marks = {"KEYWORD_ONLY": "*", "VAR_POSITIONAL": "...", "VAR_KEYWORD": "**"}
    return " ".join(marks.get(each.kind.name, "") + each.name + _default(each) for each in found)


def _default(parameter):
    if parameter.default is parameter.empty:
        return ""
    plain = isinstance(parameter.default, int | float | str | tuple | None)
    return "=" + (repr(parameter.default).replace(" ", "") if plain else "")


def members(label, owner):
    """Without what is inherited from Python or imported from elsewhere, and without systems' own columns."""
    names = getattr(owner, "__all__", None) or [name for name in dir(owner) if not name.startswith("_")]
    for name in names:
        member = inspect.getattr_static(owner, name, None)
        is_ours = getattr(member, "__module__", None) == getattr(owner, "__name__", 0)
        if inspect.ismodule(owner) and not hasattr(owner, "__all__") and not is_ours:
            continue
        if any(hasattr(base, name) for base in (tuple, Exception)) or type(member).__name__ in ("Internal", "Fixed"):
            continue
        is_callable = inspect.isroutine(member) and not inspect.ismethoddescriptor(member)
        is_callable |= inspect.isclass(member) or isinstance(member, classmethod | staticmethod)
        yield f"{label}.{name}", parameters(getattr(owner, name)) if is_callable else ""


def names():
    found = dict(members("km", km))
    for name in km.__all__:
        if inspect.isclass(member := getattr(km, name)) or inspect.ismodule(member):
            found.update(members(f"km.{name}", member))
        if hasattr(member, "_arguments"):
            found[f"km.{name} fields"] = " ".join(f"{field}=" for field in member._arguments)
    world = km.World()
    found.update(members("world", world))
    for part in ("debug", "panel", "scenes", "systems", "profiler", "stats"):
        found.update(members(f"world.{part}", getattr(world, part)))
    world.spawn(km.Mesh.cube())
    found.update(members("draw_list", drawn := km.draw_list(world)))
    found.update(members("draw_list.calls[0]", drawn.calls[0]))
    return {name: "" if UNRELEASED.fullmatch(name) else found[name] for name in found if name != "world.scenes.of"}


def flags():
    with patch.object(argparse.ArgumentParser, "parse_args", lambda parser, words: parser):
        parser = parse([])
    (commands,) = [action.choices for action in parser._actions if action.dest == "command"]
    return {name: sorted(command._option_string_actions) for name, command in {"": parser, **commands}.items()}


def unstepped_hash():
    """It rests on the names of classes and fields, and on no arithmetic, so every machine gets the same."""
    world = km.World()
    slide = km.Clip("slide", km.Track("position", (0, 1), ((0, 0, 0), (1, 0, 0))))
    world.spawn(km.Mesh.cube(), km.Material(), km.RigidBody(), km.Collider.box(), km.Animator(slide, play=0))
    world.spawn(km.CharacterController(), km.ParticleEmitter(), km.IKChain(), km.Timer(1), km.Name("a"))
    world.remove(world.spawn(km.FollowCamera(1, pitch_degrees=0)), km.Transform)
    world.add_resource([world.spawn_batch(2, km.Tint())])
    return world.state_hash()


def surface():
    systems = [f"{system.stage} {system.name}" for system in km.World().systems]
    return {
        "names": names(),
        "systems": systems,
        "flags": flags(),
        "demos": sorted(demo_names()),
        "hash": unstepped_hash(),
    }


if __name__ == "__main__":
    print(json.dumps(surface(), indent=0))
