import sys

import pytest

from kinema.engine.platform.pygames import pygame_fault


@pytest.mark.parametrize(
    ("installed", "mixed"),
    [
        (["a/pygame"], False),
        (["a/pygame_ce"], False),
        (["a/pygame", "a/pygame_ce"], True),
        (["a/pygame_ce", "b/pygame"], False),
    ],
)
def test_the_two_are_a_fault_only_in_one_folder(installed, mixed, tmp_path, monkeypatch):
    for name in installed:
        (record := tmp_path / f"{name}-2.6.dist-info").mkdir(parents=True)
        (record / "METADATA").write_text(f"Name: {name[2:]}\nVersion: 2.6\n")
    monkeypatch.setattr(sys, "path", [str(tmp_path / "a"), str(tmp_path / "b")])
    assert ("pip uninstall -y pygame pygame-ce" in (pygame_fault() or "")) == mixed
