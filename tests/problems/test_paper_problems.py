"""The paper's nonlinear problems, at the sizes that take seconds. validate.py has the rest."""

import numpy as np
import pytest

import reference_figures as reference
from convergence import pair_plasma
from relplasma import load
from relplasma.paper.measures import extremes
from setups import PAPER


@pytest.mark.parametrize("integrator, density_tolerance", [("imex_ssp2", 0.03),
                                                           ("imex_ars2", 0.005)])
def test_brio_wu_reaches_the_mhd_limit(relplasma, integrator, density_tolerance):
    last = relplasma.run("brio_wu", "mesh.cells=1600", *pair_plasma("1e5/sqrt(4*pi)"),
                         f"integrator.name={integrator}", "output.interval=0").snapshot()
    for x, rho, p, by in reference.BRIO_WU_PLATEAUS:
        i = round((x + 0.5) * 1600)
        assert last["rho_ion"][i] + last["rho_electron"][i] == pytest.approx(rho,
                                                                             rel=density_tolerance)
        assert last["p_ion"][i] + last["p_electron"][i] == pytest.approx(p, rel=0.03)
        assert last["B/y"][i] / np.sqrt(4 * np.pi) == pytest.approx(by, rel=0.03)


@pytest.mark.parametrize("coupling", ["1e2", "1e4", "1e6", "1e8"])
def test_imex_keeps_its_step_on_brio_wu_at_any_stiffness(relplasma, coupling):
    summary = relplasma.run("brio_wu", *pair_plasma(f"{coupling}/sqrt(4*pi)")).summary()
    assert (summary["status"], summary["steps"], summary["retried_steps"]) == ("finished", 200, 0)


def test_brio_wu_is_the_same_problem_in_both_units_and_as_a_shock_tube(relplasma):
    gaussian = relplasma.run("brio_wu", "time.end=0.1", out="gaussian").snapshot()
    heaviside = relplasma.run("brio_wu", "time.end=0.1", "physics.units=heaviside",
                              *pair_plasma(1000), out="heaviside").snapshot()
    tube = relplasma.run("shock_tube", "time.end=0.1", "ion.gamma=2", "electron.gamma=2", PAPER,
                         "problem.b_left=0.5 1 0", "problem.b_right=0.5 -1 0").snapshot()
    assert gaussian["rho_ion"] == pytest.approx(heaviside["rho_ion"], abs=1e-9)
    assert np.array_equal(tube["rho_ion"], heaviside["rho_ion"])


def test_orszag_tang_figures(relplasma):
    run = relplasma.run("orszag_tang", "output.interval=0")
    assert extremes(load(run.path)) == pytest.approx(reference.ORSZAG_TANG, rel=0.01)
    history = run.history()
    assert history["div_b_max"].max() < 1e-10
    assert max(history["div_b_l1"].max(), history["ampere_l1"].max()) < 1e-11
    for mass in (history["mass_ion"], history["mass_electron"]):
        assert mass == pytest.approx(mass[0], rel=1e-13, abs=0)
    assert (np.diff(history["entropy"]) < 0).all()


def test_orszag_tang_orders_the_maxwell_schemes_by_div_b(relplasma):
    multid, phm, plain = (
        relplasma.run("orszag_tang", "mesh.cells=40x40", f"maxwell.name={name}",
                      out=name).history()["div_b_l1"][-1] for name in ("multid", "phm", "plain"))
    assert multid < 1e-11 < phm < plain


def test_blast_figure(relplasma):
    run = relplasma.run("blast", "problem.b0=1", "output.interval=0")
    lorentz = run.snapshot()["lorentz_ion"]
    assert lorentz.max() == pytest.approx(reference.BLAST["gaussian", 1], rel=0.02)
    assert run.history()["div_b_l1"].max() < 1e-11


def test_gem_flux(relplasma):
    history = relplasma.run("gem", "mesh.cells=64x32").history()
    flux = np.interp(reference.GEM_TIMES, history["time"], history["reconnected_flux"])
    assert flux == pytest.approx(reference.GEM_FLUX[64], rel=0.03)
    assert max(history["div_b_l1"].max(), history["ampere_l1"].max()) < 1e-11


def test_gem_keeps_gauss_law_with_the_flux_current(relplasma):
    cell, flux = (relplasma.run("gem", "mesh.cells=64x32", "time.end=20", f"physics.current={name}",
                                out=name).history()["gauss_max"].max() for name in ("cell", "flux"))
    assert flux < 1e-12 and cell > 1e-4
