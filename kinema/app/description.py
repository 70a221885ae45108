"""What a scene's docstring says about it."""

import inspect
import re
from dataclasses import dataclass, field

from ..engine.readouts import Formula

_HEADING = re.compile(r"^(Try|Controls):\n", re.MULTILINE)


@dataclass
class Description:
    title: str = ""
    paragraphs: list[str | Formula] = field(default_factory=list)
    tasks: list[str] = field(default_factory=list)
    controls: list[tuple[str, str]] = field(default_factory=list)


def read_description(docstring: str) -> Description:
    """The format is in docs/lessons.md."""
    body, *lists = _HEADING.split(inspect.cleandoc(docstring))
    found, described = dict(zip(lists[::2], lists[1::2], strict=True)), Description()
    if body.startswith("# "):
        described.title, _, body = body[2:].partition("\n")
    for part in filter(None, (" ".join(part.split()) for part in re.split(r"\n\s*\n", body))):
        formula = re.fullmatch(r"\$\$(.+)\$\$", part)
        described.paragraphs.append(Formula(formula[1].strip()) if formula else part)
    tasks = re.split(r"^\s*- ", found.get("Try", ""), flags=re.MULTILINE)
    described.tasks = [" ".join(task.split()) for task in tasks if task.strip()]
    lines = [line.strip().partition(": ") for line in found.get("Controls", "").splitlines() if line.strip()]
    described.controls = [(keys, action.strip()) for keys, _, action in lines]
    return described
