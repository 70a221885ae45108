"""Fixtures for pytest, which loads this in every run. It imports the engine only when a test asks for one."""

from __future__ import annotations

import hashlib
import re
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import pytest

if TYPE_CHECKING:
    from .world import World


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.getgroup("kinema").addoption(
        "--update-pictures", action="store_true", help="write the reference pictures that are missing or differ"
    )


@pytest.fixture
def world() -> World:
    """An empty km.World. To test a scene, define a `world` fixture that returns km.build(setup)."""
    from .world import World

    return World()


@pytest.fixture
def assert_picture(request: pytest.FixtureRequest) -> Callable[..., None]:
    """assert_picture(world) compares with pictures/FILE/TEST.png beside the test. A name tells several apart."""
    from . import testing

    def compare(picture: Any, name: str = "", **options: Any) -> None:
        __tracebackhide__ = True
        test = ".".join(filter(None, (request.cls and request.cls.__name__, request.node.name, name)))
        reference = request.path.parent / "pictures" / request.path.stem / f"{_file_name(test)}.png"
        testing.assert_picture(picture, reference, update=request.config.getoption("update_pictures"), **options)

    return compare


def _file_name(test: str) -> str:
    """A test's parameters may hold any characters. A digest keeps apart those that would look the same."""
    plain = re.sub(r"[^a-z0-9_.\[\]-]", "_", test.lower())[:100]
    return plain if plain == test else f"{plain}-{hashlib.sha256(ascii(test).encode()).hexdigest()[:6]}"
