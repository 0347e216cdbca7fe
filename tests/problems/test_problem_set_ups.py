"""Initial states away from the defaults, and set-ups that a problem does not fit."""

import numpy as np
import pytest


def start(relplasma, problem, *overrides, **options):
    return relplasma.run(problem, "time.max_steps=1", *overrides, **options)


@pytest.mark.parametrize("problem, overrides, cause", [
    ("smooth_wave", ["problem.amplitude=2"], "problem.amplitude"),
    ("orszag_tang", ["mesh.cells=64"], "2-D or 3-D"),
    ("orszag_tang", ["problem.v0=0.8"], "v0"),
    ("gem", ["mesh.cells=64"], "2-D or 3-D"),
    ("gem", ["electron.charge_to_mass=0"], "opposite signs"),
    ("current_sheet", ["physics.resistivity=0"], "physics.resistivity"),
    ("current_sheet", ["time.start=0"], "time.start"),
    ("current_sheet", ["ion.charge_to_mass=0"], "opposite signs"),
    ("blast", ["problem.radius_inner=2"], "radius_inner"),
    ("circular_wave", ["problem.waves=0 1 0"], "problem.waves"),
    ("circular_wave", ["problem.branch=9"], "has 2 branch"),
    ("circular_wave", ["electron.charge_to_mass=1"], "opposite signs"),
    ("shock_tube", ["problem.axis=z", "mesh.cells=8x8"], "2-D mesh"),
    ("shock_tube", ["problem.v_electron_right=0.8 0.8 0"], "v_electron_right")])
def test_refusals(relplasma, problem, overrides, cause):
    assert cause in relplasma("check", relplasma.config(problem), *overrides, status=2).stderr


@pytest.mark.parametrize("problem, override, cause", [
    ("smooth_wave", "maxwell.name=phm", "Gauss's law"),
    ("smooth_wave", "mesh.upper=1.5", "does not hold"),
    ("smooth_wave", "boundary.x=outflow", "does not hold"),
    ("circular_wave", "problem.waves=1.5 0 0", "does not hold"),
    ("circular_wave", "physics.resistivity=0.1", "does not hold"),
    ("orszag_tang", "mesh.upper=1 1.5", "period 1"),
    ("brio_wu", "mesh.lower=0", "outside the mesh"),
    ("shock_tube", "problem.position=1", "outside the mesh"),
    ("current_sheet", "problem.pressure=1", "will not hold"),
    ("current_sheet", "boundary.x=periodic", "periodic"),
    ("gem", "boundary.y=periodic", "second sheet")])
def test_warnings(relplasma, problem, override, cause):
    assert problem not in relplasma("check", relplasma.config(problem)).stderr
    assert cause in relplasma("check", relplasma.config(problem), override).stderr


@pytest.mark.parametrize("problem", ["brio_wu", "orszag_tang", "current_sheet", "blast", "gem",
                                     "circular_wave"])
def test_the_plasma_is_neutral_at_any_mass_ratio_in_3d(relplasma, problem):
    run = start(relplasma, problem, "mesh.cells=8x8x8", "ion.charge_to_mass=10",
                "electron.charge_to_mass=-70")
    history = run.history()
    assert history["mass_ion"][0] == pytest.approx(7 * history["mass_electron"][0], rel=1e-12)
    assert history["gauss_max"][0] < 1e-11 and history["div_b_max"][0] < 1e-12


def test_blast_is_spherical_in_3d(relplasma):
    p = start(relplasma, "blast", "mesh.cells=40x40x40", "mesh.lower=-1",
              "mesh.upper=1").snapshot(0)["p_ion"]
    assert p == pytest.approx(p.transpose(2, 0, 1))
    # The ramp from 0.8 to 1 holds as much as a ball of radius^3 = (1 - 0.8^4) / 0.8.
    assert (p - 2.5e-4).mean() * 8 == pytest.approx(0.49975 * 4 / 3 * np.pi * 0.738, rel=0.005)


@pytest.mark.parametrize("overrides", [
    [], ["physics.units=gaussian", "problem.b0=2", "problem.thickness=1.5",
         "ion.charge_to_mass=3", "problem.guide_field=1"]])
def test_gem_is_in_equilibrium_unless_it_is_perturbed(relplasma, overrides):
    last = relplasma.run("gem", "mesh.cells=4x256", "problem.psi0=0", "physics.resistivity=0",
                         "time.end=2", *overrides).snapshot()
    assert np.abs(last["v_ion/y"]).max() < 2e-3 and np.abs(last["E/z"]).max() < 2e-3


@pytest.mark.parametrize("cells", ["64x32", "64x33", "64x32x4"])
def test_gem_starts_with_twice_psi0_of_flux(relplasma, cells):
    run = start(relplasma, "gem", f"mesh.cells={cells}", "problem.psi0=0.3", "problem.b0=2")
    assert run.history()["reconnected_flux"][0] == pytest.approx(0.6, rel=0.005)


def test_shock_tube_turns_its_vectors_with_its_axis(relplasma):
    first = start(relplasma, "shock_tube", "problem.axis=z", "mesh.cells=4x4x8",
                  "problem.position=0.25", "problem.v_ion_left=0.1 0.2 0.3",
                  "problem.b_right=0 5 6", "problem.p_electron_right=7").snapshot(0)
    assert [first[f"v_ion/{a}"][0, 0, 5] for a in "zxy"] == pytest.approx([0.1, 0.2, 0.3])
    assert [first[f"B/{a}"][0, 0, 6] for a in "zxy"] == [0, 5, 6]
    assert first["p_electron"][0, 0, 5:7] == pytest.approx([0.5, 7])


def test_the_forcing_does_not_depend_on_how_the_mesh_is_split(relplasma, mpi):
    whole, split = (relplasma.run("smooth_wave", "mesh.cells=700", "time.max_steps=5", ranks=ranks,
                                  out=f"ranks{ranks}").snapshot() for ranks in (0, 3))
    assert np.array_equal(whole["E/z"], split["E/z"])
