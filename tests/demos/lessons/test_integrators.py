import numpy as np
import pytest

import kinema as km


def curves(title, **settings):
    world = km.build("integrators", **settings)
    world.step()
    return {name.lstrip("_"): y for name, (_, y) in world.panel[title].items()}


def test_each_step_multiplies_the_springs_energy_by_a_power_of_one_plus_h2_w2():
    energies = curves("Energy of the spring", h=0.25, omega=2)
    for name, power in (("Explicit Euler", 1), ("Implicit Euler", -1), ("Newmark", 0)):
        assert energies[name] == pytest.approx(1.25 ** (power * np.arange(33)))


@pytest.mark.parametrize(("name", "limit"), [("Verlet", 2), ("Semi-implicit Euler", 2), ("RK4", 8**0.5)])
def test_a_spring_blows_up_past_its_limit(name, limit):
    below, above = (curves("Energy of the spring", h=share * limit / 4, omega=4)[name] for share in (0.9, 1.1))
    assert below.max() < 20 < 1000 < above[-1]


def test_rk4_keeps_to_keplers_ellipse_while_the_eulers_leave_it():
    energies = curves("Energy of the orbit", plot="orbit")
    assert energies["RK4"] == pytest.approx(-0.5, abs=1e-5)
    assert energies["Implicit Euler"][30] < -0.55 < -0.45 < energies["Explicit Euler"][30]
    # The fastest speed along the long axis is 1 / √(1 − e²).
    speeds = curves("Phase", plot="orbit")
    assert [speeds["RK4"].max(), speeds["exact"].max()] == pytest.approx([0.96**-0.5] * 2, abs=1e-3)
