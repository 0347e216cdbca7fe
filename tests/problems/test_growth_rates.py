"""Instabilities against linear theory. validate_studies.py has more cases, on finer meshes."""

import numpy as np
import pytest

from instabilities import beams, shear, tearing
from linear_theory import Plasma, layer_growth, uniform_growth


def test_theory_has_the_rates_of_cold_beams():
    lorentz, k = 3, 0.1
    u = np.sqrt(lorentz**2 - 1)
    rho = 0.5 / lorentz
    state = [rho, u, 0, 0, 1e-12, rho, -u, 0, 0, 1e-12] + [0] * 6
    doppler, each = (k * u / lorentz)**2, 0.5 / lorentz**3
    exact = np.sqrt(np.sqrt(each * (each + 4 * doppler)) - doppler - each)
    assert uniform_growth(Plasma((-1, -1)), state, k) == pytest.approx(exact, rel=1e-6)


def test_theory_has_the_rate_of_an_incompressible_shear_layer():
    def profile(y):
        fluid = [1, 0.01 * np.tanh(y), 0, 0, 1]
        return np.array(np.broadcast_arrays(*fluid, *fluid, *[0] * 6))

    # The fastest mode of Rayleigh's equation for tanh(y).
    rate = layer_growth(Plasma((100, -100)), profile, 0.4446, 12, ceiling=0.003)
    assert rate == pytest.approx(0.01 * 0.1897, rel=2e-3)


@pytest.mark.parametrize("preset, cells", [("accurate", 32), ("paper", 256)])
@pytest.mark.parametrize("lorentz", [2, 10])
@pytest.mark.parametrize("mode", ["two_stream", "filamentation"])
def test_beams(relplasma, mode, lorentz, preset, cells):
    measured, theory = beams(relplasma, mode, lorentz, f"scheme.preset={preset}", cells=cells)
    assert measured == pytest.approx(theory, rel=0.01)


def test_weak_beam(relplasma):
    measured, theory = beams(relplasma, "two_stream", 2, share=0.1, k=1)
    assert measured == pytest.approx(theory, rel=0.01)


def test_kelvin_helmholtz(relplasma):
    measured, theory = shear(relplasma, sigma_z=10)
    assert measured == pytest.approx(theory, rel=0.03)


def test_tearing(relplasma):
    measured, theory = tearing(relplasma, 100, cells="16x80")
    assert measured == pytest.approx(theory, rel=0.05)
