"""Growth rates, reflections and open reconnection, at sizes too long for CTest.

    build/pytest -s tests/problems/validate_studies.py [-k tearing]
"""

import sys
from pathlib import Path

import numpy as np
import pytest

from instabilities import beams, shear, tearing

sys.path.append(str(Path(__file__).resolve().parents[1] / "core/solver"))
from reflection import reflection  # noqa: E402

IONS = (400, -1e4)


def compare(request, rates, tolerance):
    measured, theory = rates
    print(f"\n{request.node.name}: {measured:.5f}, theory {theory:.5f},",
          f"{measured / theory - 1:+.2%}")
    assert measured == pytest.approx(theory, rel=tolerance)


@pytest.mark.parametrize("preset, cells", [("accurate", 32), ("paper", 256)])
@pytest.mark.parametrize("lorentz", [2, 10])
@pytest.mark.parametrize("mode", ["two_stream", "filamentation"])
def test_beams(relplasma, request, mode, lorentz, preset, cells):
    compare(request, beams(relplasma, mode, lorentz, f"scheme.preset={preset}", cells=cells), 0.03)


@pytest.mark.parametrize("case", [
    {"speed": 0.25}, {"sigma_z": 10}, {"sigma_z": 100}, {"sigma_z": 1000},
    {"sigma_z": 10, "sigma_x": 0.2, "charges": IONS}], ids=str)
def test_kelvin_helmholtz(relplasma, request, case):
    compare(request, shear(relplasma, cells="20x80", **case), 0.05)


@pytest.mark.parametrize("case", [
    {"sigma": 10}, {"sigma": 100}, {"sigma": 1000},
    {"sigma": 100, "guide_field": 0.5, "charges": IONS},
    {"sigma": 10, "resistivity": 0, "charges": (10, -10)}], ids=str)
def test_tearing(relplasma, request, case):
    compare(request, tearing(relplasma, **case), 0.05)


@pytest.mark.parametrize("preset, cells, degrees, plasma, width, most", [
    ("accurate", 16, 0, 0, 4, 0.01), ("accurate", 16, 45, 0, 4, 0.01),
    ("accurate", 16, 0, 0.5, 4, 0.01), ("accurate", 16, 0, 0.9, 4, 0.02),
    ("accurate", 16, 0, 0.9, 9.2, 0.01), ("accurate", 16, 0, 0, 1, 0.01),
    ("paper", 96, 0, 0, 4, 0.01), ("paper", 48, 45, 0, 4, 0.01),
    ("paper", 96, 0, 0.5, 4, 0.01), ("paper", 192, 0, 0.9, 4, 0.02)])
def test_reflection(relplasma, request, preset, cells, degrees, plasma, width, most):
    reflected, run = reflection(relplasma, preset, degrees, plasma, width, cells)
    history = run.history()
    print(f"\n{request.node.name}: {reflected[0]:.1e} and {reflected[1]:.1e}")
    assert max(reflected) < most
    assert history["div_b_max"].max() < 1e-12 * np.abs(run.snapshot(0)["B/y"]).max()


@pytest.mark.parametrize("degrees, plasma", [(45, 0), (0, 0.5), (0, 0.9)])
def test_reflection_of_outflow(relplasma, request, degrees, plasma):
    reflected, _ = reflection(relplasma, "accurate", degrees, plasma, kind="outflow")
    print(f"\n{request.node.name}: {reflected[0]:.1e} and {reflected[1]:.1e}")
    assert max(reflected) > 0.05  # or a layer would not be needed


@pytest.mark.parametrize("sigma", [10, 100])
def test_open_reconnection(relplasma, source_dir, sigma):
    run = relplasma.run(source_dir / "share/examples/harris_open.ini", f"problem.sigma={sigma}",
                        "output.interval=12", "output.history_every=2", timeout=3600)
    history = run.history()
    crossing = np.minimum(history["time"] // 48, 4)
    rates = [history["reconnection_rate"][crossing == n] for n in range(5)]
    # Halfway between the X-point and the upper boundary.
    upstream = [run.snapshot(n)["B/x"][47:49, 71:73].mean() for n in range(21)]
    print(f"\nsigma = {sigma}: rate in each crossing",
          *(f"{rate.mean():.3f} ({rate.std():.3f})" for rate in rates),
          f"\nupstream Bx from {min(upstream):.2f} to {max(upstream):.2f}, last {upstream[-1]:.2f}")
    assert 0.8 < min(upstream) and max(upstream) < 1.05
    assert rates[4].mean() > 0.08
    assert rates[4] == pytest.approx(rates[3].mean(), rel=0.02)
