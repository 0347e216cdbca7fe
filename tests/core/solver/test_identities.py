"""What the solver keeps exactly: symmetry between the axes, conservation, Gauss's law."""

import numpy as np
import pytest

from setups import ACCURATE, PAPER
from test_stress import TUBES, brio_wu

# Unequal masses, every component in play, neutral and with no E at the start.
LUMPY = """[problem]
name = custom
rho_ion = 1 + 0.5 * sin(2*pi*x) * cos(2*pi*y) * cos(2*pi*z)
rho_electron = (1 + 0.5 * sin(2*pi*x) * cos(2*pi*y) * cos(2*pi*z)) / 16
p_ion = 0.5 + 0.2 * cos(2*pi*(x+y))
p_electron = 0.2
vx_ion = 0.3 * sin(2*pi*y)
vy_electron = 0.3 * sin(2*pi*y)
vz_ion = 0.2 * cos(2*pi*(x+z))
vx_electron = 0.2 * cos(2*pi*(x+z))
ax = 0.05 * sin(2*pi*y) * sin(2*pi*z)
ay = 0.05 * sin(2*pi*x) * sin(2*pi*z)
az = 0.1 * sin(2*pi*x) * sin(2*pi*y)
[ion]
charge_to_mass = 10
[electron]
charge_to_mass = -160
gamma = 4/3
[time]
end = 0.3
[output]
interval = 0
"""


@pytest.mark.parametrize("preset", [PAPER, ACCURATE])
def test_tube_is_the_same_along_every_axis(relplasma, preset):
    def tube(axis):
        cells = ["48" if a == axis else "4" for a in range(3)]
        last = relplasma.run("shock_tube", *brio_wu(25, 30), f"problem.axis={'xyz'[axis]}",
                             "problem.v_ion_left=0.1 0.2 -0.3", "mesh.cells=" + " ".join(cells),
                             *[f"boundary.{name}={'outflow' if a == axis else 'periodic'}"
                               for a, name in enumerate("xyz")],
                             "time.end=0.2", preset, out=f"out{axis}").snapshot()
        names = [f"{vector}/{'xyz'[(axis + n) % 3]}" for vector in ("B", "E", "v_ion", "v_electron")
                 for n in range(3)] + ["rho_ion", "rho_electron", "p_ion", "p_electron"]
        return np.array([np.moveaxis(last[name], axis, 0) for name in names])

    along_x = tube(0)
    assert np.ptp(along_x[2]) > 0.01
    for axis in (1, 2):
        assert np.abs(tube(axis) - along_x).max() < 1e-11


@pytest.mark.parametrize("settings", [
    ["mesh.cells=20 12 16"],
    ["mesh.cells=20 12 16", "boundary.y=conducting", "boundary.z=outflow"],
    ["mesh.cells=40 24", "integrator.name=ssp_rk2", "boundary.x=conducting"],
    ["mesh.cells=40 24", "fluid.name=hll", "physics.units=gaussian", "physics.resistivity=0.01"],
    ["mesh.cells=100"],
], ids=" ".join)
def test_flux_current_keeps_gauss_law(relplasma, settings):
    kept = relplasma.run(LUMPY, *settings, "physics.current=flux").history()
    print(f"Gauss {kept['gauss_max'].max():.2g}")
    assert kept["gauss_max"].max() < 1e-12
    assert max(kept["ampere_l1"].max(), kept["div_b_max"].max()) < 1e-12
    broken = relplasma.run(LUMPY, *settings, PAPER, out="cell").history()
    assert broken["gauss_max"][-1] > 1e-3
    assert broken["ampere_l1"].max() < 1e-12


def test_flux_current_keeps_gauss_law_on_repaired_faces(relplasma):
    tube = [s for s in TUBES["gamma_10"] if "charge" not in s and "p_electron" not in s]
    history = relplasma.run("shock_tube", *tube, "ion.charge_to_mass=2",
                            "electron.charge_to_mass=-2",
                            "problem.p_electron_left=0.1", "problem.p_electron_right=0.1",
                            "mesh.cells=100 8", "physics.current=flux").history()
    assert history["repaired_cells"][-1] > 0
    # The charge of one species is about 1,000 here.
    assert history["gauss_max"].max() < 1e-11


@pytest.mark.parametrize("problem, setting, reason", [
    ("gem", "maxwell.name=plain", "no curl"), ("gem", "maxwell.name=phm", "no curl"),
    ("gem", "integrator.name=imex_ars2", "different weights"),
    ("smooth_wave", "time.end=1", "forcing")])
def test_flux_current_is_refused_where_it_cannot_work(relplasma, problem, setting, reason):
    run = relplasma.run(problem, "physics.current=flux", setting, status=2)
    assert "physics.current" in run.process.stderr and reason in run.process.stderr


@pytest.mark.parametrize("r, warned", [(1e4, False), (1e5, True)])
def test_flux_current_warns_when_too_stiff(relplasma, r, warned):
    run = relplasma.run("shock_tube", *brio_wu(100, r), "physics.current=flux", "time.max_steps=1")
    assert ("too stiff" in run.process.stderr) == warned


@pytest.mark.parametrize("integrator", ["imex_ssp2", "imex_ars2", "ssp_rk2"])
@pytest.mark.parametrize("cells", ["24 20", "12 8 10"])
def test_a_closed_box_keeps_its_masses(relplasma, cells, integrator):
    walls = [f"boundary.{axis}=conducting" for axis, _ in zip("xyz", cells.split())]
    history = relplasma.run(LUMPY, f"mesh.cells={cells}", f"integrator.name={integrator}",
                            *walls).history()
    for mass in ("mass_ion", "mass_electron"):
        assert np.abs(history[mass] / history[mass][0] - 1).max() < 1e-13
    assert history["ampere_l1"].max() < 1e-12
    assert history["entropy"][-1] < history["entropy"][0]


@pytest.mark.parametrize("preset", [PAPER, ACCURATE])
def test_every_vector_width_gives_the_same_answer_to_rounding(relplasma, preset):
    def density(*options):
        return relplasma.run(LUMPY, "mesh.cells=21 9 5", "time.max_steps=10", "--overwrite",
                             preset, *options).snapshot()["rho_electron"]

    assert np.abs(density() - density("--simd", "scalar")).max() < 1e-13


def test_explicit_step_obeys_the_source(relplasma):
    run = relplasma.run("brio_wu", "integrator.name=ssp_rk2", "time.max_steps=1")
    # On the left h = 3, and on the right h = 2.6, with B^2 = 5 pi on both sides.
    r2 = 1e6 / (4 * np.pi)
    omega = np.sqrt(4 * np.pi * r2 / 3 + r2 * 5 * np.pi / 9)
    assert run.history()["dt"][-1] == pytest.approx(
        min(0.4, (80 / (omega * 0.4)) ** (1 / 3)) / omega, rel=1e-12)
    assert "source" in run.log()
