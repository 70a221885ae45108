from unittest.mock import patch

import pytest

from kinema.app.precompile import compile_late_kernels, compile_sudden_kernels
from kinema.engine.physics.dynamics import contact_solver, islands
from kinema.systems.particles import simulation
from kinema.systems.physics import collision, rigid_bodies


@pytest.mark.parametrize(
    ("scene", "module", "kernel"),
    [
        (compile_late_kernels, contact_solver, "solve_contacts"),
        (compile_sudden_kernels, rigid_bodies, "solve_continuous"),
        (compile_sudden_kernels, islands, "join_edges"),
        (compile_sudden_kernels, collision, "collide_convex"),
        (compile_sudden_kernels, simulation, "integrate_with_floor"),
    ],
)
def test_the_second_compiler_reaches_its_kernels(scene, module, kernel):
    """Its process is silent, so nothing else would notice if it broke."""
    with patch.object(module, kernel, wraps=getattr(module, kernel)) as spy:
        scene()
    assert spy.called
